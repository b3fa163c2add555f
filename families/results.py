"""Answers. Each verdict but "undecided" is read off what the checker returned for the claim."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import proofs
from cfinite.errors import InputError
from families.family import Family
from families.primality import Test
from proofs import render
from proofs.fileformat import Json
from proofs.pseudoprimes import Classification, Conjecture, FamilyProof, NumberProof, Refutation
from proofs.render.exponents import describe
from proofs.render.markup import plain_prose
from proofs.render.mathematics import number
from proofs.render.statements import fault, member

if TYPE_CHECKING:
    import sympy

Established = FamilyProof | NumberProof | Refutation | Classification


@dataclass(frozen=True)
class Counterexample:
    """The smallest member that is no pseudoprime. `reason` is "fails", "prime" or "one".

    `prime` is one at which it fails, unless the member could not be factored that far.
    """

    variables: dict[str, int]
    reason: str
    prime: int | None


@dataclass(frozen=True)
class Result:
    """`verdict` is "proved", "refuted", "classified" or "undecided"; only the first and the third
    make a Result true. If it is undecided, `message` names the limit that was reached.
    """

    test: Test
    family: Family
    verdict: str
    message: str = ""
    _claim: Json | None = field(default=None, repr=False, compare=False)
    _checked: Established | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "classified")

    @property
    def counterexample(self) -> Counterexample | None:
        if not isinstance(found := self._checked, Refutation):
            return None
        values = dict(zip(self.family.starts, found.point, strict=True))
        return Counterexample(values, found.reason, found.prime)

    @property
    def holds_for(self) -> list[dict[str, dict[str, int]]] | None:
        """The boxes of exponents that give pseudoprimes, from `classify` or from a repair."""
        if not (exact := self._classification()):
            return None
        return [
            {v: {"start": a, "step": s} for v, (a, s) in zip(self.family.starts, box, strict=True)}
            for box in exact.boxes
        ]

    @property
    def certificate(self) -> Json | None:
        """Data for `json.dump`, and for `proofs.check`."""
        return proofs.certificate([self._claim]) if self._claim else None

    def _classification(self) -> Classification | None:
        found = self._checked.repair if isinstance(self._checked, Refutation) else self._checked
        return found if isinstance(found, Classification) else None

    def proof(self, format: str = "terminal") -> str:
        """The proof as "terminal" text, "latex", "markdown" or "html"."""
        if format not in render.FORMATS:
            raise InputError(f"the formats are {', '.join(render.FORMATS)}")
        return render.render([self._checked], format) if self._checked else f"{self}\n"

    def to_sympy(self) -> "sympy.Eq":
        """The congruence in question, for an undefined function a, without the verdict."""
        import sympy

        n = self.family.to_sympy()
        excess = sympy.Function("a")(n) - self.test.coefficients[0]
        return sympy.Eq(sympy.Mod(excess, n, evaluate=False), 0, evaluate=False)

    def _repr_markdown_(self) -> str:
        return self.proof("markdown") if self._checked else f"`{self}`"

    def as_json(self) -> Json:
        data: Json = {"test": list(self.test.coefficients), "family": str(self.family)}
        data["verdict"] = self.verdict
        if example := self.counterexample:
            data["counterexample"] = {k: v for k, v in vars(example).items() if v is not None}
        if (boxes := self.holds_for) is not None:
            data["holds_for"] = boxes
        return data | ({"message": self.message} if self.message else {})

    def __str__(self) -> str:
        notes = [f"{self.verdict}: {self.family}"]
        if isinstance(found := self._checked, Refutation):
            values = zip(self.family.starts, found.point, strict=True)
            where = ", ".join(f"{v}={number(x)}" for v, x in values)
            subject = f"at {where}, ${member(self.family.shape, found.point)}$" if where else "it"
            notes.append(plain_prose(f"{subject} {fault(found)}"))
        if exact := self._classification():
            boxes = plain_prose(describe(self.family.shape, exact.boxes))
            notes.append(f"it holds exactly for {boxes}" if exact.boxes else "no member passes")
        return "; ".join(notes + [self.message] * bool(self.message))


def result_of(checked: Established, claim: Json | None = None) -> Result:
    test, family = Test(checked.statement.test), Family(checked.statement.family)
    return Result(test, family, checked.verdict, "", claim, checked)


def certified(test: Test, family: Family, claim: Json, limit: int) -> Result:
    """Have the checker replay a claim, and make sure that it is about the statement asked."""
    asked = Conjecture(test.coefficients, family.shape)
    claim = {"kind": claim["kind"], **asked.as_json(), **claim}
    (checked,) = proofs.check(proofs.certificate([claim]), limit=limit)
    if not isinstance(checked, Established) or checked.statement != asked:
        raise proofs.Rejected("the certificate is about another statement than the one asked")
    return result_of(checked, claim)


def certificate_of(results: list[Result]) -> Json:
    return proofs.certificate(result._claim for result in results if result._claim)


def checked_of(results: list[Result]) -> list[Established]:
    return [result._checked for result in results if result._checked]
