"""Random tests that are built to have a chosen pseudoprime, of any size and shape."""

from math import gcd, isqrt

from flint import fmpz, fmpz_poly

from families.primality import Test
from families.scanner.targets import Form, Target


def target_of(test):
    return Target(Form.power_sums(test.coefficients))


def plant(n, order, rng, size=0):
    """Modulo each prime power of n, the roots are random among those with r^n = r."""
    roots = [0] * order
    for p, e in fmpz(n).factor():
        p, q = int(p), int(p) ** int(e)
        unit = n // q * pow(n // q, -1, q)
        exponent = q // p * (p - 1) // gcd(n - 1, p - 1)
        roots = [r + unit * pow(rng.randrange(p), exponent, q) for r in roots]
    f = fmpz_poly([1])
    for root in roots:
        f *= fmpz_poly([-(root % n), 1])
    return Test(-int(c) % n + n * rng.randint(-size, size) for c in reversed(f.coeffs()[:-1]))


def prime_below(n):
    return next(p for p in range(n, 1, -1) if fmpz(p).is_prime())


def shapes(top):
    """Composite numbers a little below `top`, which between them have every kind of witness."""
    p = prime_below(isqrt(top // 2))
    while not fmpz(2 * p - 1).is_prime():
        p = prime_below(p - 1)
    smooth = 2 * 3**2 * 7
    for q in (1009, 331, 101, 31, 11, 5, 3, 2):
        while smooth * q <= top:
            smooth *= q
    cofactors = (2, 15, 17, 36, 2**10, 3 * 5 * 7 * 11, 137 * 139)
    return [
        p * (2 * p - 1),
        prime_below(isqrt(top)) ** 2,
        smooth,
        *(s * prime_below(top // s) for s in cofactors),
    ]
