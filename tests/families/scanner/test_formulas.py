"""Scans of any formula, against plain Python; and of the named tests, against Math::Prime::Util."""

import random
import shutil
import subprocess
from functools import cache
from itertools import islice
from math import factorial, gcd, isqrt

import pytest
from sympy import isprime, kronecker_symbol, primefactors

from cfinite.notes import listening
from families import InputError, scan
from families.scanner import scanning, unions

ATOMS = {
    "n | 2^n-2": lambda n: (2**n - 2) % n == 0,
    "n | 3^n+1": lambda n: (3**n + 1) % n == 0,
    "n+2 | 2^n+2": lambda n: (2**n + 2) % (n + 2) == 0,
    "2n+1 | 2^n-1": lambda n: (2**n - 1) % (2 * n + 1) == 0,
    "2n-14 | 3^n-1": lambda n: n != 7 and (3**n - 1) % (2 * n - 14) == 0,
    "(n^2-1)/2 | 2^n-4": lambda n: n > 1 and 2 * (2**n - 4) % (n * n - 1) == 0,
    "(2^n mod n) = 4": lambda n: 2**n % n == 4,
    "gcd(3^n-1, n) = 1": lambda n: gcd(3**n - 1, n) == 1,
    "kronecker(5, n) = -1": lambda n: kronecker_symbol(5, n) == -1,
    "n is prime": isprime,
    "2n+1 is composite": lambda n: not isprime(2 * n + 1),
    "n = 1 (mod 3)": lambda n: n % 3 == 1,
    "56 | 2^n-8": lambda n: (2**n - 8) % 56 == 0,
    "2 | n": lambda n: n % 2 == 0,
    "n < 30": lambda n: n < 30,
}
PERL = {
    "strong(2)": "is_strong_pseudoprime($n, 2)",
    "strong(3,5)": "is_strong_pseudoprime($n, 3, 5)",
    "euler(2)": "$n % 2 && (grep { powmod(2, ($n - 1) >> 1, $n) == $_ } 1, $n - 1)",
    "euler-jacobi(2)": "is_euler_pseudoprime($n, 2)",
    "carmichael": "is_carmichael($n)",
    "selfridge": "is_lucas_pseudoprime($n)",
    "strong-selfridge": "is_strong_lucas_pseudoprime($n)",
    "extra-strong-lucas": "is_extra_strong_lucas_pseudoprime($n)",
    "frobenius(1,-1)": "is_frobenius_pseudoprime($n, 1, -1)",
    "frobenius(3,1)": "is_frobenius_pseudoprime($n, 3, 1)",
    "restricted-perrin": "is_perrin_pseudoprime($n, 1)",
}
# Each of these passes several of the tests.
FAR = [27664033, 7999252175582851, 3825123056546413051]
WINDOWS = [(1, 60_000), *((n - 300, n + 300) for n in FAR)]


def formula(rng, depth):
    if not depth:
        return rng.choice(list(ATOMS.items()))
    (x, f), (y, g) = formula(rng, depth - 1), formula(rng, rng.randrange(depth))
    return rng.choice(
        [
            (f"({x} and {y})", lambda n: f(n) and g(n)),
            (f"({x} or {y})", lambda n: f(n) or g(n)),
            (f"({x} and not ({y}))", lambda n: f(n) and not g(n)),
        ]
    )


def test_random_formulas():
    rng = random.Random(20)
    for text, holds in [*ATOMS.items(), *(formula(rng, 1 + i % 2) for i in range(16))]:
        expected = list(filter(holds, range(1, 200)))
        assert list(scan(text, 199, jobs=1)) == expected, text


def fibonacci_modulo(n, m):
    a, b = 0, 1
    for bit in f"{n:b}":
        a, b = a * (2 * b - a) % m, (a * a + b * b) % m
        a, b = (b, (a + b) % m) if bit == "1" else (a, b)
    return a


def is_square(x):
    return x >= 0 and isqrt(x) ** 2 == x


FAR_OUT = range(10**20, 10**20 + 700)
HARD_CASES = {
    "n = 0 mod 10^15, n+1 is composite": (
        range(10**15, 10**18 + 1, 10**15),
        lambda n: not isprime(n + 1),
    ),
    "(n>3 and not (if 1/(n-5) > 0 then n>100)) iff n > 7": (
        range(1, 11),
        lambda n: n not in (6, 7),
    ),
    "n prime, n>3, n | 2^((n^2-1)/24)-1": (
        range(2**62, 2**62 + 400),
        lambda n: isprime(n) and pow(2, (n * n - 1) // 24, n) == 1,
    ),
    "sqrt(n!+1) is an integer": (range(1, 150), lambda n: is_square(factorial(n) + 1)),
    "floor(sqrt(n)+sqrt(n+1)) is even": (
        range(10**16, 10**16 + 9),
        lambda n: isqrt(4 * n + 2) % 2 == 0,
    ),
    "mod(F(n), mod(n,3)) = 1": (
        range(10**12, 10**12 + 7),
        lambda n: n % 3 and fibonacci_modulo(n, n % 3) == 1,
    ),
    "(2^n-2)/(n-1) is an integer": (range(1, 50), lambda n: n > 1 and (2**n - 2) % (n - 1) == 0),
    "mod(n^2-10^4, (n-100)*(n+1)) = 0": (range(1, 120), lambda n: 99 % (n + 1) == 0),
    "n | sum(lpf(k), k=3..n)": (
        range(1, 400),
        lambda n: sum(map(least_prime, range(3, n + 1))) % n == 0,
    ),
    "n | floor((3/2)^n)": (range(1, 400), lambda n: (3**n >> n) % n == 0),
    "n*2^7+1 | 2^(2^5)+1": (range(1, 60_000), lambda n: (2**32 + 1) % (128 * n + 1) == 0),
    "n | 2^n-2": (FAR_OUT, lambda n: pow(2, n, n) == 2),
    "n | F(n)-1, n prime": (FAR_OUT, lambda n: isprime(n) and fibonacci_modulo(n, n) == 1),
    "n | F(n)+3": (
        range(4 * 10**20, 4 * 10**20 + 2000),
        lambda n: fibonacci_modulo(n, n) == n - 3,
    ),
}


@cache
def least_prime(n):
    return min(primefactors(n))


@pytest.mark.parametrize("text", HARD_CASES)
def test_hard_cases(text):
    numbers, holds = HARD_CASES[text]
    expected = list(filter(holds, numbers))
    assert expected and list(scan(text, numbers[-1], start=numbers[0], jobs=1)) == expected


def test_a_crowded_window_of_numbers_in_turn_is_split(monkeypatch):
    monkeypatch.setattr(scanning, "MAX_HELD", 1000)
    text = " or ".join(f"(n > {i} and n < {10**7 + i})" for i in range(20))
    assert list(scan(text, 10**5 + 300, start=10**5, jobs=1)) == list(range(10**5, 10**5 + 301))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("j+2 | 2^j+2", "m | 2^(m-2)+2, where m = n + 2"),
        ("n | 2^n+1 or n | 3^n+1", "n | 2^n+1; and for n | 3^n+1"),
        ("n | 5^n-1 and n | F(n)+3", "for n | 5^n-1;"),
        ("2n+1 is a Carmichael number", "m | 2^m-2, m odd, m composite"),
        ("n | 2^n+1 or 7 | n", "each n is tested in turn"),
        ("n*2^16+1 | 2^(2^14)+1", "each n is tested in turn"),
        ("n | 2^n-3, n = 7 mod 1000, gcd(n, 3) = 1", "searches for n | 2^n-3"),
        ("2200 | L(n)-7", "each n is tested in turn"),
    ],
)
def test_a_note_says_what_is_searched(text, note):
    notes = []
    with listening(notes.append):
        scan(text, 100)
    assert note in notes[-1]


def test_a_union_resumes_within_a_window_and_only_its_own(tmp_path, monkeypatch):
    text, path = "n | 2^n+1 or 2n+1 | 2^n+3 or n+2 | 2^n+2", tmp_path / "scan.sqlite"
    expected = list(scan(text, 10**7, jobs=1))
    assert {3**14, 17, 4551} <= set(expected)
    perform, calls = unions.Search.perform, []

    def interrupted(search, *others):
        calls.append(others[-1])
        if sum(unit.low > 10**6 for unit in calls) == 2:
            raise KeyboardInterrupt
        return perform(search, *others)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(unions.Search, "perform", interrupted)
        list(scan(text, 10**7, jobs=1, checkpoint=path))
    assert list(scan(text, 10**7, jobs=1, checkpoint=path)) == expected
    for other in (f"({text}) and gcd(n, 5) = 1", "strong(2)"):
        with pytest.raises(InputError, match="another job"):
            list(islice(scan(other, 10**7, checkpoint=path), 1))


def perl(program):
    run = shutil.which("perl") and subprocess.run(
        ["perl", "-MMath::Prime::Util=:all", "-e", program], capture_output=True, text=True
    )
    if not run or "Can't locate" in run.stderr:
        pytest.skip("Math::Prime::Util is not installed")
    assert not run.stderr
    return list(map(int, run.stdout.split()))


@pytest.mark.parametrize("name", PERL)
def test_a_named_test_is_that_of_math_prime_util(name):
    loop = 'forcomposites {{ my $n = $_; print "$n\\n" if {} }} {}, {};'
    expected = perl("".join(loop.format(PERL[name], *window) for window in WINDOWS))
    assert [n for low, high in WINDOWS for n in scan(name, high, start=low, jobs=1)] == expected
