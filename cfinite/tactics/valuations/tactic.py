"""Decide or classify a conjunction of clauses about the members of a product of powers.

A clause is M | U, or compares v_p(U) with a formula, where U is C-finite in the member. The
conjunction may also ask that the member be in a residue class, and be prime or composite.

>>> from proofs.language.formulas import at_least, divides
>>> from proofs.language.terms import Named, add, power
>>> from proofs.work import Work
>>> n = Named("n", power(5, "i"))
>>> goal = Goal.of([at_least("i", 0)], divides(n, add(power(2, n), 1)))
>>> decide(goal, Search(Work())).point
{'i': 1}
"""

from cfinite.tactics.points import first_point
from cfinite.tactics.search import Outcome, Search, Stuck
from cfinite.tactics.valuations.classification import classification
from cfinite.tactics.valuations.deciding import Failure, proof_or_failure
from cfinite.tactics.valuations.problem import Problem
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.theorems import Classification
from proofs.language.formulas import And


def decide(goal: Goal, search: Search) -> Outcome | None:
    """A refutation is at the least member that fails."""
    if not (problem := Problem.of(goal, search)):
        return None
    try:
        found = proof_or_failure(problem)
        if not isinstance(found, Failure):
            return found
        point = first_point(goal) | problem.shape.point(found.values)
        if not search.evaluator.holds(And(goal.hypotheses), point):
            return None
        return search.refutation(goal, point, found.fault.proof())
    except Rejected as error:
        raise Stuck(str(error)) from None


def classify(goal: Goal, search: Search) -> Classification | None:
    """The formula is a disjunction of boxes."""
    problem = Problem.of(goal, search)
    try:
        return classification(problem) if problem else None
    except Rejected as error:
        raise Stuck(str(error)) from None
