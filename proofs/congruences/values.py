"""Rule "value": whether the clauses of a condition hold at one n, by computing their two sides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf, prod

from proofs.congruences.conditions import Condition, Divides, Valuation, symbol_of
from proofs.congruences.expansions import Expansion
from proofs.congruences.kronecker import paid_kronecker
from proofs.fileformat import Number, Rejected, require, size
from proofs.identities import Expression
from proofs.ring import Terms
from proofs.shapes import valuation
from proofs.work import Work

Extended = Number | float  # the only float is infinity


@dataclass(frozen=True)
class Value:
    """The value of a clause is `residue` modulo `modulus`, or is `residue` if the modulus is 0."""

    modulus: int
    residue: int
    holds: bool


def evaluate(node: Expression, values: Mapping[str, int], work: Work) -> Number:
    """A modulus, or what is under a v_p, at given values of n and the family's variables."""
    work.spend(1)
    if isinstance(node, str):
        require(node in values, "a condition has a variable that its family lacks")
        return values[node]
    if not isinstance(node, tuple):
        return Fraction(node)
    require(node[0] in ("+", "-", "*", "/", "^"), "a modulus holds more than arithmetic")
    op, terms = node[0], [evaluate(part, values, work) for part in node[1:]]
    work.multiply(len(terms), sum(map(size, terms)))
    if op == "+":
        return sum(terms)
    if op == "-":
        return terms[0] - terms[1] if len(terms) == 2 else -terms[0]
    if op == "*":
        return prod(terms)
    if op == "/":
        require(terms[1], "an expression divides by zero")
        return Fraction(terms[0]) / terms[1]
    require(terms[1].denominator == 1, "an exponent is not a whole number")
    base, exponent = Fraction(terms[0]), terms[1].numerator
    require(base or exponent >= 0, "an expression divides by zero")
    work.multiply(1, exponent.bit_length() if abs(base) == 1 else size(base) * abs(exponent))
    return base**exponent


def valuation_of(x: Number, p: int, work: Work) -> Extended:
    if x == 0:
        return inf
    return valuation(abs(x.numerator), p, work)[0] - valuation(x.denominator, p, work)[0]


def formula(node: Expression, values: Mapping[str, int], work: Work) -> Extended:
    """The right side of a clause about a valuation. v_p(0) may be added, or have a factor > 0."""
    if not isinstance(node, tuple):
        return evaluate(node, values, work)
    op, *arguments = node
    if op == "v":
        return valuation_of(evaluate(arguments[1], values, work), arguments[0], work)
    terms = [formula(argument, values, work) for argument in arguments]
    if inf not in terms:
        return evaluate((op, *terms), {}, work)
    only_the_first = len(terms) == 2 and terms[1] != inf
    is_added = op == "+" or (op == "-" and only_the_first)
    is_scaled = (op == "*" or (op == "/" and only_the_first)) and all(term > 0 for term in terms)
    require(is_added or is_scaled, "a formula subtracts an infinite valuation, or divides by one")
    return inf


class Values:
    """The clauses of a condition at single n. Each needs a plain expansion that covers n."""

    def __init__(self, condition: Condition, expansions: Sequence[Expansion], work: Work) -> None:
        self.condition, self.expansions, self.work = condition, expansions, work

    def at(self, clause: int, values: Mapping[str, int]) -> Value:
        """`values` has n, and the family's variables."""
        asked, n = self.condition.clauses[clause], values["n"]
        if isinstance(asked, Divides):
            modulus = abs(evaluate(asked.modulus, values, self.work).numerator)
            residue = self.residue(clause, n, modulus)
            return Value(modulus, residue, holds=residue == 0)
        return self._valuation(clause, asked, n, formula(asked.equals, values, self.work))

    def _valuation(self, clause: int, asked: Valuation, n: int, wanted: Extended) -> Value:
        if isinstance(wanted, float):
            exact = self.residue(clause, n, 0)
            return Value(0, exact, holds=exact == 0)
        precision = 1
        while True:  # a valuation below the one wanted shows at a lower precision
            self.work.multiply(1, precision * asked.prime.bit_length())
            modulus = asked.prime**precision
            residue = self.residue(clause, n, modulus)
            if residue or precision > wanted:
                break
            precision = min(8 * precision, int(wanted) + 1)
        found = valuation_of(residue, asked.prime, self.work)
        return Value(modulus, residue, found == wanted if asked.exact else found >= wanted)

    def residue(self, clause: int, n: int, modulus: int) -> int:
        """The clause's value modulo the modulus; exactly, if that is 0."""
        expansion = self._expansion(clause, n)
        terms, index = self.terms(expansion), expansion.index(n)
        if modulus:
            return terms.term(index, modulus)
        bits = (index + 1) * (terms.bits + terms.order.bit_length()) + 1
        self.work.multiply(1, bits)
        residue = terms.term(index, 2**bits)  # no term so far is half as large as this modulus
        return int(residue - 2**bits if 2 * residue >= 2**bits else residue)

    def terms(self, expansion: Expansion) -> Terms:
        return expansion.terms(self.work)

    def _expansion(self, clause: int, n: int) -> Expansion:
        value, sign = self.condition.clauses[clause].value, 0
        if (d := symbol_of(value)) is not None:
            sign = paid_kronecker(d, n, self.work)
        alike = {c for c, other in enumerate(self.condition.clauses) if other.value == value}
        for expansion in self.expansions:
            self.work.multiply(4, max(n, expansion.step).bit_length() if expansion.step > 1 else 0)
            is_of_the_value = expansion.clause in alike and expansion.sign == sign
            if is_of_the_value and expansion.is_plain and expansion.covers(n):
                return expansion
        raise Rejected("no expansion gives the value of a clause at a member")
