"""Sentences and certificates that invite a wrong answer, by the kind of the mistake."""

import json
import re

import printed
import pytest

import proofs

PROGRAMS = ("cfinite prove", "families check")
CODES = {"proved": 0, "refuted": 1, "refused": 2, "undecided": 3}


def answer(run, command, *words):
    """The verdict, with the counterexample after "at"; and the whole run."""
    done = run(*command.split(), *words, "--json")
    if done.code == CODES["refused"]:
        assert done.err.count("error: ") == 1 and not done.out
        return "refused", done
    (result,) = done.json.get("results", [done.json])
    assert done.code == CODES[result["verdict"]]
    example = result.get("counterexample") or {}
    values = ", ".join(f"{x}={value}" for x, value in example.get("variables", example).items())
    return result["verdict"] + f" at {values}" * bool(values), done


def assert_answer(run, command, words, right):
    """`right` lists the answers that are right. A bare "refuted" leaves the point open."""
    found, done = answer(run, command, *([words] if isinstance(words, str) else words))
    assert {found, found.split()[0]} & set(right.split(" / ")), (command, words, found, done.err)


A_CLAIM_IS_NO_HYPOTHESIS = [
    ("5 | 4^n-1 for n >= 1 and 15 | 4^n-1 for n >= 1", "refuted at n=1"),
    ("F(2n) = F(n)L(n) for n >= 0, and L(2n) = L(n)^2 - 2 for n >= 0", "refuted at n=1"),
    ("3 | n(n+1), 6 | n(n+1)", "refused / refuted at n=1"),
    ("if 3 | F(n) then 4 | n, 8 | n", "refused / refuted at n=4"),
    ("3 | 2^n-1 for even n >= 2 and 3 | 2^n+1 for odd n >= 1", "proved"),
    ("3 | 2^n-1 for even n >= 2 and 3 | 2^n-1 for odd n >= 1", "refuted at n=1"),
    ("8 | 2^n for n >= 3 and 4 | 2^n for n >= 1", "refuted at n=1"),
    ("4 | 2^n for n >= 1 and 8 | 2^n for n >= 3", "refuted at n=1"),
    ("3 | 4^n-1 with n >= 1 and 5 | 4^n-1 with n >= 2", "refused / refuted at n=3"),
    ("3 | 4^n-1 if n >= 1 and 5 | 4^n-1 for n >= 1", "refused / refuted at n=1"),
    ("3 | 4^n-1 when n >= 1, and 5 | 4^n-1", "refused / refuted"),
    ("3 | F(n) if 4 | n, 5 | F(n) if 3 | n", "refused / refuted at n=3"),
    ("2 | F(n); 8 | F(n)", "refused / refuted at n=1"),
    ("2 | F(n), F(n) is even", "refused / refuted at n=1"),
    ("2^n+1 is odd, 2^n+1 is prime, n >= 1", "refused / refuted at n=3"),
    ("2^n > n^2, 2^n > n^3, n >= 2", "refused / refuted at n=2"),
]
A_WORD_KEEPS_ITS_MEANING = [
    ("5 | F(5n) where F(n) = 2^n - 1", "refuted at n=1"),
    ("3 | a(n) where a(n) = 4^n - 1", "proved"),
    ("4^n = 7^n ≡ 1 (mod 3)", "refuted at n=1"),
    ("4^n ≡ 7^n = 1 (mod 3), n >= 1", "refused / refuted at n=1"),
    ("4^n = 2^(2n) ≡ 1 (mod 3)", "proved"),
    ("2 | x1*x2^2", "refuted"),
    ("(x1+x2)^2 = x1^2 + 2*x1*x2 + x2^2", "proved"),
    ("Sum_{k1=1..n} k1^2 = n(n+1)(2n+1)/6", "proved"),
    ("Sum_{k_1=1..n} k_1^2 = n(n+1)(2n+1)/6", "proved"),
    (["f(n) = 2n+1", "--let", "f(x)=2x+1"], "proved"),
    (["f(n) = n^2", "--let", "f(t)=t^2"], "proved"),
    ("2^(2n+1) ≡ 1/2 (mod 3)", "proved / refused"),
    ("5 | F(5n) where F(0) = 1, F(1) = 1, F(n) = F(n-1) + F(n-2)", "refused / refuted"),
    ("5 | F(5n) where n >= 1 and F(n) = 2^n - 1", "refused / refuted at n=1"),
    ("5 | F(5n) with F(0) = 1", "refused"),
    ("x^2 = 3 where x = sqrt(2)", "refused / refuted"),
    ("F(n) = 5 x^n where x = (1+sqrt(5))/2", "refused / refuted"),
    ("n/2 is a natural number", "refuted at n=1"),
    ("n/2 is positive for n >= 1", "proved"),
    ("2^(n-3) is an integer for all n", "refuted"),
    ("if n = (2^k-1)/3 then 2 | k", "proved"),
    ("3!=6", "refused"),
    ("n^2 = 0 or n^2 = 1 (mod 4)", "refused / proved"),
    ("it is not true that 2 | n for all n", "refused / proved"),
    ("2^(-n) != (-1)^n mod 3, n >= 1", "refused / refuted at n=1"),
    ("2 | n only if 4 | n, n >= 1", "refuted at n=2"),
    ("4 | n only if 2 | n, n >= 1", "proved"),
    ("2 | n if and only if 4 | n, n >= 1", "refuted at n=2"),
    ("3 | 2^n-1 for all even n >= 1 and all odd n >= 1", "refused / refuted at n=1"),
]
ORDINARY_WRITING = [
    ("Prove by induction that 7^(2n) - 48n - 1 is divisible by 2304.", "proved"),
    ("2^(k+2) divides 3^(2^k)-1 but 2^(k+3) does not divide 3^(2^k)-1, k >= 1", "proved"),
    ("F(1)^2 + F(2)^2 + F(3)^2 + ..... + F(n)^2 = F(n) * F(n+1)", "proved"),
    (["a(n) == -1 (mod 2^(n+2))", "--let", "a(n) = A000032(2^(n+1))"], "proved"),
    ("floor((n + Sum_{k=1..n+2} (k))/2) = 2n - floor(n(1-n)/4) + 1", "proved"),
    ("Show that 2^n + 1 is not divisible by 7.", "proved"),
    ("2^n - 1 is divisible by 7 exactly when n is a multiple of 3.", "proved"),
]
BOTH_PROGRAMS_DECIDE = [
    ("21 | 4^(n+1) + 5^(2n-1)", "proved"),
    ("3 | 4^n-1 for all n >= 0", "proved"),
    ("F(2n) = F(n)L(n)", "proved"),
    ("L(p) = 1 mod p, p prime", "proved"),
    ("n | n^2", "proved"),
    ("5^n | F(5^n)", "proved"),
    ("10 | 6^n+4, n >= 0", "refuted at n=0"),
    ("n^2 + n + 41 is prime, 0 <= n <= 39", "proved"),
    ("n^2 + n + 41 is prime, 0 <= n <= 40", "refuted at n=40"),
]


@pytest.mark.parametrize(
    ("words", "right"),
    A_CLAIM_IS_NO_HYPOTHESIS + A_WORD_KEEPS_ITS_MEANING + ORDINARY_WRITING + BOTH_PROGRAMS_DECIDE,
    ids=lambda x: x if isinstance(x, str) else x[0],
)
def test_a_sentence_in_both_programs(run, words, right):
    for command in PROGRAMS:
        assert_answer(run, command, words, right)


IF_PRIME = "if k is prime then k | 2^k-2"


@pytest.mark.parametrize(
    ("command", "words", "right"),
    [
        ("families check", ["n | 2^n-2", "2^k-1", "--given", IF_PRIME], "refuted at k=4"),
        ("families check", "n | 2^n-2 for all primes n and all odd n", "refuted at n=9 / refused"),
        ("families prove", "F(2n) = F(n)L(n)", "proved"),
        ("families prove", "n | n^2", "proved"),
        ("families check", ["n | 2^n+1", "3^p, p prime"], "proved"),
        ("families check", ["n | F(n)", "5^p, p prime, p >= 3"], "proved"),
        ("families check", ["n composite and 1 | n", "3^k-1, k>=2"], "proved"),
    ],
    ids=lambda x: x if isinstance(x, str) else " ".join(x),
)
def test_a_claim_about_a_family(run, command, words, right):
    assert_answer(run, command, words, right)


@pytest.mark.parametrize("text", ["3 | n(n+1), 6 | n(n+1)", "if 3 | F(n) then 4 | n, 8 | n"])
def test_a_clause_after_a_comma_is_treated_alike(run, text):
    (first, done), (second, _) = (answer(run, command, text) for command in PROGRAMS)
    assert first == second
    assert first != "refused" or (" and " in done.err and "if " in done.err)


def test_a_verdict_that_turns_on_the_default_start_says_so(run):
    for command, right in zip(PROGRAMS, ("refuted at n=0", "proved"), strict=True):
        found, done = answer(run, command, "10 | 6^n+4")
        assert found == right and re.search(r"n ?= ?0", done.err)


def test_a_later_start_is_shown(run):
    found, done = answer(run, "cfinite prove", "21 | 4^(n+1) + 5^(2n-1)")
    assert found == "proved" and "n >= 1" in done.json["statement"] and "note: " in done.err


def test_floors_that_do_nothing_get_a_note(run):
    found, done = answer(run, "cfinite prove", "floor(x + y) = floor(x) + floor(y)")
    assert found == "proved" and "integer" in done.err


def test_a_definition_with_subscripts_is_read(run):
    text = "2^k divides a_n if and only if 2^k divides n"
    words = [text, "--let", "a_n = 2a_{n-1} + a_{n-2}, a_0 = 0, a_1 = 1", "--limit", 300_000]
    assert_answer(run, "families prove", words, "proved / undecided")


@pytest.mark.parametrize(
    ("text", "to", "solutions"),
    [
        ("Numbers k that divide 3^k - 1.", 20, [1, 2, 4, 8, 16, 20]),
        ("(2^n+2)/n is an integer", 100, [1, 2, 6, 66]),
    ],
)
def test_a_scan_reads_ordinary_writing(run, text, to, solutions):
    assert run("families", "scan", text, "--to", to, "--json").json["solutions"] == solutions


def test_no_family_to_prove_is_no_success(run):
    assert run("families", "prove", "n | 2^n-2").code == CODES["undecided"]


def test_a_piece_of_a_valuation_may_have_an_upper_end(run):
    done = run("families", "valuation", "3^n-1+2^70", "2^i", "--prime", 2, "--json")
    assert done.json["verdict"] == "proved" and len(done.json["pieces"]) <= 4


@pytest.mark.parametrize(
    ("condition", "family", "word"),
    [
        ("n | 3!*F(n)", "5^i", r"fact|\b6 \*"),
        ("n | sqrt(4)*F(n)", "5^i", r"sqrt|\b2 \*"),
        ("n | ceiling(3/2)*F(n)", "5^i", r"ceil|\b2 \*"),
        ("n | Sum_{k=1..n} F(k)", "24*2^i", "sum"),
    ],
)
def test_an_export_states_what_was_typed_or_is_refused(run, condition, family, word):
    done = run("families", "prove", condition, family, "--format", "rocq")
    if done.code:
        assert done.code in (CODES["refused"], CODES["undecided"]) and not done.out
    else:
        assert re.search(word, re.search(r"Theorem theorem_1 .*?Proof", done.out, re.S)[0])


def forged(clause, term, start, *, nature="", primes=(), **proof):
    """A certificate of version 2 about the members `term`, in which the variable k is written n."""
    condition = {"sequences": {}, "clauses": [clause], "nature": nature, "residue": 0, "step": 1}
    family = {"sequences": {}, "term": term, "variable": "k", "base": 0, "start": start, "step": 1}
    family |= {"primes": list(primes), "splits": [], "composites": [], "without": [], "given": None}
    claim = {"kind": "classical", "verdict": "proved", "condition": condition, "family": family}
    claim |= {"sequences": {}, "lemmas": [], "primes": [], "witnesses": [], "singles": []}
    return proofs.certificate([claim | proof])


def rising(start):
    """The fields of a lemma about n + start."""
    sequence = {"coefficients": [2, -1], "initial": [start, start + 1], "offset": 0}
    left = ["+", "n", start] if start else "n"
    return {"left": left, "start": 0, "step": 1, "sequence": sequence}


@pytest.mark.parametrize("value", [["/", "n", 2], ["/", 1, "n"], ["^", 2, ["-", "n"]], "1/3"])
def test_the_modulus_1_asks_for_a_whole_value(value):
    clause, tree = {"modulus": 1, "value": value}, {"findings": [{"rule": "whole"}]}
    with pytest.raises(proofs.Rejected):
        proofs.check(forged(clause, "n", 1, tree=tree))


def test_a_fraction_is_not_called_composite(run, tmp_path):
    factors = [["+", "n", 3], ["+", "n", 5]]
    product, half = ["*", *factors], ["/", ["*", *factors], 2]
    lemmas = [{"rule": "equals", "left": ["*", 2, half], "right": product, "start": 0, "step": 1}]
    lemmas += [{"rule": "growth", "ratio": 1, **rising(start)} for start in (3, 5)]
    singles = [{"at": 2, "findings": [{"rule": "factors", "multiplier": 2, "factors": factors}]}]
    proof = {"verdict": "refuted", "lemmas": lemmas, "singles": singles, "tree": None, "at": 2}
    certificate = forged(
        {"modulus": 1, "value": "n"}, half, 2, nature="prime", smallest=True, **proof
    )
    (path := tmp_path / "forged.json").write_text(json.dumps(certificate))
    for options in ([], ["--json"], ["--format", "terminal"], ["--format", "markdown"]):
        done = run("families", "verify", path, *options)
        assert done.code in (0, 1) and not re.search(r'is composite|"composite"', done.out)
    if not done.code:
        printed.assert_true(f"refuted: {proofs.check(certificate)[0].plain()}")


def test_a_family_with_members_is_not_called_empty(run, tmp_path):
    findings = [{"rule": "whole"}, {"rule": "period", "clause": 0, "start": 1, "period": 2}]
    proof = {"lemmas": [{"rule": "recurrence", **rising(0)}], "tree": {"findings": findings}}
    half = ["/", ["-", "n", 1], 2]
    certificate = forged(
        {"modulus": 2, "value": "n"}, ["*", 2, "n"], 5, primes=[half], example=5, **proof
    )
    (path := tmp_path / "forged.json").write_text(json.dumps(certificate))
    done = run("families", "verify", path, "--format", "terminal")
    assert done.code == 0 and not re.search(r"(?i)no\s+(class|member)s?\s+(has|pass)", done.out)
