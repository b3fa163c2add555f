"""The order in which a hunt visits a space: all of it in turn, or a seeded sample.

Place i of a sample holds test (offset + i * stride) mod size. The stride is prime to the size, so
no test comes twice, and a larger sample with the same seed begins with the smaller one.
"""

import hashlib
from dataclasses import asdict, dataclass
from itertools import count
from math import gcd
from typing import TYPE_CHECKING, Any, Self

from cfinite.errors import InputError
from cfinite.rationals import whole_number
from families.hunting.spaces import Space

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_TESTS = 10**18


@dataclass(frozen=True)
class Route:
    space: Space
    length: int
    offset: int = 0
    stride: int = 1

    @classmethod
    def through(cls, space: Space, sample: int | None, seed: int) -> Self:
        if not isinstance(space, Space):
            raise InputError("a hunt is over a Box, Compositions or Patterns")
        seed = whole_number(seed, "the seed", 0, 2**64 - 1)
        size = space.size
        if sample is None:
            if size > MAX_TESTS:
                raise InputError("there are more than 10^18 tests to try; take a sample of them")
            return cls(space, size)
        sample = whole_number(sample, "the size of a sample", 1, MAX_TESTS)
        draws = (_draw(seed, i, size) for i in count())
        offset = next(draws)
        return cls(space, min(sample, size), offset, next(d for d in draws if gcd(d, size) == 1))

    def description(self) -> dict[str, object]:
        """What a checkpoint must agree on."""
        fields = asdict(self)
        fields[type(self.space).__name__.lower()] = fields.pop("space")
        return fields | {"offset": hex(self.offset), "stride": hex(self.stride)}

    def table(self, start: int, stop: int) -> "NDArray[Any]":
        """The coefficients of the tests at these places, one test a column."""
        import numpy as np

        size = self.space.size
        indices = np.array([self._index(start)], dtype=np.int64 if size < 2**62 else object)
        while len(indices) < stop - start:  # by doubling, since i * stride would overflow
            later = indices + len(indices) * self.stride % size
            indices = np.concatenate([indices, np.where(later < size, later, later - size)])
        return self.space._table(indices[: stop - start])

    def avoid(self, place: int) -> tuple[str, ...] | None:
        return self.space._avoid(self._index(place))

    def _index(self, place: int) -> int:
        return (self.offset + place * self.stride) % self.space.size


def coefficients(column: "NDArray[Any]") -> tuple[int, ...]:
    """A column of a table, without the zeros at its foot."""
    values = [int(c) for c in column.tolist()]
    while values and not values[-1]:
        values.pop()
    return tuple(values)


def _draw(seed: int, number: int, size: int) -> int:
    """A hash, unlike `random`, gives the same number in every release of Python."""
    digest = hashlib.shake_128(f"{seed} {number}".encode()).digest(size.bit_length() // 8 + 9)
    return int.from_bytes(digest) % size
