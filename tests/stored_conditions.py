"""The stored claims about conditions, by name, and a reader that tests their printed sentences."""

import json
import re
from fractions import Fraction
from functools import partial
from itertools import product
from math import inf, prod
from pathlib import Path

import printed
import stored
from flint import fmpz

PATH = Path(__file__).parent / "fixtures" / "certificate-2-conditions.json"
NAMES = (
    *("olympiad", "norm", "product", "period", "nilpotent", "exact", "geometric", "cancelled"),
    *("line", "symbol", "prime", "number", "repair", "far", "classes", "primes", "valuations"),
)
CLAIMS = dict(zip(NAMES, json.loads(PATH.read_text())["claims"], strict=True))
changed = partial(stored.changed, claims=CLAIMS)
LARGEST = 1100  # the terms up to this index are written out


def valuation(p, x):
    if x == 0:
        return inf
    top, bottom = (
        dict(fmpz(part).gcd(p**5000).factor()) for part in Fraction(x).as_integer_ratio()
    )
    return top.get(p, 0) - bottom.get(p, 0)


def kronecker(d, n):
    def at_a_prime(p):
        if p == 2:
            return {1: 1, 7: 1, 3: -1, 5: -1}.get(d % 8, 0)
        return (pow(d, (p - 1) // 2, p) + 1) % p - 1

    return prod(at_a_prime(int(p)) ** e for p, e in fmpz(n).factor())


def _value(text, names):
    """Every number is a fraction, so that nothing is rounded."""
    python = re.sub(r"v_(\d+)\(", r"v(\1,", text).replace("^", "**")
    python = re.sub(r"(?<![\w.])\d+", r"Q(\g<0>)", python)
    functions = {
        "Q": Fraction,
        "v": lambda p, x: valuation(int(p), x),
        "kronecker": lambda d, n: kronecker(int(d), int(n)),
    }
    return eval(python, functions | names)


def _sequence(name, law, first, values):
    terms = {int(n): int(x) for n, x in re.findall(r"\((-?\d+)\) = (-?\d+)", values)}
    lags = range(1, len(terms) + 1)
    units = ({"n": 0, name: lambda m, lag=lag: int(m == -lag)} for lag in lags)
    coefficients = [int(_value(law, unit)) for unit in units]

    def term(n):
        for m in range(max(terms) + 1, int(n) + 1):
            terms[m] = sum(c * terms[m - lag] for lag, c in zip(lags, coefficients, strict=True))
        return terms[n]

    return term


def _holds(condition, names):
    def part(text):
        n = int(names["n"])
        if text in ("n is prime", "n is composite"):
            return n > 1 and bool(fmpz(n).is_prime()) == text.endswith("prime")
        if " (mod " in text:
            return printed.meets(text, {"n": n})
        left, sign, right = text.split(" ")
        x, y = _value(left, names), _value(right, names)
        if sign == "|":
            return (Fraction(y) / x).denominator == 1 if x else y == 0
        return {"=": x == y, ">=": x >= y}[sign]

    return all(map(part, condition.split(" and ")))


def _members(text):
    """The values of the variables and of n, at the members that are small enough."""
    formula, _, ranges = text.removeprefix("n = ").partition(" with ")
    if text.startswith("n >= "):
        formula, ranges = "n", text
    starts = {v: int(start) for v, start in re.findall(r"(\w+) >= (-?\d+)", ranges)}
    side = 50 if len(starts) == 1 else 8
    for values in product(*(range(start, start + side) for start in starts.values())):
        point = dict(zip(starts, values, strict=True))
        if (n := _value(formula, point)) <= LARGEST:
            yield point, {v: Fraction(x) for v, x in point.items()} | {"n": n}


SENTENCE = re.compile(
    r"(Every|Not every|No|The number) (.+?) "
    r"(meets|does not meet|is in one of these cases, and meets each that it is in): "
    r"([^.]+?)(?:; exactly for ([^.]+))?\."
    r"(?: (The smallest|A) counterexample has ([^.]+)\.)?"
    r"(?: It holds (?:exactly for ([^.]+)|(for no member))\.)?(?: Here .+)?"
)


def assert_true(sentence):
    """By the text alone. The result is how many members were tried."""
    named = {found[0]: _sequence(*found) for found in printed.DEFINITION.findall(sentence)}
    found = SENTENCE.fullmatch(printed.DEFINITION.sub("", sentence))
    subject, family, verb, claim, boxes, which, example, repair, none = found.groups()
    members = sorted(_members(family), key=lambda member: member[1]["n"])
    for point, values in members:
        names = values | named
        if verb.startswith("is in"):
            cases = (case.removeprefix("if ").split(": ") for case in claim.split("; "))
            applying = [formula for box, formula in cases if printed.meets(box, point)]
            assert applying and all(_holds(formula, names) for formula in applying), point
            continue
        holds = _holds(claim, names)
        if boxes or repair:
            assert holds == printed.meets(boxes or repair, point), point
        if subject == "No" or verb == "does not meet" or none:
            assert not holds, point
        elif subject != "Not every" and not boxes:
            assert holds, point
        if example and printed.meets(example, point):
            assert not holds, point
            earlier = (other for _, other in members if other["n"] < values["n"])
            assert which == "A" or all(_holds(claim, other | named) for other in earlier)
    return len(members)
