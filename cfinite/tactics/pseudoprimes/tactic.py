"""The cases into which a claim about the named tests is split, before theorems are chained."""

from contextlib import suppress
from functools import partial

from cfinite.tactics.counterexamples import all_points, early_points
from cfinite.tactics.pseudoprimes.chains import Asked, Chain, has_a_test
from cfinite.tactics.pseudoprimes.counterexamples import first_failure
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_parts, by_whether, carried_back, with_lemma
from proofs.building import BOUNDS, HYPOTHESIS, rewritten
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.formulas import (
    Atom,
    Formula,
    Not,
    at_least,
    atom,
    conjuncts,
    disjuncts,
    negation,
    normal,
)
from proofs.language.printing import NAMED_TESTS
from proofs.language.ranges import as_range
from proofs.language.terms import Apply, named_member, unnamed, walk


def decide(goal: Goal, search: Search) -> Outcome | None:
    asked, tests = search.once(decide, "asked", Asked), tuple(filter(has_a_test, goal.hypotheses))
    if goal.conclusion in asked.open:  # the router has handed back what it was asked
        return None
    if tests in asked.in_vain and not has_a_test(goal.conclusion):
        return None
    if all(goal.range(x).is_finite for x in goal.variables):
        with suppress(TooLong), search.share(2):
            return all_points(goal, search)
    is_a_denial = all(isinstance(part, Not) for part in disjuncts(goal.conclusion))
    failure = early_points(goal, search) or (first_failure(goal, search) if is_a_denial else None)
    found = failure or _unnamed(goal, search, asked)
    asked.in_vain += [tests] if tests and not found else []
    if not found and has_a_test(goal.conclusion):
        raise Stuck("none of the classical theorems on these tests applies")
    return found


def _unnamed(goal: Goal, search: Search, asked: Asked) -> Outcome | None:
    """A hypothesis has a member without its name, and so has the conclusion from here on."""
    if not named_member(goal.conclusion):
        return _split(goal, search, asked)
    inner = goal.showing(unnamed(goal.conclusion))
    found = _split(inner, search, asked)
    return carried_back(goal, found, partial(rewritten, inner.conclusion, []), search)


def _split(goal: Goal, search: Search, asked: Asked) -> Outcome | None:
    if formula := _to_split_on(goal):
        return by_whether(goal, formula, search)
    chain = Chain(goal, search, asked)
    if lemma := _odd_variable(goal, chain):
        return with_lemma(goal, *lemma, search, partial(_split, asked=asked))
    if proof := chain.prove(goal.conclusion):
        return proof
    if witness := chain.first_values():
        return by_parts(goal, "cases", witness, search)
    if chain.missing and has_a_test(goal.conclusion):
        raise Stuck(f"no rule shows that {printing.formula(chain.missing[0])}")
    return None


def _to_split_on(goal: Goal) -> Formula | None:
    """What the conclusion denies: a test, or a divisor of a Carmichael number. Or what else it
    allows: a prime, or a large number."""
    for part in disjuncts(goal.conclusion):
        match part:
            case Not(Atom(relation) as formula) if relation in NAMED_TESTS:
                pass
            case Not(Atom("|", (int(), x)) as formula) if goal.gives(atom("carmichael", x)):
                pass
            case Atom("prime") as formula if part is not goal.conclusion:
                pass
            case formula if (found := as_range(part)) and found[1].high is None:
                allowed = goal.range(found[0])
                if None in (found[1].low, allowed.low) or allowed.is_finite:
                    continue
            case _:
                continue
        if not goal.gives(formula) and not goal.gives(negation(formula)):
            return formula
    return None


def _odd_variable(goal: Goal, chain: Chain) -> tuple[Formula, Proof] | None:
    """That a prime exponent is odd, or an n of (n - 1)/2, which most of the conditions need."""
    for part in walk(goal.conclusion):
        match part:
            case Apply("^", (_, Apply("/", (Apply("-", (str(x), 1)), 2)) | str(x))):
                odd, is_prime = normal(atom("odd", x)), goal.gives(atom("prime", x))
                if goal.gives(odd):
                    continue
                if is_prime and goal.gives(at_least(x, 3)):
                    return odd, Proof("odd prime", {}, (HYPOTHESIS, BOUNDS))
                if odd in conjuncts(goal.conclusion) and (proof := chain.prove(odd)):
                    return odd, proof
    return None
