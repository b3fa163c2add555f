"""Running backwards, and each fast path of the engine against a slow plain twin."""

import random
from fractions import Fraction
from math import lcm

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from cfinite import InputError, Sequence, guess

numbers = st.integers(-4, 4) | st.sampled_from([Fraction(1, 2), Fraction(-2, 3)])


@st.composite
def sequences(draw):
    c = draw(st.lists(numbers, max_size=4))
    initial = draw(st.lists(numbers, min_size=len(c), max_size=len(c) + 1))
    return Sequence(c, initial, draw(st.integers(-3, 3)))


def lists(draw, order, top=9):
    return [[draw.randint(-top, top) for _ in range(order)] for _ in range(2)]


def after(c, initial, n, m):
    """The terms from a(n) on, by squaring a matrix of plain integers."""
    k, state = len(c), [value % m for value in initial]
    rows = [[int(j == i + 1) for j in range(k)] for i in range(k - 1)] + [c[::-1]]
    while n:
        if n & 1:
            state = [sum(map(int.__mul__, row, state)) % m for row in rows]
        columns, n = list(zip(*rows, strict=True)), n >> 1
        rows = [[sum(map(int.__mul__, row, other)) % m for other in columns] for row in rows]
    return state


@given(sequences(), st.integers(0, 9))
def test_backwards(a, steps):
    assert a.extended_to(a.offset + steps) == a
    if len(a.initial) > a.order:
        assert not a.runs_backwards
        with pytest.raises(InputError, match=f"no terms before index {a.offset}"):
            a.extended_to(a.offset - 1)
        return
    c, terms = a.coefficients, a.terms(8)
    for _ in range(steps):
        rest = terms[len(c) - 1] - sum(c[j] * terms[len(c) - 2 - j] for j in range(len(c) - 1))
        terms.insert(0, Fraction(rest) / c[-1] if c else 0)
    longer = a.extended_to(a.offset - steps)
    assert (longer.offset, longer.terms(len(terms))) == (a.offset - steps, terms)
    assert a.reflected().terms(steps + 1, -a.offset) == terms[steps::-1]
    assert longer.agrees_with(a) and longer.starting_at(a.offset) == a


def test_far_backwards():
    fibonacci, n = Sequence([1, 1], [0, 1]), 10**30
    assert fibonacci.reflected().term(n, 1009) == -fibonacci.term(n, 1009) % 1009
    with pytest.raises(InputError):
        fibonacci.extended_to(-n)


@given(sequences(), sequences(), st.integers(0, 6))
def test_agreement_on_the_common_range(a, b, dropped):
    for other in b, a.starting_at(a.offset + dropped), a + Sequence([], [0] * dropped + [1], -3):
        start = max(a.offset, other.offset)
        expected = a.terms(30, start) == other.terms(30, start)
        assert a.agrees_with(other) == other.agrees_with(a) == expected


@pytest.mark.parametrize("orders", [(1, 9), (3, 11), (8, 8), (12, 13)])
def test_a_product_is_the_sequence_that_its_terms_give(orders):
    draw = random.Random(1)
    a, b = (Sequence(*lists(draw, k)) for k in orders)
    halves, cubes = Sequence.geometric(Fraction(1, 2)), Sequence.polynomial([0, 0, 0, 1])
    for x, y in (a, b), (a, a.shift(1)), (a / 3, b * halves), (a * cubes, cubes + halves):
        count = 2 * x.order * y.order + 9
        terms = [s * t for s, t in zip(x.terms(count), y.terms(count), strict=True)]
        assert x * y == guess(terms).sequence


@pytest.mark.parametrize("m", [2, 10**9, 2**64 - 1, 2**64, 10**100, 2**521 - 1])
@pytest.mark.parametrize(("order", "top"), [(1, 9), (3, 9), (8, 9), (8, 10**30)])
def test_far_terms_in_each_kind_of_ring(m, order, top):
    c, initial = lists(random.Random(2), order, top)
    for n in 0, order, 2**64 + 12345:
        assert Sequence(c, initial).terms(order, n, m) == after(c, initial, n, m)


@pytest.mark.parametrize("m", [8, 81, 101, 10**6, 1009**2, 2**64 + 13])
def test_a_period_is_one_and_no_divisor_of_it_is(m):
    draw = random.Random(m)
    for order in (1, 2) if m > 2**64 else (2, 3, 5):
        a, b = (Sequence(*lists(draw, k)) for k in (order, 1))
        # A root may show only modulo a higher power of p, or be repeated.
        for x in a, a + b * 6, a * 10 + b, a.cauchy(b).cauchy(b):
            start, period = x.period(m)
            c, first = [*x.coefficients, 0, 0, 0], x.terms(x.order + 3)
            state = after(c, first, start, m)
            assert after(c, state, period, m) == state
            assert all(after(c, state, period // q, m) != state for q in sympy.factorint(period))
            before = after(c, first, max(start - 1, 0), m)
            assert start == 0 or after(c, before, period, m) != before


def test_known_periods():
    fibonacci = Sequence([1, 1], [0, 1])
    assert fibonacci.period(10**18) == (0, 15 * 10**17)  # Jarden's 15 * 10^(k-1)
    assert Sequence.geometric(Fraction(1, 2)).period(7 * 11) == (0, lcm(3, 10))
    assert Sequence([], []).period(10) == (0, 1)
