"""A first look at a goal: its variables, its ranges, and whether it seems true at a few points."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import inf

from cfinite.tactics.goals import moving
from cfinite.tactics.order.charts import chart_of
from cfinite.tactics.order.expansions import starts_of
from cfinite.tactics.search import Search, Stuck
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language.evaluation import Point
from proofs.language.formulas import And, Formula, literal
from proofs.language.lines import Line
from proofs.language.ranges import Range
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Sum,
    Term,
    substitute,
    variables,
    walk,
)
from proofs.rules.signs import gap

_STEPS = (12, 5, 4, 3, 2, 1, 0)  # of the variable of an induction, from its start
_SHORT, NEAR = 4, 200  # so many values are computed anywhere, and all up to there
_FAR = 6  # steps of another variable


def length(allowed: Range) -> float:
    if allowed.low is None or allowed.high is None:
        return inf
    return (allowed.high - allowed.low) // allowed.modulus + 1


def is_short(allowed: Range) -> bool:
    """Whether to compute each case is the plainest proof."""
    return length(allowed) <= _SHORT or allowed.within(Range(-NEAR, NEAR))


def is_inequality(formula: Formula) -> bool:
    found = literal(formula)
    return found is not None and found[0].relation == ">="


def indices(root: Term | Formula) -> Iterator[Term]:
    """The indices, exponents and ends of sums in an expression."""
    for part in walk(root):
        match part:
            case Call(_, index) | ParametricCall(_, index) | Sum(_, _, index):
                yield index
            case Apply("^" | "factorial" | "binomial", (*_, index)):
                yield index


def in_indices(root: Term | Formula) -> list[str]:
    """The free variables that stand in those."""
    return sorted({x for index in indices(root) for x in variables(index) & variables(root)})


def _points(goal: Goal, given: dict[str, int], search: Search) -> Iterator[Point]:
    """A few points that meet the hypotheses. Some variables take a given number of steps."""
    lines, names = starts_of(goal, search), sorted(goal.variables)
    others = [x for x in names if x not in given and x not in goal.fixed]
    patterns = [dict.fromkeys(others, t) for t in (0, 1, _FAR)] + [{x: _FAR} for x in others]
    signs = (1, -1) if any(goal.range(x).low is None for x in others) else (1,)
    seen = []
    for pattern, sign in product(patterns, signs):
        point = dict[str, int]()
        while ready := [x for x in names if x not in point and _is_ready(x, lines, point)]:
            x, allowed = ready[0], goal.range(ready[0])
            distance = allowed.modulus * (pattern | given).get(x, 0)
            if x in lines:
                point[x] = int(lines[x].at(point)) + distance
            elif allowed.low is None and allowed.high is not None:
                point[x] = allowed.high - distance
            else:
                point[x] = allowed.first() + distance * (1 if allowed.low is not None else sign)
        if point not in seen and all(value in goal.range(x) for x, value in point.items()):
            seen.append(point)
            if search.evaluator.holds(And(goal.hypotheses), point):
                yield point


def _is_ready(x: str, lines: dict[str, Line], point: Point) -> bool:
    return x not in lines or lines[x].variables() <= point.keys()


def looks_true(goal: Goal, search: Search, given: dict[str, int] | None = None) -> bool:
    points = _points(goal, given or {}, search)
    return all(search.evaluator.holds(goal.conclusion, point) for point in points)


def early_failures(goal: Goal, n: str, search: Search) -> int | None:
    """How many first values of n to set aside, for an inequality to hold from there without end.
    None if it does not seem to."""
    allowed, (term, is_strict) = goal.range(n), gap(goal.conclusion)
    if moving(term, goal) == [n] and allowed.low is not None and n not in starts_of(goal, search):
        with suppress(Stuck, Rejected):
            chart = chart_of(substitute(term, goal.fixed), n, allowed, search)
            first = chart.holds_from(replace(allowed, high=None), is_strict)
            return None if first is None else (first - allowed.low) // allowed.modulus
        return None
    last = next((t for t in _STEPS if not looks_true(goal, search, {n: t})), -1)
    return None if last in _STEPS[:2] else last + 1
