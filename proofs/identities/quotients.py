"""Divisors: those that cannot vanish, and clearing the others."""

from collections.abc import Iterator
from math import ceil

from proofs.identities.lines import Region, as_line
from proofs.identities.trees import Expression, children, operation, variables, varies
from proofs.identities.values import Values, whole


def geometric(node: Expression, values: Values) -> bool:
    """Whether a node is a product or a quotient of constants and their powers, none of them 0."""
    if not varies(node, values.work):
        return values.at(node, {}) != 0
    op, parts = operation(node), children(node)
    if op == "^":
        one_is_fixed = not all(varies(part, values.work) for part in parts)
        return one_is_fixed and geometric(parts[0], values)
    is_product = op in ("*", "/") or (op == "-" and len(parts) == 1)
    return is_product and all(geometric(part, values) for part in parts)


def never_zero(node: Expression, region: Region, values: Values) -> bool:
    """True only if a node, where it has a value, is not 0 anywhere in the region."""
    op, parts = operation(node), children(node)
    if op == "factorial" or geometric(node, values):
        return True
    if op in ("*", "/", "^"):
        return all(never_zero(part, region, values) for part in parts[: None if op == "*" else 1])
    if op == "call":
        return _positive_terms(node, region, values)
    found = as_line(node, values)
    if found is None:
        return False
    return (region.least(found) or 0) > 0 or (region.greatest(found) or 0) < 0


def _positive_terms(node: Expression, region: Region, values: Values) -> bool:
    """A recurrence with no negative coefficient keeps a run of positive terms positive."""
    sequence, index = values.sequences[node[1]], as_line(node[2], values)
    least = None if index is None else region.least(index)
    if least is None or least < sequence.offset:
        return False
    keeps_the_sign = any(sequence.coefficients) and min(sequence.coefficients) >= 0
    run = range(ceil(least), max(ceil(least), sequence.regular_from) + len(sequence.coefficients))
    return keeps_the_sign and all(values.term(node[1], i) > 0 for i in run)


def _is_cleared(node: Expression, bound: frozenset[str], values: Values) -> bool:
    """Whether a node is a quotient whose divisor is not geometric, and can leave each sum."""
    if operation(node) != "/" or geometric(node[2], values):
        return False
    has_factorial = any(operation(part) == "factorial" for part in (node[2], *children(node[2])))
    return not has_factorial and not variables(node[2], values.work) & bound


def divisors(
    node: Expression, values: Values, bound: frozenset[str] = frozenset()
) -> Iterator[Expression]:
    """The divisors that use no sum's variable and are not geometric, each after those in it."""
    inner = bound | {node[1]} if operation(node) == "sum" else bound
    for child in children(node):
        yield from divisors(child, values, inner)
    if _is_cleared(node, bound, values):
        yield node[2]


def _times(*parts: Expression) -> Expression:
    kept = [part for part in parts if part != 1] or [1]
    return kept[0] if len(kept) == 1 else ("*", *kept)


def cleared(
    node: Expression, values: Values, bound: frozenset[str] = frozenset()
) -> tuple[Expression, Expression]:
    """(top, bottom). Where no divisor is 0, bottom is not 0 and the node is top/bottom."""
    op = operation(node)
    if next(divisors(node, values, bound), None) is None:
        return node, 1
    if op == "sum":
        top, bottom = cleared(node[4], values, bound | {node[1]})
        return (*node[:4], top), bottom
    if op == "^" and not varies(node[2], values.work) and whole(values.at(node[2], {})) >= 0:
        top, bottom = cleared(node[1], values, bound)
        return (op, top, node[2]), (op, bottom, node[2]) if bottom != 1 else 1
    if op not in ("+", "-", "*", "/"):
        return node, 1
    tops, bottoms = zip(*(cleared(part, values, bound) for part in node[1:]), strict=True)
    if op == "*":
        return _times(*tops), _times(*bottoms)
    if _is_cleared(node, bound, values):
        return _times(tops[0], bottoms[1]), _times(bottoms[0], tops[1])
    if op == "/":
        return (op, tops[0], node[2]), bottoms[0]
    distinct = list(dict.fromkeys(bottoms))
    values.work.spend(len(tops) * len(distinct))
    terms = (
        _times(top, *(other for other in distinct if other != bottom))
        for top, bottom in zip(tops, bottoms, strict=True)
    )
    return (op, *terms), _times(*distinct)
