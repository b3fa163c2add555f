"""Any combination of congruences to constant moduli, by rule "table" on one period.

The first values of a variable are set aside until everything repeats, and a bound such as n >= 9
inside the formula splits the range.
"""

from bisect import bisect_left
from collections.abc import Mapping

from cfinite.factoring import quick_factors
from cfinite.tactics.counterexamples import earliest
from cfinite.tactics.goals import everything, has_a_sum
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_first_value, by_parts, by_whether, with_lemma
from proofs.building import BOUNDS, HYPOTHESIS
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.evaluation import Point
from proofs.language.formulas import And, Atom, Formula, Implies, Not, at_least, atoms, divides
from proofs.language.lines import as_line
from proofs.language.ranges import Range, as_range
from proofs.language.terms import Term
from proofs.rules.computation import points
from proofs.rules.periodicity import TooEarly, one_period

_LATEST = 200  # first values of a variable that may be set aside
_ONE_BY_ONE = 20  # of those, so that another tactic may take the rest sooner


def decide(goal: Goal, search: Search) -> Outcome | None:
    if bound := _open_bound(goal):
        return by_whether(goal, bound, search)
    try:
        one_period(goal.conclusion, goal, search)
        used = [
            i for i, hypothesis in enumerate(goal.hypotheses) if _repeats(hypothesis, goal, search)
        ]
    except TooEarly as early:
        return _from_a_later_start(goal, early.variables, search)
    except Rejected:
        return _without_sums(goal, search)
    formula = Implies(And(tuple(goal.hypotheses[i] for i in used)), goal.conclusion)
    values = one_period(formula, goal, search)
    failure = next(
        (
            point
            for point in points(values, search.work)
            if not search.evaluator.holds(formula, point)
        ),
        None,
    )
    if failure is None:
        return Proof("table", {"hypotheses": used} if used else {})
    if len(used) < len(goal.hypotheses):
        return _with_prime_factors(goal, values, search)
    return _refuted(goal, failure, search)


def _from_a_later_start(goal: Goal, early: frozenset[str], search: Search) -> Outcome | None:
    """Sets first values aside, unless the terms are not seen to repeat after those either."""
    movable = {x: goal.range(x) for x in sorted(early) if goal.range(x).low is not None}

    def is_enough(head: int) -> bool:
        later = {x: Range(low=r.first() + head * r.modulus) for x, r in movable.items()}
        try:
            one_period(goal.conclusion, goal.restricted(later), search)
        except Rejected as reason:
            return not isinstance(reason, TooEarly) or reason.variables.isdisjoint(movable)
        return True

    if not movable or not is_enough(_LATEST):
        return None
    variable = min(movable, key=lambda x: movable[x].first())
    if len(movable) > 1 or is_enough(_ONE_BY_ONE):
        return by_first_value(goal, variable, search)
    head = bisect_left(range(_LATEST), True, key=is_enough)
    return by_parts(goal, "cases", {"variable": variable, "head": head, "classes": 1}, search)


def _refuted(goal: Goal, failure: Point, search: Search) -> Outcome:
    point = {x: failure.get(x, goal.range(x).first()) for x in goal.variables}
    return earliest(goal, search.refutation(goal, point), search)


def _open_bound(goal: Goal) -> Formula | None:
    """A bound on a variable, inside the formulas, that holds on only a part of its range.

    An equation n = 3 counts as the bounds n >= 3 and n >= 4.
    """
    for atom in atoms(everything(goal)):
        if found := as_range(atom):
            x, allowed = found
            ends = (allowed.low, None if allowed.high is None else allowed.high + 1)
            for bound in (at_least(x, end) for end in ends if end is not None):
                if not goal.gives(bound) and not goal.gives(Not(bound)):
                    return bound
    return None


def _repeats(hypothesis: Formula, goal: Goal, search: Search) -> bool:
    try:
        one_period(hypothesis, goal, search)
    except TooEarly:
        raise
    except Rejected:
        return False
    return True


def _without_sums(goal: Goal, search: Search) -> Outcome | None:
    """A sum of C-finite terms is a sequence, whose period is at hand."""
    if not has_a_sum(goal.conclusion):
        return None
    from cfinite.tactics.sums import without_sums  # it needs the guesser, which a table does not

    if not (found := without_sums(goal, search)):
        return None
    simpler, completed = found
    outcome = decide(simpler, search)
    if isinstance(outcome, Proof):
        return completed(outcome)
    return outcome and _refuted(goal, outcome.point, search)


def _with_prime_factors(goal: Goal, values: Mapping[str, range], search: Search) -> Outcome | None:
    """A linear form that is prime has none of the primes of the period as a factor."""
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("prime", (form,)) if len(hypothesis.variables) == 1:
                (x,) = hypothesis.variables
                period = len(values[x]) * values[x].step if x in values else 1
                for q, _ in quick_factors(period):
                    if Not(divides(q, form)) not in goal.hypotheses:
                        return _without_factor(goal, q, form, x, search)
    return None


def _without_factor(goal: Goal, q: int, form: Term, x: str, search: Search) -> Outcome | None:
    line = as_line(form, search.evaluator)
    slope = dict(line.terms).get(x, 0) if line and len(line.terms) == 1 else 0
    if line is None or slope <= 0:
        return None
    is_above = at_least(x, int((q - line.constant) // slope) + 1)
    if not goal.gives(is_above):
        return by_whether(goal, is_above, search)
    lemma = Not(divides(q, form))
    return with_lemma(
        goal, lemma, Proof("no small factor", {}, (HYPOTHESIS, BOUNDS)), search, decide
    )
