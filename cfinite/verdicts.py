"""The only source of the words "proved" and "refuted": a certificate that the checker accepted."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import proofs
from cfinite import display
from proofs import printing
from proofs.fileformat import Json
from proofs.identities import (
    IdentityProof,
    IdentityRefutation,
    Relation,
    Statement,
    StatementProof,
    StatementRefutation,
    wording,
)

if TYPE_CHECKING:
    import sympy

Settled = IdentityProof | IdentityRefutation | StatementProof | StatementRefutation


@dataclass(frozen=True, repr=False)
class Verdict:
    """A statement about sequences that the checker proved or refuted. True only if proved."""

    checked: Settled
    certificate: Json = field(compare=False)

    @property
    def verdict(self) -> str:
        return self.checked.verdict

    @property
    def point(self) -> dict[str, int] | None:
        """The value of each variable where the statement first fails."""
        checked = self.checked
        if isinstance(checked, StatementRefutation):
            names = (variable.name for variable in checked.statement.variables)
            return dict(sorted(zip(names, checked.point, strict=True)))
        return {"n": checked.n} if isinstance(checked, IdentityRefutation) else None

    @property
    def counterexample(self) -> int | dict[str, int] | None:
        """The first n at which the statement fails; with several variables, `point`."""
        point = self.point
        return next(iter(point.values())) if point and len(point) == 1 else point

    @property
    def statement(self) -> str:
        """The statement as text that `prove` reads."""
        statement = self.checked.statement
        return display.relation(statement) if isinstance(statement, Relation) else _text(statement)

    @property
    def conventions(self) -> list[str]:
        """What the statement means by negative indices, empty sums and the like, if it has any."""
        statement = self.checked.statement
        keys = wording.conventions(statement) if isinstance(statement, Statement) else []
        return [wording.CONVENTIONS[key] for key in keys]

    def to_sympy(self) -> "sympy.Eq":
        """The equation alone, without its conditions or its verdict. `prove` takes one too."""
        from cfinite.statements.symbols import equation

        statement = self.checked.statement
        return equation(statement.as_statement() if isinstance(statement, Relation) else statement)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        values = (f"{name} = {display.number(x)}" for name, x in (self.point or {}).items())
        where = " at " + ", ".join(values) if self.point else ""
        return f"<{self.verdict}{where}: {self.statement}>"

    def _repr_markdown_(self) -> str:
        from proofs.render import render

        return render([self.checked], "markdown")


def _text(statement: Statement) -> str:
    parts = []
    for variable in statement.variables:
        name, start, step = variable
        parts.append(f"{name} in Z" if start is None else f"{name} >= {printing.expression(start)}")
        residue = printing.expression(wording.residue(variable))
        if step == 2 and residue in "01":
            parts.append(f"{name} {'odd' if residue == '1' else 'even'}")
        elif step > 1:
            parts.append(f"{name} = {residue} mod {printing.number(step)}")
    parts += map(wording.clause, statement.conditions)
    # After a comma, a divisibility or an equation could be taken for the claim.
    supposes = any(condition.relation in ("|", "=") for condition in statement.conditions)
    return wording.claims(statement) + (" if " if supposes else ", ") + ", ".join(parts)


def certify(statement: Relation | Statement, limit: int, **evidence: object) -> Verdict:
    """Hand a claim to the checker, which raises Rejected if the evidence does not settle it."""
    certificate = proofs.certificate([statement.as_json() | evidence])
    (checked,) = proofs.check(certificate, limit=limit)
    if not isinstance(checked, Settled) or checked.statement != statement:
        raise RuntimeError("the checker established a statement other than the one asked")
    return Verdict(checked, certificate)
