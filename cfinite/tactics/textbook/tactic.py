"""An elementary proof of an equation or a divisibility, if one is quickly found.

>>> from proofs.language.formulas import at_least, divides
>>> from proofs.language.terms import power, subtract
>>> goal = Goal.of([at_least("n", 0)], divides(3, subtract(power(4, "n"), 1)))
>>> decide(goal, Search(Work())).rule
'induction'
"""

from contextlib import suppress

from cfinite.tactics.goals import applications
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import by_conjuncts
from cfinite.tactics.textbook import divisibilities, equations, moduli
from cfinite.tactics.textbook.steps import routine
from proofs.building import assumed
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, Atom, Implies
from proofs.language.terms import variables
from proofs.work import Undecided, Work

_STEPS, _BRIEF = 400_000, 80_000
_TRIED = 4  # values of each variable at which a claim has to hold before a proof is sought


def briefly(goal: Goal, search: Search) -> Proof | None:
    """Ahead of the other tactics. An induction seldom gets through a floor or a remainder."""
    has_floors = applications(goal.conclusion, "floor", "ceiling", "mod")
    return None if has_floors else decide(goal, search, _BRIEF)


def decide(goal: Goal, search: Search, steps: int = _STEPS) -> Proof | None:
    """It has a small allowance of its own, and so takes nothing from the other tactics."""
    own = Search(Work(search.limit), True, (routine,))
    with suppress(Rejected, Undecided), own.at_most(steps):
        return by_conjuncts(goal, lambda x: _proof(x, own) if _holds_at_first(x, own) else None)
    return None


def _holds_at_first(goal: Goal, search: Search) -> bool:
    """Whether no counterexample lies at the start of the diagonal of the ranges."""
    ranges = {x: goal.range(x) for x in goal.variables}
    formula = Implies(And(goal.hypotheses), goal.conclusion)
    for i in range(_TRIED):
        point = {x: allowed.first() + i * allowed.modulus for x, allowed in ranges.items()}
        is_meant = all(point[x] in allowed for x, allowed in ranges.items())
        with suppress(Undecided), search.at_most(_STEPS // 100):
            if is_meant and not search.evaluator.holds(formula, point):
                return False
    return True


def _proof(goal: Goal, search: Search) -> Proof | None:
    match goal.conclusion:
        case Implies(hypothesis, conclusion):
            found = _proof(goal.assuming(hypothesis).showing(conclusion), search)
            return found and assumed(found)
        case Atom("="):
            return equations.proved(goal, search)
        case Atom("|", (modulus, _)):
            found = moduli.proved(goal, search) if variables(modulus) else None
            return found or divisibilities.proved(goal, search)
    return None
