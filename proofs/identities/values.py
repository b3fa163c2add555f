"""The exact value of an expression. This fixes what each operation means.

A sum whose upper end is below its lower end is 0. binomial(a, b) is a(a-1)...(a-b+1)/b! for
b >= 0, whatever the sign of a, and 0 for b < 0. mod(x, m) is x - m*floor(x/m), and 0^0 is 1.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import comb, factorial, floor
from operator import mul

from proofs.fileformat import Number, Rejected, integer, require, size
from proofs.identities import surds
from proofs.identities.statements import Clause, Recurrence
from proofs.identities.surds import Surd, Value
from proofs.identities.trees import Expression
from proofs.ring import Ring
from proofs.work import Work

Point = Mapping[str, int]


def rational(x: Value) -> Number:
    if isinstance(x, Surd):
        raise Rejected("a number that has to be rational is not")
    return x


def whole(x: Value) -> int:
    return x if type(x) is int else integer(x)


class _Terms:
    """The terms of a recurrence, as far as they were asked for."""

    def __init__(self, sequence: Recurrence, work: Work) -> None:
        self.coefficients, self.known, self.work = sequence.coefficients, [*sequence.initial], work
        self.widest, self.whole = max(map(size, self.coefficients), default=0), sequence.whole
        self.pre_period = len(self.known) - len(self.coefficients)
        self.powers, self.jumps = {0: [1]}, 0

    def __getitem__(self, position: int) -> Number:
        c, known = self.coefficients, self.known
        # Each jump makes the next one need more distance, so that a long run is walked instead.
        if self.whole and c and position > len(known) + 32 * len(c) ** 2 * (1 + self.jumps):
            self.jumps += 1
            weights = self._power(position - self.pre_period)
            self.work.spend(len(c) * (1 + max(map(size, weights)) // 64))
            first = known[self.pre_period : self.pre_period + len(c)]
            self.work.multiply(len(c), max(map(size, first)))
            return sum(x * y for x, y in zip(weights, first, strict=False))
        if position >= len(known):
            self.work.spend((position + 1 - len(known)) * (2 + len(c) // 3))
        while position >= len(known):
            recent = known[: -len(c) - 1 : -1]
            bits = max(map(size, recent), default=0)
            # A sum of fractions costs a gcd, which is quadratic in the size of both.
            price = bits * (self.widest + 500) if self.whole else (bits + self.widest + 1500) ** 2
            self.work.spend(bits // 64 + len(c) * price // 500_000)
            known.append(sum(map(mul, c, recent)))
        return known[position]

    def _power(self, k: int) -> list[int]:
        """x^k modulo the characteristic polynomial: the weights of the first terms in a far one."""
        ring = Ring([int(c) for c in self.coefficients], self.work)
        self.work.spend(k.bit_length() * (1 + k.bit_length() // 500))
        for prefix in (k >> shift for shift in reversed(range(k.bit_length()))):
            if prefix not in self.powers:
                half = self.powers[prefix // 2]
                self.powers[prefix] = ring.times(half, [0] * (prefix % 2) + half, 0)
        return self.powers[k]


def _mirrored(sequence: Recurrence) -> Recurrence:
    """The initial values from last to first, and then the terms before them."""
    solved = [*(-c for c in reversed(sequence.coefficients[:-1])), 1]
    quotients = (Fraction(c) / last for last in sequence.coefficients[-1:] for c in solved)
    coefficients = tuple(q.numerator if q.denominator == 1 else q for q in quotients)
    return Recurrence(coefficients, sequence.initial[::-1])


class Values:
    """`wide` is false for the kind of version 1.

    In that kind, or with `forwards`, no sequence runs backwards.
    """

    def __init__(
        self, sequences: Mapping[str, Recurrence], work: Work, wide: bool, forwards: bool = False
    ) -> None:
        self.sequences, self.work, self.wide = sequences, work, wide
        self.forwards = forwards or not wide
        self._later = {key: _Terms(sequence, work) for key, sequence in sequences.items()}
        self._earlier: dict[str, _Terms] = {}

    def two_sided(self, key: str) -> bool:
        return not self.forwards and self.sequences[key].runs_backwards

    def term(self, key: str, index: int) -> Number:
        sequence = self.sequences[key]
        if index >= sequence.offset:
            return self._later[key][index - sequence.offset]
        require(self.two_sided(key), f"{key} is used below its first index")
        if key not in self._earlier:
            self._earlier[key] = _Terms(_mirrored(sequence), self.work)
        return self._earlier[key][sequence.offset + len(sequence.initial) - 1 - index]

    def at(self, node: Expression, point: Point) -> Value:
        self.work.spend(1)
        if not isinstance(node, tuple):
            value: Value = point[node] if isinstance(node, str) else node
            return value
        op = node[0]
        if op == "call":
            return self.term(node[1], whole(self.at(node[2], point)))
        if op == "sum":
            return self._sum(node, point)
        x, *rest = [self.at(part, point) for part in node[1:]]
        if op in ("+", "*"):
            for y in rest:
                x = self._combine(op, x, y)
            return x
        return self._binary(op, x, rest[0]) if rest else self._unary(op, x)

    def holds(self, clause: Clause, point: Point) -> bool:
        x, y = self.at(clause.left, point), self.at(clause.right, point)
        if clause.relation == "|" and x != 0:
            return self._binary("mod", y, x) == 0
        if clause.relation == ">=":
            return rational(self._binary("-", x, y)) >= 0
        return x != y if clause.relation == "!=" else x == y

    def _combine(self, op: str, x: Value, y: Value) -> Value:
        if isinstance(x, Surd) or isinstance(y, Surd):
            return (surds.add if op == "+" else surds.multiply)(x, y, self.work)
        first, second = size(x), size(y)
        quadratic = op == "*" or x.denominator * y.denominator != 1
        self.work.spend(1 + (first + second) // 128 + quadratic * first * second // 500_000)
        return x + y if op == "+" else x * y

    def _sum(self, node: Expression, point: Point) -> Value:
        _, index, low, high, body = node
        total: Value = 0
        first, last = whole(self.at(low, point)), whole(self.at(high, point))
        self.work.spend(max(0, last - first))
        for k in range(first, last + 1):
            total = self._combine("+", total, self.at(body, {**point, index: k}))
        return total

    def _unary(self, op: str, x: Value) -> Value:
        if op == "-":
            return self._combine("*", -1, x) if isinstance(x, Surd) else -x
        if op == "sqrt":
            return surds.square_root(rational(x), self.work)
        if op == "ceiling":
            return -whole(self._unary("floor", self._unary("-", x)))
        if op == "floor":
            if isinstance(x, Surd):
                return surds.floor(x, self.work)
            self.work.multiply(1, size(x))
            return floor(x)
        count = whole(x)
        require(count >= 0, "a factorial is of a negative number")
        self.work.multiply(1, count * count.bit_length())
        return factorial(count)

    def _binary(self, op: str, x: Value, y: Value) -> Value:
        if op == "-":
            return self._combine("+", x, self._unary("-", y))
        if op == "^":
            return self._power(x, whole(y))
        if op == "binomial":
            return self._binomial(whole(x), whole(y))
        require(y != 0, "an expression divides by zero")
        if op == "/":
            return self._combine("*", x, surds.inverse(y, self.work))
        self.work.multiply(1, size(rational(x)) + size(rational(y)))
        return rational(x) % rational(y)

    def _power(self, x: Value, exponent: int) -> Value:
        require(x != 0 or exponent >= 0, "an expression divides by zero")
        if isinstance(x, Surd):
            return surds.power(x, exponent, self.work)
        self.work.multiply(1, exponent.bit_length() if size(x) < 2 else size(x) * abs(exponent))
        power: Number = (x if exponent >= 0 else Fraction(x)) ** exponent
        return power

    def _binomial(self, a: int, b: int) -> int:
        top = a if a >= 0 else b - a - 1
        if not 0 <= b <= top:
            return 0
        self.work.multiply(4, min(b, top - b) * top.bit_length())
        return -comb(top, b) if a < 0 and b % 2 else comb(top, b)
