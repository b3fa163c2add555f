"""The tactic for claims about divisors, gcds and valuations.

A divisibility is proved at an unknown prime, and at those primes by themselves at which that
argument fails. Any other conclusion is proved at the primes that the goal names.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice
from math import gcd

from cfinite.factoring import quick_factors
from cfinite.tactics.arithmetic import lucas, sizes, zeros
from cfinite.tactics.arithmetic.deduction import Deduction, given, proved
from cfinite.tactics.arithmetic.euler import by_eulers_criterion
from cfinite.tactics.arithmetic.facts import Facts
from cfinite.tactics.arithmetic.refinement import Attempt
from cfinite.tactics.arithmetic.residues import Residues
from cfinite.tactics.arithmetic.sides import Sides
from cfinite.tactics.arithmetic.sums import sums
from cfinite.tactics.factorisations import number_in
from cfinite.tactics.goals import applications, everything, given_primes
from cfinite.tactics.search import Outcome, Search, TooLong
from cfinite.tactics.subgoals import by_first_value
from proofs.building import rewritten
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    Atom,
    Iff,
    at_least,
    atoms,
    conjuncts,
    disjunction,
    divides,
    normal,
)
from proofs.language.lines import as_line
from proofs.language.ranges import as_range, in_ranges
from proofs.language.terms import Apply, Term, unnamed, variables, walk
from proofs.rules.arithmetic.known import Citation
from proofs.rules.arithmetic.lucas import Pair
from proofs.rules.divisibility import has_the_power

_LATEST = 6  # the value of a variable up to which first values are set aside
_SAMPLE = 2000  # values among which the solutions of a hypothesis are looked at
_LEMMA_SHARE = 30


def decide(goal: Goal, search: Search, share: int) -> Outcome | None:
    """With this share of the work. It notes if the search came to its end before that did."""
    if (written_out := unnamed(goal.conclusion)) != goal.conclusion:
        found = decide(goal.showing(written_out), search, share)
        return rewritten(written_out, [], found) if isinstance(found, Proof) else None
    if proof := zeros.with_values(goal, search) or _as_a_divisibility(goal, search):
        return proof
    sides, x = Sides(goal, search), None
    with suppress(TooLong), search.share(share, of_all=True):
        facts = Facts(sides, {})
        if (x := _vanishing(facts)) is None and facts.take_in(goal.conclusion):
            roots = _roots(facts)
            proof = (_proof(Facts(sides, roots)) if roots else None) or _proof(facts)
        search.notes(goal).add("arithmetic ended")
    if x is not None:
        return by_first_value(goal, x, search)
    return proof or by_eulers_criterion(goal, search)


def _as_a_divisibility(goal: Goal, search: Search) -> Proof | None:
    """a/b is whole if b divides a."""
    match goal.conclusion:
        case Atom("|", (1, Apply("/", (a, b)))):
            same = Iff(goal.conclusion, divides(b, a))
            why = Sides(goal, search).cite(Citation("quotient", (a, b)), same)
            if why and (proof := search.proof(goal.showing(same.right))):
                return rewritten(same.right, [(same.left, same.right, why)], proof)
    return None


def _vanishing(facts: Facts) -> str | None:
    """A variable whose first value has to be set aside, since a term may be 0 near it.

    An exponent 0 is set aside too, as the base does not divide that power; and so is a base 1.
    """
    goal, numbers, terms = facts.sides.goal, facts.numbers, list[Term]()
    for part in walk(everything(goal)):
        if isinstance(part, Atom) and part.relation == "|" and part.arguments[0] != 1:
            terms += part.arguments if not Residues(facts).truths(part) else ()
        elif isinstance(part, Apply) and part.operation in ("gcd", "lcm", "valuation"):
            terms += part.arguments
    products = [x for term in terms for x in applications(term, "*")]
    for term in (*terms, *products):
        x = zeros.vanishing(term, goal, facts.sides.search)
        if x and goal.range(x).first() < _LATEST:
            return x
    for term in terms:
        numbers.has(term)
    if (found := lucas.cyclotomic(facts)) and _starts(goal, found[0], 0, 1):
        return found[0]
    for term in numbers.spelled:
        match term:
            case Apply("^", (base, str(x))) if variables(base) and _starts(goal, x, 0):
                return x
    return None


def _starts(goal: Goal, variable: str, *values: int) -> bool:
    return goal.range(variable).low in values and not goal.range(variable).is_single


def _roots(facts: Facts) -> dict[Pair, int]:
    """4^n - 1 is a term of the powers of 4, unless other terms need those of 2."""
    shared = {}
    for pair, terms in lucas.families(facts).items():
        numbers = [number_in(facts.algebra.polynomial(x.index)) for x in terms]
        if not pair.letters and all(isinstance(c, int) for c in numbers) and not variables(pair.x):
            shared[pair] = gcd(*(c.numerator for c in numbers))
    return {pair: root for pair, root in shared.items() if root > 1}


def _proof(facts: Facts) -> Proof | None:
    conclusion = facts.sides.goal.conclusion
    attempt = _attempt(facts)
    if not (
        isinstance(conclusion, Atom)
        and conclusion in facts.divisibilities
        and variables(conclusion.arguments[0])
    ):
        used = attempt.used(conclusion)
        return None if used is None else attempt.proof(used, conclusion)
    facts.asked.discard(conclusion)
    elsewhere = attempt.at_another_prime([])
    if not (found := elsewhere.at_other_primes(conclusion)):
        return None
    listed = {}
    for p in found[1]:
        claim = has_the_power(p, *conclusion.arguments)
        if (used := attempt.used(claim)) is None or not (proof := attempt.proof(used, claim)):
            return None
        listed[p] = proof
    return elsewhere.prime_by_prime(conclusion, found[0], listed)


def _attempt(facts: Facts) -> Attempt:
    sides, goal = facts.sides, facts.sides.goal
    claim, evaluator = everything(goal), sides.search.evaluator
    sides.primes = list(islice(sides.letters("qrlst"), 3))
    facts.take_in(goal.conclusion)
    ranges = [
        x for x in conjuncts(normal(in_ranges(goal.ranges))) if x.variables <= claim.variables
    ]
    supposed = [given(x, 0) for x in ranges if facts.take_in(x)]
    supposed += [given(x) for x in goal.hypotheses if facts.take_in(x)]
    facts.asked |= {x for x in atoms(claim) if x in facts.divisibilities}
    primes = [p for p in given_primes(goal) if variables(p) and as_line(p, evaluator)]
    primes = list(filter(facts.numbers.has, primes))
    sizes.of_the_claim(facts, claim)
    lucas.of_polynomials(facts)
    if any(x.second_kind for terms in lucas.families(facts).values() for x in terms):
        facts.numbers.add(2)
    facts.name_primes()
    stages: list[Callable[[], None]] = [
        partial(sums, facts),
        partial(lucas.lifting, facts),
        partial(lucas.first_terms, facts),
        partial(_shapes, facts),
        partial(lucas.apparition, facts, [p for p in primes if _divides_a_term(p, facts)]),
        partial(lucas.apparition, facts, primes),
        partial(sizes.of_divisors, facts, claim),
    ]
    deduction = Deduction(sides.search.work)
    return Attempt(facts, deduction, Residues(facts), supposed, primes, stages, sides.primes)


def _divides_a_term(p: Term, facts: Facts) -> bool:
    """Whether a prime is in the modulus of a divisibility that has a term of a Lucas sequence."""
    values = {x.term for terms in lucas.families(facts).values() for x in terms}
    return any(p in walk(x.arguments[0]) and values & {*walk(x.arguments[1])} for x in facts.asked)


def _shapes(facts: Facts) -> None:
    """The first solutions of a hypothesis k | u(k) may suggest a prime that all but 1 have."""
    goal, holds = facts.sides.goal, facts.sides.search.evaluator.holds
    if len(goal.conclusion.variables) == 1 and all(map(as_range, atoms(goal.conclusion))):
        return  # the conclusion is such a lemma itself
    for hypothesis in [x for x in facts.divisibilities if x in goal.hypotheses]:
        if len(hypothesis.variables) > 1 or not all(map(variables, hypothesis.arguments)):
            continue
        (k,) = hypothesis.variables
        values = (x for x in range(2, _SAMPLE) if x in goal.range(k))
        solutions = list(islice((x for x in values if holds(hypothesis, {k: x})), 4))
        for p, _ in quick_factors(gcd(*solutions) or 1):
            lemma = disjunction([*[at_least(1, k)] * (1 in goal.range(k)), divides(p, k)])
            if proof := facts.sides.by_router(lemma, _LEMMA_SHARE):
                facts.add(proved(lemma, proof, 5))
                facts.name_primes()
