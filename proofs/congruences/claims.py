"""The four claims about a condition on a family: it holds, a counterexample, a classification, and
the formulas for a valuation. docs/certificates.md has the fields."""

from dataclasses import dataclass

from proofs import printing
from proofs.congruences.cases import Cases, Fault, Holding, is_exact
from proofs.congruences.conditions import Condition, Valuation, read_condition
from proofs.congruences.forms import OTHER
from proofs.fileformat import Json, field, integer, integers, items, require
from proofs.shapes import Box, Point, Shape, corner, leaves, read_box, read_linear_shape, within
from proofs.work import Work


@dataclass(frozen=True)
class Conjecture:
    """Every member n of the family meets the condition."""

    condition: Condition
    family: Shape

    def as_json(self) -> Json:
        return {"condition": self.condition.as_json(), "family": self.family.as_json()}

    def plain(self, before: str, after: str) -> str:
        """The definitions, and a sentence about the family's members."""
        given = printing.definitions(self.condition.sequences)
        members = printing.family(self.family)
        if self.family.is_n:
            members = printing.box(("n",), self.family.box)
        return f"{given}{before} {members} {after}"


@dataclass(frozen=True)
class ConditionProof:
    statement: Conjecture
    holding: Holding
    verdict = "proved"

    def plain(self) -> str:
        subject = "Every" if self.statement.family.variables else "The number"
        return self.statement.plain(subject, f"meets: {self.statement.condition.plain()}.")


@dataclass(frozen=True)
class ConditionClassification:
    """The members that meet the condition are exactly those in the boxes."""

    statement: Conjecture
    holdings: tuple[Holding, ...]
    faults: tuple[Fault, ...]
    verdict = "classified"

    @property
    def boxes(self) -> tuple[Box, ...]:
        return tuple(holding.box for holding in self.holdings)

    def plain(self) -> str:
        claim = f"meets: {self.statement.condition.plain()}"
        if not self.boxes:
            return self.statement.plain("No", f"{claim}.")
        where = printing.boxes(self.statement.family.variables, self.boxes)
        return self.statement.plain("The number", f"{claim}; exactly for {where}.")


@dataclass(frozen=True)
class ConditionRefutation:
    statement: Conjecture
    point: Point
    fault: Fault
    smallest: bool  # whether the checker saw that every smaller member meets the condition
    repair: ConditionClassification | None
    verdict = "refuted"

    @property
    def reason(self) -> str:
        return self.fault.reason

    @property
    def prime(self) -> int | None:
        case = self.fault.case
        return case.prime if case and case.prime != OTHER else None

    def plain(self) -> str:
        variables, claim = self.statement.family.variables, self.statement.condition.plain()
        if not variables:
            return self.statement.plain("The number", f"does not meet: {claim}.")
        which = "The smallest" if self.smallest else "A"
        example = f"{which} counterexample has {printing.point(variables, self.point)}."
        if self.repair:
            where = printing.boxes(variables, self.repair.boxes)
            example += f" It holds exactly for {where}." if where else " It holds for no member."
        return self.statement.plain("Not every", f"meets: {claim}. {example}")


@dataclass(frozen=True)
class Valuations:
    """On each piece its own clause holds, and the pieces cover the family. The statement's
    condition is just the list of these clauses."""

    statement: Conjecture
    pieces: tuple[tuple[Valuation, Holding], ...]
    verdict = "proved"

    def plain(self) -> str:
        variables = self.statement.family.variables
        listed = (f"if {printing.box(variables, h.box)}: {c.plain()}" for c, h in self.pieces)
        return self.statement.plain(
            "For every", f"one of these cases applies. {'; '.join(listed)}."
        )


Established = ConditionProof | ConditionClassification | ConditionRefutation | Valuations


def _read(claim: Json, work: Work) -> tuple[Conjecture, Cases]:
    condition = read_condition(field(claim, "condition"))
    shape = read_linear_shape(field(claim, "family"))
    names = {name for name, _ in condition.sequences}
    require(shape.is_n or "n" not in shape.variables, "n is the member, so it is no variable")
    require(not names & set(shape.variables), "a variable has the name of a sequence")
    require(condition.variables <= set(shape.variables), "the family lacks a variable")
    return Conjecture(condition, shape), Cases(claim, condition, shape, work)


def check_condition(claim: Json, work: Work) -> ConditionProof:
    statement, cases = _read(claim, work)
    every_clause = range(len(statement.condition.clauses))
    holding = cases.holding(statement.family.box, field(claim, "proof"), every_clause)
    return ConditionProof(statement, holding)


def check_classification(claim: Json, work: Work) -> ConditionClassification:
    statement, cases = _read(claim, work)
    shape, every_clause = statement.family, range(len(statement.condition.clauses))
    holdings = tuple(
        cases.holding(read_box(field(record, "box"), shape), record, every_clause)
        for record in items(field(claim, "boxes"))
    )
    faults = []
    for box, node in leaves(shape.box, field(claim, "tree"), work):
        if isinstance(node, dict) and "box" in node:
            _require_inside(box, node, holdings)
        else:
            faults.append(cases.fault(box, node))
    return ConditionClassification(statement, holdings, tuple(faults))


def check_counterexample(claim: Json, work: Work) -> ConditionRefutation:
    statement, cases = _read(claim, work)
    shape = statement.family
    point = integers(field(claim, "at"), None, len(shape.variables))
    single = tuple((value, 0) for value in point)
    require(within(single, shape.box), "the counterexample is not a member")
    fault = cases.fault(single, field(claim, "fault"))
    if "repair" not in claim:
        return ConditionRefutation(statement, point, fault, point == shape.starts, None)
    require(isinstance(claim["repair"], dict), "the repair is malformed")
    repair = check_classification({**claim["repair"], **statement.as_json()}, work)
    smallest = all(shape.compare(point, corner(f.box), work) <= 0 for f in repair.faults)
    return ConditionRefutation(statement, point, fault, smallest, repair)


def check_valuations(claim: Json, work: Work) -> Valuations:
    statement, cases = _read(claim, work)
    shape, clauses = statement.family, statement.condition.clauses
    formulas = [clause for clause in clauses if isinstance(clause, Valuation) and is_exact(clause)]
    alike = len({(clause.prime, clause.value) for clause in formulas}) == 1
    require(len(formulas) == len(clauses) and alike, "the clauses are not of one valuation")
    pieces = []
    for record in items(field(claim, "boxes")):
        c = integer(field(record, "clause"), 0)
        require(c < len(clauses), "a piece has no clause")
        box = read_box(field(record, "box"), shape)
        pieces.append((formulas[c], cases.holding(box, record, range(c, c + 1))))
    for box, node in leaves(shape.box, field(claim, "tree"), work):
        _require_inside(box, node, tuple(holding for _, holding in pieces))
    return Valuations(statement, tuple(pieces))


def _require_inside(box: Box, node: object, holdings: tuple[Holding, ...]) -> None:
    position = integer(field(node, "box"), 0)
    inside = position < len(holdings) and within(box, holdings[position].box)
    require(inside, "a leaf is not in its box")
