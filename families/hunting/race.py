"""The state of a hunt: the ranking so far, the open candidates, and which unit to run next.

A candidate's key only rises as it is scanned. So one whose key is already past the last of a full
ranking can be dropped, and the final ranking does not depend on the order or timing of the units.
"""

from bisect import insort
from collections.abc import Iterable, Iterator
from dataclasses import astuple
from typing import Any

from families.hunting.route import Route
from families.hunting.stages import Candidate, Goal, Slice, Window

MAX_OPEN = 1 << 12  # with more open candidates than this, no slice starts
FEWEST_SLICE = 1 << 12  # until a ranking by count is full, every test of a slice stays open


class Race:
    def __init__(self, route: Route, goal: Goal, position: int, saved: Iterable[Any]) -> None:
        self.route, self.goal = route, goal
        self.position = position  # the slices before this place have reported
        self.ranking: list[Candidate] = []
        self._open: dict[int, Candidate] = {}  # by place, the most promising first
        self._sent: dict[int, int] = {}  # by place, the end of the last window sent out
        self._sliced = position
        self._enter([Candidate(place, tuple(c), *rest) for place, c, *rest in saved])

    def state(self) -> list[tuple[Any, ...]]:
        return [astuple(candidate) for candidate in (*self.ranking, *self._open.values())]

    def done(self) -> float:
        """The tests finished with, where an open one counts for the share that is scanned."""
        return self.position - sum(1 - c.scanned / self.goal.to for c in self._open.values())

    def over(self) -> bool:
        return not self._open and not self._slices_left(self.position)

    def units(self) -> Iterator[Slice | Window | None]:
        """The next unit, or None while all depends on results that are due."""
        while not self.over():
            yield self._next_window() or self._next_slice()

    def record(self, unit: Slice | Window, found: list[Candidate]) -> None:
        if isinstance(unit, Slice):
            self.position = unit.stop
            if self.route.space._repeats:  # an earlier twin outranks a later one
                held = {c.coefficients for c in (*self.ranking, *self._open.values())}
                found = [c for c in found if c.coefficients not in held]
            self._enter(found)
        elif known := self._open.get(found[0].place):
            self._enter([known.after(unit.stop, found[0].first, found[0].count)])

    def _next_window(self) -> Window | None:
        most = self._leading_count()
        for place, candidate in self._open.items():
            if candidate.count > most:
                continue  # it waits, and will likely be dropped without a scan
            sent = self._sent.get(place, candidate.scanned)
            # Windows run ahead of their results by a fraction, which is all that a failure wastes.
            if sent < self.goal.to and sent - candidate.scanned < candidate.scanned // 2:
                self._sent[place] = self.goal.window_end(sent)
                return Window(candidate, sent, self._sent[place], self.goal.fewest)
        return None

    def _leading_count(self) -> int:
        """The count so far of the last of the `top` best, whether settled or open."""
        if not self.goal.fewest or len(self.ranking) + len(self._open) <= self.goal.top:
            return self.goal.to
        return sorted(c.count for c in (*self.ranking, *self._open.values()))[self.goal.top - 1]

    def _next_slice(self) -> Slice | None:
        if len(self._open) >= MAX_OPEN or not self._slices_left(self._sliced):
            return None
        most, length = 0, self.route.space._slice
        if self.goal.fewest:
            last = self._last()
            most, length = last.count if last else self.goal.to, min(length, FEWEST_SLICE)
        start, self._sliced = self._sliced, min(self._sliced + length, self.route.length)
        return Slice(self.route, self.goal, start, self._sliced, most)

    def _slices_left(self, place: int) -> bool:
        last = self._last()  # if even it has no pseudoprime, a later test could only tie
        return place < self.route.length and not (last and not last.first)

    def _last(self) -> Candidate | None:
        return self.ranking[-1] if len(self.ranking) == self.goal.top else None

    def _enter(self, candidates: list[Candidate]) -> None:
        key, before = self.goal.key, self._last()
        for candidate in sorted(candidates, key=key):
            last = self._last()
            if last and key(candidate) > key(last):
                self._close(candidate.place)
            elif self.goal.settled(candidate):
                self._close(candidate.place)
                insort(self.ranking, candidate, key=key)
                del self.ranking[self.goal.top :]
            else:
                self._open[candidate.place] = candidate
        if (last := self._last()) and last is not before:
            for place in [p for p, c in self._open.items() if key(c) > key(last)]:
                self._close(place)

    def _close(self, place: int) -> None:
        self._open.pop(place, None)
        self._sent.pop(place, None)
