"""Polynomials in one variable over the rationals: linear forms, their products, and exponents."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

from proofs.fileformat import Number, items, number, require, size
from proofs.kernel.goals import Context
from proofs.language.arithmetic import simplest
from proofs.language.terms import Apply, Named, Term, polynomial
from proofs.work import Undecided, Work

MAX_DEGREE = 64
_EXPANDING = 100_000  # steps for multiplying one expression out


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

    def term(self, variable: str = "n") -> Term:
        return polynomial(self.coefficients, variable)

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


def as_polynomial(term: Term, variable: str, context: Context) -> Polynomial | None:
    """A term multiplied out. None if it is no polynomial in the variable, or a very large one."""

    def compute() -> Polynomial | None:
        work = Work(_EXPANDING)
        try:
            return _expanded(term, variable, work)
        except Undecided:
            return None
        finally:
            context.work.spend(min(work.spent, _EXPANDING))

    return context.once(Polynomial, (term, variable), compute)


def _expanded(term: Term, variable: str, work: Work) -> Polynomial | None:
    if isinstance(term, Named):
        return _expanded(term.term, variable, work)
    if isinstance(term, int | Fraction):
        return Polynomial([term])
    if not isinstance(term, Apply) or term.operation not in ("+", "-", "*", "/", "^"):
        return VARIABLE if term == variable else None
    parts = [part for x in term.arguments if (part := _expanded(x, variable, work)) is not None]
    if len(parts) < len(term.arguments):
        return None
    first, last = parts[0], parts[-1]
    work.multiply(10 * sum(part.degree + 1 for part in parts), max(part.bits for part in parts))
    if term.operation == "+":
        return sum(parts[1:], first)
    if term.operation == "-":
        return first - last if len(parts) == 2 else first * -1
    if term.operation == "/":
        return first / last.constant if last.constant and not last.degree else None
    if term.operation == "*":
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
