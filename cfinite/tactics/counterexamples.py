"""Counterexamples by trying the points in order, and proofs by trying all of finitely many."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cmp_to_key
from math import comb, prod

from cfinite.tactics.goals import exponentials
from cfinite.tactics.naming import is_about_members, naming_of
from cfinite.tactics.points import points, total_of_steps
from cfinite.tactics.search import Meaningless, Outcome, Search, Stuck, TooLong
from cfinite.tactics.sieve import Sieve
from proofs.building import computed_below
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.theorems import Refutation
from proofs.language import printing
from proofs.language.evaluation import Point
from proofs.language.formulas import And, Atom, Not, Or, at_least, atoms, conjuncts, negation
from proofs.language.terms import Apply, named_member, substitute, walk
from proofs.rules import computation
from proofs.rules.intervals import tightened
from proofs.rules.members import shape_in
from proofs.shapes import Shape

_FEW = 2000  # points that are simply tried, before any rule
_POINT = 10  # steps that the trial of a point takes at least


def fails_at(goal: Goal, point: Point, search: Search) -> bool:
    """Whether a point meets the hypotheses, and the conclusion is false there."""
    holds = search.evaluator.holds
    if not holds(And(goal.hypotheses), point):
        return False
    truth = holds(goal.conclusion, point)
    if truth is None:
        where = f" at {printing.point(point)}" if point else ""
        raise Meaningless(f"the claim has no value{where}: {_why(goal, point, search)}")
    return not truth


def _why(goal: Goal, point: Point, search: Search) -> str:
    try:
        for atom in atoms(goal.conclusion):
            for term in atom.arguments:
                search.evaluator.remainder(term, point, 1)
    except Rejected as error:
        return str(error)
    return "a term is not defined"


def _in_order(goal: Goal, search: Search) -> Iterator[Point]:
    shape = _powers(goal, search)
    return _by_member(shape, search) if shape else points(goal, search)


def _powers(goal: Goal, search: Search) -> Shape | None:
    """A member that is a product of powers in several variables. Its points go by its size."""
    if len(goal.variables) < 2:
        return None
    with suppress(Rejected):
        member = named_member(goal.conclusion)
        if not member and is_about_members(goal.conclusion):
            naming = naming_of(goal.conclusion, search.evaluator)
            member = naming.member if naming else None
        shape = member and shape_in(goal, member, search)
        is_endless = all(goal.range(x).high is None for x in goal.variables)
        if shape and is_endless and goal.variables == {*shape.variables}:
            return shape
    return None


def _by_member(shape: Shape, search: Search) -> Iterator[Point]:
    def compare(x: tuple[int, ...], y: tuple[int, ...]) -> int:
        return shape.compare(x, y, search.work) or (x > y) - (x < y)

    size = cmp_to_key(compare)
    waiting, seen = [(size(shape.starts), shape.starts)], {shape.starts}
    while True:
        _, values = heapq.heappop(waiting)
        yield shape.point(values)
        for v, (_, step) in enumerate(shape.box):
            if (later := (*values[:v], values[v] + step, *values[v + 1 :])) not in seen:
                seen.add(later)
                heapq.heappush(waiting, (size(later), later))


def first_failure(goal: Goal, search: Search) -> Refutation | None:
    """Tries the points until one fails, or until they or the limit on work are at an end."""
    for point in _in_order(goal, search):
        if fails_at(goal, point, search):
            return as_first(goal, search.refutation(goal, point), search)
    return None


def as_first(goal: Goal, refutation: Refutation, search: Search) -> Refutation:
    """The refutation at the first point that fails, with the proof that none before it does."""
    size, point = total_of_steps(goal, search), refutation.point
    if size is None or _powers(goal, search):
        return refutation
    before = goal.assuming(Not(at_least(size, substitute(size, point))))
    if _finite_values(before, search) is None:
        return refutation
    smallest = computed_below(size, point, search.computed(before, hypotheses=True))
    return replace(refutation, size=size, smallest=smallest)


def earliest(goal: Goal, refutation: Refutation, search: Search) -> Refutation:
    """The first counterexample if a tenth of the limit reaches it, and otherwise the given one."""
    distance = sum(abs(value - goal.range(x).first()) for x, value in refutation.point.items())
    moving = len(goal.variables - goal.fixed.keys())
    is_near = comb(distance + moving, moving) * _POINT * moving**2 < search.steps(10)
    with suppress(Stuck, TooLong, Rejected), search.share(10 if is_near else 300):
        for point in _in_order(goal, search):
            if point == refutation.point:
                return as_first(goal, refutation, search)
            if fails_at(goal, point, search):
                return as_first(goal, search.refutation(goal, point), search)
    return refutation


def refuted_at(goal: Goal, point: Point, search: Search) -> Refutation | None:
    """From a point at which a part of the goal fails. Other variables take their first values."""
    whole = {x: point.get(x, goal.range(x).first()) for x in goal.variables}
    is_inside = all(value in goal.range(x) for x, value in whole.items())
    return search.refutation(goal, whole) if is_inside and fails_at(goal, whole, search) else None


def _finite_values(goal: Goal, search: Search) -> dict[str, range] | None:
    """The values that rule "compute" would try, if they are finitely many."""
    ranges = tightened(goal, search.evaluator)
    if not all(x in ranges and ranges[x].is_finite for x in goal.variables):
        return None
    return {x: ranges[x].values() for x in goal.variables}


def _count(values: dict[str, range]) -> int:
    return prod(max(0, -((r.start - r.stop) // r.step)) for r in values.values())


def few_points(goal: Goal, search: Search) -> Outcome | None:
    values = _finite_values(goal, search)
    if values is None or _count(values) > _FEW:
        return None
    with search.share(10):
        return _each_point(goal, values, search)


def all_points(goal: Goal, search: Search) -> Outcome | None:
    """For a goal with finitely many points."""
    values = _finite_values(goal, search)
    return None if values is None else _each_point(goal, values, search)


def _each_point(goal: Goal, values: dict[str, range], search: Search) -> Outcome:
    for point in computation.points(values, search.work):
        if fails_at(goal, point, search):
            return earliest(goal, search.refutation(goal, point), search)
    return search.computed(goal, hypotheses=bool(goal.hypotheses))


def early_points(goal: Goal, search: Search) -> Refutation | None:
    """Most false claims fail at one of their first points."""
    with suppress(TooLong), search.at_most(min(20_000, search.steps(100))):
        return first_failure(goal, search)
    return None


def _is_diophantine(goal: Goal) -> bool:
    """Whether it supposes or denies an equation in several variables, with one in an exponent."""
    for formula in (*goal.hypotheses, *conjuncts(negation(goal.conclusion))):
        if isinstance(formula, Atom) and formula.relation == "=" and len(formula.variables) > 1:
            parts = [part for part in walk(formula) if isinstance(part, Apply)]

            if exponentials(formula) and all(
                x.operation in ("+", "-", "*", "/", "^") for x in parts
            ):
                return True
    return False


def last_resort(goal: Goal, reason: Stuck | TooLong, search: Search) -> Refutation:
    """Where no proof is found, a hundredth of the limit goes on trying points.

    Alternatives about the solutions of a condition get more, as no theory has tried those.
    """
    tried, failure, variable = 0, None, min(goal.variables, default="")
    sieve = Sieve(goal, variable, search) if len(goal.variables) == 1 else None
    share = 15 if sieve and sieve.slope and isinstance(goal.conclusion, Or) else 100
    with suppress(TooLong, Rejected), search.share(share):
        for point in _in_order(goal, search):
            is_refused = sieve and share < 100 and sieve.refuses(point[variable])
            if not is_refused and fails_at(goal, point, search):
                failure = point
                break
            tried += 1
    if failure is not None:
        return as_first(goal, search.refutation(goal, failure), search)
    if isinstance(reason, Stuck) and _is_diophantine(goal):
        reason = Stuck("no rule solves an exponential Diophantine equation in general")
    if tried and isinstance(reason, Stuck):
        raise Stuck(f"{reason}. None of the first {tried:,} cases is a counterexample")
    raise reason
