from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfinite.errors import InputError
from families.circular import words
from families.primality import Test


def brute_force(alphabet, patterns, n):
    longest = max(map(len, patterns), default=0)
    endless = ("".join(word) * (longest + 1) for word in product(alphabet, repeat=n))
    return sum(not any(pattern in text for pattern in patterns) for text in endless)


def assert_counts(alphabet, patterns):
    lengths = {1: 12, 2: 9, 3: 6}[len(alphabet)]
    expected = [brute_force(alphabet, patterns, n) for n in range(1, lengths + 1)]
    assert words(alphabet, patterns).terms(lengths + 1)[1:] == expected


@pytest.mark.parametrize(
    ("alphabet", "avoid", "test"),
    [
        ("01", "000,11", [0, 1, 1]),
        ("0, 1", " 11 ", [1, 1]),
        (["α", "β"], ["βββ"], [1, 1, 1]),
        ("abc", "", [3]),
        ("01", "0,1", [0]),
        ("01", "00,11,010", [0]),  # straight words exist, but no circular one
    ],
)
def test_known_tests(alphabet, avoid, test):
    assert words(alphabet, avoid) == Test(test)


@pytest.mark.parametrize(
    "patterns",
    [
        ["0101", "1010", "010"],  # overlapping
        ["11", "11", "0110", "111", "011"],  # redundant
        ["0010", "01"],  # one inside another
        ["010101010101", "0000000000000"],  # longer than the words
        ["0", "11"],  # an empty language
    ],
)
def test_awkward_patterns_against_brute_force(patterns):
    assert_counts("01", patterns)


@settings(max_examples=150)
@given(st.sampled_from(["a", "ab", "abc"]), st.data())
def test_random_patterns_against_brute_force(alphabet, data):
    pattern = st.text(alphabet, min_size=1, max_size=7)
    assert_counts(alphabet, data.draw(st.lists(pattern, max_size=5)))


def test_a_long_pattern_needs_only_its_own_length_in_states():
    assert words("01", ["1" * 100]) == Test([1] * 100)


@pytest.mark.parametrize(
    ("alphabet", "avoid", "message"),
    [
        ("", "", "1 to 256 letters"),
        ("010", "", "twice"),
        ("ab,c", "", "one character"),
        ("01", "012", "not in the alphabet"),
        ("01", "0,,1", "empty"),
        ("01", [1], "list of strings"),
        (2, "", "list of strings"),
        ("01", "1" * 129, "order 129"),
        ("01", "1" * 601, "601 states"),
        ("01", "1" * 2001, "2,000 letters"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_input(alphabet, avoid, message):
    with pytest.raises(InputError, match=message):
        words(alphabet, avoid)
