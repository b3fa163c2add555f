"""Decide a condition on a family: its proof, or its smallest counterexample.

Each part of the condition has its own boxes. The box with the least member is always examined
next, so the first that fails holds the smallest counterexample.
"""

import heapq
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cmp_to_key
from itertools import chain, count
from typing import Any

from cfinite.tactics.search import Stuck
from cfinite.tactics.splitting import Slot, Split
from cfinite.tactics.valuations.leaves import examine
from cfinite.tactics.valuations.primality import in_class, of_nature
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.splits import Finding, Indivisible, Settled, peel
from proofs.building import BOUNDS, by_cases, each
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.formulas import And, Formula, conjuncts
from proofs.language.ranges import Box
from proofs.rules.valuations.forms import OTHER
from proofs.shapes import Power, Shape, Values, corner, single, within
from proofs.work import Undecided

CLASS, NATURE = -2, -1  # in place of a clause's position: the parts that are about n itself
_CLASS_STEPS = 500  # roughly what it costs to examine one class of a split
_WIDEST = 100  # before a split into more classes, members are tried in order for as long
_REMEMBERED = 16  # failures that are kept, since the next boxes often hold one of them
_SHORT_BITS = 512  # members below this are compared by their values
DOUBT_SHARE = 20  # where no rule is expected to work, a twentieth of the limit goes on trials

Part = tuple[int, int]  # a clause's position and a prime; or NATURE and a position among those
Trees = dict[Part, Any]  # each leaf is a Settled that holds


@dataclass(frozen=True)
class Failure:
    values: Values
    fault: Settled


@dataclass(frozen=True, order=True)
class _Task:
    """One part of the condition on one box, and its place in the tree."""

    rank: Any
    part: Part
    ticket: int
    box: Box = field(compare=False)
    slot: Slot = field(compare=False)


def _about_n(problem: Problem) -> list[Part]:
    return [(CLASS, 0)] * bool(problem.residue) + [(NATURE, k) for k in range(len(problem.natures))]


def parts_of(problem: Problem) -> list[Part]:
    """The other primes go first, since they may add to those that are listed."""
    return _about_n(problem) + [
        (c, p)
        for c, clause in enumerate(problem.clauses)
        for p in ([clause.prime] if clause.prime else [OTHER, *problem.primes])
    ]


def finding(problem: Problem, box: Box, part: Part) -> Finding:
    key, (c, p) = (box, part), part
    if key not in problem.findings:
        members = problem.members(box)
        if c == CLASS:
            problem.findings[key] = in_class(problem, members)
        elif c == NATURE:
            problem.findings[key] = of_nature(problem, members, problem.natures[p])
        else:
            problem.findings[key] = examine(problem, members, c, p)
    return problem.findings[key]


def _direct_fault(problem: Problem, values: Values) -> Settled | None:
    """Why one member fails, by computing with the member itself."""
    about_n = (finding(problem, single(values), part) for part in _about_n(problem))
    clauses = (problem.direct(values, c) for c in range(len(problem.clauses)))
    return next(
        (x for x in chain(about_n, clauses) if isinstance(x, Settled) and not x.holds), None
    )


def _settle(problem: Problem, box: Box, smallest: bool = True) -> Trees | Failure:
    while True:
        parts = parts_of(problem)
        found = _Walk(problem, box, parts, smallest).run()
        if isinstance(found, Failure) or parts == parts_of(problem):
            return found


def holds(problem: Problem, box: Box) -> bool:
    """Whether a box lies in the family, and the condition is proved on all of it."""
    problem.work.spend(2 * len(problem.failing))
    if not within(box, problem.shape.box) or any(within(single(x), box) for x in problem.failing):
        return False
    try:
        found = _settle(problem, box, smallest=False)
    except Undecided:
        problem.work.spend(0)  # a doubt about one box is no reason to stop, but the limit is
        return False
    if isinstance(found, Failure):
        problem.failing = [found.values, *problem.failing[:_REMEMBERED]]
    return not isinstance(found, Failure)


def prove_box(problem: Problem, box: Box) -> Proof:
    """The proof of the condition on a box where it holds."""
    found = _settle(problem, box)
    assert not isinstance(found, Failure)
    return _proof(problem, box, found)


def _proof(problem: Problem, box: Box, trees: Trees | None) -> Proof:
    """Without trees, the box is one member, and each clause is computed there."""

    def of_part(part: Part) -> Proof:
        tree = trees[part] if trees else finding(problem, box, part)
        return by_cases(tree, problem.shape.variables, box, lambda _, leaf: leaf.proof())

    def of_clause(c: int) -> Proof:
        if trees is None or (box == single(corner(box)) and problem.is_short(corner(box))):
            return problem.direct(corner(box), c).proof()
        if p := problem.clauses[c].prime:
            return of_part((c, p))
        primes, other = problem.primes, printing.letters(["q"], problem.goal.variables)["q"]
        witness = {"primes": list(map(problem.prime_record, primes)), "other": other}
        return Proof("prime by prime", witness, tuple(of_part((c, p)) for p in (*primes, OTHER)))

    proofs: dict[Formula, Proof] = {x.stated: of_clause(c) for c, x in enumerate(problem.clauses)}
    proofs |= {asked: of_part((NATURE, k)) for k, asked in enumerate(problem.natures)}
    if problem.residue:
        proofs[problem.residue.stated] = of_part((CLASS, 0))
    listed = [proofs.get(part, BOUNDS) for part in conjuncts(problem.goal.conclusion)]
    return each(listed) if isinstance(problem.goal.conclusion, And) else listed[0]


def _printed(shape: Shape, values: Values) -> str:
    """One member, as a product."""
    powers = [Power(factor.base, factor.exponent(values), ()) for factor in shape.powers]
    powers += [Power(shape.linear_factor(values), 1, ())] * (shape.linear_factor(values) > 1)
    return printing.tight(Shape(shape.multiplier, tuple(powers), (), ()).term)


class _Walk:
    """Unless the `smallest` failure is wanted, large boxes go first and any doubt ends the walk."""

    def __init__(self, problem: Problem, box: Box, parts: list[Part], smallest: bool) -> None:
        self.problem, self.box, self.smallest = problem, box, smallest
        self.roots: dict[Part, list[Any]] = {part: [None] for part in parts}
        self.ticket = count()
        self.waiting: list[_Task] = []
        self.aside: list[_Task] = []  # in doubt, and tried far enough
        self.doubt, self.patience = "", problem.search.steps(DOUBT_SHARE)
        self.on_trials = 0  # steps spent on single members in place of a wide split

    def _compare(self, x: Values, y: Values) -> int:
        return self.problem.shape.compare(x, y, self.problem.work) or (x > y) - (x < y)

    def _size(self, point: Values) -> tuple[int, Any]:
        """A key that orders members. `bits` is at most twice too large."""
        shape, large = self.problem.shape, 2**_SHORT_BITS
        is_long = shape.bits(point) > 2 * _SHORT_BITS + 64
        value = large if is_long else min(large, shape.member(point, self.problem.work))
        return value, point if value < large else cmp_to_key(self._compare)(point)

    def _add(self, box: Box, part: Part, slot: Slot) -> None:
        ticket = next(self.ticket)
        rank = self._size(corner(box)) if self.smallest else ticket
        heapq.heappush(self.waiting, _Task(rank, part, ticket, box, slot))

    def run(self) -> Trees | Failure:
        for part, root in self.roots.items():
            self._add(self.box, part, Slot(root))
        failure = self._first_failure()
        if failure and self.aside:  # the smallest may lie in a box that was put aside
            self.waiting = sorted(self.aside)
            return self._first_failure(before=failure.values) or failure
        if failure:
            return failure
        if self.aside:
            least = _printed(self.problem.shape, corner(min(self.aside).box))
            raise Stuck(f"{self.doubt}. No member below {least[:60]} fails")
        return {part: root[0] for part, root in self.roots.items()}

    def _first_failure(self, before: Values | None = None) -> Failure | None:
        """Up to a given member no box is put aside."""
        problem, work = self.problem, self.problem.work
        while self.waiting:
            task = heapq.heappop(self.waiting)
            point, spent = corner(task.box), work.spent
            if before is not None and self._compare(point, before) >= 0:
                break
            work.spend(50)
            if problem.is_short(point) and (fault := _direct_fault(problem, point)):
                return Failure(point, fault)
            found = finding(problem, task.box, task.part)
            if isinstance(found, Split) and found.classes > 1 and task.part[0] >= 0 < task.part[1]:
                found = self._at_corner(task) or found
            if isinstance(found, Settled):
                if not found.holds:
                    return Failure(point, found)
                task.slot.fill(found)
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
        if self.problem.is_short(point):
            return None
        with suppress(Indivisible):
            found = finding(self.problem, single(point), task.part)
            if isinstance(found, Settled) and not found.holds:
                return found
        return None

    def _gives_up(self, task: _Task, how: Split, steps: int) -> bool:
        """Where no rule is expected to work, short members are still tried for a while."""
        if not how.doubt or task.part[0] == NATURE:
            return False
        if not self.smallest:
            raise Stuck(how.doubt)
        self.doubt = how.doubt
        self.patience -= steps + _CLASS_STEPS
        return self.patience < 0 or not self.problem.is_short(corner(task.box))

    def _narrowed(self, task: _Task, how: Split, steps: int) -> Split:
        """One of the first members mostly fails, so they are tried until that costs as much."""
        if how.classes <= _WIDEST or self.on_trials > how.classes * _CLASS_STEPS // 4:
            return how
        if (
            how.classes == task.part[1]
            and how.classes * _CLASS_STEPS < self.problem.work.limit // 10
        ):
            return how
        self.on_trials += steps + _CLASS_STEPS
        return peel(self.problem.members(task.box), how.variable)


def proof_or_failure(problem: Problem) -> Proof | Failure:
    """The least member is tried first: that needs no factors, and may settle a single number."""
    box, first = problem.shape.box, problem.shape.starts
    if problem.is_short(first) or not problem.is_easy:
        with suppress(Undecided):
            trial = problem.afresh()
            if fault := _direct_fault(trial, first):
                return Failure(first, fault)
            if box == single(first):
                return _proof(trial, box, None)
    found = _settle(problem, box)
    return found if isinstance(found, Failure) else _proof(problem, box, found)
