"""The rule: a claim that holds on a box holds everywhere. And the first point at which one fails.

Each variable counts its steps from its start. With the other counts fixed, left - right obeys a
monic recurrence in that count, on each class modulo a period and after a delay. So zeros on a box
spread along the first variable, then along the second, and so on.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, product
from math import lcm, prod

from proofs.fileformat import Json, Number, Rejected, integer, integers, require
from proofs.identities import periods, wording
from proofs.identities.defined import Domain
from proofs.identities.lines import Fractional, Line, Move, Region, as_line, line
from proofs.identities.orders import Monomial, Walk
from proofs.identities.quotients import cleared
from proofs.identities.statements import (
    Clause,
    Recurrence,
    Relation,
    Statement,
    Variable,
    read_recurrence,
    read_relation,
    read_statement,
)
from proofs.identities.surds import Value
from proofs.identities.trees import Expression
from proofs.identities.values import Point, Values, rational, whole
from proofs.work import Work

QUOTIENT = ""  # the name of a quotient's sequence, which no statement can use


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


@dataclass(frozen=True)
class StatementProof:
    """`bounds` has, for each claim, a bound for each variable. `cases` were evaluated in all."""

    statement: Statement
    bounds: tuple[tuple[Bound, ...], ...]
    cases: int
    quotient: Recurrence | None
    verdict = "proved"

    def plain(self) -> str:
        return wording.theorem(self.statement)


@dataclass(frozen=True)
class StatementRefutation:
    """The statement first fails at this point, where the sides of this claim have these values."""

    statement: Statement
    point: tuple[int, ...]
    claim: Clause
    left: Value
    right: Value
    verdict = "refuted"

    def plain(self) -> str:
        return wording.failure(self.statement, self.point)


@dataclass(frozen=True)
class IdentityProof:
    """The relation held at `terms` values of n in each of `classes` residue classes."""

    statement: Relation
    classes: int
    terms: int
    quotient: Recurrence | None
    bound: Bound
    verdict = "proved"

    def plain(self) -> str:
        return wording.theorem(self.statement.as_statement(), wide=False)


@dataclass(frozen=True)
class IdentityRefutation:
    """The relation first fails at n, where its sides have these values."""

    statement: Relation
    n: int
    left: Number
    right: Number
    verdict = "refuted"

    def plain(self) -> str:
        return wording.failure(self.statement.as_statement(), (self.n,), wide=False)


class Scope:
    """The points that a statement speaks of, and the bounds of expressions there.

    A proof can `use` a condition that some move leaves true or false for ever, and one that says
    that an expression is not 0. It shows the claims at the points that the others exclude, too.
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
        """For each variable, a bound of a function that is 0 where the node is or a condition fails."""
        if self.values.wide:
            nonzero = [("-", c.left, c.right) if c.right != 0 else c.left for c in self._used("!=")]
            for part in (node, *nonzero, *(c.right for c in self._used("|"))):
                self.domain.require_defined(part, self.region)
            node = ("*", *(cleared(part, self.values)[0] for part in (node, *nonzero)))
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
        """Whether a point meets the conditions in use. If it may, each index must be whole there."""
        if not all(self.values.holds(c, point) for c in self._used(">=", "=", "|")):
            return False
        all_whole = all(index.at(point).denominator == 1 for index in self.domain.fractional)
        require(all_whole, "an index or an exponent is not always a whole number")
        return all(self.values.holds(c, point) for c in self._used("!="))


def difference(claim: Clause, variable: str, has_quotient: bool) -> Expression:
    """An expression that is 0 only where the claim holds."""
    if claim.relation == "=":
        return ("-", claim.left, claim.right)
    if has_quotient:
        return ("-", ("*", claim.left, ("call", QUOTIENT, variable)), claim.right)
    return ("mod", claim.right, claim.left)


def _prove(
    statement: Statement, quotient: Recurrence | None, work: Work, wide: bool
) -> StatementProof:
    sequences, first = dict(statement.sequences), statement.variables[0]
    values = Values(sequences | ({QUOTIENT: quotient} if quotient else {}), work, wide)
    scope = Scope(statement.variables, statement.conditions, values)
    if quotient:
        relations = [claim.relation for claim in statement.claims]
        require(relations == ["|"], '"|", and nothing else, has a quotient')
        require(quotient.whole, "the quotient is not given by integers")
        from_its_start = scope.region.at_least(Line.of(first.name), quotient.offset)
        require(from_its_start, "the quotient is used below its first index")
    bounds, cases, vacuous = [], 0, True
    for claim in statement.claims:
        zero = difference(claim, first.name, bool(quotient))
        bounds.append(scope.bounds(zero))
        work.spend(prod(bound.side for bound in bounds[-1]))
        for steps in product(*(range(bound.side) for bound in bounds[-1])):
            point = scope.point(steps)
            if scope.admits(point):
                cases += 1
                require(values.at(zero, point) == 0, f"an identity fails at its case {cases}")
                vacuous = vacuous and not all(values.holds(c, point) for c in statement.conditions)
    require(not vacuous, "no case was found that meets the conditions")
    return StatementProof(statement, tuple(bounds), cases, quotient)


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


def failing(statement: Statement, point: Point, values: Values) -> Clause | None:
    """The first claim that fails at a point that meets the conditions."""
    if not all(values.holds(condition, point) for condition in statement.conditions):
        return None
    return next((claim for claim in statement.claims if not values.holds(claim, point)), None)


def _refute(
    statement: Statement, stated: tuple[int, ...], work: Work, wide: bool
) -> StatementRefutation:
    values = Values(dict(statement.sequences), work, wide)
    target = {v.name: x for v, x in zip(statement.variables, stated, strict=True)}
    for variable in statement.variables:
        start = 0 if variable.start is None else whole(values.at(variable.start, target))
        on_a_step = (target[variable.name] - start) % variable.step == 0
        not_before = variable.start is None or target[variable.name] >= start
        require(on_a_step and not_before, "the stated counterexample is none")
    for point in points(statement, values):
        claim = failing(statement, point, values)
        if point == target:
            break
        require(claim is None, "the relation fails before its stated counterexample")
    if claim is None:
        raise Rejected("the stated counterexample is none")
    left, right = values.at(claim.left, target), values.at(claim.right, target)
    return StatementRefutation(statement, stated, claim, left, right)


def check_statement(claim: Json, work: Work) -> StatementProof | StatementRefutation:
    statement = read_statement(claim)
    if "counterexample" in claim:
        stated = integers(claim["counterexample"], length=len(statement.variables))
        return _refute(statement, stated, work, wide=True)
    quotient = read_recurrence(claim["quotient"]) if "quotient" in claim else None
    return _prove(statement, quotient, work, wide=True)


def prove(statement: Relation, quotient: Recurrence | None, work: Work) -> IdentityProof:
    require((statement.relation == "|") == bool(quotient), '"|", and nothing else, has a quotient')
    ((bound,),) = _prove(statement.as_statement(), quotient, work, wide=False).bounds
    return IdentityProof(statement, bound.classes, bound.delay + bound.order, quotient, bound)


def check_identity(claim: Json, work: Work) -> IdentityProof | IdentityRefutation:
    statement = read_relation(claim)
    if "counterexample" not in claim:
        quotient = read_recurrence(claim["quotient"]) if "quotient" in claim else None
        return prove(statement, quotient, work)
    n = integer(claim["counterexample"], statement.start)
    found = _refute(statement.as_statement(), (n,), work, wide=False)
    return IdentityRefutation(statement, n, rational(found.left), rational(found.right))


class Evaluator:
    """Values and bounds of the expressions in n that a Relation can hold."""

    def __init__(self, sequences: Mapping[str, Recurrence], work: Work) -> None:
        self.sequences, self.work = sequences, work
        self.period = 1  # every bound given so far holds on the classes modulo this
        self._values = Values(sequences, work, wide=False)

    def value(self, node: Expression, n: int) -> Number:
        return rational(self._values.at(node, {"n": n}))

    def bound(self, node: Expression) -> int:
        """The order plus the delay. Afterwards `period` says which classes it holds on."""
        (bound,) = Scope([Variable("n", 0)], (), self._values).bounds(node)
        self.period = lcm(self.period, bound.classes)
        return bound.delay + bound.order
