from itertools import combinations, product

import pytest

from cfinite.errors import InputError
from families.hunting import Box, Compositions, Patterns
from families.hunting.route import Route, coefficients


def listed(space, sample=None, seed=0, start=0):
    route = Route.through(space, sample, seed)
    return [coefficients(column) for column in route.table(start, route.length).T]


@pytest.mark.parametrize(("low", "high"), [(-2, 2), (0, 3), (-3, 0), (2, 4), (-4, -2), (7, 7)])
def test_a_box_is_every_list_that_does_not_end_in_zero(low, high):
    lists = [c for k in (1, 2, 3) for c in product(range(low, high + 1), repeat=k) if c[-1]]
    assert listed(Box(1, low, high, max_order=3)) == lists
    assert listed(Box(3, low, high)) == [c for c in lists if len(c) == 3]


@pytest.mark.parametrize("total", range(1, 6))
def test_compositions(total):
    lists = [c for k in range(1, 6) for c in product(range(6), repeat=k) if sum(c) == total]
    assert listed(Compositions(total)) == sorted(filter(all, lists))
    for k in range(1, 6):
        assert listed(Compositions(total, k)) == [c for c in lists if len(c) == k and c[-1]]


@pytest.mark.parametrize("alphabet", ["a", "01", "xyz"])
def test_each_set_of_patterns_comes_once(alphabet):
    words = ["".join(word) for n in (1, 2) for word in product(alphabet, repeat=n)]
    route = Route.through(Patterns(alphabet, 3, 2), None, 0)
    expected = [chosen for count in (1, 2, 3) for chosen in combinations(words, count)]
    assert sorted(map(route.avoid, range(route.length))) == sorted(expected)


def test_a_sample_repeats_no_test_and_depends_on_its_seed():
    box = Box(3, -3, 2)
    assert sorted(listed(box, sample=10**6)) == listed(box)
    assert listed(box, 50, seed=1)[7:20] == listed(box, 20, seed=1, start=7)
    assert listed(box, 20, seed=1) != listed(box, 20, seed=2)


@pytest.mark.parametrize("box", [Box(14, -9, 9), Box(128, -(10**15), 10**15)])
def test_a_sample_of_a_vast_box_varies_in_every_coefficient(box):
    columns = list(zip(*listed(box, sample=100), strict=True))
    assert len(columns) == box.order
    assert all(box.low <= min(c) < max(c) <= box.high for c in columns)


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (Box, (0, 0, 9)),
        (Box, (129, 0, 9)),
        (Box, (2, 0, 0)),
        (Box, (2, 9, 0)),
        (Box, (2, 0.5, 9)),
        (Box, (2, 0, 10**16)),
        (Box, (3, 0, 9, 2)),
        (Compositions, (0,)),
        (Compositions, (129,)),
        (Compositions, (5, 0)),
        (Patterns, ("", 1, 1)),
        (Patterns, ("01", 0, 1)),
        (Patterns, ("01", 1, 13)),
    ],
)
def test_bad_spaces(kind, arguments):
    with pytest.raises(InputError):
        kind(*arguments)


def test_integers_of_numpy_are_taken_as_plain_ones():
    import numpy as np

    assert Box(*np.array([30, 0, 9])).size == 9 * 10**29
    with pytest.raises(InputError, match=r"a coefficient in a box must be at most 10\^15"):
        Box(2, 0, 10**16)
