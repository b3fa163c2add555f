import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from families.hunting.small import LIMIT, small_pseudoprimes
from families.primality import Test, is_prime


def assert_agrees(tests, bound):
    firsts, counts = small_pseudoprimes(np.array(tests, dtype=float).T, bound)
    for test, first, count in zip(tests, firsts, counts, strict=True):
        a = Test(test).terms(bound + 1)
        found = [n for n in range(4, bound + 1) if (a[n] - a[1]) % n == 0 and not is_prime(n)]
        assert (first, count) == (min(found, default=0), len(found))


@given(st.integers(1, 9), st.sampled_from([1, 9, 10**15]), st.integers(4, 260), st.data())
def test_against_exact_terms(order, size, bound, data):
    test = st.lists(st.integers(-size, size), min_size=order, max_size=order)
    assert_agrees(data.draw(st.lists(test, min_size=1, max_size=20)), bound)


def test_the_largest_order_and_coefficients():
    assert_agrees([[10**15] * 128, [1 - 10**15] * 128, [0] * 127 + [1]], 540)


@pytest.mark.parametrize(
    ("test", "bound", "first", "count"),
    [
        ([0, 1, 1], LIMIT, 271441, 2),  # OEIS A013998
        ([0, 1, 1], 271440, 0, 0),
        ([1], LIMIT, 4, LIMIT - 82025 - 1),  # every composite
        ([2, 1], 4, 4, 1),
    ],
)
def test_the_ends_of_the_range(test, bound, first, count):
    assert small_pseudoprimes(np.array([test], dtype=float).T, bound) == ([first], [count])
