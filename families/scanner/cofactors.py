"""The numbers s P with s small and P prime. If one passes, P divides a(s) - c1, as a(s P) = a(s).

Where a(s) - c1 is easy to factor, that names every P. Otherwise the multiples of s are walked, and
a(s) - c1 goes with s as a quick test of the hits: as 0, which rejects none, if it is too long.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, takewhile

from flint import fmpz

from families.primality import Test, is_prime, power_sums

LONGEST_BITS = 1 << 13
FACTORED_BITS = 160


@dataclass(frozen=True)
class Cofactors:
    candidates: list[int] = field(default_factory=list)
    walked: "array[int]" = field(default_factory=lambda: array("i"))
    limbs: "array[int]" = field(default_factory=lambda: array("Q"))
    starts: "array[int]" = field(default_factory=lambda: array("q", [0]))


def sort_cofactors(
    test: Test, values: Iterable[int], most: int, low: int, high: int, screened: int
) -> Cofactors:
    """Of these s <= most, those to walk, and the s P in low..high that the others allow.

    `screened` is the largest P that the kernel's screen can test.
    """
    # Past this length, dividing costs more than the screen that it saves, if there is a screen.
    longest = 64 * (test.order**2 + 5) if high // 2 <= screened else LONGEST_BITS
    gaps, result = _gaps(test, most, min(longest, LONGEST_BITS)), Cofactors()
    for s in values:
        gap = gaps[s] if s < len(gaps) else 0
        if 0 < gap * s < low:
            continue
        bits = gap.bit_length()
        # Both in nanoseconds. The walk pays for its terms, and for one hit in s of them.
        walking = (high - low) / s * (0.003 * test.order + 2 / s)
        cheaper = 0 < bits <= FACTORED_BITS and _factoring(bits) < walking
        if cheaper and (primes := _primes_of(gap)) is not None:
            result.candidates.extend(s * p for p in primes if low <= s * p <= high)
        else:
            result.walked.append(s)
            result.limbs.extend(_limbs(gap))
            result.starts.append(len(result.limbs))
    return result


@lru_cache(maxsize=8)
def _gaps(test: Test, most: int, bits: int) -> list[int]:
    """|a(s) - c1| from s = 0 to `most`, or until a term has more bits than these."""
    terms = takewhile(lambda term: term.bit_length() <= bits, islice(power_sums(test), most + 1))
    return [abs(term - test.coefficients[0]) for term in terms]


@lru_cache(maxsize=1024)
def _primes_of(value: int) -> list[int] | None:
    """None if that is hard. Full factoring may need a temporary file, and abort without one."""
    factors = [int(p) for p, _ in fmpz(value).factor_smooth(max(16, value.bit_length() * 3 // 10))]
    return factors if all(map(is_prime, factors)) else None


def _limbs(value: int) -> "array[int]":
    return array("Q", value.to_bytes(-(-value.bit_length() // 64) * 8, "little"))


def _factoring(bits: int) -> float:
    """Roughly the nanoseconds of `_primes_of`."""
    return 10_000 if bits <= 64 else 50_000 * 2 ** ((bits - 64) / 8)
