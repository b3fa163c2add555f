"""The only source of the words "proved" and "refuted": a certificate that the checker accepted."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import proofs
from cfinite.errors import InputError
from proofs.fileformat import Json
from proofs.kernel.claims import write_claim
from proofs.kernel.theorems import Claim, Theorem
from proofs.language import printing
from proofs.language.conventions import CONVENTIONS, conventions
from proofs.language.formulas import Atom

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False, eq=False)
class Verdict:
    """A statement that the checker proved, refuted or classified. True only if proved."""

    checked: Theorem
    certificate: Json = field(compare=False)

    @property
    def verdict(self) -> str:
        return self.checked.verdict

    @property
    def point(self) -> dict[str, int] | None:
        """The value of each variable at the counterexample, under its letter in `statement`."""
        from cfinite import summaries  # `families` starts without it

        point, statement = self.checked.point, self.checked.statement
        if point is None or not summaries.is_about_sequences(statement):
            return None if point is None else dict(point)
        is_in_n = summaries.is_narrow(statement) or not point
        return {"n": next(iter(point.values()), 0)} if is_in_n else dict(point)

    @property
    def counterexample(self) -> int | dict[str, int] | None:
        """The first n at which the statement fails; with several variables, `point`."""
        point = self.point
        return next(iter(point.values())) if point and len(point) == 1 else point

    @property
    def statement(self) -> str:
        """The statement as text that `prove` reads."""
        from cfinite import summaries

        statement = self.checked.statement
        is_an_identity = summaries.is_about_sequences(statement)
        is_an_identity &= not self or summaries.has_linear_indices(statement)
        return (summaries.identity_text if is_an_identity else summaries.sentence)(statement)

    @property
    def conventions(self) -> list[str]:
        """What the statement means by negative indices, empty sums and the like, if it has any."""
        from cfinite import summaries

        statement = self.checked.statement
        if summaries.is_about_sequences(statement) and summaries.is_narrow(statement):
            return []
        return [CONVENTIONS[key] for key in conventions(statement)]

    def to_sympy(self) -> "sympy.Basic":
        """The claim alone, without its conditions or its verdict. `prove` takes an equation too."""
        from cfinite import summaries, symbols

        statement = self.checked.statement
        if summaries.is_about_sequences(statement) and not isinstance(statement.claim, Atom):
            raise InputError("a SymPy equation holds one claim, and this statement has several")
        return symbols.relation(statement.claim)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Verdict) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.checked.statement, self.verdict, self.checked.exactly

    def __repr__(self) -> str:
        values = (f"{name} = {printing.number(x)}" for name, x in (self.point or {}).items())
        where = " at " + ", ".join(values) if self.point else ""
        return f"<{self.verdict}{where}: {self.statement}>"

    def _repr_markdown_(self) -> str:
        from proofs.render import render

        return render([self.checked], "markdown")


def certify(claim: Claim, limit: int) -> Verdict:
    """Write a claim as a certificate, and have the checker replay that. It may raise Rejected."""
    certificate = proofs.certificate([write_claim(claim)])
    (checked,) = proofs.check(certificate, limit=limit)
    if checked.statement != claim.statement:
        raise proofs.Rejected("the certificate is about another statement than the one asked")
    return Verdict(checked, certificate)
