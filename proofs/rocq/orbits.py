"""The cells of one prime: each pair (n, e) that the family reaches is widened to a cell that has a
reason, until the steps of the variables lead to no new cell. Orbits.v checks the result.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, lcm

from proofs.rocq.algebra import TRIAL_BOUND
from proofs.rocq.limits import Budget, lacks
from proofs.rocq.reasons import Cell, Reasons, Subject
from proofs.rocq.syntax import Code, applied, listed

MAX_SPLITS = 10
_PARTS = {"period": "Periods", "lift": "Lifting", "step_from": "Steps"}


@dataclass(frozen=True)
class Demand:
    """What a family asks at a prime: a first cell, and for each variable (ratio, rise).

    A step multiplies n by the ratio, and adds the rise to e - slope v_p(n).
    """

    p: int
    exact: bool
    start: Cell
    moves: tuple[tuple[int, int], ...]


class _TooCoarse(Exception):
    """A cell has no reason. If it is a progression, then its residue classes still might."""


def place(subject: Subject, demand: Demand, budget: Budget) -> Code:
    """The `place` of the library, with its cells and their reasons."""
    if demand.p >= TRIAL_BOUND**2:
        raise lacks("a prime that is too large for trial division")
    search = _Cells(Reasons(subject, demand.p, demand.exact, budget), demand)
    for singles, classes in search.splits():
        before = budget.microseconds
        try:
            cells = search.cells(singles, classes)
        except _TooCoarse:
            budget.microseconds = before
            continue
        rows = (f"({applied('Cell', *vars(c).values())}, {why})" for c, why in cells.items())
        text = f"{applied('Place', demand.p, singles, classes)} {listed(rows)}"
        return Code(text, frozenset(_PARTS[why.split()[0]] for why in cells.values()))
    raise lacks(f"the rule that this claim needs at the prime {demand.p}")


class _Cells:
    def __init__(self, reasons: Reasons, demand: Demand) -> None:
        self.reasons, self.demand, self.p, self.val = reasons, demand, demand.p, reasons.val
        start = demand.start
        rises = [(rise + start.slope * self.val(g), self.val(g)) for g, rise in demand.moves]
        if start.slope > 1 or any(rise > gained for rise, gained in rises):
            raise lacks(f"the rule for a power of {self.p} that grows faster than n")
        self.grows = start.slope > 0 or any(rise > 0 for rise, _ in rises)
        # With so many factors p in m, x^m is near enough to its limit for any reason that exists.
        level = start.level + (start.slope - 1) * self.val(start.first)
        self.enough = max(level, 0) + 2 * reasons.order.bit_length() + 4

    def splits(self) -> Iterator[tuple[int, int]]:
        """Ever finer ways to cut the first cell into single numbers and progressions."""
        start = self.demand.start
        yield 0, 1
        for j in range(MAX_SPLITS if start.step else 0):
            early = self.reasons.preperiod(start.level + j) - start.first
            classes = lcm(start.step, self.reasons.period * self.p**j) // start.step
            yield max(0, -(-early // start.step)), classes

    def cells(self, singles: int, classes: int) -> dict[Cell, str]:
        a, step, slope, level = vars(self.demand.start).values()
        self.reasons.budget.spend(100 * (singles + classes))
        queue = [
            Cell(a + step * i, step * classes * (i >= singles), slope, level)
            for i in range(singles + classes)
        ]
        found: dict[Cell, str] = {}
        for cell in queue:
            self.reasons.work.spend(1 + len(found) // 2)
            if not any(self._within(cell, other) for other in found):
                wider, found_reason = self._widen(cell)
                found[wider] = found_reason
                queue += [self._moved(wider, *move) for move in self.demand.moves]
                bits = max(c.first.bit_length() for c in queue[-len(self.demand.moves) - 1 :])
                self.reasons.budget.spend(len(queue) * (bits + 20) * wider.step.bit_length() // 20)
        return found

    def _moved(self, cell: Cell, g: int, rise: int) -> Cell:
        level = cell.level + rise + (self.demand.start.slope - cell.slope) * self.val(g)
        return Cell(cell.first * g, cell.step * g, cell.slope, level)

    def _meets(self, e: int, other: int) -> bool:
        return e == other if self.demand.exact else e <= other

    def _with_slope(self, cell: Cell, slope: int) -> Cell | None:
        """The same numbers and no weaker a demand, written with another slope."""
        v = self.val(gcd(cell.first, cell.step))
        if not (self._meets(cell.slope, slope) or cell.step % self.p ** (v + 1) == 0):
            return None
        return Cell(cell.first, cell.step, slope, cell.level + (cell.slope - slope) * v)

    def _within(self, cell: Cell, other: Cell) -> bool:
        gap = gcd(cell.first - other.first, cell.step)
        if cell.first < other.first or (gap % other.step if other.step else gap):
            return False
        alike = self._with_slope(cell, other.slope)
        return alike is not None and self._meets(alike.level, other.level)

    def _widen(self, cell: Cell) -> tuple[Cell, str]:
        v = self.val(gcd(cell.first, cell.step))
        if self.grows and (sloping := self._with_slope(cell, 1)):
            for found in self.reasons.growing(sloping, min(v, self.enough)):
                return found
            if v > self.enough:
                raise lacks(f'the norm bound of rule "orbit", which the prime {self.p} needs here,')
        if flat := self._with_slope(cell, 0):
            least = min(flat.first, self.reasons.preperiod(flat.level))
            lowest = v + self.demand.exact if self.grows else 0
            highest = max(lowest, flat.level + self.reasons.order.bit_length() + 1)
            steps = [self.reasons.period * self.p**j for j in range(lowest, highest + 1)]
            for step in (s for s in steps if flat.step % s == 0):
                wider = Cell(least + (flat.first - least) % step, step, 0, flat.level)
                if reason := self.reasons.periodic(wider):
                    return wider, reason
            if reason := self.reasons.periodic(flat):
                return flat, reason
        raise _TooCoarse
