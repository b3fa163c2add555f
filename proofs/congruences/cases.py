"""That a condition holds on a whole box of a family, or fails on all of it.

A modulus divides a value exactly when it does at each prime, so each clause is shown prime by
prime. For each of these parts a tree splits the box into cases that one rule settles.

    PROOF = {"parts": [[clause, a prime or 0 for all the others, NODE]], "witness" or "chain"}
    NODE  = {"variable", "head", "parts": [NODE]} | "value" for one member | the fields of bounds
    FAULT = "residue" | "one" | {"chain"} if n is prime | {"witness"} if n is composite
          | {"clause", "prime", and the fields of bounds} | {"clause"} for one member
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from proofs.congruences.bounds import Bounds, Local
from proofs.congruences.conditions import Clause, Condition, Divides, parts, symbol_of
from proofs.congruences.expansions import read_expansion
from proofs.congruences.forms import OTHER, Form, Valuer
from proofs.congruences.members import Members
from proofs.congruences.product import read_zero
from proofs.congruences.values import Value, Values
from proofs.fileformat import Json, Number, field, integer, items, require, size
from proofs.primes import require_prime, shows_composite
from proofs.shapes import Box, Shape, leaves, valuation
from proofs.work import Work


@dataclass(frozen=True)
class Case:
    """One clause on one box: at one prime by bounds, or whole by its value at one member."""

    box: Box
    clause: int
    prime: int
    evidence: Bounds | Value
    wanted: Form | None = None


@dataclass(frozen=True)
class Holding:
    """`witness` shows the members composite, where the condition asks for that."""

    box: Box
    cases: tuple[Case, ...]
    witness: int | None


@dataclass(frozen=True)
class Fault:
    """`reason` is "fails", with its case; "residue"; or what n is: "one", "prime", "composite"."""

    box: Box
    reason: str
    case: Case | None = None


def is_exact(clause: Clause) -> bool:
    return not isinstance(clause, Divides) and clause.exact


def wanted(clause: Clause, valuer: Valuer) -> Form:
    """The valuation that a clause asks of its value."""
    if isinstance(clause, Divides):
        return valuer.valuation(clause.modulus)
    return valuer.formula(clause.equals)


def meets(clause: Clause, found: Bounds, asked: Form) -> bool:
    return found.lower.at_least(asked) and (not is_exact(clause) or asked.at_least(found.upper))


def misses(clause: Clause, found: Bounds, asked: Form) -> bool:
    return asked.above(found.upper) or (is_exact(clause) and found.lower.above(asked))


def primes_of(clause: Clause, listed: list[int]) -> list[int]:
    return [*listed, OTHER] if isinstance(clause, Divides) else [clause.prime]


def weight(clause: Clause) -> int:
    """The steps that it takes to walk over a clause, or to print it."""
    other = clause.modulus if isinstance(clause, Divides) else clause.equals
    nodes = (node for tree in (clause.value, other) for node in parts(tree))
    return sum(4 + (size(node) ** 2 >> 18 if isinstance(node, Number) else 0) for node in nodes)


class Cases:
    """A condition and a family, with the primes, expansions and zeros that a claim lists."""

    def __init__(self, claim: Json, condition: Condition, shape: Shape, work: Work) -> None:
        self.condition, self.shape, self.work = condition, shape, work
        self.weights = [weight(clause) for clause in condition.clauses]
        self.primes = [self._prime(record) for record in items(field(claim, "primes"))]
        require(condition.primes <= set(self.primes), "the prime of a valuation is not listed")
        listed = items(field(claim, "expansions"))
        work.spend(len(listed) * max(self.weights))
        self.expansions = [read_expansion(record, condition, work) for record in listed]
        self.values = Values(condition, self.expansions, work)
        self._locals: dict[tuple[int, int], Local] = {}
        for record in items(field(claim, "zeros")):
            local = self._local(record, integer(field(record, "prime"), 2))
            local.zeros.append(read_zero(record, local.terms, local.p))

    def _prime(self, record: Any) -> int:
        p = integer(field(record, "prime"), 2)
        require_prime(p, record.get("chain", []), self.work)
        return p

    def _local(self, record: object, p: int) -> Local:
        position = integer(field(record, "expansion"), 0)
        require(position < len(self.expansions), "an expansion is not listed")
        require(p == OTHER or p in self.primes, "a prime is not listed")
        expansion = self.expansions[position]
        self.work.spend(len(expansion.initial) + len(self.primes))
        if (position, p) not in self._locals:
            self._locals[position, p] = Local(expansion, expansion.terms(self.work), p, [])
        return self._locals[position, p]

    def holding(self, box: Box, record: Json, clauses: range) -> Holding:
        """These clauses, and all that the condition asks of n itself, hold on the box."""
        members, condition = Members(self.shape, box, self.work), self.condition
        in_class = members.in_class(condition.residue, condition.step)
        require(in_class, "a member is not in the residue class of the condition")
        witness = self._composite(members, record) if condition.nature == "composite" else None
        if condition.nature == "prime":
            require_prime(self._single(members)["n"], field(record, "chain"), self.work)
        listed = (items(part, 3) for part in items(field(record, "parts")))
        trees = {(integer(c), integer(p)): tree for c, p, tree in listed}
        cases: list[Case] = []
        for c in clauses:
            for p in primes_of(condition.clauses[c], self.primes):
                require((c, p) in trees, "a clause is not shown at one of its primes")
                cases += self._part(box, c, p, trees[c, p])
        return Holding(box, tuple(cases), witness)

    def _part(self, box: Box, c: int, p: int, tree: object) -> Iterator[Case]:
        for leaf, node in leaves(box, tree, self.work):
            case = self._case(leaf, c, p, node)
            if isinstance(case.evidence, Value):
                require(case.evidence.holds, "a clause fails at a member")
            else:
                assert case.wanted is not None
                holds = meets(self.condition.clauses[c], case.evidence, case.wanted)
                require(holds, "the bounds on a valuation do not show that a clause holds")
            yield case

    def fault(self, box: Box, record: Any) -> Fault:
        """The condition fails at each member of the box."""
        members, condition = Members(self.shape, box, self.work), self.condition
        if record == "residue":
            is_outside = condition.residue not in members.residues(condition.step)
            require(is_outside, "a member is in the residue class of the condition")
            return Fault(box, "residue")
        if record == "one":
            require(condition.nature, "the condition allows 1")
            require(self._single(members)["n"] == 1, "a member is not 1")
            return Fault(box, "one")
        require(isinstance(record, dict), "a fault is malformed")
        if "chain" in record:
            require(condition.nature == "composite", "the condition allows a prime")
            require_prime(self._single(members)["n"], record["chain"], self.work)
            return Fault(box, "prime")
        if "witness" in record:
            require(condition.nature == "prime", "the condition allows a composite")
            self._composite(members, record)
            return Fault(box, "composite")
        return Fault(box, "fails", self._failing(box, record))

    def _failing(self, box: Box, record: Json) -> Case:
        c, p = integer(field(record, "clause"), 0), integer(record.get("prime", OTHER))
        require(c < len(self.condition.clauses), "a fault is of no clause")
        clause = self.condition.clauses[c]
        is_listed = p in primes_of(clause, self.primes)
        require(is_listed, "a fault is at a prime that is not listed")
        case = self._case(box, c, p, record if "expansion" in record else "value")
        if isinstance(found := case.evidence, Value):
            require(not found.holds, "a clause holds at a member where it is said to fail")
            if p != OTHER and isinstance(clause, Divides):
                power = p ** valuation(found.modulus or 1, p, self.work)[0]
                require(found.residue % power, "a member does not fail at its prime")
        else:
            assert case.wanted is not None
            require(p != OTHER, "a fault on a box names no prime")
            fails = misses(clause, found, case.wanted)
            require(fails, "the bounds on a valuation do not show that a clause fails")
        return case

    def _case(self, box: Box, c: int, p: int, record: Any) -> Case:
        members, clause = Members(self.shape, box, self.work), self.condition.clauses[c]
        self.work.spend(self.weights[c] + len(self.primes))
        if record == "value":
            return Case(box, c, p, self.values.at(c, self._single(members)))
        local = self._local(record, p)
        expansion, d = local.expansion, symbol_of(clause.value)
        is_of_the_value = self.condition.clauses[expansion.clause].value == clause.value
        require(is_of_the_value, "an expansion is of another value")
        has_the_sign = d is None or members.sign(d) == expansion.sign
        require(has_the_sign, "a Kronecker symbol does not have the sign of its expansion")
        require(members.at_least(expansion.start), "a member comes before its expansion")
        is_on_its_class = members.in_class(expansion.start, expansion.step)
        require(is_on_its_class, "a member is not in the class of its expansion")
        valuer = Valuer(members, p, self.primes)
        found = local.bounds(local.table(record, members), valuer)
        return Case(box, c, p, found, wanted(clause, valuer))

    def _single(self, members: Members) -> dict[str, int]:
        require(not members.moving, "a rule for one member is used on a whole box")
        return members.values()

    def _composite(self, members: Members, record: Json) -> int:
        """A proper factor of every member, or a witness for the least where that divides all."""
        witness = integer(field(record, "witness"), 2)
        is_a_proper_factor = members.in_class(0, witness) and members.at_least(witness + 1)
        if not is_a_proper_factor:
            require(not members.linear_step, "a witness does not divide the members")
            is_composite = shows_composite(witness, members.values()["n"], self.work)
            require(is_composite, "a witness does not show the members composite")
        return witness
