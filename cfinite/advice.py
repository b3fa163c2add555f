"""What may help beside a verdict: a statement often lacks only a condition, or a later start."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from cfinite.errors import InputError
from cfinite.reading.claims import Reading
from cfinite.tactics import router
from cfinite.tactics.points import first_point, points
from cfinite.verdicts import certify
from proofs import Rejected, Undecided
from proofs.kernel.goals import Goal
from proofs.kernel.theorems import Claim, Theorem, goal_of
from proofs.language import printing
from proofs.language.formulas import FALSE, And, Atom, Not, Statement, at_least, atoms
from proofs.language.ranges import as_range
from proofs.language.terms import Sum, variables, walk

_LATER_STARTS = 3
_PSEUDOPRIMES = ("pseudoprime", "pseudoprime to base", *printing.NAMED_TESTS)
_STEPS = 200_000  # for each of them, and for each other piece of advice
_SAMPLE = 200  # first points, one of which mostly meets the hypotheses


def require_a_case(reading: Reading) -> None:
    """A claim whose conditions are seen to contradict each other is true, but was not meant.

    An implication between congruences is decided even so, and `advice` has a note on it.
    """
    goal, hypotheses = goal_of(reading.statement), reading.statement.hypotheses
    are_congruences = all(x.relation == "|" or as_range(x) for x in atoms(And(goal.hypotheses)))
    if (reading.has_if and are_congruences) or _has_an_early_case(goal):
        return
    unequal = (x for x in hypotheses if isinstance(x, Atom) and x.relation == "!=")
    denials = (Statement(tuple(y for y in hypotheses if y != x), Not(x)) for x in unequal)
    for impossible in (goal.showing(FALSE), *map(goal_of, denials)):
        with suppress(Rejected, Undecided):
            if router.new_search(_STEPS).proof(impossible):
                raise InputError("no case meets the conditions: they contradict each other")


def _has_an_early_case(goal: Goal) -> bool | None:
    """Whether one of the first points meets the hypotheses, if that can be computed."""
    search, given = router.new_search(_STEPS), And(goal.hypotheses)
    with suppress(Rejected, Undecided):
        if goal.is_vacuous:
            return False
        early = islice(points(goal, search), _SAMPLE)
        return not goal.hypotheses or any(search.evaluator.holds(given, x) for x in early)
    return None


def advice(theorem: Theorem, reading: Reading) -> Iterator[str]:
    with suppress(Rejected, Undecided):
        if theorem.point is None:
            supposed = {x.relation for x in atoms(And(theorem.statement.hypotheses))}
            is_rare = not supposed.isdisjoint(_PSEUDOPRIMES)
            if not is_rare and _has_an_early_case(goal_of(theorem.statement)) is False:
                yield "none of the first values meets the hypotheses: are they as you meant them?"
            yield from _before_the_start(theorem.statement, reading)
        else:
            yield from _reversed_sums(theorem)
            yield from _later_start(theorem, reading)


def _before_the_start(statement: Statement, reading: Reading) -> Iterator[str]:
    """A variable that starts at 1 by default, where the claim fails at 0."""
    goal, holds = goal_of(statement), router.new_search(_STEPS).evaluator.holds
    for x in sorted(reading.open):
        point = first_point(goal) | {x: 0}
        allowed = replace(goal.range(x), low=0)
        start = goal.range(x).low
        is_left_out = (
            0 in allowed and start == allowed.modulus and holds(And(goal.hypotheses), point)
        )
        if is_left_out and holds(goal.conclusion, point) is False:
            yield f"the verdict turns on {x} = 0, where the claim fails; {x} starts at {start} here"


def _reversed_sums(theorem: Theorem) -> Iterator[str]:
    point, evaluator = theorem.point or {}, router.new_search(_STEPS).evaluator
    for part in walk(theorem.statement.claim):
        if isinstance(part, Sum) and variables(part.low) | variables(part.high) <= set(point):
            low, high = (evaluator.integer(end, point) for end in (part.low, part.high))
            if high < low - 1:
                yield (
                    f"at the counterexample a sum runs from {low} to {high}, so it is 0; the "
                    f"condition {printing.formula(at_least(part.high, part.low))} excludes that"
                )


def _later_start(theorem: Theorem, reading: Reading) -> Iterator[str]:
    statement, point = theorem.statement, theorem.point or {}
    goal: Goal = goal_of(statement)
    if len(point) != 1 or goal.range(x := next(iter(point))).low is None:
        return
    for steps in range(1, _LATER_STARTS + 1):
        start = point[x] + steps * goal.range(x).modulus
        later = replace(statement, hypotheses=(*statement.hypotheses, at_least(x, start)))
        proof = start in goal.range(x) and router.new_search(_STEPS).proof(goal_of(later))
        if proof and certify(Claim(later, proof), 10 * _STEPS):
            is_the_default = x in reading.open and steps == 1 and point[x] == goal.range(x).low
            turns = f"the verdict turns on {x} = {printing.number(point[x])}: " * is_the_default
            yield f"{turns}with {x} >= {printing.number(start)} the statement can be proved"
            return
