"""A claim that supposes d | n, from the same claim with d*k for n."""

from cfinite.tactics.arithmetic.sides import Sides
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_first_value, cited
from proofs.building import (
    COMPUTE,
    HYPOTHESIS,
    contradiction,
    if_given,
    modus_ponens,
    rewritten,
    whether,
)
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, Iff, Not, at_least, atoms, divides, equal
from proofs.language.ranges import Range
from proofs.language.terms import Term, divide, multiply, substitute, variables
from proofs.rules.arithmetic.known import Citation
from proofs.rules.identity.parameters import has_parameters, in_indices

_ATTEMPT_SHARE = 20


def decide(goal: Goal, search: Search) -> Outcome | None:
    """For an index n of a claim with parameters, or one of a term that is prime or composite."""
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("|", (d, str(n))) if variables(d) and n not in {*variables(d), *goal.fixed}:
                others = [x for x in goal.hypotheses if x != hypothesis and n in x.variables]
                claim = if_given(others, goal.conclusion)
                natures = (x for x in atoms(claim) if x.relation in ("prime", "composite"))
                if any(n in in_indices(x) for x in natures):
                    return _as_product(others, d, n, 1, Sides(goal, search))
                if isinstance(d, str) and _is_with_parameters(goal, d, n):
                    if goal.fixed.get(d) == 0:
                        return _at_zero(goal, d, n, search)
                    if goal.range(d).low == 0:
                        return by_first_value(goal, d, search)
                    return _as_product(others, d, n, 0, Sides(goal, search))
    return None


def _is_with_parameters(goal: Goal, m: str, n: str) -> bool:
    """Whether n is an index of an equation or a divisibility with parameters, and m, n >= 0."""
    claim = goal.conclusion
    is_natural = all(goal.range(x).within(Range(low=0)) for x in (m, n))
    is_a_clause = isinstance(claim, Atom) and claim.relation in ("|", "=")
    return is_natural and is_a_clause and n in in_indices(claim) and has_parameters(claim)


def _at_zero(goal: Goal, m: str, n: str, search: Search) -> Proof | None:
    """If n were not 0, then 0 would both divide it and not divide it."""
    is_zero, is_divided = equal(n, 0), divides(0, n)
    same = cited(goal.showing(Iff(is_divided, is_zero)), "zero", (n,), {}, search)
    rest = search.proof(goal.assuming(is_zero), _ATTEMPT_SHARE)
    if not (same and rest):
        return None
    does = rewritten(divides(m, n), [(0, m, COMPUTE)], HYPOTHESIS)
    does_not = rewritten(Not(is_zero), [(is_divided, is_zero, same)], HYPOTHESIS)
    absurd = contradiction(is_divided, does_not, does)
    return whether(is_zero, rest, absurd)


def _as_product(others: list[Formula], d: Term, n: str, least: int, sides: Sides) -> Proof | None:
    """`others` are the other hypotheses on n. The cofactor k starts at `least`."""
    k, cofactor, search = next(sides.letters("kcj")), divide(n, d), sides.search
    inner = if_given(others, sides.goal.conclusion)
    general, supposed = substitute(inner, {n: multiply(d, k)}), [at_least(k, least)]
    positive = at_least(cofactor, 1)
    sides.ways[positive] = lambda: sides.cite(Citation("cofactor", (n, d)), positive)

    sides.in_general(general, supposed, [k], lambda goal: search.proof(goal, _ATTEMPT_SHARE))
    proof = sides.as_instance(general, supposed, {k: cofactor})
    if not (proof and (same := sides.prove(equal(n, multiply(d, cofactor))))):
        return None
    proof = rewritten(substitute(general, {k: cofactor}), [(n, multiply(d, cofactor), same)], proof)
    return modus_ponens(others, proof)
