"""Polynomials in one variable over the rationals: linear forms, their products, and exponents."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest

from proofs import printing
from proofs.fileformat import Number, items, number, require, size
from proofs.identities import Expression
from proofs.work import Undecided, Work

MAX_DEGREE = 64
_EXPANDING = 100_000  # steps for multiplying one expression out


def simplest(value: Number) -> Number:
    """An int where the value is whole."""
    return value.numerator if value.denominator == 1 else value


@dataclass(frozen=True, init=False)
class Polynomial:
    """Its coefficients begin with the constant term, and do not end in 0.

    >>> n = Polynomial([0, 1])
    >>> quotient, remainder = divmod(n * (n * 2 - 1), n - 1)
    >>> quotient(10), remainder.constant
    (21, 1)
    """

    coefficients: tuple[Number, ...]

    def __init__(self, coefficients: Iterable[Number]) -> None:
        values = [simplest(c) for c in coefficients]
        while values and not values[-1]:
            values.pop()
        object.__setattr__(self, "coefficients", tuple(values))

    @property
    def degree(self) -> int:
        return max(0, len(self.coefficients) - 1)

    @property
    def bits(self) -> int:
        return max(map(size, self.coefficients), default=0)

    @property
    def constant(self) -> Number:
        return self.coefficients[0] if self.coefficients else 0

    @property
    def slope(self) -> Number:
        return self.coefficients[1] if self.degree else 0

    @property
    def root(self) -> Fraction:
        """The zero of a linear form."""
        return -Fraction(self.constant) / self.slope

    @property
    def tree(self) -> Expression:
        """The polynomial as an expression in n."""
        powers = [None, "n", *(("^", "n", e) for e in range(2, self.degree + 1))]
        return printing.linear(reversed(list(zip(self.coefficients, powers, strict=False))))

    def __call__(self, x: Number) -> Number:
        value: Number = 0
        for c in reversed(self.coefficients):
            value = value * x + c
        return simplest(value)

    def __add__(self, other: "Polynomial | Number") -> "Polynomial":
        pairs = zip_longest(self.coefficients, _coefficients(other), fillvalue=0)
        return Polynomial(x + y for x, y in pairs)

    def __sub__(self, other: "Polynomial | Number") -> "Polynomial":
        return self + other * -1

    def __mul__(self, other: "Polynomial | Number") -> "Polynomial":
        factor = _coefficients(other)
        product: list[Number] = [0] * (len(self.coefficients) + len(factor))
        for i, x in enumerate(self.coefficients):
            for j, y in enumerate(factor, i):
                product[j] += x * y
        return Polynomial(product)

    def __truediv__(self, divisor: Number) -> "Polynomial":
        return self * (1 / Fraction(divisor))

    def __divmod__(self, divisor: "Polynomial") -> tuple["Polynomial", "Polynomial"]:
        rest, quotient = list(self.coefficients), list[Number]()
        *lower, leading = divisor.coefficients
        while len(rest) > len(lower):
            quotient.insert(0, Fraction(rest.pop()) / leading)
            for j, c in enumerate(lower, len(rest) - len(lower)):
                rest[j] -= quotient[0] * c
        return Polynomial(quotient), Polynomial(rest)


VARIABLE = Polynomial([0, 1])


def _coefficients(value: Polynomial | Number) -> tuple[Number, ...]:
    return value.coefficients if isinstance(value, Polynomial) else (value,)


def characteristic(coefficients: Iterable[Number]) -> Polynomial:
    """x^k - c1 x^(k-1) - ... - ck."""
    return Polynomial([*(-c for c in reversed(list(coefficients))), 1])


def read_line(record: object) -> Polynomial:
    """[constant, slope], of a linear form that grows."""
    line = Polynomial(map(number, items(record, 2)))
    require(line.slope > 0, "a linear form does not grow")
    return line


@lru_cache(maxsize=256)
def as_polynomial(node: Expression) -> Polynomial | None:
    """An expression in n multiplied out. None if it is no polynomial, or a very large one."""
    try:
        return _expanded(node, Work(_EXPANDING))
    except Undecided:
        return None


def _expanded(node: Expression, work: Work) -> Polynomial | None:
    if not isinstance(node, tuple):
        return VARIABLE if node == "n" else None if isinstance(node, str) else Polynomial([node])
    if node[0] not in ("+", "-", "*", "/", "^"):
        return None
    parts = [part for tree in node[1:] if (part := _expanded(tree, work)) is not None]
    if len(parts) < len(node) - 1:
        return None
    first, last = parts[0], parts[-1]
    work.multiply(10 * sum(part.degree + 1 for part in parts), max(part.bits for part in parts))
    if node[0] == "+":
        return sum(parts[1:], first)
    if node[0] == "-":
        return first - last if len(parts) == 2 else first * -1
    if node[0] == "/":
        return first / last.constant if last.constant and not last.degree else None
    if node[0] == "*":
        return _product(parts, work)
    exponent = last.constant
    if last.degree or not isinstance(exponent, int) or not 0 <= exponent <= _EXPANDING:
        return None
    return _product([first] * exponent, work)


def _product(factors: list[Polynomial], work: Work) -> Polynomial | None:
    product = Polynomial([1])
    for factor in factors:
        if product.degree + factor.degree > MAX_DEGREE:
            return None
        count = (product.degree + 1) * (factor.degree + 1)
        work.multiply(20 * count, product.bits + factor.bits)
        product *= factor
    return product
