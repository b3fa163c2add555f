"""What is claimed and what is supposed; and what can be read in two ways."""

import pytest

from cfinite.errors import InputError
from cfinite.grammar import LETTERS, parse_sentence, ranges, read_integer, tree
from proofs.language.ranges import Range


def read(text, **options):
    return parse_sentence(text, LETTERS, divides=True, **options)


def only(text):
    (claim,) = read(text).claims
    return claim


@pytest.mark.parametrize(
    "text",
    [
        "if 4|n then 2|n",
        "If 4 divides n, then 2 divides n.",
        "if 4|n, 2|n",
        "2|n if 4|n",
        "2|n whenever n is a multiple of 4",
        "n is divisible by 2 for all n with 4|n",
        "for all n, if 4|n then 2|n",
        "for 4|n: 2|n",
        r"4 \mid n \implies 2 \mid n",
        "2|n, 4|n",
    ],
)
def test_the_hypothesis_is_not_the_claim(text):
    sentence = read(text)
    assert [claim.sides for claim in sentence.claims] == [(tree.Number(2), tree.Name("n"))]
    assert ranges(sentence.conditions) == {"n": Range(None, None, 0, 4)}


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("2^i*3^j for all i with j>=3", "2^i*3^j, j>=3"),
        ("2^i*3^j for all i; j>=3", "2^i*3^j, j>=3"),
        ("2^i*3^j for all i, j>=3", "2^i*3^j, i>=3, j>=3"),
        ("2^i*3^j for i and j>=3", "2^i*3^j, i>=3, j>=3"),
        ("2^i, i = 2, 3, 4, ...", "2^i, i>=2"),
        (r"2^i, i \in \{3, 5, 7, \dots\}", "2^i, i>=3, i odd"),
        ("2^i, i = 1..9", "2^i, i>=1, i<=9"),
        ("2^i (i >= 2)", "2^i, i>=2"),
        ("2^i for every positive integer i", "2^i, i>=1"),
        ("for odd primes p >= 5, 2^p-1", "2^p-1, p odd, p prime, p>=5"),
        ("2^p-1, p an odd prime", "2^p-1, p odd, p prime"),
        ("q(2q-1) where q and 2q-1 are both prime", "q*(2*q-1), q prime, 2*q-1 prime"),
        ("n | 2^n-2, n is odd and composite", "n | 2^n-2, n odd, n composite"),
        ("Prove that 2^n is always even for n at least 1.", "2^n even, n>=1"),
        (r"2^i, i \in \mathbb{Z}_{\ge 0}", "2^i, i>=0"),
        ("2^i*3^j, i, j ∈ ℕ⁺", "2^i*3^j, i>=1, j>=1"),
        (r"{n \over 2} = (n choose 2)", "n/2 = C(n,2)"),
        ("n even, F(n) = 0", "F(n) = 0, n even"),
        ("3 | n: 2 | F(n)", "2 | F(n), 3 | n"),
        ("n = 0 mod 3, 2 | F(n)", "2 | F(n) if n = 0 mod 3"),
        ("n >= 1, n even, 4 | n^2", "if n >= 1 and n even then 4 | n^2"),
        ("n >= 1, 2 | 2^n", "2 | 2^n, n>=1"),
        ("F_{3n}=5F_n^3+3(-1)^nF_n", "F(3*n) = 5*F(n)^3+3*(-1)^n*F(n)"),
        ("F_{2n}=F_nL_n", "F(2*n) = F(n)*L(n)"),
        ("F^2_n + F^2(n+1) = F²₂ₙ", "F(n)^2 + F(n+1)^2 = F(2*n)^2"),
        ("a_{n+1}=2a_n+1", "a(n+1) = 2*a(n)+1"),
        ("F_n + 1 = F_n+2^n", "F(n)+1 = F(n)+2^n"),
        ("nF(n) = F(mn) + m", "n*F(n) = F(m*n) + m"),
        ("(n+1)^2n = 2^n(n+1)", "(n+1)^2*n = 2^n*(n+1)"),
        ("2^{e_1}3^{e_2}", "2^e1*3^e2"),
        ("L(n) == F(n) % 2", "L(n) = mod(F(n), 2)"),
        ("L(n) mod 2 = F(n) mod 2", "Mod[L(n), 2] = (F(n) mod 2)"),
        ("L(n) is congruent to F(n) modulo 2", "L(n) = F(n) (mod 2)"),
        (r"\binom{n}{k} n!", "binomial(n,k)*factorial(n)"),
        (r"C(n,k) = {n \choose 2}", "Binomial[n,k] = binomial(n,2)"),
        (r"\nu_2(3^n-1) = valuation(n, 2)", "v_2(3^n-1) = v_2(n)"),
    ],
)  # fmt: skip
def test_ordinary_writing(text, plain):
    assert read(text) == read(plain)


@pytest.mark.parametrize(
    "text",
    [
        "Sum_{k=0..n} (F(k)^2)",
        r"\sum_{k=0}^nF_k^2",
        r"\sum\limits^{n}_{k=0} F_k^2",
        "Sum_{0<=k<=n} F(k)^2",
        "sum(F(k)^2, k=0..n)",
        "sum(k=0, n, F(k)^2)",
        "Sum[F[k]^2, {k, 0, n}]",
        "Sum(F(k)**2, (k, 0, n))",
    ],
)
def test_spellings_of_a_sum(text):
    total = tree.Summation("k", tree.Number(0), tree.Name("n"), only("F(k)^2"))
    assert only(f"{text} + 1") == tree.Sum((total, tree.Number(1)))


def test_a_letter_is_a_variable_only_if_it_stands_alone():
    assert isinstance(only("q(2q-1)"), tree.Product)
    assert isinstance(only("L(12p)"), tree.Call)
    assert read("a_1 = 1", sequences=["a"]).variables == ()
    assert read("F(m+n) = Sum_{k=0..n} k").variables == ("m", "n")
    assert read("F(-n) = 0 for all integers n").conditions == (
        tree.Property(tree.Name("n"), "integer"),
    )


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("3 | 2^2n - 1", "2^(2*n)", "2^2*n"),
        ("(-1)^2n = 1", "(-1)^(2*n)", "(-1)^2*n"),
        ("3**2n = 1", "3^(2*n)", "3^2*n"),
        ("2^ij", "2^(i*j)", "2^i*j"),
        ("3 | 2^2(n+1) - 1", "2^(2*(...))", "2^2*(...)"),
        ("4 | L_3n", "L(3*n)", "L(3)*n"),
        ("F_m | F_mn", "F(m*n)", "F(m)*n"),
        ("F_n+2 = F_n+1 + F_n", "F(n+2)", "F(n)+2"),
        ("F_{n+1} = F_n + F_n-1", "F(n-1)", "F(n)-1"),
        ("F^2_n+1 = 0", "F(n+1)", "F(n)+1"),
        ("F_m+n = 0", "F(m+n)", "F(m)+n"),
        (r"\sum_{k=0}^2n k = 0", "^{2n}", "^{2} n"),
        (r"\sum_{k=0}^n-1 k = 0", "^{n-1}", "^{n} -1"),
        ("4*2^i3", "i*3", "i_3"),
        ("2^i*3^j for all i and j>=3", "i, j>=3", "all i, with j>=3"),
        ("2^p, p = 3, 5, 7, ...", "p prime", "p odd"),
        ("n % 2*n = 0", "(... % 2)*", "% (2*"),
        ("n+1 % 2 = 0", "+ 1) % 2", "(1 % 2)"),
        ("n mod 2 + 1 = 0", "mod 2) +", "mod (2 +"),
    ],
)
def test_two_readings_are_both_shown(text, first, second):
    with pytest.raises(InputError, match="two ways") as caught:
        read(text)
    assert first in str(caught.value) and second in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("F(n) = (-1)^n.n", r"written with \*"),
        ("2^i.3^j", r"written with \*"),
        ("F(n) = 1. F(n) = 2", "one sentence"),
        ("2^p, prime", "what is prime"),
        ("2^i, i", "condition of its own"),
        ("2^i for all k", "does not occur"),
        ("2^i, 3", "expected a condition"),
        ("271442 suspect", "one letter"),
        ("2|n for some n", "holds for all values"),
        ("2|n unless 3|n", "holds for all values"),
        ("2|n then 4|n", "if CONDITIONS"),
        ("if 2|n", "expected a claim"),
        ("2|n if", "found the end"),
        ("if 2|n then 4|n then 8|n", "second claim"),
        ("if 2|n, 3|n, 6|n", "not clear"),
        ("if 2|n, 4|n^2, 4|n", "not clear"),
        ("n even, 4|n", "not clear"),
        ("2|n for n even and for n > 4", "second case"),
        ("2^i, i = 2, 4, ...", "dots"),
        ("Sum_{k=0..n} F(k) + k = 0", "outside its sum"),
        ("Sum_{k>=0} F(k) = 0", "both ends"),
        ("n | F(n - (5|n))", "kronecker"),
        ("F(n) ~ L(n) = 0", "operator"),
        ("n!! = 1", "operator"),
    ],
)
def test_a_token_without_a_role_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_factorials_are_numbers():
    assert read_integer("20!") == 2432902008176640000
    with pytest.raises(InputError, match="factorial"):
        read_integer("(10^9)!")
