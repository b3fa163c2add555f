"""Scans of conditions: against published lists, direct arithmetic and the reference engine."""

import pickle
import random
from contextlib import closing
from itertools import islice

import pytest
from flint import fmpz

from cfinite.errors import InputError
from families.conditions import Condition
from families.scanner import calls, scan, scanning, sieve, units, wheels
from families.scanner.problems import problem_of
from families.scanner.units import Unit

LET = {
    "P": "a(n) = 2a(n-1) + a(n-2), a(0) = 0, a(1) = 1",
    "R": "powersum(0,1,1)",
    "S": "powersum(-1,0,1)",
    "T": "a(n) = a(n-1) + a(n-2) + a(n-3), a(0) = 0, a(1) = 0, a(2) = 1",
    "W": "a(n) = a(n-1) + a(n-2) + a(n-3), a(0) = 1, a(1) = 1, a(2) = 1",
}
# The first terms of these entries of the OEIS.
PUBLISHED = {
    "A006521": ("n | 2^n+1", [1, 3, 9, 27, 81, 171, 243, 513, 729, 1539, 2187, 3249]),
    "A173572": ("n | 2^(n-2)-1, n odd", [20737, 93527, 228727]),
    "A296370": ("n | 2^(n+1)-3", [1, 111481, 465793, 79036177]),
    "A006935": ("n | 2^n-2, n even", [2, 161038, 215326, 2568226]),
    "A015973": ("n | 3^n+2", [1, 5, 77, 278377]),
    "A318761": ("n | 2^(n-2)+3^(n-2)+6^(n-2)-1, n composite", [4, 6, 8, 12]),
    "A127103": ("n^2 | 3^n-1", [1, 2, 4, 20]),
    "A173656": ("n^2 | R(n), n prime", [521, 190699]),
    "A159051": ("n | F(n-2)", [2, 8, 38, 62]),
    "A232570": ("n | T(n)", [1, 8, 16, 19]),
    "A373055": ("n | W(n)", [1, 3, 217, 13343]),
    "A099011": ("n | P(n)-kronecker(2,n), n odd, n composite", [169, 385, 741, 961]),
}


def sieved(condition, low, high, parts=1):
    """By the kernels, however small the window."""
    problem = problem_of(condition)
    found = (units.candidates(problem, Unit(low, high, part, parts)) for part in range(parts))
    return sorted(filter(problem.accepts, set().union(*found)))


def reference(condition, low, high):
    return list(scan(condition, high, start=low, engine="reference", jobs=1))


def random_condition(rng):
    """Of every kind: with repeated roots, a pre-period, a shift, and primes that often pass."""

    def value():
        shift = rng.choice(["", "", "+1", "-2", f"-kronecker({symbol},n)"])
        term = rng.choice([f"a(n{shift})", f"a(n{shift})", "a(2*n)", f"{rng.randint(2, 6)}^n"])
        weight = rng.choice(["", "", "", "n*", "(n+1)*", "(n^2-2)*", "3*"])
        rest = ["", "", "+1", "-2", "-n", "-a(1)", "-a(2)", "+(-1)^n", f"-kronecker({symbol},n)"]
        return weight + term + rng.choice(rest)

    k, symbol = rng.randint(1, 4), rng.choice([5, 2, -1, -3, 3, 12, -23])
    rule = " + ".join(f"({rng.randint(-3, 3) or 1})*a(n-{i + 1})" for i in range(k))
    first = ", ".join(f"a({i}) = {rng.randint(-3, 3)}" for i in range(k + rng.choice([0, 0, 2])))
    moduli = ["n"] * 6 + ["2*n", "n^2", "n^2", "n^3", "n*(n+1)/2"]
    clauses = [f"{rng.choice(moduli)} | {value()}" for _ in range(rng.choice([1, 1, 1, 2]))]
    nature = rng.choice(["", "", ", n prime", ", n composite"])
    kept = rng.choice(["", "", "", ", n odd", ", n even", ", n = 1 mod 4", ", n = 2 mod 3"])
    return Condition(" and ".join(clauses) + nature + kept, {"a": f"a(n) = {rule}, {first}"})


@pytest.mark.parametrize("entry", PUBLISHED)
def test_published_lists(entry):
    text, terms = PUBLISHED[entry]
    condition = Condition(text, LET)
    assert sieved(condition, condition.first, terms[-1]) == terms
    assert list(scan(text, min(terms[-1], 1000), let=LET, jobs=1)) == [
        n for n in terms if n <= 1000
    ]


@pytest.mark.parametrize(
    ("low", "width", "count"), [(1, 300, 60), (2**32 - 99, 200, 25), (10**15, 99, 20)]
)
def test_random_conditions_agree_with_the_reference(low, width, count, monkeypatch):
    rng, solutions = random.Random(low), 0
    if low >= wheels.PERIODIC_FROM:  # so narrow a window would not look for wheels
        monkeypatch.setattr(sieve, "_wheels", lambda *a: wheels.ladder(a[0], 100, a[-1]))
    for _ in range(count):
        condition = random_condition(rng)
        wanted = reference(condition, low, low + width)
        assert sieved(condition, low, low + width, rng.choice([1, 3])) == wanted, condition
        solutions += len(wanted)
    assert solutions > count
