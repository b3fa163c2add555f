"""The rule: a claim that holds on a box holds everywhere. And the first point at which one fails.

Each variable counts its steps from its start. With the other counts fixed, left - right obeys a
monic recurrence in that count, on each class modulo a period and after a delay. So zeros on a box
spread along the first variable, then along the second, and so on.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, islice, product
from math import lcm, prod

from proofs.fileformat import Json, Number, Rejected, integer, integers, require
from proofs.identities import wording
from proofs.identities.lines import Line
from proofs.identities.scope import Bound, Scope, points
from proofs.identities.statements import (
    Clause,
    Recurrence,
    Relation,
    Statement,
    Variable,
    is_wide,
    read_recurrence,
    read_relation,
    read_statement,
)
from proofs.identities.surds import Value
from proofs.identities.trees import Expression
from proofs.identities.values import Point, Values, rational, whole
from proofs.work import Work

QUOTIENT = ""  # the name of a quotient's sequence, which no statement can use
_WITNESSES = 1000  # first points that may show, like the box, that a statement is not vacuous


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


def difference(claim: Clause, variable: str, has_quotient: bool) -> Expression:
    """An expression that is 0 only where the claim holds."""
    if claim.relation == "=":
        return ("-", claim.left, claim.right)
    if has_quotient:
        return ("-", ("*", claim.left, ("call", QUOTIENT, variable)), claim.right)
    return ("mod", claim.right, claim.left)


def _prove(
    statement: Statement, quotient: Recurrence | None, work: Work, wide: bool, forwards: bool
) -> StatementProof:
    sequences, first = dict(statement.sequences), statement.variables[0]
    values = Values(sequences | ({QUOTIENT: quotient} if quotient else {}), work, wide, forwards)
    scope = Scope(statement.variables, statement.conditions, values)
    if quotient:
        relations = [claim.relation for claim in statement.claims]
        require(relations == ["|"], '"|", and nothing else, has a quotient')
        require(quotient.whole, "the quotient is not given by integers")
        from_its_start = scope.region.at_least(Line.of(first.name), quotient.offset)
        require(from_its_start, "the quotient is used below its first index")
    bounds, tried = [], []
    for claim in statement.claims:
        zero = difference(claim, first.name, bool(quotient))
        bounds.append(scope.bounds(zero))
        work.spend(5 * prod(bound.side for bound in bounds[-1]))
        for steps in product(*(range(bound.side) for bound in bounds[-1])):
            point = scope.point(steps)
            if scope.admits(point):
                tried.append(point)
                require(values.at(zero, point) == 0, f"an identity fails at its case {len(tried)}")
    candidates = chain(tried, islice(points(statement, values), _WITNESSES))
    has_a_case = any(_meets_conditions(statement, point, values) for point in candidates)
    require(has_a_case, "no case was found that meets the conditions")
    return StatementProof(statement, tuple(bounds), len(tried), quotient)


def _meets_conditions(statement: Statement, point: Point, values: Values) -> bool:
    return all(values.holds(condition, point) for condition in statement.conditions)


def failing(statement: Statement, point: Point, values: Values) -> Clause | None:
    """The first claim that fails at a point that meets the conditions."""
    if not _meets_conditions(statement, point, values):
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
    return _prove(statement, quotient, work, wide=True, forwards=False)


def prove(statement: Relation, quotient: Recurrence | None, work: Work) -> IdentityProof:
    """For the other rules. The relation may hold any operation, but nothing runs backwards."""
    wide = is_wide(("-", statement.left, statement.right), work)
    return _prove_relation(statement, quotient, work, wide)


def _prove_relation(
    statement: Relation, quotient: Recurrence | None, work: Work, wide: bool
) -> IdentityProof:
    require((statement.relation == "|") == bool(quotient), '"|", and nothing else, has a quotient')
    ((bound,),) = _prove(statement.as_statement(), quotient, work, wide, forwards=True).bounds
    return IdentityProof(statement, bound.classes, bound.delay + bound.order, quotient, bound)


def check_identity(claim: Json, work: Work) -> IdentityProof | IdentityRefutation:
    statement = read_relation(claim)
    if "counterexample" not in claim:
        quotient = read_recurrence(claim["quotient"]) if "quotient" in claim else None
        return _prove_relation(statement, quotient, work, wide=False)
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
