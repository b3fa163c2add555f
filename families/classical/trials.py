"""Primes for the search: by FLINT, or with the evidence that the checker will want."""

from itertools import count

from cfinite.factoring import factor, probably_prime
from families.classical.lemmas import SearchLemmas
from families.prover.curves import primality
from proofs import Rejected
from proofs.classical.members import Statement
from proofs.classical.trials import Primes, Trials
from proofs.fileformat import Json, Number
from proofs.primes import shows_composite
from proofs.work import Work


class QuickPrimes(Primes):
    def __init__(self, work: Work) -> None:
        super().__init__((), (), work)
        self._factors: dict[int, list[int]] = {}

    def is_prime(self, n: Number) -> bool:
        if not isinstance(n, int) or n < 2:
            return False
        self.work.multiply(n.bit_length() // 4, n.bit_length())
        return probably_prime(n)

    def factors(self, number: int, least: Number) -> list[int]:
        if number >= least and number not in self._factors:
            self._factors[number] = sorted(factor(number, self.work))
        return [p for p in self._factors.get(number, []) if p >= least]


class RecordedPrimes(Primes):
    """The checker's own tests. Where they lack evidence it is found, and kept for the claim."""

    def __init__(self, quick: Primes, work: Work) -> None:
        super().__init__((), (), work)
        self.quick, self.records = quick, list[Json]()

    def _list(self, p: int) -> None:
        if p not in self.proved:
            self.records.append({"prime": p, **primality(p, self.work)})
            self.add(self.records[-1])

    def is_prime(self, n: Number) -> bool:
        try:
            return super().is_prime(n)
        except Rejected:
            if prime := probably_prime(int(n)):
                self._list(int(n))
            else:
                self.witnesses.append(
                    next(w for w in count(43) if shows_composite(w, int(n), self.work))
                )
            return prime

    def factors(self, number: int, least: Number) -> list[int]:
        if number >= max(2, least):
            for p in self.quick.factors(number, 2):
                self._list(p)
        return super().factors(number, least)


def quick_trials(statement: Statement, work: Work) -> tuple[Trials, SearchLemmas]:
    lemmas = SearchLemmas(dict(statement.sequences), statement.letter, work)
    return Trials(statement, lemmas, QuickPrimes(work)), lemmas
