"""Sentences that people read in two ways. Each is refused, with the advice how to say which."""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, pairwise, takewhile

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.items import Item
from cfinite.grammar.roles import defined_name, is_adjective, is_bound, is_inequality, is_range
from cfinite.grammar.tree import Node

_LINKS = ("for", "if", "where")
_PLURAL = re.compile(r"\b(are|both)\b|\b(primes|integers|numbers)$")


def check_tail(tail: list[Item], is_claim: bool) -> None:
    for i, item in enumerate(tail):
        if item.word in ("then", "implies"):
            raise item.link.error("a second claim begins here: give one")
        if i and item.mark in (":", "|"):
            raise item.link.error("expected a comma between conditions")
        if item.has_and and item.word and not i:
            raise item.link.error("expected a second claim after `and`, or conditions without it")
    check_cases(tail)
    if is_claim:
        _check_further_claims(tail)
    loose = list(takewhile(lambda item: not item.word, tail))
    following = tail[len(loose) :]
    if loose and following and following[0].word in ("for", "if") and not following[0].mark:
        last, its_own = loose[-1].nodes[-1], following[0].nodes
        if is_claim and not (is_inequality(last) or all(map(is_inequality, its_own))):
            raise last.error("is this claimed or supposed? Put `and` or `if` before it")


def _check_further_claims(tail: list[Item]) -> None:
    """In `A if B and C for D`, and in `A for B, and C`, the clause C may be a claim."""
    word = ""
    for i, (item, following) in enumerate(zip(tail, [*tail[1:], None], strict=False)):
        word, node = item.word or word, item.nodes[-1]
        if is_bound(item) or item.is_expression or defined_name(node):
            continue
        is_split = isinstance(node, tree.Connective) and node.word != "not"
        has_own_link = following and following.word in _LINKS and not following.mark
        owns_conditions = has_own_link and (is_split or (word and not item.word))
        ends_a_list = i > 1 and tail[i - 1].mark == "," and is_range(node)
        is_added = item.mark and item.has_and and not item.word and not ends_a_list
        if owns_conditions or is_added or (word == "for" and is_split and not is_range(node)):
            raise node.error(
                "is this claimed or supposed? Put each claim with its conditions in brackets, or "
                "write `if ... then ...`"
            )


def check_definitions(conditions: list[Item]) -> None:
    """After `for`, `with` or `where`, the equation F(n) = 2^n - 1 may be meant to define F."""
    link = ""
    for item in conditions:
        link = str(item.link).lower() if item.word else link
        if not re.search(r"\b(for|with|where|let|suppose|assume)\b", link):
            continue
        for node in item.nodes:
            match node:
                case tree.Relation(sides, ("=", *_), None) if any(map(_is_a_term, sides)):
                    if not defined_name(node):
                        raise two_ways(node.place, "`where f(n) = ...` after the claim", "`if ...`")


def check_claimed_definitions(claims: tuple[Node, ...]) -> None:
    """In `3 | 2^n+1 and n = 2k+1` the equation is hardly claimed of all n and k."""
    for claim in filter(defined_name, claims):
        others = {x.name for other in claims if other is not claim for x in tree.free_names(other)}
        if {x.name for x in tree.free_names(claim)} & others == {defined_name(claim)}:
            raise claim.error("is this claimed or supposed? Put `for` before a hypothesis")


def _is_a_term(node: Node) -> bool:
    return isinstance(node, tree.Call) and node.name not in tree.FUNCTIONS


def check_moduli(claims: tuple[Node, ...], conditions: list[Item]) -> None:
    """In `A = 0 or A = 1 (mod 4)`, and in `a = b and c = d (mod 4)`, the modulus may be meant for
    both, unless brackets or ≡ tell."""
    for nodes in (claims, *(item.nodes for item in conditions)):
        _check_modulus(nodes, lambda x, y: x.sides[0] == y.sides[0] or _are_parallel(x, y))
    for before, item in pairwise(conditions):
        if item.has_and and not item.word:
            _check_modulus((*before.nodes, *item.nodes), _are_parallel)


def _are_parallel(first: tree.Relation, later: tree.Relation) -> bool:
    are_letters = all(isinstance(side, tree.Name) for side in (*first.sides, *later.sides))
    return first.operators == later.operators and (
        are_letters or first.sides[1:] == later.sides[1:]
    )


def _check_modulus(
    nodes: tuple[Node, ...], are_alike: Callable[[tree.Relation, tree.Relation], bool]
) -> None:
    for first, later in combinations((x for node in nodes for x in _equations(node)), 2):
        is_alike = first.modulus is None and are_alike(first, later)
        is_bracketed = re.fullmatch(r"[(\[].*[)\]]", str(first.place))
        signs_differ = _has_three_bars(later) > _has_three_bars(first)
        is_told = is_adjective(later) or is_bracketed or signs_differ
        if is_alike and later.modulus and not is_told:
            raise first.error("is this a congruence too? Repeat the modulus, or put brackets")


def _has_three_bars(relation: tree.Relation) -> bool:
    return bool(re.search(r"≡|≢|equiv|congruent|==", str(relation.place)))


def _equations(node: Node) -> Iterator[tree.Relation]:
    if isinstance(node, tree.Connective) and node.word in ("and", "or"):
        yield from (x for part in node.parts for x in _equations(part))
    elif isinstance(node, tree.Relation) and set(node.operators) <= {"=", "!="}:
        yield node


def check_cases(conditions: list[Item]) -> None:
    """`for all primes n and all odd n` may speak of two sets of numbers, or of what they share."""
    for i, (before, item) in enumerate(pairwise(conditions), 1):
        are_nouns = is_noun(before.nodes[0]) and is_noun(item.nodes[0])
        is_announced = item.word in ("for", "if") or item.has_all or are_nouns
        if item.has_and and is_announced and names_in(conditions[:i]) & names_in([item]):
            raise item.link.error(
                "is this a second case? Write `n prime or n odd` for either, or `n prime, n odd`"
            )


def names_in(items: list[Item]) -> set[str]:
    return {name.name for item in items for node in item.nodes for name in tree.free_names(node)}


def check_plurals(items: list[Item]) -> None:
    """In `m > 1 and n > 1 are odd` the verb reaches back to an earlier clause."""
    for before, item in pairwise(items):
        node, is_listed = item.nodes[0], item.has_and or any(map(is_inequality, item.nodes))
        is_plural = not isinstance(node, tree.Connective) and _PLURAL.search(str(node.place))
        if item.continues_list and is_listed and is_plural and not before.is_expression:
            raise node.error("what else is this said of? Write `m, n > 1` and `m, n odd`")


def check_last_claim(claims: list[Item], tail: list[Item]) -> None:
    """In `A, and B if C` the condition may be for B alone. A mere bound is taken to be for both."""
    if len(claims) > 1 and claims[-1].mark and tail and tail[0].word and not tail[0].mark:
        nodes = (node for item in tail if not item.is_expression for node in item.nodes)
        if not all(is_inequality(node) or _says_integer(node) for node in nodes):
            link = tail[0].link
            raise link.error("is this for each claim? Write `if C then A and B`, or put brackets")


def _says_integer(node: Node) -> bool:
    return isinstance(node, tree.Property) and node.word == "integer"


def check_inner_quantifiers(items: list[Item], start: int, end: int) -> None:
    """In `if k | n^3-n for all n then k | 6`, and in `k | 6 iff k | n^3-n for all n`, the words
    `for all` may belong to one clause. The claims are the items from start to end."""
    claimed = names_in(items[start:end])
    for i, (before, item) in enumerate(pairwise(items), 1):
        if not (item.has_all and item.word == "for" and not item.has_and):
            continue
        listed = takewhile(lambda x: x.continues_list and is_bound(x), items[i + 1 :])
        first = next(tree.free_names(item.nodes[0]), tree.Name("")).name
        letters = {first} | names_in(list(listed))
        if i == end:
            is_inner = not item.mark and _is_on_one_side(letters, before.nodes[-1])
        else:
            clause = names_in([before])
            is_inner = first in clause and (len(clause) > 1 or not is_range(before.nodes[0]))
            is_inner &= items[start].word in ("then", "implies") if i < start else not item.mark
            is_inner &= i < start or not letters & claimed
        if is_inner:
            raise item.link.error(
                f"does this `for all {first}` belong to one clause? Only a whole sentence is about "
                "all values: if that is meant, begin with it"
            )


def _is_on_one_side(letters: set[str], claim: Node) -> bool:
    """Whether only one side of an `iff` has any of them, or only the hypothesis of `only if`."""
    if not isinstance(claim, tree.Connective) or claim.word not in ("iff", "implies"):
        return False
    left, right = (any(x.name in letters for x in tree.free_names(side)) for side in claim.parts)
    return left != right and (left or claim.word == "iff")


def is_noun(node: Node) -> bool:
    """Whether its adjective comes first, as in `odd n` and `primes p`."""
    return is_adjective(node) and tree.children(node)[0].place.start > node.place.start


def check_quantifiers(claims: tuple[Node, ...], conditions: list[Node]) -> None:
    """`never` and `always` speak of all values, which only a whole claim can do."""
    inner: list[Node] = [
        x for x in claims if isinstance(x, tree.Connective) and x.word not in ("not", "and")
    ]
    inner += [
        x.parts[0]
        for x in claims
        if isinstance(x, tree.Connective)
        and x.word == "not"
        and re.match(r"not\b|¬|\\neg|\\lnot|it is", str(x.place).lower())
    ]
    for node in claims:
        is_denial = isinstance(node, tree.Connective) and node.word == "not"
        if is_denial and str(node.place).lower().startswith("it is") and any(tree.free_names(node)):
            raise node.error("never, or not always? For never, write `not (...)`")
    for node in (*inner, *conditions):
        if word := re.search(r"(?i)\b(never|always)\b", str(node.place)):
            raise node.error(f"`{word[0]}` cannot stand in a part of a claim, or in a hypothesis")
