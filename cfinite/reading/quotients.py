"""Generating functions and polynomials in one variable. Nothing is cancelled while reading."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from flint import fmpq_poly

from cfinite import series
from cfinite.grammar import integer, parse_clauses, tree
from cfinite.grammar.tree import Node
from cfinite.rationals import Rational, from_flint
from cfinite.reading.prose import formula
from cfinite.sequence import MAX_ORDER
from cfinite.series import VARIABLES as VARIABLES

_MAX_BITS = 2**24  # of one polynomial
_Pair = tuple[fmpq_poly, fmpq_poly]


class Quotient(NamedTuple):
    """Two polynomials, each listed from the constant up."""

    numerator: list[Rational]
    denominator: list[Rational]


def read_generating_function(text: str) -> Quotient:
    """The quotient as it was typed; of a chain `A(x) = f = g`, the first, if all are equal.

    >>> read_generating_function("G.f.: x(2 + 3x)/(1 - x^2 - x^3).")
    Quotient(numerator=[0, 2, 3], denominator=[1, 0, -1, -1])
    """
    sides = _sides(text)
    if len(sides) > 1 and isinstance(sides[0], tree.Call):
        del sides[0]
    (top, bottom), *others = _quotients(sides)
    for side, (above, below) in zip(sides[1:], others, strict=True):
        if above * bottom != below * top:
            raise side.error("this is not equal to the generating function before it")
    return Quotient(*(list(map(from_flint, part.coeffs())) for part in (top, bottom)))


def read_polynomial(text: str) -> list[Rational]:
    """The coefficients from the constant up. An equation stands for left minus right.

    >>> read_polynomial("x^3 = x + 1")
    [-1, -1, 0, 1]
    """
    sides = _sides(text)
    if len(sides) > 1 and isinstance(sides[0], tree.Call):
        del sides[0]
    if len(sides) > 2:
        raise sides[2].error("expected one polynomial")
    parts = []
    for side, (top, bottom) in zip(sides, _quotients(sides), strict=True):
        if bottom.degree() > 0:
            raise side.error("expected a polynomial")
        parts.append(top / bottom[0])
    return list(map(from_flint, (parts[0] - sum(parts[1:])).coeffs()))


def _sides(text: str) -> list[Node]:
    first, *rest = parse_clauses(formula(text)[0], "".join(VARIABLES))
    if rest:
        raise rest[0].error("expected the end of the formula")
    if not isinstance(first, tree.Relation):
        return [first]
    if set(first.operators) != {"="} or first.modulus:
        raise first.error("expected a formula or an equation")
    return list(first.sides)


def _quotients(sides: list[Node]) -> list[_Pair]:
    names = [node for side in sides for node in tree.walk(side) if isinstance(node, tree.Name)]
    for node in names:
        if node.name != names[0].name or node.name not in VARIABLES:
            raise node.error("expected a rational function of one variable: x, t or z")
    return [_quotient(side) for side in sides]


def _quotient(node: Node) -> _Pair:
    one = fmpq_poly([1])
    match node:
        case tree.Number(value):
            return one * value, one
        case tree.Name():
            return one.left_shift(1), one
        case tree.Negative(operand):
            top, bottom = _quotient(operand)
            return -top, bottom
        case tree.Reciprocal(operand):
            return _inverse(node, _quotient(operand))
        case tree.Power(base, exponent):
            e = integer(exponent)
            top, bottom = _quotient(base) if e >= 0 else _inverse(node, _quotient(base))
            return _power(node, top, abs(e)), _power(node, bottom, abs(e))
        case tree.Sum(terms):
            return _fold(terms, partial(_add, node))
        case tree.Product(factors):
            return _fold(
                factors, lambda f, g: (_product(node, f[0], g[0]), _product(node, f[1], g[1]))
            )
    raise node.error("expected a rational function: only + - * / and whole powers")


def _fold(parts: tuple[Node, ...], combine: Callable[[_Pair, _Pair], _Pair]) -> _Pair:
    """Halving keeps most of the operands short."""
    if middle := len(parts) // 2:
        return combine(_fold(parts[:middle], combine), _fold(parts[middle:], combine))
    return _quotient(parts[0])


def _add(node: Node, first: _Pair, second: _Pair) -> _Pair:
    (top, bottom), (above, below) = first, second
    common = bottom.gcd(below) if bottom != below else below
    top = _product(node, top, below // common) + _product(node, above, bottom // common)
    return top, _product(node, bottom, below // common)


def _inverse(node: Node, pair: _Pair) -> _Pair:
    if pair[0].is_zero():
        raise node.error("division by zero")
    return pair[1], pair[0]


def _require_size(node: Node, degree: int, bits: int) -> None:
    if degree > MAX_ORDER:
        raise node.error(f"a polynomial has degree at most {MAX_ORDER:,}")
    if (degree + 1) * bits > _MAX_BITS:
        raise node.error("the coefficients of this polynomial are too large")


def _product(node: Node, f: fmpq_poly, g: fmpq_poly) -> fmpq_poly:
    _require_size(node, f.degree() + g.degree(), series.height(f) + series.height(g))
    return f * g


def _power(node: Node, f: fmpq_poly, e: int) -> fmpq_poly:
    if f.is_one():
        return f
    norm = sum(abs(int(c)) for c in f.numer().coeffs()) * int(f.denom())
    _require_size(node, max(f.degree(), 0) * e, max(norm - 1, 1).bit_length() * e)
    return f**e
