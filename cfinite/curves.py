"""Lenstra's elliptic curves, which find a factor in a time that depends on its size.

A point of a curve modulo n is multiplied by all small primes. Where the curve's order modulo a
prime p of n is made of them, the point vanishes modulo p, and a gcd shows p. The curves are
Montgomery's, with Suyama's parameters, and always the same ones, so every machine finds the same
factors. FLINT's own curves cannot be called without the risk of its sieve: see `factoring`.
"""

import math
from collections.abc import Iterator
from functools import cache

from flint import fmpz

FIRST_REACH, REACH_STEP = 24, 8
_Point = tuple[fmpz, fmpz]  # X and Z, where x = X/Z


def divisor(n: int, reach: int) -> int | None:
    """A proper divisor of the odd number n. A prime of `reach` bits shows about half the time."""
    level, modulus = (reach - FIRST_REACH) // REACH_STEP, fmpz(n)
    bound, count = 50 * 14**level // 5**level, 5 * 17**level // 10**level
    for curve in range(count):
        for value in _attempt(modulus, 6 + curve + 1000 * level, bound):
            if (shared := modulus.gcd(value)) == n:  # all primes at once: another curve parts them
                break
            if shared > 1:
                return int(shared)
    return None


def _attempt(n: fmpz, sigma: int, bound: int) -> Iterator[fmpz]:
    """Numbers that may share a prime with n. Whatever is inverted has been yielded before."""
    u, v = fmpz(sigma * sigma - 5), fmpz(4 * sigma)
    yield u * v
    a = (v - u) ** 3 * (3 * u + v) * pow(16 * u**3 * v, -1, n) % n  # (A + 2) / 4

    def double(p: _Point) -> _Point:
        s, d = (p[0] + p[1]) ** 2 % n, (p[0] - p[1]) ** 2 % n
        return s * d % n, (s - d) * (d + a * (s - d)) % n

    def add(p: _Point, q: _Point, difference: _Point) -> _Point:
        s, d = (p[0] - p[1]) * (q[0] + q[1]) % n, (p[0] + p[1]) * (q[0] - q[1]) % n
        return difference[1] * (s + d) ** 2 % n, difference[0] * (s - d) ** 2 % n

    def times(k: int, p: _Point) -> _Point:
        low, high = p, double(p)
        for bit in bin(k)[3:]:
            middle = add(low, high, p)
            low, high = (middle, double(high)) if bit == "1" else (double(low), middle)
        return low

    point = times(_multiplier(bound), (u**3, v**3))
    yield point[1]

    # The second stage allows one more prime, i * wheel +- j: those two multiples have the same x.
    wheel = 30 if bound < 300 else 210 if bound < 3000 else 2310
    twice, previous, odd, babies = double(point), point, point, []
    for j in range(1, wheel // 2, 2):
        if math.gcd(j, wheel) == 1:
            yield odd[1]
            babies.append(odd[0] * pow(odd[1], -1, n) % n)
        previous, odd = odd, add(odd, twice, previous)
    stride, product = times(wheel, point), fmpz(1)
    giant, following = stride, double(stride)
    for _ in range(40 * bound // wheel):
        x, z = giant
        for baby in babies:
            product = product * (x - baby * z) % n
        giant, following = following, add(following, stride, giant)
    yield product


@cache
def _multiplier(bound: int) -> int:
    return math.lcm(*range(1, bound + 1))
