"""The values of terms at many points, where they are integers.

Each method raises Unusual at the points where it cannot vouch for the value, so that whatever it
returns is what the evaluator would give.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from families.scanner.arrays import functions
from families.scanner.arrays.integers import (
    Integers,
    Mask,
    TooMany,
    Unusual,
    array,
    constant,
    largest,
    minus,
    narrowed,
    plus,
    reduced,
    require,
    signs,
    times,
)
from families.scanner.arrays.quotients import Quotient, quotient_of
from families.scanner.shifts import is_far
from families.scanner.targets import Form
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Apply, Call, Named, Sum, Term, negate, variables

_MOST_SUMMANDS, _LONGEST_SUM = 1 << 20, 1 << 40  # at a time, and in all
_LOW_POWERS = (2, 3)  # these are quicker to write out


@dataclass(frozen=True)
class Points:
    values: Mapping[str, Integers]  # of each variable
    count: int

    def value(self, term: Term) -> Integers:
        match term:
            case int():
                return constant(term, self.count)
            case str():
                return self.values[term]
            case _ if self.count > 1 and not variables(term):
                return constant(self._constant(term), self.count)
            case Named(_, inner):
                return self.value(inner)
            case Call(sequence, index):
                return functions.terms(*self._position(sequence, index))
            case Sum():
                return self._sum(term, None)
            case Apply("floor", (inner,)):
                return self.floor(inner)[0]
            case Apply("ceiling", (inner,)):
                return -self.floor(negate(inner))[0]
            case Apply("valuation", (prime, inner)):
                return self._valuation(self.value(prime), inner)
        if self._quotient(term) != Quotient(term):
            floors, is_whole = self.floor(term)
            require(is_whole)
            return floors
        match term:
            case Apply("mod", (inner, modulus)):
                require((moduli := self.value(modulus)) > 0)
                return self.remainder(inner, moduli)
            case Apply("gcd", (x, y)) if is_far(x) != is_far(y):
                moduli = abs(self.value(y if is_far(x) else x))
                require(moduli != 0)
                return functions.gcds(self.remainder(x if is_far(x) else y, moduli), moduli)
            case Apply(operation, parts):
                return self._applied(operation, [self.value(part) for part in parts])
        raise self._everywhere()

    def _constant(self, term: Term) -> int:
        try:
            return int(Points({}, 1).value(term)[0])
        except (Unusual, TooMany):
            raise self._everywhere() from None

    def _applied(self, operation: str, values: list[Integers]) -> Integers:
        match operation, values:
            case "+", _:
                return reduce(plus, values)
            case "*", _:
                return reduce(times, values)
            case "-", [x]:
                return -x
            case "-", [x, y]:
                return minus(x, y)
            case "^", [x, y]:
                require(y >= 0)
                return functions.powers(x, y)
            case "gcd", [x, y]:
                return functions.gcds(x, y)
            case "lcm", [x, y]:
                return abs(times(x // np.maximum(functions.gcds(x, y), 1), y))
            case "kronecker", [x, y]:
                require(y >= 1)
                return functions.kronecker_symbols(x, y)
            case "factorial", [x]:
                require(x >= 0)
                return functions.factorials(x)
            case "binomial", [x, y]:
                require((y >= 0) & (x >= y))
                return functions.binomials(x, y)
            case "lpf" | "gpf", [x]:
                return functions.extreme_primes(x, operation == "gpf")
        raise self._everywhere()

    def floor(self, term: Term) -> tuple[Integers, Mask]:
        """The floor of any real term, and where the term equals it."""
        top, bottom, root = self._quotient(term)
        tops, is_whole = self.value(top), np.ones(self.count, np.bool_)
        if bottom == 1 and not root:
            return tops, is_whole
        require((bottoms := self.value(bottom)) != 0)
        sign = signs(bottoms)
        tops = times(tops, sign)
        if root:
            b, d = map(self.value, root)
            require(d >= 0)
            squares = times(times(b, b), d)
            roots = functions.square_roots(squares)
            is_whole = times(roots, roots) == squares
            tops = plus(tops, np.where(times(b, sign) >= 0, roots, -roots - ~is_whole))
        return narrowed(tops // abs(bottoms)), is_whole & (tops % bottoms == 0)

    def is_whole(self, term: Term) -> Mask:
        """Unlike `floor`, this does not write out a far term."""
        top, bottom, root = self._quotient(term)
        if root:
            return self.floor(term)[1]
        require((bottoms := self.value(bottom)) != 0)
        return self.remainder(top, narrowed(abs(bottoms))) == 0  # type: ignore[no-any-return]

    def remainder(self, term: Term, moduli: Integers) -> Integers:
        """Modulo positive numbers. A far term or power is not written out."""
        match term:
            case Call(sequence, index):
                return functions.modular_terms(*self._position(sequence, index), moduli)
            case Sum():
                return reduced(self._sum(term, moduli), moduli)
            case Apply("floor", (inner,)) if not self._quotient(inner).root:
                return self._divided(self._quotient(inner), moduli)[0]
        if not (quotient := self._quotient(term)).root and quotient != Quotient(term):
            floors, is_whole = self._divided(quotient, moduli)
            require(is_whole)
            return floors
        match term:
            case Apply("+" | "-" | "*" as operation, parts) if not quotient.root:
                rests = [self.remainder(part, moduli) for part in parts]
                return reduced(self._applied(operation, rests), moduli)
            case Apply("^", (base, exponent)) if not quotient.root and exponent not in _LOW_POWERS:
                require((exponents := self.value(exponent)) >= 0)
                return functions.modular_powers(self.remainder(base, moduli), exponents, moduli)
        return reduced(self.value(term), moduli)

    def _divided(self, quotient: Quotient, moduli: Integers) -> tuple[Integers, Mask]:
        """As `floor`, but modulo some numbers, and for a quotient with no root."""
        require((bottoms := self.value(quotient.bottom)) != 0)
        rests = self.remainder(quotient.top, narrowed(times(abs(bottoms), moduli)))
        return reduced(rests // bottoms, moduli), rests % bottoms == 0

    def _valuation(self, primes: Integers, term: Term) -> Integers:
        require(functions.are_prime(primes))
        require((rests := self.remainder(term, functions.prime_powers(primes))) != 0)
        return functions.valuations(rests, primes)

    def _sum(self, term: Sum, moduli: Integers | None) -> Integers:
        """All the summands are found at once."""
        if not variables(term.low) and variables(term.body) <= {term.variable}:
            return self._running_sum(term)
        lows = self.value(term.low)
        counts = np.maximum(plus(minus(self.value(term.high), lows), self.value(1)), 0)
        require(counts <= _MOST_SUMMANDS)
        if self.count * largest(counts := narrowed(counts)) > _MOST_SUMMANDS:
            raise TooMany
        if not len(owners := np.arange(self.count).repeat(counts)):
            return self.value(0)
        steps = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        values = {name: x[owners] for name, x in self.values.items()}
        inner = Points(values | {term.variable: plus(lows[owners], steps)}, len(owners))
        try:
            if moduli is None:
                return functions.sums(inner.value(term.body), counts)
            return functions.sums(inner.remainder(term.body, moduli[owners]), counts)
        except Unusual as unusual:
            raise Unusual(np.isin(np.arange(self.count), owners[unusual.places])) from None

    def _running_sum(self, term: Sum) -> Integers:
        """Its summands are the same at each point, so it goes on from the last that was found."""
        before = self._constant(term.low) - 1
        lasts = np.maximum(self.value(term.high), self.value(before))
        least, greatest = int(lasts.min()), int(lasts.max())
        require(minus(lasts, self.value(before)) <= _LONGEST_SUM)
        if greatest - least > _MOST_SUMMANDS:
            raise TooMany
        try:
            total, summands = _sum_to(term, before, least), _summands(term, least, greatest)
        except Unusual:
            raise self._everywhere() from None
        counts = narrowed(minus(lasts, self.value(least)))
        return plus(functions.partial_sums(summands)[counts], self.value(total))

    def _position(self, sequence: Recurrence, index: Term) -> tuple[Form, Integers]:
        """The sequence past its pre-period, and the indices counted from there."""
        if not (sequence.whole and sequence.coefficients):
            raise self._everywhere()
        positions = minus(self.value(index), self.value(sequence.regular_from))
        require(positions >= 0)
        return _form(sequence), narrowed(positions)

    def _quotient(self, term: Term) -> Quotient:
        if (quotient := quotient_of(term)) is None:
            raise self._everywhere()
        return quotient

    def _everywhere(self) -> Unusual:
        return Unusual(np.ones(self.count, np.bool_))


def _summands(term: Sum, after: int, last: int) -> Integers:
    if not len(indices := array(range(after + 1, last + 1))):
        return indices
    return Points({term.variable: indices}, len(indices)).value(term.body)


def _sum_to(term: Sum, before: int, last: int) -> int:
    """Of the summands after the index `before`, as many at a time as there is room for."""
    latest = _latest_sums(term.variable, term.body, before)
    reached, total = pair if (pair := latest[0])[0] <= last else (before, 0)
    width = _MOST_SUMMANDS
    while reached < last:
        try:
            summands = _summands(term, reached, min(last, reached + width))
        except TooMany:
            if not (width := min(width, last - reached) // 2):
                raise
        else:
            reached += len(summands)
            total += int(functions.partial_sums(summands)[-1])
    latest[0] = reached, total
    return total


@lru_cache(maxsize=32)
def _latest_sums(variable: str, body: Term, before: int) -> list[tuple[int, int]]:
    """Room for one pair: an index, and the sum up to it. Threads replace the pair whole."""
    return [(before, 0)]


@lru_cache(maxsize=32)
def _form(sequence: Recurrence) -> Form:
    first = sequence.initial[-len(sequence.coefficients) :]
    return Form.of(map(int, sequence.coefficients), map(int, first), 0)
