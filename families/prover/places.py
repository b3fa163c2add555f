"""The prover's view of a prime: it finds the period, and the reason why a depth is infinite.

Mann's theorem (Mathematika 12, 1965) makes the search complete: a vanishing sum of k + 1 roots of
unity falls into vanishing parts, within each of which the roots have the same M-th power, where M
is the product of the primes up to k + 1.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import lru_cache, partial
from math import gcd, lcm

from flint import fmpz, fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly

from cfinite.factoring import factor, least_exponent, quick_factors
from families.primality import Test
from families.prover.curves import primality
from proofs.depth import FixedPoint, NormBound, Place
from proofs.fileformat import Json
from proofs.powersums import PowerSums
from proofs.shapes import Shape
from proofs.work import Work

_FILTER_BITS = 24  # a depth is taken for possibly infinite once p^depth is this long
_PLAIN_ORDER = 100  # up to this order of the roots, the norm bound needs no grouping


class FastSums(PowerSums):
    """Computes with FLINT but pays the checker's price, so what is found can also be replayed."""

    def __init__(self, test: Test, work: Work) -> None:
        super().__init__(test.coefficients, work)
        self.source = test

    def term(self, n: int, modulus: int) -> int:
        self.pay(2 * n.bit_length() + 1, modulus)
        return self.source.term(n, modulus)


def _annuls(g: fmpz_mod_poly, e: int) -> bool:
    """Whether x^e = 1 modulo g."""
    return (g.context()([0, 1]) % g).pow_mod(e, g).is_one()


def period_of(test: Test, p: int) -> int:
    return period_modulo(test.coefficients, p)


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


class SearchPlace(Place):
    """A place that looks for infinite depth by itself when it is asked."""

    def __init__(self, sums: FastSums, shape: Shape, p: int) -> None:
        sums.pay(sums.order * p.bit_length() // 4, p)
        super().__init__(sums, shape, p, period_of(sums.source, p))
        self._finite: set[int] = set()

    def vanishes(self, divisor: int) -> bool:
        if divisor not in self.vanishing and divisor not in self._finite:
            if reason := self._reason(divisor):
                self.vanishing[divisor] = reason
            else:
                self._finite.add(divisor)
        return divisor in self.vanishing

    def passes(self, m: int, e: int) -> bool:
        """Whether the depth of m is at least e, however large e is."""
        return self.vanishes(gcd(m, self.period)) or self.depth(m, e) == e

    def _reason(self, m: int) -> FixedPoint | NormBound | None:
        precision = 1 + _FILTER_BITS // self.p.bit_length()
        if abs(self.sums.test[0]) > self.sums.order or self.depth(m, precision) < precision:
            return None
        if fixed := self.fixed_point(m, tuple(self._cyclotomic_factors(m))):
            return fixed
        span = self.period // m
        groupings = [1]
        for prime in range(2, self.sums.order + 2):
            if span % prime == 0 and fmpz(prime).is_prime():
                self.work.spend(len(groupings))
                groupings += [prime * grouping for grouping in groupings]
        groupings = [span] if span <= _PLAIN_ORDER else sorted(groupings)
        return next(filter(None, (self.norm_bound(m, grouping) for grouping in groupings)), None)

    def _cyclotomic_factors(self, m: int) -> Iterator[int]:
        ring, k = fmpz_mod_poly_ctx(self.p), self.sums.order
        rest = ring([*(-c for c in reversed(self.sums.of_powers(m, self.p))), 1])
        for d in range(1, 6 * k + 1):  # phi(d) <= k puts d here, for every order that a test has
            if self.period % d == 0:
                cyclotomic = ring(fmpz_poly.cyclotomic(d))
                while (rest % cyclotomic).is_zero():
                    rest //= cyclotomic
                    yield d

    def record(self, divisors: Iterable[int]) -> Json:
        """The prime as a certificate gives it, with the reasons for those divisors that vanish."""
        reasons = [asdict(self.vanishing[d]) for d in divisors if self.vanishes(d)]
        entries = [{key: r[key] for key in ("at", "orders", "order") if key in r} for r in reasons]
        return {**prime_record(self.p, self.work), "period": self.period, "vanishing": entries}


def prime_record(p: int, work: Work) -> Json:
    return {"prime": p, **primality(p, work)}


def places_of(sums: FastSums, shape: Shape) -> list[SearchPlace]:
    """One for each prime of the family, ascending."""
    primes = set[int]().union(*(factor(f.base, sums.work) for f in shape.factors))
    return [SearchPlace(sums, shape, p) for p in sorted(primes)]
