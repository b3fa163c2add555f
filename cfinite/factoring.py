"""Factoring with bounded effort, and the least exponents that it gives.

FLINT's quadratic sieve aborts the interpreter if it cannot write its temporary file, so elliptic
curves do all the quick work, and the sieve runs only where there is room.
"""

import os
import shutil
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache

from flint import fmpz

from proofs.work import Undecided, Work

_QUICK_BITS = 100  # up to here a whole factorisation takes milliseconds
_SIEVE_FOLDER, _SIEVE_BYTES = "/tmp", 2**28  # the folder is FLINT's own choice


def _tally(pairs: Iterable[tuple[fmpz, int]]) -> Counter[int]:
    found: Counter[int] = Counter()  # FLINT may list a factor twice
    for part, times in pairs:
        found[int(part)] += int(times)
    return found


def probably_prime(n: int) -> bool:
    return bool(fmpz(n).is_probable_prime())


@lru_cache(maxsize=4096)
def quick_factors(n: int) -> tuple[tuple[int, int], ...]:
    """(factor, exponent), ascending. A factor of more than 64 bits may be composite."""
    bits = n.bit_length()
    if bits <= 64:
        return tuple(sorted(_tally(fmpz(n).factor()).items()))
    reach = bits // 2 + 2 if bits <= _QUICK_BITS else 24 if bits <= 1000 else 16
    found: Counter[int] = Counter()
    for part, times in _tally(fmpz(n).factor_smooth(reach, 0)).items():
        short = part < n and part.bit_length() <= _QUICK_BITS
        found.update({p: e * times for p, e in (quick_factors(part) if short else [(part, 1)])})
    return tuple(sorted(found.items()))


def _can_sieve() -> bool:
    return (
        os.access(_SIEVE_FOLDER, os.W_OK) and shutil.disk_usage(_SIEVE_FOLDER).free > _SIEVE_BYTES
    )


def factor(n: int, work: Work) -> Counter[int]:
    """The probable primes of n, by curves of growing reach and then by the quadratic sieve."""
    primes: Counter[int] = Counter()
    waiting = [(part, times, 32) for part, times in quick_factors(n)]
    for part, times, reach in waiting:
        bits = part.bit_length()
        work.multiply(bits // 8, bits)
        if probably_prime(part):
            primes[part] += times
            continue
        # Both prices are rough fits to FLINT's times, in microseconds.
        curves = 2 ** (reach // 4) * (60 + bits * bits // 10_000)
        sieve = 5 * 2 ** (min(bits, 1000) // 10)
        sieving = sieve < curves and _can_sieve()
        work.spend(sieve if sieving else curves)
        found = fmpz(part).factor() if sieving else fmpz(part).factor_smooth(reach, 0)
        waiting += [(piece, e * times, reach + 8) for piece, e in _tally(found).items()]
    return primes


def least_exponent(multiple: int, factors: Iterable[int], works: Callable[[int], bool]) -> int:
    """Divide these factors out of an exponent that works, for as long as it still does."""
    for part in factors:
        while multiple % part == 0 and works(multiple // part):
            multiple //= part
    return multiple


def easy_primes(n: int, steps: int) -> list[int] | None:
    """The probable primes of n >= 1, ascending, or None if they take more than so many steps."""
    try:
        return sorted(factor(n, Work(steps)))
    except Undecided:
        return None
