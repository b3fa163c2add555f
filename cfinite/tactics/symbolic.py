"""The recurrence of a term with parameters, guessed from its values where those are huge numbers.

A polynomial with small integer coefficients can be read off the digits of its value at 2^b, and one
in several variables off its value at 2^b, 2^(bd), ..., where d exceeds the degree (Kronecker). So
one guess with numbers gives the recurrence for all parameters. Rule "identity" has to confirm it.

>>> from proofs.language import printing
>>> from proofs.language.terms import add, power
>>> from proofs.work import Work
>>> sums = add(power("x", "n"), power(-2, "n"))
>>> printing.recurrence(fitted_with_parameters(sums, 1, "n", (0, 1), Search(Work())))
's(n) = (x - 2)*s(n-1) + 2*x*s(n-2) for n >= 2, with s(0) = 2, s(1) = x - 2'
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import prod

from cfinite.rationals import Rational
from cfinite.sequence import Sequence
from cfinite.tactics.fitting import PLANNING, guessed, reason
from cfinite.tactics.rings import in_flint, rows_of
from cfinite.tactics.search import Search, Stuck
from proofs.fileformat import Rejected, require
from proofs.kernel.goals import Goal
from proofs.language.formulas import equal
from proofs.language.terms import (
    Parametric,
    ParametricCall,
    Term,
    add,
    divide,
    multiply,
    substitute,
    subtract,
    variables,
)
from proofs.monomials import clearing, in_order, multiplied_out, to_exponents
from proofs.rules.identity.parameters import Expansion, from_exponents, in_indices, is_polynomial
from proofs.rules.identity.rule import planned, verify

MAX_ORDER = 24  # of a recurrence that is guessed with parameters
_DIGIT = 48  # bits for each coefficient of a polynomial
_MOST_DIGITS = 4000
_SPARE = 3  # terms that must confirm a guess
_ORDINARY = (1009, 2003, 3001, 4001, 5003, 6007, 7001, 8009, 9001)  # values with no coincidence
_NO_POLYNOMIALS = (
    "it has no recurrence whose coefficients are integer polynomials in the parameters"
)


def _expansion(search: Search) -> Expansion:
    return search.once(search, Expansion, lambda: Expansion(search.evaluator))


def polynomial_of(term: Term, search: Search) -> Term:
    """A term whose indices are numbers, multiplied out. Raises Rejected if it is no polynomial."""
    require(variables(term).isdisjoint(in_indices(term)), "an index is no number")
    letters, expansion = sorted(variables(term)) or ["x"], _expansion(search)
    top, bottom = map(expansion.reduced, expansion.quotient(term))
    top, bottom = (expansion.times(f, clearing(top, bottom)) for f in (top, bottom))
    require(is_polynomial(top | bottom), "a term is no polynomial in the parameters")
    f, g = (in_flint(to_exponents(h, letters), len(letters)) for h in (top, bottom))
    search.work.spend(len(top) * len(bottom))
    quotient, rest = divmod(f, g)
    require(rest.is_zero(), "a quotient is no polynomial in the parameters")
    return in_order(from_exponents(rows_of(quotient), letters))


def shortest_form(term: Term, search: Search) -> Term:
    """The term as a polynomial, or else as a quotient of two."""
    with suppress(Rejected):
        return polynomial_of(term, search)
    return multiplied_out(term, _expansion(search))


def expanded(term: Term, search: Search) -> Term:
    """The term as a polynomial, or else as it is."""
    with suppress(Rejected):
        return polynomial_of(term, search)
    return term


def fitted_with_parameters(
    top: Term, bottom: Term, variable: str, progression: tuple[int, int], search: Search
) -> Parametric:
    """A sequence from index 0 with the values of top/bottom at start, start + step, ....

    Where both are 0 at the start, it has whatever suits its recurrence.
    """
    letters = sorted((variables(top) | variables(bottom)) - {variable})
    start, step = progression
    term, expansion = top if bottom == 1 else divide(top, bottom), _expansion(search)
    is_idle = not expansion.quotient(substitute(bottom, {variable: start}))[0]
    guess = _Guess(term, variable, start + step * is_idle, step, search)
    law, length = guess.law(letters)
    try:
        indices = range(guess.start, guess.start + step * length, step)
        initial = [polynomial_of(substitute(term, {variable: n}), search) for n in indices]
    except Rejected as error:
        raise Stuck(str(error)) from None
    if is_idle:
        initial = _with_earlier_value(law, initial, search)
    return Parametric(law, tuple(initial))


def proved_fit(term: Term, variable: str, goal: Goal, name: str, search: Search) -> Parametric:
    """A sequence b for which rule "identity" proves term = b(variable) from a goal's hypotheses."""
    start = goal.range(variable).first()
    try:
        with search.at_most(PLANNING):
            planned(goal.showing(equal(term, 0)), search)
        found = fitted_with_parameters(term, 1, variable, (start, 1), search)
        sequence = replace(found, offset=start, name=name)
        verify(goal.showing(equal(term, ParametricCall(sequence, variable))), search)
    except Rejected as obstacle:
        raise Stuck(reason(obstacle, term, search.evaluator)) from None
    return sequence


def _with_earlier_value(law: tuple[Term, ...], initial: list[Term], search: Search) -> list[Term]:
    if law and len(law) == len(initial):
        later = add(0, *map(multiply, law, reversed(initial[:-1])))
        with suppress(Rejected):
            earlier = polynomial_of(divide(subtract(initial[-1], later), law[-1]), search)
            return [earlier, *initial[:-1]]
    return [0, *initial]


@dataclass
class _Guess:
    """The recurrence of a term at start, start + step, ..., for some values of its parameters."""

    term: Term
    variable: str
    start: int
    step: int
    search: Search

    def law(self, letters: list[str]) -> tuple[tuple[Term, ...], int]:
        """The coefficients as polynomials, and the number of initial values."""
        ordinary = {x: _ORDINARY[i % 9] + 10_000 * (i // 9) for i, x in enumerate(letters)}
        lengths = (self._at(ordinary, most) for most in (4, 10, MAX_ORDER))
        if (found := next((x for x in lengths if x is not None), None)) is None:
            raise Stuck(f"its first values show no recurrence of order up to {MAX_ORDER}")
        length = len(found.initial)
        degrees = {x: self._degree(x, ordinary, length) for x in letters}
        used = [x for x in letters if degrees[x]]
        for spare in (1, 2, 4):  # Q = P^2, say, may be special
            sizes = [degrees[x] + spare for x in used]
            if prod(sizes) > _MOST_DIGITS:
                raise Stuck("its recurrence has too high a degree in the parameters")
            huge = {x: 1 << _DIGIT * prod(sizes[:i]) for i, x in enumerate(used)}
            with suppress(Stuck):
                if len(values := self._coefficients(ordinary | huge, length)) == found.order:
                    law = (from_exponents(_digits(value, sizes), used) for value in values)
                    return tuple(map(in_order, law)), length
        raise Stuck(_NO_POLYNOMIALS)

    def _degree(self, x: str, ordinary: dict[str, int], length: int) -> int:
        """Where one parameter dwarfs the others, each degree in it adds as many bits as it has."""
        bits = 64 * MAX_ORDER
        values = self._coefficients(ordinary | {x: 1 << bits}, length)
        return max(((abs(c).bit_length() + 1) // bits for c in values), default=0)

    def _coefficients(self, point: dict[str, int], length: int) -> list[int]:
        found = self._at(point, length)
        if found is None or any(c.denominator > 1 for c in found.coefficients):
            raise Stuck(_NO_POLYNOMIALS)
        return list(map(int, found.coefficients))

    def _at(self, point: dict[str, int], most: int) -> Sequence | None:
        values: list[Rational] = []
        for n in range(self.start, self.start + self.step * (2 * most + _SPARE), self.step):
            try:
                values.append(self.search.evaluator.rational(self.term, point | {self.variable: n}))
            except Rejected as error:
                raise Stuck(str(error)) from None
        return guessed(values, most, self.search)


def _digits(value: int, sizes: list[int]) -> Iterator[tuple[list[int], int]]:
    """The digits of either sign, each under its position in the mixed radix of the sizes."""
    half = 1 << _DIGIT - 1
    for position in range(prod(sizes)):
        value, digit = divmod(value + half, 2 * half)
        if digit != half:
            exponents = [position // prod(sizes[:i]) % size for i, size in enumerate(sizes)]
            yield exponents, digit - half
