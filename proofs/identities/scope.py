"""The points that a statement speaks of, and the side of its box in each variable."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from proofs.fileformat import Rejected, require
from proofs.identities import periods
from proofs.identities.defined import Domain
from proofs.identities.lines import Fractional, Move, Region, as_line, line
from proofs.identities.orders import Monomial, Walk
from proofs.identities.quotients import cleared
from proofs.identities.statements import Clause, Statement, Variable, is_narrow
from proofs.identities.trees import Expression
from proofs.identities.values import Point, Values, whole


@dataclass(frozen=True)
class Bound:
    """On each class of one variable's steps: after `delay` values, a recurrence of this order."""

    classes: int
    delay: int
    order: int
    monomials: tuple[Monomial, ...]

    @property
    def side(self) -> int:
        return self.classes * (self.delay + self.order)


class Scope:
    """Variables and conditions. `used` are the conditions by which a proof may skip a point.

    They are those that every move leaves true or false after a delay, and those that say that an
    expression is not 0. A proof shows its claims at the points that the others exclude, too.
    """

    def __init__(self, variables: Sequence[Variable], conditions: Iterable[Clause], values: Values):
        self.variables, self.values = variables, values
        self.starts = [None if v.start is None else line(v.start, values) for v in variables]
        whole_starts = all(start is None or start.grain == 1 for start in self.starts)
        require(whole_starts, "a variable does not start at a whole number")
        ranges = ((v.name, start, None) for v, start in zip(variables, self.starts, strict=True))
        self.region = Region(tuple(ranges), values.work)
        self.used = [clause for clause in conditions if self._usable(clause)]
        gaps = [line(("-", c.left, c.right), values) for c in self._used(">=")]
        nonzero = [c.left for c in self._used("!=") if c.right == 0]
        self.domain = Domain(values, self.region, gaps, nonzero)

    def _used(self, *relations: str) -> list[Clause]:
        return [clause for clause in self.used if clause.relation in relations]

    def _usable(self, clause: Clause) -> bool:
        if clause.relation == "!=":
            return True
        if clause.relation == "|":
            try:
                modulus = periods.constant_modulus(clause.left, self.values)
                periods.cycles(clause.right, modulus, self.region, self.values)
            except Rejected:
                return False
            return True
        gap = as_line(("-", clause.left, clause.right), self.values)
        return gap is not None and any(self.region.least(x) is not None for x in (gap, -gap))

    def point(self, steps: Sequence[int]) -> dict[str, int]:
        """Where each variable has taken so many steps."""
        self.values.work.spend(2 * len(steps))
        point: dict[str, int] = {}
        for variable, start, taken in zip(self.variables, self.starts, steps, strict=True):
            point[variable.name] = (whole(start.at(point)) if start else 0) + variable.step * taken
        return point

    def bounds(self, node: Expression) -> tuple[Bound, ...]:
        """For each variable, a bound of what is 0 just where the node is or a condition fails."""
        if self.values.wide:
            nonzero = [("-", c.left, c.right) if c.right != 0 else c.left for c in self._used("!=")]
            for part in (node, *nonzero, *(c.right for c in self._used("|"))):
                self.domain.require_defined(part, self.region)
            node = ("*", *(cleared(part, self.values)[0] for part in (node, *nonzero)))
        else:
            require(is_narrow(node, self.values.work), "an expression has a sum or a function")
        found = []
        for position, start in enumerate(self.starts):
            both_ways = [self._bound(node, position, way) for way in ((1,) if start else (1, -1))]
            found.append(max(both_ways, key=lambda bound: bound.side))
        return tuple(found)

    def _move(self, position: int, steps: int) -> Move:
        """One variable takes steps, and those that start from it follow."""
        move = {self.variables[position].name: self.variables[position].step * steps}
        for variable, start in list(zip(self.variables, self.starts, strict=True))[position + 1 :]:
            move[variable.name] = start.whole_slope(move) if start else 0
        return move

    def _bound(self, node: Expression, position: int, way: int) -> Bound:
        classes = 1
        while True:
            self.values.work.spend(classes.bit_length() ** 2)
            try:
                walk = Walk(self.values, self.region, (self._move(position, way * classes),))
                space = walk.space(node)
                self._keep_conditions(walk)
                return Bound(classes, walk.delay, walk.order(space), tuple(space))
            except Fractional as error:
                classes *= error.factor

    def _keep_conditions(self, walk: Walk) -> None:
        for left, _, right in self._used("|"):
            walk.keep_remainder(right, periods.constant_modulus(left, self.values))
        for left, _, right in self._used(">=", "="):
            walk.keep_sign(line(("-", left, right), self.values))
        for index in self.domain.fractional:
            walk.slopes(index)

    def admits(self, point: Point) -> bool:
        """Whether a point meets the conditions in use. Where it may, each index has to be whole."""
        if not all(self.values.holds(c, point) for c in self._used(">=", "=", "|")):
            return False
        all_whole = all(index.at(point).denominator == 1 for index in self.domain.fractional)
        require(all_whole, "an index or an exponent is not always a whole number")
        return all(self.values.holds(c, point) for c in self._used("!="))


def _with_total(total: int, length: int) -> Iterator[tuple[int, ...]]:
    if length == 1:
        yield (total,)
        return
    for first in range(total + 1):
        for rest in _with_total(total - first, length - 1):
            yield (first, *rest)


def points(statement: Statement, values: Values) -> Iterator[dict[str, int]]:
    """All points in order: by the total of the steps taken, and then by each variable's in turn.

    A variable with no start steps through 0, 1, -1, 2, -2, ....
    """
    scope = Scope(statement.variables, (), values)
    for total in count():
        for steps in _with_total(total, len(statement.variables)):
            pairs = zip(steps, scope.starts, strict=True)
            yield scope.point(
                [t if start else (t + 1) // 2 * (2 * (t % 2) - 1) for t, start in pairs]
            )
