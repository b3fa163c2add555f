"""Factors that a term in several variables has at its first points, and so may have at all."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import gcd

from cfinite.factoring import quick_factors
from cfinite.tactics.composites.algebraic import Factors, groupings
from cfinite.tactics.factorisations import factorised, product
from cfinite.tactics.search import Search
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language.evaluation import Point
from proofs.language.formulas import atom
from proofs.language.terms import (
    Apply,
    Expression,
    Term,
    apply,
    substitute,
    transform,
    unnamed,
    variables,
)


def likely_factors(
    goal: Goal, term: Term, sample: list[Point], search: Search
) -> Iterator[Term | Factors]:
    """Proper factors at all these points: a number; algebraic ones; a variable; or the term with 1
    for a variable, as F(m) is for F(mn), or with its least prime for a composite one."""
    values = [search.evaluator.integer(term, at) for at in sample]
    plain = substitute(unnamed(term), goal.fixed)

    def is_proper(factor: Term) -> bool:
        with suppress(Rejected):
            sizes = (search.evaluator.integer(factor, at) for at in sample)
            return all(1 < d < n and n % d == 0 for d, n in zip(sizes, values, strict=True))
        return False

    if not sample:
        return
    yield from filter(is_proper, (p for p, _ in quick_factors(gcd(*values) or 1)[:1]))
    with suppress(Rejected):
        yield from islice(groupings(factorised(plain, goal, search), sample, search), 2)
    letters = sorted(variables(plain))
    indices = (x for x in letters if goal.gives(atom("composite", x)))
    at_a_factor = (substitute(plain, {x: apply("lpf", x)}) for x in indices)
    yield from filter(is_proper, (*letters, *(_at_one(plain, x) for x in letters), *at_a_factor))


def _at_one(term: Term, variable: str) -> Term:
    def change(part: Expression) -> Term | None:
        match part:
            case Apply("*", parts):
                return product([_at_one(factor, variable) for factor in parts])
            case Apply("^", (base, exponent)) if exponent == variable:
                return _at_one(base, variable)
        return 1 if part == variable else None

    return transform(term, change)
