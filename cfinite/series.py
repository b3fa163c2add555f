"""Coefficients of a rational power series N/D with D(0) = 1, near or far, exact or modulo m.

If f is the reverse of D, raised to the degree L that also covers N, and x^n = sum r_i x^i modulo
f, then coefficient n + j of the series is sum r_i s(i + j). So a far window costs log n products.
"""

from functools import lru_cache

from flint import fmpq, fmpq_poly, fmpz, fmpz_mod_poly, fmpz_mod_poly_ctx

from cfinite.errors import InputError
from cfinite.rationals import padded

VARIABLES = ("x", "t", "z", "q", "X")  # the letters in which a generating function is written
MAX_TABLE_BITS = 2**30  # all the terms that are held at once
MAX_FAR_BITS = 2**26  # the L numbers that stand for one far term
MAX_MODULUS_DIGITS = 5000
MAX_MODULAR_COST = 2**29  # bits of the index, times L, times the cost of a product modulo m

_X = fmpq_poly([0, 1])
polynomials_modulo = lru_cache(maxsize=16)(fmpz_mod_poly_ctx)  # a new one runs a primality test


def height(polynomial: fmpq_poly) -> int:
    """A bound on the bits of any one coefficient."""
    return polynomial.numer().height_bits() + polynomial.denom().bit_length() - 1


def require_room(bits: int, limit: int = MAX_TABLE_BITS) -> None:
    if bits > limit:
        raise InputError(
            f"the exact numbers would pass the limit of {limit * 30103 // 10**5:,} digits"
        )


def span(top: fmpq_poly, bottom: fmpq_poly) -> int:
    """L: how many initial values the series needs."""
    return max(bottom.degree(), top.degree() + 1)


def reverse(polynomial: fmpq_poly, degree: int) -> fmpq_poly:
    return fmpq_poly(padded(polynomial, degree + 1)[::-1])


def expand(top: fmpq_poly, bottom: fmpq_poly, count: int) -> fmpq_poly:
    """The series up to x^count, by Newton's iteration for 1/D."""
    precisions = [count]
    while precisions[-1] > 1:
        precisions.append((precisions[-1] + 1) // 2)
    inverse, before = fmpq_poly([1]), 0
    for precision in reversed(precisions[:-1]):
        now = height(inverse)
        # Exponential growth doubles the height at each step: refuse before the costly ones.
        doubling = now > 1000 and 10 * now > 19 * before > 0
        last = now * 2 * count // precision if doubling else now
        require_room(count * last + precision * height(bottom.truncate(precision)))
        inverse, before = inverse.mul_low(2 - bottom.mul_low(inverse, precision), precision), now
    require_room(count * (height(inverse) + height(top)))
    return top.mul_low(inverse, count)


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


def reduce(polynomial: fmpq_poly, ring: fmpz_mod_poly_ctx) -> fmpz_mod_poly:
    modulus, denominator = int(ring.modulus()), int(polynomial.denom())
    if (shared := fmpz(denominator).gcd(modulus)) != 1:
        raise InputError(f"the sequence has denominators that share the factor {shared} with m")
    return ring(polynomial.numer()) * pow(denominator % modulus, -1, modulus)


def window_modulo(top: fmpq_poly, bottom: fmpq_poly, start: int, count: int, m: int) -> list[int]:
    """The coefficients at start, start + 1, ..., modulo any m >= 1."""
    length = span(top, bottom)
    if m >= 10**MAX_MODULUS_DIGITS:
        raise InputError(f"a modulus has at most {MAX_MODULUS_DIGITS:,} digits")
    if m == 1 or length == 0 or count == 0:  # FLINT aborts modulo 1
        return [0] * count
    bits = m.bit_length()
    if start.bit_length() * length * (64 + bits + bits * bits // 2000) > MAX_MODULAR_COST:
        raise InputError("index, order and modulus are together too large: shorten one of them")
    require_room((count + length) * bits)
    ring, size = polynomials_modulo(m), length + count
    series = reduce(top, ring).mul_low(reduce(bottom, ring).inverse_series_trunc(size), size)
    f = reduce(reverse(bottom, length), ring)  # monic, as FLINT needs for a composite modulus
    product = (reduce(_X, ring) % f).pow_mod(start, f).reverse(length - 1) * series
    return [int(product[length - 1 + j]) for j in range(count)]
