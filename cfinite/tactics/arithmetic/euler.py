"""A prime of a^n + 1 or a^n - 1 that is 1 modulo 4a has a as a square. Euler's criterion then
halves the exponent p - 1, which gives one more factor 2 of that."""

from cfinite.tactics.arithmetic.sequences import as_powers
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import all_proved
from proofs.building import after_lemma
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, divides
from proofs.language.terms import Apply, divide, power, subtract, variables
from proofs.rules.polynomials import Algebra

_SHARE = 30  # of the limit, for each of the three goals


def by_eulers_criterion(goal: Goal, search: Search) -> Proof | None:
    """For a conclusion M | p - 1, where M has a variable."""
    match goal.conclusion:
        case Atom("|", (modulus, Apply("-", (str(p), 1)))) if variables(modulus):
            base = _base(goal, p, search) if goal.gives(Atom("prime", (p,))) else None
        case _:
            return None
    if base is None or goal.gives(in_class := divides(4 * base, subtract(p, 1))):
        return None
    criterion = divides(p, subtract(power(base, divide(subtract(p, 1), 2)), 1))
    narrower = goal.assuming(in_class)
    goals = goal.showing(in_class), narrower.showing(criterion), narrower.assuming(criterion)
    if not (proofs := all_proved(search.proof(x, _SHARE, of_all=True) for x in goals)):
        return None
    return after_lemma(in_class, proofs[0], after_lemma(criterion, proofs[1], proofs[2]))


def _base(goal: Goal, p: str, search: Search) -> int | None:
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("|", (modulus, term)) if modulus == p:
                found = as_powers(term, Algebra(search.work))
                if found and found.value.pair.y == 1 and isinstance(found.value.pair.x, int):
                    return found.value.pair.x
    return None
