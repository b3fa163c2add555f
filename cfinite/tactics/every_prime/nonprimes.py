"""A number that fails a congruence which all primes meet, such as n | 2^n - 2, is not prime."""

from cfinite.tactics.search import Search
from proofs.building import HYPOTHESIS, alternative, contradiction, whether
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, Not, atom, disjuncts, negation
from proofs.language.terms import Term

_SHARE = 30


def decide(goal: Goal, search: Search) -> Proof | None:
    """The cases that the number is prime and that it is not."""
    parts = disjuncts(goal.conclusion)
    for position, part in enumerate(parts):
        match part:
            case Atom("composite", (x,)) | Not(Atom("prime", (x,))):
                is_prime = atom("prime", x)
            case _:
                continue
        if goal.gives(is_prime) or goal.gives(Not(is_prime)):
            continue
        for clause in (*parts, *map(negation, goal.hypotheses)):
            if not _is_modulo(clause, x):
                continue
            passes = search.proof(goal.assuming(is_prime).showing(clause), _SHARE)
            otherwise = passes and search.proof(goal.assuming(Not(is_prime)).showing(part), _SHARE)
            if passes and otherwise:
                otherwise = alternative([position] * (len(parts) > 1), otherwise)
                if clause in parts:
                    return whether(is_prime, alternative([parts.index(clause)], passes), otherwise)
                return whether(is_prime, contradiction(clause, HYPOTHESIS, passes), otherwise)
    return None


def _is_modulo(formula: Formula, number: Term) -> bool:
    return isinstance(formula, Atom) and formula.relation == "|" and formula.arguments[0] == number
