"""From a sentence to a family with one parameter. Every clause is used or refused."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.expressions import Translation, definitions
from cfinite.grammar import Range, Sentence, tree
from cfinite.grammar.tree import Node
from cfinite.reading import SequenceLike
from cfinite.sequence import Sequence
from families.congruences.clauses import ClauseReader, sides_of
from families.powers import members_of
from proofs import Rejected, Undecided
from proofs.classical.members import Members, linear_forms, read_members
from proofs.classical.polynomials import as_polynomial, simplest
from proofs.congruences.conditions import Clause, Condition, Divides, parts, symbol_of
from proofs.identities import Evaluator, Expression
from proofs.work import Work

_UNDEFINED = 64  # values at the start of a family at which its term may not exist yet
_READING = 200_000  # steps for evaluating the term there


def read_family(sentence: Sentence, let: Mapping[str, SequenceLike] | None = None) -> Members:
    """The clauses may give the variable's range, what is prime, and hypotheses.

    >>> family = read_family(grammar.parse_sentence("(4^p-1)/3, p prime, p > 3"))
    >>> family.variable, family.start, family.primes
    ('p', 4, ('n',))
    """
    names, clauses = definitions(let or {}), list(sentence.conditions)
    formula = members_of(sentence)
    formula, clauses = _eliminated(formula, _about_members(sentence, formula, clauses))
    variable = _variable(formula, clauses)
    properties = [node for node in clauses if isinstance(node, tree.Property)]
    hypotheses = [node for node in clauses if _is_hypothesis(node)]
    skipped = {node: x for node in clauses if (x := _skipped(node)) is not None}
    others = [node for node in clauses if node not in (*properties, *hypotheses, *skipped)]
    allowed = _range(others, variable)
    translation = Translation(variable, names)
    typed = translation.translate(formula)
    base, term = _with_index(typed)
    member = Members((), term, variable, base).formula

    def subjects(*words: str) -> tuple[Expression, ...]:
        found = (translation.translate(node.subject) for node in properties if node.word in words)
        return tuple(dict.fromkeys(member if x == typed else x for x in found))

    for node in properties:
        if node.word == "integer" and (allowed.low is None or node.subject != tree.Name(variable)):
            raise node.error(f"give {variable} a lower bound, such as {variable} >= 1")
    primes, splits, composites = (
        subjects("prime", "splits"),
        subjects("splits"),
        subjects("composite"),
    )
    for node in properties:
        if node.word == "composite" and translation.translate(node.subject) in (
            translation.translate(other.subject) for other in properties if other.word == "prime"
        ):
            raise node.error("no number is both prime and composite; `n composite` is the member")
    family = Members(
        sequences=translation.sequences,
        term=term,
        variable=variable,
        base=base,
        step=allowed.modulus,
        primes=primes,
        splits=splits,
        composites=composites,
        without=tuple(sorted(set(skipped.values()))),
        given=_given(hypotheses, variable, names, allowed),
    )
    try:
        _require_positive(family, allowed, hypotheses)
        return read_members(replace(family, start=_start(family, allowed, formula)).as_json())
    except Rejected as error:
        raise formula.error(f"this cannot be a family's member: {error}") from None


def _about_members(sentence: Sentence, formula: Node, clauses: list[Node]) -> list[Node]:
    """In a clause such as `n composite`, a name for the member stands for its formula."""
    (claim,) = sentence.claims
    name = claim.sides[0] if isinstance(claim, tree.Relation) else tree.Name("n")
    if name in list[Node](tree.free_names(formula)):
        return clauses
    return [
        replace(node, subject=formula)
        if isinstance(node, tree.Property) and node.subject == name
        else node
        for node in clauses
    ]


def _skipped(node: Node) -> int | None:
    """The number in a clause such as p != 7."""
    match node:
        case tree.Relation((tree.Name(), value), ("!=",), None) if not any(tree.free_names(value)):
            return grammar.integer(value)
    return None


def _eliminated(formula: Node, clauses: list[Node]) -> tuple[Node, list[Node]]:
    """Carry out each definition such as q = 2p - 1."""
    for clause in clauses:
        match clause:
            case tree.Relation((tree.Name(name), value), ("=",), None):
                used = {node.name for node in tree.free_names(value)}
                if used and name not in used:
                    others = [c for c in clauses if c is not clause]
                    if not any(tree.Name(name) in tree.free_names(x) for x in (formula, *others)):
                        raise clause.error(f"this defines {name[:40]}, which nothing else uses")
                    others = [tree.replaced(c, name, value) for c in others]
                    return _eliminated(tree.replaced(formula, name, value), others)
    return formula, clauses


def _variable(formula: Node, clauses: list[Node]) -> str:
    if not any(tree.free_names(formula)):
        raise formula.error("this has no variable for its clauses to speak of")
    first, *others = tree.free_names(formula)
    for name in (*others, *(name for node in clauses for name in tree.free_names(node))):
        if name != first:
            raise name.error(
                f"only a product of powers has several variables; write {name.name[:40]} in terms "
                f"of {first.name[:40]}"
            )
    if len(first.name) > 1:
        raise first.error("a variable is one letter")
    return first.name


def _is_hypothesis(node: Node) -> bool:
    """A divisibility, a congruence or a valuation, unless it only fixes the variable's residue."""
    if not isinstance(node, tree.Relation):
        return False
    if any(isinstance(side, tree.Valuation) for side in node.sides):
        return True
    if node.operators == ("|",):
        modulus, sides = node.sides[0], node.sides[1:]
    elif node.modulus:
        modulus, sides = node.modulus, node.sides
    else:
        return False
    varying = [side for side in sides if any(tree.free_names(side))]
    return any(tree.free_names(modulus)) or [type(side) for side in varying] != [tree.Name]


def _range(clauses: list[Node], variable: str) -> Range:
    allowed = grammar.ranges(clauses).get(variable, Range())
    if allowed.high is not None:
        raise InputError(
            f"a family is infinite, so {variable} can have no upper bound; "
            "classify says exactly which values pass"
        )
    return allowed


def _given(
    hypotheses: list[Node], variable: str, names: Mapping[str, Sequence], allowed: Range
) -> Condition | None:
    if not hypotheses:
        return None
    reader = ClauseReader(names, allowed)
    renamed = (tree.replaced(node, variable, tree.Name("n")) for node in hypotheses)
    clauses = tuple(reader.clause(sides)[0] for node in renamed for sides in sides_of(node))
    return Condition(reader.sequences, clauses)


def _inner_powers(node: Expression, inside: bool = False) -> Iterator[Expression]:
    """The powers with a varying exponent that stand in an index or in an exponent."""
    if not isinstance(node, tuple):
        return
    if inside and node[0] == "^" and "n" in parts(node[2]):
        yield node
    elif node[0] in ("^", "call"):
        yield from _inner_powers(node[1], inside)
        yield from _inner_powers(node[2], True)
    else:
        for part in node[1:]:
            yield from _inner_powers(part, inside)


def _with_index(term: Expression) -> tuple[int, Expression]:
    """(b, the term in t = b^i) for a term such as 2^(2^i) + 1, and otherwise (0, the term)."""
    bases, multiples = set(), dict[Expression, Expression]()
    for power in _inner_powers(term):
        base, exponent = power[1], as_polynomial(power[2])
        whole = exponent and all(isinstance(c, int) and abs(c) <= 64 for c in exponent.coefficients)
        if not (isinstance(base, int) and base > 1 and exponent and whole):
            return 0, term
        bases.add(base ** int(exponent.slope) if exponent.degree == 1 and exponent.slope > 0 else 0)
        factor = simplest(Fraction(base) ** int(exponent.constant))
        multiples[power] = "t" if factor == 1 else ("*", factor, "t")
        if factor < 1:
            multiples[power] = ("/", "t", factor.denominator)

    def rewritten(node: Expression, index: str) -> Expression:
        if not isinstance(node, tuple):
            return index if node == "t" else node
        kept = 2 if node[0] == "call" else 1
        node = multiples.get(node, node)
        if node == "t":
            return index
        return (*node[:kept], *(rewritten(part, index) for part in node[kept:]))

    if len(bases) != 1 or 0 in bases or "n" in parts(rewritten(term, "t")):
        return 0, term
    return bases.pop(), rewritten(term, "n")


def _require_positive(family: Members, allowed: Range, hypotheses: list[Node]) -> None:
    """A hypothesis is for values from 1 on, so a stated bound may add none that could meet it."""
    is_positive = "n" in family.primes + family.composites
    if not family.given or allowed.low is None or allowed.first() >= 1 or is_positive:
        return
    evaluator = Evaluator(dict(family.given.sequences), Work(_READING))

    def fails(clause: Clause, t: int) -> bool:
        if not isinstance(clause, Divides) or symbol_of(clause.value) is not None:
            return False
        modulus, value = (evaluator.value(x, t) for x in (clause.modulus, clause.value))
        return bool(value % modulus if modulus else value)

    with suppress(Rejected, Undecided):
        early = range(allowed.first(), 1, family.step)
        if all(any(fails(clause, t) for clause in family.given.clauses) for t in early):
            return
    t = family.variable
    raise hypotheses[0].error(f"a hypothesis speaks only of {t} >= 1, so give {t} that bound")


def _start(family: Members, allowed: Range, formula: Node) -> int:
    """The least value that the clauses allow. Without a bound, also the first with a term."""
    lows = [0 if allowed.low is None else allowed.low]
    lows += [ceil((form - 2).root) for form in linear_forms(family.primes)]
    lows += [1] * bool(family.given) + [4] * ("n" in family.composites)
    start = replace(allowed, low=max(lows)).first()
    evaluator = Evaluator(dict(family.sequences), Work(_READING))
    for t in range(start, start + _UNDEFINED * family.step, family.step):
        try:
            evaluator.value(family.formula, t)
        except Rejected as error:
            reason = f"this has no value at {family.variable} = {start}: {error}"
            if allowed.low is None or family.primes:
                continue
            raise formula.error(reason) from None
        except Undecided:
            pass
        return start if allowed.low is not None else t
    raise formula.error(reason)
