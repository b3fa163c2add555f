"""Sentences that mean more than their letters say: each is read as it is meant, or refused."""

import pytest

import cfinite
import families
from cfinite import InputError
from cfinite.notes import listening
from cfinite.reading.statements import read_statement
from cfinite.summaries import sentence


@pytest.mark.parametrize(
    ("text", "ranges"),
    [
        ("m*n > 3 for all integers m, n >= 2", "m >= 2, n >= 2"),
        ("for all natural numbers a, b, c > 1: a*b*c > 7", "a >= 2, b >= 2, c >= 2"),
        ("2 | p+q for primes p, q > 2", "p >= 3, q >= 3, p prime, q prime"),
        ("p^n > 1 for primes p, n >= 1", "n >= 1, p >= 2, p prime"),
        ("a | a^n for all integers a, n >= 1", "a in Z, n >= 1"),
        ("a^2*b >= 0 for all integers a, b != 0", "a in Z, b in Z, b != 0"),
        ("a^2*b >= 0 for all integers a and b odd", "a in Z, b in Z, b odd"),
        ("m*n > 0 for positive integers m > n", "n >= 1, m >= n + 1"),
    ],
)
def test_a_plural_noun_reaches_the_letters_after_it(text, ranges):
    assert sentence(read_statement(text, start=1)).partition(", ")[2] == ranges


def test_a_bound_for_one_letter_of_a_list_has_a_note():
    notes = []
    with listening(notes.append):
        families.check("a | a^n for all integers a, n >= 1")
    assert "n >= 1 is read as a condition on n alone" in notes


def test_both_of_two_positive_integers_start_at_one():
    assert cfinite.prove("m*n > 0 for positive integers m > n")


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("n^3 > 0 if n = -1 or n = 1", {"n": -1}),
        ("n^3 > 8 for n < -2 or n > 2", {"n": -3}),
        ("n^2 = 4 iff n = 2 or n = -3", {"n": -2}),
        ("n < 0 only if n^3 > 0", {"n": -1}),
        ("2 | 2^n for n = 0 or n = 1", {"n": 0}),
        ("n^2 >= 0 or n = -1, n >= 5", None),
        ("if n is a probable prime to base 2 then n is prime", {"n": 341}),
        ("1 is a probable prime to base 2", {}),
        ("if n is a strong probable prime to base 3 then n is a probable prime to base 3", None),
        ("v_3(2^n+1) > i + 1/2 for n = 3^i", None),
        ("if k | 6 then k | n^3-n for all n", None),
        ("for all n: n is even iff n + 2k is even", None),
        ("n^2 != 4k + 2", None),
        ("n = 2k or n != 2k", None),
        ("n + 1 = 2k, k = 1", {"n": 2, "k": 1}),
        ("{n(n+1)/2}^2 = Sum_{k=1..n} k^3", None),
        ("(1 + 2 + ... + n) - 1 = n(n+1)/2 - 1", None),
        ("Sum_{k=0..n} k ≡ floor((n+1)/2) mod 2", None),
    ],
)
def test_the_verdict_and_the_first_counterexample(text, point):
    found = families.check(text)
    assert found.verdict == ("proved" if point is None else "refuted")
    assert point is None or found.counterexample.variables == point


def test_a_case_at_zero_does_not_keep_a_parameter_from_being_negative():
    let = {"U": "U(n) = P*U(n-1) - U(n-2), U(0) = 0, U(1) = 1"}
    assert families.check("U(2) > 0 or P = 0", let=let).counterexample.variables == {"P": -1}


def test_one_infinite_valuation_does_not_exceed_another():
    assert families.check("v_2(n-1) > v_2(n^2-1)", 1).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("8 | m^2-n^2 for odd m, n >= 1", "said of n too"),
        ("2 | p+q for primes p and q > 2", "said of q too"),
        ("2 | p+q for primes 2 < p < q", "say what is prime"),
        ("3 | a^2-b^2 for a, b not divisible by 3", "said of a too"),
        ("for a and b divisible by 3: 3 | a+b", "said of a too"),
        ("2 | m+n for m, n mod 2 = 1", "said of m too"),
        ("if m > 1 and n > 1 are odd then m*n > 8", "what else"),
        ("let p > 2 and q > 2 be primes. Show that 2 | p+q", "what else"),
        ("if k | n^3-n for all n then k | 6", "belong to one clause"),
        ("k | n^3-n for all n implies k | 6", "belong to one clause"),
        ("k | 6 if k | n^3-n for every n >= 1", "belong to one clause"),
        ("k | 6 iff k | n^3-n for all n", "belong to one clause"),
        ("4 | n^3-n, and 24 | n^3-n if n is odd", "for each claim"),
        ("m+n is even iff m is odd, n is odd", "claimed or supposed"),
        ("if a = b and c = d (mod 4) then a = b (mod 8)", "a congruence too"),
        ("n^3 = n and n^5 = n (mod 3)", "a congruence too"),
        ("if n is odd then n^2 = 8k+1", "for some k"),
        ("n^2 = 4k or n^2 = 4k+1", "for some k"),
        ("n is even iff n = 2j", "for some j"),
        ("Odd numbers k such that 3 | 2^k+1", "names a set"),
        ("323 is a pseudoprime with parameters (1,-1)", "are these bases"),
        ("323 is a (1,-1) pseudoprime", "are these bases"),
        ("(-1/p) != 1, p prime", "kronecker"),
        (r"\left(\frac{2}{p}\right) = (-1)^((p^2-1)/8), p odd", "kronecker"),
        ("{n/2} + {n/2} = n", "x - floor"),
        ("1 + 2 + ... + n - 1 = n(n-1)/2", "last term"),
        ("floor((n+1)/2) = Sum_{k=0..n} k mod 2", "two ways"),
    ],
)
def test_what_may_be_meant_otherwise_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        families.check(text)


@pytest.mark.parametrize("remark", ["Each term repeated.", "(The first term is zero.)"])
def test_a_remark_that_changes_a_sequence_is_not_skipped(remark):
    with pytest.raises(InputError):
        cfinite.as_sequence(f"a(n) = 2^n. {remark}")


def test_rocq_states_that_a_quotient_is_an_integer_as_a_divisibility():
    text = families.check("(4^n-1)/3 is an integer").proof("rocq")
    assert "Theorem theorem_1 : forall n : Z, 1 <= n -> (3 | 4 ^ n - 1).\n" in text


@pytest.mark.parametrize("term", ["2^(n-1)", "n(n+1)/2 + 1"])
def test_rocq_gets_no_theorem_that_holds_of_every_term(term):
    with pytest.raises(InputError, match="is an integer"):
        families.check(f"{term} is an integer").proof("rocq")


def test_a_note_says_that_an_even_letter_does_not_start_at_0(run):
    done = run("families", "check", "2^n > 1 for even n")
    assert done.code == 0 and "turns on n = 0, where the claim fails; n starts at 2" in done.err
