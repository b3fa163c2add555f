"""The numbers s P with s small and P prime. If one passes, P divides a(s) - c1, as a(s P) = a(s).

Where a(s) - c1 is easy to factor, that names every P. Otherwise the multiples of s are walked, and
a(s) - c1 goes with s as a quick test of the hits: as 0, which rejects none, if it is too long.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from flint import fmpz

from families.primality import Test, is_prime

LONGEST_BITS = 1 << 13  # past this, a trial division costs more than the screen that it saves
FACTORED_BITS = 160


@dataclass(frozen=True)
class Cofactors:
    candidates: list[int] = field(default_factory=list)
    walked: "array[int]" = field(default_factory=lambda: array("i"))
    limbs: "array[int]" = field(default_factory=lambda: array("Q"))
    starts: "array[int]" = field(default_factory=lambda: array("q", [0]))


def sort_cofactors(test: Test, values: Iterable[int], most: int, low: int, high: int) -> Cofactors:
    """Of these s <= most, those to walk, and the s P in low..high that the others allow."""
    gaps, result = _gaps(test, most), Cofactors()
    for s in values:
        gap = gaps[s] if s < len(gaps) else 0
        if 0 < gap * s < low:
            continue
        bits = gap.bit_length()
        # Both in nanoseconds. The walk pays for its terms, and for one hit in s of them.
        walking = (high - low) / s * (0.003 * test.order + 2 / s)
        cheaper = 0 < bits <= FACTORED_BITS and 5000 * 2 ** max(0, (bits - 40) / 9) < walking
        if cheaper and (primes := _primes_of(gap)) is not None:
            result.candidates.extend(s * p for p in primes if low <= s * p <= high)
        else:
            result.walked.append(s)
            result.limbs.extend(_limbs(gap))
            result.starts.append(len(result.limbs))
    return result


@lru_cache(maxsize=8)
def _gaps(test: Test, most: int) -> list[int]:
    """|a(s) - c1| from s = 0, for as long as it is sure to be short."""
    growth = max(abs(c) for c in test.coefficients).bit_length() or 1  # a root is below 2^growth
    terms = test.terms(min(most, LONGEST_BITS // growth) + 1)
    return [abs(term - test.coefficients[0]) for term in terms]


@lru_cache(maxsize=1024)
def _primes_of(value: int) -> list[int] | None:
    """None if that is hard. Full factoring may need a temporary file, and abort without one."""
    factors = [int(p) for p, _ in fmpz(value).factor_smooth(value.bit_length() * 2 // 5 + 1)]
    return factors if all(map(is_prime, factors)) else None


def _limbs(value: int) -> "array[int]":
    return array("Q", value.to_bytes(-(-value.bit_length() // 64) * 8, "little"))
