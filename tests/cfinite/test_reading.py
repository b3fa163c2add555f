from fractions import Fraction
from math import comb

import pytest

from cfinite import InputError, as_sequence
from cfinite.reading import kind_of, read_generating_function, read_polynomial, read_recurrence
from cfinite.reading.definitions import definitions

FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13]


@pytest.mark.parametrize(
    "text",
    [
        "Fibonacci",
        "A000045",
        "G.f.: x/(1 - x - x^2). - _A. Contributor_, Jan 01 2001",
        "%F A000045 O.g.f.: A(z) = z/(1-z-z^2) = -z/(z^2+z-1);",
        "Expansion of t(1+t)/((1+t)(1−t−t²)) in powers of t.",
        r"\frac{x}{1-x-x^2}",
        "F(n) = F(n-1) + F(n-2) with F(0) = 0 and F(1) = 1.",
        "x(0)=0, x(1)=x(2)=1; thereafter x(k+2) = x(k+1) + x(k)",
        "t(n) - t(n-1) - t(n-2) = 0 for n > 1, t(0) = 0, t(1) = 1",
        "Rabbit numbers: a(n) = a(n-1) + a(n-2), with initial terms (0, 1). Known for ages.",
        "a(n) = a(n-1) + a(n-2), with initial values 0, 1",
        "u_{n+1} = u_n + u_{n-1}, u_0 = 0, u_1 = 1",
        "a[n] == a[n-1] + a[n-2], a[0] == 0, a[1] == 1",
        "aₙ = aₙ₋₁ + aₙ₋₂, a₀ = 0, a₁ = 1",
        "LinearRecurrence[{1, 1}, {0, 1}, 30]",
        "a(n) = (((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5).",
        "(2*lucas(n+1) - lucas(n))/5",
    ],
)
def test_fibonacci_however_it_is_written(text):
    sequence = as_sequence(text)
    assert (sequence.offset, sequence.terms(8)) == (0, FIBONACCI)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("2^n+(-1)^n", lambda n: 2**n + (-1) ** n),
        ("a(n) = 2a(n-1) + 3n^2, a(0) = 1", lambda n: 19 * 2**n - 3 * n * n - 12 * n - 18),
        ("a(n+1) = a(n) + n, a(0) = 0", lambda n: comb(n, 2)),
        ("2a(n) = a(n-1), a(0) = 1", lambda n: Fraction(1, 2**n)),
        ("a(n) = -a(n-1) + (-1)^n, a(0) = 0", lambda n: n * (-1) ** n),
        ("a(0) = 1; a(n) = 6n^2 + 2 for n > 0", lambda n: 6 * n * n + 2 if n else 1),
        ("a(n) = 2a(n-1), a(0) = a(1) = 1", lambda n: 2 ** max(n - 1, 0)),
        ("a(n) = (2^n - 3*0^n)/6", lambda n: Fraction(2**n - 3 * 0**n, 6)),
        ("x(1+x)^2", lambda n: comb(2, n - 1) if n else 0),
        ("k(k+1)/2", lambda n: comb(n + 1, 2)),
        ("binomial(n+2, 3)", lambda n: comb(n + 2, 3)),
        ("floor(n^2/4) + ceiling(2^n/3)", lambda n: n * n // 4 - (-(2**n) // 3)),
        ("3^n/2^floor((n-1)/3)", lambda n: 3**n / Fraction(2) ** ((n - 1) // 3)),
        ("(-1)^(n(n+1)/2) * (n mod 3)", lambda n: (-1) ** comb(n + 1, 2) * (n % 3)),
        ("2^(-n)", lambda n: Fraction(1, 2**n)),
        ("powersum(3,-2)", lambda n: 2**n + 1),
        ("powersum([2, 0])", lambda n: 2**n + 0**n),
        ("(sqrt(8)^n + (-2*sqrt(2))^n)/2", lambda n: 0 if n % 2 else 8 ** (n // 2)),
    ],
)
def test_against_direct_arithmetic(text, term):
    assert as_sequence(text).terms(30, 0) == [term(n) for n in range(30)]


def test_dots_and_offsets():
    text = "For n>4: a(n) = a(n-1) + ... + a(n-4). a(1) = a(2) = ... = a(4) = 1."
    assert (as_sequence(text).offset, as_sequence(text).terms(7)) == (1, [1, 1, 1, 1, 4, 7, 13])
    every_other = read_recurrence("a(n) = 3a(n-1) - a(n-2) - a(n-4) - ... - a(n-8)")
    assert every_other.coefficients == (3, -1, 0, -1, 0, -1, 0, -1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a(n) = a(n-1) + a(n-2)", "2 initial values"),
        ("a(n) = a(n-1) + a(n-2), a(0) = 1", r"a value for a\(1\)"),
        ("a(n) = 2a(n-1) for n > 3, a(0) = 1", r"a value for a\(1\)"),
        ("a(n) = 2a(n-1) for n > 0, a(0) = 1, a(1) = 3", "against the value"),
        ("a(n) = 2a(n-1), a(0) = 1, a(0) = 2", "two different"),
        ("a(n) = 2a(n-1) for n even, a(0) = 1", "lower bound"),
        ("For odd indices: a(n) = 2a(n-1), a(0) = 1", "condition"),
        ("a(n) = 2a(n-1), a(0) = 1. Except at the primes.", "expected"),
        ("a(n) = n*a(n-1), a(0) = 1", "not constant"),
        ("a(n) = a(n-1)^2 - 2, a(0) = 3", "not linear"),
        ("a(2n) = a(n), a(0) = 1", "index such as"),
        ("a(n) = a*(n-1) + a(n-2), a(0) = a(1) = 1", "a is not defined"),
        ("a(n) = a(n-1) + b(n-1), a(0) = 1", "b is not defined"),
        ("a(n) = a(n-1) - a(n-2) + ... + a(n-5)", "dots"),
        ("a(n) = 2^n = n^2", "second formula"),
        ("E.g.f.: 1/(1-x)", "ordinary"),
        ("G.f. of the partial sums: 1/(1-x)", "expected"),
        ("G.f.: 1/(1-x) = 1/(1-2x)", "not equal"),
        ("G.f.: x/(1-x)(1-2x)", "above or below"),
        ("G.f.: (1-sqrt(1-4x))/(2x)", "rational function"),
        ("1/(1-x^100000)", "degree"),
        ("1/(1-x-t)", "not defined"),
        ("n^n", "C-finite"),
        ("2^(n^2)", "not linear"),
        ("2^(n/2)", "whole"),
        ("1/(n+1)", "can divide"),
        ("[n/2]", "list"),
        ("sqrt(2)^n", "not rational"),
        ("fibonaci", "did you mean fibonacci"),
        ("1, 1, 2, 3", "guess"),
    ],
)
def test_what_cannot_be_read_is_pointed_at(text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        as_sequence(text)
    assert str(caught.value).endswith("^")


def test_readers_for_tests_of_primality():
    written = read_recurrence("a(n+3) = a(n+1) + a(n) + 1, a(2) = 2")
    assert (written.coefficients, written.homogeneous, written.initial) == (
        (0, 1, 1),
        False,
        {2: 2},
    )
    assert read_generating_function("(2-2x)/(1-x)^2") == ([2, -2], [1, -2, 1])
    assert read_polynomial("f(x) = (x-1)(x+1)") == read_polynomial("t² = 1") == [-1, 0, 1]
    kinds = [kind_of(text) for text in ("x^2-x-1", "x(n) = 2x(n-1)", "2,1")]
    assert kinds == ["function", "recurrence", "formula"]


def test_a_long_formula_is_read_and_an_endless_one_refused(monkeypatch):
    text = "+".join(f"{c}^n" for c in range(1, 101))
    assert as_sequence(text)[2] == 100 * 101 * 201 // 6
    monkeypatch.setattr("cfinite.reading.formulas.MAX_FORMULA_STEPS", 10_000)
    with pytest.raises(InputError, match="too long"):
        as_sequence(text)


@pytest.mark.parametrize(
    ("text", "offset", "terms"),
    [
        ("G.f. = 1/(1-z-z^2). [Checked in 1999.]", 0, [1, 1, 2, 3]),
        ("a(n) = 2^n (conjectured). - _A. B. Cee_, Jan 01 2001", 0, [1, 2, 4, 8]),
        ("Vec((1+x)/(1-2*x) + O(x^20))", 0, [1, 3, 6, 12]),
        ("my(x='x+O('x^30)); Vec(x^2/(1-2*x))", 2, [1, 2, 4, 8]),
        (r"(PARI) concat(0, Vec(x/(1-2*x)+O(x^99))) \\ _A. Cee_, Jan 01 2001", 0, [0, 1, 2, 4]),
        ("a(n)=polcoeff(1/(1-3*x)+x*O(x^n), n)", 0, [1, 3, 9, 27]),
        ("vector(20, n, n^2)", 1, [1, 4, 9, 16]),
        ("CoefficientList[Series[1/(1-2x-x^2), {x, 0, 20}], x]", 0, [1, 2, 5, 12]),
        ("Rest@CoefficientList[Series[x/(1-2x), {x, 0, 20}], x] (* mine *)", 1, [1, 2, 4, 8]),
        ("Table[LucasL[2k], {k, 20}]", 1, [3, 7, 18, 47]),
        ("RecurrenceTable[{a[0]==1, a[n]==2a[n-1]+1}, a, {n, 20}]", 0, [1, 3, 7, 15]),
        (
            "nmax = 30; Drop[CoefficientList[Series[1/(1-2x), {x, 0, nmax}], x], 2]",
            2,
            [4, 8, 16, 32],
        ),
        ("(Magma) [3^n: n in [0..20]];", 0, [1, 3, 9, 27]),
        ("Sum_{k=0..n} F(k)L(n-k)", 0, [0, 2, 3, 8]),
        ("sum(k(k+1), k=0..m)", 0, [0, 2, 8, 20]),
        ("a(n) = Sum_{k=0..n} binomial(n-k,k)", 0, [1, 1, 2, 3]),
        ("a(n) = 2a(n-1) + sum(k=1, n, k), a(0) = 0", 0, [0, 1, 5, 16]),
        ("1+2+...+n, n >= 1", 1, [1, 3, 6, 10]),
        ("F(-n)", 0, [0, 1, -1, 2]),
        ("I^n/2 + (-I)^n/2", 0, [1, 0, -1, 0]),
        ("Table[x^2, {x, 0, 20}]", 0, [0, 1, 4, 9]),
        ("seq(2^n, n=2..20);", 2, [4, 8, 16, 32]),
        ("a(n) = F(n+5) mod 10", 0, [5, 8, 3, 1]),
        ("a(0) = 1, a(n) = 2a(n-1) + n%2 thereafter.", 0, [1, 3, 6, 13]),
        ("a_{n+1}=2a_n+1, a_0=0", 0, [0, 1, 3, 7]),
        ("A001644", 0, [3, 1, 3, 7]),
        ("Pell-Lucas numbers", 0, [2, 2, 6, 14]),
    ],
)
def test_lines_of_the_oeis(text, offset, terms):
    sequence = as_sequence(text)
    assert (sequence.offset, sequence.terms(4)) == (offset, terms)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("F_n = F_n-1 + F_n-2, F_1 = 1, F_2 = 1", r"F\(n-1\) or F\(n\)-1"),
        ("a_n = a_n - 1 + a_n - 2, a_0 = 1, a_1 = 1", r"a\(n-1\) or a\(n\)-1"),
        ("G.f.: 1/(1-x). [Except for the initial term.]", "expected"),
        ("G.f.: 1/(1-x). - _A. Cee_, Jan 01 2001 [for n > 3]", "may change"),
        ("CoefficientList[Series[1/(1-t), {x, 0, 20}], x]", "in x alone"),
        ("Vec(1 + 2*x)", "Vec"),
        ("2^n for all k", "does not occur"),
        ("A013998", "lists the pseudoprimes"),
    ],
)
def test_what_would_change_a_sequence_is_not_set_aside(text, cause):
    with pytest.raises(InputError, match=cause):
        as_sequence(text)


def test_a_name_means_one_sequence_in_all_definitions():
    assert definitions({"F": "pell", "a": "F(2n)"})["a"].terms(3) == [0, 2, 12]
    with pytest.raises(InputError, match="define F before a"):
        definitions({"a": "F(2n)", "F": "pell"})
