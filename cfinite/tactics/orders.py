"""Multiplicative orders: of an integer modulo another, and of the roots of f modulo a prime."""

from functools import lru_cache, partial
from math import gcd, lcm

from flint import fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly

from cfinite.factoring import factor, least_exponent, quick_factors
from proofs.work import Work


def _annuls(g: fmpz_mod_poly, e: int) -> bool:
    """Whether x^e = 1 modulo g."""
    return (g.context()([0, 1]) % g).pow_mod(e, g).is_one()


@lru_cache(maxsize=4096)
def period_modulo(coefficients: tuple[int, ...], p: int) -> int:
    """A common multiple of the orders of f's non-zero roots modulo p: the least, unless p^d - 1
    is hard to factor."""
    ring = fmpz_mod_poly_ctx(p)
    x, period = ring([0, 1]), 1
    for g, _ in ring([*(-c for c in reversed(coefficients)), 1]).factor()[1]:
        if g != x:
            d = int(g.degree())
            pieces = (int(fmpz_poly.cyclotomic(e)(p)) for e in range(1, d + 1) if d % e == 0)
            factors = sorted({part for piece in pieces for part, _ in quick_factors(piece)})
            least = least_exponent(p**d - 1, factors, partial(_annuls, g))
            period = lcm(period, least)
    return period


def order(g: int, modulus: int, work: Work) -> int:
    """The period of g, g^2, ... modulo the modulus, after its pre-period."""
    while (shared := gcd(g, modulus)) > 1:
        modulus //= shared
    primes = set(factor(modulus, work))
    parts = primes.union(*({part for part, _ in quick_factors(p - 1)} for p in primes))
    multiple = modulus * lcm(*(p - 1 for p in primes))
    return least_exponent(multiple, sorted(parts), lambda e: pow(g, e, modulus) == 1 % modulus)
