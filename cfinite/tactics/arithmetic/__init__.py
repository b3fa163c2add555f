"""Claims about divisors, gcds and valuations, at one unknown prime.

`facts` gathers what the classical theorems say of the terms in a goal, `solver` looks for a
contradiction in them and the denied conclusion, and `refinement` adds the facts that rule out what
the solver found possible. `tactic` puts these together.
"""

from cfinite.tactics.goals import applications
from cfinite.tactics.search import Outcome, Search
from proofs.kernel.goals import Goal
from proofs.language.formulas import And, Atom, Iff, Implies, atoms
from proofs.language.lines import as_line
from proofs.language.terms import Apply, Term, arguments, factors, operation, unnamed, variables

_BRIEF, _LONG = 120, 15  # shares of the limit
_NATURES = ("prime", "composite")


def first(goal: Goal, search: Search) -> Outcome | None:
    """The theories of families come first for a product of powers, and soon for one variable."""
    if _is_on_powers(goal):
        return None
    supposed = atoms(And(goal.hypotheses))
    if len(goal.variables - goal.fixed.keys()) > 1 or any(x.relation == "|" for x in supposed):
        return at_length(goal, search)
    return _decide(goal, search, _BRIEF)


def at_length(goal: Goal, search: Search) -> Outcome | None:
    if "arithmetic ended" in search.notes(goal):
        return None
    search.notes(goal).add("arithmetic ended")
    return _decide(goal, search, _LONG)


def _decide(goal: Goal, search: Search, share: int) -> Outcome | None:
    if isinstance(goal.conclusion, And | Iff | Implies) or not _is_of_this_kind(goal, search):
        return None
    from cfinite.tactics.arithmetic import tactic  # most goals are decided without it

    return tactic.decide(goal, search, share)


def _is_of_this_kind(goal: Goal, search: Search) -> bool:
    """It is about divisors, or supposes a term prime or composite, or is all linear arithmetic."""

    def is_linear(atom: Atom) -> bool:
        return all(as_line(term, search.evaluator) for term in atom.arguments)

    concluded, supposed = atoms(goal.conclusion), atoms(And(goal.hypotheses))
    natures = [x for x in supposed if x.relation in _NATURES]
    return (
        any(map(_is_on_divisors, concluded + supposed))
        or not all(map(is_linear, natures))
        or bool(natures and any(x.relation in _NATURES for x in concluded))
        or all(x.relation in ("=", ">=") and is_linear(x) for x in concluded + supposed)
    )


def _is_on_divisors(atom: Atom) -> bool:
    match atom:
        case Atom("|", (1, Apply("/", (_, modulus))) | (modulus, _)) if variables(modulus):
            return True
    return any(map(variables, applications(atom, "gcd", "lcm", "valuation")))


def _is_on_powers(goal: Goal) -> bool:
    """Whether the conclusion is a clause whose variables stand in the exponents of numbers."""

    def is_power(term: Term) -> bool:
        return not variables(term) or (operation(term) == "^" and not variables(arguments(term)[0]))

    match unnamed(goal.conclusion):
        case Atom("|", (modulus, _)) if not goal.hypotheses:
            return modulus != 1 and all(map(is_power, factors(modulus)))
        case Atom("=" | ">=", (Apply("valuation", (int(), _)), other)):
            return not goal.hypotheses and not applications(other, "valuation")
    return False
