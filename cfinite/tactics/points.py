"""The points of a goal's ranges, in the order in which counterexamples are looked for.

Each variable counts its steps from its start. Points go by the total of those counts, and then by
each variable's in turn. A variable with no start steps through 0, 1, -1, 2, -2, ....

>>> from itertools import islice
>>> from proofs.language.formulas import TRUE, at_least
>>> from proofs.work import Work
>>> goal = Goal.of([at_least("k", 1), at_least("m", "k")], TRUE)
>>> list(islice(points(goal, Context(Work())), 3))
[{'k': 1, 'm': 1}, {'k': 1, 'm': 2}, {'k': 2, 'm': 2}]
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice
from math import inf

from cfinite.tactics.search import Search, TooLong
from proofs.fileformat import Rejected
from proofs.kernel.goals import Context, Goal
from proofs.language.evaluation import Point
from proofs.language.formulas import And
from proofs.language.lines import Line
from proofs.language.terms import Term
from proofs.rules.identity.variables import Variable, starts

_SAMPLE_SHARE = 1000


def _variables(goal: Goal, context: Context) -> list[Variable]:
    ranges = {x: goal.range(x) for x in goal.variables}
    found = []
    for x in starts(ranges, goal.hypotheses, context.evaluator)[0]:
        high = ranges[x.name].high
        counts_down = x.both_ways and high is not None and high <= 0
        found.append(Variable(x.name, Line(constant=high or 0), -x.step) if counts_down else x)
    return found


def first_point(goal: Goal) -> dict[str, int]:
    """Each variable at the start of its own range. It need not meet the hypotheses."""
    return {x: goal.range(x).first() for x in goal.variables}


def points(goal: Goal, context: Context) -> Iterator[dict[str, int]]:
    """They need not meet the hypotheses. There is an end only if each range has two."""
    variables = _variables(goal, context)
    most = [inf] * len(variables)
    for i, x in enumerate(variables):
        allowed = goal.range(x.name)
        if allowed.low is not None and allowed.high is not None and not x.start.terms:
            most[i] = (allowed.high - allowed.low) // x.step
    for total in count():
        if total > sum(most):
            return
        for steps in _with_total(total, most):
            context.work.spend(3 + 3 * len(steps))
            point: dict[str, int] = {}
            for x, t in zip(variables, steps, strict=True):
                taken = (t + 1) // 2 * (2 * (t % 2) - 1) if x.both_ways else t
                point[x.name] = int(x.start.at(point)) + x.step * taken
            if all(value in goal.range(x) for x, value in point.items()):
                yield point


def _with_total(total: int, most: Sequence[float]) -> Iterator[tuple[int, ...]]:
    if not most:
        yield ()
        return
    least = max(0, total - sum(most[1:]))
    for first in range(int(least), int(min(total, most[0])) + 1):
        for rest in _with_total(total - first, most[1:]):
            yield (first, *rest)


def total_of_steps(goal: Goal, context: Context) -> Term | None:
    """A term that rises with the total of the steps, unless a variable has no start."""
    total = Line()
    for x in _variables(goal, context):
        if x.both_ways or x.step < 0:
            return None
        if not goal.range(x.name).is_single:
            total += (Line.of(x.name) - x.start) * Fraction(1, x.step)
    total = Line(total.terms)
    return (total * total.grain).term if total.terms else None


def meeting(goal: Goal, context: Context) -> Iterator[dict[str, int]]:
    """The points that meet the hypotheses."""
    return (x for x in points(goal, context) if context.evaluator.holds(And(goal.hypotheses), x))


def sample(goal: Goal, most: int, search: Search, term: Term = 0) -> list[Point]:
    """The first points that meet the hypotheses, as far as those are cheap to find, and as far as
    a term is whole and cheap there."""
    found = list[Point]()
    with suppress(Rejected, TooLong), search.share(_SAMPLE_SHARE, of_all=True):
        for point in islice(meeting(goal, search), most):
            search.evaluator.integer(term, point)
            found.append(point)
    return found
