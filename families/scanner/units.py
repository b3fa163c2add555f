"""A scan's units of work. They depend on the test and the range, and never on who does the work.

Each witness costs some set-up in each window, so windows are wide: they grow geometrically. What
makes a unit short is that it takes only a part of a window's witnesses.
"""

from collections.abc import Iterator
from math import ceil
from typing import Literal, NamedTuple

from families.primality import Test
from families.scanner import native, sieve
from families.scanner.kernels.layout import ENTRIES

Engine = Literal["sieve", "reference"]

UNIT_SECONDS = 0.25
CONFIRMING_SECONDS, ALWAYS_CONFIRMED = 1.0, 256  # so that a unit of a high order is short too
FIRST_WINDOW = 1 << 20
WIDEST_WINDOW = 1 << 42
LOAD_SECONDS, COMPILE_SECONDS = 0.03, 3.0  # to go without the kernel: about half of what it costs

_seconds_without_kernel = 0.0


class Unit(NamedTuple):
    low: int
    high: int
    part: int = 0
    parts: int = 1


def plan(test: Test, engine: Engine, low: int, to: int, widest: int) -> Iterator[Unit]:
    """The units of low..to, in windows of at most `widest` numbers."""
    while low <= to:
        if engine == "reference" or low > sieve.LIMIT:
            width = ceil(UNIT_SECONDS / _plain_seconds(test, low, low))
            high, parts = min(to, low + width - 1), 1
        else:
            high = min(to, sieve.LIMIT)
            while high >> (shift := 1 if high >> 36 else 2) >= max(low + low // 2, FIRST_WINDOW):
                high >>= shift
            high = min(high, low + widest - 1)
            seconds = sieve.seconds(test, low, high)
            plain = _plain_seconds(test, low, high)
            if plain < seconds:  # a few numbers, far out
                high = min(high, low + ceil(UNIT_SECONDS / plain * (high - low + 1)) - 1)
            parts = 1 if plain < seconds else _parts(seconds)
        yield from (Unit(low, high, part, parts) for part in range(parts))
        low = high + 1


def _parts(seconds: float) -> int:
    """A power of two, and several even for a short window, so that cores finish together."""
    wanted = max(seconds / UNIT_SECONDS, min(8.0, seconds / 0.01))
    return 1 << (ceil(wanted) - 1).bit_length()


def prepare(engine: Engine, low: int) -> None:
    """Fill the cache before workers start, or each of them would compile the kernels."""
    if engine == "sieve" and low <= sieve.LIMIT and not native.is_cached(ENTRIES):
        native.load(ENTRIES, "walk", 1)


def perform(scheme: int, test: Test, engine: Engine, unit: Unit) -> list[int] | None:
    """The unit's pseudoprimes, each confirmed by FLINT, or None if its window must be split."""
    if scheme != sieve.SCHEME:  # parts from two releases might not add up to the window
        raise RuntimeError("a worker shares out a window in another way")
    numbers = range(unit.low, unit.high + 1)
    if engine == "sieve" and (unit.parts > 1 or _repays_sieving(test, unit.low, unit.high)):
        found = sieve.candidates(test, *unit)
        allowed = CONFIRMING_SECONDS / _plain_seconds(test, unit.high, unit.high)
        if found is None or len(found) > max(ALWAYS_CONFIRMED, allowed):
            return None
        return sorted(filter(test.is_pseudoprime, found))
    return list(filter(test.is_pseudoprime, numbers))


def _repays_sieving(test: Test, low: int, high: int) -> bool:
    """Small windows go without the kernel, until together they would have paid for loading it."""
    global _seconds_without_kernel
    if high > sieve.LIMIT:
        return False
    plain = _plain_seconds(test, low, high)
    if plain < sieve.seconds(test, low, high):
        return False
    _seconds_without_kernel += plain
    return _seconds_without_kernel > COMPILE_SECONDS or (
        _seconds_without_kernel > LOAD_SECONDS and native.is_cached(ENTRIES)
    )


def _plain_seconds(test: Test, low: int, high: int) -> float:
    """Roughly the CPU time of one power for each number."""
    bits = high.bit_length()
    step = (test.order**3 + 50) * max(1.0, bits / 32) ** 2
    return (high - low + 1) * (5e-6 + 1e-9 * bits * step)
