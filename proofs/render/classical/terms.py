"""The terms of the classical rules, which are in the variable n, as a proof prints them."""

from math import lcm

from proofs.kernel.goals import Context
from proofs.language.terms import (
    Apply,
    Node,
    Term,
    add,
    arguments,
    divide,
    multiply,
    negate,
    operation,
    substitute,
    unnamed,
)
from proofs.render.mathematics import expression
from proofs.rules.classical.polynomials import Polynomial, as_polynomial
from proofs.work import Work


def written(term: Term, letter: str) -> str:
    return expression(substitute(unnamed(term), {"n": letter}))


def form(polynomial: Polynomial, letter: str) -> str:
    """With its denominator taken out, as in (p + 1)/2."""
    scale = lcm(*(c.denominator for c in polynomial.coefficients))
    term = (polynomial * scale).term(letter)
    return expression(divide(term, scale) if scale > 1 else term)


def tidy(term: Term) -> Term:
    """The same value, with each index multiplied out and the constants of a sum added up."""
    if not isinstance(term, Node):
        return term
    line = as_polynomial(term, "n", Context(Work()))
    if line and all(c.denominator == 1 for c in line.coefficients):
        return line.term()
    op, parts = operation(term), list(map(tidy, arguments(term)))
    match op, parts:
        case "*", [factor, Apply("/", (top, bottom)), *others] if bottom == factor:
            return multiply(top, *others)
        case (("+" | "-"), [*before, last]):
            terms = [x for part in before for x in _summands(part)]
            terms += [x if op == "+" else _negative(x) for x in _summands(last)]
            constant = sum(x for x in terms if isinstance(x, int))
            return add(*(x for x in terms if not isinstance(x, int)), constant)
    return term.with_children(parts)


def _summands(term: Term) -> tuple[Term, ...]:
    return arguments(term) if operation(term) == "+" else (term,)


def _negative(term: Term) -> Term:
    return -term if isinstance(term, int) else negate(term)
