"""Families with one variable, judged a member at a time by arithmetic that the checker lacks."""

from contextlib import suppress
from itertools import islice

from evaluating import OutOfReach, admits, holds, value

from proofs.kernel.theorems import goal_of
from proofs.language.formulas import Iff


def members(statement, count, bits, reach):
    """The points of the first members, until they grow longer than so many bits."""
    (t,) = statement.variables
    allowed = goal_of(statement).range(t)
    values = range(allowed.low, allowed.low + reach * allowed.modulus, allowed.modulus)
    with suppress(OutOfReach):
        for point in islice((x for v in values if admits(statement, x := {t: v})), count):
            if value(statement.member or t, point).numerator.bit_length() > bits:
                return
            yield point


def assert_true(theorem, count=12, bits=250, reach=400):
    """What the checker returned agrees with each of the first members."""
    statement = theorem.statement
    (t,) = statement.variables
    if theorem.verdict == "refuted":
        with suppress(OutOfReach):
            assert admits(statement, theorem.point)
    for point in members(statement, count, bits, reach):
        with suppress(OutOfReach):
            is_early = theorem.size is not None and point[t] < theorem.point[t]
            if theorem.verdict == "proved" or is_early:
                assert holds(statement.claim, point), point
            if point == theorem.point:
                assert holds(statement.claim, point) is False
            if theorem.exactly is not None:
                assert holds(Iff(statement.claim, theorem.exactly), point), point
