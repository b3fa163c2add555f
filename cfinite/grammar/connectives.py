"""Clauses joined by logic. `not` binds most tightly, then `and`, `or`, `iff`, and last `if`."""

from dataclasses import dataclass, field, replace

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.items import Item
from cfinite.grammar.tree import Node, Place

CONNECTIVES = ("or", "iff", "only if")


@dataclass(frozen=True)
class Bracket(Node):
    """A text in brackets that is more than a formula: it has a comma, or a word such as `if`."""

    items: tuple[Item, ...] = field(compare=False)
    nodes: tuple[Node, ...]


def joined(word: str, nodes: list[Node]) -> Node:
    """One node for `and` or `or` between some."""
    for node in nodes:
        if not isinstance(node, tree.FORMULAS):
            raise node.error("expected something that is true or false here, such as n = 3")
    if len(nodes) == 1:
        return nodes[0]
    return tree.Connective(word, tuple(nodes), place=nodes[0].place.to(nodes[-1].place))


def folded(items: list[Item]) -> list[Item]:
    """One item for each run of clauses that has `or`, `iff` or `only if` in it."""
    runs: list[list[Item]] = []
    for item in items:
        is_and = item.has_and and not (item.word or item.has_all)
        if runs and (is_and or item.connective):
            runs[-1].append(item)
        else:
            runs.append([item])
    return [item for run in runs for item in _folded_run(run)]


def _folded_run(run: list[Item]) -> list[Item]:
    if not any(item.connective for item in run):
        return run
    first, *others = run
    for item in others:
        ends_a_list = item.connective == "or" and first.mark == ","
        if item.mark and (item.has_and or ends_a_list):
            raise item.link.error("how far does this reach? Put brackets, and no comma")
    sides = _cut(run, ("iff", "only if"))
    if len(sides) > 2:
        link = sides[2][0].link
        raise two_ways(link, f"(A {link} B) and (B {link} C)", f"(A {link} B) {link} C")
    parts = tuple(joined("or", list(map(_conjunction, _cut(side, ("or",))))) for side in sides)
    node = parts[0]
    if len(parts) == 2:
        word = "iff" if sides[1][0].connective == "iff" else "implies"
        node = tree.Connective(word, parts, place=node.place.to(parts[1].place))
    return [replace(first, nodes=(node,))]


def _cut(run: list[Item], connectives: tuple[str, ...]) -> list[list[Item]]:
    starts = [i for i, item in enumerate(run) if not i or item.connective in connectives]
    return [run[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def _conjunction(run: list[Item]) -> Node:
    return joined("and", [node for item in run for node in item.nodes])


def bracketed(items: list[Item], place: Place) -> Node:
    """What stands in brackets: a formula, or else a sentence that `sentences` has to read."""
    if not items:
        raise place.error("these brackets are empty")
    if all(not (item.mark or item.word or item.has_all) for item in items):
        return replace(_conjunction(items), place=place)
    nodes = tuple(node for item in items for node in item.nodes)
    return tree.Connective("", (Bracket(tuple(items), nodes, place=place),), place=place)
