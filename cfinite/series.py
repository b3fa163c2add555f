"""Coefficients of a rational power series N/D with D(0) = 1, near or far, exactly.

If f is the reverse of D, raised to the degree L that also covers N, and x^n = sum r_i x^i modulo
f, then coefficient n + j of the series is sum r_i s(i + j). So a far window costs log n products.
"""

import math
import operator

from flint import fmpq, fmpq_poly

from cfinite.errors import InputError
from cfinite.rationals import padded

VARIABLES = ("x", "t", "z", "q", "X")  # the letters in which a generating function is written
MAX_ORDER = 3000  # the order and the pre-period together, also of what is derived
MAX_TABLE_BITS = 2**30  # all the terms that are held at once
MAX_FAR_BITS = 2**26  # the L numbers that stand for one far term
MAX_DERIVED_BITS = 2**28  # the terms from which a product or power is recovered
MAX_TERM_BITS = 2**21  # any one of them, and any number in a generating function


def height(polynomial: fmpq_poly) -> int:
    """A bound on the bits of any one coefficient."""
    return polynomial.numer().height_bits() + polynomial.denom().bit_length() - 1


def require_room(bits: int, limit: int = MAX_TABLE_BITS) -> None:
    if bits > limit:
        raise InputError(
            f"the exact numbers would pass the limit of {limit * 30103 // 10**5:,} digits"
        )


def require_small(bits: list[int]) -> None:
    require_room(sum(bits), MAX_DERIVED_BITS)
    require_room(max(bits, default=0), MAX_TERM_BITS)


def require_order(order: int) -> int:
    if order > MAX_ORDER:
        raise InputError(f"the order of the sequence could pass the limit of {MAX_ORDER:,}")
    return order


def span(top: fmpq_poly, bottom: fmpq_poly) -> int:
    """L: how many initial values the series needs."""
    return max(bottom.degree(), top.degree() + 1)


def reverse(polynomial: fmpq_poly, degree: int) -> fmpq_poly:
    return fmpq_poly(padded(polynomial, degree + 1)[::-1])


def expand(top: fmpq_poly, bottom: fmpq_poly, count: int) -> fmpq_poly:
    """The series up to x^count, by Newton's iteration for 1/D."""
    inverse, before = fmpq_poly([1]), 0
    for precision in _precisions(count):
        now = height(inverse)
        # Exponential growth doubles the height at each step: refuse before the costly ones.
        doubling = now > 1000 and 10 * now > 19 * before > 0
        last = now * 2 * count // precision if doubling else now
        require_room(count * last + precision * height(bottom.truncate(precision)))
        inverse, before = _newton(inverse, bottom, precision), now
    require_room(count * (height(inverse) + height(top)))
    return top.mul_low(inverse, count)


def _precisions(count: int) -> list[int]:
    """From 2 up to `count`, each at most twice the one before."""
    return [(count - 1 >> i) + 1 for i in reversed(range(max(count - 1, 0).bit_length()))]


def _newton(inverse: fmpq_poly, bottom: fmpq_poly, precision: int) -> fmpq_poly:
    """1/D to this precision, from 1/D to half of it. The lower half of the error is zero."""
    half = (precision + 1) // 2
    error = bottom.mul_low(inverse, precision).right_shift(half)
    return inverse.truncate(half) - inverse.mul_low(error, precision - half).left_shift(half)


def _remainder(n: int, f: fmpq_poly) -> fmpq_poly:
    """x^n modulo f."""
    result = fmpq_poly([1])
    for bit in bin(n)[2:]:
        require_room(2 * height(result) * f.degree(), MAX_FAR_BITS)
        result = (result * result).left_shift(int(bit)) % f
    return result


def window(top: fmpq_poly, bottom: fmpq_poly, start: int, count: int, step: int = 1) -> list[fmpq]:
    """The coefficients at start, start + step, ..., exactly."""
    length, stop = span(top, bottom), start + step * (count - 1) + 1
    if length == 0 or count == 0:
        return [fmpq(0)] * count
    if stop <= (2 if step == 1 else 16) * (count + length):
        series = expand(top, bottom, stop)
        return [series[start + step * i] for i in range(count)]
    f = reverse(bottom, length)
    remainder = _remainder(start, f)
    if step == 1:
        require_room(count * height(remainder))
        product = reverse(remainder, length - 1) * expand(top, bottom, length + count)
        return padded(product.right_shift(length - 1), count)
    stride, first = _remainder(step, f), reverse(expand(top, bottom, length), length - 1)
    require_room(count * length * (height(remainder) + count * height(stride)))
    values = []
    for _ in range(count):
        values.append((remainder * first)[length - 1])
        remainder = remainder * stride % f
    return values


def tail(top: fmpq_poly, bottom: fmpq_poly, start: int) -> fmpq_poly:
    """The numerator, over the same denominator, of the coefficients from `start` on."""
    return numerator(window(top, bottom, start, span(top, bottom)), bottom)


def numerator(first: list[fmpq], bottom: fmpq_poly) -> fmpq_poly:
    """Of the series that begins with these coefficients and then obeys the denominator."""
    return bottom.mul_low(fmpq_poly(first), len(first))


def reflection(top: fmpq_poly, bottom: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    """s(k-1), s(k-2), ..., s(0), s(-1), ..., where D has degree k and N a lower one."""
    k = bottom.degree()
    backwards = reverse(bottom, k) / bottom[k]
    return numerator(window(top, bottom, 0, k)[::-1], backwards), backwards


def power_sums(bottom: fmpq_poly, order: int) -> fmpq_poly:
    """Over D = (1 - r1 x)...(1 - rk x), the numerator of the series of r1^n + ... + rk^n."""
    return order * bottom - bottom.derivative().left_shift(1)


def product_denominator(first: fmpq_poly, second: fmpq_poly) -> fmpq_poly:
    """A denominator for the termwise product of any two series that have these denominators.

    Roots that occur at most i and j times give a root that occurs at most i + j - 1 times.
    """
    (ours, i), (theirs, j) = _distinct_roots(first), _distinct_roots(second)
    if ours.degree() * theirs.degree() * (i + j - 1) < first.degree() * second.degree():
        return _products_of_roots(ours, theirs) ** (i + j - 1)
    return _products_of_roots(first, second)


def _distinct_roots(bottom: fmpq_poly) -> tuple[fmpq_poly, int]:
    """The denominator with each root once, and the most times that any occurred."""
    parts = bottom.factor_squarefree()[1]
    radical = math.prod((part / part[0] for part, _ in parts), start=fmpq_poly([1]))
    return radical, max((times for _, times in parts), default=1)


def _products_of_roots(first: fmpq_poly, second: fmpq_poly) -> fmpq_poly:
    """The product D of 1 - r s x, over the 1 - r x of one denominator and the 1 - s x of the other.

    The power sums of the r s are the products of those of the r and the s. Their series S, without
    its constant term, is -x D'/D, and Newton's iteration solves that for D.
    """
    count = first.degree() * second.degree() + 1
    ours, theirs = (
        padded(expand(power_sums(d, d.degree()), d, count), count) for d in (first, second)
    )
    sums = fmpq_poly(list(map(operator.mul, ours[1:], theirs[1:])))  # S/x
    bottom, inverse, known = fmpq_poly([1]), fmpq_poly([1]), 1
    for precision in _precisions(count):
        inverse = _newton(inverse, bottom, known)
        error = (sums.mul_low(bottom, precision - 1) + bottom.derivative()).right_shift(known - 1)
        logarithm = error.mul_low(inverse, precision - known).left_shift(known - 1).integral()
        bottom -= bottom.mul_low(logarithm.right_shift(known), precision - known).left_shift(known)
        known = precision
    return bottom
