"""The claims of version 2 about a condition on a product of powers.

CONDITION = {"sequences": {NAME: SEQUENCE}, "clauses": [CLAUSE],
             "nature": "", "prime" or "composite", "residue": r, "step": d}
CLAUSE = {"modulus": EXPR, "value": EXPR} | {"prime", "value", "equals": EXPR, "exact": boolean}

Each claim has a "condition", a "family", and the lists "primes", "expansions" and "zeros". Then

    condition                  "proof": PROOF
    condition classification   "boxes": [PROOF with its "box"], "tree": TREE
    condition counterexample   "at": the values, "fault": FAULT, and perhaps a "repair", which has
                               the three lists and the fields of a classification
    valuations                 "boxes": [PROOF with its "box" and its "clause"], "tree": TREE

PROOF = {"parts": [[clause, a prime or 0 for all the others, TREE]], "witness" or "chain"}
A leaf of a PROOF is "value" for one member, or {"expansion": its position, the fields of a table}.
A leaf of a claim's own tree is {"box": its position} or a FAULT:

FAULT = "residue" | "one" | {"chain"} if n is prime | {"witness"} if n is composite
      | {"clause", "prime", and the fields of a leaf} | {"clause", perhaps "prime"} for one member
"""

from typing import Any

from proofs import building
from proofs.building import BOUNDS, COMPUTE, HYPOTHESIS, with_fresh_sums
from proofs.fileformat import Json, Rejected, field, integer, integers, items, require
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, Classification, Refutation, goal_of
from proofs.kronecker import paid_kronecker
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Implies,
    Not,
    Statement,
    at_least,
    atom,
    conjunction,
    divides,
    equal,
    normal,
)
from proofs.language.printing import letters
from proofs.language.ranges import Box
from proofs.language.terms import (
    Named,
    Term,
    substitute,
    valuation,
    variables,
    walk,
)
from proofs.legacy.fields import read_box, read_expression, read_sequences, read_shape, read_tree
from proofs.rules.valuations.comparison import value_in
from proofs.rules.valuations.expansions import symbol_of
from proofs.shapes import corner, single, within
from proofs.work import Work

_MAX_CLAUSES = 64
_TABLE = ("modulus", "precision", "from", "stride", "level", "period", "depth", "order")


def read_condition(record: Any, member: Term) -> list[Formula]:
    """The clauses of a CONDITION, and then its residue class and its nature if it asks them."""
    sequences = read_sequences(field(record, "sequences"))

    def term(clause: object, key: str) -> Term:
        read = read_expression(field(clause, key), sequences)
        return substitute(with_fresh_sums(read, {*variables(member), *sequences}), {"n": member})

    found: list[Formula] = []
    for clause in items(field(record, "clauses")):
        value = term(clause, "value")
        if "modulus" in clause:
            found.append(divides(term(clause, "modulus"), value))
            continue
        exact, p = field(clause, "exact"), integer(field(clause, "prime"), 2)
        require(isinstance(exact, bool), '"exact" is true or false')
        found.append((equal if exact else at_least)(valuation(p, value), term(clause, "equals")))
    require(1 <= len(found) <= _MAX_CLAUSES, f"a condition has 1 to {_MAX_CLAUSES} clauses")
    residue, step = integer(field(record, "residue"), 0), integer(field(record, "step"), 1)
    require(residue < step, "the residue of n is not reduced")
    nature = field(record, "nature")
    require(nature in ("", "prime", "composite"), "the nature of n is unknown")
    found += [atom("congruent", member, residue, step)] * (step > 1)
    return found + [atom(nature, member)] * bool(nature)


def condition(record: Json, work: Work) -> Claim:
    cases = _Cases(record, record, work)
    return Claim(cases.statement, cases.holding(cases.shape.box, field(record, "proof")))


def classification(record: Json, work: Work) -> Claim:
    cases = _Cases(record, record, work)
    return Claim(cases.statement, classification=cases.classification())


def counterexample(record: Json, work: Work) -> Claim:
    cases = _Cases(record, record, work)
    shape, statement = cases.shape, cases.statement
    values = integers(field(record, "at"), None, len(shape.variables))
    require(within(single(values), shape.box), "the counterexample is not a member")
    fault = cases.fault(single(values), field(record, "fault"))
    repair = _Cases(record, record["repair"], work).classification() if "repair" in record else None
    refutation = Refutation(shape.point(values), HYPOTHESIS, fault)
    goal = goal_of(statement)
    refutation = building.with_least_member(refutation, goal, cases.member, shape, repair, work)
    return Claim(statement, None, refutation, repair)


def valuations(record: Json, work: Work) -> Claim:
    cases = _Cases(record, record, work)
    shape, boxes, clauses, proofs = cases.shape, [], [], []
    for piece in items(field(record, "boxes")):
        boxes.append(box := read_box(field(piece, "box"), shape))
        clauses.append(cases.clauses[c := cases.position(piece)])
        proofs.append(Proof("assume", {}, (cases.clause(box, piece, c),)))
    cover = building.in_boxes(shape.variables, boxes)
    claim = And((*map(Implies, cover.parts, clauses), cover))

    def in_a_box(_: Box, leaf: object) -> Proof:
        return building.alternative([integer(field(leaf, "box"), 0)], HYPOTHESIS)

    tree = read_tree(field(record, "tree"), shape)
    proofs.append(building.by_cases(tree, shape.variables, shape.box, in_a_box))
    return Claim(Statement(cases.statement.hypotheses, claim), building.each(proofs))


class _Cases:
    """A claim's statement, with the primes, expansions and zeros that it or its repair lists."""

    def __init__(self, claim: Json, lists: Json, work: Work) -> None:
        self.lists, self.work = lists, work
        self.shape = shape = read_shape(field(claim, "family"))
        require(shape.is_n or "n" not in shape.variables, "n is the member, so it is no variable")
        self.member, stated = Named("n", shape.term), field(claim, "condition")
        self.conjuncts = read_condition(stated, self.member)
        self.clauses: list[Any] = self.conjuncts[: len(stated["clauses"])]
        in_n: list[Any] = read_condition(stated, "n")[: len(self.clauses)]
        self.values = [value_in(clause, _side(clause)) for clause in in_n]
        self.nature, self.has_class = stated["nature"], integer(stated["step"]) > 1
        if not any(map(self.is_named, self.conjuncts)):  # the statement has to show its family
            self.conjuncts.append(at_least(self.member, 1))
        starts = tuple(map(at_least, shape.variables, shape.starts))
        self.statement = Statement(starts, conjunction(self.conjuncts))
        self.conclusion = normal(self.statement.claim)
        self.other = letters(["q"], shape.variables)["q"]
        self.primes = {integer(field(x, "prime"), 2): x for x in items(field(lists, "primes"))}
        self.expansions, self.zeros = (items(field(lists, x)) for x in ("expansions", "zeros"))

    def is_named(self, formula: Formula) -> bool:
        return self.member in walk(formula)

    def position(self, record: object) -> int:
        c = integer(field(record, "clause"), 0)
        require(c < len(self.clauses), "there is no such clause")
        return c

    def classification(self) -> Classification:
        shape, passing = self.shape, []
        for record in items(field(self.lists, "boxes")):
            box = read_box(field(record, "box"), shape)
            passing.append((box, self.holding(box, record)))

        def leaf(box: Box, node: Any) -> int | Proof:
            is_inside = isinstance(node, dict) and "box" in node
            return integer(node["box"], 0) if is_inside else self.fault(box, node)

        tree = read_tree(field(self.lists, "tree"), shape)
        return building.classified(shape.variables, shape.box, passing, tree, leaf)

    def holding(self, box: Box, record: Json) -> Proof:
        proofs = [self.clause(box, record, c) for c in range(len(self.clauses))]
        proofs += [Proof("residues")] * self.has_class
        if self.nature:
            proofs.append(
                self._prime(box, record) if self.nature == "prime" else _composite(record)
            )
        proofs += [BOUNDS] * (len(self.conjuncts) - len(proofs))
        return building.each(proofs) if len(proofs) > 1 else proofs[0]

    def clause(self, box: Box, record: Json, c: int) -> Proof:
        listed = [items(part, 3) for part in items(field(record, "parts"))]
        self.work.spend(len(listed))
        trees = {(integer(position), integer(p)): tree for position, p, tree in listed}
        clause = self.clauses[c]

        def at(p: int) -> Proof:
            def leaf(part: Box, node: object) -> Proof:
                if node != "value":
                    return self._bounded(c, p, node)
                if clause.relation != "|":
                    return self._computed(part, c, 0)
                premises = COMPUTE if p else HYPOTHESIS, self._computed(part, c, 1)
                return Proof("from divisibility", {}, premises)

            require((c, p) in trees, "a clause is not shown at one of its primes")
            tree = read_tree(trees[c, p], self.shape)
            return building.by_cases(tree, self.shape.variables, box, leaf)

        if clause.relation != "|":
            return at(clause.arguments[0].arguments[0])
        if all(trees.get((c, p)) == "value" for p in (*self.primes, 0)):
            return self._computed(box, c, 1)
        witness = {"primes": list(self.primes.values()), "other": self.other}
        return Proof("prime by prime", witness, tuple(map(at, (*self.primes, 0))))

    def fault(self, box: Box, record: Any) -> Proof:
        if record == "residue":
            require(self.has_class, "the condition allows each residue")
            return self._failing(len(self.clauses), Proof("residues"))
        require(record == "one" or isinstance(record, dict), "a fault is malformed")
        if record != "one" and "chain" not in record and "witness" not in record:
            return self._failing(c := self.position(record), self._denied(box, c, record))
        require(self.nature, "the condition does not ask that n be prime or composite")
        because: Formula
        if record == "one":
            because, why = Not(at_least(self.member, 2 if self.nature == "prime" else 4)), COMPUTE
        elif "chain" in record:
            because, why = atom("prime", self.member), self._prime(box, record)
        else:
            because, why = atom("composite", self.member), _composite(record)
        return self._failing(-1, Proof("neither", {"because": because}, (why,)))

    def _failing(self, position: int, proof: Proof) -> Proof:
        return building.failing(self.conclusion, normal(self.conjuncts[position]), proof)

    def _denied(self, box: Box, c: int, record: Json) -> Proof:
        p, side = integer(record.get("prime", 0)), _side(self.clauses[c])
        if "expansion" in record:
            proof = self._bounded(c, p, record)
        else:
            proof = self._computed(box, c, 0 if p else side)
        if not (p and side):
            return proof
        require(p in self.primes, "a fault is at a prime that is not listed")
        return Proof("at a prime", self.primes[p], (proof,))

    def _witness(self, c: int, expansion: Json) -> Json:
        named = {} if self.is_named(self.clauses[c]) else {"member": self.member}
        return {"expansion": expansion, **named}

    def _bounded(self, c: int, p: int, leaf: Any) -> Proof:
        position = integer(field(leaf, "expansion"), 0)
        require(position < len(self.expansions), "an expansion is not listed")
        witness = self._witness(c, self.expansions[position])
        witness |= {key: leaf[key] for key in _TABLE if key in leaf}
        if "stride" in leaf:
            self.work.spend(len(self.zeros))
            witness["zeros"] = [
                zero
                for zero in self.zeros
                if field(zero, "expansion") == position and integer(field(zero, "prime")) == p
            ]
        return Proof("valuation", witness)

    def _computed(self, box: Box, c: int, side: int) -> Proof:
        """At one member, by the first plain expansion that gives the value there."""
        n, value = self.shape.member(corner(box), self.work), self.values[c]
        d = symbol_of(value)
        sign = paid_kronecker(d, n, self.work) if d else 0
        for record in self.expansions:
            self.work.multiply(4, n.bit_length() if field(record, "step") != 1 else 0)
            start, step = integer(field(record, "start")), integer(field(record, "step"), 1)
            is_of_the_value = self.values[self.position(record)] == value
            is_plain = [record.get(key, 1) for key in ("scale", "base")] == [1, 1]
            covers = n >= start and (n - start) % step == 0 and field(record, "sign") == sign
            if is_of_the_value and is_plain and not record.get("power") and covers:
                return Proof("expansion", self._witness(c, record) | {"side": side}, (COMPUTE,))
        raise Rejected("no expansion gives the value of a clause at a member")

    def _prime(self, box: Box, record: Json) -> Proof:
        n = self.shape.member(corner(box), self.work)
        return Proof("compute", {"primes": [{"prime": n, "chain": field(record, "chain")}]})


def _composite(record: Json) -> Proof:
    return Proof("composite members", {"witness": field(record, "witness")})


def _side(clause: Atom) -> int:
    """The position of the argument that holds a clause's value."""
    return int(clause.relation == "|")
