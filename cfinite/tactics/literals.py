"""Single atoms and their negations that a general rule settles: bounds, A != B, and composites."""

from contextlib import suppress
from itertools import islice

from cfinite.tactics.composites.indices import from_a_prime_term
from cfinite.tactics.goals import moving
from cfinite.tactics.points import first_point, sample
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_first_value
from proofs.building import BOUNDS, COMPUTE, HYPOTHESIS, IDENTITY, rewritten
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Not, atom, difference, divides, equal, literal, negation
from proofs.language.ranges import Range
from proofs.language.terms import Term

_SAMPLE = 60  # first points, whose values suggest a modulus or a common factor
_MODULI = range(2, 65)  # those that are tried to tell the two sides of A != B apart
_LATER = 20  # first values that may be set aside before bounds apply
_ATTEMPT_SHARE = 30


def by_bounds(goal: Goal, search: Search) -> Outcome | None:
    """Interval arithmetic, perhaps after the first values of the one variable."""
    if not literal(goal.conclusion):
        return None
    if search.accepts(goal, BOUNDS):
        return BOUNDS
    names = moving(goal.conclusion, goal)
    if len(names) != 1 or (allowed := goal.range(names[0])).low is None:
        return None
    later = goal.restricted({names[0]: Range(low=allowed.low + _LATER * allowed.modulus)})
    holds_later = not later.is_vacuous and search.accepts(later, BOUNDS)
    return by_first_value(goal, names[0], search) if holds_later else None


def unequal(goal: Goal, search: Search) -> Proof | None:
    """A != B, because some small number never divides A - B."""
    match goal.conclusion:
        case Not(Atom("=", (left, right))):
            gap = difference(left, right)
        case _:
            return None
    if proof := _by_constant_gap(goal, gap, search):
        return proof
    values = [search.evaluator.integer(gap, at) for at in sample(goal, _SAMPLE, search, gap)]
    for modulus in islice((m for m in _MODULI if values and all(x % m for x in values)), 3):
        apart = goal.showing(Not(divides(modulus, gap)))
        if proof := search.proof(apart, _ATTEMPT_SHARE):
            return Proof("incongruent", {"modulus": modulus}, (proof,))
    return None


def _by_constant_gap(goal: Goal, gap: Term, search: Search) -> Proof | None:
    """A - B is one number c, other than 0, and so a greater number does not divide it."""
    with suppress(Rejected):
        c = search.evaluator.rational(gap, first_point(goal))
        constant: Term = c.numerator if c.denominator == 1 else c
        if c and search.accepts(goal.showing(equal(gap, constant)), IDENTITY):
            modulus = abs(c.numerator) + 1
            changes = [(gap, constant, IDENTITY)]
            apart = rewritten(Not(divides(modulus, constant)), changes, COMPUTE)
            return Proof("incongruent", {"modulus": modulus}, (apart,))
    return None


def composite(goal: Goal, search: Search) -> Outcome | None:
    """That a term is composite or is not prime, and what follows where one is prime."""
    match goal.conclusion:
        case Not(Atom("prime", (term,))) if goal.gives(because := atom("composite", term)):
            return Proof("neither", {"because": because}, (HYPOTHESIS,))
        case Not(Atom("composite", (term,))) if goal.gives(because := atom("prime", term)):
            return Proof("neither", {"because": because}, (HYPOTHESIS,))
        case Atom("composite", (term,)) | Not(Atom("prime", (term,))):
            from cfinite.tactics.composites.tactic import decide  # most goals start without it

            return decide(goal, term, search)
        case Atom("prime", (str(),)):
            return from_a_prime_term(goal, search)
    return from_a_prime_term(goal, search) if goal.gives(negation(goal.conclusion)) else None
