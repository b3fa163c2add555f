"""Valuations on a box, as linear forms in unknowns that are never negative.

The unknowns are the numbers of steps from the corner, and quantities such as v_p(n + 1) less its
least value. One form is at least another on the whole box if each of its coefficients is.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import floor, inf

from proofs.congruences.conditions import parts
from proofs.congruences.members import Members
from proofs.congruences.values import Extended, evaluate, valuation_of
from proofs.fileformat import Number, Rejected, require, size
from proofs.identities import Expression
from proofs.shapes import valuation

OTHER = 0  # in place of a prime: any one that a certificate does not list
_DIGITS = 2048  # bits to which a member is known when it is compared with a number
_NOT_LINEAR = "a modulus is no product of powers and linear factors, or a formula is not linear"


@dataclass(frozen=True)
class Form:
    constant: Extended = 0
    slopes: Mapping[Hashable, Number] = field(default_factory=dict)

    def __add__(self, other: "Form") -> "Form":
        if inf in (self.constant, other.constant):
            return Form(inf)
        keys = self.slopes.keys() | other.slopes.keys()
        sums = {key: self.slopes.get(key, 0) + other.slopes.get(key, 0) for key in keys}
        return Form(self.constant + other.constant, {k: x for k, x in sums.items() if x})

    def times(self, factor: Extended) -> "Form":
        if isinstance(factor, float):
            raise Rejected("a formula multiplies by an infinite valuation")
        if self.constant == inf:
            require(factor > 0, "a formula subtracts an infinite valuation")
            return self
        slopes = {key: slope * factor for key, slope in self.slopes.items() if factor}
        return Form(self.constant * factor, slopes)

    def at_least(self, other: "Form") -> bool:
        if inf in (self.constant, other.constant):
            return self.constant == inf
        difference = self + other.times(-1)
        return difference.constant >= 0 and all(x > 0 for x in difference.slopes.values())

    def above(self, other: "Form") -> bool:
        return self.at_least(other) and self.constant > other.constant


class Valuer:
    """The forms of expressions on a box, at the prime p. `listed` says which are not OTHER."""

    def __init__(self, members: Members, p: int, listed: Sequence[int]) -> None:
        self.members, self.p, self.listed = members, p, listed
        self.shape, self.work = members.shape, members.work

    def formula(self, node: Expression) -> Form:
        """The value of an expression that is linear in the variables, in n and in valuations."""
        self.work.spend(3)
        if node == "n":
            return self._member()
        if isinstance(node, str):
            v = self._position(node)
            start, step = self.members.box[v]
            return Form(start, {v: step} if step else {})
        if not isinstance(node, tuple):
            return Form(node)
        op, *arguments = node
        if op == "v":
            return Valuer(self.members, arguments[0], self.listed).valuation(arguments[1])
        forms = [self.formula(argument) for argument in arguments]
        if op == "+":
            return self._sum(forms)
        if op == "-":
            return self._sum([*forms[:-1], forms[-1].times(-1)])
        if op == "*":
            return reduce(self._product, sorted(forms, key=lambda form: form.constant != inf))
        are_numbers = [not form.slopes and form.constant != inf for form in forms]
        if op == "/":
            require(are_numbers[1] and forms[1].constant != 0, _NOT_LINEAR)
            return self._product(forms[0], Form(1 / Fraction(forms[1].constant)))
        require(all(are_numbers), _NOT_LINEAR)
        return Form(evaluate((op, *(form.constant for form in forms)), {}, self.work))

    def valuation(self, node: Expression) -> Form:
        """v_p of a product of numbers, powers and linear factors. No linear factor is ever 0."""
        self.work.spend(3)
        op, *arguments = node if isinstance(node, tuple) else ("",)
        if op == "*" or (op == "-" and len(arguments) == 1):
            return self._sum(map(self.valuation, arguments))
        if op == "/":
            above, below = map(self.valuation, arguments)
            return self._sum([above, below.times(-1)])
        if op == "^":
            base, exponent = self.valuation(arguments[0]), self.formula(arguments[1])
            coefficients = (exponent.constant, *exponent.slopes.values())
            is_whole = all(not isinstance(x, float) and x.denominator == 1 for x in coefficients)
            require(is_whole, "an exponent is not always a whole number")
            require(base.constant != inf, "the base of a power is 0")
            return self._product(base, exponent)
        letter, slope, constant = self.line(node)
        if not slope:
            return self.of_number(constant)
        if letter == "n":
            return self.of_line(slope, constant)
        v = self._position(letter)
        start, step = self.members.box[v]
        return self._of_progression(v, slope * start + constant, slope * step)

    def _sum(self, forms: Iterable[Form]) -> Form:
        total = Form()
        for form in forms:
            self._pay(total, form)
            total += form
        return total

    def _product(self, first: Form, second: Form) -> Form:
        require(not (first.slopes and second.slopes), _NOT_LINEAR)
        self._pay(first, second)
        return second.times(first.constant) if second.slopes else first.times(second.constant)

    def _pay(self, *forms: Form) -> None:
        numbers = [x for form in forms for x in (form.constant, *form.slopes.values())]
        finite = (x for x in numbers if not isinstance(x, float))
        self.work.multiply(8 * len(numbers), max(map(size, finite), default=0))

    def of_number(self, x: Number) -> Form:
        if self.p != OTHER or x == 0:
            return Form(valuation_of(x, self.p, self.work))
        top, bottom = abs(x.numerator), x.denominator
        for p in self.listed:
            top, bottom = valuation(top, p, self.work)[1], valuation(bottom, p, self.work)[1]
        left = {top: 1, bottom: -1}  # what the listed primes do not use up
        return Form(0, {("number", part): sign for part, sign in left.items() if part > 1})

    def of_line(self, slope: Number, constant: Number) -> Form:
        """v_p(slope * n + constant)."""
        members, line = self.members, self.shape.line
        if constant == 0:
            return self.of_number(slope) + self._of_member()
        if line and not members.raising:
            n = self.shape.member(members.corner, self.work)
            rise = self.shape.member(members.after(line.variable), self.work) - n
            return self._of_progression(line.variable, slope * n + constant, slope * rise)
        root = -Fraction(constant) / slope
        require(self.p != OTHER, "a modulus has a factor such as n + 1, but n is a power")
        is_past_the_root = members.at_least(max(0, floor(root) + 1))
        require(is_past_the_root, "a linear factor may be 0")
        modulus = self.p ** (1 + _DIGITS // self.p.bit_length())
        level = valuation(members.spread(modulus), self.p, self.work)[0]  # all agree so far
        at_corner = valuation_of(members.first(modulus) - root, self.p, self.work)
        if at_corner < level:
            return self.of_number(slope) + Form(at_corner)
        return self.of_number(slope) + Form(level, {("n", root, self.p): 1})

    def _of_member(self) -> Form:
        """v_p(n)."""
        members, line = self.members, self.shape.line
        rises = {v: members.rises(v) for v in members.raising}
        forms = []
        for i, factor in enumerate(members.factors):
            if (base := self.of_number(factor.base)) == Form():
                continue
            exponent = Form(members.exponents[i], {v: r[i] for v, r in rises.items() if r[i]})
            require(not (base.slopes and exponent.slopes), "a prime of the family is not listed")
            forms.append(self._product(base, exponent))
        if line:
            forms.append(self._of_progression(line.variable, members.linear, members.linear_step))
        return self._sum(forms)

    def _of_progression(self, v: int, first: Number, rise: Number) -> Form:
        """v_p(first + rise * t), where t counts the steps of the variable v."""
        if rise == 0:
            return self.of_number(first)
        self.work.multiply(8, size(first) + size(rise))
        ratio = Fraction(first) / rise  # with ratio = a / b, the factor is (rise / b) (a + b t)
        require(ratio > 0, "a linear factor may be 0")
        if self.p != OTHER and ratio.denominator % self.p == 0:
            return self.of_number(first)
        return self.of_number(Fraction(rise) / ratio.denominator) + Form(0, {(v, ratio, self.p): 1})

    def _member(self) -> Form:
        """n is at least what its first steps would add up to, and is that if only a line moves."""
        members = self.members
        first = self.shape.member(members.corner, self.work)
        rises: dict[Hashable, Number] = {"beyond": 1} if members.raising else {}
        for v in members.moving:
            rises[v] = self.shape.member(members.after(v), self.work) - first
        return Form(first, rises)

    def _position(self, variable: str) -> int:
        """The claim's reader has seen that the family has each variable of the condition."""
        return self.shape.variables.index(variable)

    def line(self, node: Expression) -> tuple[str, Number, Number]:
        """(letter, slope, constant) of an expression of degree at most 1 in one letter."""
        letters = {part for part in parts(node) if isinstance(part, str)}
        require(len(letters) <= 1 and _degree(node) <= 1, _NOT_LINEAR)
        letter = letters.pop() if letters else ""
        at_0, at_1 = (evaluate(node, {letter: x}, self.work) for x in (0, 1))
        return letter, at_1 - at_0, at_0


def _degree(node: Expression) -> int:
    """The degree as a polynomial if that is 0 or 1, and otherwise something greater."""
    if not isinstance(node, tuple):
        return int(isinstance(node, str))
    op, degrees = node[0], [_degree(part) for part in node[1:]]
    if op in ("+", "-"):
        return max(degrees)
    if op == "/":
        return degrees[0] + 2 * degrees[1]
    return sum(degrees) if op == "*" else 2 * sum(degrees)
