"""The four claims about pseudoprimes: a family, a number, a counterexample, a classification.

n passes exactly when p^v(n) divides a(n) - c1 for each of its primes, so each claim is put together
from what `depth` and `induction` establish prime by prime. docs/certificates.md has the fields.
"""

from dataclasses import dataclass
from typing import Any

from proofs import printing
from proofs.depth import Place, read_place
from proofs.fileformat import Json, Rejected, field, integer, integers, items, require
from proofs.identities import IdentityProof, check_identity
from proofs.induction import Induction, as_recurrence, check_induction
from proofs.powersums import PowerSums
from proofs.primes import require_prime, shows_composite
from proofs.shapes import (
    Box,
    Point,
    Power,
    Shape,
    corner,
    prime_power,
    read_shape,
    split,
    valuation,
    within,
)
from proofs.work import Work

MAX_ORDER = 128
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
    formulas: dict[int, IdentityProof]  # a(pn) in terms of a(n): shown, but no rule needs them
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


def _read(claim: Json, work: Work) -> tuple[Conjecture, PowerSums]:
    test = integers(field(claim, "test"))
    require(1 <= len(test) <= MAX_ORDER, f"a test has 1 to {MAX_ORDER} coefficients")
    return Conjecture(test, read_shape(field(claim, "family"))), PowerSums(test, work)


def _prime(record: Any, work: Work) -> int:
    p = integer(field(record, "prime"), 2)
    require_prime(p, record.get("chain", []), work)
    return p


def _factor(claim: Json, shape: Shape, work: Work) -> tuple[dict[int, Json], list[Power]]:
    """The record of each prime of the members, and the members as products of their powers."""
    records = {_prime(record, work): record for record in items(field(claim, "primes"))}
    for factor in shape.factors:
        rest = factor.base
        for p in records:
            rest = valuation(rest, p, work)[1]
        require(rest == 1, "a prime of the family is not listed")
    return records, [prime_power(shape, p, work)[0] for p in records]


def _composite(powers: list[Power], box: Box) -> bool:
    return sum(power.exponent(corner(box)) for power in powers) > 1


def _orbit(place: Place, box: Box) -> tuple[Place, dict[int, int]]:
    tried = place.holds_on(box)
    if tried is None:
        raise Rejected("the orbit of a prime does not show that every member passes")
    return place, tried


def check_family(claim: Json, work: Work) -> FamilyProof:
    statement, sums = _read(claim, work)
    shape = statement.family
    records, powers = _factor(claim, shape, work)
    require(_composite(powers, shape.box), "the least member is not composite")
    covers, induction = [p for p in records if "period" not in records[p]], None
    if covers:
        induction = check_induction(field(claim, "induction"), sums, powers, shape.starts, covers)
    places = [read_place(r, sums, shape, p) for p, r in records.items() if p not in covers]
    formulas = {}
    for p, record in records.items():
        if "formula" in record:
            formula = check_identity(record["formula"], work)
            ours = ("a", as_recurrence(sums)) in formula.statement.sequences
            if not (ours and isinstance(formula, IdentityProof)):
                raise Rejected("a formula is not an identity for this test")
            formulas[p] = formula
    orbits = tuple(_orbit(place, shape.box) for place in places)
    return FamilyProof(statement, tuple(powers), induction, orbits, formulas)


def check_number(claim: Json, work: Work) -> NumberProof:
    statement, sums = _read(claim, work)
    require(not statement.family.variables, "a number has no variables")
    n, witness = statement.family.member((), work), integer(field(claim, "witness"))
    require(sums.excess(n, n) == 0, "the number does not pass")
    require(shows_composite(witness, n, work), "the witness does not show the number composite")
    return NumberProof(statement, n, witness)


def check_classification(claim: Json, work: Work) -> Classification:
    statement, sums = _read(claim, work)
    shape = statement.family
    records, powers = _factor(claim, shape, work)
    places = {p: read_place(record, sums, shape, p) for p, record in records.items()}
    boxes, orbits = [], []
    for listed in items(field(claim, "boxes")):
        ranges = items(listed, len(shape.variables))
        box = tuple((integer(a), integer(s, 0)) for a, s in (items(r, 2) for r in ranges))
        require(within(box, shape.box), "a box lies outside the family")
        require(_composite(powers, box), "a box has a member that is not composite")
        boxes.append(box)
        orbits.append(tuple(_orbit(place, box) for place in places.values()))
    shallow: dict[int, dict[int, int]] = {}
    failing, parts = [], [(shape.box, field(claim, "tree"))]
    for box, node in parts:
        work.spend(5)
        if node == "small":
            single = not any(step for _, step in box)
            require(single and not _composite(powers, box), "a leaf is not 1 or a prime")
            failing.append((box, 0))
        elif not isinstance(node, dict):
            p = integer(node)
            residues = places[p].fails_on(box) if p in places else None
            require(residues, "a leaf does not fail at its prime")
            failing.append((box, p))
            shallow.setdefault(p, {}).update(residues or {})
        elif "box" in node:
            index = integer(node["box"], 0)
            require(index < len(boxes) and within(box, boxes[index]), "a leaf is not in its box")
        else:
            v, head = integer(field(node, "variable"), 0), integer(field(node, "head"), 0)
            children = items(field(node, "parts"))
            require(v < len(box) and head < len(children), "a split does not cover its box")
            parts += zip(split(box, v, head, len(children) - head), children, strict=True)
    return Classification(statement, tuple(boxes), tuple(orbits), places, tuple(failing), shallow)


def check_counterexample(claim: Json, work: Work) -> Refutation:
    statement, sums = _read(claim, work)
    shape, reason = statement.family, field(claim, "reason")
    point = integers(field(claim, "at"), None, len(shape.variables))
    single = tuple((value, 0) for value in point)
    require(within(single, shape.box), "the counterexample is not a member")
    smallest, repair = point == shape.starts, None
    if "repair" in claim:
        require(isinstance(claim["repair"], dict), "the repair is malformed")
        repair = check_classification({**claim["repair"], **statement.as_json()}, work)
        smallest = all(shape.compare(point, corner(b), work) <= 0 for b, _ in repair.failing)
    known = statement, point, reason, smallest, repair
    if reason == "one":
        require(shape.member(point, work) == 1, "the member is not 1")
        return Refutation(*known)
    if reason == "prime":
        require_prime(shape.member(point, work), claim.get("chain", []), work)
        return Refutation(*known)
    require(reason == "fails", "the reason is unknown")
    p, place = _prime(claim, work) if "prime" in claim else None, None
    if p and "period" in claim:
        place = read_place(claim, sums, shape, p)
        m, e = place.start(single)
        depth = place.depth(m, e)
        require(depth < e, "the counterexample passes")
        modulus, excess = p ** (depth + 1), place.excess(m, depth + 1)
    else:
        n = shape.member(point, work)
        modulus = p ** valuation(n, p, work)[0] if p else n
        excess = sums.excess(n, modulus)
        require(excess, "the counterexample passes")
    return Refutation(*known, p, modulus, excess, place)
