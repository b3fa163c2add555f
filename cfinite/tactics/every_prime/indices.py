"""An index or an exponent as a multiple of P, of P - 1 or of a power of P, and a rest."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from cfinite.tactics.every_prime.conditions import Conditions
from cfinite.tactics.every_prime.moduli import Modulus
from cfinite.tactics.factorisations import product, reciprocal, tidy, written
from proofs.fileformat import Json, Number
from proofs.language import printing
from proofs.language.arithmetic import valuation_of
from proofs.language.formulas import Atom
from proofs.language.terms import Term, divide, multiply, power, substitute, subtract, variables
from proofs.rules.polynomials import ONE, ZERO, Algebra, Monomial, Polynomial, as_number, constant

_LONGEST = 64  # terms of a quotient


class Split(NamedTuple):
    """multiple * step + rest. Where the step is a power of the prime, `times` is the law's g."""

    multiple: Term
    rest: Term
    times: Term | None = None

    @property
    def witness(self) -> Json:
        return {key: value for key, value in self._asdict().items() if value is not None}


class Indices:
    def __init__(self, modulus: Modulus, conditions: Conditions) -> None:
        self.prime, self.exponent, self.conditions = modulus.prime, modulus.exponent, conditions
        self.algebra = Algebra(conditions.search.work)
        self.lower = self._expanded(subtract(self.exponent, 1))

    def in_powers(self, index: Term) -> list[Split]:
        """The ways to write an index as m P^(e-1+g) + r with integers, where g is not always 0."""
        n = self._expanded(index)
        if not isinstance(self.prime, int | str):
            m, r = self._divided(n, self._expanded(self.prime))
            return self._whole([Split(self._term(m), self._term(r), 1)] * (self.exponent == 1))
        found, gaps = [], [(x, gap) for x, gap in self._high_terms(n) if gap]
        for times in sorted({self._term(gap) for _, gap in gaps}, key=printing.expression):
            g = self._expanded(times)
            high = self.algebra.plus(*(x for x, gap in gaps if self._is_at_least(gap, g)))
            m = self._over_power(high, self.algebra.plus(self.lower, g))
            found.append(Split(self._term(m), self._term(self._minus(n, high)), times))
        return self._whole(found)

    def in_totients(self, exponent: Term, part: Fraction) -> list[Split]:
        """An exponent as m * part * phi(P^e) + r with integers, if it can be so written."""
        high = n = self._expanded(exponent)
        if self.exponent != 1:
            if not isinstance(self.prime, int | str):
                return []
            high = self.algebra.plus(*(x for x, _ in self._high_terms(n)))
        step = self._expanded(multiply(part, subtract(self.prime, 1)))
        m = self._divided(self._over_power(high, self.lower), step)[0]
        totient = self.algebra.times(step, self._power(self.lower))
        r = self._minus(n, self.algebra.times(m, totient))
        return self._whole([Split(self._term(m), self._term(r))])

    def by_hypotheses(self, exponent: Term) -> Iterator[Split]:
        """A hypothesis P - 1 | H takes a variable that H adds out of an exponent."""
        for hypothesis in self.conditions.goal.hypotheses if self.exponent == 1 else ():
            match hypothesis:
                case Atom("|", (step, h)) if self.algebra.are_equal(step, subtract(self.prime, 1)):
                    own = sorted(variables(h) - variables(step))
                    x = next((x for x in own if self._coefficient(h, x) > 0), None)
                    c = (
                        Fraction(self._coefficient(exponent, x), self._coefficient(h, x))
                        if x
                        else 0
                    )
                    if c and c.denominator == 1:
                        m = product([c.numerator, divide(h, step)])
                        yield Split(m, tidy(subtract(exponent, multiply(c, h)), self.algebra))

    def _coefficient(self, term: Term, variable: str) -> Number:
        return dict(self._expanded(term)).get(frozenset({(variable, ONE)}), 0)

    def in_lower_powers(self, exponent: Term) -> list[Split]:
        """An exponent as m P^(e-1) with an integer m, if it can be so written."""
        n = self._expanded(exponent)
        if not isinstance(self.prime, int | str) or len([*self._high_terms(n)]) < len(n):
            return []
        return self._whole([Split(self._term(self._over_power(n, self.lower)), 0)])

    def has_a_varying_power(self, index: Term) -> bool:
        """Whether a power of a prime that is a number stands in an index, as 3^k does in 6^k."""
        return any(base == self.prime for x, _ in self._expanded(index) for base, _ in x)

    def is_a_half(self, index: Term) -> bool:
        """Whether an index is an odd multiple of P/2, plus a number."""
        m, r = map(as_number, self._divided(self._expanded(index), self._expanded(self.prime)))
        return m is not None and r is not None and m.denominator == 2

    def _whole(self, splits: list[Split]) -> list[Split]:
        is_whole = self.conditions.is_whole
        return [x for x in splits if x.multiple != 0 and is_whole(x.multiple) and is_whole(x.rest)]

    def _expanded(self, term: Term) -> Polynomial:
        return self.algebra.polynomial(substitute(term, self.conditions.goal.fixed))

    def _term(self, f: Polynomial) -> Term:
        return written(f, self.algebra)

    def _minus(self, f: Polynomial, g: Polynomial) -> Polynomial:
        return self.algebra.plus(f, self.algebra.times(g, constant(-1)))

    def _is_at_least(self, f: Polynomial, g: Polynomial) -> bool:
        return self.conditions.is_natural(self._term(self._minus(f, g)))

    def _power(self, exponent: Polynomial) -> Polynomial:
        return self._expanded(power(self.prime, self._term(exponent)))

    def _over_power(self, f: Polynomial, exponent: Polynomial) -> Polynomial:
        return self.algebra.times(f, reciprocal(self._power(exponent), self.algebra))

    def _high_terms(self, f: Polynomial) -> Iterator[tuple[Polynomial, Polynomial]]:
        """Each term with a factor P^(e-1+g), and its g >= 0. P is a variable or a number."""
        for monomial, c in f:
            exponent = dict[object, Polynomial](monomial).get(self.prime, ZERO)
            if isinstance(self.prime, int):
                own = valuation_of(c, self.prime, self.algebra.work)
                exponent = self.algebra.plus(exponent, constant(int(own)))
            if self._is_at_least(exponent, self.lower):
                yield frozenset({(monomial, c)}), self._minus(exponent, self.lower)

    def _divided(self, f: Polynomial, g: Polynomial) -> tuple[Polynomial, Polynomial]:
        """A quotient, and a remainder in which the leading term of g divides no term."""
        leading = max(
            g, key=lambda x: (_degree(x[0]), printing.expression(self._term(frozenset({x}))))
        )
        inverse, quotient = reciprocal(frozenset({leading}), self.algebra), ZERO
        for _ in range(_LONGEST):
            if not (multiples := frozenset(x for x in f if self._divides(leading[0], x[0]))):
                break
            step = self.algebra.times(multiples, inverse)
            quotient = self.algebra.plus(quotient, step)
            f = self._minus(f, self.algebra.times(step, g))
        return quotient, f

    def _divides(self, divisor: Monomial, monomial: Monomial) -> bool:
        exponents = dict(monomial)
        gaps = (as_number(self._minus(exponents.get(base, ZERO), e)) for base, e in divisor)
        return all(gap is not None and gap >= 0 for gap in gaps)


def _degree(monomial: Monomial) -> Fraction:
    """A power whose exponent varies counts as higher than any other."""
    return Fraction(sum(as_number(exponent) or _LONGEST for _, exponent in monomial))
