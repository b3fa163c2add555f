"""Valuations on a box, as linear forms in unknowns that are never negative.

The unknowns are the numbers of steps from the corner, and quantities such as v_p(n + 1) less its
least value. One form is at least another on the whole box if each of its coefficients is.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from math import floor, inf

from proofs.fileformat import Number, Rejected, require, size
from proofs.language.arithmetic import applied, rational, simplest, valuation_of
from proofs.language.evaluation import Evaluator
from proofs.language.lines import as_line
from proofs.language.terms import Apply, Term, arguments, operation, variables
from proofs.primes import valuation
from proofs.rules.powers import Members

Extended = Number | float  # the only float is infinity
OTHER = 0  # in place of a prime: the one that a variable stands for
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


@dataclass(frozen=True)
class OtherPrime:
    """A variable that stands for any prime but some. No variable has the empty name."""

    variable: str = ""
    excluded: Sequence[int] = ()


@dataclass
class Valuer:
    """The forms of terms in n and the family's variables, on a box and at the prime p.

    A term that has a form has a value at each member of the box.
    """

    members: Members
    evaluator: Evaluator
    other: OtherPrime = OtherPrime()
    p: int = OTHER

    def __post_init__(self) -> None:
        self.shape, self.work = self.members.shape, self.members.work

    def at(self, prime: Term) -> "Valuer":
        """The same at the prime of a valuation."""
        if prime == self.other.variable:
            return replace(self, p=OTHER)
        if not (isinstance(prime, int) and self.evaluator.primality.is_prime(prime)):
            raise Rejected("a valuation is taken at a term that is not seen to be prime")
        return replace(self, p=prime)

    def formula(self, node: Term) -> Form:
        """The value of a term that is linear in the variables, in n and in valuations."""
        self.work.spend(3)
        if node == "n":
            return self._member()
        if isinstance(node, str):
            v = self._position(node)
            start, step = self.members.box[v]
            return Form(start, {v: step} if step else {})
        if not isinstance(node, Apply):
            require(not variables(node), _NOT_LINEAR)
            return Form(self.evaluator.rational(node, {}))
        op = node.operation
        if op == "valuation":
            return self.at(node.arguments[0]).valuation(node.arguments[1])
        forms = list(map(self.formula, node.arguments))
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
        numbers = [simplest(rational(form.constant)) for form in forms]
        return Form(rational(applied(op, numbers, self.work)))

    def valuation(self, node: Term) -> Form:
        """v_p of a product of numbers, powers and linear factors. No linear factor is ever 0."""
        self.work.spend(3)
        op, parts = operation(node), arguments(node)
        if op == "*" or (op == "-" and len(parts) == 1):
            return self._sum(map(self.valuation, parts))
        if op == "/":
            above, below = map(self.valuation, parts)
            return self._sum([above, below.times(-1)])
        if op == "^":
            base, exponent = self.valuation(parts[0]), self.formula(parts[1])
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
        for p in self.other.excluded:
            top, bottom = valuation(top, p, self.work)[1], valuation(bottom, p, self.work)[1]
        left = {top: 1, bottom: -1}  # what the excluded primes do not use up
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
            require(
                not (base.slopes and exponent.slopes), "the prime may divide a base of the family"
            )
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
        require(variable in self.shape.variables, "a formula has a variable that its family lacks")
        return self.shape.variables.index(variable)

    def line(self, node: Term) -> tuple[str, Number, Number]:
        """(letter, slope, constant) of a term of degree at most 1 in one letter."""
        found = as_line(node, self.evaluator)
        if found is None or len(found.terms) > 1:
            raise Rejected(_NOT_LINEAR)
        letter, slope = next(iter(found.terms), ("", 0))
        if not isinstance(letter, str):
            raise Rejected(_NOT_LINEAR)
        return letter, slope, found.constant
