"""Rule "identity": a relation between C-finite sequences follows from finitely many of its cases.

On each residue class of n, left - right is a linear function of a vector that one fixed matrix
moves from each n to the next. If the vector has B coordinates, B zeros in a row make all the rest
zero (Cayley-Hamilton). The checker works B out from the expression; see docs/method.md.

    {"kind": "identity", "sequences": {NAME: SEQUENCE}, "left": EXPR, "relation": "=" or "|",
     "right": EXPR, "start": s, "step": d}              for n = s, s + d, s + 2d, ...
    with "counterexample": n          to refute it instead, at its first failing n
    with "quotient": SEQUENCE         to prove "|": integers c(n) with right = left * c(n)

    SEQUENCE = {"coefficients": [c1..cr], "initial": [at least r terms], "offset": first index}
    EXPR = number | "n" | ["+", EXPR...] | ["*", EXPR...] | ["-", EXPR] | ["-", EXPR, EXPR]
         | ["/", EXPR, constant or product of c^INDEX] | ["^", EXPR, whole constant]
         | ["^", constant, INDEX] | ["floor", LINE] | ["call", NAME, INDEX]
    LINE is linear in n and in floors of LINEs; an INDEX is a LINE with integer values.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import comb, floor, lcm
from operator import mul
from typing import Any

from proofs.fileformat import (
    Json,
    Number,
    Rejected,
    field,
    integer,
    items,
    name,
    number,
    require,
    size,
)
from proofs.work import Work

MAX_DEPTH = 200
Expression = Any  # EXPR, with tuples for lists
Atom = tuple[str, Any, Fraction]  # ("n", 0, 1), ("call", name, slope) or ("^", base, slope)
Space = set[frozenset[tuple[Atom, int]]]  # the monomials in atoms whose span holds an expression
_CONSTANT: Space = {frozenset()}


@dataclass(frozen=True)
class Recurrence:
    """Terms from index `offset` on: `initial`, then each from those before it."""

    coefficients: tuple[Number, ...]
    initial: tuple[Number, ...]
    offset: int = 0

    @property
    def whole(self) -> bool:
        return all(x.denominator == 1 for x in self.coefficients + self.initial)

    def as_json(self) -> Json:
        return dict(vars(self))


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


@dataclass(frozen=True)
class IdentityProof:
    """The relation held at `terms` values of n in each of `classes` residue classes."""

    statement: Relation
    classes: int
    terms: int
    quotient: Recurrence | None
    verdict = "proved"


@dataclass(frozen=True)
class IdentityRefutation:
    """The relation first fails at n, where its sides have these values."""

    statement: Relation
    n: int
    left: Number
    right: Number
    verdict = "refuted"


def read_recurrence(record: object) -> Recurrence:
    c, initial = (tuple(map(number, items(field(record, k)))) for k in ("coefficients", "initial"))
    require(len(initial) >= len(c), "a sequence has fewer initial values than coefficients")
    return Recurrence(c, initial, integer(field(record, "offset")))


def read_relation(claim: object) -> Relation:
    named, relation = field(claim, "sequences"), field(claim, "relation")
    require(isinstance(named, dict) and relation in ("=", "|"), "the relation is malformed")
    sequences = tuple((name(key), read_recurrence(named[key])) for key in sorted(named))

    def read(node: object, depth: int) -> Expression:
        if not isinstance(node, list | tuple):
            return node if node == "n" else number(node)
        require(node and depth < MAX_DEPTH, "an expression is empty or is nested too deeply")
        op, *parts = node
        if op == "call" and len(parts) == 2:
            require(name(parts[0]) in named, "a sequence is used but not defined")
            return (op, parts[0], read(parts[1], depth + 1))
        known = [("-", 1), ("-", 2), ("/", 2), ("^", 2), ("floor", 1)]
        require((op in ("+", "*") and parts) or (op, len(parts)) in known, "an unknown operation")
        return (op, *(read(part, depth + 1) for part in parts))

    left, right = read(field(claim, "left"), 0), read(field(claim, "right"), 0)
    start, step = integer(field(claim, "start")), integer(field(claim, "step"), 1)
    return Relation(sequences, left, relation, right, start, step)


class Evaluator:
    """Exact values of expressions, and the bound B of the rule."""

    def __init__(self, sequences: dict[str, Recurrence], work: Work) -> None:
        self.sequences, self.work = sequences, work
        self.terms = {key: list(value.initial) for key, value in sequences.items()}
        self.widths = {
            k: (max(map(size, s.coefficients), default=0), s.whole) for k, s in sequences.items()
        }
        self.period = 1  # every LINE seen so far is affine on the classes modulo this

    def _apply(self, op: str, x: Number, y: Number) -> Number:
        quadratic = op != "+" or x.denominator * y.denominator != 1
        self.work.spend(1 + (size(x) + size(y)) // 128 + quadratic * size(x) * size(y) // 500_000)
        return x + y if op == "+" else x * y

    def _term(self, key: str, n: Number) -> Number:
        sequence, terms = self.sequences[key], self.terms[key]
        index = integer(n) - sequence.offset
        require(index >= 0, f"{key} is used below its first index")
        c = sequence.coefficients
        self.work.spend(max(0, index + 1 - len(terms)) * (2 + len(c) // 3))
        widest, whole = self.widths[key]
        while len(terms) <= index:
            recent = terms[: -len(c) - 1 : -1]
            bits = max(map(size, recent), default=0)
            # A sum of fractions costs a gcd, which is quadratic in the size of both.
            price = bits * (widest + 500) if whole else (bits + widest + 1500) ** 2
            self.work.spend(bits // 64 + len(c) * price // 500_000)
            terms.append(sum(map(mul, c, recent)))
        return terms[index]

    def value(self, node: Expression, n: int) -> Number:
        self.work.spend(1)
        if not isinstance(node, tuple):
            return n if node == "n" else node
        if node[0] == "call":
            return self._term(node[1], self.value(node[2], n))
        op, (x, *rest) = node[0], [self.value(part, n) for part in node[1:]]
        if op == "floor":
            self.work.multiply(1, size(x))
            return floor(x)
        if op == "-":
            return self._apply("+", x, -rest[0]) if rest else -x
        if op == "/":
            require(rest[0], "an expression divides by zero")
            return self._apply("*", x, 1 / Fraction(rest[0]))
        if op == "^":
            exponent = integer(rest[0])
            require(x or exponent >= 0, "an expression divides by zero")
            self.work.multiply(1, exponent.bit_length() if size(x) < 2 else size(x) * abs(exponent))
            power: Number = (x if exponent >= 0 else Fraction(x)) ** exponent
            return power
        for y in rest:
            x = self._apply(op, x, y)
        return x

    def _varies(self, node: Expression) -> bool:
        self.work.spend(1)
        if not isinstance(node, tuple):
            return bool(node == "n")
        return any(map(self._varies, node[2 if node[0] == "call" else 1 :]))

    def _slope(self, node: Expression) -> Fraction:
        """s with node(n + period) = node(n) + s * period."""
        if not isinstance(node, tuple) or not self._varies(node):
            return Fraction(node == "n")
        op, *parts = node
        moving = [part for part in parts if self._varies(part)]
        if op == "floor":
            return self._index_slope(parts[0])
        if op in ("+", "-"):
            linear = [self._slope(part) for part in parts]
        elif len(moving) == 1 and (op == "*" or (op == "/" and moving[0] is parts[0])):
            linear = [self._slope(part) if part is moving[0] else part for part in parts]
        else:
            raise Rejected("an index, an exponent or a floor is not linear in n")
        return Fraction(self.value((op, *linear), 0))

    def _index_slope(self, node: Expression) -> Fraction:
        slope = self._slope(node)
        self.period = lcm(self.period, slope.denominator)
        self.work.spend(self.period.bit_length() ** 2)
        return slope

    def _product(self, first: Space, second: Space) -> Space:
        self.work.spend(len(first) * len(second) * (2 + 2 * max(map(len, first | second))))
        return {
            frozenset({**x, **{atom: x.get(atom, 0) + degree for atom, degree in y}}.items())
            for x in map(dict, first)
            for y in second
        }

    def _space(self, node: Expression) -> Space:
        if not self._varies(node):
            return _CONSTANT
        if node == "n" or node[0] == "floor":
            self._slope(node)
            return {frozenset({(("n", 0, Fraction(1)), 1)})}
        op, *parts = node
        if op == "call" or (op == "^" and not self._varies(parts[0])):
            base = parts[0] if op == "call" else self.value(parts[0], 0)
            slope = self._index_slope(parts[1])
            require(slope >= 0 or (op == "^" and base), "an index falls as n grows")
            return {frozenset({((op, base, slope), 1)})} if slope else _CONSTANT
        if op == "^":
            require(not self._varies(parts[1]), "a base and its exponent both depend on n")
            exponent = integer(self.value(parts[1], 0), 0)
            self.work.spend(8 * exponent)
            spaces = [_CONSTANT] + [self._space(parts[0])] * exponent
        else:
            spaces = [self._space(part) for part in parts]
        if op in ("+", "-"):
            return set().union(*spaces)
        if op == "/":
            (divisor, *others), one = spaces[1], Fraction(1)
            geometric = all(kind == "^" and base for (kind, base, _), _ in divisor)
            require(geometric and not others, "a divisor is not a constant times powers c^n")
            spaces[1] = {frozenset((("^", one / b, s), d) for (_, b, s), d in divisor)}
        result = spaces[0]
        for space in spaces[1:]:
            result = self._product(result, space)
        return result

    def bound(self, node: Expression) -> int:
        """B, plus the longest pre-period. Afterwards `period` says which classes it holds on."""
        total = 0
        for monomial in self._space(node):
            dimension = 1
            for (kind, key, _), degree in monomial:
                order = 2 if kind == "n" else 1
                if kind == "call":
                    order = max(1, len(self.sequences[key].coefficients))
                self.work.multiply(min(order, degree), order + degree)
                dimension *= comb(order + degree - 1, degree)
            total += dimension
        lags = (len(s.initial) - len(s.coefficients) for s in self.sequences.values())
        return total + max(lags, default=0)


def prove(statement: Relation, quotient: Recurrence | None, work: Work) -> IdentityProof:
    sequences, left = dict(statement.sequences), statement.left
    require((statement.relation == "|") == bool(quotient), '"|", and nothing else, has a quotient')
    if quotient:
        require(quotient.whole, "the quotient is not given by integers")
        sequences[""] = quotient  # a name that no statement can use
        left = ("*", left, ("call", "", "n"))
    evaluator, difference = Evaluator(sequences, work), ("-", left, statement.right)
    terms = evaluator.bound(difference)
    classes = lcm(evaluator.period, statement.step) // statement.step
    work.spend(classes * terms)
    for t in range(classes * terms):
        n = statement.start + statement.step * t
        require(evaluator.value(difference, n) == 0, f"an identity fails at its case {t + 1}")
    return IdentityProof(statement, classes, terms, quotient)


def check_identity(claim: Json, work: Work) -> IdentityProof | IdentityRefutation:
    statement = read_relation(claim)
    if "counterexample" not in claim:
        quotient = read_recurrence(claim["quotient"]) if "quotient" in claim else None
        return prove(statement, quotient, work)
    first = integer(claim["counterexample"], statement.start)
    evaluator = Evaluator(dict(statement.sequences), work)
    for n in range(statement.start, first + 1, statement.step):
        x, y = evaluator.value(statement.left, n), evaluator.value(statement.right, n)
        work.multiply(1, size(x) + size(y))
        if not (y % x == 0 if statement.relation == "|" and x else x == y):
            require(n == first, "the relation fails before its stated counterexample")
            return IdentityRefutation(statement, n, x, y)
    raise Rejected("the stated counterexample is none")
