"""The box on which rule "identity" would check a goal, if it is small enough to attempt."""

from math import prod

from cfinite.tactics.fitting import PLANNING
from cfinite.tactics.search import Search, TooLong
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language.evaluation import Point
from proofs.rules.identity.rule import Fails, Plan, planned

MAX_CASES = 10_000  # the side of a box, over all its residue classes
MAX_BOX = 1_000_000  # the cases of an identity in several variables


class FailsAt(Fails):
    """A claim with parameters is false at a point, which need not be the first."""

    def __init__(self, point: Point) -> None:
        self.point = point


class TooLarge(Rejected):
    def __init__(self) -> None:
        most = f"{MAX_CASES:,} cases in a variable and {MAX_BOX:,} in all"
        super().__init__(f"the expression is too large: a proof has at most {most}")


def within_limits(goal: Goal, search: Search, fixed: frozenset[str] = frozenset()) -> Plan:
    try:
        with search.at_most(PLANNING):
            plan = planned(goal, search, None, fixed)
    except TooLong:
        raise TooLarge from None
    sides = [bound.side for bound in plan.bounds]
    if max(sides, default=0) > MAX_CASES or prod(sides) > MAX_BOX:
        raise TooLarge
    return plan
