"""Chains of elliptic curves that prove a large number prime, by the method of Atkin and Morain.

If 4n = u^2 + d v^2, a root of the class polynomial of -d gives a curve with n + 1 - u points and a
twist with n + 1 + u. When one of these is a small number times a prime q, n is prime if q is.
"""

from collections.abc import Iterator
from functools import cache
from itertools import count
from math import isqrt

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from cfinite.factoring import probably_prime, quick_factors
from proofs.fileformat import Json, Rejected
from proofs.primes import EXACT_BELOW, multiple
from proofs.work import Work


def prime_record(p: int, work: Work) -> Json:
    """A probable prime as a certificate gives it, with a chain if it is large."""
    chain, n = [], p
    while n >= EXACT_BELOW:
        d, points, q = next(_orders(n, work))
        chain.append([*_curve(n, d, points // q, q, work), q])
        n = q
    return {"prime": p, "chain": chain} if chain else {"prime": p}


@cache
def _small_primes() -> fmpz:
    return fmpz.primorial_ui(300_000)  # type: ignore[arg-type]  # the stub takes it for a method


@cache
def _fundamental(d: int) -> bool:
    core = d if d % 4 == 3 else d // 4 if d % 16 in (4, 8) else 4
    return all(e == 1 for _, e in quick_factors(core))


def _orders(n: int, work: Work) -> Iterator[tuple[int, int, int]]:
    """(d, the number of points, its large prime q)."""
    bits = n.bit_length()
    for d in filter(_fundamental, count(7)):
        work.spend(10)
        # By genus theory, n is a square modulo each odd prime of d if it has the form at all.
        squares = all(p == 2 or fmpz(n).jacobi(p) == 1 for p, _ in quick_factors(d))
        if not squares or fmpz(-d).jacobi(n) != 1:
            continue
        work.multiply(bits // 2, bits)
        root = int(fmpz(-d % n).sqrtmod(n))
        a, u, stop = 2 * n, root if root % 2 == d % 2 else n - root, isqrt(4 * n)
        while u > stop:  # Cornacchia's algorithm
            a, u = u, a % u
        square, rest = divmod(4 * n - u * u, d)
        if rest or isqrt(square) ** 2 != square:
            continue
        for points in (n + 1 - u, n + 1 + u):
            q, shared = fmpz(points), _small_primes()
            while (shared := shared.gcd(q)) > 1:
                q //= shared
            if (isqrt(isqrt(n)) + 2) ** 2 < q < points and probably_prime(int(q)):
                yield d, points, int(q)


def _curve(n: int, d: int, cofactor: int, q: int, work: Work) -> tuple[int, int, int]:
    """a, and a point (x, y) of order q on a curve y^2 = x^3 + ax + b."""
    classes, bits = fmpz_poly.hilbert_class_poly(-d), n.bit_length()
    work.multiply(classes.degree() ** 2 * bits // 2, bits)
    j = min(int(root) for root, _ in fmpz_mod_poly_ctx(n)(classes).roots())
    c, t = j * pow(1728 - j, -1, n) % n, 0
    while True:
        work.multiply(60 * bits, bits)
        t += 1
        # (tr, r^2) lies on the twist by r of y^2 = x^3 + 3cx + 2c, the right one for half of all r.
        r = (t**3 + 3 * c * t + 2 * c) % n
        a = 3 * c * r * r % n
        try:
            x, y = multiple(cofactor, t * r % n, r * r % n, a, n)
            if multiple(q - 1, x, y, a, n) == (x, -y % n):
                return a, x, y
        except Rejected:  # a point of small order
            continue
