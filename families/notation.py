"""Tests as people write them."""

from collections.abc import Iterable

from families.catalogue import CATALOGUE
from families.primality import Test

TestLike = Test | str | Iterable[int]


def as_test(value: TestLike) -> Test:
    if isinstance(value, Test):
        return value
    if not isinstance(value, str):
        return Test(value)
    for entry in CATALOGUE:
        if value in entry.names:
            return entry.test
    return Test(int(c) for c in value.strip("[]").split(","))
