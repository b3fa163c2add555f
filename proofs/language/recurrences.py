"""Sequences that are defined by a linear recurrence with constant coefficients, and their terms."""

from dataclasses import dataclass
from fractions import Fraction
from operator import mul

from proofs.cached import cached_property
from proofs.fileformat import Number, size
from proofs.ring import Ring
from proofs.work import Work


@dataclass(frozen=True)
class Recurrence:
    """The terms from index `offset` on: `initial`, then each from those before it.

    There are at least as many initial values as coefficients. Those beyond are the pre-period.
    """

    coefficients: tuple[Number, ...]
    initial: tuple[Number, ...]
    offset: int = 0
    name: str = "s"

    @cached_property
    def whole(self) -> bool:
        return all(x.denominator == 1 for x in self.coefficients + self.initial)

    @property
    def regular_from(self) -> int:
        """The first index after the pre-period."""
        return self.offset + len(self.initial) - len(self.coefficients)

    @property
    def invertible(self) -> bool:
        """Whether the recurrence can be solved for its earliest term."""
        return self.coefficients[-1:] != (0,)

    @property
    def runs_backwards(self) -> bool:
        """Whether the sequence has terms at all integers. If not, it has none below `offset`."""
        return self.invertible and self.regular_from == self.offset

    @property
    def whole_backwards(self) -> bool:
        """Whether it has terms at all integers, and all are integers."""
        is_unit = all(abs(c) == 1 for c in self.coefficients[-1:])
        return self.whole and self.runs_backwards and is_unit

    @cached_property
    def mirrored(self) -> "Recurrence":
        """The initial values from last to first, and then the terms before them."""
        solved = [*(-c for c in reversed(self.coefficients[:-1])), 1]
        quotients = (Fraction(c) / last for last in self.coefficients[-1:] for c in solved)
        coefficients = tuple(q.numerator if q.denominator == 1 else q for q in quotients)
        return Recurrence(coefficients, self.initial[::-1])


class ExactTerms:
    """The terms of a recurrence by their position from 0, as far as they were asked for."""

    def __init__(self, sequence: Recurrence, work: Work) -> None:
        self.coefficients, self.known, self.work = sequence.coefficients, [*sequence.initial], work
        self.widest, self.whole = max(map(size, self.coefficients), default=0), sequence.whole
        self.pre_period = len(self.known) - len(self.coefficients)
        self.powers, self.jumps = {0: [1]}, 0

    def __getitem__(self, position: int) -> Number:
        c, known = self.coefficients, self.known
        if position < len(known):
            return known[position]
        # Each jump makes the next one need more distance, so that a long run is walked instead.
        if self.whole and c and position > len(known) + 32 * len(c) ** 2 * (1 + self.jumps):
            self.jumps += 1
            weights = self._power(position - self.pre_period)
            self.work.spend(len(c) * (1 + max(map(size, weights)) // 64))
            first = known[self.pre_period : self.pre_period + len(c)]
            self.work.multiply(len(c), max(map(size, first)))
            return sum(x * y for x, y in zip(weights, first, strict=False))
        self.work.spend((position + 1 - len(known)) * (2 + len(c) // 3))
        while position >= len(known):
            recent = known[: -len(c) - 1 : -1]
            bits = max(map(size, recent), default=0)
            # A sum of fractions costs a gcd, which is quadratic in the size of both.
            price = bits * (self.widest + 500) if self.whole else (bits + self.widest + 1500) ** 2
            self.work.spend(bits // 64 + len(c) * price // 500_000)
            known.append(sum(map(mul, c, recent)))
        return known[position]

    def _power(self, k: int) -> list[int]:
        """x^k modulo the characteristic polynomial: the weights of the first terms in a far one."""
        ring = Ring([int(c) for c in self.coefficients], self.work)
        self.work.spend(k.bit_length() * (1 + k.bit_length() // 500))
        for prefix in (k >> shift for shift in reversed(range(k.bit_length()))):
            if prefix not in self.powers:
                half = self.powers[prefix // 2]
                self.powers[prefix] = ring.times(half, [0] * (prefix % 2) + half, 0)
        return self.powers[k]


def cycle(sequence: Recurrence, modulus: int, work: Work) -> tuple[int, int]:
    """The first index from which an integer sequence repeats modulo a number, and its period.

    >>> cycle(Recurrence((1, 1), (0, 1)), 10, Work()), cycle(Recurrence((2,), (1,)), 12, Work())
    ((0, 60), (2, 2))
    """
    c = [int(x) % modulus for x in reversed(sequence.coefficients)]
    state = tuple(int(x) % modulus for x in sequence.initial[len(sequence.initial) - len(c) :])
    seen: dict[tuple[int, ...], int] = {}
    while state and state not in seen:
        work.spend(20 + len(c) * (2 + modulus.bit_length() // 16))  # this pays for the memory too
        work.multiply(len(c), modulus.bit_length())
        seen[state] = len(seen)
        state = (*state[1:], sum(map(mul, c, state)) % modulus)
    before, period = (seen[state], len(seen) - seen[state]) if state else (0, 1)
    return sequence.regular_from + before, period
