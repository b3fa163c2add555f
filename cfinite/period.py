"""The period and pre-period of a rational series modulo m.

Modulo p^e, a series that needs L initial values is periodic from index L e on. If the irreducible
factors of its denominator modulo p have degrees d and occur at most p^t times, then the period
divides p^(t+e-1) lcm(p^d - 1). Dividing out each prime while a period remains gives the least.
"""

import math

from flint import fmpq_poly, fmpz_poly

from cfinite import series
from cfinite.factoring import factor, least_exponent
from proofs.work import Work


def period(top: fmpq_poly, bottom: fmpq_poly, m: int, work: Work) -> tuple[int, int]:
    """(pre-period, period)."""
    series.window_modulo(top, bottom, 0, 1, m)  # refuses a modulus that does not suit
    parts = [_at_prime_power(top, bottom, p, e, work) for p, e in factor(m, work).items()]
    return max((part[0] for part in parts), default=0), math.lcm(*(part[1] for part in parts))


def _at_prime_power(
    top: fmpq_poly, bottom: fmpq_poly, p: int, e: int, work: Work
) -> tuple[int, int]:
    length = series.span(top, bottom)
    settled = length * e

    def window(start: int, count: int) -> list[int]:
        work.multiply(8 * (start.bit_length() * length + count), (p**e).bit_length())
        return series.window_modulo(top, bottom, start, count, p**e)

    work.multiply(length * length * p.bit_length(), p.bit_length())
    factors = series.reduce(bottom, series.polynomials_modulo(p)).factor()[1]
    degrees = {part.degree() for part, _ in factors}
    repeats = max((count for _, count in factors), default=1)
    answer: int = math.lcm(*(p**d - 1 for d in degrees)) * p ** (e - 1 + repeats.bit_length())
    state = window(settled, length)
    primes = {p}
    for d in {d for degree in degrees for d in range(1, degree + 1) if degree % d == 0}:
        primes.update(factor(int(fmpz_poly.cyclotomic(d)(p)), work))
    answer = least_exponent(answer, primes, lambda t: window(settled + t, length) == state)
    pairs = zip(window(0, settled), window(answer, settled), strict=True)
    return max((i + 1 for i, (a, b) in enumerate(pairs) if a != b), default=0), answer
