"""The range of a variable: the integers of one residue class between two ends.

>>> odd = Range(residue=1, modulus=2) & Range(low=4, high=10)
>>> odd, list(odd.values())
(Range(low=5, high=9, residue=1, modulus=2), [5, 7, 9])
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import gcd

from proofs.fileformat import MAX_BITS, Rejected, require
from proofs.language.formulas import Atom, Formula, Not, at_least, atom, conjunction, equal
from proofs.language.terms import Apply

Progression = tuple[int, int]  # a start and a step; the step 0 makes it one value
Box = tuple[Progression, ...]  # a progression for each of some variables


@dataclass(frozen=True)
class Range:
    """None is no end. A range that `&` made has ends that are members, or is EMPTY."""

    low: int | None = None
    high: int | None = None
    residue: int = 0
    modulus: int = 1

    @staticmethod
    def of(start: int, step: int) -> "Range":
        """start, start + step, ...; with the step 0, the one value."""
        return Range(start, None, start % step, step) if step else Range(start, start)

    def __and__(self, other: "Range") -> "Range":
        shared = gcd(self.modulus, other.modulus)
        if (other.residue - self.residue) % shared:
            return EMPTY
        rest = other.modulus // shared
        steps = (other.residue - self.residue) // shared * pow(self.modulus // shared, -1, rest)
        modulus = self.modulus * rest
        require(modulus.bit_length() <= MAX_BITS, "the modulus of a range is too long")
        residue = (self.residue + steps * self.modulus) % modulus
        low = max((x for x in (self.low, other.low) if x is not None), default=None)
        high = min((x for x in (self.high, other.high) if x is not None), default=None)
        low = None if low is None else low + (residue - low) % modulus
        high = None if high is None else high - (high - residue) % modulus
        if low is not None and high is not None and low >= high:
            return Range(low, low) if low == high else EMPTY
        return Range(low, high, residue, modulus)

    def __contains__(self, value: int) -> bool:
        is_between = (self.low is None or self.low <= value) and (
            self.high is None or value <= self.high
        )
        return is_between and (value - self.residue) % self.modulus == 0

    def within(self, other: "Range") -> bool:
        return self & other == self & ALL

    @property
    def is_single(self) -> bool:
        return self.low is not None and self.low == self.high

    @property
    def is_finite(self) -> bool:
        return self.low is not None and self.high is not None

    @property
    def progression(self) -> Progression:
        """The least progression that holds the range."""
        if self.low is None:
            raise Rejected("a variable has no least value")
        return self.low, 0 if self.is_single else self.modulus

    def first(self, default: int = 0) -> int:
        """The least member, counting from `default` if there is no lower end."""
        low = default if self.low is None else self.low
        return low + (self.residue - low) % self.modulus

    def values(self) -> range:
        if self.low is None or self.high is None:
            raise Rejected("a variable has infinitely many values")
        return range(self.first(), self.high + 1, self.modulus)

    def formulas(self, variable: str) -> list[Formula]:
        """What says that a variable is in the range."""
        if self.low is not None and self.is_single:
            return [equal(variable, self.low)]
        found: list[Formula] = [] if self.low is None else [at_least(variable, self.low)]
        if self.high is not None:
            found.append(atom("<=", variable, self.high))
        if self.modulus > 1:
            found.append(atom("congruent", variable, self.residue, self.modulus))
        return found


ALL, EMPTY = Range(), Range(1, 0)


def as_range(formula: Formula) -> tuple[str, Range] | None:
    """A formula in normal form that compares a variable with integers, as that and its range."""
    match formula:
        case Atom(">=", (str(x), int(c))):
            return x, Range(low=c)
        case Atom(">=", (int(c), str(x))):
            return x, Range(high=c)
        case Not(Atom(">=", (str(x), int(c)))):
            return x, Range(high=c - 1)
        case Not(Atom(">=", (int(c), str(x)))):
            return x, Range(low=c + 1)
        case Atom("=", (str(x), int(c))) | Atom("=", (int(c), str(x))):
            return x, Range(c, c)
        case Atom("|", (int(m), str(x))) if m > 0:
            return x, Range(modulus=m)
        case Atom("|", (int(m), Apply("+" | "-" as sign, (str(x), int(c))))) if m > 0:
            return x, Range(residue=(c if sign == "-" else -c) % m, modulus=m)
    return None


def in_ranges(ranges: Mapping[str, Range]) -> Formula:
    """The formula that each variable is in its range."""
    return conjunction(part for x, allowed in ranges.items() for part in allowed.formulas(x))


def ranges_of(variables: Sequence[str], box: Box) -> dict[str, Range]:
    return {x: Range.of(*progression) for x, progression in zip(variables, box, strict=True)}


def split(progression: Progression, head: int, classes: int) -> list[Progression]:
    """The first `head` values one by one, and then the others in so many residue classes.

    >>> split((3, 2), 1, 2)
    [(3, 0), (5, 4), (7, 4)]
    """
    start, step = progression
    return [(start + step * t, step * classes * (t >= head)) for t in range(head + classes)]
