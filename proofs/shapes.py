"""Families as statements: a multiplier times powers whose exponents are affine in variables.

A family for a condition may have one linear factor too, as 2^i (2j + 1) has.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from math import log, prod
from operator import mul
from typing import Any

from proofs.fileformat import Json, field, integer, integers, items, name, require
from proofs.work import Work

MAX_VARIABLES = 12
MAX_POWERS = 64

Point = tuple[int, ...]
Box = tuple[tuple[int, int], ...]  # (start, step) for each variable; step 0 is a single value


@dataclass(frozen=True)
class Power:
    """base ^ (constant + slopes . variables). Slopes are never negative."""

    base: int
    constant: int
    slopes: tuple[int, ...]

    def exponent(self, point: Sequence[int]) -> int:
        return int(self.constant + sum(map(mul, self.slopes, point)))


@dataclass(frozen=True)
class Line:
    """slope * (one variable, by its position) + constant. That variable is in no exponent."""

    variable: int
    slope: int
    constant: int

    def value(self, point: Sequence[int]) -> int:
        return self.slope * point[self.variable] + self.constant


@dataclass(frozen=True)
class Shape:
    """The numbers multiplier * powers * line, for all values of the variables from their starts."""

    multiplier: int
    powers: tuple[Power, ...]
    variables: tuple[str, ...]
    starts: Point
    line: Line | None = None

    @property
    def box(self) -> Box:
        return tuple((start, 1) for start in self.starts)

    @property
    def factors(self) -> tuple[Power, ...]:
        return (Power(self.multiplier, 1, (0,) * len(self.variables)), *self.powers)

    @property
    def is_n(self) -> bool:
        """Whether the family is just its one variable, and that is called n."""
        return self == Shape(1, (), ("n",), self.starts, Line(0, 1, 0))

    def linear_factor(self, point: Point) -> int:
        return self.line.value(point) if self.line else 1

    def bits(self, point: Point) -> int:
        """A bound on the length of a member."""
        of_powers = sum(f.base.bit_length() * f.exponent(point) for f in self.factors)
        return of_powers + (self.linear_factor(point) - 1).bit_length()

    def member(self, point: Point, work: Work) -> int:
        work.multiply(1, self.bits(point))
        of_powers = prod(f.base ** f.exponent(point) for f in self.factors)
        return int(of_powers * self.linear_factor(point))

    def compare(self, first: Point, second: Point, work: Work) -> int:
        """Negative, zero or positive as the first member is below, at or above the second."""
        ratio = [(f.base, f.exponent(first) - f.exponent(second)) for f in self.powers]
        if self.line:
            ratio += [(self.line.value(first), 1), (self.line.value(second), -1)]
        logs = [int(log(base) * 2**60) * e for base, e in ratio]  # each right to 1 part in 2^50
        work.spend(2 + len(logs))
        if abs(sum(logs)) << 40 > sum(map(abs, logs)):
            return sum(logs)
        work.multiply(1, sum(base.bit_length() * abs(e) for base, e in ratio))
        above, below = (prod(base ** max(0, s * e) for base, e in ratio) for s in (1, -1))
        return int(above - below)

    def as_json(self) -> Json:
        return {key: value for key, value in asdict(self).items() if value is not None}


def read_shape(record: object) -> Shape:
    """A product of powers alone."""
    shape = _read_powers(record)
    require(all(_in_exponent(shape, v) for v in range(len(shape.starts))), "a variable is unused")
    return shape


def read_linear_shape(record: object) -> Shape:
    """A product of powers, perhaps with a linear factor."""
    if not isinstance(record, dict) or "line" not in record:
        return read_shape(record)
    shape = _read_powers(record)
    line = Line(
        variable=integer(field(record["line"], "variable")),
        slope=integer(field(record["line"], "slope"), 1),
        constant=integer(field(record["line"], "constant")),
    )
    others = [v for v in range(len(shape.starts)) if not _in_exponent(shape, v)]
    require(others == [line.variable], "the linear factor has no variable of its own")
    require(line.value(shape.starts) >= 1, "the linear factor is not positive")
    return replace(shape, line=line)


def _read_powers(record: object) -> Shape:
    variables = tuple(map(name, items(field(record, "variables"))))
    count, listed = len(variables), items(field(record, "powers"))
    require(len(set(variables)) == count <= MAX_VARIABLES, "variables repeat, or are too many")
    require(len(listed) <= MAX_POWERS, "a family has too many powers")
    powers = tuple(
        Power(
            base=integer(field(power, "base"), 2),
            constant=integer(field(power, "constant")),
            slopes=integers(field(power, "slopes"), 0, count),
        )
        for power in listed
    )
    starts = integers(field(record, "starts"), None, count)
    require(all(power.exponent(starts) >= 0 for power in powers), "an exponent is negative")
    return Shape(integer(field(record, "multiplier"), 1), powers, variables, starts)


def _in_exponent(shape: Shape, v: int) -> bool:
    return any(power.slopes[v] for power in shape.powers)


def corner(box: Box) -> Point:
    """The point of a box's least member. In a product of powers it divides all the others."""
    return tuple(start for start, _ in box)


def single(point: Point) -> Box:
    """The box of one member."""
    return tuple((value, 0) for value in point)


def within(inner: Box, outer: Box) -> bool:
    return all(
        (a >= b and (a - b) % t == 0 and s % t == 0) if t else (a, s) == (b, 0)
        for (a, s), (b, t) in zip(inner, outer, strict=True)
    )


def split(box: Box, v: int, head: int, period: int) -> list[Box]:
    """Variable v's first `head` values one by one, then its others in `period` classes."""
    start, step = box[v]
    ranges = ((start + step * t, step * period * (t >= head)) for t in range(head + period))
    return [(*box[:v], part, *box[v + 1 :]) for part in ranges]


def leaves(box: Box, tree: object, work: Work) -> Iterator[tuple[Box, Any]]:
    """The parts into which nodes {"variable", "head", "parts"} split a box, with their leaves."""
    waiting = [(box, tree)]
    while waiting:
        box, node = waiting.pop()
        work.spend(5)
        if not (isinstance(node, dict) and "variable" in node) or "box" in node:
            yield box, node
            continue
        v, head = integer(node["variable"], 0), integer(field(node, "head"), 0)
        children = items(field(node, "parts"))
        require(v < len(box) and head < len(children), "a split does not cover its box")
        longest = max(x.bit_length() for pair in box for x in pair)
        work.multiply(8 * len(children) * len(box), longest)
        waiting += reversed(
            [*zip(split(box, v, head, len(children) - head), children, strict=True)]
        )


def read_box(record: object, shape: Shape) -> Box:
    ranges = (items(pair, 2) for pair in items(record, len(shape.variables)))
    box = tuple((integer(start), integer(step, 0)) for start, step in ranges)
    require(within(box, shape.box), "a box lies outside the family")
    return box


def prime_power(shape: Shape, p: int, work: Work) -> tuple[Power, list[Power]]:
    """The power of p in the members, and the powers that make up the rest, the line apart."""
    parts = [(f, *valuation(f.base, p, work)) for f in shape.factors]
    slopes = (sum(e * f.slopes[v] for f, e, _ in parts) for v in range(len(shape.variables)))
    own = Power(p, sum(e * f.constant for f, e, _ in parts), tuple(slopes))
    return own, [Power(rest, f.constant, f.slopes) for f, _, rest in parts if rest > 1]


def valuation(n: int, p: int, work: Work) -> tuple[int, int]:
    """(e, m) with n = p^e m and m not divisible by p, for n >= 1."""
    work.spend(1 + n.bit_length() * (p.bit_length() + 500) // 500_000)
    if n % p:
        return 0, n
    e, m = valuation(n // p, p * p, work)
    return (2 * e + 1, m) if m % p else (2 * e + 2, m // p)
