"""One part of the sieve of a window: it prepares the witnesses and wheels, and calls the kernel.

The parts of a window share out its witnesses, and together they name every pseudoprime in it.
Which part names which depends on SCHEME, the test, the window and the number of parts alone.

Range: any test, and windows up to LIMIT.
"""

from array import array
from bisect import bisect_right
from functools import lru_cache
from math import isqrt, log, log2

from families.primality import Test
from families.scanner import native
from families.scanner.cofactors import sort_cofactors
from families.scanner.kernels import layout
from families.scanner.kernels.layout import LIMB_BITS
from families.scanner.memory import CAPACITY, memory_for
from families.scanner.native import address
from families.scanner.wheels import PERIODIC_FROM, Tables, ladder
from families.scanner.witnesses import GREATEST_THRESHOLD, LEAST_THRESHOLD, primes_to, products

LIMIT = 10**17
SCHEME = 1  # raise it whenever a change could move a pseudoprime from one part to another


def largest_modulus(order: int) -> int:
    """The range of `kernels.ring`."""
    return min(2**50 // (2 * order), isqrt(2**95 // (2 * order)))


def threshold(order: int, low: int, high: int) -> int:
    """The T at which fewer hits no longer repay more witnesses, in integers, to be reproducible."""
    width = high - low + 1
    wanted = LEAST_THRESHOLD
    while wanted < GREATEST_THRESHOLD and (
        4 * wanted**3 < width
        or wanted < min(high // largest_modulus(order), width >> 4)  # to keep hits in range
    ):
        wanted += 1 << (wanted.bit_length() - 2)
    return wanted


def seconds(test: Test, low: int, high: int) -> float:
    """Roughly the CPU time of a window."""
    k, width, root = test.order, high - low + 1, isqrt(high) + 2
    limbs = len(_limbs(test)) - k  # long coefficients leave the smallest cofactors to be walked
    terms = width * (0.03 * (k + 1) + min(limbs, 15) + limbs / 10)
    ring: float = 3 * width ** (2 / 3) + min(root, width) / log(root) * log2(high) / 5
    return 1e-9 * (terms + ring * (k + 3) ** 2 + root)


def candidates(test: Test, low: int, high: int, part: int, parts: int) -> set[int] | None:
    """The numbers of this part that may be pseudoprimes, or None if they are too many to hold."""
    assert 4 <= low <= high <= LIMIT
    bound = threshold(test.order, low, high)
    primes, composites = primes_to(isqrt(high)), products(bound)
    first, last = bisect_right(primes, bound), bisect_right(primes, isqrt(high))
    mine = range(2 + part, bound + 1, parts)
    small = sort_cofactors(test, mine, bound, low, high, largest_modulus(test.order))
    found = {*small.candidates, *range(low + part, min(high, bound) + 1, parts)}

    memory = memory_for(test.order)
    limbs = _limbs(test)
    for kind, witnesses, count, share in (
        (layout.COFACTORS, address(small.walked), len(small.walked), (0, 1)),
        (layout.PRIMES, address(primes) + 4 * first, last - first, (part, parts)),
        (layout.PRODUCTS, address(composites), len(composites), (part, parts)),
    ):
        wheels = _wheels(test, low, high, memory.longest_span, kind == layout.COFACTORS)
        records = array("q", [field for wheel in wheels for field in _record(wheel)])
        call = layout.Call(
            low,
            high,
            isqrt(high),
            kind,
            witnesses,
            count,
            *share,
            dividends=address(small.limbs),
            dividend_starts=address(small.starts),
            wheels=address(records),
            wheel_count=len(wheels),
            order=test.order,
            coefficients=address(limbs),
            limb_count=len(limbs) // test.order,
            largest_modulus=largest_modulus(test.order),
            longest_span=memory.longest_span,
            capacity=CAPACITY,
            **memory.addresses,
        )
        fields = array("q", vars(call).values())
        count = native.load(layout.ENTRIES, "walk", 1)(address(fields))
        if count == layout.OVERFLOW:
            return None
        found.update(memory.found(count))
    return found


def _wheels(test: Test, low: int, high: int, longest: int, coprime: bool) -> list[Tables]:
    """Finding periods takes Python a while, so a short window looks only for short ones."""
    if high - low < 1 << 23 or low < PERIODIC_FROM:
        return ladder(None, 210, coprime)
    return ladder(test, min(longest, 1 << ((high - low).bit_length() - 6) // 4 * 2), coprime)


def _record(wheel: Tables) -> layout.Wheel:
    density = round(1024 * wheel.density)
    return layout.Wheel(wheel.modulus, density, address(wheel.passable), address(wheel.roughness))


@lru_cache(maxsize=8)
def _limbs(test: Test) -> "array[float]":
    bits = max(abs(c) for c in test.coefficients).bit_length()
    shifts = range(bits // LIMB_BITS * LIMB_BITS, -1, -LIMB_BITS)
    return array(
        "d",
        [
            (abs(c) >> shift) % 2**LIMB_BITS * (-1 if c < 0 else 1)
            for c in test.coefficients
            for shift in shifts
        ],
    )
