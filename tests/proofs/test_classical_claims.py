"""The stored classical certificate verifies; a changed one is rejected, or is still true."""

import json
from functools import partial
from pathlib import Path

import one_by_one
import pytest
import stored
from hypothesis import given, settings
from hypothesis import strategies as st
from stored import GONE, nodes

from proofs import Rejected, Undecided, certificate, check

PATH = Path(__file__).parents[1] / "fixtures" / "certificate-2-classical.json"
NAMES = (
    *("cipolla", "classes", "far", "composite", "given", "power"),
    *("constant", "twins", "chernick", "prime", "fails"),
)
CLAIMS = dict(zip(NAMES, json.loads(PATH.read_text())["claims"], strict=True))
changed = partial(stored.changed, claims=CLAIMS)
PLACES = [(name, path, value) for name, claim in CLAIMS.items() for path, value in nodes(claim)]
NUMBERS = [place for place in PLACES if type(place[2]) is int]
SEQUENCE = {"coefficients": [2], "initial": [1], "offset": 0}


def replay(claim):
    try:
        (result,) = check(certificate([claim]), limit=100_000)
    except (Rejected, Undecided):
        return False
    assert result.plain().isascii()
    if abs(result.statement.family.start) < 200:
        one_by_one.assert_true(result, count=6, bits=120, reach=40)
    return True


def test_the_stored_certificate_verifies():
    results = dict(zip(NAMES, check(json.loads(PATH.read_text())), strict=True))
    assert results["cipolla"].plain() == (
        "Every n = (4^p - 1)/3 with p >= 5 and p prime is a pseudoprime for the test (2)."
    )
    assert results["classes"].plain().endswith("exactly for q = 1, 7, 19 (mod 20).")
    assert (
        results["far"]
        .plain()
        .endswith(
            "The first counterexample has p = 101, where n fails. "
            "It holds exactly for every such p other than 101, 103."
        )
    )
    assert (
        "X^3 - X - 1 a product of distinct linear factors mod 6*k + 1"
        in results["chernick"].plain()
    )
    for result in results.values():
        one_by_one.assert_true(result)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        # The statement
        ("cipolla", {"condition": CLAIMS["given"]["condition"]}, "a test or a condition"),
        ("cipolla", {"test": []}, "1 to 128 coefficients"),
        ("cipolla", {"family.base": 1}, "base of the index is 1"),
        ("power", {"family.start": -1}, "index is not a whole number"),
        ("cipolla", {"family.splits": [["+", "n", 2]]}, "splits modulo what is not prime"),
        ("classes", {"family.splits": ["n"]}, "no one polynomial"),
        ("cipolla", {"family.primes": ["n"] * 33}, "at most 32 clauses"),
        ("cipolla", {"family.without": [4] * 33}, "skips at most 32"),
        ("cipolla", {"family.sequences": []}, "sequences are malformed"),
        ("cipolla", {"family.term": ["kronecker", 5, "n"]}, "not in the one variable"),
        ("given", {"family.start": 0}, "a hypothesis is a list of clauses"),
        ("given", {"family.given.nature": "prime"}, "a hypothesis is a list of clauses"),
        ("given", {"condition.clauses.0.modulus": "j"}, "another variable"),
        ("given", {"condition.clauses.0.value": ["binomial", "n", 2]}, "has sums, binomials"),
        ("twins", {"family.sequences": {"F": SEQUENCE}}, "the same name"),
        ("twins", {"sequences": {"F": SEQUENCE}}, "a name of the statement"),
        # The cover
        ("cipolla", {"verdict": "likely"}, "verdict is unknown"),
        ("cipolla", {"tree": None}, "left open"),
        ("cipolla", {"tree": {"head": 1, "parts": []}}, "no parts"),
        ("classes", {"verdict": "proved"}, "a class fails"),
        ("far", {"verdict": "proved"}, "a member fails"),
        ("far", {"primes.4": GONE}, "excluded number is not listed"),
        ("far", {"primes.4.prime": 10403}, "10403 is not prime"),
        ("far", {"singles.0.findings": CLAIMS["far"]["tree"]["findings"]}, "say nothing"),
        ("cipolla", {"example": 6}, "example is not a member"),
        # A classification
        ("classes", {"tree.parts.0": None}, "left open"),
        ("classes", {"modulus": 40}, "several residues"),
        ("classes", {"modulus": 10}, "classes that pass and classes that fail"),
        ("twins", {"verdict": "classified", "modulus": 1}, "not a multiple of the family's"),
        # A counterexample
        ("prime", {"at": 15}, "not a member"),
        ("prime", {"family.without": [13]}, "not a member"),
        ("prime", {"at": 11}, "counterexample passes"),
        ("prime", {"at": 17}, "a smaller value fails"),
        ("far", {"at": 103}, "a smaller value fails"),
        ("classes", {"verdict": "refuted", "at": 37, "smallest": True}, "a smaller value fails"),
        ("prime", {"at": 89, "smallest": False}, "neither a chain nor a witness"),
        ("fails", {"prime": 2}, "does not fail at its prime"),
        ("prime", {"prime": 8191}, "does not fail at its prime"),
    ],
)
def test_a_broken_condition_is_rejected(name, changes, message):
    with pytest.raises(Rejected, match=message):
        check(certificate([changed(name, changes)]))


def test_a_member_at_which_the_value_is_a_fraction_is_rejected():
    value = ["/", ["^", 2, "n"], 3]
    claim = changed("classes", {"verdict": "refuted", "at": 2, "smallest": False, "tree": None})
    claim["condition"]["clauses"][0]["value"] = value
    sequence = SEQUENCE | {"initial": ["1/3"]}
    claim["lemmas"] = [
        {"rule": "recurrence", "left": value, "start": 0, "step": 1, "sequence": sequence}
    ]
    del claim["modulus"]
    with pytest.raises(Rejected, match="not a whole number"):
        check(certificate([claim]))


@given(st.sampled_from(NUMBERS), st.sampled_from([-1, 1, 2, 10**30]))
@settings(max_examples=150)
def test_a_changed_number(place, offset):
    name, path, value = place
    replay(changed(name, {path: value + offset}))


@given(
    st.sampled_from(PLACES), st.sampled_from([GONE, None, True, "n", "1/2", [], {}, 0, ["-", "n"]])
)
@settings(max_examples=100)
def test_a_changed_part(place, value):
    replay(changed(place[0], {place[1]: value}))


def test_a_changed_statement_is_rejected_or_true():
    stated = [place for place in NUMBERS if place[1].startswith(("family", "condition", "test"))]
    accepted = [replay(changed(name, {path: value - 1})) for name, path, value in stated]
    assert 0 < sum(accepted) < len(accepted) / 2


@pytest.mark.parametrize("word", ["call", "floor"])
def test_an_operation_is_no_variable(word):
    with pytest.raises(Rejected, match="not in the one variable"):
        check(certificate([changed("cipolla", {"family.primes": ["n", ["+", word, 1]]})]))
