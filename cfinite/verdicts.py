"""The only source of the words "proved" and "refuted": a certificate that the checker accepted."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import proofs
from cfinite import display
from proofs.fileformat import Json
from proofs.identities import IdentityProof, IdentityRefutation, Relation

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class Verdict:
    """A statement about sequences that the checker proved or refuted. True only if proved."""

    checked: IdentityProof | IdentityRefutation
    certificate: Json = field(compare=False)

    @property
    def verdict(self) -> str:
        return self.checked.verdict

    @property
    def counterexample(self) -> int | None:
        """The first n at which the statement fails."""
        return self.checked.n if isinstance(self.checked, IdentityRefutation) else None

    @property
    def statement(self) -> str:
        """The statement as text that `prove` reads."""
        return display.relation(self.checked.statement)

    def to_sympy(self) -> "sympy.Eq":
        """The equation alone, without its conditions on n or its verdict. `prove` takes one too."""
        from cfinite.symbolic import equation

        return equation(self.checked.statement)

    def __bool__(self) -> bool:
        return isinstance(self.checked, IdentityProof)

    def __repr__(self) -> str:
        n = self.counterexample
        where = "" if n is None else f" at n = {display.number(n)}"
        return f"<{self.verdict}{where}: {self.statement}>"

    def _repr_markdown_(self) -> str:
        from proofs.render import render

        return render([self.checked], "markdown")


def certify(statement: Relation, limit: int, **evidence: object) -> Verdict:
    """Hand a claim to the checker, which raises Rejected if the evidence does not settle it."""
    certificate = proofs.certificate([statement.as_json() | evidence])
    (checked,) = proofs.check(certificate, limit=limit)
    if (
        not isinstance(checked, IdentityProof | IdentityRefutation)
        or checked.statement != statement
    ):
        raise RuntimeError("the checker established a statement other than the one asked")
    return Verdict(checked, certificate)
