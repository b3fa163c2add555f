"""Factor the terms of a sequence as a polynomial is factored, to show that they are composite.

On a class of its index, a sequence with positive integer roots is a polynomial in the powers of
their primes. One that is built on a Lucas sequence U is a form in U(j) and U(j + 1). Classes modulo
2 and 4 bring out the factors of Aurifeuille, as in 4^p + 1.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, combinations, product
from math import log, prod
from typing import Any

from flint import fmpq_mat

from cfinite.factoring import quick_factors
from cfinite.rationals import all_to_flint, from_flint
from cfinite.sequence import Sequence
from cfinite.tactics.classical.fitting import factors_of, guesses, parts_of
from cfinite.tactics.classical.sequences import LemmaSearch
from cfinite.tactics.rings import in_flint
from proofs.fileformat import Json, Number
from proofs.language.terms import Term
from proofs.rules.classical.spans import Span
from proofs.work import Work

_MAX_DEGREE = 200
_MAX_GROUPED = 10  # irreducible factors that are tried in all groupings
Variables = Callable[[int], list[Number]]  # the polynomial's variables at the term j


def factorisation(term: Term, span: Span, lemmas: LemmaSearch) -> Json | None:
    """Witnesses for rule "two factors" that seem to hold on the span, from some value on."""
    span = Span(span.at(span.step > 1 and span.start == 0), span.step)
    sequence = next(guesses(lemmas.values(term), span, lemmas.work, 96), None)
    if sequence is None or not 0 < sequence.order == len(sequence.initial):
        return None
    for polynomial, point in chain(_in_powers(sequence), _in_lucas(sequence, lemmas)):
        lemmas.work.spend(100 * len(polynomial) + 10 * int(polynomial.total_degree()) ** 2)
        if witness := _witness(polynomial, point, span, lemmas):
            return witness
    return None


def _witness(polynomial: Any, point: Variables, span: Span, lemmas: LemmaSearch) -> Json | None:
    content, found = polynomial.factor()
    factors = [factor for factor, times in found for _ in range(times)]
    if len(factors) < 2:
        return None
    whole = prod(factors) * content.p
    grouped = factors[:_MAX_GROUPED]
    groups: Iterator[Any] = (
        prod(g) for k in range(1, min(len(factors), 6)) for g in combinations(grouped, k)
    )
    degree = whole.total_degree()
    is_form = all(sum(powers) == degree for powers in whole.monoms())

    def price(x: Any) -> tuple[int, int, int]:
        """Of a form, two halves are likeliest to be terms of the Lucas sequences."""
        imbalance = abs(2 * x.total_degree() - degree) * is_form
        return imbalance, len(x) + len(whole / x), x.total_degree()

    first = min(groups, key=price)
    late = all_to_flint(point(40))
    pair = [first, whole / first] if first(*late) > 0 else [-first, -whole / first]

    def formula(factor: Any) -> Term | None:
        def value(n: int) -> Number:
            return from_flint(factor(*all_to_flint(point((n - span.start) // span.step))))

        return lemmas.express(value, span)

    formulas = list(map(formula, sorted(pair, key=lambda factor: factor(*late))))
    if None in formulas:
        return None
    return {"multiplier": int(content.q), "factors": formulas}


def _in_powers(sequence: Sequence) -> Iterator[tuple[Any, Variables]]:
    if not all(len(c) == 1 and c[0] > 0 and times == 1 for c, times in factors_of(sequence)):
        return
    parts = parts_of(sequence, 0)[0]
    roots = [dict(quick_factors(int(part.coefficients[0]))) for part in parts]
    primes = sorted({p for root in roots for p in root})
    if primes and max(sum(root.values()) for root in roots) <= 4 * _MAX_DEGREE:
        rows = ([root.get(p, 0) for p in primes] for root in roots)
        terms = zip(rows, (part.initial[0] for part in parts), strict=True)
        yield in_flint(terms, len(primes)), lambda j: [p**j for p in primes]


def _in_lucas(sequence: Sequence, lemmas: LemmaSearch) -> Iterator[tuple[Any, Variables]]:
    """Where the roots have the product -1, only their squares make a constant homogeneous."""
    laws = dict.fromkeys(s.coefficients for s in lemmas.stated if len(s.coefficients) == 2)
    for law, stride in product(laws, (1, 2)):
        if form := _form(sequence, Sequence(law, [0, 1]), stride, lemmas.work):
            yield form


def _form(
    sequence: Sequence, lucas: Sequence, stride: int, work: Work
) -> tuple[Any, Variables] | None:
    def point(j: int) -> list[Number]:
        return lucas.terms(2, stride * j)

    def size(x: Number) -> float:
        return log(abs(x.numerator) or 1) - log(x.denominator)

    unit = size(lucas[80 * stride]) - size(lucas[40 * stride])
    degree = round((size(sequence[80]) - size(sequence[40])) / unit) if unit > 1 else 0
    if not (lucas.is_integral and 2 <= degree <= _MAX_DEGREE):
        return None
    work.spend(degree**4 * int(unit) // 1000)
    points = map(point, range(degree + 4))
    rows = [[x**i * y ** (degree - i) for i in range(degree + 1)] for x, y in points]
    values, count = sequence.terms(degree + 4), degree + 1
    matrix = fmpq_mat(count, count, all_to_flint(x for row in rows[:count] for x in row))
    try:
        solved = matrix.solve(fmpq_mat(count, 1, all_to_flint(values[:count]))).entries()
    except ZeroDivisionError:
        return None
    weights = [Fraction(from_flint(weight)) for weight in solved]
    if any(
        sum(map(Fraction.__mul__, weights, row)) != x
        for row, x in zip(rows[count:], values[count:], strict=True)
    ):
        return None
    return in_flint((((i, degree - i), w) for i, w in enumerate(weights) if w), 2), point
