"""The values of a Legendre symbol: the one that the hypotheses leave, or each in turn."""

from contextlib import suppress
from math import prod

from cfinite.factoring import quick_factors
from cfinite.tactics.every_prime.conditions import Conditions, Whether
from cfinite.tactics.every_prime.squares import square_roots
from cfinite.tactics.factorisations import content, reciprocal, written
from cfinite.tactics.goals import applications
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_parts, with_changes
from proofs.building import HYPOTHESIS
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.language.formulas import Or, divides, equal
from proofs.language.terms import Apply, Expression, Term, variables
from proofs.rules.polynomials import Algebra, as_number

_SIGNS = (1, -1, 0)


def _symbols(root: Expression) -> list[Apply]:
    return [x for x in dict.fromkeys(applications(root, "kronecker")) if x.variables]


def given_sign(symbol: Term, goal: Goal) -> int | None:
    return next((sign for sign in _SIGNS if goal.gives(equal(symbol, sign))), None)


def open_symbols(term: Term, goal: Goal) -> list[Apply]:
    """The Legendre symbols in a term whose value no hypothesis gives."""
    return [symbol for symbol in _symbols(term) if given_sign(symbol, goal) is None]


def with_signs_put_in(goal: Goal, search: Search) -> Outcome | None:
    """The conclusion with the values that the hypotheses give its symbols."""
    signs = ((x, given_sign(x, goal)) for x in _symbols(goal.conclusion))
    changes = [(x, sign, HYPOTHESIS) for x, sign in signs if sign is not None]
    return with_changes(goal, changes, search) if changes else None


def with_constant_symbol(symbol: Apply, prime: Term, conditions: Conditions) -> Outcome | None:
    """By reciprocity a symbol with one number in it repeats, and a table may give its value."""
    top, bottom = symbol.arguments
    if conditions.goal.gives(divides(bottom, top)):
        lemma = equal(symbol, 0)
        return conditions.after(lemma, conditions.by_rule("legendre", {}, lemma))
    for root in (x for x, square, _ in square_roots(bottom, conditions) if square == top):
        if not conditions.unit(bottom, top):
            raise Whether(divides(bottom, top))
        lemma = equal(symbol, 1)
        return conditions.after(lemma, conditions.by_rule("legendre", {"root": root}, lemma))
    with suppress(Rejected):
        evaluator = conditions.search.evaluator
        values = {evaluator.integer(symbol, point) for point in conditions.sample([symbol])}
        if len(values) == 1 and not (variables(top) and variables(bottom)):
            lemma = equal(symbol, values.pop())
            proof = conditions.by_table(lemma, prime)
            return proof and conditions.after(lemma, proof)
    return None


def factored(top: Term, prime: Term, conditions: Conditions) -> Json | None:
    """The law that takes the square of a number out of (top/P), and parts its variables."""
    algebra = Algebra(conditions.search.work)
    if not (f := algebra.polynomial(top)):
        return None
    shared = content(f, conditions.goal, conditions.search)
    ((monomial, number),) = shared
    powers = sorted((x, int(e)) for x, y in monomial if isinstance(x, str) and (e := as_number(y)))
    if number.denominator > 1 or len(powers) < len(monomial):
        return None
    root = prod(q ** (e // 2) for q, e in quick_factors(int(number)))
    core, rest = (
        int(number) // root**2,
        written(algebra.times(f, reciprocal(shared, algebra)), algebra),
    )
    core, rest = (-core, 1) if rest == -1 else (core, rest)
    listed = [x for x in (core, *(x for x, e in powers for _ in range(e)), rest) if x != 1]
    if listed == [top] or (isinstance(prime, int) and root % prime == 0):
        return None
    return {"law": "symbol", "factors": listed, "root": root}


def by_signs(symbol: Apply, conditions: Conditions) -> Outcome | None:
    """The cases 1 and -1, once the prime is known not to divide the other number."""
    top, prime = symbol.arguments
    if not conditions.is_prime(prime):
        return None
    if not conditions.unit(prime, top):
        raise Whether(divides(prime, top))
    lemma = Or((equal(symbol, 1), equal(symbol, -1)))
    reason = conditions.by_rule("legendre", {}, lemma)
    return conditions.after(
        lemma, reason, lambda goal, search: by_parts(goal, "either", {}, search)
    )
