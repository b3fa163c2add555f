"""Answers. Each verdict but "undecided" is read off what the checker returned for the claim."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import proofs
from cfinite.errors import InputError
from families.family import Family
from families.primality import Test
from families.questions import Question
from proofs import printing, render
from proofs.checker import Checked
from proofs.conjectures import Conjecture, Refutation
from proofs.fileformat import Json
from proofs.render.exponents import describe
from proofs.render.markup import plain_prose
from proofs.render.statements import fault, member
from proofs.shapes import Box, Shape

if TYPE_CHECKING:
    import sympy

    from families.conditions import Condition


@dataclass(frozen=True)
class Counterexample:
    """The smallest member that is no pseudoprime, or that does not meet the condition.

    `reason` is "fails", or else what is wrong with the member itself, such as "prime" or "one".
    `prime` is one at which it fails, unless the member could not be factored that far.
    """

    variables: dict[str, int]
    reason: str
    prime: int | None


@dataclass(frozen=True)
class Result:
    """`verdict` is "proved", "refuted", "classified" or "undecided"; only the first and the third
    make a Result true. If it is undecided, `message` says why. Either `test` or `condition` is
    None.
    """

    test: Test | None
    family: Family
    verdict: str
    message: str = ""
    _claim: Json | None = field(default=None, repr=False, compare=False)
    _checked: Any = field(default=None, repr=False, compare=False)
    condition: "Condition | None" = None
    _formulas: bool = field(default=False, repr=False)  # whether it is an answer of `valuation`

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "classified")

    @property
    def counterexample(self) -> Counterexample | None:
        if self.verdict != "refuted":
            return None
        values = dict(zip(self.family.starts, self._checked.point, strict=True))
        return Counterexample(values, self._checked.reason, self._checked.prime)

    @property
    def holds_for(self) -> list[dict[str, dict[str, int]]] | None:
        """The boxes of the variables whose members pass, from `classify` or from a repair."""
        exact = self._classification()
        return list(map(self._box, exact.boxes)) if exact else None

    @property
    def pieces(self) -> list[Json] | None:
        """From `valuation`: boxes that cover the family, each with its formula."""
        if not (self._formulas and self._checked):
            return None
        return [
            {"box": self._box(holding.box), "valuation": _formula(clause.equals)}
            for clause, holding in self._checked.pieces
        ]

    @property
    def certificate(self) -> Json | None:
        """Data for `json.dump`, and for `proofs.check`."""
        return proofs.certificate([self._claim]) if self._claim else None

    def _box(self, box: Box) -> dict[str, dict[str, int]]:
        ranges = zip(self.family.starts, box, strict=True)
        return {variable: {"start": start, "step": step} for variable, (start, step) in ranges}

    def _classification(self) -> Any:
        if self.verdict == "refuted":
            return self._checked.repair
        return self._checked if self.verdict == "classified" else None

    def proof(self, format: str = "terminal") -> str:
        """The proof as "terminal" text, "latex", "markdown", "html" or "rocq"."""
        if format not in render.FORMATS:
            raise InputError(f"the formats are {', '.join(render.FORMATS)}")
        if not self._checked and format == "rocq":
            raise InputError(f"there is no theorem to export: {self}")
        from cfinite.cli.publishing import rendered

        return rendered([self._checked], format) if self._checked else f"{self}\n"

    def to_sympy(self) -> "sympy.Basic":
        """The claim, with undefined functions for its sequences, and without the verdict."""
        import sympy

        n = self.family.to_sympy()
        if self.condition:
            return self.condition.to_sympy(n)
        assert self.test
        excess = sympy.Function("a")(n) - self.test.coefficients[0]
        return sympy.Eq(sympy.Mod(excess, n, evaluate=False), 0, evaluate=False)

    def _repr_markdown_(self) -> str:
        return self.proof("markdown") if self._checked else f"`{self}`"

    def as_json(self) -> Json:
        data = self._question() | {"family": str(self.family)}
        if given := self.family.given:
            data["given"] = given
        data["verdict"] = self.verdict
        if example := self.counterexample:
            data["counterexample"] = {k: v for k, v in vars(example).items() if v is not None}
        if (boxes := self.holds_for) is not None:
            data["holds_for"] = boxes
        if self._formulas:
            data["pieces"] = self.pieces
        return data | ({"message": self.message} if self.message else {})

    def _question(self) -> Json:
        if self.test:
            return {"test": list(self.test.coefficients)}
        if not (self.condition and self._formulas):
            return {"condition": str(self.condition)}
        clause: Any = self.condition.statement.clauses[0]
        return {"expression": printing.tight(clause.value), "prime": clause.prime}

    def __str__(self) -> str:
        given = f", given {self.family.given}" if self.family.given else ""
        notes = [f"{self.verdict}: {self.family}{given}", *self._notes()]
        return "; ".join(notes + [self.message] * bool(self.message))

    def _notes(self) -> list[str]:
        shape, found, notes = self.family.shape, self._checked, []
        if not isinstance(shape, Shape):
            from families import classical

            return classical.notes(found) if found else []
        if example := self.counterexample:
            where = ", ".join(f"{v}={printing.number(x)}" for v, x in example.variables.items())
            subject = f"at {where}, ${member(shape, found.point)}$" if where else "it"
            notes.append(plain_prose(f"{subject} {_fault(found)}"))
        if exact := self._classification():
            none = "no member is a pseudoprime" if self.test else "no member meets it"
            boxes = plain_prose(describe(shape, exact.boxes))
            notes.append(f"it holds exactly for {boxes}" if exact.boxes else none)
        for clause in dict.fromkeys(c for c, _ in found.pieces) if self.pieces else ():
            boxes = describe(shape, [holding.box for c, holding in found.pieces if c == clause])
            notes.append(f"{_formula(clause.equals)} for {plain_prose(boxes)}")
        return notes


def _fault(found: Any) -> str:
    if isinstance(found, Refutation):
        return fault(found)
    from proofs.render import congruences

    return congruences.fault(found.reason, found.prime)


def _formula(node: Any) -> str:
    return "infinity" if isinstance(node, tuple) and node[::2] == ("v", 0) else printing.tight(node)


def _result(question: Question, family: Family, verdict: str, **fields: Any) -> Result:
    if isinstance(question, Test):
        return Result(question, family, verdict, **fields)
    return Result(None, family, verdict, condition=question, **fields)


def undecided(question: Question, family: Family, message: str) -> Result:
    return _result(question, family, "undecided", message=message)


def is_about_a_family(checked: Checked) -> bool:
    return hasattr(checked.statement, "family")


def result_of(checked: Checked, claim: Json | None = None) -> Result:
    """The Result of anything that the checker established about a family."""
    statement = checked.statement
    question: Question
    if test := getattr(statement, "test", None):
        question = Test(test)
    else:
        from families.conditions import of_statement

        question = of_statement(statement.condition)
    fields = {"_claim": claim, "_checked": checked, "_formulas": hasattr(checked, "pieces")}
    return _result(question, Family(statement.family), checked.verdict, **fields)


def certified(
    question: Question, family: Family, claim: Json, limit: int, formulas: bool = False
) -> Result:
    """Have the checker replay a claim, and make sure that it is about the statement asked.

    With `formulas`, the clauses of the question are alternatives, as `valuation` finds them.
    """
    asked = _statement(question, family, formulas)
    claim = {"kind": claim["kind"], **asked.as_json(), **claim}
    (checked,) = proofs.check(proofs.certificate([claim]), limit=limit)
    if checked.statement != asked:
        raise proofs.Rejected("the certificate is about another statement than the one asked")
    fields = {"_claim": claim, "_checked": checked, "_formulas": formulas}
    return _result(question, Family(family.shape), checked.verdict, **fields)


def _statement(question: Question, family: Family, formulas: bool) -> Any:
    shape = family.shape
    if not isinstance(shape, Shape):
        from proofs.classical.members import Statement

        if isinstance(question, Test):
            return Statement(shape, question.coefficients, None)
        return Statement(shape, None, question.statement)
    if isinstance(question, Test) and not shape.line:
        return Conjecture(question.coefficients, shape)
    from families.conditions import as_condition
    from proofs.congruences import claims

    condition, members = as_condition(question, shape)
    form = claims.Alternatives if formulas else claims.Conjecture
    return form(condition.statement, members)


def certificate_of(results: list[Result]) -> Json:
    return proofs.certificate(result._claim for result in results if result._claim)


def checked_of(results: list[Result]) -> list[Checked]:
    return [result._checked for result in results if result._checked]
