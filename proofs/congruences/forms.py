"""Valuations on a box, as linear forms in unknowns that are never negative.

The unknowns are the numbers of steps from the corner, and quantities such as v_p(n + 1) less its
least value. One form is at least another on the whole box if each of its coefficients is.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, inf

from proofs.congruences.conditions import parts
from proofs.congruences.members import Members
from proofs.congruences.values import Extended, evaluate, valuation_of
from proofs.fileformat import Number, Rejected, integer, require
from proofs.identities import Expression
from proofs.shapes import Power, valuation

OTHER = 0  # in place of a prime: any one that a certificate does not list
_DIGITS = 2048  # bits to which a member is known when it is compared with a number
_NOT_LINEAR = "a modulus is no product of powers and linear factors, or a formula is not linear"


@dataclass(frozen=True)
class Form:
    constant: Extended = 0
    slopes: Mapping[Hashable, Number] = field(default_factory=dict)

    def __add__(self, other: "Form") -> "Form":
        keys = self.slopes.keys() | other.slopes.keys()
        sums = {key: self.slopes.get(key, 0) + other.slopes.get(key, 0) for key in keys}
        return Form(self.constant + other.constant, {k: x for k, x in sums.items() if x})

    def times(self, factor: Extended) -> "Form":
        require(self.constant != inf or factor > 0, "a formula subtracts an infinite valuation")
        if isinstance(factor, float):
            raise Rejected("a formula multiplies infinite valuations")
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
            return self._exponent(
                Power(1, 0, tuple(int(u == v) for u in range(len(self.members.box))))
            )
        if not isinstance(node, tuple):
            return Form(node)
        op, *arguments = node
        if op == "v":
            return Valuer(self.members, arguments[0], self.listed).valuation(arguments[1])
        forms = [self.formula(argument) for argument in arguments]
        if op == "-":
            forms[-1] = forms[-1].times(-1)
        if op in ("+", "-"):
            return sum(forms, Form())
        if op == "/":
            require(forms[1].constant not in (0, inf) and not forms[1].slopes, _NOT_LINEAR)
            return forms[0].times(1 / Fraction(forms[1].constant))
        if op != "*":
            require(all(not form.slopes and form.constant != inf for form in forms), _NOT_LINEAR)
            return Form(evaluate((op, *(form.constant for form in forms)), {}, self.work))
        result, *constants = sorted(forms, key=lambda form: (not form.slopes, form.constant != inf))
        for factor in constants:
            require(not factor.slopes, _NOT_LINEAR)
            result = result.times(factor.constant)
        return result

    def valuation(self, node: Expression) -> Form:
        """v_p of a product of numbers, powers and linear factors, none of which is ever 0."""
        self.work.spend(3)
        op, *arguments = node if isinstance(node, tuple) else ("",)
        if op == "*" or (op == "-" and len(arguments) == 1):
            return sum(map(self.valuation, arguments), Form())
        if op == "/":
            return self.valuation(arguments[0]) + self.valuation(arguments[1]).times(-1)
        if op == "^":
            base, exponent = self.valuation(arguments[0]), self.formula(arguments[1])
            for coefficient in (exponent.constant, *exponent.slopes.values()):
                integer(coefficient)
            require(not (base.slopes and exponent.slopes) and base.constant != inf, _NOT_LINEAR)
            return base.times(exponent.constant) if base.slopes else exponent.times(base.constant)
        letter, slope, constant = self.line(node)
        if not slope:
            return self.of_number(constant)
        if letter == "n":
            return self.of_line(slope, constant)
        start, step = self.members.box[self._position(letter)]
        return self._of_progression(self._position(letter), slope * start + constant, slope * step)

    def of_number(self, x: Number) -> Form:
        if self.p != OTHER or x == 0:
            return Form(valuation_of(x, self.p, self.work))
        top, bottom = abs(x.numerator), x.denominator
        for p in self.listed:
            top, bottom = valuation(top, p, self.work)[1], valuation(bottom, p, self.work)[1]
        return Form(
            0, {("number", part): sign for part, sign in ((top, 1), (bottom, -1)) if part > 1}
        )

    def of_line(self, slope: Number, constant: Number) -> Form:
        """v_p(slope * n + constant)."""
        members, line = self.members, self.shape.line
        if constant == 0:
            result = self.of_number(slope)
            for power in self.shape.factors:
                base, exponent = self.of_number(power.base), self._exponent(power)
                require(
                    not (base.slopes and exponent.slopes), "a prime of the family is not listed"
                )
                result += (
                    base.times(exponent.constant) if base.slopes else exponent.times(base.constant)
                )
            first = self.shape.linear_factor(members.corner)
            return result + self._of_progression(
                line.variable if line else 0, first, members.linear_step
            )
        if line and not members.raising:
            n = self.shape.member(members.corner, self.work)
            rise = self.shape.member(members.after(line.variable), self.work) - n
            return self._of_progression(line.variable, slope * n + constant, slope * rise)
        root = -Fraction(constant) / slope
        require(self.p != OTHER, "a modulus has a factor that a family of powers does not")
        require(members.at_least(max(0, floor(root) + 1)), "a linear factor may be 0")
        modulus = self.p ** (1 + _DIGITS // self.p.bit_length())
        level = valuation(members.spread(modulus), self.p, self.work)[0]
        at_corner = valuation_of(members.first(modulus) - root, self.p, self.work)
        return self.of_number(slope) + (
            Form(at_corner) if at_corner < level else Form(level, {("n", root, self.p): 1})
        )

    def _of_progression(self, v: int, first: Number, rise: Number) -> Form:
        """v_p(first + rise * t), where t counts the steps of the variable v."""
        if rise == 0:
            return self.of_number(first)
        ratio = Fraction(first) / rise
        require(ratio > 0, "a linear factor may be 0")
        if self.p != OTHER and ratio.denominator % self.p == 0:
            return self.of_number(first)
        return self.of_number(Fraction(rise) / ratio.denominator) + Form(0, {(v, ratio, self.p): 1})

    def _exponent(self, power: Power) -> Form:
        rises = {v: power.slopes[v] * self.members.box[v][1] for v in self.members.moving}
        return Form(power.exponent(self.members.corner), {v: x for v, x in rises.items() if x})

    def _member(self) -> Form:
        """n is at least what its first steps would add up to, and is that if only a line moves."""
        members = self.members
        first = self.shape.member(members.corner, self.work)
        rises: dict[Hashable, Number] = {"beyond": 1} if members.raising else {}
        for v in members.moving:
            rises[v] = self.shape.member(members.after(v), self.work) - first
        return Form(first, rises)

    def _position(self, variable: str) -> int:
        require(
            variable in self.shape.variables, "a condition has a variable that its family lacks"
        )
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
