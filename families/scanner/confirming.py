"""A condition at one n, by one power in FLINT for each clause, or at many, by the exact kernel.

Where solutions are dense, confirming them is most of a scan. This is `Condition.holds` for clauses
c n^e | u(n), at a fraction of the cost. It works on u itself, and not on the forms of the sieve.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from operator import mul

from flint import fmpz_poly, nmod_poly

from cfinite.sequence import Sequence
from families.conditions import Condition
from families.primality import is_prime
from families.scanner import exact
from families.scanner.filters import Filter
from families.scanner.shifts import degree
from families.scanner.targets import Check, Form
from proofs.kronecker import kronecker
from proofs.language.terms import Apply, Call, Expression, Sum, walk

_WORD = 2**63
_FEWEST = 64  # numbers for which the exact kernel is still the faster


class _Terms:
    """u(start + i) is x^i modulo f, with each x^j replaced by u(start + j)."""

    def __init__(self, u: Sequence) -> None:
        self.start = u.valid_from - u.order
        self.f = [*(-int(c) for c in reversed(u.coefficients)), 1]
        self.initial = [int(term) for term in u.initial[len(u.initial) - u.order :]]

    def is_multiple(self, n: int, modulus: int) -> bool:
        power = nmod_poly([0, 1], modulus).pow_mod(n - self.start, nmod_poly(self.f, modulus))
        return sum(map(mul, self.initial, map(int, power.coeffs()))) % modulus == 0

    @cached_property
    def form(self) -> Form:
        """u(max(start, 0) + i) as a form in i. A constant is split off, for a lower order."""
        f, skipped = fmpz_poly(self.f), max(0, -self.start)
        whole = Form.of([-c for c in reversed(self.f[:-1])], self.initial, 0)
        terms = list(islice(whole.terms(), skipped, skipped + whole.order))
        g, constant = f // fmpz_poly([-1, 1]), 0
        if f(1) == 0 and g(1) != 0 and g.degree():
            constant, rest = divmod(sum(map(mul, map(int, g.coeffs()), terms)), int(g(1)))
            f, constant = (f, 0) if rest else (g, constant)
        coefficients = [-int(c) for c in reversed(f.coeffs()[:-1])]
        return Form.of(coefficients, [t - constant for t in terms[: f.degree()]], -constant)


@dataclass(frozen=True)
class _Clause:
    factor: int
    power: int
    symbol: int | None
    terms: dict[int, _Terms]

    @property
    def is_decided(self) -> bool:
        """Whether `passing` says all."""
        return self.factor == 1 and self.power in (1, 2)

    def passing(self, numbers: list[int]) -> list[int]:
        """Those at which u is a multiple of n, or of n^2 if the clause asks for that or more."""
        if not self.power:
            return numbers
        groups = {0: numbers}
        if self.symbol is not None:
            groups = {sign: [] for sign in self.terms}
            for n in numbers:
                groups[kronecker(self.symbol, n)].append(n)
        kept = []
        for sign, group in groups.items():
            terms = self.terms[sign]
            kept += exact.passing(Check(terms.form, self.power > 1), group, max(0, terms.start))
        return kept


def _has_remainders(part: Expression) -> bool:
    """Whether it is an integer that can be found modulo a number from the remainders below it."""
    match part:
        case Apply("^", (base, exponent)):
            return isinstance(exponent, int) or (isinstance(base, int) and degree(exponent) == 1)
        case Apply(operation):
            return operation in ("+", "-", "*", "kronecker")
        case Call(sequence, index):
            return sequence.whole and degree(index) == 1
    return not isinstance(part, Sum | Fraction)


class Confirmation:
    """A function of n that agrees with `condition.holds`, to which it leaves every unusual case."""

    def __init__(self, condition: Condition) -> None:
        self.condition, parts = condition, condition.parts
        self.nature, self.residue, self.step = (
            parts.nature,
            parts.allowed.residue,
            parts.allowed.modulus,
        )
        self.clauses = [
            _Clause(c.factor, c.power, c.symbol, {s: _Terms(u) for s, u in c.sequences.items()})
            for c in condition.congruences
        ]
        terms = [terms for clause in self.clauses for terms in clause.terms.values()]
        self.is_whole = len(self.clauses) == len(parts.clauses) and all(t.initial for t in terms)
        self.least = max([2, condition.first, *(t.start for t in terms)])
        self.has_exceptions = self.step > 1 or any(c.power > 1 for c in self.clauses)
        self.has_kernel = self.is_whole and all(
            len(t.initial) <= exact.HIGHEST_ORDER and t.start >= -_FEWEST for t in terms
        )

    def among(self, numbers: Iterable[int]) -> list[int]:
        """Those that meet the condition, in no order."""
        listed = sorted(numbers)
        if not (self.has_kernel and len(listed) >= _FEWEST and exact.repays(len(listed))):
            return self._without_kernel(listed)
        usual, others = listed, []
        if self.has_exceptions or listed[0] < self.least or listed[-1] > exact.LIMIT:
            least, residue, step = self.least, self.residue, self.step
            usual = [n for n in listed if least <= n < 2**64 and n % 2**32 and n % step == residue]
            others = list(set(listed).difference(usual))
        for clause in self.clauses:
            usual = clause.passing(usual)
        if not all(clause.is_decided for clause in self.clauses):
            usual = list(filter(self, usual))
        elif self.nature:
            usual = [n for n in usual if is_prime(n) == (self.nature == "prime")]
        return usual + self._without_kernel(others)

    def _without_kernel(self, numbers: list[int]) -> list[int]:
        """Past a word, the formula as it was typed is quicker than its recurrence."""
        is_far = len(numbers) >= _FEWEST and min(numbers) >= max(_WORD // 2, self.least)
        if is_far and self._filter:
            return self._filter.among(numbers)
        return list(filter(self, numbers))

    @cached_property
    def _filter(self) -> Filter | None:
        """None if the formula has a term that only its recurrence can reach, such as a sum."""
        formula = self.condition.formula
        return Filter.of(formula) if all(map(_has_remainders, walk(formula))) else None

    def __call__(self, n: int) -> bool:
        if not (self.is_whole and self.least <= n < _WORD // 2 and n % self.step == self.residue):
            return self.condition.holds(n)
        for clause in self.clauses:
            modulus = clause.factor * n**clause.power
            if not 1 < modulus < _WORD:  # FLINT aborts on the modulus 1
                return self.condition.holds(n)
            sign = 0 if clause.symbol is None else kronecker(clause.symbol, n)
            if not clause.terms[sign].is_multiple(n, modulus):
                return False
        return not self.nature or is_prime(n) == (self.nature == "prime")
