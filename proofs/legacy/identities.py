"""The claims about identities in versions 1 and 2.

    {"kind": "identity", "sequences": {NAME: SEQUENCE}, "left": EXPR, "relation": "=" or "|",
     "right": EXPR, "start": s, "step": d}                        for n = s, s + d, s + 2d, ...
    {"kind": "statement", "sequences": {NAME: SEQUENCE}, "variables": [[NAME, START, step], ...],
     "conditions": [[EXPR, "=" or "!=" or ">=" or "|", EXPR], ...],
     "claims": [[EXPR, "=" or "|", EXPR], ...]}
    with "quotient": SEQUENCE                to prove one "|": integers c(n), right = left * c(n)
    with "counterexample": n, or [integer, ...]             to refute it at its first failing point

A START is an EXPR in the variables before it, or null for every integer. Points come in the order
of the total of the steps that the variables have taken; one with no start takes 0, 1, -1, 2, ....
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor
from typing import NamedTuple

from proofs import building
from proofs.building import BOUNDS, COMPUTE, HYPOTHESIS, alternative
from proofs.fileformat import Json, field, integer, integers, items, name, require
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, Refutation, goal_of
from proofs.language.encoding import read_recurrence
from proofs.language.evaluation import Evaluator, Point
from proofs.language.formulas import (
    Atom,
    Formula,
    Statement,
    at_least,
    atom,
    conjunction,
    conjuncts,
    equal,
)
from proofs.language.lines import Line, Region, line
from proofs.language.terms import Term, multiply, variables
from proofs.legacy.fields import Sequences, read_expression, read_sequences
from proofs.work import Work

_MAX_VARIABLES = 4
_AT_EACH_POINT = Proof("compute", {"hypotheses": True})


class _Variable(NamedTuple):
    name: str
    start: Term | None
    step: int

    def hypotheses(self) -> list[Formula]:
        start = 0 if self.start is None else self.start
        residue = start % self.step if isinstance(start, int) else start
        bound: list[Formula] = [] if self.start is None else [at_least(self.name, start)]
        return bound + [atom("congruent", self.name, residue, self.step)] * (self.step > 1)


def identity(record: Json, work: Work) -> Claim:
    wide = {
        **record,
        "variables": [["n", integer(field(record, "start")), field(record, "step")]],
        "conditions": [],
        "claims": [[field(record, key) for key in ("left", "relation", "right")]],
    }
    if "counterexample" in record:
        wide["counterexample"] = [record["counterexample"]]
    return statement(wide, work)


def statement(record: Json, work: Work) -> Claim:
    sequences = read_sequences(field(record, "sequences"))
    declared = _variables(field(record, "variables"), sequences)
    names = [variable.name for variable in declared]
    conditions = _clauses(field(record, "conditions"), ("=", "!=", ">=", "|"), sequences)
    claims = _clauses(field(record, "claims"), ("=", "|"), sequences)
    require(claims, "the statement claims nothing")
    ranges = [formula for variable in declared for formula in variable.hypotheses()]
    stated = Statement((*ranges, *conditions), conjunction(claims))
    require(stated.formula.variables <= set(names), "a variable is used but not declared")
    if "counterexample" in record:
        values = integers(record["counterexample"], length=len(names))
        point = {x: value for x, value in zip(names, values, strict=True) if x in stated.variables}
        return Claim(
            stated, refutation=_refutation(goal_of(stated), declared, point, Evaluator(work))
        )
    witness = {"quotient": read_recurrence(record["quotient"], "c")} if "quotient" in record else {}
    proof = Proof("identity", witness)
    return Claim(stated, building.each([proof] * len(claims)) if len(claims) > 1 else proof)


def _variables(record: object, sequences: Sequences) -> list[_Variable]:
    listed, found = items(record), list[_Variable]()
    require(1 <= len(listed) <= _MAX_VARIABLES, f"a statement has 1 to {_MAX_VARIABLES} variables")
    for letter, written, step in (items(entry, 3) for entry in listed):
        start = None if written is None else read_expression(written, sequences)
        before = {variable.name for variable in found}
        require(name(letter) not in before, "a variable has the name of another")
        require(start is None or variables(start) <= before, "a start uses a later variable")
        found.append(_Variable(letter, start, integer(step, 1)))
    return found


def _clauses(record: object, relations: Collection[str], sequences: Sequences) -> list[Atom]:
    found = []
    for left, relation, right in (items(clause, 3) for clause in items(record)):
        require(isinstance(relation, str) and relation in relations, "the relation is malformed")
        found.append(atom(relation, *(read_expression(x, sequences) for x in (left, right))))
    return found


def _refutation(
    goal: Goal, declared: Sequence[_Variable], point: Point, evaluator: Evaluator
) -> Refutation:
    """It is the smallest by the total of steps, or for one variable with no start, by n*n."""
    claims = conjuncts(goal.conclusion)
    false = next((claim for claim in claims if evaluator.holds(claim, point) is False), claims[0])
    found = Refutation(point, COMPUTE, building.failing(goal.conclusion, false, COMPUTE))
    used = [variable for variable in declared if variable.name in point]
    match used:
        case [_Variable(x, None, _)]:
            return replace(
                found, size=multiply(x, x), smallest=_nearer_to_zero(goal, x, abs(point[x]))
            )
        case [_Variable(x, _, _)]:
            return replace(
                found, size=x, smallest=building.computed_below(x, point, _AT_EACH_POINT)
            )
    if not used or any(variable.start is None for variable in used):
        return found
    size, proof = _fewer_steps(used, point, evaluator)
    return replace(found, size=size, smallest=building.computed_below(size, point, proof))


def _nearer_to_zero(goal: Goal, x: str, distance: int) -> Proof:
    proof = alternative([1], _AT_EACH_POINT)
    for further in (at_least(-distance, x), at_least(x, distance)):
        is_larger = HYPOTHESIS if goal.assuming(further).is_vacuous else alternative([0], BOUNDS)
        proof = Proof("whether", {"formula": further}, (is_larger, proof))
    return proof


def _fewer_steps(
    declared: Sequence[_Variable], point: Point, evaluator: Evaluator
) -> tuple[Term, Proof]:
    """The total of steps but for a constant, and the proof of the claim where that is less.

    Rule "compute" needs an upper end for each variable that another starts from. Beyond that end,
    rule "identity" finds that no point meets the hypotheses.
    """
    starts = {x: line(start or 0, evaluator) for x, start, _ in declared}
    steps = sum(((Line.of(x) - starts[x]) * Fraction(1, step) for x, _, step in declared), Line())
    ends = [(x, starts[x], starts[x] + step * steps.at(point)) for x, _, step in declared]
    region, proof = Region(tuple(ends), evaluator.work), _AT_EACH_POINT
    absurd = Proof("contradiction", {"formula": equal(0, 1)}, (Proof("identity"), COMPUTE))
    for x in sorted(set().union(*(start.variables() for start in starts.values()))):
        beyond = at_least(x, floor(region.greatest(Line.of(x)) or 0) + 1)
        proof = Proof("whether", {"formula": beyond}, (absurd, proof))
    return Line(steps.terms).term, proof
