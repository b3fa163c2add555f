"""Sentences: what is claimed, and under which conditions. These forms are all that there are.

    CLAIMS                              F(2n) = F(n) L(n) and 2 | F(3n)
    CLAIMS link CONDITIONS              2^i*3^j for all i with j >= 3
    for CONDITIONS, CLAIMS              for even n: 2 | n
    if CONDITIONS then CLAIMS           if 4 | n then 2 | n
    CONDITIONS implies CLAIMS           4 | n implies 2 | n
    RANGES, CLAIMS                      n >= 1, 2 | 2^n
    {MEMBERS | CONDITIONS}              {2^i | i >= 2}

More conditions may follow the claims in every form.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import takewhile

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.items import ORDERS, Item, spelt_out
from cfinite.grammar.letters import DEFAULT_SEQUENCES
from cfinite.grammar.parser import LETTERS, parse_items, whole
from cfinite.grammar.tree import Node, Place

_VARIABLE = re.compile("[A-Za-z][0-9]{0,3}|phi|psi|[Pp]i|alpha|beta")
_REQUEST = re.compile(r"(?i)\s*(prove|show) that\b")
_UNCLEAR = "it is not clear which clause is claimed: write `if ... then ...`"


@dataclass(frozen=True)
class Sentence:
    """A caller uses every claim and every condition, or refuses it.

    `supposes` says that a word such as `if` or `for` made the conditions hypotheses. After a mere
    comma they may as well be demands, as in `n | 2^n-2, n composite`. `loose` are the conditions
    that follow the claims with nothing but punctuation.
    """

    claims: tuple[Node, ...]
    conditions: tuple[Node, ...] = ()
    supposes: bool = field(default=False, compare=False)
    loose: tuple[Node, ...] = field(default=(), compare=False)

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables of the claims, in the order of their first use."""
        return tuple(dict.fromkeys(n.name for c in self.claims for n in tree.free_names(c)))


def parse_sentence(
    text: str | Place,
    variables: str = LETTERS,
    divides: bool = False,
    sequences: Collection[str] = (),
) -> Sentence:
    """A claim or a family, with its conditions.

    `variables` are the letters that may be variables, and `sequences` the names that are defined.
    A bar after the first clause means "such that", unless `divides` is set.

    >>> sentence = parse_sentence("if 4 | n then 2 | n", divides=True)
    >>> [str(node.place) for node in (*sentence.claims, *sentence.conditions)]
    ['2 | n', '4 | n']
    """
    place = whole(text)
    request = _REQUEST.match(place.text, place.start, place.end)
    items = parse_items(
        replace(place, start=request.end()) if request else place, variables, divides, sequences
    )
    for item in items:
        is_afterthought = _is_bound(item) and not item.is_expression  # 2^i. i >= 2
        if item.word in ("thereafter", "initially") or (item.mark == "." and not is_afterthought):
            raise item.link.error("expected a condition: the text is one sentence")
    start = _first_claim(items)
    end = start + 1
    while end < len(items) and _is_another_claim(items[start], items[end]):
        end += 1
    is_plain = not start and not any(item.word for item in items)
    while is_plain and end > 1 and _is_inequality(items[end - 1]):
        end -= 1  # 2 | 2^n and n >= 1
    tail = items[end:]
    _check_tail(tail)
    declared: list[tree.Name] = []
    claims = tuple(node for item in items[start:end] for node in item.nodes)
    conditions = [*spelt_out(items[:start], declared), *spelt_out(tail, declared)]
    supposes = any(item.word in ("for", "if", "implies") for item in items)
    loose = tuple(node for item in takewhile(lambda it: not it.word, tail) for node in item.nodes)
    sentence = Sentence(claims, tuple(_without_integers(conditions, declared)), supposes, loose)
    _check_variables(sentence, declared)
    for name in (name for claim in claims for name in tree.free_names(claim)):
        if divides and (letter := name.name) in DEFAULT_SEQUENCES:  # Fn, as pasted from a PDF
            raise name.error(f"{letter} is a sequence: give it an index, as in {letter}(n)")
    return sentence


def _first_claim(items: list[Item]) -> int:
    """Where the claims begin. All before that are conditions."""
    if turns := [i for i, item in enumerate(items) if item.word in ("then", "implies")]:
        turn = items[turns[0]]
        has_if = items[0].word in ("if", "for")
        if not turns[0] or turn.has_and or (turn.word == "then" and not has_if):
            raise turn.link.error("expected `if CONDITIONS then CLAIM`")
        if turn.word == "implies" and any(item.word == "if" for item in items[: turns[0]]):
            raise turn.link.error("expected `if CONDITIONS then CLAIM`")
        return turns[0]
    first = items[0]
    if first.word == "where" or (first.has_all and not first.word):
        raise first.link.error("a sentence begins with its claim, with `for` or with `if`")
    breaks = [i for i, item in enumerate(items) if item.is_after_mark]
    colon = next((i for i in breaks if items[i].mark == ":"), None)
    claim = next((i for i in breaks if not _is_range(items[i])), None)
    if first.word:
        return colon or _after_conditions(items, breaks, claim)
    if first.is_expression or not _is_range(first) or 1 not in breaks:
        return 0
    if claim is None:
        if colon or _is_bound(first):
            raise items[1].link.error(_UNCLEAR)
        return 0
    return claim if all(map(_is_range, items[:claim])) else 0


def _after_conditions(items: list[Item], breaks: list[int], claim: int | None) -> int:
    """With only commas after `for` or `if`, the claim is the first clause that is no range."""
    if not breaks:
        raise items[0].link.error("expected a claim after these conditions")
    others = breaks[:-1] if claim is None else [i for i in breaks if i > claim]
    may_follow = _is_range if claim and items[0].word == "for" else _is_bound
    if not all(may_follow(items[i]) for i in others):
        raise items[0].link.error(_UNCLEAR)
    return claim or breaks[-1]


def _is_range(item: Item) -> bool:
    """Whether a clause speaks only of bare variables and numbers, or says what is prime."""
    if item.is_expression:
        return isinstance(item.nodes[0], tree.Name)
    return all(isinstance(node, tree.Property) or _compares_names(node) for node in item.nodes)


def _compares_names(node: Node) -> bool:
    assert isinstance(node, tree.Relation)
    varying = [side for side in node.sides if any(tree.free_names(side))]
    if set(node.operators) <= ORDERS:
        return not any(isinstance(part, tree.Call) for part in tree.walk(node))
    is_fixed = node.modulus is None or not any(tree.free_names(node.modulus))
    return is_fixed and len(varying) == 1 and isinstance(varying[0], tree.Name)


def _is_bound(item: Item) -> bool:
    """Whether it is a range that nobody would claim: a name, an inequality or an adjective."""
    return _is_range(item) and all(
        not isinstance(node, tree.Relation)
        or set(node.operators) <= ORDERS
        or (node.modulus is not None and node.modulus.place == node.place)
        for node in item.nodes
    )


def _is_inequality(item: Item) -> bool:
    """Whether it only compares names and numbers by their size."""
    return all(
        isinstance(node, tree.Relation)
        and set(node.operators) <= ORDERS
        and all(isinstance(side, tree.Name | tree.Number) for side in node.sides)
        for node in item.nodes
    )


def _is_another_claim(first: Item, item: Item) -> bool:
    joined = item.has_and and not item.word and not item.has_all
    return joined and item.is_expression == first.is_expression


def _check_tail(tail: list[Item]) -> None:
    for i, item in enumerate(tail):
        if item.word in ("then", "implies"):
            raise item.link.error("a second claim begins here: give one")
        if i and item.mark in (":", "|"):
            raise item.link.error("expected a comma between conditions")
        if item.has_and and item.word and not i:
            raise item.link.error("expected a second claim after `and`, or conditions without it")
        if item.has_and and item.word in ("for", "if") and _names(tail[:i]) & _names([item]):
            raise item.link.error("is this a second case? Give one case, with commas in it")


def _names(items: list[Item]) -> set[str]:
    return {name.name for item in items for node in item.nodes for name in tree.free_names(node)}


def _without_integers(conditions: list[Node], declared: list[tree.Name]) -> list[Node]:
    """`integer n` says nothing more once a number bounds n from below."""
    bounded = set()
    for node in conditions:
        if isinstance(node, tree.Relation):
            for operator, left, right in zip(
                node.operators, node.sides, node.sides[1:], strict=False
            ):
                above, below = (left, right) if operator[0] == ">" else (right, left)
                if operator[0] in "<>" and not any(tree.free_names(below)):
                    bounded.add(above)
        elif isinstance(node, tree.Property) and node.word != "integer":
            bounded.add(node.subject)
    idle = [tree.Property(name, "integer") for name in bounded if isinstance(name, tree.Name)]
    return [node for node in conditions if node not in idle]


def _check_variables(sentence: Sentence, declared: list[tree.Name]) -> None:
    nodes = (*sentence.claims, *sentence.conditions)
    uses = [name for node in nodes for name in tree.free_names(node)]
    counts = Counter(name.name for name in uses)
    for name in declared:
        if name.name not in counts:
            raise name.error(f"{name.name[:40]} does not occur in the claim")
    bound = {p.variable for node in nodes for p in tree.walk(node) if isinstance(p, tree.Summation)}
    for name in uses:
        if name.name in bound:
            raise name.error(f"{name.name} stands outside its sum: put brackets around the summand")
        if not _VARIABLE.fullmatch(name.name):
            raise name.error(f"{name.name[:40]} is not defined here; a variable is one letter")
        numbered = re.fullmatch(r"([A-Za-z])([0-9]{1,3})", str(name.place))
        if numbered and counts[name.name] == 1 and name not in declared:
            letter, index = numbered[1], int(numbered[2])
            kin = [other for other in counts if other[0] == letter and other[1:].isdigit()]
            if index > 1 and len(kin) == 1:  # e2 is a name beside e1
                raise two_ways(name.place, f"{letter}*{index}", f"{letter}_{index}")
