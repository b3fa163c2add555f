"""The numbers s P with s small and P prime. If one passes, P divides one of the gaps of s.

Where the gaps are easy to factor, that names every P. Otherwise the multiples of s are walked, and
the product of the gaps goes with s as a quick test of the hits: as 0, which rejects none, if it is
too long.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from math import prod

from cfinite.factoring import easy_primes
from families.primality import is_prime
from families.scanner.gaps import UNKNOWN, Gaps, gaps
from families.scanner.targets import Form

LONGEST_BITS = 1 << 13
FACTORED_BITS = 160


@dataclass(frozen=True)
class Cofactors:
    candidates: list[int] = field(default_factory=list)
    walked: "array[int]" = field(default_factory=lambda: array("i"))
    limbs: "array[int]" = field(default_factory=lambda: array("Q"))
    starts: "array[int]" = field(default_factory=lambda: array("q", [0]))


def useful_gaps(form: Form, most: int, screened: bool) -> list[Gaps]:
    """Past some length, dividing costs more than the screen that it saves, if there is a screen."""
    longest = 64 * (form.order**2 + 5) * (1 if form.invariant else 3)
    return gaps(form, most, min(longest, LONGEST_BITS) if screened else LONGEST_BITS)


def sort_cofactors(
    form: Form, values: Iterable[int], known: list[Gaps], low: int, high: int
) -> Cofactors:
    """Of these s, those to walk, and the s P in low..high that the others allow."""
    result = Cofactors()
    for s in values:
        mine = known[s] if s < len(known) else UNKNOWN
        whole = prod(mine)
        large = [gap for gap in mine if gap * s >= low]
        # Both in nanoseconds. The walk pays for its terms, and for one hit in s of them.
        walking = (high - low) / s * (0.003 * form.order + 2 / s)
        if whole and sum(_factoring(gap.bit_length()) for gap in large) <= walking:
            primes = [_primes_of(gap) for gap in large]
            if None not in primes:
                multiples = (s * p for some in primes for p in some or ())
                result.candidates.extend(n for n in multiples if low <= n <= high)
                continue
        result.walked.append(s)
        result.limbs.extend(_limbs(whole))
        result.starts.append(len(result.limbs))
    return result


@lru_cache(maxsize=1024)
def _primes_of(value: int) -> list[int] | None:
    """None if that is hard."""
    primes = easy_primes(value, round(_factoring(value.bit_length()) / 250) + 1000)
    return primes if primes is not None and all(map(is_prime, primes)) else None


def _limbs(value: int) -> "array[int]":
    return array("Q", value.to_bytes(-(-value.bit_length() // 64) * 8, "little"))


def _factoring(bits: int) -> float:
    """Roughly the nanoseconds of `_primes_of`."""
    if bits > FACTORED_BITS:
        return float("inf")
    return 10_000 if bits <= 64 else 50_000 * 2 ** ((bits - 64) / 8)
