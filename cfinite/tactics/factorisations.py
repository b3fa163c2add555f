"""The factors of a term, as a polynomial in its variables, powers and other parts.

>>> from proofs.language import printing
>>> from proofs.language.formulas import TRUE, at_least
>>> from proofs.work import Work
>>> goal = Goal.of([at_least("n", 1)], TRUE)
>>> found = factorised(subtract(power(4, "n"), 4), goal, Context(Work()))
>>> found.number, [printing.expression(factor) for factor, _ in found.factors]
(4, ['2^(n - 1) - 1', '2^(n - 1) + 1'])
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import starmap
from math import floor, gcd, inf, lcm, prod

from cfinite.rationals import from_flint
from cfinite.tactics.rings import in_flint, rows_of
from proofs.fileformat import Number, Rejected, require
from proofs.kernel.goals import Context, Goal
from proofs.language import printing
from proofs.language.arithmetic import simplest, valuation_of
from proofs.language.terms import Term, add, divide, multiply, negate, power, subtract
from proofs.monomials import base_term
from proofs.rules.enclosures import enclosure
from proofs.rules.polynomials import (
    ONE,
    UNIT,
    Algebra,
    Base,
    Monomial,
    Polynomial,
    as_number,
    constant,
)

_HIGHEST = 64  # the degree up to which a polynomial is factored
Powers = list[tuple[Base, Polynomial]]


@dataclass(frozen=True)
class Factorisation:
    """A number times some factors, each to a power that is negative if it divides."""

    number: Number
    factors: tuple[tuple[Term, int], ...]

    @property
    def term(self) -> Term:
        raised = [(x if abs(e) == 1 else power(x, abs(e)), e) for x, e in self.factors]
        top = product([self.number.numerator, *(x for x, e in raised if e > 0)])
        bottom = product([self.number.denominator, *(x for x, e in raised if e < 0)])
        return top if bottom == 1 else divide(top, bottom)


def product(factors: list[Term]) -> Term:
    """The product as a term, with no factor 1."""
    kept = [factor for factor in factors if factor != 1]
    return multiply(*kept) if len(kept) > 1 else kept[0] if kept else 1


def written(f: Polynomial, algebra: Algebra) -> Term:
    """A polynomial as one would write it: 6^n for 2^n*3^n, and 2^(n-1) for half of 2^n."""
    summands = [(c < 0, _monomial(max(c, -c), monomial, algebra)) for monomial, c in f]
    summands.sort(key=lambda x: (x[0], isinstance(x[1], int | Fraction), *_rank(x[1])))
    if not summands:
        return 0
    (is_negative, total), *others = summands
    if is_negative:
        total = -total if isinstance(total, int | Fraction) else negate(total)
    for is_negative, summand in others:
        total = subtract(total, summand) if is_negative else add(total, summand)
    return total


def tidy(term: Term, algebra: Algebra) -> Term:
    """A term multiplied out."""
    return written(algebra.polynomial(term), algebra)


def over_one_denominator(f: Polynomial, algebra: Algebra) -> Term:
    top = written(algebra.times(f, constant(below := denominator(f))), algebra)
    return top if below == 1 else divide(top, below)


def denominator(f: Polynomial) -> int:
    return lcm(*(c.denominator for _, c in f))


def number_in(f: Polynomial) -> Number:
    """The greatest number of which each coefficient is a multiple."""
    return simplest(Fraction(gcd(*(c.numerator for _, c in f)), denominator(f)))


def _rank(term: Term) -> tuple[int, str]:
    text = printing.expression(term)
    return -len(text.lstrip("0123456789*")), text


def _monomial(c: Number, monomial: Monomial, algebra: Algebra) -> Term:
    numbers, others = defaultdict[Polynomial, int](lambda: 1), list[Term]()
    for base, e in monomial:
        if isinstance(base, int) and base > 1:
            shift = int(min(0, valuation_of(c, base, algebra.work)))
            c, e = c / Fraction(base) ** shift, algebra.plus(e, constant(shift))
            shared = gcd(*(x.numerator for _, x in e))
            numbers[algebra.times(e, constant(Fraction(1, shared)))] *= base**shared
        else:
            others.append(_raised(base_term(base), e, algebra))
    others += [_raised(base, e, algebra) for e, base in numbers.items()]
    return product([simplest(c), *sorted(others, key=printing.expression)])


def _raised(base: Term, exponent: Polynomial, algebra: Algebra) -> Term:
    return base if exponent == ONE else power(base, over_one_denominator(exponent, algebra))


def factorised(term: Term, goal: Goal, context: Context) -> Factorisation:
    """The ranges of the goal say which powers a factor has in all its terms. Rule "algebra" shows
    that the result is the term. Raises Rejected if the term is 0, or is too large to factor."""
    algebra = Algebra(context.work)
    parts, rest = defaultdict[Polynomial, int](int), ONE
    for f, sign in zip(algebra.quotient(term), (1, -1), strict=True):
        require(f, "a term is 0")
        irreducible, left = _irreducible(f, algebra)
        for factor, times in irreducible:
            shared = content(factor, goal, context)
            parts[algebra.times(factor, reciprocal(shared, algebra))] += sign * times
            for _ in range(times):
                left = algebra.times(left, shared)
        rest = algebra.times(rest, left if sign == 1 else reciprocal(left, algebra))
    ((monomial, number),) = rest
    factors = [(written(f, algebra), e) for f, e in parts.items() if e]
    factors.sort(key=lambda x: (_rank(x[0])[0], _rank(x[0])[1].replace("-", " ")))
    for base, e in sorted(monomial, key=lambda x: printing.expression(base_term(x[0]))):
        if isinstance(count := as_number(e), int):
            factors.insert(0, (base_term(base), count))
            continue
        if isinstance(base, int) and base > 1:
            shift = int(min(0, valuation_of(number, base, context.work)))
            number, e = number / Fraction(base) ** shift, algebra.plus(e, constant(shift))
        factors.insert(0, (_raised(base_term(base), e, algebra), 1))
    return Factorisation(simplest(number), tuple(factors))


def reciprocal(single: Polynomial, algebra: Algebra) -> Polynomial:
    """The reciprocal of a polynomial with one term."""
    ((monomial, c),) = single
    inverted = ((base, algebra.times(e, constant(-1))) for base, e in monomial)
    return algebra.plus([algebra.product(1 / Fraction(c), inverted)])


def content(f: Polynomial, goal: Goal, context: Context) -> Polynomial:
    """A number times constant powers, by which each term of a polynomial is divisible on the
    ranges, and no more of them. A base that is not a number counts only with its constants."""
    algebra = Algebra(context.work)
    number = number_in(f)
    powers: Powers = []
    for base in {base for monomial, _ in f for base, _ in monomial} - {-1}:
        exponents = [(dict(monomial).get(base, frozenset()), c) for monomial, c in f]
        if not isinstance(base, int):
            lows = [_least(e, goal, context) for e, _ in exponents]
            powers += [(base, constant(floor(min(lows))))] if min(lows) > -inf else []
            continue
        own = valuation_of(number, base, context.work)
        lows = [
            _least(e, goal, context) + valuation_of(c, base, context.work) for e, c in exponents
        ]
        number *= Fraction(base) ** floor(min(lows) - own) if min(lows) > -inf else 1
    return algebra.plus([algebra.product(number, powers)])


def _least(exponent: Polynomial, goal: Goal, context: Context) -> Number | float:
    try:
        term = written(exponent, Algebra(context.work))
        return enclosure(term, goal.ranges, context.evaluator).low
    except Rejected:
        return -inf


def _irreducible(
    f: Polynomial, algebra: Algebra
) -> tuple[list[tuple[Polynomial, int]], Polynomial]:
    """The factors with several terms, and the one term that is left.

    Each base to each monomial of its exponents is a variable of FLINT's, or a root of that if the
    exponents have denominators.
    """
    if len(f) == 1:
        return [], f
    denominators = defaultdict[tuple[Base, Monomial], int](lambda: 1)
    for monomial, _ in f:
        for key, c in _exponents(monomial):
            denominators[key] = lcm(denominators[key], c.denominator)
    if any(part == UNIT and d > 1 for (_, part), d in denominators.items()):
        return [(f, 1)], ONE  # a factor might have a root of the base in it
    keys = sorted(denominators, key=lambda key: _order(key, algebra))
    rows = [
        [int(dict(_exponents(m)).get(key, 0) * denominators[key]) for key in keys] for m, _ in f
    ]
    lowest = [min(column) for column in zip(*rows, strict=True)]
    shifted = [tuple(x - low for x, low in zip(row, lowest, strict=True)) for row in rows]
    degrees = [max(column) for column in zip(*shifted, strict=True)]
    require(max(degrees) <= _HIGHEST and len(keys) <= 12, "a term is too large to factor")
    algebra.work.spend(100 + len(f) * prod(sorted(degrees)[-2:]))
    number, factors = in_flint(zip(shifted, (c for _, c in f), strict=True), len(keys)).factor()

    def summand(row: Sequence[int], c: Number) -> tuple[Monomial, Number]:
        powers: Powers = [
            (key[0], algebra.plus([(key[1], Fraction(e, denominators[key]))]))
            for key, e in zip(keys, row, strict=True)
        ]
        return algebra.product(c, powers)

    found = [(algebra.plus(starmap(summand, rows_of(g))), int(times)) for g, times in factors]
    return found, algebra.plus([summand(lowest, from_flint(number))])


def _exponents(monomial: Monomial) -> Iterator[tuple[tuple[Base, Monomial], Number]]:
    return (((base, part), c) for base, e in monomial for part, c in e)


def _order(key: tuple[Base, Monomial], algebra: Algebra) -> tuple[bool, int, str]:
    """Powers come first, and the greater base, so that a factor leads with its largest term."""
    base, part = key
    text = printing.expression(power(base_term(base), _monomial(1, part, algebra)))
    return part == UNIT, -base if isinstance(base, int) else 0, text
