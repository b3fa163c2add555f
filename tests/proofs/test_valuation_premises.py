"""Each premise of the rules for valuations rejects a certificate or a goal that breaks only it."""

import ast
import traceback
from pathlib import Path

import pytest
from stored import GONE
from stored_conditions import CLAIMS, changed

import proofs.rules.valuations
from proofs import Rejected, Undecided, certificate, check
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import And, Not, at_least, atom, divides, equal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Named, add, apply, multiply, power, valuation
from proofs.rules import rule_named
from proofs.work import Work

CLAUSE = "condition.clauses.0"
MODULUS, VALUE, EQUALS = (f"{CLAUSE}.{key}" for key in ("modulus", "value", "equals"))
LEAF, ONLY_LEAF = "proof.parts.1.2", "proof.parts.0.2"
ZERO, FACTOR = "zeros.0", "zeros.0.factors.0"
INFINITE = ["v", 3, 0]
FALSE = "not true at a point"
HUGE = 2**190_000 + 1


SYMBOLS = ["+", ["^", 2, "n"], 1, ["kronecker", 5, "n"], ["kronecker", 2, "n"]]
STATEMENTS = [
    ("olympiad", {"condition.sequences": []}, "sequences are malformed"),
    ("olympiad", {"condition.clauses": []}, "1 to 64 clauses"),
    ("olympiad", {"condition.nature": "odd"}, "nature of n is unknown"),
    ("olympiad", {"condition.residue": 1}, "not reduced"),
    ("olympiad", {VALUE: "i"}, "not in the member alone"),
    ("olympiad", {VALUE: ["kronecker", 0, "n"]}, "kronecker is none of the operations"),
    ("olympiad", {VALUE: SYMBOLS}, "at most one Kronecker symbol"),
    ("olympiad", {MODULUS: ["call", "F", "n"]}, "used but not defined"),
    ("olympiad", {MODULUS: ["floor", ["/", "n", 2]]}, "not linear"),
    ("olympiad", {MODULUS: ["gcd", "n", 3]}, "not linear"),
    ("olympiad", {MODULUS: "j"}, "a variable that its family lacks"),
    ("olympiad", {"family.variables": ["n"]}, "n is the member"),
    ("norm", {"family.variables": ["L"]}, "a name has two meanings"),
    ("exact", {f"{CLAUSE}.exact": 1}, "true or false"),
]
EXPANSIONS = [
    ("olympiad", {"expansions.1.coefficients": []}, "order 1 to 512"),
    ("olympiad", {"expansions.1.shift": -2}, "begins before its sequence"),
    ("olympiad", {"expansions.1.initial": [2, 6]}, "an identity fails"),
    ("olympiad", {f"{LEAF}.expansion": 2}, "an expansion is not listed"),
    ("symbol", {"proof.parts.0.2.expansion": 1}, "an identity fails"),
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
    ("olympiad", {"family.multiplier": 2}, "no reason shows"),
    ("norm", {"zeros": CLAIMS["norm"]["zeros"][:1]}, "no reason shows"),
    ("product", {f"{FACTOR}.zeros": []}, "no reason shows"),
    ("norm", {f"{LEAF}.depth": 1, f"{LEAF}.precision": 1}, "needs a depth of 2"),
    ("nilpotent", {f"{LEAF}.parts.1.level": 3}, "too low a power of p"),
]
ZEROS = [
    ("olympiad", {f"{ZERO}.rule": "guess"}, "reason for a zero is unknown"),
    ("olympiad", {f"{ZERO}.prime": 5}, "no reason shows"),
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
    ("line", {EQUALS: ["v", 9, "n"]}, "not seen to be prime"),
    ("olympiad", {MODULUS: ["^", 3, ["/", "i", 2]]}, "not always a whole number"),
    ("olympiad", {MODULUS: ["^", 0, "i"]}, "base of a power is 0"),
    ("olympiad", {MODULUS: ["+", "n", 2], "family.starts": [1]}, "such as n + 1"),
    ("olympiad", {"primes": [], "zeros": []}, "may divide a base of the family"),
    ("olympiad", {MODULUS: ["*", 9, "n"]}, "do not show the conclusion"),
    ("olympiad", {MODULUS: ["*", 5, "n"]}, "do not show the conclusion"),
    ("olympiad", {MODULUS: 0}, "do not show the conclusion"),
    ("line", {EQUALS: ["+", INFINITE, HUGE]}, "do not show the conclusion"),
    ("line", {EQUALS: ["*", INFINITE, f"1/{HUGE:#x}"]}, "do not show the conclusion"),
    ("line", {f"{CLAUSE}.exact": True}, "do not show the conclusion"),
]
VALUES = [
    ("number", {MODULUS: ["/", "n", 0]}, FALSE),
    ("number", {MODULUS: ["^", 0, -1]}, FALSE),
    ("number", {MODULUS: ["^", "n", "1/2"]}, "not a whole number"),
    ("number", {"family.multiplier": 121}, FALSE),
    ("exact", {EQUALS: ["v", 2, ["v", 2, 4]]}, FALSE),
    ("exact", {EQUALS: ["-", "i", ["v", 2, 0]]}, FALSE),
    ("olympiad", {LEAF: "value"}, "infinitely many values"),
]
MEMBERS = [
    ("olympiad", {"proof.parts.0": GONE}, "not shown at one of its primes"),
    ("olympiad", {"primes.0.prime": 9, "proof.parts.1.1": 9}, "9 is not prime"),
    ("symbol", {"condition.residue": 3}, "not in the residue class"),
    ("symbol", {"family.starts": [0]}, "does not show the members composite"),
    ("cancelled", {"condition.nature": "composite", "proof.witness": 3}, "does not divide"),
    ("prime", {"family.multiplier": 341}, "341 is not prime"),
    ("prime", {"family.multiplier": 1}, "below its least value"),
]
FAULTS = [
    ("classes", {"tree.parts.0.parts.1": "residue"}, "is in the residue class"),
    ("classes", {"tree.parts.1": "one"}, "infinitely many values"),
    ("classes", {"condition.nature": ""}, "does not ask that n be prime"),
    ("classes", {"tree.parts.1": "even"}, "a fault is malformed"),
    ("classes", {"tree.parts.1": {"witness": 2}}, "the reason is none"),
    ("primes", {"tree.parts.1": {"chain": []}}, "the reason is none"),
    ("classes", {"tree.parts.1": {"box": 0}}, "is no hypothesis"),
    ("classes", {"tree.parts.1": {"box": 1}}, "no such alternative"),
    ("far", {"at": [999]}, "not a member"),
    ("far", {"fault.clause": 1}, "no such clause"),
    ("far", {"fault.prime": 7}, "at a prime that is not listed"),
    ("far", {"fault": {"clause": 0, "expansion": 0}}, "no comparison"),
    ("far", {"family.multiplier": 10}, "do not show the conclusion"),
    ("repair", {"at": [2]}, FALSE),
    ("repair", {"primes": [{"prime": 5}], "fault.prime": 5}, FALSE),
    ("valuations", {"boxes.0.clause": 3}, "no such clause"),
    ("valuations", {"tree.parts.0.box": 1}, "is no hypothesis"),
]
BROKEN = STATEMENTS + EXPANSIONS + TABLES + ZEROS + FORMS + VALUES + MEMBERS + FAULTS

N = Named("n", power(3, "i"))
U, PRIME = add(power(2, N), 1), atom("prime", "q")
PLAIN = {"expansion": CLAIMS["olympiad"]["expansions"][1]}
DOUBLED = {"expansion": PLAIN["expansion"] | {"scale": 2, "initial": [4, 6]}, "side": 1}
AT_Q, AT_3 = (at_least(valuation(p, U), valuation(p, N)) for p in ("q", 3))
GOALS = [
    ("valuation", [], And((AT_3,)), PLAIN, "no such side"),
    ("valuation", [], AT_3, PLAIN | {"side": 2}, "no such side"),
    ("valuation", [], at_least(U, 0), PLAIN, "no valuation on that side"),
    ("valuation", [], AT_Q, PLAIN, "no hypothesis says"),
    ("valuation", [atom("prime", "n")], at_least(valuation(N, U), 0), PLAIN, "is the member"),
    ("valuation", [PRIME], AT_Q, PLAIN, "may divide a base"),
    ("valuation", [PRIME, Not(equal("r", 3))], AT_Q, PLAIN, "may divide a base"),
    (
        "valuation",
        [PRIME, Not(equal("q", 4))],
        at_least(valuation("q", U), valuation("q", 4)),
        PLAIN,
        "do not show",
    ),
    ("valuation", [PRIME], AT_Q, PLAIN | {"zeros": [{}]}, "a zero belongs to a prime"),
    ("valuation", [], at_least(0, valuation(3, U)), PLAIN | {"side": 1}, "do not show"),
    ("valuation", [], Not(at_least(0, valuation(3, U))), PLAIN | {"side": 1}, "do not show"),
    (
        "valuation",
        [],
        at_least(valuation(3, U), Call(Recurrence((), ()), "i")),
        PLAIN,
        "not linear",
    ),
    ("expansion", [], divides(N, U), DOUBLED, "not the value itself"),
    ("from divisibility", [], divides(N, U), {}, "two valuations"),
    ("from divisibility", [], at_least(valuation(3, U), valuation(2, N)), {}, "different primes"),
    (
        "from divisibility",
        [],
        at_least(valuation(3, multiply(apply("sqrt", 2), U)), valuation(3, apply("sqrt", 2))),
        {},
        "rational value",
    ),
]


def rejection(name, changes):
    with pytest.raises(Rejected) as caught:
        check(certificate([changed(name, changes)]))
    return caught.value


def refusal(rule, hypotheses, conclusion, witness):
    with pytest.raises(Rejected) as caught:
        goal = Goal.of([at_least("i", 0), *hypotheses], conclusion)
        rule_named(rule)(goal, witness, Context(Work()))
    return caught.value


@pytest.mark.parametrize(("name", "changes", "message"), BROKEN, ids=[row[2] for row in BROKEN])
def test_a_broken_premise_is_rejected(name, changes, message):
    assert message in str(rejection(name, changes))


@pytest.mark.parametrize("row", GOALS, ids=[row[-1] for row in GOALS])
def test_a_goal_of_another_form_is_rejected(row):
    assert row[-1] in str(refusal(*row[:-1]))


def test_every_premise_is_broken_by_some_test():
    met = set()
    for error in (*(rejection(*row[:2]) for row in BROKEN), *(refusal(*row[:-1]) for row in GOALS)):
        while error.__context__:
            error = error.__context__
        frames = traceback.extract_tb(error.__traceback__)
        last = next(frame for frame in reversed(frames) if frame.name != "require")
        met.add((Path(last.filename), last.lineno))
    missing = set()
    for path in Path(proofs.rules.valuations.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            called = getattr(getattr(node, "func", None), "id", "")
            if called in ("require", "Rejected") and (path, node.lineno) not in met:
                missing.add(getattr(node.args[-1], "value", f"{path.name}:{node.lineno}"))
    assert not missing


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
