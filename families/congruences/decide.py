"""Decide a condition on a family: the claim that proves it, or its smallest counterexample.

Each part of the condition has its own boxes. The box with the least member is always examined
next, so the first that fails holds the smallest counterexample.
"""

import heapq
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cmp_to_key
from itertools import count
from typing import Any

from families.congruences import nature
from families.congruences.examine import examine
from families.congruences.search import Search
from families.congruences.splits import Outcome, Settled, Slot, Split, Stuck, peel
from proofs import printing
from proofs.congruences.cases import primes_of
from proofs.congruences.forms import OTHER
from proofs.fileformat import Json
from proofs.shapes import Box, Point, corner, single, within
from proofs.work import Undecided

CLASS, NATURE = (-2, OTHER), (-1, OTHER)  # the parts that are about n itself
_CLASS_STEPS = 500  # roughly what it costs to examine one class of a split
_WIDEST = 100  # before a split into more classes, members are tried in order for as long
_REMEMBERED = 16  # failures that are kept, since the next boxes often hold one of them
_SHORT_BITS = 512  # members below this are compared by their values
DOUBT_SHARE = 20  # where no rule is expected to work, a twentieth of the limit goes on trials

Part = tuple[int, int]  # a clause and a prime


@dataclass(frozen=True)
class Failure:
    point: Point
    fault: Json | str


@dataclass(frozen=True, order=True)
class _Task:
    """One part of the condition on one box, and its place in the tree."""

    rank: Any
    part: Part
    ticket: int
    box: Box = field(compare=False)
    slot: Slot = field(compare=False)


def _about_n(search: Search) -> list[Part]:
    statement = search.statement
    return [CLASS] * (statement.step > 1) + [NATURE] * bool(statement.nature)


def parts_of(search: Search) -> list[Part]:
    listed = enumerate(search.statement.clauses)
    # The other primes go first, since they may add to those that are listed.
    parts = [(c, p) for c, clause in listed for p in sorted(primes_of(clause, search.primes))]
    return _about_n(search) + parts


def outcome_of(search: Search, box: Box, part: Part) -> Outcome:
    key = box, part
    if key not in search.outcomes:
        members = search.members(box)
        if part in (CLASS, NATURE):
            found = (nature.in_class if part == CLASS else nature.of_nature)(search, members)
        else:
            found = examine(search, members, *part)
        search.outcomes[key] = found
    return search.outcomes[key]


def direct_fault(search: Search, point: Point) -> Json | str | None:
    """Why one member fails, by computing with the member itself."""
    for part in _about_n(search):
        found = outcome_of(search, single(point), part)
        if isinstance(found, Settled) and not found.holds:
            return found.leaf
    faults = (search.direct(point, c) for c in range(len(search.statement.clauses)))
    return next(filter(None, faults), None)


def prove_box(search: Search, box: Box, smallest: bool = True) -> Json | Failure:
    """The fields of a proof, or a member that fails."""
    while True:
        parts = parts_of(search)
        found = _Walk(search, box, parts, smallest).run()
        if isinstance(found, Failure) or parts == parts_of(search):
            return found


def holds(search: Search, box: Box) -> bool:
    """Whether the condition is proved on the whole box."""
    search.work.spend(2 * len(search.failing))
    if any(within(single(point), box) for point in search.failing):
        return False
    try:
        found = prove_box(search, box, smallest=False)
    except Undecided:
        search.work.spend(0)  # a doubt about one box is no reason to stop, but the limit is
        return False
    if isinstance(found, Failure):
        search.failing = [found.point, *search.failing[:_REMEMBERED]]
    return not isinstance(found, Failure)


def _nature_of(search: Search, box: Box) -> Json:
    """The fields that show the members prime or composite, once that is settled."""
    found = outcome_of(search, box, NATURE) if search.statement.nature else Settled(True, {})
    assert isinstance(found, Settled) and isinstance(found.leaf, dict)
    return found.leaf


class _Walk:
    """Unless the `smallest` failure is wanted, large boxes go first and any doubt ends the walk."""

    def __init__(self, search: Search, box: Box, parts: list[Part], smallest: bool) -> None:
        self.search, self.box, self.smallest = search, box, smallest
        self.roots: dict[Part, list[Any]] = {part: [None] for part in parts}
        self.ticket = count()
        self.waiting: list[_Task] = []
        self.aside: list[_Task] = []  # in doubt, and tried far enough
        self.doubt, self.patience = "", search.work.limit // DOUBT_SHARE
        self.on_trials = 0  # steps spent on single members in place of a wide split

    def _compare(self, x: Point, y: Point) -> int:
        return self.search.shape.compare(x, y, self.search.work) or (x > y) - (x < y)

    def _size(self, point: Point) -> tuple[int, Any]:
        """A key that orders members. `bits` is at most twice too large."""
        shape, large = self.search.shape, 2**_SHORT_BITS
        is_long = shape.bits(point) > 2 * _SHORT_BITS + 64
        value = large if is_long else min(large, shape.member(point, self.search.work))
        return value, point if value < large else cmp_to_key(self._compare)(point)

    def _add(self, box: Box, part: Part, slot: Slot) -> None:
        ticket = next(self.ticket)
        rank = self._size(corner(box)) if self.smallest else ticket
        heapq.heappush(self.waiting, _Task(rank, part, ticket, box, slot))

    def run(self) -> Json | Failure:
        for part, root in self.roots.items():
            self._add(self.box, part, Slot(root))
        failure = self._first_failure()
        if failure and self.aside:  # the smallest may lie in a box that was put aside
            self.waiting = sorted(self.aside)
            return self._first_failure(before=failure.point) or failure
        if failure:
            return failure
        if self.aside:
            least = printing.member(self.search.shape, corner(min(self.aside).box))
            raise Undecided(f"{self.doubt}. No member below {least[:60]} fails")
        trees = [[*part, root[0]] for part, root in self.roots.items() if part[0] >= 0]
        return {"parts": trees, **_nature_of(self.search, self.box)}

    def _first_failure(self, before: Point | None = None) -> Failure | None:
        """Up to a given member no box is put aside."""
        search, work = self.search, self.search.work
        while self.waiting:
            task = heapq.heappop(self.waiting)
            point, spent = corner(task.box), work.spent
            if before is not None and self._compare(point, before) >= 0:
                break
            work.spend(50)
            if search.is_short(point) and (fault := direct_fault(search, point)):
                return Failure(point, fault)
            found = outcome_of(search, task.box, task.part)
            if isinstance(found, Split) and found.period > 1 and task.part[1] != OTHER:
                found = self._at_corner(task) or found
            if isinstance(found, Settled):
                if not found.holds:
                    return Failure(point, found.leaf)
                task.slot.fill(found.leaf)
            elif before is None and self._gives_up(task, found, work.spent - spent):
                self.aside.append(task)
            else:
                how = self._narrowed(task, found, work.spent - spent)
                for smaller, slot in task.slot.split(task.box, how, work):
                    self._add(smaller, task.part, slot)
        return None

    def _at_corner(self, task: _Task) -> Settled | None:
        """A long least member that fails spares the split of its box into classes."""
        point = corner(task.box)
        if self.search.is_short(point):
            return None
        with suppress(Stuck):
            found = outcome_of(self.search, single(point), task.part)
            if isinstance(found, Settled) and not found.holds:
                return found
        return None

    def _gives_up(self, task: _Task, how: Split, steps: int) -> bool:
        """Where no rule is expected to work, short members are still tried for a while."""
        if not how.doubt or task.part == NATURE:
            return False
        if not self.smallest:
            raise Undecided(how.doubt)
        self.doubt = how.doubt
        self.patience -= steps + _CLASS_STEPS
        return self.patience < 0 or not self.search.is_short(corner(task.box))

    def _narrowed(self, task: _Task, how: Split, steps: int) -> Split:
        """One of the first members mostly fails, so they are tried until that costs as much."""
        if how.period <= _WIDEST or self.on_trials > how.period * _CLASS_STEPS // 4:
            return how
        if how.period == task.part[1] and how.period * _CLASS_STEPS < self.search.work.limit // 10:
            return how
        self.on_trials += steps + _CLASS_STEPS
        return peel(self.search.members(task.box), how.variable)


def decide(search: Search) -> Json:
    """The claim, without its statement."""
    shape = search.shape
    first = shape.starts
    if search.is_short(first) or not search.is_easy:
        with suppress(Undecided):
            trial = search.afresh()
            if fault := direct_fault(trial, first):
                return trial.claim("condition counterexample", {"at": first, "fault": fault}, [])
            if not shape.variables:
                return trial.claim("condition", {"proof": _by_value(trial)}, [])
    found = prove_box(search, shape.box)
    if isinstance(found, Failure):
        fields = {"at": found.point, "fault": found.fault}
        return search.claim("condition counterexample", fields, [])
    return search.claim("condition", {"proof": found})


def _by_value(search: Search) -> Json:
    """The proof for a single number, which needs no factors."""
    statement = search.statement
    listed = sorted(statement.primes)
    parts = [
        [c, p, {"value": (c, ())}]
        for c, clause in enumerate(statement.clauses)
        for p in primes_of(clause, listed)
    ]
    return {"parts": parts, **_nature_of(search, ())}
