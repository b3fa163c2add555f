"""Factoring with bounded effort, and the multiplicative orders that it gives."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from math import gcd, lcm

from flint import fmpz

from proofs.work import Work

_QUICK_BITS = 100  # up to here a whole factorisation takes milliseconds


def _tally(pairs: Iterable[tuple[fmpz, int]]) -> Counter[int]:
    found: Counter[int] = Counter()  # FLINT may list a factor twice
    for factor, times in pairs:
        found[int(factor)] += int(times)
    return found


def probably_prime(n: int) -> bool:
    return bool(fmpz(n).is_probable_prime())


@lru_cache(maxsize=4096)
def quick_factors(n: int) -> tuple[tuple[int, int], ...]:
    """(factor, exponent), ascending. A large factor may be composite."""
    if n.bit_length() <= _QUICK_BITS:
        return tuple(sorted(_tally(fmpz(n).factor()).items()))
    found = _tally(fmpz(n).factor_smooth(16 if n.bit_length() > 1000 else 24, 0))
    for factor in [f for f in found if 32 < f.bit_length() <= _QUICK_BITS]:
        times = found.pop(factor)
        found += _tally((prime, e * times) for prime, e in fmpz(factor).factor())
    return tuple(sorted(found.items()))


def primes_of(n: int, work: Work) -> set[int]:
    """The probable primes of n, by curves of growing reach and then by the quadratic sieve."""
    primes, waiting = set(), [(factor, 32) for factor, _ in quick_factors(n)]
    for factor, reach in waiting:
        bits = factor.bit_length()
        work.multiply(bits // 8, bits)
        if probably_prime(factor):
            primes.add(factor)
            continue
        # Both prices are fitted to FLINT's times, in microseconds.
        curves = 2 ** (reach // 4) * (60 + bits * bits // 10_000)
        sieve = 5 * 2 ** (min(bits, 1000) // 10)
        work.spend(min(curves, sieve))
        parts = fmpz(factor).factor() if sieve < curves else fmpz(factor).factor_smooth(reach, 0)
        waiting += [(part, reach + 8) for part in _tally(parts)]
    return primes


def least_exponent(multiple: int, factors: Iterable[int], works: Callable[[int], bool]) -> int:
    """Divide these factors out of an exponent that works, for as long as it still does."""
    for factor in factors:
        while multiple % factor == 0 and works(multiple // factor):
            multiple //= factor
    return multiple


def order(g: int, modulus: int, work: Work) -> int:
    """The period of g, g^2, ... modulo the modulus, after its pre-period."""
    while (shared := gcd(g, modulus)) > 1:
        modulus //= shared
    primes = primes_of(modulus, work)
    factors = primes.union(*({f for f, _ in quick_factors(p - 1)} for p in primes))
    multiple = modulus * lcm(*(p - 1 for p in primes))
    return least_exponent(multiple, sorted(factors), lambda e: pow(g, e, modulus) == 1 % modulus)
