"""Arrays of integers, with arithmetic that never overflows.

An array holds 64-bit words, none of which is -2^63; or else objects, each an int or an fmpz.

>>> x = array([2**40, -3])
>>> (x.dtype.name, times(x, x).dtype.name, times(x, x).tolist())
('int64', 'object', [1208925819614629174706176, 9])
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

Integers = NDArray[Any]
Mask = NDArray[np.bool_]

WORD = 2**63
LONG = 512  # bits, past which FLINT is faster than Python
_LONGEST, _MOST_BITS = 1 << 26, 1 << 27  # bits: of one number, and of an array

# Once glibc has freed a block of this size, it keeps smaller ones for reuse. Otherwise each array
# gets fresh pages, which costs several times as much as the arithmetic on it.
np.empty(_MOST_BITS // 8, np.uint8)


class Unusual(Exception):
    """At these places a term may have no value, or one that only the evaluator can find."""

    def __init__(self, places: Mask) -> None:
        self.places = places


class TooMany(Exception):
    """The values would not fit in memory together."""


def require(usual: Mask) -> None:
    if not usual.all():
        raise Unusual(~usual)


def make_room(counts: Integers, bits: int) -> None:
    """Before numbers are made that have at most counts * bits bits."""
    require(counts <= _LONGEST // bits)
    if len(counts) > 1 and len(counts) * largest(counts) * bits > _MOST_BITS:
        raise TooMany


def array(numbers: Iterable[Any]) -> Integers:
    if isinstance(numbers, range) and max(map(abs, (numbers.start, numbers.stop))) < WORD // 2:
        # Given the ends and the step, NumPy would find the length in floating point.
        members = np.arange(len(numbers), dtype=np.int64)
        members *= numbers.step if len(numbers) > 1 else 0
        members += numbers.start
        return members
    listed = list(numbers)
    with suppress(OverflowError):
        if largest(words := np.array(listed, np.int64)) < WORD:
            return words
    return np.fromiter(listed, object)


def constant(value: int, count: int) -> Integers:
    """It takes no memory, and may not be written to."""
    return np.broadcast_to(array([value if value.bit_length() <= LONG else fmpz(value)]), count)


def mapped(function: Callable[..., Any], *arrays: Integers) -> Integers:
    return array(map(function, *(x.tolist() for x in arrays)))


def largest(x: Integers) -> int:
    """The greatest absolute value."""
    some = x if x.strides[0] else x[:1]
    return max(int(some.max(initial=0)), -int(some.min(initial=0)))


def are_words(*arrays: Integers) -> bool:
    return all(x.dtype != object for x in arrays)


def narrowed(x: Integers) -> Integers:
    return x if are_words(x) or largest(x) >= WORD else x.astype(np.int64)


def wide(x: Integers) -> Integers:
    return x.astype(object, copy=False)


def plus(x: Integers, y: Integers) -> Integers:
    fits = are_words(x, y) and largest(x) + largest(y) < WORD
    return np.add(x, y if fits else wide(y))


def minus(x: Integers, y: Integers) -> Integers:
    fits = are_words(x, y) and largest(x) + largest(y) < WORD
    return np.subtract(x, y if fits else wide(y))


def times(x: Integers, y: Integers) -> Integers:
    fits = are_words(x, y) and largest(x) * largest(y) < WORD
    return np.multiply(x, y if fits else wide(y))


def reduced(x: Integers, moduli: Integers) -> Integers:
    """The remainders, in words if the moduli are. No modulus is 0."""
    rests: Integers = x % moduli
    return rests.astype(np.int64, copy=False) if are_words(moduli) else rests


def signs(x: Integers) -> Integers:
    return (x > 0).astype(np.int64) - (x < 0)
