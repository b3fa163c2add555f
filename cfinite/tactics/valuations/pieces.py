"""The pieces of a valuation's formula. A run of single exponents is one piece, with an upper end.

v_2(3^n - 1 + 2^70) is 3 at n = 2, 4 at n = 4, and so on up to n = 2^67. That is i + 2 for n = 2^i
and 1 <= i <= 67.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from proofs.building import split_box
from proofs.fileformat import Number
from proofs.language.ranges import Box, Range, ranges_of
from proofs.language.terms import Term, combination, divide
from proofs.shapes import Shape, within

_SHORTEST = 4  # a shorter run reads as well value by value


@dataclass(frozen=True)
class Linear:
    """The formula rate * n + the multiples of some terms + constant."""

    multiples: tuple[tuple[int, Term], ...] = ()
    constant: Number = 0
    rate: Number = 0

    @property
    def term(self) -> Term:
        rate, below = self.rate.numerator, self.rate.denominator
        if below == 1:
            return combination([(rate, "n"), *self.multiples, (self.constant, None)])
        top = combination([(rate, "n"), (self.constant * below, None)])
        return combination([(1, divide(top, below)), *self.multiples])

    @property
    def is_constant(self) -> bool:
        return not (self.rate or self.multiples)


@dataclass(frozen=True)
class Piece:
    """A formula on a box. With a `count`, one `variable` takes only its first so many values."""

    formula: Linear
    box: Box
    variable: int = 0
    count: int = 0

    def boxes(self) -> list[Box]:
        """Boxes with no upper end that make up the piece."""
        return split_box(self.box, self.variable, self.count, 0) if self.count else [self.box]

    def holds_all(self, box: Box) -> bool:
        return within(box, self.box) and any(within(box, part) for part in self.boxes())

    def ranges(self, shape: Shape) -> dict[str, Range]:
        found = ranges_of(shape.variables, self.box)
        if self.count:
            start, step = self.box[self.variable]
            found[shape.variables[self.variable]] &= Range(high=start + step * (self.count - 1))
        return found


def joined(pieces: list[Piece], shape: Shape) -> list[Piece]:
    """With one piece for each run in which only one variable and the constant change, evenly."""
    for v, letter in enumerate(shape.variables):
        alike: dict[object, dict[int, Piece]] = defaultdict(dict)
        kept = []
        for piece in pieces:
            if piece.count or piece.box[v][1]:
                kept.append(piece)
            else:
                key = replace(piece.formula, constant=0), piece.box[:v], piece.box[v + 1 :]
                alike[key][piece.box[v][0]] = piece
        pieces = kept + [run for some in alike.values() for run in _runs(some, v, letter)]
    return pieces


def _runs(by_value: dict[int, Piece], v: int, letter: str) -> Iterator[Piece]:
    while by_value:
        start = min(by_value)
        first = by_value.pop(start)
        for step in sorted(value - start for value in by_value):
            rise, count = by_value[start + step].formula.constant - first.formula.constant, 2
            while (later := by_value.get(start + step * count)) and (
                later.formula.constant == first.formula.constant + rise * count
            ):
                count += 1
            slope = Fraction(rise) / step
            if count >= _SHORTEST and slope.denominator == 1:
                for t in range(1, count):
                    del by_value[start + step * t]
                multiples = (*first.formula.multiples, *[(int(slope), letter)] * bool(slope))
                constant = first.formula.constant - slope * start
                formula = replace(first.formula, multiples=multiples, constant=constant)
                first = Piece(
                    formula, (*first.box[:v], (start, step), *first.box[v + 1 :]), v, count
                )
                break
        yield first
