"""Expressions as nested tuples: a string is a variable, and a tuple begins with its operation."""

from collections.abc import Iterator
from typing import Any

from proofs.work import Work

Expression = Any  # EXPR of `statements`, with tuples for lists


def operation(node: Expression) -> str:
    """The empty string for a number or a variable."""
    return str(node[0]) if isinstance(node, tuple) else ""


def children(node: Expression) -> tuple[Expression, ...]:
    """The name of a sequence, or of a sum's own variable, is no child."""
    if not isinstance(node, tuple):
        return ()
    return node[2:] if node[0] in ("call", "sum") else node[1:]


def walk(root: Expression, work: Work) -> Iterator[Expression]:
    """A node and all below it."""
    waiting = [root]
    while waiting:
        work.spend(1)
        node = waiting.pop()
        yield node
        waiting.extend(reversed(children(node)))


def variables(node: Expression, work: Work) -> set[str]:
    """The free variables."""
    work.spend(1)
    if isinstance(node, str):
        return {node}
    found = set[str]().union(*(variables(child, work) for child in children(node)))
    return found - {node[1]} if operation(node) == "sum" else found


def varies(node: Expression, work: Work) -> bool:
    """Whether a node has a free variable."""
    work.spend(1)
    if operation(node) == "sum":
        return bool(variables(node, work))
    return isinstance(node, str) or any(varies(child, work) for child in children(node))


def substituted(node: Expression, name: str, value: Expression) -> Expression:
    """No sum inside the node may bind the name, or a variable of the value."""
    if not isinstance(node, tuple):
        return value if node == name else node
    parts = children(node)
    head = node[: len(node) - len(parts)]
    return (*head, *(substituted(part, name, value) for part in parts))


def factors(node: Expression) -> list[Expression]:
    """The factors of a product, however it is bracketed."""
    if operation(node) != "*":
        return [node]
    return [factor for part in node[1:] for factor in factors(part)]
