"""A conjecture about a test, and the four things that the checker can establish about one.

Only `pseudoprimes` makes these results. Each `plain` is the sentence that was established.
"""

from dataclasses import dataclass

from proofs import printing
from proofs.depth import Place
from proofs.fileformat import Json
from proofs.identities import IdentityProof
from proofs.induction import Induction
from proofs.shapes import Box, Point, Power, Shape

Orbits = tuple[tuple[Place, dict[int, int]], ...]  # each place with the residues tried there


@dataclass(frozen=True)
class Conjecture:
    """Every member of the family is a pseudoprime for the test."""

    test: tuple[int, ...]
    family: Shape

    def as_json(self) -> Json:
        return {"test": self.test, "family": self.family.as_json()}

    def sentence(self, subject: str, verb: str = "is") -> str:
        """Such as "Every n = 2^i with i >= 2 is a pseudoprime for the test (2, 1)"."""
        family, test = printing.family(self.printed), printing.signature(self.test)
        return f"{subject} {family} {verb} a pseudoprime for the test {test}"

    @property
    def printed(self) -> Shape:
        """The family, with another letter for a variable called n."""
        return printing.apart(self.family)


@dataclass(frozen=True)
class FamilyProof:
    """Each prime is covered by the induction, or by its orbit."""

    statement: Conjecture
    powers: tuple[Power, ...]
    induction: Induction | None
    orbits: Orbits
    formulas: dict[int, IdentityProof]  # a(pn) in terms of a(n): checked, but no rule needs them
    verdict = "proved"

    def plain(self) -> str:
        subject = "Every" if self.statement.family.variables else "The number"
        return f"{self.statement.sentence(subject)}."


@dataclass(frozen=True)
class NumberProof:
    """The one member n passes, and the witness shows that it is composite."""

    statement: Conjecture
    n: int
    witness: int
    verdict = "proved"

    def plain(self) -> str:
        return f"{self.statement.sentence('The number')}."


@dataclass(frozen=True)
class Classification:
    """The members that are pseudoprimes are exactly those in the boxes."""

    statement: Conjecture
    boxes: tuple[Box, ...]
    orbits: tuple[Orbits, ...]  # for each box
    places: dict[int, Place]
    failing: tuple[tuple[Box, int], ...]  # the others, by the prime that fails; 0: not composite
    shallow: dict[int, dict[int, int]]  # for each prime, the residues at which it fails, and an e
    verdict = "classified"

    def plain(self) -> str:
        variables = self.statement.printed.variables
        if not variables:
            return f"{self.statement.sentence('The number', 'is' if self.boxes else 'is not')}."
        if not self.boxes:
            return f"{self.statement.sentence('No')}."
        boxes = printing.boxes(variables, self.boxes)
        return f"{self.statement.sentence('The number')} exactly for {boxes}."


@dataclass(frozen=True)
class Refutation:
    """The member at `point` is 1, is prime, or has a(n) - c1 = excess, not 0, modulo a divisor."""

    statement: Conjecture
    point: Point
    reason: str
    smallest: bool  # whether the checker saw that every smaller member is a pseudoprime
    repair: Classification | None
    prime: int | None = None
    modulus: int = 0
    excess: int = 0
    place: Place | None = None  # when n itself is too large to use
    verdict = "refuted"

    def plain(self) -> str:
        shape = self.statement.printed
        fault = {"one": "is not composite", "prime": "is prime", "fails": "fails"}[self.reason]
        if self.prime:
            fault += f" at the prime {printing.number(self.prime)}"
        if not shape.variables:
            return f"{self.statement.sentence('The number', 'is not')}: it {fault}."
        text = (
            f"{self.statement.sentence('Not every')}. "
            f"{'The smallest' if self.smallest else 'A'} counterexample has "
            f"{printing.point(shape.variables, self.point)}: "
            f"n = {printing.member(shape, self.point)} {fault}."
        )
        return f"{text} {self.repair.plain()}" if self.repair else text
