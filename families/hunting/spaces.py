"""Where to hunt. A space numbers its tests, so that a slice or a sample of it needs no list."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from math import comb
from typing import TYPE_CHECKING, Any, ClassVar

from cfinite.errors import InputError
from cfinite.rationals import whole_number
from families.circular import read_alphabet, words
from families.primality import MAX_ORDER

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_COEFFICIENT = 10**15  # the first stage computes in doubles, and is exact below 2^50
MAX_TOTAL = 1000
MAX_PATTERNS = 8
MAX_PATTERN_LENGTH = 12


class Space(ABC):
    """A finite sequence of tests: a Box, Compositions or Patterns."""

    _slice: ClassVar[int] = 1 << 11  # tests in a unit of work
    _repeats: ClassVar[bool] = False  # whether a test can come twice, or be 0

    @property
    @abstractmethod
    def size(self) -> int:
        """How many tests there are, with any repeats."""

    @abstractmethod
    def _table(self, indices: "NDArray[Any]") -> "NDArray[Any]":
        """A column c1, c2, ... for each index. Zeros at its foot change no a(n) with n >= 1."""

    def _avoid(self, index: int) -> tuple[str, ...] | None:
        """The forbidden patterns that give this test, if it comes from any."""
        return None

    def _settle(self, name: str, what: str, low: int, high: int) -> None:
        """Check a field, and keep it as a plain int: NumPy's would overflow in `size`."""
        object.__setattr__(self, name, whole_number(getattr(self, name), what, low, high))


@dataclass(frozen=True)
class Box(Space):
    """The tests with coefficients in low..high and ck != 0, by order and then lexicographically.

    They have one order, or each from `order` to `max_order`.

    >>> Box(3, 0, 9).size, Box(2, -1, 1, max_order=3).size
    (900, 24)
    """

    order: int
    low: int
    high: int
    max_order: int | None = None
    _slice = 1 << 17

    def __post_init__(self) -> None:
        self._settle("order", "the order", 1, MAX_ORDER)
        if self.max_order is not None:
            self._settle("max_order", "the largest order", self.order, MAX_ORDER)
        for end in "low", "high":
            self._settle(end, "a coefficient in a box", -MAX_COEFFICIENT, MAX_COEFFICIENT)
        if self.low > self.high:
            raise InputError(f"the range of coefficients {self.low}..{self.high} is empty")
        if self.low == self.high == 0:
            raise InputError("the box 0..0 is empty, since the last coefficient is not 0")

    @property
    def size(self) -> int:
        return sum(self._sizes().values())

    def _sizes(self) -> dict[int, int]:
        width = self.high - self.low + 1
        orders = range(self.order, (self.max_order or self.order) + 1)
        return {k: width ** (k - 1) * (width - (self.low <= 0 <= self.high)) for k in orders}

    def _table(self, indices: "NDArray[Any]") -> "NDArray[Any]":
        import numpy as np

        width, has_zero = self.high - self.low + 1, self.low <= 0 <= self.high
        table = np.zeros((self.max_order or self.order, len(indices)))
        for k, size in self._sizes().items():
            inside = (indices >= 0) & (indices < size)
            columns = slice(None) if inside.all() else np.flatnonzero(inside)
            rest = indices[columns]
            for i in reversed(range(k if len(rest) else 0)):
                skip_zero = has_zero and i == k - 1
                quotient = rest // (width - skip_zero)
                c = (rest - quotient * (width - skip_zero) + self.low).astype(float)
                table[i, columns], rest = c + (c >= 0) if skip_zero else c, quotient
            indices = indices - size
        return table


@dataclass(frozen=True)
class Compositions(Space):
    """The tests whose coefficients add up to `total`, in lexicographic order.

    With no order, the coefficients are positive, and as many as may be. With an order, there are
    that many, and all but the last may be 0.

    >>> Compositions(4).size, Compositions(2, order=3).size
    (8, 3)
    """

    total: int
    order: int | None = None

    def __post_init__(self) -> None:
        if self.order is not None:
            self._settle("order", "the order", 1, MAX_ORDER)
        self._settle("total", "the sum of a composition", 1, MAX_TOTAL if self.order else MAX_ORDER)

    @property
    def size(self) -> int:
        return self._count(self.total, self.order or 0)

    def _count(self, total: int, parts: int) -> int:
        return comb(total + parts - 2, parts - 1) if self.order else 1 << max(total - 1, 0)

    def _table(self, indices: "NDArray[Any]") -> "NDArray[Any]":
        return _columns(map(self._parts, indices.tolist()))

    def _parts(self, index: int) -> list[int]:
        parts: list[int] = []
        left = self.total
        while left and (later := (self.order or 0) - len(parts) - 1) != 0:
            part = 0 if self.order else 1
            while index >= (skipped := self._count(left - part, later)):
                index, part = index - skipped, part + 1
            parts.append(part)
            left -= part
        return [*parts, left] if left else parts


@dataclass(frozen=True)
class Patterns(Space):
    """The tests of circular words that avoid 1 to `count` patterns, each of 1 to `length` letters.

    Fewer patterns come first, and then shorter ones. A ranking shows each test once, with the
    first set that gives it, and leaves out the sets that allow no word.

    >>> Patterns("01", count=2, length=3).size
    105
    """

    alphabet: str
    count: int
    length: int
    _slice = 1 << 9
    _repeats = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "alphabet", read_alphabet(self.alphabet))
        self._settle("count", "the number of patterns", 1, MAX_PATTERNS)
        self._settle("length", "the length of a pattern", 1, MAX_PATTERN_LENGTH)

    @property
    def size(self) -> int:
        return sum(comb(self._choices(), count) for count in range(1, self.count + 1))

    def _choices(self) -> int:
        return sum(int(len(self.alphabet) ** n) for n in range(1, self.length + 1))

    def _table(self, indices: "NDArray[Any]") -> "NDArray[Any]":
        sets = map(self._avoid, indices.tolist())
        return _columns(words(self.alphabet, avoid).coefficients for avoid in sets)

    def _avoid(self, index: int) -> tuple[str, ...]:
        choices, count = self._choices(), 1
        while index >= comb(choices, count):
            index, count = index - comb(choices, count), count + 1
        chosen = []
        for place in range(count, 0, -1):  # the combinatorial number system
            number = 0
            for bit in reversed(range(choices.bit_length())):
                if comb(number + (1 << bit), place) <= index:
                    number += 1 << bit
            index -= comb(number, place)
            chosen.append(self._word(number + 1))
        return tuple(reversed(chosen))

    def _word(self, number: int) -> str:
        """Bijective numeration: the words in order of length, from the empty one at 0."""
        word = ""
        while number:
            number, digit = divmod(number - 1, len(self.alphabet))
            word = self.alphabet[digit] + word
        return word


def _columns(tests: Iterable[Iterable[int]]) -> "NDArray[Any]":
    import numpy as np

    rows = [list(test) for test in tests]
    order = max(map(len, rows))
    table = np.array([row + [0] * (order - len(row)) for row in rows], dtype=float).T
    if abs(table).max() > MAX_COEFFICIENT:
        raise InputError(f"a test in a hunt has coefficients up to {MAX_COEFFICIENT:,}")
    return table
