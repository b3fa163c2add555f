"""A reader of printed sentences. It sees only their text, and tests them by direct arithmetic."""

import ast
import operator
import re
from fractions import Fraction
from functools import cache
from itertools import product
from math import floor

import direct
from flint import fmpz

BITS = 600
NAME = r"[A-Za-z]\w*'?"
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


class TooLarge(Exception):
    pass


def value(text, names=None):
    """An expression with every `*`. `names` holds its variables and its sequences."""
    python = re.sub(NAME, lambda name: "_" + name[0].replace("'", "__"), text).replace("^", "**")
    known = {"_" + name.replace("'", "__"): x for name, x in (names or {}).items()}
    known["_floor"] = floor

    def walk(node):
        match node:
            case ast.Constant():
                return Fraction(node.value)
            case ast.Name():
                return Fraction(known[node.id])
            case ast.Call(args=[argument]):
                return Fraction(known[node.func.id](walk(argument)))
            case ast.UnaryOp(op=ast.USub()):
                return -walk(node.operand)
            case ast.BinOp(op=ast.Div()):
                return walk(node.left) / walk(node.right)
            case ast.BinOp(op=ast.Pow()):
                base, exponent = walk(node.left), walk(node.right)
                if abs(exponent) * base.numerator.bit_length() > 20 * BITS:
                    raise TooLarge
                return base**exponent
        return OPERATORS[type(node.op)](walk(node.left), walk(node.right))

    result = walk(ast.parse(python, mode="eval").body)
    return result.numerator if result.denominator == 1 else result


def meets(text, point):
    """Whether the variables meet a description of exponents, plain or merged."""
    cases = re.split(r"; or " if "; or " in text else rf", or (?={NAME} |-?\d+ <= )", text)
    return any(all(_clause(c, point) for c in case.split(" and ")) for case in cases)


def _clause(text, point):
    if text == "all exponents":
        return True
    if found := re.fullmatch(
        rf"({NAME}) (?:==?|in) ([-\d{{}}, or]+?)(?: \(mod (\d+)\)(?:, (.+))?)?", text
    ):
        x, values = point[found[1]], map(int, re.findall(r"-?\d+", found[2]))
        among = any((x - v) % int(found[3]) == 0 if found[3] else x == v for v in values)
        return among and (not found[4] or _clause(found[4], point))
    sides = re.split(r" (<=|>=|>) ", text)
    assert len(sides) > 1, text
    values = [value(re.sub(r"(\d)([a-z])", r"\1*\2", side), point) for side in sides[::2]]
    signs = {"<=": operator.le, ">=": operator.ge, ">": operator.gt}
    return all(signs[s](x, y) for s, x, y in zip(sides[1::2], values, values[1:], strict=False))


def _members(formula, ranges):
    """(point, n) for the short members near the corner."""
    starts = {v: int(start) for v, start in re.findall(rf"({NAME}) >= (-?\d+)", ranges or "")}
    assert "n" not in starts and len(starts) == (ranges.count(" and ") + 1 if ranges else 0)
    side = 45 if len(starts) == 1 else 4
    for values in product(*(range(start, start + side) for start in starts.values())):
        point = dict(zip(starts, values, strict=True))
        try:
            n = value(formula, point)
        except TooLarge:
            continue
        if n.bit_length() <= BITS:
            yield point, n


CLAIM = re.compile(
    r"(Every|Not every|No|The number) n = (\S+)(?: with (.+?))? is (not )?a pseudoprime "
    r"for the test \(([-\d, ]+)\)(?: exactly for ([^.]+))?(?:: it ([^.]+))?\.(?: (.+))?"
)
EXAMPLE = re.compile(r"(The smallest|A) counterexample has (.+?): n = (\S+) ([^.]+)\.(?: (.+))?")


def assert_about_pseudoprimes(sentence):
    subject, formula, ranges, negated, test, boxes, fault, rest = CLAIM.fullmatch(sentence).groups()
    test, members = tuple(map(int, test.split(","))), list(_members(formula, ranges))
    if subject != "Not every":
        assert not rest
        for point, n in members:
            expected = meets(boxes, point) if boxes else subject != "No" and not negated
            assert direct.is_pseudoprime(test, n) == expected, (sentence, point)
            if fault:
                _assert_fault(test, n, fault)
        return
    which, where, member, fault, repair = EXAMPLE.fullmatch(rest).groups()
    point = {v: int(x) for v, x in re.findall(rf"({NAME}) = (-?\d+)", where)}
    assert meets(ranges, point)
    if repair:
        assert_about_pseudoprimes(repair)
    try:
        n = value(member)
    except TooLarge:
        return
    assert n == value(formula, point)
    _assert_fault(test, n, fault)
    if which == "The smallest":
        assert all(direct.is_pseudoprime(test, other) for _, other in members if other < n)


def _assert_fault(test, n, fault):
    if fault.startswith("is"):
        assert n == 1 if fault == "is not composite" else fmpz(n).is_probable_prime()
        return
    modulus = n
    if fault != "fails":
        p, modulus = int(fault.removeprefix("fails at the prime ")), 1
        assert fmpz(p).is_probable_prime()
        while n % (modulus * p) == 0:
            modulus *= p
    assert direct.power_sum(test, n, modulus) != test[0] % modulus


DEFINITION = re.compile(rf"Let ({NAME})\(n\) = (.+?) for n >= (-?\d+)(?:, with (.+?))?\. ")
RELATION = re.compile(
    r"(?:Then )?(?:([Ii]t is false that )f|[Ff])or all integers n with (n >= (-?\d+).*?): "
    r"(.+?) ([=|]) (.+?)\.(?: It first fails at n = (-?\d+)\.)?"
)


def _sequence(name, law, first, values):
    pairs = re.findall(r"\((-?\d+)\) = ([-\d/]+)", values)
    terms = {int(n): Fraction(x) for n, x in pairs}

    def term(n):
        if n > 400:
            raise TooLarge
        for index in range(int(first), int(n) + 1):
            if index not in terms:
                terms[index] = value(law, {"n": index, name: terms.__getitem__})
        return terms[n]

    return term


def assert_about_sequences(sentence):
    definitions = DEFINITION.findall(sentence)
    sequences = {found[0]: _sequence(*found) for found in definitions}
    assert len(sequences) == len(definitions) and not {"n", "floor"} & set(sequences)
    claim = RELATION.fullmatch(DEFINITION.sub("", sentence))
    false, ranges, start, left, relation, right, failure = claim.groups()
    assert bool(false) == bool(failure)
    for n in range(int(start), int(failure) + 1 if false else int(start) + 30):
        if meets(ranges, {"n": n}):
            try:
                x, y = (value(side, {"n": n, **sequences}) for side in (left, right))
            except TooLarge:
                return
            holds = y % x == 0 if relation == "|" and x else x == y
            assert holds == (str(n) != failure), (sentence, n)
    assert not false or meets(ranges, {"n": int(failure)})


@cache
def assert_true(line):
    """A line that `python -m proofs` prints, about a test or about one relation in n."""
    verdict, sentence = line.split(": ", 1)
    assert line.isascii()
    if verdict != "classified":
        denial = re.search(r"^Not every| is not a |t is false that", sentence)
        assert verdict == ("refuted" if denial else "proved")
    if "pseudoprime for the test" in sentence:
        assert_about_pseudoprimes(sentence)
    else:
        assert_about_sequences(sentence)
