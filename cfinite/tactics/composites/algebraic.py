"""Two factors of a term that seem to be whole and above 1, on all its range or on one class.

On a class the variable is r + m*k, and the term is a polynomial in k and in powers with the
exponent k. That brings out cubes, and the factors of Sophie Germain and of Aurifeuille.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import gcd

from cfinite.tactics.composites.values import Values
from cfinite.tactics.factorisations import Factorisation, factorised, written
from cfinite.tactics.letters import Letters
from cfinite.tactics.search import Search, TooLong
from proofs.fileformat import Number, Rejected
from proofs.kernel.goals import Goal
from proofs.language.evaluation import Point
from proofs.language.ranges import Range
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    Sum,
    Term,
    add,
    divide,
    multiply,
    negate,
    substitute,
    subtract,
    unnamed,
    variables,
    walk,
)
from proofs.rules.every_prime.laws import lucas_sequences
from proofs.rules.polynomials import Algebra

_MOST_GROUPED = 7  # irreducible factors that are tried in all groupings
_LATE = range(4, 10)  # the members of a class at which its factors are tried
_SHARE = 100  # of the limit, for one class


@dataclass(frozen=True)
class Factors:
    """The term times the multiplier is the product of the pair."""

    multiplier: int
    pair: tuple[Term, Term]


def on_class(values: Values, residue: int, modulus: int) -> Factors | None:
    """Two factors of the term, at the positions in one residue class."""
    search, x, ranges = values.search, values.variable, values.goal.ranges
    step = abs(values.step) * modulus
    start = values.index(residue) % step
    term = substitute(unnamed(values.term), values.goal.fixed)
    late = [residue + modulus * j for j in (_LATE if values.are_short else range(1, 3))]
    with suppress(Rejected, TooLong), search.share(_SHARE, of_all=True):
        has_sequences = any(isinstance(part, Call | Sum) for part in walk(term))
        if has_sequences and values.are_short and values.step > 0 and variables(term) == {x}:
            return _of_a_sequence(term, x, start, step, values)
        counted = substitute(term, {x: add(start, multiply(step, x))}) if step > 1 else term
        counts = Range(low=(values.index(residue) - start) // step if values.step > 0 else None)
        found = factorised(counted, replace(values.goal, ranges={**ranges, x: counts}), search)
        count = {x: divide(subtract(x, start), step)} if step > 1 else {}
        points = [values.point(j) for j in late]
        parts = tuple(
            (_descending(_expanded(substitute(f, count), search), points[-1], search), e)
            for f, e in found.factors
        )
        return next(groupings(Factorisation(found.number, parts), points, search), None)
    return None


def _expanded(term: Term, search: Search) -> Term:
    algebra = Algebra(search.work)
    return written(algebra.quotient(term)[0], algebra)


def _descending(term: Term, point: Point, search: Search) -> Term:
    """A sum with its parts in the order of their sizes at a late point, if the first is added."""

    def summands(part: Term) -> list[tuple[str, Term]]:
        match part:
            case Apply("+" | "-" as sign, (left, right)):
                return [*summands(left), (sign, right)]
        return [("+", part)]

    def size(summand: tuple[str, Term]) -> Number:
        return abs(Fraction(search.evaluator.rational(summand[1], point)))

    parts = sorted(summands(term), key=size, reverse=True)
    total = reduce(lambda left, x: Apply(x[0], (left, x[1])), parts[1:], parts[0][1])
    return total if parts[0][0] == "+" else term


def _of_a_sequence(term: Term, x: str, start: int, step: int, values: Values) -> Factors | None:
    """From the recurrence that the values obey."""
    # These need the guesser, which powers and polynomials do not.
    from cfinite.tactics.classical.factors import factorisation
    from cfinite.tactics.classical.sequences import LemmaSearch
    from proofs.rules.classical.spans import Span

    first = values.start + (start - values.start) % step
    lemmas = LemmaSearch(values.goal, values.search)
    lemmas.stated += _lucas_sequences(lemmas.stated, values.goal)
    if not (found := factorisation(substitute(term, {x: "n"}), Span(first, step), lemmas)):
        return None
    one, other = (substitute(factor, {"n": x}) for factor in found["factors"])
    points = [values.point(0) | {x: first + step * j} for j in _LATE]
    whole = Factorisation(Fraction(1, found["multiplier"]), ((one, 1), (other, 1)))
    return next(groupings(whole, points, values.search), None)


def _lucas_sequences(stated: list[Recurrence], goal: Goal) -> list[Recurrence]:
    """Those with the law of the first sequence of order 2, if they are new."""
    short = [s for s in stated if len(s.coefficients) == 2][:1]
    both = map(Letters(goal).named, (x for s in short for x in lucas_sequences(s, ["U", "V"])))
    return [x for x in both if isinstance(x, Recurrence) and x not in stated]


def groupings(found: Factorisation, points: Sequence[Point], search: Search) -> Iterator[Factors]:
    """The ways to put the factors into two groups, that are whole and large at the points."""
    parts = [(f, 1 if e > 0 else -1) for f, e in found.factors for _ in range(abs(e))]
    columns = [[Fraction(search.evaluator.rational(f, at)) for at in points] for f, _ in parts]
    if not points or any(
        e < 0 and 0 in column for (_, e), column in zip(parts, columns, strict=True)
    ):
        return

    def group(chosen: Sequence[int], number: Number) -> tuple[Factorisation, list[Fraction]]:
        search.work.spend(10 * len(points) * len(chosen))
        sizes, powers = [Fraction(number)] * len(points), dict[Term, int]()
        for i in chosen:
            factor, e = parts[i]
            sizes = [x * y**e for x, y in zip(sizes, columns[i], strict=True)]
            powers[factor] = powers.get(factor, 0) + e
        return Factorisation(number, tuple(powers.items())), sizes

    movable = range(min(len(parts), _MOST_GROUPED))
    for chosen in (x for k in range(1, len(parts)) for x in combinations(movable, k)):
        others = [i for i in range(len(parts)) if i not in chosen]
        groups = group(chosen, 1), group(others, found.number.numerator)
        if factors := _as_factors(groups, found.number.denominator, search):
            yield factors


def _as_factors(
    groups: Sequence[tuple[Factorisation, list[Fraction]]], multiplier: int, search: Search
) -> Factors | None:
    """Each group takes what it can of the divisor, and the sign that makes it positive."""
    pair, least = [], []
    for group, sizes in groups:
        if any(x.denominator > 1 for x in sizes):
            return None
        shared = gcd(multiplier, *map(int, sizes))
        multiplier //= shared
        term = group.term if sizes[-1] > 0 else _expanded(negate(group.term), search)
        pair.append(divide(term, shared) if shared > 1 else term)
        least.append(min(x if sizes[-1] > 0 else -x for x in sizes) / shared)
    signs_agree = groups[0][1][-1] * groups[1][1][-1] > 0
    is_proper = signs_agree and min(least) > multiplier
    smaller, larger = pair if least[0] <= least[1] else pair[::-1]
    return Factors(multiplier, (smaller, larger)) if is_proper else None
