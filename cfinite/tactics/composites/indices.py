"""A term that is composite at each composite index, as 2^n - 1 is, is prime only at primes."""

from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_first_value
from proofs.building import HYPOTHESIS, after_lemma, contradiction, from_wider, whether
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Not, atom, negation
from proofs.language.lines import as_line
from proofs.language.terms import variables

_SHARE = 10  # of the limit


def from_a_prime_term(goal: Goal, search: Search) -> Proof | None:
    """A hypothesis is that a term is prime, and it is not where the conclusion is false.

    That is that a variable is prime, or is something that the ranges rule out.
    """
    denial = negation(goal.conclusion)
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("prime", (term,)) if not as_line(term, search.evaluator):
                others = tuple(h for h in goal.hypotheses if h != hypothesis)
                supposed = () if goal.gives(denial) else (denial,)
                turned = Goal(goal.ranges, others + supposed, Not(hypothesis))
                is_related = denial.variables <= variables(term)
                if is_related and (proof := search.proof(turned, _SHARE)):
                    absurd = contradiction(hypothesis, from_wider(turned, proof))
                    return whether(goal.conclusion, HYPOTHESIS, absurd) if supposed else absurd
    return None


def composite_index(goal: Goal, x: str, search: Search) -> Outcome | None:
    """A hypothesis is that x is not prime. Past 0 and 1, it gives way to "x is composite"."""
    if (low := goal.range(x).low) is None or low < 0:
        return None
    if low < 2:
        return by_first_value(goal, x, search)
    denial, lemma = Not(atom("prime", x)), atom("composite", x)
    own = Goal({x: goal.range(x)}, (denial,), lemma)
    wider = Goal(
        goal.ranges, (*(h for h in goal.hypotheses if h != denial), lemma), goal.conclusion
    )
    first, then = (search.proof(part, 2) for part in (own, wider))
    if not (first and then):
        return None
    return after_lemma(lemma, from_wider(own, first), from_wider(wider, then))
