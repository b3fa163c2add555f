"""What discovery asks of a test or a condition: which primes may grow, and which boxes pass."""

from collections.abc import Iterator
from functools import cache
from math import gcd, lcm
from typing import Protocol

from families.jobs.progress import Progress
from families.primality import Test, is_prime
from families.prover import classification
from families.prover.places import FastSums, SearchPlace
from families.questions import Question
from proofs.language.ranges import Box
from proofs.primes import valuation
from proofs.shapes import Shape
from proofs.work import Work


class Judge(Protocol):
    """About a shape that has one variable for each of its primes."""

    def may_grow(self, m: int, p: int) -> bool:
        """False only if m p^e fails at p for all large e."""

    def modulus(self, p: int) -> int:
        """Past a threshold, the exponent of p matters only through its power modulo this."""

    def threshold(self, p: int) -> int: ...

    def holds(self, box: Box) -> bool: ...


class _TestJudge:
    def __init__(self, test: Test, shape: Shape, work: Work) -> None:
        sums, self.work = FastSums(test.coefficients, work), work
        self.primes = [power.base for power in shape.powers]
        self.place = cache(lambda p: SearchPlace(sums, shape, p))

    def may_grow(self, m: int, p: int) -> bool:
        return self.place(p).vanishes(gcd(m, self.place(p).period))

    def modulus(self, p: int) -> int:
        return lcm(*(self.place(q).period for q in self.primes if q != p))

    def threshold(self, p: int) -> int:
        return max(valuation(self.place(q).period, p, self.work)[0] for q in self.primes)

    def holds(self, box: Box) -> bool:
        return classification.holds(list(map(self.place, self.primes)), box)


def judge_of(question: Question, shape: Shape, work: Work) -> Judge:
    if isinstance(question, Test):
        return _TestJudge(question, shape, work)
    from families.condition_seeds import ConditionJudge

    return ConditionJudge(question, shape, work)


def pairs_of(
    question: Question, multipliers: int, primes: int, report: Progress
) -> Iterator[tuple[int, int]]:
    """The pairs (m, p) within these bounds for which m p^e may pass at p, however large e is."""
    for p in filter(is_prime, range(2, primes + 1)):
        report(p, primes)
        if isinstance(question, Test):
            found = _multipliers(question, p, multipliers)
        else:
            from families.condition_seeds import multipliers_of

            found = multipliers_of(question, p, multipliers)
        yield from ((m, p) for m in found if m % p)


def _multipliers(test: Test, p: int, most: int) -> Iterator[int]:
    """Infinite depth needs a(m) = c1 (mod p) and a(mp) = c1 (mod p^2)."""
    c1, c = test.coefficients[0], [x % p for x in reversed(test.coefficients)]
    recent = [x % p for x in test.terms(test.order + 1)[1:]]
    for m in range(1, most + 1):
        if recent[0] == c1 % p and test.term(m * p, p * p) == c1 % (p * p):
            yield m
        recent = [*recent[1:], sum(map(int.__mul__, c, recent)) % p]
