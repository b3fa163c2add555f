"""Terms as polynomials in a few generators, which are integers on the ranges of a goal.

A generator is a variable, a base to a monomial (12^n is x^2*y for x = 2^n and y = 3^n), a term of
a sequence, or any other term as it stands. What ties generators together is listed in `relations`.

>>> from proofs.language import printing
>>> from proofs.language.formulas import TRUE, at_least
>>> from proofs.work import Work
>>> terms = [power(4, subtract("n", 1)), power(2, subtract("n", 1))]
>>> ring = Generators(Goal.of([at_least("n", 1)], TRUE), terms, Context(Work()))
>>> printing.expression(ring.term(ring.polynomial(terms[0]) / ring.polynomial(terms[1]) + 1))
'2^(n - 1) + 1'
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from math import lcm

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cfinite.factoring import quick_factors
from cfinite.rationals import from_flint, to_flint
from cfinite.tactics.congruences.companions import combined_term
from cfinite.tactics.factorisations import denominator, over_one_denominator, product, written
from cfinite.tactics.goals import applications
from cfinite.tactics.letters import Letters
from cfinite.tactics.rings import rows_of
from proofs.cached import cached_property
from proofs.fileformat import Number, Rejected, require
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import difference
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    Named,
    Term,
    add,
    combination,
    divide,
    power,
    substitute,
    subtract,
    variables,
    walk,
)
from proofs.rules.enclosures import enclosure
from proofs.rules.polynomials import Algebra

_MOST = 20  # generators
_RING = fmpq_mpoly_ctx.get(("x", _MOST), "deglex")
_FARTHEST = 6  # by which the variable of an exponent is shifted
_HIGHEST_ORDER = 4  # of a sequence whose terms are taken apart
_HIGHEST_POWER = 4096
Monomial = tuple[int, ...]


class Generators:
    """`terms` are those that will be asked for. Their exponents say how each variable in them is
    counted: for 2^((p-1)/2), by t with p = 1 + 2t. `exponents` has the generators of exponents."""

    def __init__(self, goal: Goal, terms: Sequence[Term], context: Context) -> None:
        self.goal, self.context, self.algebra = goal, context, Algebra(context.work)
        self.terms: dict[int, Term] = {}  # by position. The auxiliary ones are the greatest
        self.powers: dict[int, tuple[Term, Monomial]] = {}  # the base and the exponent of each
        self.relations: list[fmpq_mpoly] = []
        self.one = _RING.constant(1)
        self._positions: dict[Hashable, int] = {}
        self._counts: dict[int, tuple[int, int]] = {}  # a start and a step, by position

        self.exponents = Generators(goal, (), context) if terms else self
        self._choose_counts(terms)

    @cached_property
    def _letters(self) -> Letters:
        return Letters(self.goal)

    def polynomial(self, term: Term) -> fmpq_mpoly:
        self.context.work.spend(10)
        if variables(term) <= self.goal.fixed.keys():
            value = self.context.evaluator.rational(term, self.goal.fixed)
            return self.one * to_flint(value)
        match term:
            case Named(_, inner):
                return self.polynomial(inner)
            case Apply("+", parts):
                return sum(map(self.polynomial, parts), self.one * 0)
            case Apply("-", (*first, last)):
                return sum(map(self.polynomial, first), -self.polynomial(last))
            case Apply("*", parts):
                return reduce(self.times, map(self.polynomial, parts))
            case Apply("/", (top, bottom)):
                return self._quotient(term, self.polynomial(top), self.polynomial(bottom))
            case Apply("^", (base, exponent)) if (found := self._power(base, exponent)) is not None:
                return found
            case Call() if (found := self._call(term)) is not None:
                return found
        return self.generator(term)

    def term(self, f: fmpq_mpoly) -> Term:
        """Multiplied out and tidied, unless that hides that it is whole."""
        if (below := lcm(*(int(c.q) for c in f.coeffs()))) > 1:
            return divide(self.term(f * below), below)
        plain = combination([(c, self.monomial(x)) for x, c in rows_of(f)])
        with suppress(Rejected):
            short = written(expanded := self.algebra.polynomial(plain), self.algebra)
            if denominator(expanded) > 1 and not applications(short, "^"):
                short = over_one_denominator(expanded, self.algebra)
            if enclosure(short, self.goal.ranges, self.context.evaluator).is_whole:
                return short
        return plain

    def monomial(self, degrees: Monomial) -> Term | None:
        raised = [self.terms[i] if e == 1 else power(self.terms[i], e) for i, e in _used(degrees)]
        return product(raised) if raised else None

    def exponent(self, degrees: Monomial) -> Term:
        """The term for a monomial in the counts."""
        factors = list[Term]()
        for i, e in _used(degrees):
            start, step = self._counts.get(i, (0, 1))
            counted = difference(self.exponents.terms[i], start)
            counted = counted if step == 1 else divide(counted, step)
            factors.append(counted if e == 1 else power(counted, e))
        return product(factors)

    def generator(self, term: Term, is_auxiliary: bool = False) -> fmpq_mpoly:
        """Remainders and multipliers avoid the auxiliary generators where they can."""
        key = self.algebra.polynomial(term), is_auxiliary
        if key not in self._positions:
            free = [i for i in range(_MOST) if i not in self.terms]
            require(free, "a congruence has too many different parts")
            self._positions[key] = position = free[0 if is_auxiliary else -1]
            self.terms[position] = term
        return _RING.gen(self._positions[key])

    def times(self, f: fmpq_mpoly, g: fmpq_mpoly) -> fmpq_mpoly:
        self.context.work.spend(5 + len(f) * len(g))
        bits = max((c.height_bits() for c in (*f.coeffs(), *g.coeffs())), default=0)
        self.context.work.multiply(len(f) * len(g), bits)
        return f * g

    def relate(self, relation: fmpq_mpoly) -> None:
        if not relation.is_zero() and relation not in self.relations:
            self.relations.append(relation)

    def relate_ranges(self) -> None:
        """That a variable is r + m*t in its class, and that b^n is b*b^(n-1) where n >= 1."""
        for i, term in list(self.terms.items()):
            if isinstance(term, str) and (allowed := self.goal.range(term)).modulus > 1:
                t = divide(difference(term, allowed.residue), allowed.modulus)
                multiple = allowed.modulus * self.generator(t, is_auxiliary=True)
                self.relate(_RING.gen(i) - allowed.residue - multiple)
            elif i in self.powers:
                base, lower = self.powers[i][0], subtract(self.exponent(self.powers[i][1]), 1)
                if base != -1 and self._low(lower) >= 0:
                    earlier = self.generator(power(base, lower), is_auxiliary=True)
                    self.relate(_RING.gen(i) - self.polynomial(base) * earlier)

    def _quotient(self, term: Term, top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
        require(not bottom.is_zero(), "an expression divides by zero")
        if bottom.is_constant():
            return top / bottom
        self.relate(self.generator(term) * bottom - top)
        return self.generator(term)

    def _raised(self, f: fmpq_mpoly, e: Number) -> fmpq_mpoly:
        require(e <= _HIGHEST_POWER, "a power is too high to be multiplied out")
        result = self.one
        for bit in bin(int(e))[2:]:
            result = self.times(result, result)
            result = self.times(result, f) if bit == "1" else result
        return result

    def _power(self, base: Term, exponent: Term) -> fmpq_mpoly | None:
        f, e = self.polynomial(base), self._counted(self.exponents.polynomial(exponent))
        if f.is_constant() and not f.is_zero() and self.exponents is self:  # 2^(n-1) in an exponent
            k = int(e[(0,) * _MOST].floor())
            if -_FARTHEST <= k < 0 and _is_natural(e - k):
                return self._power_of(f, base, e - k) / f**-k
        return self._power_of(f, base, e) if _is_natural(e) else None

    def _power_of(self, f: fmpq_mpoly, base: Term, exponent: fmpq_mpoly) -> fmpq_mpoly:
        raised = (
            self._raised(self._to_monomial(f, base, x) if any(x) else f, c)
            for x, c in rows_of(exponent)
        )
        return reduce(self.times, raised, self.one)

    def _to_monomial(self, f: fmpq_mpoly, base: Term, exponent: Monomial) -> fmpq_mpoly:
        """A base that is a product is taken apart."""
        bases: list[tuple[Term, Monomial, int]] = [(base, exponent, 1)]
        if len(f) == 1 and isinstance(c := from_flint(f.leading_coefficient()), int):
            bases = [(p, exponent, e) for p, e in (*[(-1, 1)] * (c < 0), *quick_factors(abs(c)))]
            for i, e in _used(f.monomial(0)):
                inner, earlier = self.powers.get(i, (self.terms[i], (0,) * _MOST))
                bases.append((inner, tuple(map(int.__add__, earlier, exponent)), e))
        result = self.one
        for inner, degrees, e in bases:
            x = self.generator(power(inner, self.exponent(degrees)))
            self.powers[_used(x.monomial(0))[0][0]] = inner, degrees
            if inner == -1:
                self.relate(x * x - 1)
            result *= x**e
        return result

    def _call(self, call: Call) -> fmpq_mpoly | None:
        """A term whose index is one monomial and a number stays a generator too."""
        sequence = call.sequence
        if not sequence.whole or not 0 < len(sequence.coefficients) <= _HIGHEST_ORDER:
            return None
        index = self._counted(self.exponents.polynomial(call.index))
        origin = 0 if sequence.whole_backwards else max(0, sequence.regular_from)
        steps = dict(rows_of(index - origin))
        is_allowed = sequence.whole_backwards or _is_natural(index - origin)
        if not is_allowed or not all(isinstance(c, int) for c in steps.values()):
            return None

        moving = [(self.exponent(x), int(c)) for x, c in steps.items() if any(x)]
        constant = int(steps.get((0,) * _MOST, 0))
        require(abs(constant) <= _HIGHEST_POWER, "an index is too far to be taken apart")
        initial = *[0] * (len(sequence.coefficients) - 1), 1
        basis = self._letters.named(Recurrence(sequence.coefficients, initial, 0, "U"))
        f = combined_term(sequence, origin + constant, basis, moving, self)
        if [abs(c) for _, c in moving] != [1]:
            return f
        self.relate(self.generator(call) - f)
        return self.generator(call)

    def _counted(self, f: fmpq_mpoly) -> fmpq_mpoly:
        counts = (self._counts.get(i, (0, 1)) for i in range(_MOST))
        if self._counts:
            self.context.work.spend(100 + len(f) * max(0, int(f.total_degree())) ** 2)
            return f.compose(*(s + m * x for (s, m), x in zip(counts, _RING.gens(), strict=True)))
        return f

    def _choose_counts(self, terms: Sequence[Term]) -> None:
        """Each generator of the exponents gets the least start that keeps most of them natural."""
        exponents = [self.exponents.polynomial(e) for term in terms for e in _exponents(term)]
        steps = dict.fromkeys(self.exponents.terms, 1)
        for monomial, c in (summand for e in exponents for summand in rows_of(e)):
            steps |= {i: lcm(steps[i], c.denominator) for i, _ in _used(monomial)}
        if all(map(_is_natural, exponents)):
            return
        lows = {i: int(max(0, min(_FARTHEST, self._low(self.exponents.terms[i])))) for i in steps}
        self._counts = {i: (lows[i], steps[i]) for i in steps}
        for i, step in steps.items():
            natural = []
            for start in range(lows[i] + 1):
                self._counts[i] = start, step
                natural.append(sum(_is_natural(self._counted(e)) for e in exponents))
            self._counts[i] = natural.index(max(natural)), step

    def _low(self, term: Term) -> Number | float:
        with suppress(Rejected):
            term = substitute(term, self.goal.fixed)
            return enclosure(term, self.goal.ranges, self.context.evaluator).low
        return -1


def _exponents(term: Term) -> Iterator[Term]:
    """Those that may not be negative. The index of a sequence with no whole past is one."""
    for part in walk(term):
        match part:
            case Apply("^", (_, exponent)) if variables(exponent):
                yield exponent
            case Call(sequence, index) if not sequence.whole_backwards:
                yield subtract(index, max(0, sequence.regular_from))
            case Call(_, index) if applications(index, "/"):
                yield add(index, _FARTHEST)


def _used(degrees: Sequence[int]) -> list[tuple[int, int]]:
    return [(i, int(e)) for i, e in enumerate(degrees) if e]


def _is_natural(f: fmpq_mpoly) -> bool:
    return all(c > 0 and c.q == 1 for c in f.coeffs())
