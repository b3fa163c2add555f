"""Uses of a hypothesis: an equation takes a variable out, a denial is contradicted, and a prime
above 2 is odd."""

from collections.abc import Iterator
from contextlib import suppress

from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.factorisations import tidy
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import completed
from proofs.building import (
    BOUNDS,
    HYPOTHESIS,
    cases,
    contradiction,
    from_wider,
    if_given,
    modus_ponens,
    rewritten,
    whether,
)
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    Atom,
    Formula,
    Not,
    atom,
    conjuncts,
    difference,
    disjuncts,
    divides,
    equal,
    negation,
    normal,
    whole,
)
from proofs.language.ranges import Range
from proofs.language.terms import Apply, Term, add, multiply, substitute, variables, walk
from proofs.rules.intervals import require_truth_value
from proofs.rules.polynomials import Algebra

_ATTEMPT_SHARE = 10


def by_equation(goal: Goal, search: Search) -> Outcome | None:
    """A hypothesis gives a variable as a term in the others, which then takes its place."""
    for hypothesis in goal.hypotheses:
        if isinstance(hypothesis, Atom) and hypothesis.relation == "=":
            for x, term, reason in _solutions(hypothesis, goal, search):
                return _without(x, term, reason, hypothesis, goal, search)
    return None


def _solutions(equation: Atom, goal: Goal, search: Search) -> Iterator[tuple[str, Term, Proof]]:
    """Each variable for which an equation can be solved, with its term and why they are equal."""
    (left, right), algebra = equation.arguments, Algebra(search.work)
    if isinstance(left, str) and left not in variables(right):
        yield left, right, HYPOTHESIS
    for x in sorted(equation.variables, key=lambda x: (x != right, x)):
        for sign in (-1, 1):
            with suppress(Rejected):
                solved = add(x, multiply(sign, difference(left, right)))
                term = left if x == right else tidy(solved, algebra)
                witness = {"parts": [[-sign, equation]]}
                if x not in variables(term) and algebra.are_equal(term, solved):
                    asked = goal.showing(equal(x, term))
                    if proof := completed(
                        asked, "combination", witness, {equation: HYPOTHESIS}, search
                    ):
                        yield x, term, proof


def _without(
    x: str, term: Term, reason: Proof, equation: Atom, goal: Goal, search: Search
) -> Outcome | None:
    """What is known of the variable is then supposed of the term, unless it is evident."""
    ranges = {y: allowed for y, allowed in goal.ranges.items() if y != x}
    rest = Goal(ranges, tuple(h for h in goal.hypotheses if x not in h.variables), goal.conclusion)
    known = [whole(x), *map(normal, goal.range(x).formulas(x))]
    known += [h for h in goal.hypotheses if x in h.variables and h != equation]
    moved = [h for h in known if not search.accepts(rest.showing(substitute(h, {x: term})), BOUNDS)]
    inner = rest.showing(substitute(if_given(moved, goal.conclusion), {x: term}))
    found = search.decide(inner)
    if not isinstance(found, Proof):
        point = {y: found.point.get(y, goal.range(y).first()) for y in goal.variables - {x}}
        return refuted_at(goal, point | {x: search.evaluator.integer(term, point)}, search)
    proof = rewritten(inner.conclusion, [(x, term, reason)], from_wider(inner, found))
    return modus_ponens(moved, proof, BOUNDS)


def odd_prime(goal: Goal, search: Search) -> Outcome | None:
    """For a prime that is the exponent in a sum such as b^p + 1, whose factors depend on that."""
    for part in walk(goal.conclusion):
        match part:
            case Apply("+", (Apply("^", (base, str(p))), _)) if variables(base):
                allowed, is_odd = goal.range(p), normal(atom("odd", p))
                if (
                    goal.gives(atom("prime", p))
                    and allowed.within(Range(3))
                    and allowed.modulus == 1
                ):
                    found = search.decide(goal.assuming(is_odd))
                    if not isinstance(found, Proof):
                        return refuted_at(goal, found.point, search)
                    absurd = Proof("no small factor", {}, (HYPOTHESIS, HYPOTHESIS))
                    even = contradiction(divides(2, p), absurd)
                    return cases(p, 0, [found, even][:: 1 if allowed.first() % 2 else -1])
    return None


def _is_a_denial(formula: Formula) -> bool:
    """Whether each of its parts denies a divisibility or an equation, or a number's nature."""
    parts = [x for part in disjuncts(formula) for x in conjuncts(part)]
    denied = [x.formula if isinstance(x, Not) else None for x in parts]
    return bool(parts) and all(isinstance(x, Atom) and x.relation != ">=" for x in denied)


def contrapositive(goal: Goal, search: Search) -> Proof | None:
    """Not B from not A, because A follows from B."""
    if not _is_a_denial(goal.conclusion) or goal.gives(supposed := negation(goal.conclusion)):
        return None
    for hypothesis in filter(_is_a_denial, goal.hypotheses):
        require_truth_value(goal.conclusion, goal.ranges, search.evaluator)
        turned = goal.assuming(supposed).showing(negation(hypothesis))
        if proof := search.proof(turned, _ATTEMPT_SHARE):
            absurd = contradiction(hypothesis, proof)
            return whether(goal.conclusion, HYPOTHESIS, absurd)
    return None
