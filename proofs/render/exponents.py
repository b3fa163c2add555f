"""Sets of exponents: a union of boxes in words, and as a grid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from proofs.language.ranges import Box
from proofs.render.mathematics import affine, expression, listing, name, number
from proofs.shapes import Power, Shape, Values, corner, within

Ranges = tuple[tuple[int, int], ...]  # the (start, step) alternatives for one variable
_COLUMNS, _ROWS = 24, 12
_COMPARED = 200
_NO_CLAIM = "no claim"


def describe(shape: Shape, boxes: Sequence[Box]) -> str:
    """Such as "i >= 3, or i = 2 and j = 0". A variable that keeps its whole range is left out."""
    boxes = _needed(boxes)
    if triangle := _triangle(shape, boxes):
        return triangle
    merged: list[tuple[Ranges, ...]] = [tuple((part,) for part in box) for box in boxes]
    for v in range(len(shape.variables)):
        alike = defaultdict(list)
        for group in merged:
            alike[group[:v], group[v + 1 :], group[v][0][1]].append(group[v][0])
        merged = [
            (*before, run, *after)
            for (before, after, _), parts in alike.items()
            for run in _runs(sorted(parts))
        ]
    cases = []
    for ranges in merged:
        limited = [
            (name(variable), parts, least)
            for variable, parts, least in zip(shape.variables, ranges, shape.starts, strict=True)
            if parts != ((least, 1),)
        ]
        clauses = [_clause(*limit, alone=len(limited) == 1) for limit in limited]
        cases.append(" and ".join(clauses) or f"all {'members' if shape.line else 'exponents'}")
    return ("; or " if any("," in case for case in cases) else ", or ").join(cases)


def _needed(boxes: Sequence[Box]) -> list[Box]:
    """Each box once; and, if they are few enough to compare, none that lies inside another."""
    distinct = list(dict.fromkeys(boxes))
    if len(distinct) > _COMPARED:
        return distinct
    distinct = list(dict.fromkeys(_extended(box, {*distinct}) for box in distinct))
    return [b for b in distinct if not any(b != other and within(b, other) for other in distinct)]


def _extended(box: Box, boxes: set[Box]) -> Box:
    """The box, with the single values among `boxes` that come just before its progressions."""
    for v, (start, step) in enumerate(box):
        while step and (*box[:v], (start - step, 0), *box[v + 1 :]) in boxes:
            start -= step
        box = (*box[:v], (start, step), *box[v + 1 :])
    return box


def _triangle(shape: Shape, boxes: Sequence[Box]) -> str | None:
    """Such as 2 <= i + j <= 60, if the boxes are all the points with a tied exponent in a range."""
    points = {corner(box) for box in boxes}
    if len(points) < 6 or len(shape.variables) < 2 or any(step for b in boxes for _, step in b):
        return None
    least = tuple(map(min, zip(*points, strict=True)))
    for slopes in (power.slopes for power in shape.powers if all(power.slopes)):
        form = Power(1, 0, slopes)
        low, high = min(map(form.exponent, points)), max(map(form.exponent, points))
        below = _below(least, form, high, 2 * len(points))
        if points == {x for x in below if form.exponent(x) >= low}:
            bounds = zip(shape.variables, least, shape.starts, strict=True)
            clauses = [rf"${name(v)} \ge {number(a)}$" for v, a, start in bounds if a > start]
            total = expression(affine(0, slopes, shape.variables))
            lower = rf"{number(low)} \le " * (least not in points)
            return " and ".join([*clauses, rf"${lower}{total} \le {number(high)}$"])
    return None


def _below(least: Values, form: Power, high: int, most: int) -> set[Values]:
    """The points from `least` on at which the form is at most `high`; none if more than `most`."""
    found, queue = {least}, [least]
    for x in queue:
        after = ((*x[:v], x[v] + 1, *x[v + 1 :]) for v in range(len(x)))
        new = [y for y in after if form.exponent(y) <= high and y not in found]
        found.update(new)
        queue += new
        if len(found) > most:
            return set()
    return found


def _runs(parts: list[tuple[int, int]]) -> list[Ranges]:
    """Progressions share a clause when they all begin within one step of each other."""
    runs: list[Ranges] = []
    for start, step in parts:
        if runs and (not step or start - runs[-1][0][0] < step):
            runs[-1] += ((start, step),)
        else:
            runs.append(((start, step),))
    return runs


def _clause(variable: str, parts: Ranges, least: int, alone: bool) -> str:
    """The parts are distinct and ascending. Beside another clause, a bare "or" would mislead."""
    starts, step = [start for start, _ in parts], parts[0][1]
    first, last = starts[0], starts[-1]
    if step == 1:
        return rf"${variable} \ge {number(first)}$"
    consecutive = all(after == before + 1 for before, after in pairwise(starts))
    if not step and consecutive and len(starts) > 2:
        return rf"${number(first)} \le {variable} \le {number(last)}$"
    if not step and not alone and len(starts) > 1:
        return rf"${variable} \in \{{{', '.join(map(number, starts))}\}}$"
    values = list(map(number, sorted(start % step for start in starts) if step else starts))
    values[0] = (rf"{variable} \equiv " if step else f"{variable} = ") + values[0]
    values[-1] += rf" \pmod{{{number(step)}}}" if step else ""
    clause = listing((f"${value}$" for value in values), "or")
    if not step or last - step < least:
        return clause
    return f"{clause}, ${variable} " + ("> 0$" if last == step else rf"\ge {number(first)}$")


@dataclass(frozen=True)
class Grid:
    """Which exponents near the origin are known to give pseudoprimes. Rows run downwards."""

    variables: tuple[str, ...]
    columns: range
    rows: range
    marks: tuple[tuple[bool, ...], ...]
    legend: str  # what a blank means
    marked: str = "pseudoprime"  # and a mark

    @property
    def exact(self) -> bool:
        return self.legend != _NO_CLAIM


def grid(shape: Shape, boxes: Sequence[Box], exact: bool) -> Grid | None:
    """For one or two variables. `exact` says that no exponents outside the boxes pass."""
    count = len(shape.variables)
    if count not in (1, 2) or any(abs(start) > 900 for start in shape.starts):
        return None
    left, top = (*(start if exact or start > 8 else min(start, 0) for start in shape.starts), 0)[:2]
    columns, rows = range(left, left + _COLUMNS), range(top, top + (_ROWS if count == 2 else 1))
    marks = tuple(
        tuple(any(within(((i, 0), (j, 0))[:count], box) for box in boxes) for i in columns)
        for j in rows
    )
    return Grid(shape.variables, columns, rows, marks, "not one" if exact else _NO_CLAIM)
