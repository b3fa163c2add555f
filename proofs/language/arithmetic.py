"""The operations on exact values: integers, fractions, sums of square roots, and infinity.

NoValue is raised only where mathematics gives no value. A value that exists but is none of these,
such as 2^(1/3), raises a plain Rejected, so that nothing is ever concluded from it.
"""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import comb, factorial, floor, gcd, inf, lcm

from proofs.fileformat import Number, Rejected, size
from proofs.kronecker import paid_kronecker
from proofs.language import surds
from proofs.language.surds import Surd
from proofs.primes import valuation
from proofs.work import Work

Value = Number | Surd | float  # the only float is infinity, the valuation of 0
_WORD = 1 << 64
# A quick way for two small integers, of which the second is not 0.
_ON_WORDS: dict[str, Callable[[int, int], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: Fraction(a, b) if a % b else a // b,
}


class NoValue(Rejected):
    """A term has no value at a point."""


def simplest(x: Number) -> Number:
    """An int where the number is whole."""
    return x.numerator if x.denominator == 1 else x


def rational(x: Value) -> Number:
    if isinstance(x, Surd | float):
        raise Rejected("a number that has to be rational is not")
    return x


def integer(x: Value) -> int:
    if not isinstance(x, int):
        raise Rejected("an exponent, an end of a sum or an argument is not a whole number")
    return x


def valuation_of(x: Number, p: int, work: Work) -> int | float:
    """The exponent of a prime in a rational number. It is infinite for 0."""
    if x == 0:
        return inf
    return valuation(abs(x.numerator), p, work)[0] - valuation(x.denominator, p, work)[0]


def is_at_least(x: Value, y: Value, work: Work) -> bool:
    if isinstance(x, float) or isinstance(y, float):
        return x == inf
    return integer(applied("floor", [applied("-", [x, y], work)], work)) >= 0


def applied(operation: str, values: Sequence[Value], work: Work) -> Value:
    """The value of one of the language's operations, other than "valuation"."""
    if len(values) == 2 and operation in _ON_WORDS:
        a, b = values
        if type(a) is int and type(b) is int and -_WORD < a < _WORD and 0 < abs(b) < _WORD:
            work.spend(1)
            return _ON_WORDS[operation](a, b)
    finite = [x for x in values if not isinstance(x, float)]
    if len(finite) < len(values):
        return _infinite(operation, values, finite)
    x, *rest = finite
    if operation in ("+", "*"):
        for y in rest:
            x = _combined(operation, x, y, work)
    else:
        x = _binary(operation, x, rest[0], work) if rest else _unary(operation, x, work)
    return x.numerator if type(x) is Fraction and x.denominator == 1 else x


def _infinite(operation: str, values: Sequence[Value], finite: list[Number | Surd]) -> float:
    only_the_first = len(values) == 2 and values[1] != inf
    is_added = operation == "+" or (operation == "-" and only_the_first)
    is_product = operation == "*" or (operation == "/" and only_the_first)
    if is_added or (is_product and all(rational(x) > 0 for x in finite)):
        return inf
    raise NoValue("an infinite valuation is subtracted, or is used as a number")


def _combined(operation: str, x: Number | Surd, y: Number | Surd, work: Work) -> Number | Surd:
    if isinstance(x, Surd) or isinstance(y, Surd):
        return (surds.add if operation == "+" else surds.multiply)(x, y, work)
    first, second = size(x), size(y)
    quadratic = operation == "*" or x.denominator * y.denominator != 1
    work.spend(1 + (first + second) // 128 + quadratic * first * second // 500_000)
    return x + y if operation == "+" else x * y


def _unary(operation: str, x: Number | Surd, work: Work) -> Number | Surd:
    if operation == "-":
        return _combined("*", -1, x, work) if isinstance(x, Surd) else -x
    if operation == "sqrt":
        return surds.square_root(rational(x), work)
    if operation == "ceiling":
        return -integer(_unary("floor", _unary("-", x, work), work))
    if operation == "floor":
        if isinstance(x, Surd):
            return surds.floor(x, work)
        work.multiply(1, size(x) if x.denominator > 1 else 0)
        return floor(x)
    count = integer(x)
    if count < 0:
        raise NoValue("a factorial is of a negative number")
    work.multiply(1, count * count.bit_length())
    return factorial(count)


def _binary(operation: str, x: Number | Surd, y: Number | Surd, work: Work) -> Number | Surd:
    if operation == "-":
        return _combined("+", x, _unary("-", y, work), work)
    if operation == "^":
        return _power(x, integer(y), work)
    if operation == "binomial":
        return _binomial(integer(x), integer(y), work)
    if operation == "kronecker":
        return _kronecker(integer(x), integer(y), work)
    if operation in ("gcd", "lcm"):
        work.multiply(4, size(integer(x)) + size(integer(y)))
        return (gcd if operation == "gcd" else lcm)(integer(x), integer(y))
    if y == 0:
        raise NoValue("an expression divides by zero")
    if operation == "/":
        return _combined("*", x, surds.inverse(y, work), work)
    work.multiply(1, size(rational(x)) + size(rational(y)))
    return rational(x) % rational(y)


def _power(x: Number | Surd, exponent: int, work: Work) -> Number | Surd:
    if x == 0 and exponent < 0:
        raise NoValue("an expression divides by zero")
    if isinstance(x, Surd):
        return surds.power(x, exponent, work)
    work.multiply(1, exponent.bit_length() if size(x) < 2 else size(x) * abs(exponent))
    result: Number = (x if exponent >= 0 else Fraction(x)) ** exponent
    return result


def _binomial(a: int, b: int, work: Work) -> int:
    top = a if a >= 0 else b - a - 1
    if not 0 <= b <= top:
        return 0
    work.multiply(4, min(b, top - b) * top.bit_length())
    return -comb(top, b) if a < 0 and b % 2 else comb(top, b)


def _kronecker(d: int, n: int, work: Work) -> int:
    if n == 0:
        return int(abs(d) == 1)
    return (-1 if n < 0 and d < 0 else 1) * paid_kronecker(d, abs(n), work)
