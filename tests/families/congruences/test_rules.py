"""Each side condition of the rules for conditions rejects a certificate that breaks only it."""

import ast
import traceback
from pathlib import Path

import pytest
from stored import GONE
from stored_conditions import CLAIMS, changed

import proofs.congruences
from proofs import Rejected, Undecided, certificate, check

CLAUSE = "condition.clauses.0"
MODULUS, VALUE, EQUALS = (f"{CLAUSE}.{key}" for key in ("modulus", "value", "equals"))
LEAF, ONLY_LEAF = "proof.parts.1.2", "proof.parts.0.2"
ZERO, FACTOR = "zeros.0", "zeros.0.factors.0"
INFINITE = ["v", 3, 0]
HUGE = 2**190_000 + 1


def nested(depth):
    return ["-", nested(depth - 1)] if depth else "n"


STATEMENTS = [
    ("olympiad", {"condition.sequences": []}, "sequences of a condition are malformed"),
    ("olympiad", {"condition.clauses": []}, "1 to 64 clauses"),
    ("olympiad", {"condition.nature": "odd"}, "nature of n is unknown"),
    ("olympiad", {"condition.residue": 1}, "not reduced"),
    ("olympiad", {VALUE: "i"}, "not in n alone"),
    ("olympiad", {VALUE: nested(102)}, "nested too deeply"),
    ("olympiad", {VALUE: ["kronecker", 0, "n"]}, "top of a Kronecker symbol is 0"),
    ("olympiad", {VALUE: ["+", ["kronecker", 5, "n"], ["kronecker", 2, "n"]]}, "more than one"),
    ("olympiad", {MODULUS: nested(102)}, "nested too deeply"),
    ("olympiad", {MODULUS: ["call", "F", "n"]}, "used but not defined"),
    ("olympiad", {MODULUS: ["floor", "n"]}, "more than arithmetic"),
    ("olympiad", {MODULUS: ["gcd", "n", 3]}, "unknown operation"),
    ("olympiad", {MODULUS: "j"}, "the family lacks a variable"),
    ("olympiad", {"family.variables": ["n"]}, "n is the member"),
    ("norm", {"family.variables": ["L"]}, "the name of a sequence"),
    ("exact", {f"{CLAUSE}.exact": 1}, "true or false"),
]
EXPANSIONS = [
    ("olympiad", {"expansions.1.coefficients": []}, "order 1 to 512"),
    ("olympiad", {"expansions.1.clause": 1}, "of no clause"),
    ("olympiad", {"expansions.1.shift": -2}, "begins before its sequence"),
    ("olympiad", {"expansions.1.initial": [2, 6]}, "an identity fails"),
    ("olympiad", {f"{LEAF}.expansion": 2}, "an expansion is not listed"),
    ("symbol", {"proof.parts.0.2.expansion": 1}, "of another value"),
    ("symbol", {"family.powers.0.base": 9 * 13}, "does not have the sign"),
    ("olympiad", {"expansions.1.start": 2}, "comes before its expansion"),
    ("olympiad", {"expansions.1.step": 4}, "not in the class of its expansion"),
    ("geometric", {MODULUS: 1, "primes": [], ONLY_LEAF: {"expansion": 1}}, "base of an expansion"),
    ("number", {"expansions.0.start": 342}, "no expansion gives the value"),
]
TABLES = [
    ("period", {ONLY_LEAF: CLAIMS["period"]["proof"]["parts"][1][2]}, "belongs to a prime"),
    ("period", {f"{LEAF}.modulus": 2}, "not constant on a class"),
    ("period", {f"{LEAF}.from": 1}, "before the start of its table"),
    ("olympiad", {f"{LEAF}.stride": 6}, "stride of a step is not prime to p"),
    ("olympiad", {f"{LEAF}.period": 6}, "period of a step is not prime to p"),
    ("olympiad", {f"{LEAF}.period": 1}, "does not hold to its depth"),
    ("olympiad", {f"{LEAF}.depth": 2}, "does not hold to its depth"),
    ("olympiad", {f"{LEAF}.precision": 3}, "too much precision"),
    ("olympiad", {f"{LEAF}.level": 1}, "too high a power of p"),
    ("olympiad", {f"{LEAF}.order": 2}, "no reason shows"),
    ("olympiad", {"zeros": []}, "no reason shows"),
    ("olympiad", {"family.multiplier": 2, "primes": [{"prime": 3}, {"prime": 2}]}, "no reason"),
    ("norm", {"zeros": CLAIMS["norm"]["zeros"][:1]}, "no reason shows"),
    ("product", {f"{FACTOR}.zeros": []}, "no reason shows"),
    ("norm", {f"{LEAF}.depth": 1, f"{LEAF}.precision": 1}, "needs a depth of 2"),
    ("nilpotent", {f"{LEAF}.parts.1.level": 3}, "too low a power of p"),
]
ZEROS = [
    ("olympiad", {f"{ZERO}.rule": "guess"}, "reason for a zero is unknown"),
    ("olympiad", {f"{ZERO}.prime": 5}, "a prime is not listed"),
    ("olympiad", {f"{ZERO}.tau": [9, -6], f"{ZERO}.denominator": 3}, "denominator of a limit"),
    ("olympiad", {f"{ZERO}.period": 6}, "period of a limit is not prime"),
    ("olympiad", {f"{ZERO}.tau": [1, 0]}, "not the power of x"),
    ("olympiad", {f"{ZERO}.tau": [0, 1]}, "a limit does not have its period"),
    ("norm", {f"{ZERO}.modulus": 6, f"{ZERO}.residue": 2}, "modulus of a norm bound"),
    ("norm", {f"{ZERO}.period": 6}, "period of a norm bound"),
    ("norm", {f"{ZERO}.omega": [0, 1, 0]}, "omega does not have its period"),
    ("norm", {f"{ZERO}.omega": [0, 0, 0]}, "omega is not congruent to x"),
    ("norm", {f"{ZERO}.residue": 3}, "not 0 to the precision"),
    ("norm", {f"{ZERO}.traces.0.coefficients": []}, "degree 1 to 512"),
    ("norm", {f"{ZERO}.traces": []}, "an identity fails"),
    ("product", {f"{ZERO}.base": 2}, "base of a product"),
    ("product", {f"{ZERO}.start": 1}, "on no high power of p"),
    ("product", {f"{ZERO}.terms": []}, "has no terms"),
    ("product", {f"{ZERO}.terms.0.1": [0, 2]}, "factor of a product is not listed"),
    ("product", {f"{ZERO}.step": 1}, "an identity fails"),
]
FORMS = [
    ("line", {EQUALS: ["*", "i", INFINITE]}, "multiplies by an infinite"),
    ("line", {EQUALS: ["-", INFINITE]}, "subtracts an infinite"),
    ("line", {EQUALS: ["/", 1, "i"]}, "not linear"),
    ("line", {EQUALS: ["^", "i", 0]}, "not linear"),
    ("line", {EQUALS: ["*", "i", "i"]}, "not linear"),
    ("line", {EQUALS: ["v", 3, ["-", ["*", "n", "n"], 1]]}, "not linear"),
    ("line", {EQUALS: ["v", 3, ["-", "n", 4]]}, "a linear factor may be 0"),
    ("line", {EQUALS: ["v", 3, ["-", "i", 2]]}, "a linear factor may be 0"),
    ("line", {EQUALS: ["v", 9, "n"]}, "prime of a valuation is not listed"),
    ("olympiad", {MODULUS: ["^", 3, ["/", "i", 2]]}, "not always a whole number"),
    ("olympiad", {MODULUS: ["^", 0, "i"]}, "base of a power is 0"),
    ("olympiad", {MODULUS: ["+", "n", 2], "family.starts": [1]}, "such as n + 1"),
    ("olympiad", {"primes": [], "zeros": []}, "prime of the family is not listed"),
    ("olympiad", {MODULUS: ["*", 9, "n"]}, "do not show that a clause holds"),
    ("olympiad", {MODULUS: ["*", 5, "n"]}, "do not show that a clause holds"),
    ("olympiad", {MODULUS: 0}, "do not show that a clause holds"),
    ("line", {EQUALS: ["+", INFINITE, HUGE]}, "do not show that a clause holds"),
    ("line", {EQUALS: ["*", INFINITE, f"1/{HUGE:#x}"]}, "do not show that a clause holds"),
    ("line", {f"{CLAUSE}.exact": True}, "do not show that a clause holds"),
]
VALUES = [
    ("number", {MODULUS: ["/", "n", 0]}, "divides by zero"),
    ("number", {MODULUS: ["^", 0, -1]}, "divides by zero"),
    ("number", {MODULUS: ["^", "n", "1/2"]}, "not a whole number"),
    ("number", {"family.multiplier": 121}, "a clause fails at a member"),
    ("exact", {EQUALS: ["v", 2, ["v", 2, 4]]}, "more than arithmetic"),
    ("exact", {EQUALS: ["-", "i", ["v", 2, 0]]}, "subtracts an infinite"),
    ("olympiad", {LEAF: "value"}, "used on a whole box"),
]
MEMBERS = [
    ("olympiad", {"proof.parts.0": GONE}, "not shown at one of its primes"),
    ("olympiad", {"primes.0.prime": 9}, "9 is not prime"),
    ("symbol", {"condition.residue": 3}, "not in the residue class"),
    ("symbol", {"family.starts": [0]}, "does not show the members composite"),
    ("cancelled", {"condition.nature": "composite", "proof.witness": 3}, "does not divide"),
    ("prime", {"family.multiplier": 341}, "341 is not prime"),
    ("prime", {"family.multiplier": 1}, "below 2"),
]
FAULTS = [
    ("classes", {"tree.parts.0.parts.1": "residue"}, "is in the residue class"),
    ("classes", {"tree.parts.0.parts.1": "one"}, "a member is not 1"),
    ("classes", {"condition.nature": ""}, "allows 1"),
    ("classes", {"tree.parts.1": "even"}, "a fault is malformed"),
    ("classes", {"tree.parts.1": {"witness": 2}}, "allows a composite"),
    ("primes", {"tree.parts.1": {"chain": []}}, "allows a prime"),
    ("classes", {"tree.parts.1": {"box": 0}}, "not in its box"),
    ("classes", {"tree.parts.1": {"box": 1}}, "a box that is not listed"),
    ("far", {"at": [999]}, "not a member"),
    ("far", {"fault.clause": 1}, "a fault is of no clause"),
    ("far", {"fault.prime": 7}, "at a prime that is not listed"),
    ("far", {"fault": {"clause": 0, "expansion": 0}}, "names no prime"),
    ("far", {"family.multiplier": 10}, "do not show that a clause fails"),
    ("repair", {"at": [2]}, "where it is said to fail"),
    ("repair", {"primes": [{"prime": 5}], "fault.prime": 5}, "does not fail at its prime"),
    ("valuations", {f"{CLAUSE}.exact": False}, "no formula for a valuation"),
    ("valuations", {VALUE: ["call", "F", ["+", "n", 0]]}, "not of one valuation"),
    ("valuations", {"boxes.0.clause": 3}, "a piece has no clause"),
    ("valuations", {"tree.parts.0.box": 1}, "not in its box"),
]
BROKEN = STATEMENTS + EXPANSIONS + TABLES + ZEROS + FORMS + VALUES + MEMBERS + FAULTS
# Only a caller from outside a certificate can evaluate a clause without all its variables.
UNREACHED = {"a condition has a variable that its family lacks"}


def rejection(name, changes):
    with pytest.raises(Rejected) as caught:
        check(certificate([changed(name, changes)]))
    return caught.value


@pytest.mark.parametrize(("name", "changes", "message"), BROKEN, ids=[row[2] for row in BROKEN])
def test_a_broken_premise_is_rejected(name, changes, message):
    assert message in str(rejection(name, changes))


def test_every_premise_is_broken_by_some_test():
    met = set()
    for name, changes, _ in BROKEN:
        frames = traceback.extract_tb(rejection(name, changes).__context__.__traceback__)
        last = next(frame for frame in reversed(frames) if frame.name != "require")
        met.add((Path(last.filename), last.lineno))
    missing = set()
    for path in Path(proofs.congruences.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            called = getattr(getattr(node, "func", None), "id", "")
            if called in ("require", "Rejected") and (path, node.lineno) not in met:
                missing.add(getattr(node.args[-1], "value", f"{path.name}:{node.lineno}"))
    assert missing == UNREACHED


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("olympiad", {f"{LEAF}.level": HUGE}),
        ("olympiad", {f"{LEAF}.depth": HUGE}),
        ("olympiad", {f"{ZERO}.period": 10**9 + 1}),
        ("olympiad", {f"{ZERO}.period": 10**9 + 1, f"{ZERO}.denominator": 3**60_000 + 1}),
        ("olympiad", {MODULUS: ["^", "n", ["*", *[HUGE] * 20]]}),
        ("period", {f"{LEAF}.modulus": 10**30 + 57}),
        ("period", {f"{LEAF}.precision": HUGE}),
        ("norm", {f"{ZERO}.modulus": 10**30 + 1}),
        ("number", {MODULUS: ["^", "n", HUGE]}),
        ("number", {MODULUS: 0, "family.multiplier": 11**40}),
        ("exact", {EQUALS: ["*", *["n"] * 200], "family.starts": [20_000]}),
        ("symbol", {"family.powers.0.slopes": [HUGE], "family.starts": [HUGE]}),
    ],
)
def test_long_numbers_are_paid_for(name, changes):
    with pytest.raises(Undecided):
        check(certificate([changed(name, changes)]), limit=100_000)
