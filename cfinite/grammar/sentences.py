"""Sentences: what is claimed, and under which conditions. These forms are all that there are.

    CLAIMS                              F(2n) = F(n) L(n) and 2 | F(3n)
    CLAIMS link CONDITIONS              2^i*3^j for all i with j >= 3
    for CONDITIONS, CLAIMS              for even n: 2 | n
    if CONDITIONS then CLAIMS           if 4 | n then 2 | n
    CONDITIONS implies CLAIMS           4 | n implies 2 | n
    RANGES, CLAIMS                      n >= 1, 2 | 2^n
    {MEMBERS | CONDITIONS}              {2^i | i >= 2}

More conditions may follow the claims in every form. A text may join several sentences by `and`, if
each has its own `for` or `if`.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import takewhile

from cfinite.grammar import tree
from cfinite.grammar.ambiguities import (
    check_cases,
    check_claimed_definitions,
    check_definitions,
    check_inner_quantifiers,
    check_last_claim,
    check_moduli,
    check_quantifiers,
    check_tail,
    names_in,
)
from cfinite.grammar.connectives import Bracket, joined
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.items import Item, spelt_out
from cfinite.grammar.letters import DEFAULT_SEQUENCES
from cfinite.grammar.parser import LETTERS, parse_items, whole
from cfinite.grammar.roles import (
    defined_name,
    is_bound,
    is_inequality,
    is_plain_range,
    varies,
)
from cfinite.grammar.segments import is_joined, segments
from cfinite.grammar.tree import Node, Place
from cfinite.notes import understood

_VARIABLE = re.compile("[A-Za-z][0-9]{0,3}|phi|psi|[Pp]i|alpha|beta")
_REQUEST = re.compile(
    r"(?i)\s*(?:(?:using|by|use) (?:mathematical )?induction(?: to)?,?\s+)?(?:prove|show|verify)"
    r"(?:,? (?:by|using) (?:mathematical )?induction(?: on [a-z]\b)?,?)?(?: that\b|:)"
)
_NAME_OF_AN_ENTRY = re.compile(  # Numbers k such that k | 2^k+1; Numbers k that divide 3^k - 1
    r"(?i)\s*(?:positive\s+)?(?:numbers|integers)\s+(?=[a-z]\b.{0,40}\b(?:that|which)\b)"
)
_UNCLEAR = "it is not clear which clause is claimed: write `if ... then ...`"


@dataclass(frozen=True)
class Sentence:
    """A caller uses every claim, condition and definition, or refuses it.

    `supposes` says that a word such as `if` or `for` made the conditions hypotheses. After a mere
    comma they may as well be demands, as in `n | 2^n-2, n composite`. `loose` are the conditions
    that follow the claims with nothing but punctuation, and `unannounced` has those too that only
    continue a `for`. `definitions` are the equations of a clause such as `where f(n) = 2^n`.
    """

    claims: tuple[Node, ...]
    conditions: tuple[Node, ...] = ()
    supposes: bool = field(default=False, compare=False)
    has_if: bool = field(default=False, compare=False)
    loose: tuple[Node, ...] = field(default=(), compare=False)
    unannounced: tuple[Node, ...] = field(default=(), compare=False)
    definitions: tuple[tree.Relation, ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables of the claims, in the order of their first use."""
        return tuple(dict.fromkeys(n.name for c in self.claims for n in tree.free_names(c)))


def parse_sentences(
    text: str | Place,
    variables: str = LETTERS,
    divides: bool = False,
    sequences: Collection[str] = (),
) -> list[Sentence]:
    """The sentences of a text. There are several if several claims have conditions of their own.

    `variables` are the letters that may be variables, and `sequences` the names that are defined.
    A bar after the first clause means "such that", unless `divides` is set.

    >>> for sentence in parse_sentences("2 | n if 4 | n and 3 | n if 6 | n", divides=True):
    ...     print([str(node.place) for node in (*sentence.claims, *sentence.conditions)])
    ['2 | n', '4 | n']
    ['3 | n', '6 | n']
    """
    place = whole(text)
    if request := _REQUEST.match(place.text, place.start, place.end):
        place = replace(place, start=request.end())
    if divides and (noun := _NAME_OF_AN_ENTRY.match(place.text, place.start, place.end)):
        place = replace(place, start=noun.end())
    items = parse_items(place, variables, divides, sequences)
    for item in items:
        goes_on = item.word == "then" or (is_bound(item) and not item.is_expression)  # 2^i. i >= 2
        if item.word in ("thereafter", "initially") or (item.mark == "." and not goes_on):
            raise item.link.error("expected a condition: the text is one sentence")
    sentences = list(map(_sentence, segments(items)))
    for claim in (claim for sentence in sentences for claim in sentence.claims):
        for name in tree.free_names(claim):
            if divides and (letter := name.name) in DEFAULT_SEQUENCES:  # Fn, as pasted from a PDF
                raise name.error(f"{letter} is a sequence: give it an index, as in {letter}(n)")
    return sentences


def parse_sentence(
    text: str | Place,
    variables: str = LETTERS,
    divides: bool = False,
    sequences: Collection[str] = (),
) -> Sentence:
    """A text that has to be one sentence, and that defines no sequence."""
    first, *others = parse_sentences(text, variables, divides, sequences)
    if others:
        raise others[0].claims[0].error("a second claim begins here: give one")
    if first.definitions:
        raise first.definitions[0].error("define this sequence with --let")
    return first


def _sentence(items: list[Item]) -> Sentence:
    items = [replace(item, nodes=tuple(map(_without_brackets, item.nodes))) for item in items]
    items, definitions = _without_definitions(items)
    start = _first_claim(items)
    end = start + 1
    while end < len(items) and _is_another_claim(items[start], items[end]):
        end += 1
    is_plain = not start and not any(item.word for item in items)
    while is_plain and end > 1 and _is_afterthought(items[end - 1], items[0], items[end:]):
        end -= 1  # 2 | 2^n and n >= 1
        understood(f"{items[end].nodes[0].place} is read as a range, and not as a second claim")
    tail = items[end:]
    check_cases(items[:start])
    check_definitions(items[:start])
    check_definitions(tail)
    check_tail(tail, not items[start].is_expression)
    check_last_claim(items[start:end], tail)
    check_inner_quantifiers(items, start, end)
    declared: list[tree.Name] = []
    claims = tuple(node for item in items[start:end] for node in item.nodes)
    conditions = [*spelt_out(items[:start], declared), *spelt_out(tail, declared)]
    check_quantifiers(claims, conditions)
    check_claimed_definitions(claims)
    check_moduli(claims, [*items[:start], *tail])
    loose = takewhile(lambda item: not item.word, tail)
    sentence = Sentence(
        claims=claims,
        conditions=tuple(_without_integers(conditions)),
        supposes=any(item.word in ("for", "if", "implies") for item in items),
        has_if=any(item.word in ("if", "implies") for item in items),
        loose=tuple(node for item in loose for node in item.nodes),
        unannounced=tuple(_unannounced(tail)),
        definitions=definitions,
    )
    _check_variables(sentence, declared)
    return sentence


def _without_brackets(node: Node) -> Node:
    """Inside a formula, a bracket with `if` in it is an implication. No range may stand there."""
    if not isinstance(node, tree.Connective):
        return node
    if not isinstance(bracket := node.parts[0], Bracket):
        return replace(node, parts=tuple(map(_without_brackets, node.parts)))
    for item in bracket.items:
        if item.word not in ("", "if", "then", "implies") or item.has_all:
            raise item.link.error("every variable is free in the whole sentence: write `if` here")
    first, *others = map(_sentence, segments(list(bracket.items)))
    if others or first.loose or not first.conditions:
        raise node.error("in brackets, join the clauses by `and`, `or` or `if ... then`")
    sides = joined("and", list(first.conditions)), joined("and", list(first.claims))
    return tree.Connective("implies", sides, place=node.place)


def _without_definitions(items: list[Item]) -> tuple[list[Item], tuple[tree.Relation, ...]]:
    """`where f(n) = ...` defines f, with any initial values and definitions that follow it."""
    for i, item in enumerate(items):
        if not (i and str(item.link).lower().endswith("where") and _as_definition(item)):
            continue
        following = (_as_definition(x) if x.word in ("", "where") else None for x in items[i:])
        equations = tuple(filter(None, takewhile(bool, following)))
        rest, are_general = items[i + len(equations) :], [varies(x.sides[0]) for x in equations]
        if not any(are_general):
            raise item.nodes[0].error("give the whole definition here: its recurrence is missing")
        if rest and not all(are_general):
            raise rest[0].link.error("is this about the recurrence? If not, put it before `where`")
        return [*items[:i], *rest], equations
    return items, ()


def _as_definition(item: Item) -> tree.Relation | None:
    match item.nodes:
        case (tree.Relation((tree.Call(name, (_,)), *_), operators, None) as node,):
            if set(operators) == {"="} and name not in tree.FUNCTIONS:
                return node
    return None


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
    defining = [i for i, item in enumerate(items) if _defines_for_others(item, items)]
    claim = next((i for i in breaks if not (is_plain_range(items[i]) or i in defining)), None)
    if first.word:
        return colon or _after_conditions(items, [i for i in breaks if i not in defining], claim)
    if first.is_expression or not is_plain_range(first) or 1 not in breaks:
        return 0
    if claim is None and defining:  # n is even, n = 2^k
        is_a_claim = any(_defines_for_others(items[i], [first]) for i in defining)
        if not is_a_claim or any(map(is_inequality, first.nodes)):
            raise items[1].link.error(_UNCLEAR)
        return 0
    if claim is None:
        are_bounds = all(is_inequality(node) for item in items[1:] for node in item.nodes)
        is_a_claim = are_bounds and not any(map(is_inequality, first.nodes))
        is_a_claim |= all(map(_is_simple_bound, items[1:])) and not _is_simple_bound(first)
        is_a_claim |= _is_on_one_number(items)
        if colon or (is_bound(first) and not is_a_claim):
            raise items[1].link.error(_UNCLEAR)
        return 0
    return claim if all(is_plain_range(items[i]) or i in defining for i in range(claim)) else 0


def _is_on_one_number(items: list[Item]) -> bool:
    """Whether it is `n is a Carmichael number, n = 561`, as a verdict on one number is shown."""
    match [node for item in items for node in item.nodes]:
        case [tree.Property(_, "carmichael"), tree.Relation((tree.Name(), value), ("=",), None)]:
            return not varies(value)
    return False


def _defines_for_others(item: Item, items: list[Item]) -> bool:
    """Whether it is a clause n = 2^k, and another speaks of n. Then it is no claim."""
    letter = defined_name(item.nodes[0])
    others = (node for other in items if other is not item for node in other.nodes)
    return bool(letter) and any(x.name == letter for node in others for x in tree.free_names(node))


def _after_conditions(items: list[Item], breaks: list[int], claim: int | None) -> int:
    """With only commas after `for` or `if`, the claim is the first clause that is no range."""
    if not breaks:
        raise items[0].link.error("expected a claim after these conditions")
    others = breaks[:-1] if claim is None else [i for i in breaks if i > claim]
    may_follow = is_plain_range if claim and items[0].word == "for" else is_bound
    if not all(may_follow(items[i]) for i in others):
        raise items[0].link.error(_UNCLEAR)
    return claim or breaks[-1]


def _is_afterthought(item: Item, first: Item, later: list[Item]) -> bool:
    """Whether it only compares names and numbers by their size, and the first claim does not.

    It is a claim if it has brackets, or if its variable has a range after a comma.
    """
    is_a_bound = all(map(is_inequality, item.nodes)) and _is_simple_bound(item)
    is_a_claim = str(item.nodes[0].place).startswith("(") or bool(
        names_in([item]) & names_in([other for other in later if other.mark])
    )
    return is_a_bound and not is_a_claim and not any(map(is_inequality, first.nodes))


def _is_simple_bound(item: Item) -> bool:
    """Whether it speaks of bare variables and numbers alone, as n >= 1 and n odd do."""
    sides = (side for node in item.nodes for side in tree.children(node))
    return all(isinstance(side, tree.Name) or not varies(side) for side in sides)


def _is_another_claim(first: Item, item: Item) -> bool:
    return is_joined(item) and item.is_expression == first.is_expression


def _unannounced(tail: list[Item]) -> list[Node]:
    """The conditions that no word calls hypotheses. `for n = 2^k-1` announces those after it."""
    found, word = list[Node](), ""
    for item in tail:
        word = item.word or word
        if not item.word and word in ("", "for") and not item.is_expression:
            found += item.nodes
        if any(map(defined_name, item.nodes)):
            word = "where"
    return found


def _without_integers(conditions: list[Node]) -> list[Node]:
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
