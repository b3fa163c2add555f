"""Clauses with their links, and the conditions that a list of subjects shares."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.tree import Node, Place

ORDERS = frozenset(("<", "<=", ">", ">="))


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
    declared += names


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
