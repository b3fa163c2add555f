"""Decide a condition on a family: the claim that proves it, or its smallest counterexample.

Each part of the condition has its own boxes. The box with the least member is always examined
next, so the first that fails holds the smallest counterexample.
"""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import count
from typing import Any

from families.congruences import nature
from families.congruences.examine import Outcome, Settled, examine
from families.congruences.search import Search
from families.congruences.splits import Slot, peel
from proofs import printing
from proofs.congruences.cases import primes_of
from proofs.congruences.forms import OTHER
from proofs.fileformat import Json
from proofs.shapes import Box, Point, corner
from proofs.work import Undecided

CLASS, NATURE = (-2, OTHER), (-1, OTHER)  # the parts that are about n itself
_WIDEST = 100  # members are tried in order sooner than a variable is split into more classes
_DOUBT_SHARE = 20  # where no rule is expected to work, a twentieth of the limit goes on trials

Part = tuple[int, int]  # a clause and a prime


@dataclass(frozen=True)
class Failure:
    point: Point
    fault: object


def parts_of(search: Search) -> list[Part]:
    statement = search.statement
    listed = enumerate(statement.clauses)
    # The other primes go first, since they may add to those that are listed.
    parts = [(c, p) for c, clause in listed for p in sorted(primes_of(clause, search.primes))]
    return [CLASS] * (statement.step > 1) + [NATURE] * bool(statement.nature) + parts


def outcome_of(search: Search, box: Box, part: Part) -> Outcome:
    key = box, part
    if key not in search.outcomes:
        members = search.members(box)
        if part in (CLASS, NATURE):
            found = (nature.in_class if part == CLASS else nature.of_nature)(search, members)
        else:
            found = examine(search, members, *part)
        search.outcomes[key] = found
    outcome: Outcome = search.outcomes[key]
    return outcome


def direct_fault(search: Search, point: Point) -> object | None:
    """Why one member fails, by computing with the member itself."""
    single = tuple((value, 0) for value in point)
    statement = search.statement
    for part in [CLASS] * (statement.step > 1) + [NATURE] * bool(statement.nature):
        found = outcome_of(search, single, part)
        if isinstance(found, Settled) and not found.holds:
            return found.leaf
    faults = (search.direct(point, c) for c in range(len(statement.clauses)))
    return next(filter(None, faults), None)


def prove_box(search: Search, box: Box) -> Json | Failure:
    """The fields of a proof, or the least member that fails."""
    while True:
        parts = parts_of(search)
        found = _Walk(search, box, parts).run()
        if isinstance(found, Failure) or parts == parts_of(search):
            return found


class _Walk:
    def __init__(self, search: Search, box: Box, parts: list[Part]) -> None:
        self.search, self.box = search, box
        self.roots: dict[Part, list[Any]] = {part: [None] for part in parts}
        self.size, self.ticket = cmp_to_key(self._compare), count()
        self.waiting: list[tuple[Any, Part, int, Box, Slot]] = []
        self.aside: list[tuple[Any, Part, int, Box, Slot]] = []  # in doubt, and tried far enough
        self.doubt, self.patience = "", search.work.limit // _DOUBT_SHARE

    def _compare(self, x: Point, y: Point) -> int:
        return self.search.shape.compare(x, y, self.search.work) or (x > y) - (x < y)

    def _add(self, box: Box, part: Part, slot: Slot) -> None:
        heapq.heappush(self.waiting, (self.size(corner(box)), part, next(self.ticket), box, slot))

    def run(self) -> Json | Failure:
        for part, root in self.roots.items():
            self._add(self.box, part, Slot(root))
        failure = next(self._failures(), None)
        if failure and self.aside:  # the smallest may lie in a box that was put aside
            self.waiting, self.aside, self.patience = sorted(self.aside), [], self.search.work.limit
            failure = next(self._failures(before=failure.point), failure)
        if failure:
            return failure
        if self.aside:
            least = printing.member(self.search.shape, corner(min(self.aside)[3]))
            raise Undecided(f"{self.doubt}. No member below {least[:60]} fails")
        trees = [[*part, root[0]] for part, root in self.roots.items() if part[0] >= 0]
        about = outcome_of(self.search, self.box, NATURE) if NATURE in self.roots else None
        assert about is None or (isinstance(about, Settled) and isinstance(about.leaf, dict))
        return {"parts": trees, **(about.leaf if about else {})}  # type: ignore[dict-item]

    def _failures(self, before: Point | None = None) -> Iterator[Failure]:
        search, work = self.search, self.search.work
        while self.waiting:
            entry = heapq.heappop(self.waiting)
            _, part, _, box, slot = entry
            point, spent = corner(box), work.spent
            if before is not None and self._compare(point, before) >= 0:
                return
            is_tried = search.is_short(point)
            if is_tried and (fault := direct_fault(search, point)):
                yield Failure(point, fault)
            found = outcome_of(search, box, part)
            if isinstance(found, Settled):
                if not found.holds:
                    yield Failure(point, found.leaf)
                slot.fill(found.leaf)
                continue
            if found.doubt and part != NATURE:
                self.doubt = found.doubt
                if self.patience < 0 or not is_tried:
                    self.aside += [entry] * (before is None)
                    if before is None:
                        continue
                self.patience -= work.spent - spent + 500
            if found.period > _WIDEST and found.period != part[1]:
                found = peel(search.members(box), found.variable)
            for smaller, place in slot.split(box, found, work):
                self._add(smaller, part, place)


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
        return search.claim(
            "condition counterexample", {"at": found.point, "fault": found.fault}, []
        )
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
    about = outcome_of(search, (), NATURE) if statement.nature else None
    return {"parts": parts, **(about.leaf if isinstance(about, Settled) else {})}  # type: ignore[dict-item]
