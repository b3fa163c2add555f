"""The two kinds of work in a hunt: a slice of many tests, and one more window of a survivor.

A test is dropped once it has more than `most` pseudoprimes. Ranking by the first one, `most` is 0.
"""

from dataclasses import dataclass, replace
from math import isqrt
from typing import Self

from families.hunting.route import Route, coefficients
from families.scanner import scan

# About a fifth of the tests outlive each bound, and a batch costs in proportion to its bound.
FIRST_STAGE = (16, 128, 1 << 10, 1 << 13, 1 << 17)
REACH, CROWD = 1 << 20, 256  # it goes on to a bound within reach, unless survivors are a crowd
WITHIN_SLICE = 10**7  # up to here, a window is too short to be a unit of its own


@dataclass(frozen=True)
class Candidate:
    """What is known of the test at `place` on the route, from the numbers up to `scanned`."""

    place: int
    coefficients: tuple[int, ...]
    first: int  # 0 if none is known
    count: int
    scanned: int

    def after(self, stop: int, first: int, count: int) -> Self:
        return replace(self, first=self.first or first, count=self.count + count, scanned=stop)


@dataclass(frozen=True)
class Goal:
    to: int
    top: int
    fewest: bool

    def key(self, candidate: Candidate) -> tuple[int, int, int]:
        """The best come first. Scanning further can only raise a candidate's key."""
        count = candidate.count if self.fewest else 0
        return count, -(candidate.first or self.to + 1), candidate.place

    def settled(self, candidate: Candidate) -> bool:
        return candidate.scanned == self.to or (candidate.first > 0 and not self.fewest)

    def window_end(self, scanned: int) -> int:
        if scanned < WITHIN_SLICE:
            return min(self.to, 4 * scanned)
        # The scanner sets up each prime below the root, which is little beside 2^14 roots' width.
        return min(self.to, scanned + min(scanned // 4, isqrt(scanned) << 14))


@dataclass(frozen=True)
class Slice:
    route: Route
    goal: Goal
    start: int
    stop: int
    most: int

    def __call__(self) -> list[Candidate]:
        """Every candidate that is still open, and the best `top` of those that are settled."""
        goal, found = self.goal, []
        for candidate in first_stage(self.route, self.start, self.stop, goal, self.most):
            while not candidate.first and candidate.scanned < min(goal.to, WITHIN_SLICE):
                stop = goal.window_end(candidate.scanned)
                (candidate,) = Window(candidate, candidate.scanned, stop, goal.fewest)()
            found.append(candidate)
        settled = sorted(filter(goal.settled, found), key=goal.key)
        return settled[: goal.top] + [c for c in found if not goal.settled(c)]


@dataclass(frozen=True)
class Window:
    candidate: Candidate
    scanned: int
    stop: int
    fewest: bool

    def __call__(self) -> list[Candidate]:
        """What the numbers in scanned+1..stop alone say of the candidate."""
        found = scan(self.candidate.coefficients, self.stop, start=self.scanned + 1, jobs=1)
        first = next(found, 0)
        count = (first > 0) + (sum(1 for _ in found) if self.fewest else 0)
        return [replace(self.candidate, first=first, count=count, scanned=self.stop)]


def first_stage(route: Route, start: int, stop: int, goal: Goal, most: int) -> list[Candidate]:
    """The tests at start..stop-1 that may yet be ranked, each once, after the compiled filter."""
    import numpy as np

    from families.hunting.small import small_pseudoprimes

    table, places = route.table(start, stop), np.arange(start, stop)
    if route.space._repeats:
        _, once = np.unique(table, axis=1, return_index=True)
        once = np.sort(once[table[:, once].any(axis=0)])
        table, places = table[:, once], places[once]
    found = []
    for bound in sorted({min(bound, goal.to) for bound in (*FIRST_STAGE, REACH)}):
        if not len(places):
            break
        firsts, counts = small_pseudoprimes(table, bound)
        alive = (counts <= most) & (bound < goal.to)
        last = bound >= FIRST_STAGE[-1] and (goal.to > REACH or alive.sum() > CROWD)
        keep = np.flatnonzero(alive & last)
        # By first pseudoprime, a test that falls here is settled, but below all the survivors.
        if bound == goal.to or not (goal.fewest or alive.sum() >= goal.top):
            fallen = np.flatnonzero(~alive)
            latest = np.where(firsts > 0, firsts, goal.to + 1)[fallen]
            best = np.lexsort((-latest, counts[fallen] * goal.fewest))[: goal.top]
            keep = np.concatenate([keep, fallen[best]])
        for i in keep:
            test = coefficients(table[:, i])
            found.append(Candidate(int(places[i]), test, int(firsts[i]), int(counts[i]), bound))
        if last:
            break
        table, places = table[:, alive], places[alive]
    return found


def perform(unit: Slice | Window) -> list[Candidate]:
    return unit()
