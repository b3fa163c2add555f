"""Summands that are 0 where an index is not whole, as binomial((n+k)/2, k) (1 + (-1)^(n-k)) is."""

from itertools import product

from proofs.language.evaluation import Evaluator
from proofs.language.lines import Line, as_line
from proofs.language.terms import (
    Apply,
    Call,
    Term,
    apply,
    arguments,
    factors,
    multiply,
    operation,
    variables,
)

_PERIOD = 12  # the indices and the factor must repeat so soon in each variable
_MOST_VARIABLES = 3
# The operations that are looked into, with the positions of their indices. A sequence has "".
_INDICES = {**dict.fromkeys("+-*/", ()), "": (0,), "^": (1,), "binomial": (0, 1), "factorial": (0,)}


def floored(node: Term, evaluator: Evaluator) -> Term:
    """A product with a floor around each index that is whole wherever one factor is not 0."""
    top = arguments(node)[0] if operation(node) == "/" else node
    guards = [x for x in factors(top) if variables(x) and _repeats(x, evaluator)]
    return _floored(node, False, guards, evaluator) if guards else node


def _repeats(node: Term, evaluator: Evaluator) -> bool:
    """Whether a node is made of constants, signs (-1)^line and remainders of lines."""
    op, parts = operation(node), arguments(node)
    if not variables(node):
        return True
    if op == "^" and parts[0] == -1:
        exponent = as_line(parts[1], evaluator)
        return exponent is not None and exponent.grain == 1 and _is_flat(exponent)
    if op == "mod":
        line = as_line(parts[0], evaluator)
        divides = isinstance(parts[1], int) and parts[1] and _PERIOD % parts[1] == 0
        return bool(divides) and line is not None and line.grain == 1 and _is_flat(line)
    if op == "/":
        return _repeats(parts[0], evaluator) and not variables(parts[1])
    return op in ("+", "-", "*") and all(_repeats(part, evaluator) for part in parts)


def _is_flat(line: Line) -> bool:
    return all(isinstance(key, str) for key, _ in line.terms) and _PERIOD % line.grain == 0


def _floored(node: Term, is_index: bool, guards: list[Term], evaluator: Evaluator) -> Term:
    op, parts = operation(node), arguments(node)
    if is_index:
        line = as_line(node, evaluator)
        if line is None or line.grain == 1 or not _is_flat(line):
            return node
        return apply("floor", node) if _is_guarded(line, multiply(*guards), evaluator) else node
    if not isinstance(node, Apply | Call) or op not in _INDICES:
        return node
    listed = enumerate(parts)
    return node.with_children(
        [_floored(x, i in _INDICES[op], guards, evaluator) for i, x in listed]
    )


def _is_guarded(line: Line, guard: Term, evaluator: Evaluator) -> bool:
    names = sorted(line.variables() | variables(guard))
    residues = product(range(_PERIOD), repeat=len(names))
    points = (dict(zip(names, residue, strict=True)) for residue in residues)
    return len(names) <= _MOST_VARIABLES and all(
        line.at(point).denominator == 1 or evaluator.value(guard, point) == 0 for point in points
    )
