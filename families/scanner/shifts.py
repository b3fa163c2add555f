"""What a formula in n says of the size and the residue of n, and of a line m = a*n + b.

>>> from proofs.language import printing
>>> from proofs.language.terms import add, power
>>> (clause,) = multiples(divides(add(multiply(2, "n"), 1), subtract(power(2, "n"), 1)))
>>> clause.shift, printing.formula(clause.in_m)
((2, 1), 'n | 2^((n - 1)/2) - 1')
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from math import inf
from operator import and_
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from cfinite.reading.hypotheses import linear_range
from cfinite.tactics.goals import exponentials
from proofs import Rejected, Undecided
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Atom, Formula, Not, difference, divides
from proofs.language.lines import as_line
from proofs.language.ranges import ALL, Range
from proofs.language.terms import (
    Apply,
    Compound,
    E,
    Expression,
    Term,
    arguments,
    divide,
    multiply,
    operation,
    power,
    substitute,
    subtract,
    transform,
    variables,
)
from proofs.work import Work

_MOST_DEGREE = 64  # of a modulus that is factored

Shift = tuple[int, int]  # a >= 1 and b of m = a*n + b


class Multiple(NamedTuple):
    """That a power of m divides a value, with m called n."""

    shift: Shift
    in_m: Atom


def range_of(formulas: Sequence[Formula]) -> Range:
    """What those of some formulas that bound n, or give its residue, leave to it."""
    return reduce(and_, map(_range, formulas), ALL)


@lru_cache(maxsize=256)
def _range(formula: Formula) -> Range:
    match formula:
        case Not(Atom("|", (2, term))) if (f := _polynomial(term)) and f.denom() == 1:
            formula = divides(2, subtract(term, 1))
    with suppress(Rejected, Undecided):
        if pair := linear_range(formula, Evaluator(Work())):
            return pair[1]
    return ALL


def multiples(formula: Formula) -> Iterator[Multiple]:
    """Some that a formula in normal form implies: one for each linear factor of its modulus.

    If the modulus is m^e g(n)/d, where g has integer coefficients, m^e divides d times the value.
    """
    match formula:
        case Atom("|", (modulus, Apply("/", (value, below)))) if variables(below):
            modulus = multiply(modulus, below)
        case Atom("|", (modulus, value)):
            pass
        case Atom("=", (Apply("mod", (value, modulus)), rest)):
            value = difference(value, rest)
        case Atom("=", (rest, Apply("mod", (value, modulus)))):
            value = difference(value, rest)
        case _:
            return
    if not (f := _polynomial(modulus)):
        return
    whole = value if f.denom() == 1 else multiply(int(f.denom()), value)
    for factor, e in f.numer().factor()[1]:
        if factor.degree() == 1:
            shift = int(factor[1]), int(factor[0])
            yield Multiple(shift, divides("n" if e == 1 else power("n", e), in_m(whole, shift)))


def is_far(term: Term) -> bool:
    """Whether it has a sequence, or a power whose exponent varies."""
    return isinstance(term, Compound) and bool(term.calls or exponentials(term))


def degree(term: Term) -> float:
    """Infinite unless the term is plainly a polynomial in n."""
    return inf if (f := _polynomial(term)) is None else f.degree()


def _polynomial(term: Term) -> fmpq_poly | None:
    """None unless the term is plainly a polynomial in n."""
    if not isinstance(term, Compound):
        c = None if isinstance(term, str) else fmpq(term.numerator, term.denominator)
        return fmpq_poly([0, 1] if c is None else [c])
    parts = [f for f in map(_polynomial, arguments(term)) if f is not None]
    if len(parts) < len(arguments(term)) or sum(f.degree() for f in parts) > _MOST_DEGREE:
        return None
    match operation(term), parts, arguments(term)[-1]:
        case "+", _, _:
            return sum(parts, fmpq_poly())
        case "-", [*first, last], _:
            return sum(first, -last)
        case "*", _, _:
            return reduce(fmpq_poly.__mul__, parts)
        case "/", [f, g], _ if g.degree() == 0:
            return f / g[0]
        case "^", [f, _], int(e) if 0 <= e * max(1, f.degree()) <= _MOST_DEGREE:
            return f**e
    return None


def in_m(root: E, shift: Shift) -> E:
    """With (m - b)/a for n, where m is then called n."""

    def collected(part: Expression) -> Term | None:
        if isinstance(part, Compound) and variables(part) == {"n"}:
            with suppress(Rejected, Undecided):
                return line.term if (line := as_line(part, evaluator)) else None
        return None

    if shift == (1, 0):
        return root
    (a, b), evaluator = shift, Evaluator(Work())
    return transform(substitute(root, {"n": divide(difference("n", b), a)}), collected)
