"""Rule "identity" for a claim with parameters: its witnesses, and the cases that it leaves."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from cfinite.tactics.congruences import tactic as congruences
from cfinite.tactics.counterexamples import early_points, refuted_at
from cfinite.tactics.fitting import by_quotient, multiplied_in_indices
from cfinite.tactics.plans import FailsAt, within_limits
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_classes
from cfinite.tactics.symbolic import expanded, fitted_with_parameters, polynomial_of
from proofs.building import BOUNDS, IDENTITY, after_lemma, rewritten
from proofs.fileformat import Rejected, require
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, Atom, Formula, Not, at_least, equal
from proofs.language.lines import Line
from proofs.language.terms import ParametricCall, Sum, Term, divide, variables, walk
from proofs.names import fresh_name, names_in
from proofs.rules.identity.defined import MayVanish
from proofs.rules.identity.parameters import has_parameters, in_indices
from proofs.rules.identity.rule import Fails, Plan, evaluated, parameters_of, planned
from proofs.rules.identity.scope import written_out
from proofs.rules.identity.variables import gap_of

_LEMMA_SHARE = 30  # of the limit, to show that a divisor is not 0
_CASE_SHARE = 4  # of the limit, for one case


def proved(goal: Goal, claim: Atom, search: Search) -> Proof | None:
    """Proves a claim, given as rule "identity" writes it out. None if it has no parameter."""
    if claim.relation == "=" and (found := _with_a_factor_fixed(goal, claim, search)):
        return found
    if not parameters_of(claim, goal):
        return None
    return _with_parameters(goal, claim, frozenset(), search)


def _with_parameters(goal: Goal, claim: Atom, fixed: frozenset[str], search: Search) -> Proof:
    """A lemma may come first: that a divisor is not 0, or that an index which stays is at least 0.

    The cases keep no hypothesis such as j <= 2n, in which j moves.
    """

    def after(lemma: Formula) -> Proof | None:
        if lemma in goal.hypotheses or not lemma.variables <= goal.variables:
            return None
        if not (proof := search.proof(goal.showing(lemma), _LEMMA_SHARE)):
            return None
        rest = _with_parameters(goal.assuming(lemma), claim, fixed, search)
        return after_lemma(lemma, proof, rest)

    indices = in_indices(claim) & claim.variables
    for x in sorted(indices & parameters_of(claim, goal, fixed)):
        is_bounded = any(x in h.variables and gap_of(h, search.evaluator) for h in goal.hypotheses)
        if goal.range(x).low is None and is_bounded and (proof := after(at_least(x, 0))):
            return proof
    try:
        if claim.relation == "|" and indices and indices <= variables(claim.arguments[0]):
            within_limits(goal.showing(equal(*claim.arguments)), search)
            found = _by_division(goal, search)
        else:
            found = _by_cases(within_limits(goal, search, fixed), fixed, search)
    except MayVanish as obstacle:
        if proof := after(Not(equal(obstacle.divisor, 0))):
            return proof
        raise
    if isinstance(found, Proof):
        return found
    raise FailsAt(found.point)


def _with_a_factor_fixed(goal: Goal, claim: Atom, search: Search) -> Proof | None:
    """Where an index multiplies two variables, one of them counts as a parameter."""
    for x in sorted(multiplied_in_indices(claim) & claim.variables):
        try:
            with search.share(_LEMMA_SHARE):
                if within_limits(goal, search, frozenset({x})).bounds:
                    return _with_parameters(goal, claim, frozenset({x}), search)
        except Fails:
            raise
        except (Rejected, Stuck, TooLong):
            continue
    return None


def _by_cases(plan: Plan, fixed: frozenset[str], search: Search) -> Outcome:
    """Rule "identity", with a proof of each case that remains. A false case may refute the goal."""
    goal = plan.goal
    if refutation := early_points(goal, search):
        return refutation
    verified, proofs = evaluated(plan), list[Proof]()
    if verified.remaining and not plan.bounds and (proof := _divided(goal, plan.claim, search)):
        return proof
    for point, premise in zip(verified.remaining, verified.premises, strict=True):
        with search.share(_CASE_SHARE):
            found = _case(premise, not plan.bounds, search)
        if isinstance(found, Proof):
            proofs.append(found)
        elif refutation := refuted_at(goal, {**found.point, **point}, search):
            return refutation
        else:
            return _in_classes(plan, search)
    return Proof("identity", {"fixed": sorted(fixed)} if fixed else {}, tuple(proofs))


def _in_classes(plan: Plan, search: Search) -> Outcome:
    """A hypothesis that the rule ignores, such as that p is prime, may exclude some classes."""
    for x in plan.scope.variables:
        is_restricted = any(h.variables == {x.name} for h in plan.scope.ignored)
        if is_restricted and (x.step == 1 or (x.step == 2 and x.start.constant % 2)):
            return by_classes(plan.goal, x.name, x.step + 1, search)
    raise Stuck("it needs a condition on an index that a proof by recurrences cannot use")


def _case(goal: Goal, is_the_claim: bool, search: Search) -> Outcome:
    """By a quotient of polynomials, or else by any tactic once the terms are multiplied out."""
    claim = goal.conclusion
    assert isinstance(claim, Atom)
    if proof := _divided(goal, claim, search) or congruences.decide(goal, search):
        return proof
    sides = {x: expanded(x, search) if _is_folded(x) else x for x in claim.arguments}
    simpler = replace(claim, arguments=tuple(sides[side] for side in claim.arguments))
    if is_the_claim and has_parameters(simpler):
        raise Stuck("a case is no polynomial in the parameters")
    found = search.decide(goal.showing(simpler))
    changes = [(old, new, IDENTITY) for old, new in sides.items() if old != new]
    return rewritten(simpler, changes, found) if changes and isinstance(found, Proof) else found


def _is_folded(term: Term) -> bool:
    return any(isinstance(part, ParametricCall | Sum) for part in walk(term))


def _divided(goal: Goal, claim: Atom, search: Search) -> Proof | None:
    """A divisibility between polynomials whose quotient has integer coefficients."""
    with suppress(Rejected):
        require(claim.relation == "|", "it is no divisibility")
        quotient = polynomial_of(divide(*claim.arguments[::-1]), search)
        if not any(isinstance(part, Fraction) for part in walk(quotient)):
            return _with_quotient(goal, quotient, search)
    return None


def _with_quotient(goal: Goal, quotient: Term, search: Search) -> Proof | None:
    verified = evaluated(planned(goal, search, quotient))
    if verified.remaining:
        return None
    is_whole = search.accepts(verified.premises[0], BOUNDS)
    return replace(by_quotient(quotient), premises=(BOUNDS,)) if is_whole else None


def _by_division(goal: Goal, search: Search) -> Outcome:
    """M | X, where M varies with the one index: the quotients obey a recurrence with parameters."""
    claim = written_out(goal.conclusion, goal, search.work)
    assert isinstance(claim, Atom)
    if refutation := early_points(goal, search):
        return refutation
    (modulus, multiple), indices = claim.arguments, in_indices(claim) & claim.variables
    if len(indices) != 1 or goal.range(n := min(indices)).low is None:
        raise Stuck("a divisor that varies needs a quotient in one index, which has a start")
    start, step = goal.range(n).progression
    sequence = fitted_with_parameters(multiple, modulus, n, (start, step), search)
    taken = names_in(And((claim, *goal.hypotheses))) | goal.variables
    index = n if step == 1 else divide((Line.of(n) - start).term, step)
    sequence = replace(sequence, offset=start * (step == 1), name=fresh_name(taken))
    if proof := _with_quotient(goal, ParametricCall(sequence, index), search):
        return proof
    raise Stuck("the quotients are not seen to obey a recurrence with integer coefficients")
