"""A scan's units of work. They depend on the problem and the range, and never on who does the work.

Each witness costs some set-up in each window, so windows are wide: they grow geometrically. What
makes a unit short is that it takes only a part of a window's witnesses.
"""

from collections.abc import Iterator
from math import ceil
from typing import Literal, NamedTuple

from cfinite.shell import note
from families.scanner import cubics, discriminants, native, primes, residues, sieve, wheels
from families.scanner.kernels.layout import ENTRIES
from families.scanner.problems import Problem
from families.scanner.targets import Method, Target

Engine = Literal["sieve", "reference"]

UNIT_SECONDS = 0.25
CONFIRMING_SECONDS, ALWAYS_CONFIRMED = 1.0, 256  # so that a unit of a high order is short too
FIRST_WINDOW, DOUBLING_FROM = 1 << 20, 1 << 36  # windows grow fourfold, and from there twofold
LONGEST_LIST = 16.0  # seconds of a window in which only primes are listed, with nothing to set up
WHEEL_FROM, LARGEST_WHEEL = 256, 1 << 16  # numbers that repay a wheel, and its modulus
NOTED_SECONDS = 10.0  # a scan that takes longer for want of Numba says so


class Unit(NamedTuple):
    low: int
    high: int
    part: int = 0
    parts: int = 1


def searches(problem: Problem, low: int, high: int) -> Iterator[tuple[Method, Target]]:
    """Between them, these name each solution of a window from `problem.regular` on."""
    low = max(low, problem.regular)
    for target in problem.targets if low <= high <= problem.limit else ():
        if problem.nature != "prime":
            yield problem.method or _engine(target, low, high), target
        if problem.nature != "composite":
            yield primes, target


def _engine(target: Target, low: int, high: int) -> Method:
    if cubics.suits(target, low, high):
        return cubics
    return residues if residues.suits(target, low, high) else sieve


def scheme(problem: Problem, low: int, high: int) -> object:
    """As JSON. The parts of a window add up only if all were done by the same scheme."""
    if not native.is_available():
        return None
    is_walked = _methods(problem, low, high) <= {sieve, primes}
    return sieve.SCHEME if is_walked and not problem.has_classes else list(all_schemes())


def all_schemes() -> tuple[int, ...]:
    return sieve.SCHEME, residues.SCHEME, cubics.SCHEME, discriminants.SCHEME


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
    if engine == "sieve" and not native.is_available():
        engine = "reference"
        if _plain_seconds(problem, low, to) > NOTED_SECONDS:
            note("note: Numba is not installed, so each number is tested in turn: far more slowly")
    while low <= to:
        if engine == "reference" or low > problem.limit:
            high, parts = min(to, _plain_end(problem, low, low)), 1
        else:
            high = _window_end(problem, low, min(to, problem.limit), widest or residues.WIDEST)
            sieving = seconds(problem, low, high)
            if _plain_seconds(problem, low, high) < sieving:  # a few numbers, far out
                high, parts = min(high, _plain_end(problem, low, high)), 1
            else:
                parts = _parts(sieving)
        yield from (Unit(low, high, part, parts) for part in range(parts))
        low = high + 1


def _window_end(problem: Problem, low: int, to: int, widest: int) -> int:
    """The searches by residue classes have more to set up, and so their windows are wider."""

    def end(doubling_from: int, widest: int) -> int:
        high, least = to, max(low + low // 2, FIRST_WINDOW)
        while high >> (shift := 1 if high >= doubling_from else 2) >= least:
            high >>= shift
        return min(high, low + widest - 1)

    wide = end(problem.limit + 1, widest)
    methods = _methods(problem, low, wide)
    if methods - {primes} and sieve not in methods:
        return wide
    if methods == {primes} and (listing := seconds(problem, low, wide)):
        return end(DOUBLING_FROM, min(widest, ceil((wide - low + 1) * LONGEST_LIST / listing)))
    return end(DOUBLING_FROM, min(widest, sieve.WIDEST))


def _parts(seconds: float) -> int:
    """A power of two, and several even for a short window, so that cores finish together."""
    wanted = max(seconds / UNIT_SECONDS, min(8.0, seconds / 0.01), 1.0)
    return 1 << (ceil(wanted) - 1).bit_length()


def prepare(problem: Problem, engine: Engine, low: int, to: int) -> None:
    """Fill the cache before workers start, or each of them would compile the kernels."""
    if engine == "sieve" and low <= problem.limit and native.is_available():
        methods = _methods(problem, low, min(to, problem.limit))
        for module in {ENTRIES, *(method.ENTRIES for method in methods)}:
            native.prepare(module)


def perform(
    problem: Problem, engine: Engine, schemes: tuple[int, ...], unit: Unit
) -> list[int] | None:
    """The unit's solutions, each confirmed exactly, or None if its window must be split."""
    if schemes != all_schemes():  # parts from two releases might not add up to the window
        raise RuntimeError("a worker shares out a window in another way")
    if engine == "sieve" and (unit.parts > 1 or _repays_sieving(problem, unit.low, unit.high)):
        found = candidates(problem, unit)
        allowed = CONFIRMING_SECONDS / _confirming_seconds(problem, unit.high)
        if found is None or len(found) > max(ALWAYS_CONFIRMED, allowed):
            return None
        return problem.among(found)
    numbers = problem.numbers(unit.low, unit.high)
    if engine == "reference":
        return list(filter(problem.accepts, numbers))
    is_far = unit.low > max(problem.limit, problem.regular) and len(numbers) >= WHEEL_FROM
    return problem.among(_on_wheels(problem, numbers) if is_far and problem.targets else numbers)


def _on_wheels(problem: Problem, numbers: range) -> list[int]:
    """Those that no small prime rules out. Past the range of the sieve, its wheels still hold."""
    kept, is_prime = set[int](), problem.nature == "prime"
    for target in problem.targets:
        wheel = wheels.ladder(target, LARGEST_WHEEL, is_prime)[-1]
        size, passable, roughness = wheel.modulus, wheel.passable, wheel.roughness
        kept.update(
            n for n in numbers if passable[n % size] and not (is_prime and roughness[n % size])
        )
    return sorted(kept)


def candidates(problem: Problem, unit: Unit) -> set[int] | None:
    """The numbers of this part that may be solutions, or None if they are too many to hold."""
    low, high, part, parts = unit
    found = set(range(low + part, min(high + 1, problem.regular), parts))
    for method, target in searches(problem, low, high):
        some = method.candidates(target, max(low, problem.regular), high, part, parts)
        if some is None:
            return None
        found = found | some if found else some
    residue, step = problem.residue, problem.step
    return found if step == 1 else {n for n in found if n % step == residue}


def _repays_sieving(problem: Problem, low: int, high: int) -> bool:
    plain = _plain_seconds(problem, low, high)
    if high > problem.limit or plain < seconds(problem, low, high):
        return False
    return native.repays(ENTRIES, plain)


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
