"""A condition at one n, by one power in FLINT for each clause and little else.

Where solutions are dense, confirming them is most of a scan. This is `Condition.holds` for clauses
c n^e | u(n), at a third of the cost. It works on u itself, and shares nothing with the sieve.
"""

from dataclasses import dataclass
from operator import mul

from flint import nmod_poly

from cfinite.sequence import Sequence
from families.conditions import Condition
from families.primality import is_prime
from proofs.kronecker import kronecker

_WORD = 2**63


class _Terms:
    """u(start + i) is x^i modulo f, with each x^j replaced by u(start + j)."""

    def __init__(self, u: Sequence) -> None:
        self.start = u.valid_from - u.order
        self.f = [*(-int(c) for c in reversed(u.coefficients)), 1]
        self.initial = [int(term) for term in u.initial[len(u.initial) - u.order :]]

    def is_multiple(self, n: int, modulus: int) -> bool:
        power = nmod_poly([0, 1], modulus).pow_mod(n - self.start, nmod_poly(self.f, modulus))
        return sum(map(mul, self.initial, map(int, power.coeffs()))) % modulus == 0


@dataclass(frozen=True)
class _Clause:
    factor: int
    power: int
    symbol: int | None
    terms: dict[int, _Terms]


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
