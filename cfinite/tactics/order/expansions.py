"""A polynomial is at least 0 if its coefficients are, once each unknown counts from its bound.

>>> from proofs.language import printing
>>> from proofs.language.formulas import TRUE, at_least
>>> from proofs.language.terms import multiply, power
>>> from proofs.work import Work
>>> search, goal = Search(Work()), Goal.of([at_least("n", 3)], TRUE)
>>> f = Algebra(search.work).polynomial(subtract(power("n", 2), multiply(3, "n")))
>>> printing.expression(evident_sum(f, False, goal, search))
'(n - 3)^2 + 3*(n - 3)'
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import starmap
from math import inf, prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cfinite.rationals import to_flint
from cfinite.tactics.factorisations import factorised, product, written
from cfinite.tactics.rings import rows_of
from cfinite.tactics.search import Search
from proofs.building import tidied
from proofs.fileformat import Number, Rejected
from proofs.kernel.goals import Goal
from proofs.language import printing
from proofs.language.formulas import difference
from proofs.language.lines import Line
from proofs.language.terms import Apply, Term, add, divide, power, substitute, subtract
from proofs.monomials import base_term, in_order
from proofs.rules.enclosures import Enclosure, Ranges, enclosure
from proofs.rules.identity.parameters import is_polynomial
from proofs.rules.identity.variables import gap_of
from proofs.rules.intervals import tightened
from proofs.rules.polynomials import (
    UNIT,
    Algebra,
    Base,
    Monomial,
    Polynomial,
    Quotient,
    as_number,
    constant,
    constant_term,
)
from proofs.rules.unfolding import unfolded

Powers = dict[Term, int]  # the exponent of each unknown in a monomial
Shift = tuple[Line, int]  # an unknown is this line plus or minus what is at least 0


def starts_of(goal: Goal, search: Search) -> dict[str, Line]:
    """The variables that a hypothesis such as m > k bounds from below by others, with the bound.
    Of several, it is the one at the end of the longest chain."""
    bounds = defaultdict[str, list[Line]](list)
    for gap in filter(None, (gap_of(x, search.evaluator) for x in goal.hypotheses)):
        is_plain = gap.grain == 1 and all(isinstance(x, str) for x, _ in gap.terms)
        match [(x, c) for x, c in gap.terms if c > 0]:
            case [(str(x), 1)] if is_plain and len(gap.terms) > 1:
                bounds[x].append(Line.of(x) - gap)
    found, heights = dict[str, Line](), dict.fromkeys(goal.variables - bounds.keys(), 0)

    def height(line: Line) -> tuple[int, Number]:
        return max(heights[y] for y in line.variables()), line.constant

    while waiting := sorted(bounds.keys() - heights.keys()):
        ready = (x for x in waiting if all(y.variables() <= heights.keys() for y in bounds[x]))
        if x := next(ready, ""):
            found[x] = max(bounds[x], key=height)
        heights[x or waiting[0]] = 1 + height(found[x])[0] if x else 0  # a circle is cut
    return found


def expanded(term: Term, goal: Goal, search: Search) -> Quotient:
    """A term with its definitions applied and multiplied out, and with no square of a root."""
    algebra, ranges = Algebra(search.work), tightened(goal, search.evaluator)

    def without_squares(monomial: Monomial, c: Number) -> tuple[Monomial, Number]:
        powers = dict(monomial)
        for base, e in monomial:
            match base_term(base), as_number(e):
                case Apply("sqrt", (int(square),)), int(count) if square:
                    c, powers[base] = c * Fraction(square) ** (count // 2), constant(count % 2)
        return algebra.product(c, powers.items())

    key = "unfolded", term, frozenset(ranges.items()), ranges.gaps
    plain = substitute(term, goal.fixed)
    top, bottom = search.once(search, key, lambda: unfolded(plain, ranges, search.evaluator))
    return algebra.plus(starmap(without_squares, top)), bottom


def as_term(f: Polynomial, search: Search) -> Term:
    """A polynomial in one variable goes by its degrees."""
    if is_polynomial(f) and len({base for monomial, _ in f for base, _ in monomial}) == 1:
        return in_order(f)
    return tidied(written(f, Algebra(search.work)), search.evaluator)


def simplified(term: Term, goal: Goal, search: Search) -> Term:
    top, bottom = (as_term(f, search) for f in expanded(term, goal, search))
    if bottom == 1 or top == 0:
        return top
    with suppress(Rejected):
        return tidied(factorised(divide(top, bottom), goal, search).term, search.evaluator)
    return divide(top, bottom)


def evident_sum(f: Polynomial, is_strict: bool, goal: Goal, search: Search) -> Term | None:
    """The polynomial as a term whose enclosure is at least 0, or is above 0."""
    ranges, algebra = tightened(goal, search.evaluator), Algebra(search.work)
    for term in _spellings(f, goal, ranges, algebra, search):
        low = _enclosure(term, ranges, search).low
        if low > 0 or (low == 0 and not is_strict):
            return term
    return None


def _enclosure(term: Term, ranges: Ranges, search: Search) -> Enclosure:
    try:
        return enclosure(term, ranges, search.evaluator)
    except Rejected:
        return Enclosure()


def _spellings(
    f: Polynomial, goal: Goal, ranges: Ranges, algebra: Algebra, search: Search
) -> Iterator[Term]:
    """As it is; with the variables shifted; with the other unknowns too; and from their tops."""
    yield as_term(f, search)
    summands = [
        ({tidied(x, search.evaluator): e for x, e in powers.items()}, c)
        for powers, c in _in_unknowns(f, algebra)
    ]
    lines = starts_of(goal, search)
    unknowns = {x for powers, _ in summands for x in powers}
    unknowns |= {y for line in lines.values() for y in line.variables()} | set(lines)
    ends = {x: _enclosure(x, ranges, search) for x in sorted(unknowns, key=printing.expression)}
    lows = {x: (Line(constant=_number(e.low)), 1) for x, e in ends.items() if e.low > -inf}
    lows |= {x: (line, 1) for x, line in lines.items()}
    highs = {x: (Line(constant=_number(e.high)), -1) for x, e in ends.items() if e.high < inf}
    of_variables: dict[Term, Shift] = {
        x: shift for x, shift in (highs | lows).items() if isinstance(x, str)
    }
    of_powers = {x: shift for x, shift in highs.items() if not isinstance(x, str)}
    tried = list[dict[Term, Shift]]()
    for shifts in (of_variables, highs | lows, highs | lows | of_powers, lows | highs):
        if shifts and shifts not in tried:
            tried.append(shifts)
            if (term := _shifted(summands, [*ends], shifts, search)) is not None:
                yield term


def _number(end: Number | float) -> Number:
    assert not isinstance(end, float)
    return end


def _in_unknowns(f: Polynomial, algebra: Algebra) -> list[tuple[Powers, Number]]:
    """The powers of numbers with one variable make one unknown, and b^(n+2) is b^n times b^2."""
    least: dict[tuple[Base, Polynomial], Number] = {}
    for base, e in (pair for monomial, _ in f for pair in monomial):
        key = base, _moving(e)
        least[key] = min(constant_term(e), least.get(key, constant_term(e)))
    summands = []
    for monomial, c in f:
        powers, numbers = Powers(), defaultdict[Monomial, set[tuple[Base, Polynomial]]](set)
        for base, e in monomial:
            lowest = least[base, _moving(e)] if _moving(e) else min(0, least[base, _moving(e)])
            if isinstance(base, int):
                for part, slope in e:
                    numbers[part].add((base, frozenset({(part, slope)})))
                continue
            if exponent := algebra.plus(_moving(e), constant(lowest)):
                powers[power(base_term(base), written(exponent, algebra))] = 1
            if rest := int(constant_term(e) - lowest):
                powers[base_term(base)] = rest
        for pairs in numbers.values():
            powers[written(frozenset({(frozenset(pairs), 1)}), algebra)] = 1
        summands.append((powers, c))
    return summands


def _moving(exponent: Polynomial) -> Polynomial:
    return frozenset((part, c) for part, c in exponent if part != UNIT)


def _shifted(
    summands: list[tuple[Powers, Number]],
    unknowns: list[Term],
    shifts: dict[Term, Shift],
    search: Search,
) -> Term | None:
    """None if a coefficient is negative."""
    degrees = [max(powers.get(x, 0) for powers, _ in summands) for x in unknowns]
    search.work.spend(50 + len(summands) * prod(1 + d for d in sorted(degrees)[-3:]) // 4)
    ring = fmpq_mpoly_ctx.get(("t", len(unknowns)), "deglex")
    letters = dict(zip(unknowns, ring.gens(), strict=True))

    def value(x: Term) -> fmpq_mpoly:
        line, sign = shifts.get(x, (Line(), 1))
        others = (to_flint(c) * value(y) for y, c in line.terms if isinstance(y, str))
        return sum(others, sign * letters[x] + to_flint(line.constant))

    values = {x: value(x) for x in unknowns}
    total = ring.constant(0)
    for powers, c in summands:
        total += prod((values[x] ** e for x, e in powers.items()), start=ring.constant(to_flint(c)))
    if total.is_zero() or any(c < 0 for c in total.coeffs()):
        return None
    counts = [_count(x, *shifts.get(x, (Line(), 1))) for x in unknowns]
    parts = []
    for row, c in rows_of(total):
        raised = (x if e == 1 else power(x, e) for x, e in zip(counts, row, strict=True) if e)
        parts.append(product([c, *raised]))
    return add(*parts) if len(parts) > 1 else parts[0]


def _count(unknown: Term, bound: Line, sign: int) -> Term:
    """How far an unknown lies from its bound."""
    if bound.terms:
        return (Line.of(str(unknown)) - bound).term
    return difference(unknown, bound.term) if sign > 0 else subtract(bound.term, unknown)
