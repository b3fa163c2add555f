"""Forms that are not power sums: their reduction, their gaps, and numbers planted in them."""

import random
from itertools import islice
from math import isqrt, prod

import pytest
from flint import fmpz
from planting import prime_below, shapes

from cfinite import Sequence
from families.scanner import calls, primes, sieve, wheels
from families.scanner.gaps import gaps
from families.scanner.reduction import MAX_SQUARED_ORDER, ZERO, checks_of, regular_from
from families.scanner.targets import Check, Form, Target, symbol_table
from proofs.kronecker import kronecker

FIBONACCI, N = Sequence([1, 1], [0, 1]), Sequence.polynomial([0, 1])


def random_sequence(rng, order, extra=0, offset=0):
    c = [rng.randint(-3, 3) for _ in range(order - 1)] + [rng.choice([-3, -2, -1, 1, 2, 6])]
    return Sequence(c, [rng.randint(-9, 9) for _ in range(order + extra)], offset)


def planted(n, order, rng, modulus=None):
    """A form with a constant that makes the modulus, by default n, divide it at n."""
    c, initial = ([rng.randint(-4, 4) or 5 for _ in range(order)] for _ in range(2))
    return Form.of(c, initial, Sequence(c, initial).term(n, modulus or n))


def found(method, target, low, high, parts=1):
    return set().union(*(method.candidates(target, low, high, p, parts) for p in range(parts)))


def test_a_form_is_a_multiple_of_the_sequence_modulo_n_and_n_squared():
    rng = random.Random(1)
    for _ in range(60):
        u = random_sequence(rng, rng.randint(1, 3), rng.choice([0, 2]), rng.choice([0, 1, 4, -2]))
        u = u * Sequence.polynomial([rng.randint(1, 3), rng.randint(-1, 1), rng.randint(0, 1)])
        u += rng.choice([0, 3, N, N * (N + 1) / 2, N * FIBONACCI])
        first = max(1, regular_from(u))
        terms = u.terms(60 - first, first)
        for form, squared in checks_of(u, 2):
            values = list(islice(form.terms(), first, 60))
            for n, term, v in zip(range(first, 60), terms, values, strict=True):
                assert (v - form.constant) % int(fmpz(term).gcd(n ** (1 + squared))) == 0, (u, n)


def test_what_n_divides_anyway_is_left_out():
    twos = Sequence.geometric(2)
    assert checks_of(N * FIBONACCI + twos - 3, 1) == (Check(Form.of([2], [1], 3)),)
    assert checks_of(N * FIBONACCI, 1) == (Check(ZERO),)
    assert checks_of(N * FIBONACCI, 2) == checks_of(FIBONACCI, 1)


def test_a_form_is_invariant_only_if_its_weights_are_whole():
    """(5^n - 3^n)/2 is odd at 1 and even at 2."""
    ((form, _),) = checks_of((Sequence.geometric(5) - Sequence.geometric(3)) / 2, 1)
    assert form.invariant and form.initial == (0, 2)
    assert not checks_of(FIBONACCI, 1)[0].form.invariant


def test_a_prime_of_a_value_divides_a_gap():
    rng, telling = random.Random(2), 0
    for _ in range(25):
        u = random_sequence(rng, rng.randint(2, 4)) + rng.choice([0, 1, FIBONACCI])
        ((form, _),) = checks_of(u, 1)
        known, values = gaps(form, 6, 4000), list(islice(form.terms(), 1200))
        for s in range(1, min(7, len(known))):
            for p in filter(fmpz.is_prime, map(fmpz, range(200))):
                if (values[s * p] - form.constant) % p == 0:
                    assert prod(known[s]) % p == 0, (form, s, p)
                    telling += prod(known[s]) != 0
    assert telling > 200


def test_a_gap_is_zero_where_a_share_of_all_primes_pass():
    """F(4P) = -3 modulo each prime P that is 2 or 3 modulo 5."""
    known = gaps(Form.of([1, 1], [0, 1], -3), 20, 500)
    assert [s for s in range(1, 21) if not prod(known[s])] == [4]


@pytest.mark.parametrize("top", [10**6, 2**32, 2**47, 10**15])
def test_planted_numbers_of_every_kind(top):
    rng = random.Random(top)
    for n in shapes(top):
        target = Target(planted(n, rng.choice([1, 2, 2, 3, 3, 4, 7]), rng))
        assert n in found(sieve, target, n - 20, n + 20, rng.choice([1, 3])), (n, target)


@pytest.mark.parametrize("order", [2, 3, 5, 6])
def test_planted_numbers_in_a_window_with_wheels_and_slices(order, monkeypatch):
    monkeypatch.setattr(sieve, "_wheels", lambda *a: wheels.ladder(a[0], 300, a[-1]))
    monkeypatch.setattr(sieve, "threshold", lambda *_: 96)
    rng = random.Random(order)
    for s in (1, 2, 3, 70):
        n = s * prime_below(10**9 // s - rng.randrange(10**5))
        target = Target(planted(n, order, rng), n % 4, 4, 5, kronecker(5, n))
        low = n - rng.randrange(2**17)
        assert n in found(primes if s == 1 else sieve, target, low, low + 2**17, 2), (n, target)


@pytest.mark.parametrize("order", [1, 2, 5, MAX_SQUARED_ORDER])
def test_the_check_modulo_squares_is_exact_to_the_end_of_its_range(order):
    rng, narrow = random.Random(order), isqrt(2**52 // (4 * order + 2))
    for top in (7, 1000, narrow, 2 * narrow, 2**33, calls.largest_modulus(2 * order + 1)):
        n = prime_below(top)
        form = planted(n, order, rng, n * n)
        for error in (0, 1, n):
            check = Check(Form.of(form.coefficients, form.initial, form.constant + error), True)
            assert (n in found(primes, Target(ZERO, checks=(check,)), n, n)) == (error == 0)


def test_the_list_of_primes_has_them_all():
    for low in (4, 2**32 - 70_000, 10**15):
        numbers = range(low, low + 140_000)
        wanted = {n for n in numbers if fmpz(n).is_prime()}
        assert wanted <= found(primes, Target(ZERO), low, numbers[-1], 3)


def test_a_table_or_a_wheel_drops_only_numbers_with_another_symbol_or_class():
    for symbol in range(-13, 14):
        for value in (-1, 0, 1):
            table, target = symbol_table(symbol, value), Target(ZERO, 2, 3, symbol, value)
            wheel = wheels.ladder(target, 200, False)[-1]
            for n in (n for n in range(1, 400) if kronecker(symbol, n) == value):
                assert table[n % len(table)]
                if n % 3 == 2:
                    assert wheel.passable[n % wheel.modulus]
                    assert all(target.allows_multiples(d) for d in range(1, 30) if n % d == 0)
