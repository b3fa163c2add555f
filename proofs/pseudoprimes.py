"""The four claims about pseudoprimes: a family, a number, a counterexample, a classification.

n passes exactly when p^v(n) divides a(n) - c1 for each of its primes, so each claim is put together
from what `depth` and `induction` establish prime by prime. docs/certificates.md has the fields.
"""

from dataclasses import replace
from typing import Any

from proofs.conjectures import Classification as Classification
from proofs.conjectures import Conjecture as Conjecture
from proofs.conjectures import FamilyProof as FamilyProof
from proofs.conjectures import NumberProof as NumberProof
from proofs.conjectures import Orbits as Orbits
from proofs.conjectures import Refutation as Refutation
from proofs.depth import Place, read_place
from proofs.fileformat import Json, Rejected, field, integer, integers, items, require
from proofs.identities import IdentityProof, check_identity
from proofs.induction import as_recurrence, check_induction
from proofs.powersums import PowerSums
from proofs.primes import require_prime, shows_composite
from proofs.shapes import (
    Box,
    Power,
    Shape,
    corner,
    leaves,
    prime_power,
    read_box,
    read_shape,
    single,
    valuation,
    within,
)
from proofs.work import Work

MAX_ORDER = 128


def check_family(claim: Json, work: Work) -> FamilyProof:
    """All members are composite, and pass at each prime by the induction or by its orbit."""
    statement, sums = _read(claim, work)
    shape = statement.family
    records, powers = _factor(claim, shape, work)
    require(_composite(powers, shape.box), "the least member is not composite")

    by_induction = [p for p in records if "period" not in records[p]]
    induction = None
    if by_induction:
        record = field(claim, "induction")
        induction = check_induction(record, sums, powers, shape.starts, by_induction)

    by_orbit = [p for p in records if p not in by_induction]
    places = [read_place(records[p], sums, shape, p) for p in by_orbit]
    formulas = {
        p: _formula(records[p]["formula"], sums) for p in records if "formula" in records[p]
    }
    return FamilyProof(
        statement=statement,
        powers=tuple(powers),
        induction=induction,
        orbits=tuple(_orbit(place, shape.box) for place in places),
        formulas=formulas,
    )


def check_number(claim: Json, work: Work) -> NumberProof:
    """The one member passes, and is composite."""
    statement, sums = _read(claim, work)
    require(not statement.family.variables, "a number has no variables")
    n = statement.family.member((), work)
    witness = integer(field(claim, "witness"))
    require(sums.excess(n, n) == 0, "the number does not pass")
    require(shows_composite(witness, n, work), "the witness does not show the number composite")
    return NumberProof(statement=statement, n=n, witness=witness)


def check_classification(claim: Json, work: Work) -> Classification:
    """The boxes hold only pseudoprimes, and each leaf of the tree is in a box or holds none."""
    statement, sums = _read(claim, work)
    shape = statement.family
    records, powers = _factor(claim, shape, work)
    places = {p: read_place(records[p], sums, shape, p) for p in records}

    boxes, orbits = [], []
    for listed in items(field(claim, "boxes")):
        box = read_box(listed, shape)
        require(_composite(powers, box), "a box has a member that is not composite")
        orbits.append(tuple(_orbit(place, box) for place in places.values()))
        boxes.append(box)

    failing = []
    shallow: dict[int, dict[int, int]] = {}
    for box, leaf in leaves(shape.box, field(claim, "tree"), work):
        if isinstance(leaf, dict):
            index = integer(field(leaf, "box"), 0)
            inside = index < len(boxes) and within(box, boxes[index])
            require(inside, "a leaf is not in its box")
        elif leaf == "small":
            one_member = all(step == 0 for _, step in box)
            require(one_member and not _composite(powers, box), "a leaf is not 1 or a prime")
            failing.append((box, 0))
        else:
            p = integer(leaf)
            residues = places[p].fails_on(box) if p in places else None
            if not residues:
                raise Rejected("a leaf does not fail at its prime")
            failing.append((box, p))
            shallow.setdefault(p, {}).update(residues)

    return Classification(
        statement=statement,
        boxes=tuple(boxes),
        orbits=tuple(orbits),
        places=places,
        failing=tuple(failing),
        shallow=shallow,
    )


def check_counterexample(claim: Json, work: Work) -> Refutation:
    """One member is 1, is prime, or fails. A repair is a classification of the same family."""
    statement, sums = _read(claim, work)
    shape = statement.family
    reason = field(claim, "reason")
    point = integers(field(claim, "at"), None, len(shape.variables))
    require(within(single(point), shape.box), "the counterexample is not a member")

    repair = None
    smallest = point == shape.starts
    if "repair" in claim:
        require(isinstance(claim["repair"], dict), "the repair is malformed")
        repair = check_classification({**claim["repair"], **statement.as_json()}, work)
        least_failures = (corner(box) for box, _ in repair.failing)
        smallest = all(shape.compare(point, other, work) <= 0 for other in least_failures)

    refutation = Refutation(
        statement=statement, point=point, reason=reason, smallest=smallest, repair=repair
    )
    if reason == "one":
        require(shape.member(point, work) == 1, "the member is not 1")
        return refutation
    if reason == "prime":
        require_prime(shape.member(point, work), claim.get("chain", []), work)
        return refutation
    require(reason == "fails", "the reason is unknown")
    p = _prime(claim, work) if "prime" in claim else None
    if p and "period" in claim:
        return _fails_by_depth(refutation, read_place(claim, sums, shape, p))
    return _fails_directly(refutation, sums, p)


def _fails_by_depth(refutation: Refutation, place: Place) -> Refutation:
    """n = p^e m, and the depth of m is below e. So n itself is never needed."""
    m, e = place.start(single(refutation.point))
    depth = place.depth(m, e)
    require(depth < e, "the counterexample passes")
    return replace(
        refutation,
        prime=place.p,
        modulus=place.p ** (depth + 1),
        excess=place.excess(m, depth + 1),
        place=place,
    )


def _fails_directly(refutation: Refutation, sums: PowerSums, p: int | None) -> Refutation:
    """a(n) - c1 is not divisible by the power of p in n; or by n, if no prime is named."""
    n = refutation.statement.family.member(refutation.point, sums.work)
    modulus = p ** valuation(n, p, sums.work)[0] if p else n
    excess = sums.excess(n, modulus)
    require(excess != 0, "the counterexample passes")
    return replace(refutation, prime=p, modulus=modulus, excess=excess)


def _read(claim: Json, work: Work) -> tuple[Conjecture, PowerSums]:
    test = integers(field(claim, "test"))
    require(1 <= len(test) <= MAX_ORDER, f"a test has 1 to {MAX_ORDER} coefficients")
    family = read_shape(field(claim, "family"))
    return Conjecture(test=test, family=family), PowerSums(test, work)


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
            _, rest = valuation(rest, p, work)
        require(rest == 1, "a prime of the family is not listed")
    return records, [prime_power(shape, p, work)[0] for p in records]


def _composite(powers: list[Power], box: Box) -> bool:
    """Whether all members in the box are composite, as the least one divides the others."""
    prime_factors = sum(power.exponent(corner(box)) for power in powers)
    return prime_factors > 1


def _orbit(place: Place, box: Box) -> tuple[Place, dict[int, int]]:
    tried = place.holds_on(box)
    if tried is None:
        raise Rejected("the orbit of a prime does not show that every member passes")
    return place, tried


def _formula(claim: Json, sums: PowerSums) -> IdentityProof:
    """An optional identity. No rule rests on it, and no proof shows it."""
    formula = check_identity(claim, sums.work)
    about_this_test = ("a", as_recurrence(sums)) in formula.statement.sequences
    if not (about_this_test and isinstance(formula, IdentityProof)):
        raise Rejected("a formula is not an identity for this test")
    return formula
