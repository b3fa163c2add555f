"""What the checker establishes about a family with one parameter, and its plain sentences."""

from dataclasses import dataclass, replace
from typing import ClassVar

from proofs import printing
from proofs.classical.cover import Cover, Single
from proofs.classical.members import Sequences, Statement
from proofs.classical.polynomials import characteristic
from proofs.classical.spans import substitute
from proofs.classical.trials import Trial
from proofs.congruences.conditions import Clause, Divides, Valuation
from proofs.identities import Expression
from proofs.shapes import Box

FAULTS = {
    "fraction": "is not a whole number",
    "negative": "is not positive",
    "residue": "lies in another residue class",
    "fails": "fails",
    "one": "is neither prime nor composite",
    "prime": "is prime",
    "composite": "is composite",
}


@dataclass(frozen=True)
class Established:
    statement: Statement
    sequences: Sequences  # the statement's, and those that the lemmas use
    cover: Cover
    verdict: ClassVar[str]

    def plain(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class Proof(Established):
    """Every member passes. `example` is one, with whether it is the first."""

    example: tuple[Trial, bool] | None
    verdict = "proved"

    def plain(self) -> str:
        statement = self.statement
        return f"{_definitions(statement)}Every {_members(statement)} {_passes(statement)}."


@dataclass(frozen=True)
class Classification(Established):
    """A member passes if its variable has one of the residues or is `extra`, and is not `without`.

    `boxes` are progressions that hold those values of the variable, and no other member's.
    """

    modulus: int
    residues: tuple[int, ...]
    without: tuple[int, ...]
    extra: tuple[int, ...]
    boxes: tuple[Box, ...]
    verdict = "classified"

    def plain(self) -> str:
        statement = self.statement
        subject = f"{_definitions(statement)}The number {_members(statement)} {_passes(statement)}"
        return f"{subject} {self.values()}."

    def values(self, letter: str = "") -> str:
        t = printing.name(letter or self.statement.letter)
        cases = [f"{t} = {_listed(self.extra)}"] if self.extra else []
        if self.residues:
            classes = f"{t} = {_listed(self.residues)} (mod {printing.number(self.modulus)})"
            classes = f"every such {t}" if self.modulus == self.statement.family.step else classes
            cases.append(classes + f" other than {_listed(self.without)}" * bool(self.without))
        return f"exactly for {'; and for '.join(cases)}" if cases else f"for no such {t}"


@dataclass(frozen=True)
class Refutation(Established):
    """`smallest` is whether the checker saw that no smaller value of the variable fails."""

    failure: Single
    smallest: bool
    prime: int | None
    repair: Classification | None
    verdict = "refuted"

    @property
    def point(self) -> tuple[int]:
        return (self.failure.at,)

    @property
    def reason(self) -> str:
        """One of those of a Trial."""
        if isinstance(self.failure, Trial):
            return self.failure.reason
        goal = next(finding.goal for finding in self.failure.findings if not finding.holds)
        if goal == ("nature",):
            return "prime" if self.statement.question.nature == "composite" else "composite"
        return {"whole": "fraction", "residue": "residue"}.get(str(goal[0]), "fails")

    @property
    def fault(self) -> str:
        """What is wrong with the member, as the rest of a sentence about it."""
        where = f" at the prime {printing.number(self.prime)}" if self.prime else ""
        return FAULTS[self.reason] + where

    def plain(self) -> str:
        statement, t = self.statement, printing.name(self.statement.letter)
        return (
            f"{_definitions(statement)}Not every {_members(statement)} {_passes(statement)}. "
            f"{'The first' if self.smallest else 'A'} counterexample has "
            f"{t} = {printing.number(self.failure.at)}, where n {self.fault}."
            + (f" It holds {self.repair.values()}." if self.repair else "")
        )


def renamed(clause: Clause, names: dict[str, Expression]) -> Clause:
    value = substitute(clause.value, names)
    if isinstance(clause, Divides):
        return Divides(substitute(clause.modulus, names), value)
    return Valuation(clause.prime, value, substitute(clause.equals, names), clause.exact)


def _listed(values: tuple[int, ...]) -> str:
    return ", ".join(map(printing.number, values))


def _definitions(statement: Statement) -> str:
    family = statement.family
    used = dict(family.sequences + (family.given.sequences if family.given else ()))
    return printing.definitions(
        statement.sequences if statement.condition else sorted(used.items())
    )


def _members(statement: Statement) -> str:
    family, t = statement.family, statement.letter

    def written(tree: Expression) -> str:
        return printing.expression(substitute(tree, {"n": t}))

    f = printing.expression(substitute(characteristic(statement.f or ()).tree, {"n": "X"}))
    clauses = [printing.progression(t, family.start, family.step)]
    clauses += [f"{printing.name(t)} != {printing.number(x)}" for x in family.without]
    clauses += [f"{written(tree)} prime" for tree in family.primes]
    clauses += [f"{written(tree)} composite" for tree in family.composites]
    clauses += [f"{f} a product of distinct linear factors mod {written(x)}" for x in family.splits]
    clauses += [
        renamed(c, {"n": t}).plain() for c in (family.given.clauses if family.given else ())
    ]
    return f"n = {written(family.formula)} with {' and '.join(clauses)}"


def _passes(statement: Statement) -> str:
    if statement.test:
        return f"is a pseudoprime for the test {printing.signature(statement.test)}"
    question, variable = statement.question, statement.family.variable
    names = {} if variable == "n" else {variable: statement.letter}
    clauses = tuple(renamed(clause, names) for clause in question.clauses)
    asked = replace(question, clauses=clauses)
    return f"is a positive integer that meets the condition {asked.plain()}"
