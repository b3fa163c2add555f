"""Closed forms with a square root, such as Binet's, by exact arithmetic in one field Q(sqrt d).

The shape of the formula bounds its order by B. If its first 2B values are rational then all are,
and those values fix the sequence.
"""

import math

from flint import fmpq, fmpq_poly

from cfinite import series
from cfinite.grammar import affine, integer, tree
from cfinite.grammar.tree import Node
from cfinite.grammar.values import MAX_BITS
from cfinite.reading.names import unknown
from cfinite.sequence import Sequence, recover

MAX_RADICAL_ORDER = 100


def radicands(node: Node) -> list[Node]:
    calls = (part for part in tree.walk(node) if isinstance(part, tree.Call))
    return [c.arguments[0] for c in calls if c.name.lower() == "sqrt" and len(c.arguments) == 1]


def sequence_with_radicals(node: Node, variable: str, start: int) -> Sequence:
    """The values of a formula at start, start + 1, ...."""
    d = next((d for d in map(integer, radicands(node)) if _root(d) is None), -1)

    def terms(count: int) -> list[fmpq]:
        values = [_value(node, d, start + t) for t in range(count)]
        if any(value.degree() > 0 for value in values):
            raise node.error("this takes values that are not rational")
        return [value[0] for value in values]

    with node.blamed():
        return recover(terms, max(_bound(node, variable), 1), start)


def _root(square: int) -> int | None:
    root = math.isqrt(abs(square))
    return root if root * root == square else None


def _bound(node: Node, variable: str) -> int:
    """Only a constant has the bound 0 here; as a factor or a term it counts 1."""
    match node:
        case tree.Number():
            return 0
        case tree.Call() if radicands(node)[:1] == list(node.arguments):
            return 0
        case tree.Name(name) if name == variable:
            return 2
        case tree.Name() | tree.Call():
            raise unknown(node)
        case tree.Negative(operand):
            return _bound(operand, variable)
        case tree.Sum(parts) | tree.Product(parts):
            bounds = [_bound(part, variable) for part in parts]
            combine = sum if isinstance(node, tree.Sum) else math.prod
            bound = combine(max(b, 1) for b in bounds) if any(bounds) else 0
        case tree.Reciprocal(operand) if (inner := _bound(operand, variable)) <= 1:
            bound = inner
        case tree.Power(base, exponent):
            inner = _bound(base, variable)
            if not inner:
                bound = min(_bound(exponent, variable), 1)  # `_value` sees that it is linear
            elif 0 <= (e := integer(exponent)) <= MAX_RADICAL_ORDER:
                bound = math.comb(inner + e - 1, e)
            else:
                raise exponent.error(f"expected an exponent from 0 to {MAX_RADICAL_ORDER}")
        case _:
            raise node.error("this cannot be read in a formula with a square root")
    if bound > MAX_RADICAL_ORDER:
        raise node.error(f"a formula with a square root has order at most {MAX_RADICAL_ORDER}")
    return bound


def _value(node: Node, d: int, n: int) -> fmpq_poly:
    """p + q sqrt(d), as the polynomial p + q x."""
    match node:
        case tree.Number(value):
            return fmpq_poly([value])
        case tree.Call(_, (radicand,)):
            if (root := _root(integer(radicand))) is not None:
                return fmpq_poly([root])
            if (root := _root(integer(radicand) * d)) is None:
                raise node.error("all square roots must be rational multiples of the first")
            return fmpq_poly([0, fmpq(root, abs(d))])
        case tree.Negative(operand):
            return -_value(operand, d, n)
        case tree.Reciprocal(operand):
            return _inverse(node, _value(operand, d, n), d)
        case tree.Sum(terms):
            return sum((_value(term, d, n) for term in terms), fmpq_poly())
        case tree.Product(factors):
            result = fmpq_poly([1])
            for factor in factors:
                result = _times(result, _value(factor, d, n), d)
            return result
        case tree.Power(base, exponent):
            slopes, constant = affine(exponent)
            e, x, result = sum(slopes.values()) * n + constant, _value(base, d, n), fmpq_poly([1])
            if e.denominator != 1 or (slopes and x.is_zero()):
                raise node.error("expected a whole power of a number other than 0")
            x = x if e >= 0 else _inverse(node, x, d)
            for bit in f"{abs(e.numerator):b}":
                result = _times(_times(result, result, d), x if bit == "1" else x**0, d)
            return result
    return fmpq_poly([n])


def _times(x: fmpq_poly, y: fmpq_poly, d: int) -> fmpq_poly:
    series.require_room(series.height(x) + series.height(y), MAX_BITS)
    return x * y % fmpq_poly([-d, 0, 1])


def _inverse(node: Node, x: fmpq_poly, d: int) -> fmpq_poly:
    if x.is_zero():
        raise node.error("division by zero")
    return fmpq_poly([x[0], -x[1]]) / (x[0] ** 2 - d * x[1] ** 2)
