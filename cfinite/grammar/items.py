"""Clauses with their links, and the conditions that a list of subjects shares."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.tree import Node, Place
from cfinite.notes import understood

ORDERS = frozenset(("<", "<=", ">", ">="))
_NEAR = 3  # how far apart in the alphabet the letters of `integers n, k >= 1` may be


@dataclass(frozen=True)
class Item:
    """A clause and the link before it. The mark is one of , ; : . | or is empty."""

    nodes: tuple[Node, ...]
    link: Place
    mark: str = ""
    has_and: bool = False
    word: str = ""
    has_all: bool = False
    connective: str = ""  # or, iff or only if

    @property
    def is_expression(self) -> bool:
        return not isinstance(self.nodes[0], tree.FORMULAS)

    @property
    def is_after_mark(self) -> bool:
        """Whether only punctuation comes before it."""
        return bool(self.mark) and not (self.word or self.has_and or self.has_all)

    @property
    def continues_list(self) -> bool:
        """Whether only a comma or `and` comes before it."""
        return self.mark in ("", ",") and not self.word and not self.has_all


def spelt_out(items: list[Item], declared: list[tree.Name], lists: bool = False) -> Iterator[Node]:
    """The conditions, with those that are shared written for each subject.

    In `i, j >= 1`, `1 <= i, j` and `q, 2q-1 prime` a bare subject shares its neighbour's condition.
    One that has none, after `for`, only names a variable, and is added to `declared`. With `lists`,
    expressions other than names are clauses of their own.
    """
    i = 0
    while i < len(items):
        if (after_noun := _bounded_list(items, i)) is not None:
            i, nodes = after_noun
            yield from nodes
            continue
        end = i
        while end < len(items) and _is_bare(items[end], lists):
            end += 1
            if end < len(items) and not items[end].continues_list:
                break
        if end == i:
            yield from items[i].nodes
        else:
            yield from _shared(items, i, end, declared)
        i = max(end, i + 1)


def are_alike(letters: Sequence[tree.Name], distance: int = 1) -> bool:
    """Whether each is close to the next in the alphabet, as p and q are, and p and n are not."""
    return all(abs(ord(x.name[0]) - ord(y.name[0])) <= distance for x, y in pairwise(letters))


def _bounded_list(items: list[Item], start: int) -> tuple[int, list[Node]] | None:
    """In `primes p, q > 3` the noun and the bound are for both letters. In `primes p, n > 3` each
    is for one. If something is shared: the position after the list, and its conditions."""
    if not (letters := _listed_letters(items[start:])):
        return None
    end, first, last = start + len(letters), letters[0], letters[-1]
    noun, (bound,) = items[start].nodes, items[end - 1].nodes
    is_a_bound = isinstance(bound, tree.Relation) and {*bound.operators} <= ORDERS
    words, described = str(noun[-1].place), [_about(x, first, y) for x in noun for y in letters]
    is_plural = bool(re.search(r"s\W+\w+$", words))
    is_a_size = not re.search("(?i)odd|even|prime|composite|carmichael", words)
    is_one_list = is_plural and not any(item.has_and for item in items[start + 1 : end])
    if is_one_list and is_a_bound and are_alike(letters, _NEAR if is_a_size else 1):
        return end, [*described, *(_about(bound, last, x) for x in letters)]
    if (is_plural or is_a_bound) and are_alike(letters) and not is_a_size:
        place = noun[-1].place.to(bound.place)
        raise place.error(f"is `{words}` said of {last.place} too? Give each letter its conditions")
    if is_a_size and is_plural:
        understood(f"{bound.place} is read as a condition on {last.place} alone")
    are_integers = is_plural and noun == (tree.Property(first, "integer"),)
    return (end, [*described, bound]) if are_integers else None


def _listed_letters(items: list[Item]) -> list[tree.Name]:
    """The a, b and c of `odd a, b, c > 1`, if the items begin with such a list."""
    noun = items[0].nodes[-1]
    first = [] if items[0].is_expression else tree.children(noun)[:1]
    if not first or first[0].place.end != noun.place.end:
        return []
    named = first
    for item in takewhile(lambda x: x.continues_list, items[1:]):
        node = item.nodes[0]
        if isinstance(node, tree.Name):
            named.append(node)
            continue
        last, *rest = tree.children(node) or [node]
        letters = [x for x in (*named, last) if isinstance(x, tree.Name)]
        is_plain = len(item.nodes) == 1 and not any(x for y in rest for x in tree.free_names(y))
        is_plain &= not item.is_expression and node.place.start == last.place.start
        return letters if is_plain and len(set(letters)) == len(named) + 1 else []
    return []


def _is_bare(item: Item, lists: bool) -> bool:
    return isinstance(item.nodes[0], tree.Name) if lists else item.is_expression


def _shared(items: list[Item], start: int, end: int, declared: list[tree.Name]) -> Iterator[Node]:
    first, subjects = items[start], [item.nodes[0] for item in items[start:end]]
    before = items[start - 1].nodes if start and first.continues_list else ()
    after = items[end].nodes if end < len(items) and items[end].continues_list else ()
    opens, closes = _open_subject(before, subjects), _closing_subject(after, subjects)
    name = subjects[0].place
    if closes and first.has_all and items[end].has_and and len(subjects) == 1:
        other = items[end].nodes[-1].place
        raise two_ways(name.to(other), f"{name}, {other}", f"all {name}, with {other}")
    if bool(opens) != bool(closes):
        nodes, old = (before, opens) if opens else (after, closes)
        for subject in subjects:
            yield from (_about(node, old, subject) for node in nodes)
        return
    names = [subject for subject in subjects if isinstance(subject, tree.Name)]
    if len(names) < len(subjects):
        raise subjects[0].error("expected a condition such as n >= 1")
    if opens or not (first.word == "for" or first.has_all):
        raise subjects[0].error(f"give {str(name)[:40]} a condition of its own, such as >= 1")
    if after and _begins_with_a_subject(after[0], names):
        raise after[0].error(f"is this said of {name} too? Give each letter its conditions")
    declared += names


def _begins_with_a_subject(clause: Node, names: list[tree.Name]) -> bool:
    """Whether it begins with another bare letter, as the last clause of `a, b not even` does."""
    inner = clause.parts[0] if isinstance(clause, tree.Connective) else clause
    for side in tree.children(inner):
        is_a_remainder = isinstance(side, tree.Call) and side.name == "mod"
        letter = tree.children(side)[0] if is_a_remainder else side
        if isinstance(letter, tree.Name) and letter.place.start == clause.place.start:
            return letter not in names
    return False


def _open_subject(nodes: tuple[Node, ...], subjects: list[Node]) -> Node | None:
    """The i of `1 <= i` and of `prime i`, which a following j may join."""
    if not nodes or not all(isinstance(subject, tree.Name) for subject in subjects):
        return None
    match nodes[-1]:
        case tree.Relation((*_, tree.Name() as name), operators) if set(operators) <= ORDERS:
            return name
        case tree.Property(tree.Name() as name) | tree.Relation((tree.Name() as name, _)):
            return name if name.place.end == nodes[-1].place.end else None
    return None


def _closing_subject(nodes: tuple[Node, ...], subjects: list[Node]) -> Node | None:
    """The j of `j >= 1`, which an earlier i may join; or the subject of `2q-1 prime`."""
    names = all(isinstance(subject, tree.Name) for subject in subjects)
    match nodes[:1]:
        case (tree.Property(subject) as node,) if all(any(tree.free_names(s)) for s in subjects):
            return None if str(node.place)[:3].isalpha() else subject  # not `prime p`
        case (tree.Relation((tree.Name() as name, *_), operators) as node,) if names:
            return name if "|" not in operators and node.place.start == name.place.start else None
    return None


def _about(node: Node, old: Node | None, new: Node) -> Node:
    if isinstance(node, tree.Property):
        return replace(node, subject=new)
    assert isinstance(node, tree.Relation)
    return replace(node, sides=tuple(new if side is old else side for side in node.sides))
