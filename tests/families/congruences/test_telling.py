"""The readable proofs of conditions: short where they can be, and with each letter in one sense."""

import re

import pytest

from families import check, classify, prove, valuation


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("condition", "family", "base_case"),
    [
        ("v_2(3^n-1) = i+2", "2^i, i>=1", "Write n = 2w. Now v_2(3^2 - 1) = 3."),
        ("v_3(2^n+1) = i+1", "3^i*5^j", "Now v_3(2 + 1) = 1, and n is odd."),
        ("v_5(3^n+2^n) = v_5(n)+1", "2j+1", "Now v_5(3 + 2) = 1, and n is odd."),
        ("v_2(F(n)) = v_2(n)+2", "6j", "x^6 ≡ -3 (mod 8) and v_2(F(6)) = 3."),
    ],
)
def test_an_exact_valuation_has_one_base_case(condition, family, base_case):
    text = prove(condition, family).proof()
    assert base_case in flat(text) and text.count("\n") < 16


def test_a_screen_names_the_general_lemmas_and_a_paper_states_them():
    result = prove("2n | L(n)+1", "2^i, i>=1")
    screen, paper = flat(result.proof()), result.proof("markdown")
    assert "by a norm bound" in screen and "Vandermonde" not in screen
    assert "(norm bound)" in paper and "(step)" in paper and "Vandermonde" in paper
    assert screen.index("let λ be") < screen.index("vanishes to order 1")


def test_two_sequences_never_share_a_letter():
    defined = re.findall(r"Let (\w+)\(n\) =", flat(prove("2n | n*F(n)", "3j").proof()))
    assert sorted(defined) == ["F", "s", "s2"]


def test_a_sequence_gives_up_a_letter_that_the_proof_needs():
    text = flat(valuation("x(n)", prime=5, let={"x": "fibonacci"}).proof())
    assert "Write u for x." in text and "λ(x^m) = u(m)" in text


def test_a_period_says_where_it_begins():
    assert "n even, from n = 4 on" in flat(prove("8 | 2^n+3^n+7", "2j, j>=2").proof())


def test_long_numbers_show_their_power_of_the_prime():
    text = classify("n | 2^n+1+3^60*5^n", "3^i").proof("markdown")
    assert r"2 \cdot 3^{60}" in text and not re.search(r"\d{25}", text)


def test_a_sum_comes_with_its_convention():
    assert "Here a sum is 0 if" in flat(check("n | sum(F(k), k=1..n)", "24*2^i").proof())
