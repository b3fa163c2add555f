"""The pieces that say where to look: witnesses, wheels and small cofactors."""

import random
from math import isqrt

import pytest
from flint import fmpz
from planting import target_of

from families.primality import Test
from families.scanner import sieve, wheels, witnesses
from families.scanner.cofactors import sort_cofactors, useful_gaps
from families.scanner.problems import problem_of
from families.scanner.units import Unit, plan


def primes_of(n):
    return sorted((int(p) for p, e in fmpz(n).factor() for _ in range(e)), reverse=True)


@pytest.mark.parametrize("threshold", [16, 24, 96, 256])
def test_every_composite_has_its_witness(threshold):
    high, products = 40_000, set(witnesses.products(threshold))
    root = max(isqrt(high), threshold)
    for n in range(threshold + 1, high + 1):
        d, factors = 1, primes_of(n)
        for p in factors:
            if p <= root and d <= threshold:
                d *= p
        if d <= threshold:
            assert n // d == factors[0] > root
        else:
            assert d in products or d in factors


def test_the_list_of_primes():
    small = [p for p in witnesses.primes_to(200_000) if p <= 200_000]
    assert small == [n for n in range(200_001) if fmpz(n).is_prime()]
    assert sum(p <= 10**7 for p in witnesses.primes_to(10**7)) == 664_579  # OEIS A006880


def test_no_witness_is_past_the_range_of_the_walk():
    assert sieve.threshold(128, 4, sieve.LIMIT) ** 2 <= isqrt(sieve.LIMIT)


def test_a_wheel_drops_only_numbers_that_fail_at_a_small_prime_power():
    rng, dropped = random.Random(1), 0
    for _ in range(25):
        step = rng.choice([1, 1, 2, 6])
        test = Test(step * rng.randint(-4, 4) for _ in range(rng.randint(1, 4)))
        terms = test.terms(1500)
        for wheel in wheels.ladder(target_of(test), 2000, rng.random() < 0.5):
            for n in range(wheels.PERIODIC_FROM, len(terms)):
                if not wheel.passable[n % wheel.modulus]:
                    dropped += 1
                    powers = (2, 4, 8, 3, 9, 5, 7, 11, 13)
                    assert any(n % q == 0 and (terms[n] - terms[1]) % q for q in powers)
    assert dropped > 10_000


def test_perrins_wheel_keeps_the_even_numbers_with_an_even_term():
    wheel = next(w for w in wheels.ladder(target_of(Test([0, 1, 1])), 14, False) if w.modulus == 14)
    assert [n for n in range(0, 14, 2) if wheel.passable[n]] == [2, 4, 8]


def sorted_cofactors(test, most, low, high):
    form = target_of(test).form
    return sort_cofactors(form, range(2, most + 1), useful_gaps(form, most, True), low, high)


def test_small_cofactors_are_factored_skipped_or_walked():
    perrin = Test([0, 1, 1])
    terms = perrin.terms(1001)
    result = sorted_cofactors(perrin, 1000, 10**9, 10**11)
    settled = set(range(2, 1001)) - set(result.walked)
    assert settled >= set(range(2, 150)) and 1000 not in settled
    wanted = {s * p for s in settled for p in primes_of(terms[s]) if 10**9 <= s * p <= 10**11}
    assert set(result.candidates) == wanted != set()
    for s, start, end in zip(result.walked, result.starts, result.starts[1:], strict=False):
        assert int.from_bytes(result.limbs[start:end], "little") == terms[s]


def test_a_term_equal_to_c1_is_walked():
    result = sorted_cofactors(Test([0, 0, 1]), 7, 10**6, 10**9)
    assert list(result.walked) == [2, 4, 5, 7] and not result.limbs


@pytest.mark.parametrize(
    ("engine", "low", "to", "widest"),
    [
        ("sieve", 4, 10**12, 2**42),
        ("sieve", 10**6, 10**7, 54_321),
        ("sieve", 10**17 - 10**9, 10**17 + 10**5, 2**42),
        ("sieve", 10**16, 10**16 + 5, 2**42),
        ("reference", 4, 10**6, 2**42),
    ],
)
def test_units_tile_the_range(engine, low, to, widest):
    last = Unit(0, low - 1)
    for unit in plan(problem_of(Test([0, 1, 1])), engine, low, to, widest):
        if last.part + 1 < last.parts:
            assert unit == last._replace(part=last.part + 1)
        else:
            assert (unit.low, unit.part) == (last.high + 1, 0)
        assert 0 <= unit.high - unit.low < widest
        assert unit.parts == 1 or unit.high <= sieve.LIMIT
        last = unit
    assert (last.high, last.part + 1) == (to, last.parts)
