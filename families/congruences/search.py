"""A condition on a family, as the search sees it: its primes, its expansions, and its claim."""

from collections.abc import Hashable
from copy import copy
from dataclasses import replace
from functools import cache, cached_property, partial
from math import inf
from typing import Any

from cfinite.errors import InputError
from cfinite.factoring import factor, probably_prime, quick_factors
from families.conditions import Condition
from families.congruences import expansions
from families.congruences.expansions import MEMBER, Line
from families.congruences.rings import FastValues
from families.congruences.sequences import Run
from families.congruences.splits import Outcome
from families.congruences.tables import SearchLocal
from families.prover.places import prime_record
from proofs import Rejected, printing
from proofs.congruences.conditions import Clause, Divides, parts, symbol_of
from proofs.congruences.expansions import Expansion
from proofs.congruences.forms import OTHER
from proofs.congruences.kronecker import kronecker
from proofs.congruences.members import Members
from proofs.congruences.values import Extended, evaluate, formula
from proofs.fileformat import Json, size
from proofs.identities import Expression
from proofs.shapes import Box, Point, Shape, single, valuation
from proofs.work import Undecided, Work

DIRECT_BITS = 256  # a member up to this long is simply tried,
_MODULUS_BITS = 4096  # unless a clause needs a longer modulus there
_FACTORED_BITS = 160  # a longer prime is not worth a chain, just to say where a member fails


def _precision(clause: Clause, named: dict[str, int]) -> Extended:
    """The bits with which a clause is computed at one member."""
    work = Work(_MODULUS_BITS)
    if isinstance(clause, Divides):
        modulus = evaluate(clause.modulus, named, work)
        return size(modulus) if modulus else 8 * named["n"]
    wanted = formula(clause.equals, named, work)
    return 8 * named["n"] if wanted == inf else wanted * clause.prime.bit_length()


class Search:
    """Leaves hold their Expansion itself, and their zeros, until `claim` lists both."""

    def __init__(self, condition: Condition, shape: Shape, work: Work) -> None:
        self.condition, self.statement = condition, condition.statement
        self.shape, self.work = shape, work
        self.values = FastValues(self.statement, condition.expansions, work)
        self.local = cache(self._local)
        self.expansion = cache(self._expansion)
        self.cancelled = cache(partial(expansions.cancelled, work=work))
        self.direct, self.is_short = cache(self._direct), cache(self._is_short)
        self.outcomes: dict[Hashable, Outcome] = {}
        self.failing: list[Point] = []  # members that a wider box is known to fail at

    def with_clause(self, clause: Clause) -> "Search":
        """About another clause with the same value. What is known of that value is shared."""
        other = copy(self)
        other.statement = replace(self.statement, clauses=(clause,))
        other.values = FastValues(other.statement, self.condition.expansions, self.work)
        other.direct, other.is_short = cache(other._direct), cache(other._is_short)
        other.outcomes, other.failing = {}, []
        return other

    def afresh(self) -> "Search":
        """With an allowance of its own."""
        return Search(self.condition, self.shape, Work(self.work.limit))

    @property
    def is_easy(self) -> bool:
        """Whether the family's primes are at hand."""
        bases = (f.base for f in self.shape.factors)
        return all(p.bit_length() <= 64 for base in bases for p, _ in quick_factors(base))

    def members(self, box: Box) -> Members:
        return Members(self.shape, box, self.work)

    def _local(self, expansion: Expansion, p: int) -> SearchLocal:
        return SearchLocal(expansion, p, self.work)

    def run(self, clause: int, sign: int) -> Run:
        return self.condition.reading.runs[clause][sign]

    def plain(self, clause: int, sign: int) -> Expansion:
        return next(e for e in self.condition.expansions if (e.clause, e.sign) == (clause, sign))

    def _expansion(
        self, clause: int, sign: int, centre: Line | None, run: Run | None, base: int
    ) -> Expansion:
        if not centre and not run:
            return self.plain(clause, sign)
        self.work.spend(1000)
        if run:
            return expansions.geometric(run, clause, sign, base, centre)
        return expansions.centred(self.run(clause, sign), clause, sign, centre or MEMBER)

    @cached_property
    def primes(self) -> list[int]:
        """Those of the valuations and the moduli, with the members' if n is in a modulus."""
        moduli = [c.modulus for c in self.statement.clauses if isinstance(c, Divides)]
        numbers = {number for modulus in moduli for number in self._numbers(modulus)}
        if any("n" in parts(modulus) for modulus in moduli):
            numbers |= {power.base for power in self.shape.factors}
        found = set[int]().union(*(factor(number, self.work) for number in numbers if number > 1))
        return sorted(found | self.statement.primes)

    def _numbers(self, node: Expression) -> list[int]:
        """The constant factors and the bases of a modulus."""
        op = node[0] if isinstance(node, tuple) else ""
        if op in ("*", "^", "/") or (op == "-" and len(node) == 2):
            factors = node[1:] if op == "*" else node[1:2]
            return [number for part in factors for number in self._numbers(part)]
        if any(isinstance(part, str) for part in parts(node)):
            return []
        return [abs(evaluate(node, {}, self.work).numerator)]

    def list_primes(self, number: int) -> None:
        self.primes[:] = sorted({*self.primes, *factor(number, self.work)})

    def _is_short(self, point: Point) -> bool:
        """Whether a member is cheap to try: it is short, and so is each modulus there."""
        if self.shape.bits(point) > DIRECT_BITS:
            return False
        named = dict(zip(self.shape.variables, point, strict=True))
        named["n"] = self.shape.member(point, self.work)
        self.work.spend(20)
        try:
            return all(_precision(c, named) <= _MODULUS_BITS for c in self.statement.clauses)
        except Undecided:
            return False
        except Rejected as error:
            where = printing.point(self.shape.variables, point) or "this number"
            raise InputError(f"the condition has no value for {where}: {error}") from None

    def _direct(self, point: Point, c: int) -> Json | None:
        """The fault of one member in one clause, with the least prime that is quickly found."""
        members, clause = self.members(single(point)), self.statement.clauses[c]
        self.work.spend(100)
        found = self.values.at(c, members.values())
        if found.holds:
            return None
        if not isinstance(clause, Divides):
            return {"clause": c, "prime": clause.prime, "member": point}
        known = [f.base for f in self.shape.factors] + self._numbers(clause.modulus)
        known.append(self.shape.linear_factor(point))
        for p in sorted({p for number in known if number > 1 for p, _ in quick_factors(number)}):
            power = p ** valuation(found.modulus or 1, p, self.work)[0]
            if found.residue % power and p.bit_length() <= _FACTORED_BITS and probably_prime(p):
                return {"clause": c, "prime": p, "member": point}
        return {"clause": c, "member": point}

    def claim(self, kind: str, fields: Json, primes: list[int] | None = None) -> Json:
        """The claim without its statement, with just the expansions and zeros that it uses."""
        listed: dict[Expansion, int] = {}
        zeros: list[Json] = []
        named = {*(self.primes if primes is None else primes), *self.statement.primes}

        def finished(node: Any) -> Any:
            if isinstance(node, list):
                return list(map(finished, node))
            if isinstance(node, Expansion):
                return listed.setdefault(node, len(listed))
            if not isinstance(node, dict) or "rule" in node:
                return node
            for zero in node.get("zeros", ()):
                if (record := zero | {"expansion": finished(zero["expansion"])}) not in zeros:
                    zeros.append(record)
            if "clause" in node and "prime" in node:
                named.add(node["prime"])
            if "member" in node:
                finished(self._plain_at(node["clause"], node["member"]))
            if "value" in node:
                finished(self._plain_at(*node["value"]))
                return "value"
            return {key: finished(x) for key, x in node.items() if key not in ("zeros", "member")}

        body = finished(fields)
        return {
            "kind": kind,
            "primes": [prime_record(p, self.work) for p in sorted(named - {OTHER})],
            "expansions": [expansion.as_json() for expansion in listed],
            "zeros": zeros,
            **body,
        }

    def _plain_at(self, c: int, point: Point) -> Expansion:
        d = symbol_of(self.statement.clauses[c].value)
        return self.plain(c, kronecker(d, self.shape.member(point, self.work)) if d else 0)
