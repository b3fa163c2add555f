"""From the normal form of a goal back to the form in which its theorem has each relation."""

from proofs.language.formulas import (
    FALSE,
    Atom,
    Formula,
    Iff,
    Not,
    Statement,
    atom,
    atoms,
    negation,
    normal,
    whole,
)
from proofs.language.ranges import as_range
from proofs.language.terms import Expression, transform
from proofs.render.mathematics import clause, formula


class Say:
    """Words the formulas in the proof of one statement.

    >>> from proofs.language.terms import power
    >>> stated = atom("congruent", power(2, "n"), 2, 3)
    >>> print(Say(Statement((), stated))(negation(normal(stated))))
    $2^{n} \\not\\equiv 2 \\pmod{3}$
    """

    def __init__(self, statement: Statement) -> None:
        self._stated: dict[Expression, Formula] = {}
        for stated in atoms(statement.formula):
            self._stated[negation(normal(stated))] = Not(stated)
        self._stated |= {normal(stated): stated for stated in atoms(statement.formula)}

    def __call__(self, claim: Formula) -> str:
        return formula(self.as_stated(claim))

    def clause(self, claim: Formula) -> str:
        """In brackets, unless it is one relation."""
        return clause(self.as_stated(claim))

    def as_stated(self, claim: Formula) -> Formula:
        """A relation that the statement lacks stays, but a residue class becomes a congruence."""

        def change(part: Expression) -> Expression | None:
            if part in self._stated or not isinstance(part, Formula):
                return self._stated.get(part, part)
            if isinstance(part, Iff) and FALSE in part.children:
                return self.as_stated(negation(part.right if part.left == FALSE else part.left))
            if isinstance(part, Atom) and part == whole(part.arguments[-1]):
                return atom("whole", part.arguments[-1])
            found = as_range(part) if isinstance(part, Atom) else None
            if not found or (allowed := found[1]).modulus == 1:
                return None
            if allowed.modulus == 2:
                return atom(("even", "odd")[allowed.residue], found[0])
            return atom("congruent", found[0], allowed.residue, allowed.modulus)

        return transform(claim, change)
