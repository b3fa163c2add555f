"""The recurrences along which an induction is worth a try. Each takes some roots out of a term.

For a term in one variable they are factors of its characteristic polynomial. Otherwise they are
read off its monomials, and their coefficients may be terms in the other variables.
"""

from collections.abc import Iterator
from math import prod

from flint import fmpq_poly

from cfinite.rationals import Rational, from_flint, to_flint
from cfinite.tactics.goals import exponentials
from cfinite.tactics.order.charts import Chart, positive_roots
from cfinite.tactics.order.expansions import as_term, expanded, simplified
from cfinite.tactics.order.roots import Law, below_dominant_root, factors_of, keeping_positive
from cfinite.tactics.search import Search
from proofs.fileformat import Number
from proofs.kernel.goals import Goal
from proofs.language import printing
from proofs.language.lines import as_line
from proofs.language.terms import (
    Call,
    ParametricCall,
    Term,
    add,
    apply,
    divide,
    multiply,
    negate,
    operation,
    power,
    subtract,
    variables,
)
from proofs.monomials import base_term
from proofs.rules.induction import advanced
from proofs.rules.polynomials import Monomial, as_number

Coefficients = tuple[Term, ...]
_HEAVIEST = 6  # the degree up to which the roots of a product of terms are worked out


def of_polynomial(f: fmpq_poly) -> Iterator[Law[Term]]:
    """Each factor that has a dominant root: alone, and with those that have none. Then all."""
    factors = factors_of(f)
    alone = [keeping_positive(p) for p, _ in factors]
    pairs = list(zip(factors, alone, strict=True))
    rest = prod((p**times for (p, times), law in pairs if not law), start=fmpq_poly([1]))
    larger = [p * rest for (p, _), law in pairs if law and rest.degree()] + [f] * (len(pairs) > 1)
    for law in dict.fromkeys([*alone, *map(keeping_positive, larger)]):
        if law:
            yield Law[Term](*law)


def of_single_roots(f: fmpq_poly) -> Iterator[Law[Term]]:
    """A ratio just below the dominant root; and the squares of the real roots of quadratics."""
    yield from (Law[Term]((ratio,), 0) for ratio in below_dominant_root(f))
    for p, _ in factors_of(f):
        if p.degree() == 2 and (discriminant := from_flint(p[1] ** 2 - 4 * p[0])) > 0:
            for sign in (-1, 1):
                root = add(from_flint(-p[1]), multiply(sign, apply("sqrt", discriminant)))
                yield Law((power(divide(root, 2), 2),), 0, 2)


def dividing_ratios(chart: Chart) -> list[Rational]:
    """A number r, if one is at hand, for which f(n)/r^n turns only a few times."""
    if chart.polynomial is None:
        return []
    return positive_roots(chart.polynomial)[:1] or below_dominant_root(chart.polynomial) * (
        not chart.is_exact
    )


def of_monomials(term: Term, n: str, goal: Goal, search: Search) -> Iterator[Law[Term]]:
    """The recurrences of a term's parts, each with the ratios that may keep it positive."""
    for coefficients in recurrences(term, n, goal, search):
        yield from _with_ratios(coefficients, goal, search)


def recurrences(term: Term, n: str, goal: Goal, search: Search) -> list[Coefficients]:
    """The recurrences that the parts of a term obey as n grows, the shortest first."""
    found = dict[Coefficients, None]()
    top, bottom = expanded(term, goal, search)
    for monomial, _ in top:
        for coefficients in _obeyed_by(monomial, n, goal, search):
            found[tuple(simplified(c, goal, search) for c in coefficients)] = None
    if n in variables(as_term(bottom, search)):  # then the monomials above hide the ratios
        powers = [x for x in exponentials(term) if n in variables(x.arguments[1])]
        found = dict.fromkeys([(1,), *((_ratio(x, n, goal, search),) for x in powers)]) | found
    return sorted(found, key=lambda c: (len(c), [*map(printing.expression, c)]))


def _ratio(term: Term, n: str, goal: Goal, search: Search) -> Term:
    return simplified(divide(advanced(term, n, goal.range(n).modulus), term), goal, search)


def _obeyed_by(monomial: Monomial, n: str, goal: Goal, search: Search) -> Iterator[Coefficients]:
    """A monomial is a power of n, times terms of sequences, times a part that has a ratio."""
    geometric, weights = list[Term](), dict[Coefficients, Number]()
    degree: Number = 0
    for base, e in monomial:
        part = base_term(base)
        if isinstance(part, Call | ParametricCall) and n in variables(part):
            index, count = as_line(part.index, search.evaluator), as_number(e)
            if index is None or count is None:
                return
            c, degree = part.sequence.coefficients, degree + count
            weights[c] = weights.get(c, 0) + count * dict(index.terms).get(n, 0)
        elif n in variables(exponent := as_term(e, search)) or operation(part) == "factorial":
            geometric.append(power(part, exponent))
    ratio = _ratio(multiply(1, *geometric), n, goal, search)
    if not weights:
        yield (ratio,)
    for coefficients, weight in weights.items() if len(weights) == 1 else ():
        listed = [*_of_weight(coefficients, weight * goal.range(n).modulus)]
        for c in listed if degree > 1 else listed[:1]:
            yield tuple(multiply(x, power(ratio, i)) for i, x in enumerate(c, 1))


def _of_weight(coefficients: Coefficients, weight: Number) -> Iterator[Coefficients]:
    """The recurrences whose roots are the products of so many roots of one. The first has the
    powers of single roots."""
    if weight == 1:
        yield coefficients
    elif len(coefficients) == 2 and isinstance(weight, int) and 1 < weight <= _HEAVIEST:
        trace, norm = coefficients[0], negate(coefficients[1])
        sums: list[Term] = [2, trace]
        while len(sums) <= weight:
            sums.append(subtract(multiply(trace, sums[-1]), multiply(norm, sums[-2])))
        for j in range((weight + 1) // 2):
            yield multiply(power(norm, j), sums[weight - 2 * j]), negate(power(norm, weight))
        yield from [(power(norm, weight // 2),)] * (weight % 2 == 0)


def _with_ratios(coefficients: Coefficients, goal: Goal, search: Search) -> Iterator[Law[Term]]:
    numbers = [c for c in coefficients if isinstance(c, Number)]
    if len(numbers) == len(coefficients):
        yield from of_polynomial(fmpq_poly([*(-to_flint(c) for c in numbers[::-1]), 1]))
        return
    yield Law(coefficients, 0)
    leading = coefficients[0]
    if len(coefficients) == 1:  # a ratio that may be negative has a square that is not
        yield Law((simplified(power(leading, 2), goal, search),), 0, 2)
        return
    for ratio in (1, divide(leading, 2), add(leading, -1)):
        yield Law(coefficients, simplified(ratio, goal, search))
