"""A condition as typed: its clauses in n, what it asks of n itself, and any family that it holds.

In 3^(i+1) | 2^(3^i)+1 the index 3^i is the member. It becomes n, and 3^i the family.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.grammar import Range, Sentence, tree
from cfinite.grammar.items import ORDERS
from cfinite.grammar.parser import whole
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from cfinite.sequence import Sequence
from families.congruences.clauses import ClauseReader, Sides, sides_of
from families.congruences.monomials import Monomial, monomial
from families.congruences.sequences import Run
from proofs.congruences.conditions import MAX_CLAUSES, Condition

_N = tree.Name("n")
_OEIS_NAME = re.compile(
    r"(?i)\s*(?:positive\s+)?(?:numbers|integers)\s+(?=[a-z]\b.{0,40}\bsuch that\b)"
)


@dataclass(frozen=True)
class Reading:
    """`own` is the family that the text holds; `letter` is what the text calls the member.

    `claimed` is a clause such as `n odd` that stood among the claims, and so is no hypothesis.
    """

    statement: Condition
    runs: tuple[dict[int, Run], ...]  # each clause's value, by the sign of its symbol, or under 0
    least: int | None = None
    own: Sentence | None = None
    letter: str = "n"
    supposes: bool = False
    claimed: Node | None = None
    stands_in: bool = False  # for the formulas that `valuation` is to find

    def restated(self, statement: Condition) -> "Reading":
        """Of a statement whose clauses have the same values, and that says nothing of a family."""
        return Reading(statement, self.runs)


def read_condition(text: str, names: Mapping[str, Sequence]) -> Reading:
    noun = _OEIS_NAME.match(text)  # Numbers k such that k | 2^k+1
    place = replace(whole(text), start=noun.end() if noun else 0)
    return _read(grammar.parse_sentence(place, grammar.LETTERS, True, names), names)


def read_valuation(text: str, p: int, names: Mapping[str, Sequence]) -> Reading:
    """An expression, as the condition that its valuation is 0."""
    sentence = grammar.parse_sentence(text, grammar.LETTERS, True, names)
    value, *others = sentence.claims
    if others or isinstance(value, tree.Relation | tree.Property | tree.Valuation):
        raise (others or [value])[0].error("expected one expression in n, such as 3^n-1")
    sides = tree.Valuation(tree.Number(p), value, place=value.place), tree.Number(0)
    claim = tree.Relation(sides, ("=",), place=value.place)
    reading = _read(Sentence((claim,), sentence.conditions, supposes=True), names)
    return replace(reading, stands_in=True)


def _read(sentence: Sentence, names: Mapping[str, Sequence]) -> Reading:
    claims = [claim for claim in sentence.claims if not _is_about_member(claim)]
    claimed = [claim for claim in sentence.claims if claim not in claims]
    about, first = [*claimed, *sentence.conditions], next(iter(claimed), None)
    if sentence.supposes:  # in `n | 2^n-2, n odd for n prime`, n may be claimed to be odd
        loose = (x for x in sentence.loose if _is_about_member(x) and not _is_bound(x))
        first = first or next(loose, None)
    else:  # after a mere comma, a second divisibility is a further clause
        claims += [node for node in about if _is_clause(node)]
        about = [node for node in about if not _is_clause(node)]
    sides = [part for claim in claims for part in sides_of(claim)]
    if not 1 <= len(sides) <= MAX_CLAUSES:
        raise InputError(f"a condition has 1 to {MAX_CLAUSES} clauses such as n | 2^n+1")
    if indices := [node for part in sides for node in _power_indices(part.value)]:
        return replace(_with_own_family(sides, about, indices, names), claimed=first)
    used = [name for part in sides for name in tree.free_names(part.value)]
    letter = "n" if _N in used or not used else used[0].name
    if stray := next((name for name in used if name.name != letter), None):
        raise stray.error(f"write this side in {letter} alone; only the other side has variables")
    about = [node for node in about if node != tree.Name(letter)]  # k such that k | 2^k+1
    members, about = _defined_members(about, letter)
    if letter != "n":
        if any(_N in tree.free_names(part.other) for part in sides):
            raise used[0].error(f"is the member n or {letter}? Use one letter for it")
        understood(f"{letter} is written as n")
        sides = [_renamed_sides(part, letter, "n") for part in sides]
        about = [renamed(node, letter, "n") for node in about]
    if members:  # in `n | 2^n-2, n composite for n = 2^p-1`, n may be claimed to be composite
        natures = (x for x in sentence.loose if isinstance(x, tree.Property))
        first = first or next((x for x in natures if x.subject == tree.Name(letter)), None)
        return replace(_clauses(sides, names, Range()), own=members, letter="", claimed=first)
    nature, allowed = _restrictions(about)
    reading = replace(_clauses(sides, names, allowed, nature), claimed=first)
    own = Sentence((_N,), tuple(about))
    return replace(reading, least=allowed.low, own=own, letter=letter, supposes=sentence.supposes)


def _clauses(
    sides: list[Sides], names: Mapping[str, Sequence], allowed: Range, nature: str = ""
) -> Reading:
    reader = ClauseReader(names, allowed)
    clauses, runs = zip(*map(reader.clause, sides), strict=True)
    residue = allowed.residue % allowed.modulus
    return Reading(Condition(reader.sequences, clauses, nature, residue, allowed.modulus), runs)


def _defined_members(about: list[Node], letter: str) -> tuple[Sentence | None, list[Node]]:
    """The family of `n | 2^n+1 for n = 3^i, i >= 1`, which takes all of these clauses."""
    for node in about:
        match node:
            case tree.Relation((tree.Name(name), value), ("=",), None) if name == letter:
                if any(tree.free_names(value)):
                    return Sentence((node,), tuple(x for x in about if x is not node)), []
    return None, about


def _is_bound(node: Node) -> bool:
    return isinstance(node, tree.Relation) and set(node.operators) <= ORDERS


def _is_about_member(node: Node) -> bool:
    """`n composite`, `n odd` or `n > 1`, which `and` or `such that` may join to a clause."""
    if isinstance(node, tree.Property | tree.Name):
        return True
    if isinstance(node, tree.Relation) and set(node.operators) <= ORDERS:
        return all(isinstance(side, tree.Name | tree.Number) for side in node.sides)
    if not isinstance(node, tree.Relation) or node.modulus is None:
        return False
    fixed = not any(tree.free_names(node.modulus)) and not any(tree.free_names(node.sides[-1]))
    return fixed and node.sides[0] == _N


def _is_clause(node: Node) -> bool:
    if not isinstance(node, tree.Relation):
        return False
    varying = (side for side in node.sides if any(tree.free_names(side)))
    compound = any(not isinstance(side, tree.Name) for side in varying)
    valuation = any(isinstance(side, tree.Valuation) for side in node.sides)
    return valuation or (compound and (node.operators == ("|",) or node.modulus is not None))


def _restrictions(about: list[Node]) -> tuple[str, Range]:
    if stray := next((node for node in about if isinstance(node, tree.Name)), None):
        raise stray.error(f"{stray.name} does not occur in the condition")
    natures = [node for node in about if isinstance(node, tree.Property)]
    for node in natures:
        if node.subject != _N or node.word not in ("prime", "composite"):
            raise node.error("a condition can ask that n be prime or composite; a family says more")
        if node.word != natures[0].word:
            raise node.error("no number meets these conditions")
    others = [node for node in about if node not in natures]
    found = grammar.ranges(others)
    allowed = found.pop("n", Range())
    if found:
        raise InputError(f"give the range of {min(found)} with the family, as in 2^i, i>=1")
    if allowed.high is not None:
        raise InputError("a condition gives n no upper bound; `scan` takes one as --to")
    return natures[0].word if natures else "", allowed


def _power_indices(node: Node) -> Iterator[Monomial]:
    """The products of powers that stand in an index or an exponent, as 3^i does in 2^(3^i)."""

    def search(node: Node, inside: bool) -> Iterator[Monomial]:
        if inside and (found := monomial(node)):
            yield found
        elif isinstance(node, tree.Power):
            yield from search(node.base, inside)
            yield from search(node.exponent, True)
        else:
            indexes = isinstance(node, tree.Call) and node.name not in ("floor", "ceiling", "mod")
            for child in tree.children(node):
                yield from search(child, inside or indexes)

    return search(node, False)


def _with_own_family(
    sides: list[Sides], about: list[Node], indices: list[Monomial], names: Mapping[str, Sequence]
) -> Reading:
    first = indices[0]
    ratios = [index.over(first) for index in indices]
    if None in ratios:
        message = "the indices of a condition are multiples of one member, as 3^i and 3^(i+1) are"
        raise indices[ratios.index(None)].node.error(message)
    known = [ratio for ratio in ratios if ratio]
    unit = Fraction(gcd(*(r.numerator for r in known)), lcm(*(r.denominator for r in known)))
    member = indices[ratios.index(unit)] if unit in ratios else first.times(unit)
    sides = [replace(part, value=_in_member(part.value, member)) for part in sides]
    own = Sentence((member.node,), tuple(about))
    if _N in tree.free_names(member.node):  # as in 5^n | F(5^n), where n cannot be the member
        letter = next(v for v in "ijklst" if v not in own.variables and v not in names)
        understood(f"the variable n is written as {letter}, and n is the member")
        sides = [replace(part, other=renamed(part.other, "n", letter)) for part in sides]
        nodes = [renamed(node, "n", letter) for node in (member.node, *about)]
        own = Sentence((nodes[0],), tuple(nodes[1:]))
    elif any(_N in tree.free_names(part.other) for part in sides):
        raise member.node.error("write n for this index, and give it as the family")
    return replace(_clauses(sides, names, Range()), own=own, letter="")


def _in_member(node: Node, member: Monomial) -> Node:
    """The same value, with each multiple of the member or of its square written in n."""
    if found := monomial(node):
        for degree in (1, 2, 3):
            if ratio := found.over(member, degree):
                power = _N if degree == 1 else tree.Power(_N, tree.Number(degree))
                top = [tree.Number(ratio.numerator)] * (ratio.numerator > 1)
                below = [tree.Reciprocal(tree.Number(ratio.denominator))] * (ratio.denominator > 1)
                result = tree.Product((*top, power, *below)) if ratio != 1 else power
                return replace(result, place=node.place)
    if isinstance(node, tree.Name):
        raise node.error(f"this side has to depend on the member {member.node.place} alone")
    return tree.with_children(node, lambda child: _in_member(child, member))


def renamed(node: Node, old: str, new: str) -> Node:
    return tree.replaced(node, old, tree.Name(new))


def _renamed_sides(sides: Sides, old: str, new: str) -> Sides:
    value, other = renamed(sides.value, old, new), renamed(sides.other, old, new)
    return replace(sides, value=value, other=other)
