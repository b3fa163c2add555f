"""The four claims about a condition on a family: it holds, a counterexample, a classification, and
the formulas for a valuation. docs/certificates.md has the fields."""

from dataclasses import dataclass

from proofs import printing
from proofs.congruences.cases import Cases, Fault, Holding, is_exact
from proofs.congruences.conditions import Condition, Valuation, parts, read_condition
from proofs.congruences.forms import OTHER
from proofs.fileformat import Json, field, integer, integers, items, require
from proofs.identities import Expression, wording
from proofs.identities.trees import operation
from proofs.shapes import (
    Box,
    Point,
    Shape,
    corner,
    leaves,
    read_box,
    read_linear_shape,
    single,
    within,
)
from proofs.work import Work


@dataclass(frozen=True)
class Conjecture:
    """Every member n of the family meets the condition."""

    condition: Condition
    family: Shape

    def as_json(self) -> Json:
        return {"condition": self.condition.as_json(), "family": self.family.as_json()}

    def asked(self) -> str:
        """The condition as a conjunction. After a comma, "n odd" would read as a hypothesis."""
        condition = self.condition
        texts = [clause.plain() for clause in condition.clauses]
        if condition.step > 1:
            residue, step = map(printing.number, (condition.residue, condition.step))
            texts.append(f"n = {residue} (mod {step})")
        if condition.nature:
            texts.append(f"n is {condition.nature}")
        return " and ".join(texts)

    def conventions(self) -> list[str]:
        """The keys of those CONVENTIONS that give the values their meaning."""
        nodes = [node for clause in self.condition.clauses for node in parts(clause.value)]
        used = set(map(operation, nodes))
        if any(operation(node) == "^" and _may_be_0_to_the_0(*node[1:]) for node in nodes):
            used.add("0^0")
        return [key for key in wording.CONVENTIONS if key in used]

    def plain(self, before: str, after: str) -> str:
        """The definitions, and a sentence about the family's members."""
        given = printing.definitions(self.condition.sequences)
        members = printing.family(self.family)
        if self.family.is_n:
            members = printing.box(("n",), self.family.box)
        meanings = "; ".join(wording.CONVENTIONS[key] for key in self.conventions())
        return f"{given}{before} {members} {after}" + (f" Here {meanings}." if meanings else "")


def _may_be_0_to_the_0(base: Expression, exponent: Expression) -> bool:
    base_varies, exponent_varies = (
        any(isinstance(part, str) for part in parts(tree)) for tree in (base, exponent)
    )
    return exponent_varies and (base == 0 or base_varies)


@dataclass(frozen=True)
class ConditionProof:
    statement: Conjecture
    holding: Holding
    verdict = "proved"

    def plain(self) -> str:
        subject = "Every" if self.statement.family.variables else "The number"
        return self.statement.plain(subject, f"meets: {self.statement.asked()}.")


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
        variables, claim = self.statement.family.variables, self.statement.asked()
        if not variables:
            verb = "meets" if self.boxes else "does not meet"
            return self.statement.plain("The number", f"{verb}: {claim}.")
        if not self.boxes:
            return self.statement.plain("No", f"meets: {claim}.")
        where = printing.boxes(variables, self.boxes)
        return self.statement.plain("The number", f"meets: {claim}; exactly for {where}.")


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
        variables, claim = self.statement.family.variables, self.statement.asked()
        if not variables:
            return self.statement.plain("The number", f"does not meet: {claim}.")
        which = "The smallest" if self.smallest else "A"
        example = f"{which} counterexample has {printing.point(variables, self.point)}."
        if self.repair:
            where = printing.boxes(variables, self.repair.boxes)
            example += f" It holds exactly for {where}." if where else " It holds for no member."
        return self.statement.plain("Not every", f"meets: {claim}. {example}")


@dataclass(frozen=True)
class Alternatives(Conjecture):
    """Every member meets one of the clauses. This never equals the Conjecture that it meets all."""


@dataclass(frozen=True)
class Valuations:
    """On each piece its own clause holds, and the pieces cover the family."""

    statement: Alternatives
    pieces: tuple[tuple[Valuation, Holding], ...]
    verdict = "proved"

    def plain(self) -> str:
        variables = self.statement.family.variables
        if not variables:
            clauses = " and ".join(clause.plain() for clause, _ in self.pieces)
            return self.statement.plain("The number", f"meets: {clauses}.")
        cases = "; ".join(
            f"if {printing.box(variables, holding.box)}: {clause.plain()}"
            for clause, holding in self.pieces
        )
        cover = "is in one of these cases, and meets each that it is in"
        return self.statement.plain("Every", f"{cover}: {cases}.")


Established = ConditionProof | ConditionClassification | ConditionRefutation | Valuations


def _read(claim: Json, work: Work) -> tuple[Conjecture, Cases]:
    condition = read_condition(field(claim, "condition"))
    shape = read_linear_shape(field(claim, "family"))
    names, variables = {name for name, _ in condition.sequences}, set(shape.variables)
    require(shape.is_n or "n" not in variables, "n is the member, so it is no variable")
    require(not names & variables, "a variable has the name of a sequence")
    require(condition.variables <= variables, "the family lacks a variable")
    return Conjecture(condition, shape), Cases(claim, condition, shape, work)


def check_condition(claim: Json, work: Work) -> ConditionProof:
    statement, cases = _read(claim, work)
    every_clause = range(len(statement.condition.clauses))
    holding = cases.holding(statement.family.box, field(claim, "proof"), every_clause)
    return ConditionProof(statement, holding)


def check_classification(claim: Json, work: Work) -> ConditionClassification:
    return _classification(claim, *_read(claim, work), work)


def _classification(
    claim: object, statement: Conjecture, cases: Cases, work: Work
) -> ConditionClassification:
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
    box = single(point)
    require(within(box, shape.box), "the counterexample is not a member")
    fault = cases.fault(box, field(claim, "fault"))
    if "repair" not in claim:
        return ConditionRefutation(statement, point, fault, point == shape.starts, None)
    its_cases = Cases(claim["repair"], statement.condition, shape, work)
    repair = _classification(claim["repair"], statement, its_cases, work)
    failing = (corner(found.box) for found in repair.faults)
    smallest = all(shape.compare(point, least, work) <= 0 for least in failing)
    return ConditionRefutation(statement, point, fault, smallest, repair)


def check_valuations(claim: Json, work: Work) -> Valuations:
    statement, cases = _read(claim, work)
    shape, clauses = statement.family, statement.condition.clauses
    formulas = [clause for clause in clauses if isinstance(clause, Valuation) and is_exact(clause)]
    require(len(formulas) == len(clauses), "a clause is no formula for a valuation")
    are_alike = len({(clause.prime, clause.value) for clause in formulas}) == 1
    require(are_alike, "the clauses are not of one valuation")
    pieces = []
    for record in items(field(claim, "boxes")):
        c = integer(field(record, "clause"), 0)
        require(c < len(clauses), "a piece has no clause")
        box = read_box(field(record, "box"), shape)
        pieces.append((formulas[c], cases.holding(box, record, range(c, c + 1))))
    holdings = tuple(holding for _, holding in pieces)
    for box, node in leaves(shape.box, field(claim, "tree"), work):
        _require_inside(box, node, holdings)
    return Valuations(Alternatives(statement.condition, shape), tuple(pieces))


def _require_inside(box: Box, node: object, holdings: tuple[Holding, ...]) -> None:
    position = integer(field(node, "box"), 0)
    require(position < len(holdings), "a leaf is in a box that is not listed")
    require(within(box, holdings[position].box), "a leaf is not in its box")
