"""Rule "identity": a relation between C-finite sequences follows from finitely many of its cases.

Each variable counts its steps from its start. With the other counts fixed, left - right obeys a
monic recurrence in that count, on each class modulo a period and after a delay. So zeros on a box
spread along the first variable, then along the second, and so on.

>>> from proofs.language.terms import Sum, power
>>> from proofs.work import Work
>>> odd_numbers = Sum("k", 1, "n", subtract(multiply(2, "k"), 1))
>>> verify(along(equal(odd_numbers, power("n", 2)), 0), Context(Work())).cases
7
"""

from dataclasses import dataclass
from itertools import product
from math import prod

from proofs.fileformat import Json, Rejected, require
from proofs.kernel.goals import Context, Goal, Inference, given_sequence
from proofs.language.formulas import Atom, Formula, equal, normal
from proofs.language.lines import Line
from proofs.language.ranges import Range
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, apply, multiply, subtract
from proofs.rules.identity.scope import Bound, Scope, written_out


class Fails(Rejected):
    """The conclusion is false at a point of the box that meets the hypotheses in use."""


@dataclass(frozen=True)
class Plan:
    """The goal follows if `claim` holds on a box, which has a bound for each of its variables."""

    goal: Goal
    claim: Atom
    scope: Scope
    bounds: tuple[Bound, ...]
    quotient: Recurrence | None


@dataclass(frozen=True)
class Verified(Plan):
    """The claim held at so many `cases`, which are the points of the box that were not skipped."""

    cases: int


def identity(goal: Goal, witness: Json, context: Context) -> Inference:
    """U = W; or U | W, for a constant U or from a "quotient": integers c(n) with W = U*c(n).

    The fact is a Verified.
    """
    quotient = given_sequence(witness["quotient"]) if "quotient" in witness else None
    return Inference(facts=verify(goal, context, quotient))


def verify(goal: Goal, context: Context, quotient: Recurrence | None = None) -> Verified:
    """Raises Rejected unless the rule proves the goal."""
    return evaluated(planned(goal, context, quotient))


def planned(goal: Goal, context: Context, quotient: Recurrence | None = None) -> Plan:
    """The box of a goal. Raises Rejected if the rule finds no bound."""
    claim = written_out(goal.conclusion, goal, context.work)
    if not (isinstance(claim, Atom) and claim.relation in ("=", "|")):
        raise Rejected("the conclusion is no equation and no divisibility")
    scope = Scope(goal, context.evaluator)
    if quotient:
        require(claim.relation == "|", '"|", and nothing else, has a quotient')
        claim = _with_quotient(claim, quotient, scope) if claim.variables else claim
    bounds = scope.bounds(_zero_where(claim) if claim.variables else 0)
    return Plan(goal, claim, scope, bounds, quotient)


def evaluated(plan: Plan) -> Verified:
    """Raises Fails if a case of the box is false."""
    scope, cases = plan.scope, 0
    scope.work.spend(5 * prod(bound.side for bound in plan.bounds))
    for steps in product(*(range(bound.side) for bound in plan.bounds)):
        point = scope.point(steps)
        if scope.admits(point):
            cases += 1
            truth = scope.evaluator.holds(plan.claim, point)
            require(truth is not None, f"an identity has no value at its case {cases}")
            if not truth:
                raise Fails(f"an identity fails at its case {cases}")
    return Verified(**vars(plan), cases=cases)


def _zero_where(claim: Atom) -> Term:
    """A term that is 0 just where an equation, or a divisibility by a constant, holds."""
    left, right = claim.arguments
    return subtract(left, right) if claim.relation == "=" else apply("mod", right, left)


def _with_quotient(claim: Atom, quotient: Recurrence, scope: Scope) -> Atom:
    """An equation from which a divisibility follows."""
    (left, right), (variable, *others) = claim.arguments, claim.variables
    require(not others, "a quotient is a sequence in one variable")
    require(quotient.whole, "the quotient is not given by integers")
    from_its_start = scope.region.at_least(Line.of(variable), quotient.offset)
    require(from_its_start, "the quotient is used below its first index")
    return equal(multiply(left, Call(quotient, variable)), right)


def along(conclusion: Formula, start: int, step: int = 1) -> Goal:
    """That a formula holds for n = start, start + step, ...."""
    return Goal({"n": Range.of(start, step)}, (), normal(conclusion))


def order_bounds(term: Term, goal: Goal, context: Context) -> tuple[Bound, ...]:
    """The box on which a term has to be 0, if it is to be 0 under the hypotheses of a goal."""
    scope = Scope(goal.showing(equal(term, 0)), context.evaluator)
    return scope.bounds(written_out(term, goal, context.work))
