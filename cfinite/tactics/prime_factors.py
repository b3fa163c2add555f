"""A divisor is 1 modulo M if each of its primes is, as each divisor of 4^n + 1 is modulo 4.

The primes of the first values of the multiple suggest M.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from math import gcd, lcm

from cfinite.factoring import quick_factors
from cfinite.tactics.goals import only_about
from cfinite.tactics.points import first_point, meeting
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_rule, with_lemma
from proofs.kernel.goals import Goal
from proofs.language.formulas import Atom, Formula, atoms, divides
from proofs.language.terms import Apply, Term, subtract, variables
from proofs.names import free_letters

_SAMPLE = 6  # first points
_LARGEST = 2**80  # value that is factored
_SHARE = 10  # of the limit


def decide(goal: Goal, search: Search) -> Outcome | None:
    """For a goal in which a hypothesis says that a variable divides some term."""
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("|", (str(x), multiple)) if variables(multiple):
                is_open = Atom("prime", (x,)) not in goal.hypotheses and goal.range(x).first() >= 1
                if is_open and (lemma := _suggested(goal, x, multiple, search)):
                    return _with_lemma(goal, lemma, search)
    return None


def _suggested(goal: Goal, x: str, multiple: Term, search: Search) -> Formula | None:
    """A congruence M | x - 1 that bears on the conclusion, and is true of the first primes."""
    about_x = (a for a in atoms(goal.conclusion) if a.relation == "|" and x in a.variables)
    modulus = lcm(*(a.arguments[0] for a in about_x if isinstance(a.arguments[0], int)))
    match goal.conclusion:
        case Atom("|", ((Apply() | str()) as moving, rest)) if rest == subtract(x, 1):
            primes = _first_primes(goal, multiple, search)
            seems_so = all(search.evaluator.holds(goal.conclusion, at | {x: p}) for at, p in primes)
            return goal.conclusion if seems_so and x not in variables(moving) else None
    if modulus > 2:
        modulus = gcd(modulus, *(p - 1 for _, p in _first_primes(goal, multiple, search)))
    lemma = divides(modulus, subtract(x, 1))
    return lemma if modulus > 2 and not goal.gives(lemma) else None


def _first_primes(
    goal: Goal, multiple: Term, search: Search
) -> Iterator[tuple[dict[str, int], int]]:
    """Each with the point at which it divides the term."""
    own = only_about(variables(multiple), goal.showing(divides(1, multiple)))
    with search.share(_SHARE**3):
        met = islice(meeting(own, search), _SAMPLE)
        values = [(point, search.evaluator.value(multiple, point)) for point in met]
    for point, value in values:
        if isinstance(value, int) and 0 < abs(value) < _LARGEST:
            yield from ((first_point(goal) | point, p) for p, _ in quick_factors(abs(value)))


def _with_lemma(goal: Goal, lemma: Formula, search: Search) -> Outcome | None:
    witness = {"prime": next(free_letters(goal, "pq"))}
    prove = partial(search.proof, share=_SHARE)
    proof = by_rule(goal.showing(lemma), "prime factors", witness, prove, search)
    return with_lemma(goal, lemma, proof, search) if proof and lemma != goal.conclusion else proof
