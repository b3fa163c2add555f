"""Terms that are a multiple of a^n - b^n, of a^n + b^n, or of a term of a Lucas sequence.

>>> from proofs.language import printing
>>> from proofs.language.terms import power, subtract
>>> from proofs.work import Work
>>> found = as_powers(subtract(power(6, "n"), power(4, "n")), Algebra(Work()))
>>> printing.expression(found.cofactor), printing.expression(found.value.term)
('2^n', '3^n - 2^n')
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm

from cfinite.tactics.factorisations import number_in, product, reciprocal, tidy, written
from cfinite.tactics.goals import applications
from proofs.fileformat import Number
from proofs.language import printing
from proofs.language.arithmetic import simplest
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import difference
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Call,
    Parametric,
    ParametricCall,
    Term,
    divide,
    negate,
    power,
    variables,
)
from proofs.monomials import base_term
from proofs.rules.arithmetic.lucas import Pair
from proofs.rules.polynomials import Algebra, Polynomial, constant

_SHIFTS = (0, 1, -1, 2, -2)  # of the index, that are tried to make a sequence a Lucas sequence


@dataclass(frozen=True)
class LucasTerm:
    """u(index) of a pair, or v(index) if it is of the `second_kind`."""

    pair: Pair
    second_kind: bool
    index: Term

    @property
    def term(self) -> Term:
        return (self.pair.v if self.second_kind else self.pair.u)(self.index)

    def at(self, index: Term) -> "LucasTerm":
        return replace(self, index=index)


@dataclass(frozen=True)
class Multiple:
    cofactor: Term
    value: LucasTerm


def as_powers(term: Term, algebra: Algebra) -> Multiple | None:
    """For a sum of two products of powers. The bases are no powers themselves."""
    f = algebra.polynomial(term)
    if len(f) != 2:
        return None
    first, second = sorted((frozenset({summand}) for summand in f), key=lambda x: _text(x, algebra))
    ((monomial, c),) = algebra.times(first, reciprocal(second, algebra))
    exponents = dict(monomial)
    signs = exponents.pop(-1, None)
    for base, e in algebra.number_as_powers(max(c, -c)):
        exponents[base] = algebra.plus(exponents.get(base, ()), e)
    if not exponents:
        return None
    some, sizes = next(iter(exponents.values())), [number_in(e) for e in exponents.values()]
    unit = Fraction(gcd(*(x.numerator for x in sizes)), lcm(*(x.denominator for x in sizes)))
    index = algebra.times(some, constant(unit / number_in(some)))
    if max(index, key=lambda summand: (len(summand[0]), summand[1]))[1] < 0:
        index = algebra.times(index, constant(-1))
    bases = list[Term](), list[Term]()
    for base, e in sorted(exponents.items(), key=lambda x: printing.expression(base_term(x[0]))):
        k = int(number_in(e) / unit)
        bases[e != algebra.times(index, constant(k))].append(power(base_term(base), k))
    a, b = (tidy(product(side), algebra) for side in bases)
    if _precedence(b) < _precedence(a):
        a, b, first = b, a, second
    typed = (x.arguments[1] for x in applications(term, "^"))
    n = next((x for x in typed if algebra.polynomial(x) == index), None) or written(index, algebra)
    cofactor = algebra.times(first, reciprocal(algebra.polynomial(power(a, n)), algebra))
    pair = Pair(a, b if signs is None else -b if isinstance(b, int) else negate(b))
    for second_kind in (False, True):
        found = Multiple(written(cofactor, algebra), LucasTerm(pair, second_kind, n))
        if algebra.are_equal(term, product([found.cofactor, found.value.term])):
            return found
    return None


def _precedence(base: Term) -> tuple[bool, int, str]:
    """The first base is one with a variable, or else the greater number."""
    return (True, -base, "") if isinstance(base, int) else (False, 0, printing.expression(base))


def _text(f: Polynomial, algebra: Algebra) -> str:
    return printing.expression(written(f, algebra))


def as_lucas(call: Call | ParametricCall, evaluator: Evaluator) -> Multiple | None:
    """For a term of a sequence of order 2. The Lucas sequences have the letters U and V."""
    sequence = call.sequence
    if len(sequence.coefficients) != 2 or len(sequence.initial) != 2:
        return None
    x, y = sequence.coefficients
    if y == 0 or isinstance(x, Fraction) or isinstance(y, Fraction):
        return None
    pair = Pair(x, y, ("U", "V"))
    if isinstance(sequence, Parametric):
        return _with_parameters(sequence, pair, call.index, Algebra(evaluator.work))
    for shift, second_kind in ((s, kind) for s in _SHIFTS for kind in (False, True)):
        value = LucasTerm(pair, second_kind, 0)
        if (c := _ratio(sequence, value, shift, evaluator)) is not None:
            return Multiple(c, value.at(difference(call.index, -shift)))
    return None


def _ratio(
    sequence: Recurrence, value: LucasTerm, shift: int, evaluator: Evaluator
) -> Number | None:
    """The c for which the sequence at n is c times the Lucas sequence at n + shift."""
    first, second = (
        evaluator.rational(value.at(sequence.offset + shift + i).term, {}) for i in (0, 1)
    )
    x, y = sequence.initial
    if x * second != y * first or not (x or y):
        return None
    return simplest(Fraction(x) / first if first else Fraction(y) / second)


def _with_parameters(
    sequence: Parametric, pair: Pair, index: Term, algebra: Algebra
) -> Multiple | None:
    first, second = sequence.initial
    n = difference(index, sequence.offset)
    if first == 0:
        return Multiple(second, LucasTerm(pair, False, n))
    if variables(first) or not algebra.are_equal(product([first, pair.x]), product([2, second])):
        return None
    return Multiple(tidy(divide(first, 2), algebra), LucasTerm(pair, True, n))
