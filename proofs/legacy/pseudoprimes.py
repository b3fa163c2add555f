"""The four kinds of claim about a test on a product of powers. Each has "test" and "family".

"family"          "primes": [PRIME], and an INDUCTION as "induction" for those with no "period"
"number"          "witness": a factor, or a base to which the number fails the strong test
"counterexample"  "at": the values; "reason": "one", "prime" (with a "chain") or "fails" (with the
                  fields of a PRIME, if it names one); and perhaps a classification as "repair"
"classification"  "primes", "boxes", and a "tree" whose leaves are {"box": its position}, a prime at
                  which all members fail, or "small" for 1 or a prime

PRIME     = {"prime", "chain", "period", "vanishing"}; a "formula" in it is used by no rule
INDUCTION = {"base", "classes", "steps": [{"prime", "factors"}]}
          | {"base", "cases", "steps": [{"prime", "divisor", "remainder", "quotient"}]}
"""

from dataclasses import replace
from typing import Any

from proofs.building import COMPUTE, classified, with_least_member
from proofs.fileformat import Json, field, integer, integers, items, require
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, Classification, Refutation, goal_of
from proofs.language.encoding import read_recurrence
from proofs.language.formulas import MAX_ORDER, Atom, Statement, at_least
from proofs.language.printing import letters
from proofs.language.ranges import Box
from proofs.language.terms import Named
from proofs.legacy.fields import read_box, read_shape, read_tree
from proofs.pseudoprime_proofs import PseudoprimeProofs, at_each_prime, by_orbit
from proofs.shapes import corner, prime_power, single, within
from proofs.work import Work


class _Translation:
    """The statement of a claim, and the proofs that its fields stand for."""

    def __init__(self, claim: Json, work: Work) -> None:
        test, shape = integers(field(claim, "test")), read_shape(field(claim, "family"))
        require(1 <= len(test) <= MAX_ORDER, f"a test has 1 to {MAX_ORDER} coefficients")
        require(not shape.line, "the family has a linear factor")
        self.shape = replace(shape, variables=tuple(letters(shape.variables, ["n"]).values()))
        ranges = tuple(map(at_least, self.shape.variables, shape.starts))
        self.statement = Statement(
            ranges, Atom("pseudoprime", (Named("n", self.shape.term),), test)
        )
        self.goal, self.work = goal_of(self.statement), work
        proofs = PseudoprimeProofs.of(self.goal.conclusion, work)
        assert proofs
        self.proofs = proofs

    def least_prime(self, box: Box, primes: dict[int, Json]) -> int:
        """The first listed prime that divides the members, or 0."""
        powers = (prime_power(self.shape, p, self.work)[0] for p in primes)
        return next((power.base for power in powers if power.exponent(corner(box))), 0)

    def holds(self, box: Box, primes: dict[int, Json], passing: Proof) -> Proof:
        witness = self.least_prime(box, primes)
        require(witness, "the least member is not composite")
        return self.proofs.holds(passing, witness)

    def classification(self, record: Any) -> Classification:
        primes = _primes(record)
        orbits = {p: _orbit(primes[p]) for p in primes}
        passing = at_each_prime([*map(_prime, primes.values())], [*orbits.values()])
        failing = {p: self.proofs.fails(_prime(primes[p]), orbits[p]) for p in primes}
        boxes = [read_box(box, self.shape) for box in items(field(record, "boxes"))]

        def leaf(box: Box, node: object) -> int | Proof:
            if isinstance(node, dict):
                position = integer(field(node, "box"), 0)
                require(position < len(boxes), "the box of a leaf is not listed")
                return position
            if node == "small":
                p = self.least_prime(box, primes)
                return self.proofs.not_composite(_prime(primes[p]) if p else None)
            require(integer(node) in failing, "the prime of a leaf is not listed")
            return failing[integer(node)]

        proved = [(box, self.holds(box, primes, passing)) for box in boxes]
        tree = read_tree(field(record, "tree"), self.shape)
        return classified(self.shape.variables, self.shape.box, proved, tree, leaf)


def family(claim: Json, work: Work) -> Claim:
    read, primes = _Translation(claim, work), _primes(claim)
    covered = [p for p in primes if "period" not in primes[p]]
    induction = [_induction(field(claim, "induction"), covered)] if covered else []
    proofs = [induction[0] if p in covered else _orbit(primes[p]) for p in primes]
    passing = at_each_prime([*map(_prime, primes.values())], proofs)
    return Claim(read.statement, read.holds(read.shape.box, primes, passing))


def number(claim: Json, work: Work) -> Claim:
    read = _Translation(claim, work)
    require(not read.shape.variables, "a number has no variables")
    return Claim(read.statement, read.proofs.holds(COMPUTE, integer(field(claim, "witness"))))


def classification(claim: Json, work: Work) -> Claim:
    read = _Translation(claim, work)
    return Claim(read.statement, classification=read.classification(claim))


def counterexample(claim: Json, work: Work) -> Claim:
    read, reason = _Translation(claim, work), field(claim, "reason")
    shape, proofs = read.shape, read.proofs
    values = integers(field(claim, "at"), None, len(shape.variables))
    require(within(single(values), shape.box), "the counterexample is not a member")
    require(reason in ("one", "prime", "fails"), "the reason is unknown")
    if reason == "one":
        require(shape.member(values, work) == 1, "the member is not 1")
        proof = proofs.not_composite(None)
    elif reason == "prime":
        proof = proofs.not_composite(_prime(claim | {"prime": shape.member(values, work)}))
    elif "prime" in claim:
        proof = proofs.fails(_prime(claim), _orbit(claim) if "period" in claim else COMPUTE)
    else:
        proof = proofs.fails()
    repair = read.classification(claim["repair"]) if "repair" in claim else None
    refutation = Refutation(shape.point(values), COMPUTE, proof)
    refutation = with_least_member(refutation, read.goal, proofs.member, shape, repair, work)
    return Claim(read.statement, None, refutation, repair)


def _primes(claim: Json) -> dict[int, Json]:
    return {integer(field(record, "prime"), 2): record for record in items(field(claim, "primes"))}


def _prime(record: Json) -> Json:
    return {key: record[key] for key in ("prime", "chain") if key in record}


def _orbit(record: Json) -> Proof:
    return by_orbit({key: field(record, key) for key in ("period", "vanishing")})


def _induction(record: Json, covered: list[int]) -> Proof:
    base, steps = field(record, "base"), items(field(record, "steps"))
    if "cases" not in record:
        return Proof("factor", {"induction": record | {"covers": covered}})
    is_of_one_prime = [integer(field(step, "prime")) for step in steps] == covered[:1] == covered
    require(is_of_one_prime, "the remainder rule covers one prime")
    witness = {"base": base, "cases": record["cases"], "divisor": field(steps[0], "divisor")}
    sequences = {
        key: read_recurrence(field(steps[0], key), "b") for key in ("remainder", "quotient")
    }
    return Proof("remainder", witness | sequences)
