"""One value of the variable at a time: whether it gives a member, and whether that passes.

"primes": [{"prime": p, "chain": [...]}]      large primes, and the factors of excluded numbers
"witnesses": [w]                              for numbers that the usual bases take for primes
"""

from collections.abc import Iterable
from dataclasses import dataclass

from proofs.classical.lemmas import Lemmas
from proofs.classical.members import Statement
from proofs.classical.spans import Span
from proofs.congruences.conditions import Condition, symbol_of, with_symbol
from proofs.congruences.kronecker import kronecker
from proofs.congruences.values import Value, Values
from proofs.fileformat import Json, Number, Rejected, field, integer, require
from proofs.identities import Evaluator, Expression
from proofs.primes import BASES, EXACT_BELOW, require_prime, shows_composite
from proofs.ring import Ring, X
from proofs.shapes import valuation
from proofs.work import Work


@dataclass(frozen=True)
class Trial:
    """The member n at one value. It passes if `reason` is empty.

    The reasons are "fraction", "negative" (or zero), "residue", "fails" (with a `clause` and its
    `value`), "one", "prime" and "composite".
    """

    at: int
    n: Number
    reason: str = ""
    clause: int = 0
    value: Value | None = None

    @property
    def passes(self) -> bool:
        return not self.reason


class Primes:
    """The prover extends this class, and finds the evidence that is missing."""

    def __init__(self, records: Iterable[Json], witnesses: Iterable[int], work: Work) -> None:
        self.work, self.witnesses, self.proved = work, list(witnesses), list[int]()
        for record in records:
            self.add(record)

    def add(self, record: Json) -> None:
        p = integer(field(record, "prime"), 2)
        require_prime(p, record.get("chain", []), self.work)
        self.proved.append(p)

    def is_prime(self, n: Number) -> bool:
        self.work.spend(3 + len(self.proved) + len(self.witnesses))
        if not isinstance(n, int) or n < 2:
            return False
        if n in self.proved or n in BASES:
            return True
        witnesses = (*BASES, *self.witnesses)
        if any(1 < w < n and n % w == 0 for w in witnesses):
            return False
        if any(shows_composite(w, n, self.work) for w in witnesses):
            return False
        require(n < EXACT_BELOW, "a large number comes with neither a chain nor a witness")
        return True

    def factors(self, number: int, least: Number) -> list[int]:
        """The primes from `least` on that divide a positive number."""
        found = [p for p in self.proved if number % p == 0]
        self.work.multiply(len(self.proved), number.bit_length())
        for p in found:
            number = valuation(number, p, self.work)[1]
        require(number < max(2, least), "a prime of an excluded number is not listed")
        return [p for p in found if p >= least]


class _Values(Values):
    """Rule "value", with the recurrences that the lemmas give."""

    def __init__(self, condition: Condition, lemmas: Lemmas, evaluator: Evaluator) -> None:
        super().__init__(condition, (), lemmas.work)
        self.lemmas, self.evaluator = lemmas, evaluator

    def residue(self, clause: int, n: int, modulus: int) -> int:
        value = self.condition.clauses[clause].value
        if (d := symbol_of(value)) is not None:
            self.work.multiply(n.bit_length() // 16 + d.bit_length(), d.bit_length())
            value = with_symbol(value, kronecker(d, n))
        if not modulus:
            return integer(self.evaluator.value(value, n))
        residue = self.lemmas.residue("a value", value, modulus, Span(n, 0))
        if not isinstance(residue, int):
            raise Rejected("the value of a clause is not a whole number")
        return residue


class Trials:
    def __init__(self, statement: Statement, lemmas: Lemmas, primes: Primes) -> None:
        self.statement, self.family = statement, statement.family
        self.lemmas, self.primes, self.work = lemmas, primes, lemmas.work
        self.evaluator = Evaluator(dict(statement.sequences), self.work)

    def is_member(self, t: int) -> bool:
        """Whether the family's clauses allow this value of the variable."""
        family, is_prime = self.family, self.primes.is_prime
        if t not in family.span or t in family.without:
            return False
        if not all(is_prime(self.value(x, t)) for x in family.primes):
            return False
        for tree in family.composites:
            x = self.value(tree, t)
            if not isinstance(x, int) or x < 4 or is_prime(x):
                return False
        if not all(self.splits(int(self.value(tree, t))) for tree in family.splits):
            return False
        return not family.given or self.failure(family.given, {"n": t}) is None

    def trial(self, t: int) -> Trial:
        question, n = self.statement.question, self.value(self.family.formula, t)
        if not isinstance(n, int):
            return Trial(t, n, "fraction")
        if n < 1:
            return Trial(t, n, "negative")
        if n % question.step != question.residue:
            return Trial(t, n, "residue")
        if question.nature and n == 1:
            return Trial(t, n, "one")
        if failure := self.failure(question, {self.family.variable: t, "n": n}):
            return Trial(t, n, "fails", *failure)
        nature = question.nature and ("prime" if self.primes.is_prime(n) else "composite")
        return Trial(t, n, "" if nature == question.nature else nature)

    def value(self, tree: Expression, t: int) -> Number:
        x = self.evaluator.value(tree, t)
        return x.numerator if x.denominator == 1 else x

    def splits(self, p: int) -> bool:
        """f divides x^p - x, the product of all the x - a."""
        ring = Ring(self.statement.f or (), self.work)
        difference = [*ring.power(X, p, p), 0]
        difference[1] -= 1
        return not any(ring.times(difference, [1], p))

    def failure(self, condition: Condition, values: dict[str, int]) -> tuple[int, Value] | None:
        """The first clause that fails."""
        evaluated = _Values(condition, self.lemmas, self.evaluator)
        found = ((i, evaluated.at(i, values)) for i in range(len(condition.clauses)))
        return next(((i, value) for i, value in found if not value.holds), None)
