"""Lines: expressions that are linear in the variables and in floors of lines.

A move adds a fixed amount to each variable. If it adds a whole number to what each floor holds,
then it adds a fixed amount to a line too, which is the line's slope.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, lcm

from proofs.fileformat import Number, Rejected
from proofs.language.evaluation import Evaluator
from proofs.language.terms import (
    Named,
    Term,
    apply,
    arguments,
    combination,
    divide,
    operation,
    variables,
)
from proofs.work import Work

Move = Mapping[str, Number]  # a variable that is not named stays as it is


class Fractional(Exception):
    """A slope that has to be whole is not. This move has to be `factor` times as long."""

    def __init__(self, move: Move, factor: int) -> None:
        self.move, self.factor = move, factor


@dataclass(frozen=True)
class Line:
    """A key of `terms` is a variable, or a line that stands for its own floor."""

    terms: frozenset[tuple["str | Line", Number]] = frozenset()
    constant: Number = 0

    @staticmethod
    def of(key: "str | Line") -> "Line":
        return Line(frozenset({(key, 1)}))

    def __add__(self, other: "Line | Number") -> "Line":
        if not isinstance(other, Line):
            return Line(self.terms, self.constant + other)
        total = dict(self.terms)
        for key, c in other.terms:
            total[key] = total.get(key, 0) + c
        kept = frozenset((key, c) for key, c in total.items() if c)
        return Line(kept, self.constant + other.constant)

    def __mul__(self, scale: Number) -> "Line":
        kept = frozenset((key, c * scale) for key, c in self.terms if scale)
        return Line(kept, self.constant * scale)

    def __neg__(self) -> "Line":
        return self * -1

    def __sub__(self, other: "Line | Number") -> "Line":
        return self + -other

    @property
    def grain(self) -> int:
        """Every value is a multiple of 1/grain."""
        return lcm(self.constant.denominator, *(c.denominator for _, c in self.terms))

    def floor(self) -> "Line":
        return self if self.grain == 1 else Line.of(self)

    def variables(self) -> set[str]:
        named = ({key} if isinstance(key, str) else key.variables() for key, _ in self.terms)
        return set[str]().union(*named)

    def slope(self, move: Move) -> Number:
        return sum(
            c * (move.get(key, 0) if isinstance(key, str) else key.whole_slope(move))
            for key, c in self.terms
        )

    def whole_slope(self, move: Move) -> int:
        slope = self.slope(move)
        if slope.denominator != 1:
            raise Fractional(move, slope.denominator)
        return slope.numerator

    def at(self, point: Mapping[str, int]) -> Number:
        return self.constant + sum(
            c * (point[key] if isinstance(key, str) else key.at(point) // 1)
            for key, c in self.terms
        )

    @property
    def term(self) -> Term:
        """The line as a term: rising parts first, and then the variables by the alphabet."""
        if self.grain > 1 and self.terms:
            return divide((self * self.grain).term, self.grain)
        parts = [(c, x if isinstance(x, str) else apply("floor", x.term)) for x, c in self.terms]
        parts.sort(key=lambda part: (part[0] < 0, not isinstance(part[1], str), str(part[1])))
        return combination([*parts, (self.constant, None)])


def as_line(term: Term, evaluator: Evaluator) -> Line | None:
    """None if the term is not linear."""
    if isinstance(term, str):
        return Line.of(term)
    if isinstance(term, int):
        return Line(constant=term)
    if isinstance(term, Named):
        return as_line(term.term, evaluator)
    if not variables(term):
        constant = evaluator.value(term, {})
        return Line(constant=constant) if isinstance(constant, int | Fraction) else None
    op = operation(term)
    if op not in ("+", "-", "*", "/", "floor", "ceiling", "mod"):
        return None
    parts = []
    for child in arguments(term):
        if (part := as_line(child, evaluator)) is None:
            return None
        evaluator.work.spend(4 + 2 * len(part.terms))
        evaluator.work.multiply(4, max(abs(c.numerator) for c in _numbers(part)).bit_length())
        evaluator.work.multiply(4, part.grain.bit_length())
        parts.append(part)
    return _combined(op, parts)


def _numbers(line: Line) -> list[Number]:
    return [line.constant, *(c for _, c in line.terms)]


def _combined(op: str, parts: list[Line]) -> Line | None:
    first, *rest = parts
    if op in ("floor", "ceiling"):
        return first.floor() if op == "floor" else -(-first).floor()
    if op == "+":
        return sum(rest, first)
    if op == "-":
        return first - rest[0] if rest else -first
    if op in ("/", "mod"):
        if rest[0].terms or rest[0].constant == 0:
            return None
        quotient = first * (1 / Fraction(rest[0].constant))
        return quotient if op == "/" else first - quotient.floor() * rest[0].constant
    for factor in rest:
        if first.terms and factor.terms:
            return None
        first = factor * first.constant if factor.terms else first * factor.constant
    return first


def line(term: Term, evaluator: Evaluator) -> Line:
    if (found := as_line(term, evaluator)) is None:
        raise Rejected("an index, an exponent, a bound or a floor is not linear in the variables")
    return found


Ends = tuple[str, Line | None, Line | None]  # a variable and its ends; None is no end


@dataclass(frozen=True)
class Region:
    """The points at which each variable lies between its ends, which use the ones before it."""

    ranges: tuple[Ends, ...]
    work: Work

    def within(self, *ranges: Ends) -> "Region":
        return Region((*self.ranges, *ranges), self.work)

    def least(self, start: Line) -> Fraction | None:
        """A lower bound of a line in the region, or None if none is found."""
        rest = start
        outside = [(v, None, None) for v in start.variables() - {r[0] for r in self.ranges}]
        for variable, low, high in reversed([*self.ranges, *outside]):
            rest = self._without_floors(rest, variable)
            if slope := dict(rest.terms).get(variable):
                end = low if slope > 0 else high
                if end is None:
                    return None
                rest += (end - Line.of(variable)) * slope
        rest = self._without_floors(rest, None)
        return Fraction(ceil(rest.constant * start.grain), start.grain)

    def greatest(self, start: Line) -> Fraction | None:
        least = self.least(-start)
        return None if least is None else -least

    def at_least(self, start: Line, bound: Number) -> bool:
        least = self.least(start)
        return least is not None and least >= bound

    def _without_floors(self, rest: Line, variable: str | None) -> Line:
        """A line that is no larger, and has no floor of this variable; or with None, no floor."""
        while True:
            self.work.spend(10 + 5 * len(rest.terms))
            floors = [(key, c) for key, c in rest.terms if isinstance(key, Line)]
            found = [(x, c) for x, c in floors if variable is None or variable in x.variables()]
            if not found:
                return rest
            for inner, c in found:
                self.work.spend(20 + 10 * len(rest.terms))
                self.work.multiply(20, inner.grain.bit_length() + rest.grain.bit_length())
                loss = 1 - Fraction(1, inner.grain) if c > 0 else 0  # x - loss <= floor(x) <= x
                rest += (inner - loss - Line.of(inner)) * c
