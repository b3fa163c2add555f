"""Sums of binomials that have a rational generating function.

Write B(p, q) for binomial(p + q, q) if p, q >= 0, and else 0. Its sum over q with Y^q is
(1 - Y)^(-p-1). Take as coordinates some of the lines that are at least 0 where a summand is not 0.
If each binomial in turn has a coordinate to itself, summing over that removes it and leaves a
rational function. The order of the sum is at most the degree of that function, which is counted
here; docs/rules/identity.md has the proof.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import ceil, floor, prod
from typing import NamedTuple

from proofs.fileformat import Number, Rejected
from proofs.language.evaluation import Evaluator
from proofs.language.lines import Ends, Fractional, Line, Move, Region
from proofs.language.terms import Term
from proofs.rules.identity.summands import Pair, Summand, summands

FUNCTIONS = {"binomial", "factorial"}
Weigh = Callable[[Term, Iterable[Ends], tuple[Move, ...]], int]
_OUT_OF_REACH = "a sum or a product of binomials here need not be C-finite"


class Count(NamedTuple):
    """The order of the sum over one cone is the product of its `factors`."""

    weight: int  # the dimension of the weight
    lattice: Number  # the index of the lattice
    degree: Number  # that of the generating function of the whole cone
    cuts: int  # what the ends of the ranges multiply it by
    delay: int

    @property
    def factors(self) -> tuple[Number, ...]:
        return self.weight, self.lattice, self.degree, self.cuts

    @property
    def order(self) -> int:
        return ceil(prod(self.factors))


def counts(
    term: Term, move: Move, region: Region, evaluator: Evaluator, weigh: Weigh
) -> list[Count]:
    """Along a move, a term has the sum of these orders and the longest of these delays."""
    found = []
    for summand in summands(term, evaluator):
        strides = [1] * len(summand.ranges)
        while True:  # a sum's variable is split into classes, on which each floor is linear
            moves = (move, *({r[0]: s} for r, s in zip(summand.ranges, strides, strict=True)))
            try:
                weight = weigh(summand.weight, summand.ranges, moves)
                for index, factor in summand.regular:
                    weight *= factor if any(_slopes(index, moves)) else 1
                cones = [_cone(summand, pairs, moves, region) for pairs in _signs(summand, region)]
                break
            except Fractional as error:
                if error.move is move:
                    raise
                strides[moves.index(error.move) - 1] *= error.factor
        found += [cone._replace(weight=weight) for cone in cones]
    return found


def _signs(summand: Summand, region: Region) -> Iterable[tuple[Pair, ...]]:
    """binomial(a, b) is B(a - b, b) + (-1)^b B(-a - 1, b), and the second is 0 where a >= 0."""
    inside = region.within(*summand.ranges)
    return product(
        *(
            [(a - b, b)] if inside.at_least(a, 0) else [(a - b, b), (-a - 1, b)]
            for a, b in summand.binomials
        )
    )


def _cone(
    summand: Summand, pairs: Sequence[Pair], moves: tuple[Move, ...], region: Region
) -> Count:
    """The best count that a choice of coordinates gives, for the weight 1."""
    pairs = [pair for pair in pairs if any(any(_slopes(side, moves)) for side in pair)]
    walls = [side for pair in pairs for side in pair]
    walls += [side for zero in summand.zeros if any(_slopes(zero, moves)) for side in (zero, -zero)]
    for name, low, high in summand.ranges:
        walls += [Line.of(name) - low, high - Line.of(name)]
    if not walls:
        return Count(weight=1, lattice=1, degree=1, cuts=1, delay=0)
    slopes = {wall: _slopes(wall, moves) for wall in walls}
    found = []
    for axes in combinations(slopes, len(moves)):
        region.work.spend(50 + 10 * len(moves) ** 3)
        index, inverse = _inverted([slopes[axis] for axis in axes])
        if index:
            region.work.spend(20 * len(slopes) * len(moves) ** 2)
            chart = _Chart(axes, inverse, slopes, region)
            if (counted := chart.count(pairs)) is not None:
                found.append(counted._replace(lattice=index))
    if not found:
        raise Rejected(_OUT_OF_REACH)
    return min(found, key=lambda count: count.order + count.delay)


def _slopes(wall: Line, moves: tuple[Move, ...]) -> list[int]:
    return [wall.whole_slope(move) for move in moves]


def _inverted(matrix: list[list[int]]) -> tuple[Fraction, list[list[Fraction]]]:
    """The absolute value of the determinant and, unless that is 0, the inverse."""
    size, determinant = len(matrix), Fraction(1)
    unit = [[int(i == j) for j in range(size)] for i in range(size)]
    rows = [list(map(Fraction, row + one)) for row, one in zip(matrix, unit, strict=True)]
    for j in range(size):
        rows[j:] = sorted(rows[j:], key=lambda row: row[j] == 0)
        determinant *= abs(rows[j][j])
        if determinant == 0:
            return determinant, []
        pivot = [x / rows[j][j] for x in rows[j]]
        rows = [[x - row[j] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[j] = pivot
    return determinant, [row[size:] for row in rows]


@dataclass(frozen=True)
class _Chart:
    """Coordinates `axes` for the summands. Row i of `inverse` writes move i's count in them."""

    axes: tuple[Line, ...]
    inverse: list[list[Fraction]]
    slopes: dict[Line, list[int]]
    region: Region

    def _written(self, wall: Line) -> tuple[list[Number], Line]:
        """A wall as a combination of the axes, and a rest that no move changes."""
        c: list[Number] = [
            sum(s * x for s, x in zip(self.slopes[wall], column, strict=True))
            for column in zip(*self.inverse, strict=True)
        ]
        return c, wall - self._combination(c)

    def _combination(self, c: Sequence[Number]) -> Line:
        return sum((axis * x for axis, x in zip(self.axes, c, strict=True)), Line())

    def count(self, pairs: Sequence[Pair]) -> Count | None:
        """The count for the whole lattice, or None if these coordinates do not serve."""
        walls = [self._written(wall) for wall in self.slopes]
        lengths = self._lengths(walls)
        if lengths is None:
            return Count(weight=1, lattice=1, degree=0, cuts=1, delay=0)
        times = self.inverse[0]  # what each coordinate adds to the number of moves made
        degrees = [Fraction(0) if j in lengths else u for j, u in enumerate(times)]
        if any(u <= 0 for j, u in enumerate(times) if j not in lengths):
            return None
        cuts = self._cuts(walls, lengths)
        degree = self._degree(pairs, degrees) if any(degrees) else 0
        apex = self.region.greatest(-self._combination(times))
        if cuts is None or degree is None or apex is None:
            return None
        spread = sum(times[j] * (length - 1) for j, length in lengths.items() if times[j] > 0)
        delay = max(0, floor(apex + spread) + 1)
        return Count(
            weight=1, lattice=1, degree=degree, cuts=prod(1 + c for c in cuts), delay=delay
        )

    def _lengths(self, walls: list[tuple[list[Number], Line]]) -> dict[int, int] | None:
        """How many values a wall leaves to each coordinate that it bounds; None if no point."""
        lengths: dict[int, int] = {}
        for c, rest in walls:
            if max(c) > 0 or (most := self.region.greatest(rest)) is None:
                continue
            if most < 0:
                return None
            for j, x in enumerate(c):
                if x < 0:
                    length = floor(most / -x) + 1
                    lengths[j] = min(length, lengths.get(j, length))
        return lengths

    def _cuts(
        self, walls: list[tuple[list[Number], Line]], lengths: dict[int, int]
    ) -> list[int] | None:
        """For each coordinate, the number of first values that some wall tells apart."""
        cuts = [lengths.get(j, 0) for j in range(len(self.axes))]
        for c, rest in walls:
            free = {j: x for j, x in enumerate(c) if x and j not in lengths}
            if not free:
                continue
            least = self.region.least(rest)
            if least is None or min(free.values()) < 0:
                return None
            least += sum(c[j] * (length - 1) for j, length in lengths.items() if c[j] < 0)
            for j, x in free.items():  # a wall that is negative is at most -1
                cuts[j] = max(cuts[j], floor((-1 - least) / x) + 1)
        return cuts

    def _degree(self, pairs: Sequence[Pair], degrees: list[Fraction]) -> Fraction | None:
        """Sum over the coordinates in turn, and follow the degree of the function for each."""
        waiting, total = list(pairs), Fraction(0)
        while waiting:
            if (choice := self._private(waiting)) is None:
                return None
            position, j, partner = choice
            del waiting[position]
            c, rest = self._written(partner)
            least, most = self.region.least(rest), self.region.greatest(rest)
            if least is None or most is None:
                return None
            own = degrees[j]
            total += own * (max(0, floor(most) + 1) + max(0, -ceil(least) - 1))
            degrees = [
                degree + abs(Fraction(x)) * own for degree, x in zip(degrees, c, strict=True)
            ]
            degrees[j] = Fraction(0)
        return total + sum(degrees)

    def _private(self, waiting: list[Pair]) -> tuple[int, int, Line] | None:
        """A binomial's position, its side that is a coordinate of its own, and its other side."""
        self.region.work.spend(100 * len(waiting) ** 2 * len(self.axes))
        sides = [side for pair in waiting for side in pair]
        rows = [self._written(side)[0] for side in sides]
        for i, side in enumerate(sides):
            if side in self.axes:
                j, partner = self.axes.index(side), i ^ 1
                used_once = sum(row[j] != 0 for row in rows) == 1
                if used_once and all(x.denominator == 1 for x in rows[partner]):
                    return i // 2, j, sides[partner]
        return None
