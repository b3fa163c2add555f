"""Exact numbers, between Python's types and FLINT's.

Python's own decimal conversion and gcd take quadratic time, so both are left to FLINT.
"""

import numbers
import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from cfinite.errors import InputError

Rational = int | Fraction


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """Fraction copies any registered Rational without reducing it again."""

    numerator: int
    denominator: int


def to_flint(value: object) -> fmpq:
    """Any exact number: int, Fraction, or those of SymPy, NumPy and FLINT."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    raise InputError(f"expected an integer or a Fraction, not {type(value).__name__}")


def all_to_flint(values: Iterable[object]) -> list[fmpq]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"expected a list of numbers, not {type(values).__name__}")
    return [fmpq(value) if type(value) is int else to_flint(value) for value in values]


def from_flint(value: fmpq) -> Rational:
    if (denominator := int(value.q)) == 1:
        return int(value.p)
    lowest: Any = _LowestTerms(int(value.p), denominator)
    return Fraction(lowest)


def padded(polynomial: fmpq_poly, count: int) -> list[fmpq]:
    """The first coefficients, with the zeros that FLINT leaves off."""
    known = polynomial.truncate(count).coeffs()
    return known + [fmpq(0)] * (count - len(known))


def whole_number(value: Any, what: str, low: int | None = None, high: int | None = None) -> int:
    """An argument that has to be an integer in low..high. `what` names it in the message."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {type(value).__name__}") from None
    if low is not None and number < low:
        raise InputError(f"{what} must be at least {_bound(low)}")
    if high is not None and number > high:
        raise InputError(f"{what} must be at most {_bound(high)}")
    return number


def _bound(n: int) -> str:
    digits = decimal(n)
    if len(digits) > 12 and digits.rstrip("0") == "1":
        return f"10^{len(digits) - 1}"
    return f"{n:,}" if len(digits) < 30 else digits


def decimal(value: Rational) -> str:
    """The digits of a number of any size."""
    top = str(fmpz(value.numerator))
    return top if value.denominator == 1 else f"{top}/{fmpz(value.denominator)}"
