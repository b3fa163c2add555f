"""One part of the sieve of a window: it prepares the witnesses and wheels, and calls the kernel.

The parts of a window share out its witnesses, and together they name every pseudoprime in it.
Which part names which depends on SCHEME, the test, the window and the number of parts alone.

Range: any test, and windows up to LIMIT.
"""

import ctypes
import mmap
import os
import threading
from array import array
from bisect import bisect_right
from functools import lru_cache
from math import isqrt, log, log2

from families.primality import Test
from families.scanner import native
from families.scanner.cofactors import sort_cofactors
from families.scanner.kernels import layout
from families.scanner.kernels.layout import COLUMNS, GIANTS, LANES, LIMB_BITS, QUEUE, ROWS
from families.scanner.wheels import PERIODIC_FROM, Tables, ladder
from families.scanner.witnesses import (
    GREATEST_THRESHOLD,
    LEAST_THRESHOLD,
    address,
    primes_to,
    products,
)

LIMIT = 10**17
SCHEME = 1  # raise it whenever a change could move a pseudoprime from one part to another
CAPACITY = 1 << 16  # the candidates that a part may have, of each kind of witness
_BABY_BYTES = 1 << 23
_thread = threading.local()


class Memory:
    """The kernel's working memory for one order. Pages that it never touches cost nothing."""

    def __init__(self, k: int) -> None:
        self.order, self.longest_span = k, min(1 << 15, _BABY_BYTES // (4 * LANES * k))
        sizes = {
            "found": 8 * CAPACITY,
            "steps": 8 * LANES * (1 + 6 * k + 2 * k * k),
            "screen": 8 * LANES * (1 + 6 * k),
            "batch": 8 * LANES * 3,
            "babies": 4 * LANES * k * self.longest_span,
            "giants": 4 * LANES * k * GIANTS,
            "columns": 4 * k * GIANTS,
            "rows": 4 * (self.longest_span + ROWS),
            "flags": 8 * (ROWS * GIANTS // COLUMNS + 1),
            "queue": 8 * 2 * QUEUE,
        }
        self._pages = mmap.mmap(-1, sum(sizes.values()) + 256 * len(sizes), access=mmap.ACCESS_COPY)
        self.addresses, place = {}, ctypes.addressof(ctypes.c_char.from_buffer(self._pages))
        for name, size in sizes.items():
            self.addresses[name] = place
            place += -(-size // 256) * 256  # vectors are aligned

    def found(self, count: int) -> list[int]:
        return memoryview(self._pages)[: 8 * count].cast("q").tolist()


def largest_modulus(order: int) -> int:
    """The range of `kernels.ring`."""
    return min(2**50 // (2 * order), isqrt(2**95 // (2 * order)))


def threshold(order: int, low: int, high: int) -> int:
    """The T at which fewer hits no longer repay more witnesses, in integers, to be reproducible."""
    width = high - low + 1
    wanted = LEAST_THRESHOLD
    while wanted < GREATEST_THRESHOLD and (
        wanted**3 * int(os.environ.get("TF", 16)) < width
        or wanted < min(high // largest_modulus(order), width >> 4)  # to keep hits in range
    ):
        wanted += 1 << (wanted.bit_length() - 2)
    return wanted


def seconds(order: int, low: int, high: int) -> float:
    """Roughly the CPU time of a window."""
    width, root = high - low + 1, isqrt(high) + 2
    walked = min(root, width) / log(root)
    return 1e-9 * (0.03 * (order + 1) * width + root + walked * log2(high) * (order + 3) ** 2 / 3)


def candidates(test: Test, low: int, high: int, part: int, parts: int) -> set[int] | None:
    """The numbers of this part that may be pseudoprimes, or None if they are too many to hold."""
    assert 4 <= low <= high <= LIMIT
    bound = threshold(test.order, low, high)
    primes, composites = primes_to(isqrt(high)), products(bound)
    first, last = bisect_right(primes, bound), bisect_right(primes, isqrt(high))
    mine = (s for s in range(2, bound + 1) if s // LANES % parts == part)
    small = sort_cofactors(test, mine, bound, low, high)
    found = {*small.candidates, *range(low + part, min(high, bound) + 1, parts)}

    memory = _memory(test.order)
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
        fields = array("q", call)
        count = native.load(layout.ENTRIES, "walk", 1)(address(fields))
        if count == layout.OVERFLOW:
            return None
        found.update(memory.found(count))
    return found


def _memory(order: int) -> Memory:
    if not hasattr(_thread, "memory") or _thread.memory.order != order:
        _thread.memory = Memory(order)
    return _thread.memory  # type: ignore[no-any-return]


def _wheels(test: Test, low: int, high: int, longest: int, coprime: bool) -> list[Tables]:
    """Finding periods takes Python a while, so a short window looks only for short ones."""
    if high - low < 1 << 23 or low < PERIODIC_FROM:
        return ladder(None, 210, coprime)
    return ladder(test, min(longest, 1 << ((high - low).bit_length() - 9) // 4 * 2), coprime)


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
