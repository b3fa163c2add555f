"""What rule "identity" speaks of, and how a certificate writes it.

    {"kind": "statement", "sequences": {NAME: SEQUENCE}, "variables": [[NAME, START, step], ...],
     "conditions": [[EXPR, "=" or "!=" or ">=" or "|", EXPR], ...],
     "claims": [[EXPR, "=" or "|", EXPR], ...]}
    with "counterexample": [integer, ...]   to refute it instead, at its first failing point
    with "quotient": SEQUENCE               to prove one "|": integers c(n), right = left * c(n)

    SEQUENCE = {"coefficients": [c1..cr], "initial": [at least r terms], "offset": first index}
    START = an EXPR in the variables before it, or null for every integer
    EXPR = number | variable | ["+", EXPR...] | ["*", EXPR...] | ["-", EXPR] | ["-", EXPR, EXPR]
         | ["/", EXPR, EXPR] | ["^", EXPR, EXPR] | ["floor", EXPR] | ["call", NAME, EXPR]
         | ["ceiling", EXPR] | ["mod", EXPR, EXPR] | ["sqrt", EXPR] | ["factorial", EXPR]
         | ["binomial", EXPR, EXPR] | ["sum", variable, low, high, EXPR]

Version 1 of the format has a narrower kind, in which the one variable is n, no sequence runs
backwards, and EXPR ends with "call":

    {"kind": "identity", "sequences": {NAME: SEQUENCE}, "left": EXPR, "relation": "=" or "|",
     "right": EXPR, "start": s, "step": d}              for n = s, s + d, s + 2d, ...
    with "counterexample": n, or "quotient": SEQUENCE
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from proofs.fileformat import Json, Number, field, integer, items, name, number, require
from proofs.identities.trees import Expression, children, operation, varies, walk
from proofs.work import Work

MAX_DEPTH = 200
MAX_VARIABLES = 4
_NARROW = [("-", 1), ("-", 2), ("/", 2), ("^", 2), ("floor", 1)]  # operations, with their arities
_WIDE = [*_NARROW, ("ceiling", 1), ("mod", 2), ("sqrt", 1), ("binomial", 2), ("factorial", 1)]


@dataclass(frozen=True)
class Recurrence:
    """Terms from index `offset` on: `initial`, then each from those before it."""

    coefficients: tuple[Number, ...]
    initial: tuple[Number, ...]
    offset: int = 0

    @property
    def whole(self) -> bool:
        return all(x.denominator == 1 for x in self.coefficients + self.initial)

    @property
    def regular_from(self) -> int:
        """The first index after the pre-period."""
        return self.offset + len(self.initial) - len(self.coefficients)

    @property
    def invertible(self) -> bool:
        """Whether the recurrence can be solved for its earliest term."""
        return self.coefficients[-1:] != (0,)

    @property
    def runs_backwards(self) -> bool:
        return self.invertible and self.regular_from == self.offset

    def as_json(self) -> Json:
        return dict(vars(self))


class Variable(NamedTuple):
    """It takes the values start, start + step, ...; or with no start, every multiple of step."""

    name: str
    start: Expression  # or None
    step: int = 1


class Clause(NamedTuple):
    left: Expression
    relation: str
    right: Expression


@dataclass(frozen=True)
class Statement:
    """All claims hold at each value of the variables that meets all conditions."""

    sequences: tuple[tuple[str, Recurrence], ...]
    variables: tuple[Variable, ...]
    conditions: tuple[Clause, ...]
    claims: tuple[Clause, ...]

    def as_json(self) -> Json:
        sequences = {key: value.as_json() for key, value in self.sequences}
        return {"kind": "statement", **vars(self), "sequences": sequences}


@dataclass(frozen=True)
class Relation:
    """`left = right` or `left | right`, for n = start, start + step, ...; sequences by name."""

    sequences: tuple[tuple[str, Recurrence], ...]
    left: Expression
    relation: str
    right: Expression
    start: int = 0
    step: int = 1

    def as_json(self) -> Json:
        sequences = {key: value.as_json() for key, value in self.sequences}
        return {"kind": "identity", **vars(self), "sequences": sequences}

    def as_statement(self) -> Statement:
        claim = Clause(self.left, self.relation, self.right)
        return Statement(self.sequences, (Variable("n", self.start, self.step),), (), (claim,))


def is_narrow(node: Expression, work: Work) -> bool:
    """Whether an expression has only the operations of version 1."""
    known = {"", "+", "*", "call", *(op for op, _ in _NARROW)}
    return all(operation(part) in known for part in walk(node, work))


def is_wide(node: Expression, work: Work) -> bool:
    """Whether an expression has other operations, or a floor of what may be more than a line."""
    floors = (part for part in walk(node, work) if operation(part) == "floor")
    for part in (part for floor in floors for part in walk(floor, work)):
        varying = sum(varies(child, work) for child in children(part))
        if varying > {"call": 0, "^": 0, "*": 1}.get(operation(part), varying):
            return True
    return not is_narrow(node, work)


def read_recurrence(record: object) -> Recurrence:
    coefficients = tuple(map(number, items(field(record, "coefficients"))))
    initial = tuple(map(number, items(field(record, "initial"))))
    enough = len(initial) >= len(coefficients)
    require(enough, "a sequence has fewer initial values than coefficients")
    return Recurrence(coefficients, initial, integer(field(record, "offset")))


def _read_sequences(claim: object) -> dict[str, Recurrence]:
    named = field(claim, "sequences")
    require(isinstance(named, dict), "the relation is malformed")
    return {name(key): read_recurrence(named[key]) for key in sorted(named)}


@dataclass(frozen=True)
class Reader:
    """Reads the expressions that use these sequences; unless `wide`, only those of version 1."""

    sequences: Collection[str]
    wide: bool

    def expression(self, node: object, scope: Collection[str], depth: int = 0) -> Expression:
        if not isinstance(node, list | tuple):
            return node if isinstance(node, str) and node in scope else number(node)
        require(node and depth < MAX_DEPTH, "an expression is empty or is nested too deeply")
        op, *parts = node
        if op == "call" and len(parts) == 2:
            require(name(parts[0]) in self.sequences, "a sequence is used but not defined")
            return (op, parts[0], self.expression(parts[1], scope, depth + 1))
        if op == "sum" and len(parts) == 4 and self.wide:
            index = self.new_variable(parts[0], scope)
            low, high = (self.expression(end, scope, depth + 1) for end in parts[1:3])
            return (op, index, low, high, self.expression(parts[3], [*scope, index], depth + 1))
        of_any_length = op in ("+", "*") and parts
        of_fixed_length = (op, len(parts)) in (_WIDE if self.wide else _NARROW)
        require(of_any_length or of_fixed_length, "an unknown operation")
        return (op, *(self.expression(part, scope, depth + 1) for part in parts))

    def new_variable(self, value: object, scope: Collection[str]) -> str:
        letter = name(value)
        require(re.fullmatch("[A-Za-z][0-9]{0,3}", letter), "a variable is not a letter")
        taken = letter in scope or letter in self.sequences
        require(not taken, "a variable has the name of another, or of a sequence")
        return letter

    def clause(self, record: object, relations: Collection[str], scope: Collection[str]) -> Clause:
        left, relation, right = items(record, 3)
        require(isinstance(relation, str) and relation in relations, "the relation is malformed")
        return Clause(self.expression(left, scope), relation, self.expression(right, scope))


def read_relation(claim: object) -> Relation:
    sequences = _read_sequences(claim)
    written = [field(claim, key) for key in ("left", "relation", "right")]
    clause = Reader(sequences, wide=False).clause(written, ("=", "|"), ["n"])
    start, step = integer(field(claim, "start")), integer(field(claim, "step"), 1)
    return Relation(tuple(sequences.items()), *clause, start, step)


def read_statement(claim: object) -> Statement:
    sequences = _read_sequences(claim)
    reader = Reader(sequences, wide=True)
    listed = items(field(claim, "variables"))
    require(1 <= len(listed) <= MAX_VARIABLES, f"a statement has 1 to {MAX_VARIABLES} variables")
    variables, scope = [], list[str]()
    for record in listed:
        letter, start, step = items(record, 3)
        letter, step = reader.new_variable(letter, scope), integer(step, 1)
        start = None if start is None else reader.expression(start, scope)
        variables.append(Variable(letter, start, step))
        scope.append(letter)
    conditions = tuple(
        reader.clause(record, ("=", "!=", ">=", "|"), scope)
        for record in items(field(claim, "conditions"))
    )
    claims = tuple(reader.clause(c, ("=", "|"), scope) for c in items(field(claim, "claims")))
    require(claims, "the statement claims nothing")
    return Statement(tuple(sequences.items()), tuple(variables), conditions, claims)
