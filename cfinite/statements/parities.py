"""Summands that are 0 where an index is not whole, as binomial((n+k)/2, k) (1 + (-1)^(n-k)) is."""

from itertools import product

from proofs.identities import Expression
from proofs.identities.lines import Line, as_line
from proofs.identities.trees import children, factors, operation, variables, varies
from proofs.identities.values import Values

_PERIOD = 12  # the indices and the factor must repeat so soon in each variable
_MOST_VARIABLES = 3


def floored(node: Expression, values: Values) -> Expression:
    """A product with a floor around each index that is whole wherever one factor is not 0."""
    top = node[1] if operation(node) == "/" else node
    guards = [x for x in factors(top) if varies(x, values.work) and _repeats(x, values)]
    return _floored(node, False, guards, values) if guards else node


def _repeats(node: Expression, values: Values) -> bool:
    """Whether a node is made of constants, signs (-1)^line and remainders of lines."""
    op, parts = operation(node), children(node)
    if not varies(node, values.work):
        return True
    if op == "^" and parts[0] == -1:
        exponent = as_line(parts[1], values)
        return exponent is not None and exponent.grain == 1 and _is_flat(exponent)
    if op == "mod":
        line = as_line(parts[0], values)
        divides = isinstance(parts[1], int) and parts[1] and _PERIOD % parts[1] == 0
        return bool(divides) and line is not None and line.grain == 1 and _is_flat(line)
    if op == "/":
        return _repeats(parts[0], values) and not varies(parts[1], values.work)
    return op in ("+", "-", "*") and all(_repeats(part, values) for part in parts)


def _is_flat(line: Line) -> bool:
    return all(isinstance(key, str) for key, _ in line.terms) and _PERIOD % line.grain == 0


def _floored(
    node: Expression, is_index: bool, guards: list[Expression], values: Values
) -> Expression:
    op, parts = operation(node), children(node)
    if is_index:
        line = as_line(node, values)
        if line is None or line.grain == 1 or not _is_flat(line):
            return node
        return ("floor", node) if _is_guarded(line, ("*", *guards), values) else node
    if op not in ("+", "-", "*", "/", "^", "call", "binomial", "factorial"):
        return node
    indices = {"^": [1], "call": [0], "binomial": [0, 1], "factorial": [0]}.get(op, [])
    changed = (_floored(part, i in indices, guards, values) for i, part in enumerate(parts))
    return (*node[: len(node) - len(parts)], *changed)


def _is_guarded(line: Line, guard: Expression, values: Values) -> bool:
    names = sorted(line.variables() | variables(guard, values.work))
    residues = product(range(_PERIOD), repeat=len(names))
    points = (dict(zip(names, residue, strict=True)) for residue in residues)
    return len(names) <= _MOST_VARIABLES and all(
        line.at(point).denominator == 1 or values.at(guard, point) == 0 for point in points
    )
