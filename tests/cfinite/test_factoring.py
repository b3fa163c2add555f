import ctypes
import random
from collections import Counter
from math import prod
from types import SimpleNamespace

import pytest
import sympy
from flint import fmpz
from hypothesis import given
from hypothesis import strategies as st

from cfinite import curves, factoring, squares
from proofs.work import Undecided, Work

PRIMES = [2, 3, 25013, 65537, 2**31 - 1, 10**12 + 39, 2**61 - 1]


@given(st.lists(st.sampled_from(PRIMES[:-1]), max_size=6), st.booleans())
def test_factors_multiply_back(primes, large):
    primes += PRIMES[-1:] * large
    assert factoring.factor(prod(primes), Work()) == Counter(primes)
    assert prod(p**e for p, e in factoring.quick_factors(prod(primes))) == prod(primes)


def test_a_prime_that_flint_lists_twice():
    n = 21571030284575548391
    assert dict(factoring.quick_factors(n)) == sympy.factorint(n)


class WithoutSieve(fmpz):
    """FLINT's integers, where whatever might reach the sieve is a failure and not an abort."""

    def factor(self):
        assert self.bit_length() <= 64
        return super().factor()

    def factor_smooth(self, bits, proved):
        assert bits < 16
        return super().factor_smooth(bits, proved)


def products(draw, *shapes):
    return [prod(sympy.nextprime(draw.getrandbits(bits)) for bits in shape) for shape in shapes]


def outcome(n):
    factoring.quick_factors.cache_clear()
    work = Work()
    return factoring.quick_factors(n), factoring.factor(n, work), work.spent


SHAPES = [(33, 33), (44, 44), (46, 46), (30, 33, 36), (60, 62), (18,) * 9, (20, 22, 24, 30, 200)]
HARD = [
    877949113196794939059774753413,  # a curve of FLINT's finds two of its primes at once
    (2**61 - 1) ** 3,
    (10**12 + 39) ** 2 * (2**61 - 1),
    ((2**31 - 1) * (2**61 - 1)) ** 2,
    *products(random.Random(1), *SHAPES),
]


@pytest.mark.parametrize("n", HARD)
def test_the_same_factors_for_the_same_steps_with_no_temporary_folder(n, monkeypatch, tmp_path):
    expected = outcome(n)
    assert prod(p**e for p, e in expected[1].items()) == n and all(map(sympy.isprime, expected[1]))
    monkeypatch.setattr(factoring, "_sieve_folder", lambda: tmp_path / "absent")
    monkeypatch.setattr(factoring, "fmpz", WithoutSieve)
    assert outcome(n) == expected


@pytest.mark.parametrize("shape", [(46, 46), (17, 80), (32, 32, 32), (50, 60)])
def test_the_sieve_in_memory(shape):
    for n in products(random.Random(2), shape, shape):
        assert n % (found := squares.divisor(n)) == 0 and 1 < found < n


def test_curves_find_most_small_primes_and_only_divisors():
    numbers = products(random.Random(3), *[(22, 100)] * 30)
    found = {n: d for n in numbers if (d := curves.divisor(n, curves.FIRST_REACH))}
    assert len(found) > 20 and all(n % d == 0 and 1 < d < n for n, d in found.items())


def test_windows_is_asked_for_its_folder(monkeypatch):
    asked = []
    windows = SimpleNamespace(GetTempPathA=lambda room, path: asked.append(room) or 0)
    monkeypatch.setattr(factoring, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=windows), raising=False)
    assert not factoring._flint_can_sieve() and asked


def test_easy_primes():
    assert factoring.easy_primes(1, 0) == []
    assert factoring.easy_primes(12 * (2**89 - 1), 100) == [2, 3, 2**89 - 1]
    assert factoring.easy_primes((2**89 - 1) * (2**107 - 1), 1000) is None


def test_the_limit():
    with pytest.raises(Undecided):
        factoring.factor((2**127 - 1) * (2**521 - 1), Work(10**5))
