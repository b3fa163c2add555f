"""Sums give way to their closed forms, and the other ways round the limits of rule "identity"."""

import evaluating
import pytest

from cfinite import prove
from cfinite.tactics.fitting import fitted
from cfinite.tactics.search import Search, Stuck
from proofs.language.ranges import Range
from proofs.language.terms import Sum, apply, divide, power
from proofs.render import render
from proofs.work import Work

NESTED = "Sum_{k=1..n} floor((2k + Sum_{j=1..k} floor(j/2))/5)"


@pytest.mark.parametrize(
    "statement",
    [
        "floor((n + Sum_{k=1..n+2} (k))/2) = 2n - floor(n(1-n)/4) + 1",
        "floor((Sum_{k=1..n} floor((k+2)/3) + 2)/2) = floor((n+1)(n+2)/12) + 1, n >= 3",
        "Sum_{k=1..n} floor((Sum_{j=1..k} (j))/2) = Sum_{k=1..n} floor(k(k+1)/4)",
        "3*Sum_{k=1..n} (Sum_{j=1..k} Sum_{i=1..j} (i) - k) = floor((n+6)(n^3-n)/8), n >= 3",
        "floor(Sum_{k=0..n} (2^k/3)) = floor((2^(n+1) - 1)/3)",
        "mod(Sum_{k=0..(n-1)/2} (F(2k+1)), 2) = mod(F(n+1), 2), n odd",
        "2 | Sum_{k=0..n} (2k) + m^2 + m",
        "5 does not divide Sum_{k=0..n} binomial(2n+1,2k+1)*8^k",
        "floor(2^(n-1)/3) = floor(floor(2^n/3)/2), n >= 0",
        "F(2n) = F(n) L(n), 0 <= n <= 10^9",
        "F(n) | F(2n), n >= 1, n != 5",
    ],
)
def test_proved(statement):
    result = prove(statement)
    assert result
    evaluating.assert_theorem(result.checked, range(9))


@pytest.mark.parametrize(
    ("statement", "n"),
    [
        ("floor((Sum_{k=1..n} (k))/100) = 0", 14),
        (f"{NESTED} = Sum_{{k=1..n}} floor((2k + floor((k^2+8)/4))/5)", 3),
        ("149 does not divide Sum_{k=0..n} binomial(2n+1,2k+1)*8^k", 2),
    ],
)
def test_the_first_failure(statement, n):
    assert prove(statement).counterexample == n


def test_a_closed_form_is_defined_where_it_is_used():
    result = prove("floor((Sum_{k=0..n} (2^k))/3) = floor((2^(n+1) - 1)/3)")
    text = " ".join(render([result.checked]).split())
    assert "Let b(n) = 3b(n-1) - 2b(n-2), with b(0) = 1, b(1) = 3." in text


def test_a_recurrence_on_a_residue_class():
    term = Sum("k", 0, divide("n", 3), power(2, "k"))
    sequence, _ = fitted(term, "n", Range.of(3, 3), Search(Work()), "b")
    assert [evaluating.term(sequence, n) for n in (3, 6, 30)] == [3, 7, 2047]


@pytest.mark.parametrize(
    ("term", "reason"),
    [
        (power(2, power("n", 2)), "not linear"),
        (power(apply("sqrt", 2), "n"), "not rational"),
        (divide(1, "n"), "no recurrence"),
    ],
)
def test_no_recurrence(term, reason):
    with pytest.raises(Stuck, match=reason):
        fitted(term, "n", Range(low=1), Search(Work()), "b")
