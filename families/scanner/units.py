"""A scan's units of work. They depend on the problem and the range, and never on who does the work.

Each witness costs some set-up in each window, so windows are wide: they grow geometrically. What
makes a unit short is that it takes only a part of a window's witnesses.
"""

from collections.abc import Iterator
from math import ceil
from typing import Literal, NamedTuple, Protocol

from families.scanner import native, primes, residues, sieve
from families.scanner.kernels.layout import ENTRIES
from families.scanner.problems import Problem
from families.scanner.targets import Target

Engine = Literal["sieve", "reference"]

UNIT_SECONDS = 0.25
CONFIRMING_SECONDS, ALWAYS_CONFIRMED = 1.0, 256  # so that a unit of a high order is short too
FIRST_WINDOW, DOUBLING_FROM = 1 << 20, 1 << 36  # windows grow fourfold, and from there twofold
LOAD_SECONDS, COMPILE_SECONDS = 0.03, 3.0  # to go without the kernel: about half of what it costs

_seconds_without_kernel = 0.0


class Unit(NamedTuple):
    low: int
    high: int
    part: int = 0
    parts: int = 1


class Method(Protocol):
    """A module that lists the candidates of a target: its composite numbers, or its primes."""

    @property
    def ENTRIES(self) -> str: ...

    def seconds(self, target: Target, low: int, high: int) -> float: ...

    def candidates(
        self, target: Target, low: int, high: int, part: int, parts: int
    ) -> set[int] | None: ...


def searches(problem: Problem, low: int, high: int) -> Iterator[tuple[Method, Target]]:
    """Between them, these name each solution of a window from `problem.regular` on."""
    low = max(low, problem.regular)
    for target in problem.targets if low <= high <= sieve.LIMIT else ():
        if problem.nature != "prime":
            yield residues if residues.suits(target, low, high) else sieve, target
        if problem.nature != "composite":
            yield primes, target


def scheme(problem: Problem, low: int, high: int) -> object:
    """As JSON. The parts of a window add up only if all were done by the same scheme."""
    return list(all_schemes()) if residues in _methods(problem, low, high) else sieve.SCHEME


def all_schemes() -> tuple[int, ...]:
    return sieve.SCHEME, residues.SCHEME


def _methods(problem: Problem, low: int, high: int) -> set[Method]:
    return {method for method, _ in searches(problem, low, high)}


def seconds(problem: Problem, low: int, high: int) -> float:
    """Roughly the CPU time of sieving a window."""
    low = max(low, problem.regular)
    return sum(method.seconds(target, low, high) for method, target in searches(problem, low, high))


def plan(
    problem: Problem, engine: Engine, low: int, to: int, widest: int | None = None
) -> Iterator[Unit]:
    """The units of low..to, in windows of at most `widest` numbers."""
    while low <= to:
        if engine == "reference" or low > sieve.LIMIT:
            high, parts = min(to, _plain_end(problem, low, low)), 1
        else:
            high = _window_end(problem, low, min(to, sieve.LIMIT), widest or residues.WIDEST)
            sieving = seconds(problem, low, high)
            if _plain_seconds(problem, low, high) < sieving:  # a few numbers, far out
                high, parts = min(high, _plain_end(problem, low, high)), 1
            else:
                parts = _parts(sieving)
        yield from (Unit(low, high, part, parts) for part in range(parts))
        low = high + 1


def _window_end(problem: Problem, low: int, to: int, widest: int) -> int:
    """The search by residue classes has more to set up, and so its windows are wider."""

    def end(doubling_from: int, widest: int) -> int:
        high, least = to, max(low + low // 2, FIRST_WINDOW)
        while high >> (shift := 1 if high >= doubling_from else 2) >= least:
            high >>= shift
        return min(high, low + widest - 1)

    wide = end(sieve.LIMIT + 1, widest)
    methods = _methods(problem, low, wide)
    if residues in methods and sieve not in methods:
        return wide
    return end(DOUBLING_FROM, min(widest, sieve.WIDEST))


def _parts(seconds: float) -> int:
    """A power of two, and several even for a short window, so that cores finish together."""
    wanted = max(seconds / UNIT_SECONDS, min(8.0, seconds / 0.01), 1.0)
    return 1 << (ceil(wanted) - 1).bit_length()


def prepare(problem: Problem, engine: Engine, low: int, to: int) -> None:
    """Fill the cache before workers start, or each of them would compile the kernels."""
    if engine == "sieve" and low <= sieve.LIMIT:
        methods = _methods(problem, low, min(to, sieve.LIMIT))
        for module in {ENTRIES, *(method.ENTRIES for method in methods)}:
            native.prepare(module)


def perform(
    problem: Problem, engine: Engine, schemes: tuple[int, ...], unit: Unit
) -> list[int] | None:
    """The unit's solutions, each confirmed by FLINT, or None if its window must be split."""
    if schemes != all_schemes():  # parts from two releases might not add up to the window
        raise RuntimeError("a worker shares out a window in another way")
    if engine == "sieve" and (unit.parts > 1 or _repays_sieving(problem, unit.low, unit.high)):
        found = candidates(problem, unit)
        allowed = CONFIRMING_SECONDS / _confirming_seconds(problem, unit.high)
        if found is None or len(found) > max(ALWAYS_CONFIRMED, allowed):
            return None
        return sorted(filter(problem.accepts, found))
    return list(filter(problem.accepts, problem.numbers(unit.low, unit.high)))


def candidates(problem: Problem, unit: Unit) -> set[int] | None:
    """The numbers of this part that may be solutions, or None if they are too many to hold."""
    low, high, part, parts = unit
    found = set(range(low + part, min(high + 1, problem.regular), parts))
    for method, target in searches(problem, low, high):
        some = method.candidates(target, max(low, problem.regular), high, part, parts)
        if some is None:
            return None
        found |= some
    wanted = problem.numbers(low, high)
    return {n for n in found if n in wanted}


def _repays_sieving(problem: Problem, low: int, high: int) -> bool:
    """Small windows go without the kernel, until together they would have paid for loading it."""
    global _seconds_without_kernel
    if high > sieve.LIMIT:
        return False
    plain = _plain_seconds(problem, low, high)
    if plain < seconds(problem, low, high):
        return False
    _seconds_without_kernel += plain
    return _seconds_without_kernel > COMPILE_SECONDS or (
        _seconds_without_kernel > LOAD_SECONDS and native.is_cached(ENTRIES)
    )


def _plain_end(problem: Problem, low: int, size: int) -> int:
    """The end of a unit in which numbers of this size are tested in turn."""
    return low + ceil(UNIT_SECONDS / _confirming_seconds(problem, size)) * problem.step - 1


def _plain_seconds(problem: Problem, low: int, high: int) -> float:
    return ((high - low) // problem.step + 1) * _confirming_seconds(problem, high)


def _confirming_seconds(problem: Problem, n: int) -> float:
    """Roughly the CPU time of one power."""
    bits = n.bit_length()
    step = (problem.order**3 + 50) * max(1.0, bits / 32) ** 2
    return 5e-6 + 1e-9 * bits * step
