"""A condition on n, as a statement: all of its clauses hold, and n is of the nature asked.

    {"sequences": {NAME: SEQUENCE}, "clauses": [CLAUSE],
     "nature": "", "prime" or "composite", "residue": r, "step": d}         n = r (mod d)
    CLAUSE = {"modulus": EXPR, "value": EXPR}                     value / modulus is an integer
           | {"prime": p, "value": EXPR, "equals": EXPR, "exact": true}     v_p(value) = equals
           | the same with "exact": false                                   v_p(value) >= equals

A `value` is an EXPR of rule "identity" in n, which may hold ["kronecker", D, "n"] for one D. It may
have sums, but runs no sequence backwards. The other EXPRs may hold the variables of a family, and
`equals` may hold ["v", p, EXPR]. The valuation of 0 is infinite, and 0 divides only 0.
"""

from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass
from typing import Any

from proofs import printing
from proofs.fileformat import Json, field, integer, items, name, number, require
from proofs.identities import Expression, Recurrence, read_recurrence
from proofs.identities.statements import Reader
from proofs.identities.trees import children

MAX_CLAUSES = 64
MAX_DEPTH = 100
NATURES = ("", "prime", "composite")
_ARGUMENTS = {"-": (1, 2), "/": (2,), "^": (2,), "floor": (1,)}


@dataclass(frozen=True)
class Divides:
    modulus: Expression
    value: Expression

    def plain(self) -> str:
        return f"{_text(self.modulus)} | {_text(self.value)}"


@dataclass(frozen=True)
class Valuation:
    prime: int
    value: Expression
    equals: Expression
    exact: bool = True

    def plain(self) -> str:
        left, right = map(_text, (("v", self.prime, self.value), self.equals))
        return f"{left} {'=' if self.exact else '>='} {right}"


Clause = Divides | Valuation


@dataclass(frozen=True)
class Condition:
    sequences: tuple[tuple[str, Recurrence], ...]
    clauses: tuple[Clause, ...]
    nature: str = ""
    residue: int = 0
    step: int = 1

    @property
    def variables(self) -> set[str]:
        """The variables other than n: a family has to give them values."""
        others = (c.modulus if isinstance(c, Divides) else c.equals for c in self.clauses)
        return {part for tree in others for part in parts(tree) if isinstance(part, str)} - {"n"}

    @property
    def primes(self) -> set[int]:
        """The primes at which it takes a valuation."""
        clauses = [clause for clause in self.clauses if isinstance(clause, Valuation)]
        inside = (part for c in clauses for part in parts(c.equals) if isinstance(part, tuple))
        return {clause.prime for clause in clauses} | {part[1] for part in inside if part[0] == "v"}

    def as_json(self) -> Json:
        sequences = {key: value.as_json() for key, value in self.sequences}
        return {**vars(self), "sequences": sequences, "clauses": list(map(asdict, self.clauses))}

    def plain(self) -> str:
        """Without the definitions of its sequences."""
        texts = [" and ".join(clause.plain() for clause in self.clauses)]
        if self.step == 2:
            texts.append(("n even", "n odd")[self.residue])
        elif self.step > 2:
            texts.append(f"n = {printing.number(self.residue)} mod {printing.number(self.step)}")
        if self.nature:
            texts.append(f"n {self.nature}")
        return ", ".join(texts)


def _text(node: Expression) -> str:
    return printing.tight(node)


def parts(node: Expression) -> Iterator[Expression]:
    """A tree and all its subtrees. Inside a sum, its own variable is among them."""
    yield node
    for part in children(node):
        yield from parts(part)


def symbol_of(value: Expression) -> int | None:
    """The D of the Kronecker symbol in a clause's value, if it has one."""
    found = {part[1] for part in parts(value) if isinstance(part, tuple) and part[0] == "kronecker"}
    require(len(found) <= 1, "a clause has more than one Kronecker symbol")
    return found.pop() if found else None


def with_symbol(node: Expression, sign: int) -> Expression:
    """The tree at those n where its Kronecker symbol is `sign`."""
    if not isinstance(node, tuple):
        return node
    if node[0] == "kronecker":
        return sign
    return (node[0], *(with_symbol(part, sign) for part in node[1:]))


def read_condition(record: object) -> Condition:
    named = field(record, "sequences")
    require(isinstance(named, dict), "the sequences of a condition are malformed")
    sequences = tuple((name(key), read_recurrence(named[key])) for key in sorted(named))
    clauses = tuple(_read_clause(clause, named) for clause in items(field(record, "clauses")))
    require(1 <= len(clauses) <= MAX_CLAUSES, f"a condition has 1 to {MAX_CLAUSES} clauses")
    nature = field(record, "nature")
    require(nature in NATURES, "the nature of n is unknown")
    residue, step = integer(field(record, "residue"), 0), integer(field(record, "step"), 1)
    require(residue < step, "the residue of n is not reduced")
    return Condition(sequences, clauses, nature, residue, step)


def _read_clause(record: Any, named: Json) -> Clause:
    value = _ValueReader(named, wide=True).expression(field(record, "value"), ["n"])
    symbol_of(value)
    if "modulus" in record:
        return Divides(_read_arithmetic(record["modulus"], ""), value)
    exact = field(record, "exact")
    require(isinstance(exact, bool), '"exact" is true or false')
    equals = _read_arithmetic(field(record, "equals"), "v")
    return Valuation(integer(field(record, "prime"), 2), value, equals, exact)


class _ValueReader(Reader):
    def expression(self, node: object, scope: Collection[str], depth: int = 0) -> Expression:
        require(depth <= MAX_DEPTH, "an expression is empty or is nested too deeply")
        head = node[0] if isinstance(node, list | tuple) and node else None
        is_stray = isinstance(node, str) and node[:1].isalpha() and node not in scope
        require(not is_stray and head != "v", "a value is not in n alone")
        if head == "kronecker":
            return read_expression(node, {})
        return super().expression(node, scope, depth)


def _read_arithmetic(node: object, also: str) -> Expression:
    tree = read_expression(node, {})
    require(_operations(tree) <= {*"+-*/^", also}, "a modulus or a formula is more than arithmetic")
    return tree


def _operations(node: Expression) -> set[str]:
    return {part[0] for part in parts(node) if isinstance(part, tuple)}


def read_expression(node: object, named: Json, depth: int = 0) -> Expression:
    if isinstance(node, str) and node[:1].isalpha():
        return name(node)
    if not isinstance(node, list | tuple):
        return number(node)
    require(node and depth < MAX_DEPTH, "an expression is empty or is nested too deeply")
    op, *arguments = node
    if op == "call" and len(arguments) == 2:
        require(name(arguments[0]) in named, "a sequence is used but not defined")
        return (op, arguments[0], read_expression(arguments[1], named, depth + 1))
    if op == "kronecker" and arguments[1:] == ["n"]:
        require(integer(arguments[0]), "the top of a Kronecker symbol is 0")
        return (op, integer(arguments[0]), "n")
    if op == "v" and len(arguments) == 2:
        return (op, integer(arguments[0], 2), read_expression(arguments[1], named, depth + 1))
    known = isinstance(op, str) and len(arguments) in _ARGUMENTS.get(op, ())
    require(known or (op in ("+", "*") and arguments), "an unknown operation")
    return (op, *(read_expression(part, named, depth + 1) for part in arguments))
