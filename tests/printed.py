"""A reader of printed sentences. It sees only their text, and tests them by direct arithmetic."""

import operator
import re
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import evaluating

from proofs.language.formulas import And, Atom, Iff, Implies, Not, Or, Statement
from proofs.language.recurrences import Recurrence
from proofs.language.terms import OPERATIONS, Apply, Call, Sum, substitute, variables

NAME = r"[A-Za-z]\w*'?"


def value(text, point=None):
    """An expression with every `*`."""
    return evaluating.value(Text(text).all_of(Text.term), point or {})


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


DEFINITION = re.compile(rf"Let ({NAME})\(n\) = (.+?) for n >= (-?\d+)(?:, with (.+?))?\. ")
TOKEN = re.compile(rf"v_\w+'|v_|{NAME}|\d+|\.\.|[<>!]=|\S")


class Text:
    """Terms and formulas as the plain printer writes them. Connectives mix only in brackets."""

    def __init__(self, text, sequences=None):
        self.tokens, self.at, self.sequences = TOKEN.findall(text), 0, sequences or {}

    def take(self, words):
        wanted = words.split()
        found = self.tokens[self.at : self.at + len(wanted)] == wanted
        self.at += found * len(wanted)
        return found

    def need(self, words):
        assert self.take(words), (words, self.tokens[self.at :])

    def one_of(self, *choices):
        return next(filter(self.take, choices), None)

    def next(self):
        self.at += 1
        return self.tokens[self.at - 1]

    def listed(self, read, separator):
        found = [read()]
        while self.take(separator):
            found.append(read())
        return tuple(found)

    def bracketed(self, read):
        self.need("(")
        found = read()
        self.need(")")
        return found

    def all_of(self, read):
        found = read(self)
        assert self.at == len(self.tokens), self.tokens[self.at :]
        return found

    def term(self):
        found = Apply("-", (self.product(),)) if self.take("-") else self.product()
        while sign := self.one_of("+", "-"):
            found = Apply(sign, (found, self.product()))
        return found

    def product(self):
        found = self.power()
        while sign := self.one_of("*", "/"):
            found = Apply(sign, (found, self.power()))
        return found

    def power(self):
        base = self.primary()
        return Apply("^", (base, self.primary())) if self.take("^") else base

    def primary(self):
        if self.tokens[self.at] == "(":
            return self.bracketed(self.term)
        token = self.next()
        if token.isdigit():
            return int(token)
        if token == "v_":
            return Apply("valuation", (self.primary(), self.bracketed(self.term)))
        if token == "sum":
            return self.bracketed(self.summed)
        assert re.fullmatch(NAME, token), token
        if token in self.sequences:
            return Call(self.sequences[token], self.bracketed(self.term))
        if token in OPERATIONS:
            return Apply(token, self.bracketed(lambda: self.listed(self.term, ",")))
        return token

    def summed(self):
        body, _, k, _ = self.term(), self.need(","), self.next(), self.need("=")
        return Sum(k, *self.listed(self.term, ".."), body)

    def integer(self):
        return evaluating.value(self.term(), {})

    def formula(self):
        if self.take("if"):
            return Implies(*self.listed(self.part, "then"))
        first = self.part()
        if self.take("iff"):
            return Iff(first, self.part())
        word = self.one_of("and", "or")
        return (
            {"and": And, "or": Or}[word]((first, *self.listed(self.part, word))) if word else first
        )

    def part(self):
        if constant := self.one_of("true", "false"):
            return And(()) if constant == "true" else Or(())
        if self.take("not"):
            return Not(self.bracketed(self.formula))
        start = self.at
        try:
            return self.relation()
        except AssertionError:
            self.at = start
            return self.bracketed(self.formula)

    def relation(self):
        x = self.term()
        if sign := self.one_of("|", "does not divide"):
            found = Atom("|", (x, self.term()))
            return found if sign == "|" else Not(found)
        if self.take("is"):
            return Not(self.property_of(x)) if self.take("not") else self.property_of(x)
        sign = self.one_of("=", "!=", "<", "<=", ">", ">=")
        assert sign, self.tokens[self.at :]
        y, *others = self.listed(self.term, "=")
        if self.take("( mod"):
            found, _ = Atom("congruent", (x, y, self.term())), self.need(")")
            assert not others
            return found if sign == "=" else Not(found)
        links = tuple(Atom("=", pair) for pair in zip([y, *others], others, strict=False))
        return And((Atom(sign, (x, y)), *links))

    def property_of(self, x):
        if self.take("a pseudoprime for the test"):
            return Atom("pseudoprime", (x,), self.bracketed(lambda: self.listed(self.integer, ",")))
        if self.take("a pseudoprime to base"):
            return Atom("pseudoprime to base", (x, self.term()))
        if self.take("a prime modulo which"):
            f, _ = self.term(), self.need("is a product of distinct linear factors")
            return Atom("splits", (x,), _coefficients(f))
        word = self.one_of("prime", "composite", "even", "odd", "an integer")
        assert word, self.tokens[self.at :]
        return Atom("whole" if word == "an integer" else word, (x,))

    def assignment(self):
        letter, _ = self.next(), self.need("=")
        return letter, self.term()

    def theorem(self):
        """What `Theorem.plain` says after its definitions, with the member written out."""
        self.take("Then")
        is_false = self.one_of("It is false that", "it is false that")
        names, hypotheses, member = None, (), []
        if self.one_of("Every", "every"):
            member, _ = [self.assignment()], self.take("with") or self.need("such that")
            end = len(self.tokens) - self.tokens[::-1].index("pseudoprime") - 3
            self.tokens[end:end] = [":", member[0][0]]
            hypotheses, _ = self.listed(self.part, "and"), self.need(":")
        elif opening := self.one_of("For all integers", "for all integers", "Provided", "provided"):
            names = self.listed(self.next, ",") if "all" in opening else ()
            is_given = self.one_of("with", "that", "such that")
            hypotheses = self.listed(self.part, "and") if is_given else ()
            self.need(":")
        if self.one_of("With", "with"):
            member, _ = [self.assignment()], self.need(",")
        claim, _ = self.formula(), self.need(".")

        def written_out(expression):
            return substitute(expression, dict(member))

        statement = Statement(tuple(map(written_out, hypotheses)), written_out(claim))
        assert names is None or sorted(names) == sorted(statement.variables)
        point, size, exactly = {}, None, None
        if self.take("A counterexample with the least"):
            size = written_out(self.term())
        if words := self.one_of("has", "A counterexample has", "It first fails at"):
            pairs, _ = self.listed(self.assignment, "and"), self.need(".")
            point = {x: evaluating.value(term, {}) for x, term in pairs}
            size = pairs[0][0] if "first" in words else size
        if self.take("It holds if and only if"):
            exactly, _ = written_out(self.formula()), self.need(".")
        verdict = "refuted" if is_false else "proved"
        return SimpleNamespace(
            statement=statement, verdict=verdict, point=point, size=size, exactly=exactly
        )


def _coefficients(f):
    """c1..ck of X^k - c1 X^(k-1) - ... - ck, as the digits of its value at a large X."""
    (letter,), base, digits = variables(f), 2**200, []
    rest = evaluating.value(f, {letter: base})
    while rest != 1:
        rest, digit = divmod(rest + base // 2, base)
        digits.append(base // 2 - digit)
    return tuple(reversed(digits))


def _sequence(name, law, first, values):
    pairs = re.findall(r"\((-?\d+)\) = ([-\d/]+)", values)
    offset, initial = int(first) - len(pairs), tuple(Fraction(x) for _, x in pairs)
    assert [int(n) for n, _ in pairs] == list(range(offset, int(first)))

    def coefficient(lag):
        """The law's value at n = lag, for the sequence that is 1 at the index 0 alone."""
        unit = Recurrence((), tuple(int(i == 0) for i in range(-len(pairs), 1)), -len(pairs))
        return evaluating.value(Text(law, {name: unit}).all_of(Text.term), {"n": lag})

    order = max(map(int, re.findall(r"\(n-(\d+)\)", law)), default=0)
    return Recurrence(tuple(map(coefficient, range(1, order + 1))), initial, offset, name)


def theorem(sentence):
    """What a sentence of the checker says, with the fields of a Theorem."""
    definitions = DEFINITION.findall(sentence)
    sequences = {found[0]: _sequence(*found) for found in definitions}
    assert len(sequences) == len(definitions) and not set(OPERATIONS) & set(sequences)
    text = re.sub(r"(?<=\.) Here .*", "", DEFINITION.sub("", sentence))
    return Text(text, sequences).all_of(Text.theorem)


@cache
def assert_true(line):
    """A line that `python -m proofs` prints."""
    verdict, sentence = line.split(": ", 1)
    said = theorem(sentence)
    assert line.isascii() and (verdict == "refuted") == (said.verdict == "refuted")
    evaluating.assert_theorem(said, None if len(said.statement.variables) > 1 else range(-2, 45))
