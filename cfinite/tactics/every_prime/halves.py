"""A term at half of P - 1 or P + 1, as in p | F((p-1)/2), goes to the classical rule "fermat".

That rule speaks of the members n of a family, so each index is written in n = (p-1)/2.
"""

from math import lcm

from cfinite.tactics import members
from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.every_prime.conditions import Conditions
from cfinite.tactics.factorisations import tidy
from cfinite.tactics.search import Outcome
from cfinite.tactics.subgoals import by_classes
from proofs.building import ALGEBRA, TABLE, contradiction, from_wider, rewritten
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, atom, negation
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    Term,
    add,
    divide,
    multiply,
    power,
    substitute,
    subtract,
    transform,
    unnamed,
    variables,
)
from proofs.rules.polynomials import Algebra

_MOST_CLASSES = 64


def classically(prime: Term, conditions: Conditions) -> Outcome | None:
    """Hands a goal whose one variable is that of the prime to the classical rules."""
    goal, search = conditions.goal, conditions.search
    if not isinstance(prime, str):
        return members.decide_unnamed(goal, search)
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("=", (Apply("kronecker", (int(d), _) | (_, int(d))), _)) if d:
                period, own = abs(d) * (1 if d % 4 == 1 else 4), goal.range(prime).modulus
                if own % period:
                    classes = lcm(period, own) // own
                    is_few = classes <= _MOST_CLASSES
                    return by_classes(goal, prime, classes, search) if is_few else None
                if denial := conditions.accepted(negation(hypothesis), TABLE):
                    return contradiction(hypothesis, denial)
    return _in_the_half(prime, conditions)


def _in_the_half(p: str, conditions: Conditions) -> Outcome | None:
    goal, search = conditions.goal, conditions.search
    member, algebra = Named("n", divide(subtract(p, 1), 2)), Algebra(search.work)
    changes: dict[Term, Term] = {}

    def in_member(index: Term) -> Term:
        line = tidy(substitute(index, {p: add(multiply(2, p), 1)}), algebra)
        return changes.setdefault(index, substitute(line, {p: member}))

    def change(part: Expression) -> Term | None:
        match part:
            case Call(sequence, index) if variables(index):
                return Call(sequence, in_member(index))
            case Apply("^", (base, exponent)) if variables(exponent):
                return power(base, in_member(exponent))
        return None

    conclusion = transform(goal.conclusion, change)
    kept = tuple(x for x in goal.hypotheses if x == atom("prime", p))
    wider = Goal(goal.ranges, kept, conclusion)
    found = None if p == "n" else members.decide(wider, search)
    if not isinstance(found, Proof):
        return found and refuted_at(goal, found.point, search)
    equal_indices = [(old, new, ALGEBRA) for old, new in changes.items() if old != unnamed(new)]
    return rewritten(conclusion, equal_indices, from_wider(wider, found))
