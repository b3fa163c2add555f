from collections import Counter
from math import prod

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from cfinite import factoring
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


def test_curves_alone_where_the_sieve_has_no_room(monkeypatch, tmp_path):
    monkeypatch.setattr(factoring, "_SIEVE_FOLDER", tmp_path / "absent")
    assert set(factoring.factor((10**12 + 39) * (2**89 - 1), Work())) == {10**12 + 39, 2**89 - 1}


def test_the_limit():
    with pytest.raises(Undecided):
        factoring.factor((2**127 - 1) * (2**521 - 1), Work(10**5))
