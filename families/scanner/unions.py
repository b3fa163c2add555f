"""What a scan runs: the union of some searches, and a formula that their results have to meet.

A test or a plain condition is one search with no formula, and its units are those of `units`.
Otherwise a window ends with the first window of any search, and its parts are the units of all.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from families.scanner import units
from families.scanner.problems import Problem
from families.scanner.units import Engine, Unit
from proofs.language.ranges import Range

FILTER_SECONDS, QUICK_SECONDS = 3e-5, 2e-7  # roughly, for one number
_MOST_IN_TURN, _MOST_QUICK = 1 << 12, 1 << 18  # numbers of a unit in which each is tested
_GROWTH = 16  # such a unit is at most this part of the numbers before it
_QUICK_BELOW = 2**62


@dataclass(frozen=True)
class Search:
    """The n in a range for which m = step*n + shift solves a problem; with none, all that range.

    If it `is_exact`, each of these n meets the scan's formula. `is_quick` is that of the filter.
    """

    allowed: Range
    problem: Problem | None = None
    step: int = 1
    shift: int = 0
    is_exact: bool = False
    is_quick: bool = False

    def at(self, n: int) -> int:
        return self.step * n + self.shift

    def plan(self, engine: Engine, low: int, to: int, widest: int | None = None) -> Iterator[Unit]:
        """The units of its m, for n from low to `to`."""
        low, to = self._within(low, to)
        if self.problem:
            most = widest and widest * self.step
            yield from units.plan(self.problem, engine, self.at(low), self.at(to), most)
            return
        while low <= to:
            count = min(_MOST_QUICK if self._is_quick(low) else _MOST_IN_TURN, 1 + low // _GROWTH)
            width = count * self.allowed.modulus
            high = min(to, low + min(width, widest or width) - 1)
            yield Unit(low, high)
            low = high + 1

    def perform(self, engine: Engine, schemes: tuple[int, ...], unit: Unit) -> Sequence[int] | None:
        """The n of a unit, or None if its window must be split."""
        if not self.problem:
            return range(self._first(unit.low), unit.high + 1, self.allowed.modulus)
        found = units.perform(self.problem, engine, schemes, unit)
        if found is None or (self.step, self.shift) == (1, 0):
            return found
        return [(m - self.shift) // self.step for m in found]

    def seconds(self, low: int, to: int) -> float:
        low, to = self._within(low, to)
        if low > to:
            return 0.0
        if not self.problem or self.at(to) > self.problem.limit:
            each = QUICK_SECONDS if self._is_quick(to) else FILTER_SECONDS
            return (to - low + 1) // self.allowed.modulus * each
        return units.seconds(self.problem, self.at(low), self.at(to))

    def _is_quick(self, n: int) -> bool:
        return self.is_quick and n < _QUICK_BELOW

    def _within(self, low: int, to: int) -> tuple[int, int]:
        last = self.allowed.high
        return max(low, self.allowed.first()), to if last is None else min(to, last)

    def _first(self, low: int) -> int:
        return low + (self.allowed.residue - low) % self.allowed.modulus


@dataclass(frozen=True)
class Union:
    """`among` keeps the numbers that meet the formula. `description` is for a checkpoint."""

    searches: tuple[Search, ...]
    engine: Engine
    description: dict[str, object]
    first: int = 1
    among: Callable[[Collection[int]], list[int]] | None = None

    @staticmethod
    def of(problem: Problem, engine: Engine) -> "Union":
        search = Search(Range(low=problem.first), problem, is_exact=True)
        return Union((search,), engine, problem.description, problem.first)

    @property
    def is_plain(self) -> bool:
        return self.among is None

    def plan(self, low: int, to: int, widest: int | None) -> Iterator[Unit]:
        if self.is_plain:
            yield from self.searches[0].plan(self.engine, low, to, widest)
            return
        while low <= to:
            firsts = ((x, next(x.plan(self.engine, low, to, widest), None)) for x in self.searches)
            high = min(((u.high - x.shift) // x.step for x, u in firsts if u), default=to)
            parts = max(1, len(self._shares(low, high)))
            yield from (Unit(low, high, part, parts) for part in range(parts))
            low = high + 1

    def _shares(self, low: int, high: int) -> list[tuple[Search, Unit]]:
        return [(x, unit) for x in self.searches for unit in x.plan(self.engine, low, high)]

    def shares(self, unit: Unit) -> list[tuple[Search, Unit]]:
        """The work of a unit. However many its parts are, they add up to the window."""
        if self.is_plain:
            return [(self.searches[0], unit)]
        return self._shares(unit.low, unit.high)[unit.part :: unit.parts]

    def scheme(self, low: int, high: int) -> object:
        """As JSON. The parts of a window add up only if all were done by the same scheme."""
        if self.is_plain and (problem := self.searches[0].problem):
            return units.scheme(problem, low, high)
        return [
            [*unit, x.problem and units.scheme(x.problem, unit.low, unit.high)]
            for x, unit in self._shares(low, high)
            if not unit.part
        ]

    def seconds(self, low: int, to: int) -> float:
        """Roughly the CPU time."""
        return sum(search.seconds(low, to) for search in self.searches)

    def is_sieved(self, to: int) -> bool:
        """Whether no search has to test each number in turn because its numbers are too large."""
        return all(x.at(to) <= x.problem.limit for x in self.searches if x.problem)

    def prepare(self, low: int, to: int) -> None:
        for x in self.searches:
            if x.problem:
                units.prepare(x.problem, self.engine, max(1, x.at(low)), x.at(to))


def perform(union: Union, schemes: tuple[int, ...], unit: Unit) -> list[int] | None:
    """The solutions of a unit, or None if its window must be split."""
    solutions: list[int] = []
    for search, share in union.shares(unit):
        if (found := search.perform(union.engine, schemes, share)) is None:
            return None
        solutions += found if search.is_exact or not union.among else union.among(found)
    return solutions
