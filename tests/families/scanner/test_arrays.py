"""Formulas on arrays, against the evaluator; and their kernels, against Python and SymPy."""

import random
from contextlib import suppress
from fractions import Fraction
from math import isqrt

import pytest
from sympy import factorint, isprime, kronecker_symbol, nextprime
from sympy.ntheory.primetest import mr

from families import InputError, scan
from families.scanner import evaluation, native
from families.scanner.arrays import functions, integers, points
from families.scanner.arrays.integers import array
from families.scanner.arrays.truths import meeting
from families.scanner.evaluation import ScanEvaluator
from families.scanner.targets import Form
from proofs.language.formulas import And, Iff, Implies, Not, Or, atom, normal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Sum, apply

SEQUENCES = [
    Recurrence((1, 1), (0, 1)),
    Recurrence((0, 1, -2), (3, -1, 10**20), 2),
    Recurrence((3,), (5, 7, 1), -1),
    Recurrence((Fraction(1, 2), 1), (0, 1)),
]
CONSTANTS = [
    -3,
    -1,
    0,
    1,
    2,
    2,
    3,
    5,
    8,
    12,
    2**31,
    2**62,
    -(2**63),
    Fraction(1, 2),
    Fraction(-5, 3),
]
BINARY = [*"+++--***//", "mod", "mod", "gcd", "lcm", "kronecker", "binomial"]
UNARY = ["-", "floor", "floor", "ceiling", "sqrt", "sqrt", "lpf", "gpf", "factorial"]
COMPARISONS = ["|", "|", "|", "=", ">=", "<", "strong probable prime"]
# The least strong pseudoprimes to the first 1, 2, ... prime bases (OEIS A014233), and one to the
# bases 2, 7 and 61 (Jaeschke).
DECEPTIVE = [2047, 1373653, 25326001, 3215031751, 2152302898747, 3474749660383, 341550071728321]
DECEPTIVE += [3825123056546413051, 4759123141]


@pytest.fixture(params=["kernels", "flint"])
def engine(request, monkeypatch):
    monkeypatch.setattr(native, "repays", lambda *_: request.param == "kernels")


def term(rng, depth, letters=("n",)):
    if not depth:
        return rng.choice(letters if rng.random() < 0.6 else CONSTANTS)

    def inner(most=depth):
        return term(rng, rng.randrange(most), letters)

    kind = rng.random()
    if kind < 0.5:
        return apply(rng.choice(BINARY), inner(), inner())
    if kind < 0.68:
        return apply(rng.choice(UNARY), inner())
    if kind < 0.86:
        return apply("^", inner(), rng.choice([inner(min(2, depth)), "n", 2, 5]))
    if kind < 0.93:
        return Call(rng.choice(SEQUENCES), inner(min(2, depth)))
    if kind < 0.97 or "k" in letters:
        return apply("valuation", rng.choice([2, 3, "n"]), inner())
    return Sum("k", rng.choice([-1, 1]), apply("mod", "n", 6), term(rng, 1, ("n", "k")))


def formula(rng, depth):
    if depth:
        parts = formula(rng, depth - 1), formula(rng, 0)
        return rng.choice([And(parts), Or(parts), Implies(*parts), Iff(*parts), Not(parts[0])])
    if rng.random() < 0.25:
        return atom(rng.choice(["prime", "composite", "whole", "carmichael"]), term(rng, 3))
    return atom(rng.choice(COMPARISONS), term(rng, rng.randrange(3)), term(rng, 3))


def compare(rng, monkeypatch):
    """How many truths are compared. A number at which the evaluator gives up is left out."""
    monkeypatch.setattr(evaluation, "_STEPS", 3000)
    monkeypatch.setattr(evaluation, "is_prime", lambda n: n.bit_length() < 300 and isprime(n))
    monkeypatch.setattr(functions, "is_prime", lambda n: n.bit_length() < 300 and isprime(int(n)))
    claim, evaluator, truths = normal(formula(rng, rng.choice([0, 0, 1, 2]))), ScanEvaluator(), {}
    low = rng.choice([1, 1, 1, 50, 553, 2**31 - 9, 3037000490, 2**62 - 9, 2**63 - 9, 10**20])
    for n in range(low, low + 18):
        with suppress(InputError):
            truths[n] = evaluator.at(claim, n)
    monkeypatch.setattr(evaluation, "_STEPS", 10**6)
    for asked, wanted in ((claim, True), (Not(claim), False)):
        assert meeting(asked, list(truths)) == [n for n in truths if truths[n] is wanted], claim
    return len(truths)


def test_arrays_agree_with_the_evaluator(engine, monkeypatch):
    rng = random.Random(1)
    assert sum(compare(rng, monkeypatch) for _ in range(250)) > 2500


def test_values_that_do_not_fit_together_are_taken_apart(monkeypatch):
    monkeypatch.setattr(integers, "_MOST_BITS", 300)
    monkeypatch.setattr(integers, "_LONGEST", 500)
    monkeypatch.setattr(points, "_MOST_SUMMANDS", 140)
    assert list(scan("2^n-1 is prime", 300)) == [n for n in range(300) if isprime(2**n - 1)]
    giuga = [n for n in range(1, 161) if (sum(k ** (n - 1) for k in range(1, n)) + 1) % n == 0]
    assert list(scan("n | sum(k^(n-1), k=1..n-1) + 1", 160)) == giuga


def test_a_scan_stops_where_the_evaluator_cannot_tell():
    with pytest.raises(InputError, match="n = 1002: an exponent"):
        list(scan("n^2+1 | 2^((n-1)/2)+1", 2000, start=1001))


def words(rng, count, least=0):
    edges = [least, least + 1, 2**32 - 1, 2**32, 2**62, 2**63 - 1]
    drawn = (rng.getrandbits(rng.randint(1, 63)) << rng.choice([0, 0, 5, 20]) for _ in range(count))
    return rng.sample([*edges, *(max(least, x % 2**63) for x in drawn)], count + len(edges))


def test_powers_and_terms(engine):
    rng = random.Random(2)
    moduli, exponents = words(rng, 400, 1), words(rng, 400)
    bases = [b % m for b, m in zip(words(rng, 400), moduli, strict=True)]
    found = functions.modular_powers(array(bases), array(exponents), array(moduli))
    assert found.tolist() == list(map(pow, bases, exponents, moduli))
    for a, b in [(2, 3), (-5, 2**40)]:  # a^n + b^n
        found = functions.modular_terms(
            Form.of([a + b, -a * b], [2, a + b], 0), array(exponents), array(moduli)
        )
        pairs = zip(exponents, moduli, strict=True)
        assert found.tolist() == [(pow(a, e, m) + pow(b, e, m)) % m for e, m in pairs]


def test_primes_and_factors(engine):
    rng = random.Random(3)
    near = [nextprime(rng.getrandbits(bits)) for bits in (7, 7, 10, 16, 20, 20)]
    numbers = [*words(rng, 60, 1), *DECEPTIVE, 2**63 - 25, 61**2, 67**2, 67 * 71, 1093**2]
    numbers += [p * q * r for p in near for q in near[:4] for r in (1, p)]
    for is_greatest, chosen in ((True, max), (False, min)):
        found = functions.extreme_primes(array(numbers), is_greatest).tolist()
        assert found == [chosen(factorint(n), default=1) for n in numbers]
    for some in (
        numbers,
        range(-5, 5000),
        range(2, 3),
        range(4, 90, 3),
        range(10**9, 10**9 + 3000),
    ):
        assert functions.are_prime(array(some)).tolist() == list(map(isprime, some))
    odd = [n for n in numbers if n % 2 and n > 3]
    for base in (2, 3):
        found = functions.are_strong(array(odd), array([base] * len(odd))).tolist()
        assert found == [mr(n, [base]) for n in odd]


def test_symbols_and_roots(engine):
    rng = random.Random(4)
    tops, bottoms = [x * rng.choice([1, -1]) for x in words(rng, 150)], words(rng, 150, 1)
    found = functions.kronecker_symbols(array(tops), array(bottoms)).tolist()
    assert found == list(map(kronecker_symbol, tops, bottoms))
    squares = [r * r + d for r in (1, 2**26 + 1, 94906267, 2**31 - 1) for d in (-1, 0, 1)]
    assert functions.square_roots(array(squares)).tolist() == list(map(isqrt, squares))
