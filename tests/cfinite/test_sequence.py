"""Every operation against the same operation on plain lists of terms."""

import pickle
from fractions import Fraction
from itertools import accumulate

import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cfinite import InputError, Sequence, as_sequence

COUNT = 40
FIBONACCI = Sequence([1, 1], [0, 1])
integers = st.integers(-4, 4)
rationals = integers | st.fractions(-2, 2, max_denominator=3)


@st.composite
def definitions(draw, numbers=rationals):
    c = draw(st.lists(numbers, max_size=4))
    return c, draw(st.lists(numbers, min_size=len(c), max_size=len(c) + 2))


def unroll(c, initial, count=COUNT):
    terms = list(initial)
    while len(terms) < count:
        terms.append(sum(x * y for x, y in zip(c, reversed(terms), strict=False)))
    return terms


@given(definitions(), definitions(), st.integers(0, 3))
def test_closure(first, second, e):
    a, b, x, y = Sequence(*first), Sequence(*second), unroll(*first), unroll(*second)
    pairs = list(zip(x, y, strict=True))
    assert a.terms(COUNT) == x
    assert (a + b).terms(COUNT) == [p + q for p, q in pairs]
    assert (1 - a / 2).terms(COUNT) == [1 - Fraction(p) / 2 for p in x]
    assert (a * b).terms(COUNT) == [p * q for p, q in pairs]
    assert (a**e).terms(COUNT) == [p**e for p in x]
    assert a.cauchy(b).terms(15) == [sum(x[i] * y[n - i] for i in range(n + 1)) for n in range(15)]
    assert a.interlace(b).terms(2 * COUNT) == [term for pair in pairs for term in pair]
    assert a.stretch(3).terms(COUNT) == [x[n // 3] for n in range(COUNT)]
    assert a.partial_sums().terms(COUNT) == list(accumulate(x))


@given(definitions(), st.sampled_from([1, 2, 3, 50]), st.integers(0, 60))
def test_subsequences(definition, u, v):
    terms = unroll(*definition, 14 * u + v)
    assert Sequence(*definition).subsequence(u, v).terms(14) == terms[v::u]


@given(definitions(), st.integers(-3, 3))
def test_the_value_is_minimal_and_survives_every_round_trip(definition, offset):
    c, initial = definition
    a = Sequence(c, initial, offset)
    assert a == Sequence([*c, 0], unroll(c, initial, len(initial) + 3), offset)
    assert a.coefficients[-1:] != (0,)
    hankel = sympy.Matrix(len(a.initial), len(a.initial), lambda i, j: a[offset + int(i + j)])
    assert hankel.det() != 0
    assert as_sequence(str(a)) == pickle.loads(pickle.dumps(a)) == a
    assert hash(eval(repr(a))) == hash(a)
    back = Sequence.from_generating_function(*a.generating_function())
    assert back.terms(9, max(offset, 0)) == a.terms(9, max(offset, 0))


def test_offsets():
    late = Sequence([2], [1], offset=3)
    assert (late + FIBONACCI).offset == 3
    assert (late * FIBONACCI).terms(3) == [2, 6, 20]
    assert (late.shift(1).offset, late.shift(-1).offset, late.subsequence(2).terms(2)) == (
        2,
        4,
        [2, 8],
    )


@given(
    definitions(integers), st.sampled_from([1, 2, 12, 97, 2**64, 10**30 + 1]), st.integers(0, 300)
)
def test_far_terms(definition, m, n):
    a, expected = Sequence(*definition), unroll(*definition, n + 3)[n : n + 3]
    assert a.terms(3, n) == expected
    assert a.terms(3, n, m) == [term % m for term in expected]


def test_terms_too_far_for_a_loop():
    assert FIBONACCI.term(10**100, 1000) == FIBONACCI[10**100 % 1500] % 1000  # Pisano period
    assert Sequence.polynomial([1, 0, 1])[10**100] == 10**200 + 1
    assert Sequence.geometric(Fraction(1, 2)).term(10**50, 7) == pow(2, -(10**50), 7)


@given(definitions(integers), st.sampled_from([1, 2, 3, 4, 6, 8, 9, 12]))
def test_period(definition, m):
    c, initial = definition
    state, seen, terms = tuple(v % m for v in initial) or (0,), {}, []
    while state not in seen:
        seen[state] = len(terms)
        terms.append(state[0])
        state = (*state[1:], sum(x * y for x, y in zip(c, reversed(state), strict=False)) % m)
    assert Sequence(c, initial).period(m) == (seen[state], len(terms) - seen[state])


@settings(max_examples=12)
@example(([0, 0, 0, 1, 1], [1, 0, 0, 0, 0]), 0)
@example(([2, 1, -2, -1], [7, 0, 0, 1, 2]), 2)
@example(([0, -1], [1, 3]), -2)
@given(definitions(integers), st.integers(-2, 2))
def test_closed_forms(definition, offset):
    a = Sequence(*definition, offset)
    closed, n = a.to_sympy(), offset + 5
    assert sympy.expand(closed.subs("n", n)) == a[n]
    if offset == 0 and a.order < 3:
        assert Sequence.from_sympy(closed) == a


def test_from_sympy():
    n, x = sympy.symbols("n x")
    assert Sequence.from_sympy(x / (1 - x - x**2)) == FIBONACCI
    assert Sequence.from_sympy(FIBONACCI.to_sympy()) == FIBONACCI
    assert Sequence.from_sympy(as_sequence("perrin").to_sympy()) == as_sequence("perrin")
    assert Sequence.from_sympy(n * sympy.fibonacci(n)).terms(5) == [0, 1, 2, 6, 12]
    for expression in (sympy.factorial(n), 2 ** (n * n), sympy.exp(x), sympy.sqrt(2) ** n, n * x):
        with pytest.raises(InputError):
            Sequence.from_sympy(expression)


def test_display_in_a_notebook():
    assert Sequence([Fraction(-1, 2)], [3])._repr_latex_() == (
        r"$a(n) = -\frac{1}{2}\,a(n-1) \quad (n \ge 1),\quad a(0) = 3$"
    )


def test_order_1000():
    c, initial = [0] * 998 + [1, 1], list(range(1000))
    a = Sequence(c, initial)
    assert (a + FIBONACCI).order == 1002
    assert a.term(3000, 10**9) == unroll(c, initial, 3001)[-1] % 10**9


@pytest.mark.parametrize(
    "call",
    [
        lambda: Sequence([1, 1], [1]),
        lambda: Sequence([0.5], [1]),
        lambda: Sequence("11", "01"),
        lambda: Sequence([1] * 4000, [1] * 4000),
        lambda: FIBONACCI[-1],
        lambda: FIBONACCI[1.0],
        lambda: FIBONACCI[10**100],
        lambda: FIBONACCI.terms(10**6),
        lambda: FIBONACCI.term(5, 0),
        lambda: (FIBONACCI / 2).term(5, 4),
        lambda: FIBONACCI**100_000,
        lambda: FIBONACCI**-1,
        lambda: Sequence.geometric(3) ** 10**9,
        lambda: FIBONACCI / 0,
        lambda: FIBONACCI.stretch(10**9),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call()
