"""Claims about the members of a family, which go to the theory for the member's form.

A product of powers goes to those in `search.theories`, which use no hypothesis but the ranges. So
a claim about 3^p with p prime follows from the one about all p. Other members go to the classical
theory.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from importlib import import_module
from typing import Any

from cfinite.tactics.naming import is_about_members, letter_for_n, with_member
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from proofs.building import from_wider
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification, Refutation, classifying_goal
from proofs.language.formulas import And
from proofs.language.terms import Named, named_member
from proofs.rules.members import shape_in
from proofs.shapes import Shape

ON_POWERS = ("cfinite.tactics.valuations.tactic",)  # the theories, which load when they are asked
_CLASSICAL = "cfinite.tactics.classical.tactic"
_WIDER_SHARE = 100  # a wider family is first tried for this part of the limit


def decide(goal: Goal, search: Search) -> Outcome | None:
    """For a goal that names its member."""
    if not named_member(goal.conclusion):
        return None
    found: Outcome | None = _by_theories(goal, search, "decide")
    return found


def decide_unnamed(goal: Goal, search: Search) -> Outcome | None:
    """For a goal whose member has to be found, unless its terms were searched for a prime."""
    if "searched" in search.notes(goal):
        return None
    reduction = None if named_member(goal.conclusion) else with_member(goal, search)
    if not reduction:
        return None
    try:  # Without hypotheses, the router's own trial of the points reaches about as far.
        with nullcontext() if goal.hypotheses else search.deeper():
            found = _by_theories(reduction.inner, search, "decide")
    except (Stuck, TooLong) as reason:
        if reduction.inner.variables == goal.variables:
            raise
        raise type(reason)(re.sub(rf"\b{letter_for_n(goal)}\b", "n", str(reason))) from None
    return reduction.outcome(goal, found, search) if found else None


def classify(goal: Goal, search: Search) -> Classification | None:
    """The values of the variables at which the conclusion holds."""
    if named_member(goal.conclusion):
        exact: Classification | None = _by_theories(goal, search, "classify")
        return exact
    reduction = with_member(goal, search)
    found = reduction and _by_theories(reduction.inner, search, "classify")
    return reduction.classification(found) if reduction and found else None


def _by_theories(goal: Goal, search: Search, verb: str) -> Any:
    """The first answer of a theory. If none has one, the first reason why not."""
    member = named_member(goal.conclusion)
    allowed = [goal.range(x) for x in goal.variables]
    is_endless = all(r.low is not None and (r.high is None or r.is_single) for r in allowed)
    if not (member and is_endless and is_about_members(goal.conclusion)):
        return None
    reasons = []
    for attempt in _attempts(goal, member, search, verb):
        try:
            if found := attempt():
                return found
        except (Stuck, TooLong) as reason:
            reasons.append(reason)
    if reasons:
        raise reasons[0]
    return None


def _attempts(goal: Goal, member: Named, search: Search, verb: str) -> Iterator[Callable[[], Any]]:
    def ask(theory: str, asked: Goal) -> Any:
        return getattr(import_module(theory), verb)(asked, search)

    def on_powers() -> Any:
        """Without the hypotheses that are no ranges. A counterexample has to meet them."""
        wider = Goal(goal.ranges, (), goal.conclusion)
        found = next(filter(None, (ask(theory, wider) for theory in search.theories)), None)
        if found is None or not goal.hypotheses:
            return found
        if isinstance(found, Proof):
            return from_wider(wider, found)
        if isinstance(found, Refutation):
            is_admissible = search.evaluator.holds(And(goal.hypotheses), found.point)
            return search.refutation(goal, found.point, found.proof) if is_admissible else None
        return replace(found, proof=from_wider(classifying_goal(wider, found.formula), found.proof))

    def briefly() -> Any:
        with suppress(Stuck, TooLong), search.share(_WIDER_SHARE):
            return found if isinstance(found := on_powers(), Proof) else None

    shape = _shape(goal, member, search)
    if shape and goal.hypotheses and not shape.line and verb == "decide":
        yield briefly
    if (not shape or goal.hypotheses) and len(goal.variables) == 1:
        yield lambda: ask(_CLASSICAL, goal)
    if shape:
        yield on_powers


def _shape(goal: Goal, member: Named, search: Search) -> Shape | None:
    with suppress(Rejected):
        return shape_in(goal, member, search)
    return None
