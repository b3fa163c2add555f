"""Inequalities from text to verdict, against direct arithmetic."""

import operator
from itertools import count
from random import Random

import evaluating
import pytest

import cfinite
import families
import proofs
from proofs.render import render

LET = {
    "Y": "Y(n) = 2*a*Y(n-1) - Y(n-2), Y(0) = 0, Y(1) = 1",
    "T": "tribonacci",
    "c": "c(n) = c(n-1) - 2c(n-2), c(0) = 0, c(1) = 1",
}
RELATIONS = {"<": operator.lt, "<=": operator.le, "!=": operator.ne, ">": operator.gt}


def prove(text):
    return cfinite.prove(text, {name: x for name, x in LET.items() if f"{name}(" in text})


@pytest.mark.parametrize(
    "text",
    [
        "n^4 < 3^n, n >= 8",
        "F(n) < T(n), n >= 14",
        "L(n) <= phi^(n+1), n >= 1",
        "(1 + (-1)^n)*2^n + n > 3, n >= 4",
        "F(n-1)F(n+1) <= F(n)^2 + 1, n >= 1",
        "3/2 <= F(n+1)/F(n), n >= 2",
        "sum(1/k^2, k=1..n) <= 2 - 1/n, n >= 1",
        "3^n < n!, n >= 7",
        "1 + n*x <= (1 + x)^n, x >= -1",
        "2*Y(n) < Y(n+1), a >= 2",
        "(a^n - b^n)/(a - b) >= n, b >= 1, a > b, n >= 1",
        "F(m)F(n) <= F(m+n)",
        "F(m) < F(m*n), m >= 2, n >= 2",
        "2^m < 2^n iff m < n",
        "x^3 + y^3 >= x^2*y + x*y^2",
        "if 3^n = n^3 then n = 3",
        "2^p > p^2, p prime, p >= 5",
        "n^10 < 2^n, n = 243 mod 486, n >= 1",
    ],
)
def test_a_true_inequality_is_proved_and_told(text):
    verdict = prove(text)
    assert verdict
    assert "$" not in render([verdict.checked], "terminal")


def test_a_late_first_failure_is_found_and_certified_as_the_first():
    random = Random(19)
    for _ in range(5):
        base, scale, degree = (
            random.randint(40, 120),
            random.randint(300, 9000),
            random.randint(0, 2),
        )
        sign, extra = random.choice([1, -1]), random.randint(0, 5)
        text = f"({sign * (base + 1)})^n + {extra}*F(n) < {scale}*(n+1)^{degree}*{base}^n"
        f, following = 0, 1
        for n in count():
            if (sign * (base + 1)) ** n + extra * f >= scale * (n + 1) ** degree * base**n:
                break
            f, following = following, f + following
        verdict = prove(text)
        assert n > 200
        assert (verdict.counterexample, verdict.checked.size) == (n, "n")


def test_a_failure_after_thousands_of_terms_takes_a_few_far_ones():
    verdict = prove("T(n) < 1.839^n")
    assert (verdict.counterexample, verdict.checked.size) == (10899, "n")
    assert prove("101^p < 1000*100^p, p prime").counterexample == 701


def test_random_recurrences_are_compared_as_their_terms_are():
    random, verdicts = Random(20), []
    for _ in range(12):
        p, q, a, b = random.randint(1, 4), random.randint(-1, 3), *random.sample(range(-5, 9), 2)
        base, start, relation = (
            random.randint(1, 4),
            random.randint(0, 9),
            random.choice([*RELATIONS]),
        )
        terms = [a, b]
        while len(terms) < 300:
            terms.append(p * terms[-1] + q * terms[-2])
        is_true = RELATIONS[relation]
        first = next((n for n in range(start, 300) if not is_true(n * base**n, terms[n])), None)
        let = {"u": f"u(n) = {p}*u(n-1) + ({q})*u(n-2), u(0) = {a}, u(1) = {b}"}
        verdicts.append(cfinite.prove(f"n*{base}^n {relation} u(n), n >= {start}", let))
        assert verdicts[-1].counterexample == first
    assert 2 < sum(map(bool, verdicts)) < 10


def test_without_a_dominant_root_the_answer_says_so():
    with pytest.raises(proofs.Undecided, match="no root of the difference dominates"):
        cfinite.prove("c(n) != 3n + 100", {"c": LET["c"]}, limit=1_000_000)


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("2^n > n^3", lambda n: 2**n > n**3),
        ("n^2 = 2^n", lambda n: n * n == 2**n),
        ("(-2)^n + 100 > n^2", lambda n: (-2) ** n + 100 > n * n),
        ("3^n + (-2)^n*20 > 0", lambda n: 3**n + (-2) ** n * 20 > 0),
    ],
)
def test_the_range_of_a_comparison_is_exact(text, holds):
    exactly = proofs.check(families.classify(text).certificate)[0].exactly
    assert [n for n in range(1, 60) if evaluating.holds(exactly, {"n": n})] == [
        *filter(holds, range(1, 60))
    ]
