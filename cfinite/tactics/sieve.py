"""A quick refusal of most values that fail a hypothesis M | X, in which M is not constant.

Each small prime of M has to divide X, and X repeats modulo that prime. So the answer for one value
serves for its whole residue class.
"""

from contextlib import suppress
from math import gcd, prod

from cfinite.factoring import probably_prime
from cfinite.tactics.search import Search, TooLong
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language.formulas import Atom, divides
from proofs.language.lines import as_line
from proofs.language.ranges import Range
from proofs.language.terms import Term
from proofs.rules.periodicity import one_period

_FROM = 2000  # earlier values are not sieved, so that a short trial pays for no period
_PRIMES = [p for p in range(2, 400) if probably_prime(p)]
_PERIOD_STEPS = 30_000  # for one prime
_PRICE = 12  # of a refusal: that of the cheapest evaluation which it saves


class Sieve:
    """For the first hypothesis of a goal in one variable whose modulus is linear."""

    def __init__(self, goal: Goal, variable: str, search: Search) -> None:
        self.variable, self.search = variable, search
        self.slope, self.shift = 0, 1
        self.value: Term = 0
        for hypothesis in reversed(goal.hypotheses):
            if isinstance(hypothesis, Atom) and hypothesis.relation == "|":
                self._read(*hypothesis.arguments)
        self._periods: dict[int, int] | None = None
        self._product = 1
        self._divides: dict[tuple[int, int], bool] = {}

    def _read(self, modulus: Term, value: Term) -> None:
        line = as_line(modulus, self.search.evaluator)
        if line and line.grain == 1 and [key for key, _ in line.terms] == [self.variable]:
            slope = line.slope({self.variable: 1})
            self.slope, self.shift, self.value = int(slope), int(line.constant), value

    def refuses(self, t: int) -> bool:
        """True only if the hypothesis is not true at t."""
        if t < _FROM or not self.slope:
            return False
        if self._periods is None:
            self._periods = self._periods_until_one_is_long()
            self._product = prod(self._periods)
        shared = gcd(self.slope * t + self.shift, self._product)
        for p, period in self._periods.items():
            if shared == 1:
                break
            if shared % p == 0:
                shared, key = shared // p, (p, t % period)
                if key not in self._divides:
                    at_p = divides(p, self.value)
                    self._divides[key] = bool(self.search.evaluator.holds(at_p, {self.variable: t}))
                if not self._divides[key]:
                    self.search.work.spend(_PRICE)
                    return True
        return False

    def _periods_until_one_is_long(self) -> dict[int, int]:
        periods, x = {}, self.variable
        with suppress(Rejected, TooLong):
            for p in _PRIMES:
                late = Goal({x: Range(low=_FROM)}, (), divides(p, self.value))
                with self.search.at_most(_PERIOD_STEPS):
                    periods[p] = len(one_period(late.conclusion, late, self.search).get(x, [0]))
        return periods
