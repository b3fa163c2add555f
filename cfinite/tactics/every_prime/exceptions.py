"""A claim that fails at only a few primes has the least of them as its first counterexample."""

from contextlib import suppress
from dataclasses import replace

from cfinite.tactics.search import Search, Stuck, TooLong
from proofs.building import HYPOTHESIS, alternative
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.language.formulas import Not, equal

_MOST = 8  # primes that fail
_SHARE = 10


def least(goal: Goal, found: Refutation, search: Search) -> Refutation:
    """The least counterexample, if the claim is proved at all but a few values; or else `found`."""
    if len(goal.variables) != 1:
        return found
    (x,), failing = goal.variables, [found.point[min(goal.variables)]]
    with suppress(Stuck, TooLong), search.share(_SHARE):
        for _ in range(_MOST):
            others = search.decide(goal.assuming(*(Not(equal(x, t)) for t in failing)))
            if isinstance(others, Refutation):
                failing.append(others.point[x])
                continue
            cases = *(alternative([0], HYPOTHESIS) for _ in failing), alternative([1], others)
            smallest = Proof("values", {"variable": x, "values": failing}, cases)
            first = search.refutation(goal, {x: min(failing)})
            return replace(first, size=x, smallest=smallest)
    return found
