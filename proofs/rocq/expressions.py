"""The value of a clause as an `expression` of the library, with the recurrences that it needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from operator import add, mul, sub

from proofs.congruences.conditions import parts
from proofs.identities import Expression, Recurrence
from proofs.ring import X
from proofs.rocq import algebra
from proofs.rocq.algebra import Poly
from proofs.rocq.limits import Budget, NotFormalised, lacks
from proofs.rocq.reasons import Subject
from proofs.rocq.syntax import applied, atom, binary

MAX_START = 32
MAX_INDEX = 20_000  # Rocq computes the first terms of a sequence one by one
_OPERATIONS = {"+": ("Plus", add), "-": ("Minus", sub), "*": ("Times", mul)}


@dataclass(frozen=True)
class Reflected:
    """From n = start on, the expression obeys the law."""

    text: str
    start: int
    law: Poly
    subject: Subject


class _TooEarly(Exception):
    """At the start that was tried, an index is negative or a division leaves a remainder."""


def require_whole(node: Expression) -> None:
    for part in parts(node):
        if isinstance(part, Fraction):
            raise lacks("a condition with a fractional coefficient")
        if isinstance(part, tuple) and part[0] in ("kronecker", "floor"):
            raise lacks(f'a condition with "{part[0]}"')


def reflect(
    node: Expression, sequences: Mapping[str, Recurrence], least: int, budget: Budget
) -> Reflected:
    """The expression for n >= least. Rocq's `^` and `/` must mean there what they do on paper."""
    require_whole(node)
    node = binary(node)
    for start in range(min(least, MAX_START) + 1):
        reader = _Reader(sequences, start, budget)
        try:
            text, law = reader.read(node)
        except _TooEarly:
            continue
        law = law if len(law) > 1 else [-1, 1]
        initial = [reader.value(node, n) for n in range(start + len(law) - 1)]
        return Reflected(text, start, law, Subject([0] * start + law, initial))
    raise lacks("a condition with a negative index or exponent, or a division that is not exact,")


class _Reader:
    def __init__(self, sequences: Mapping[str, Recurrence], start: int, budget: Budget) -> None:
        self.sequences, self.start, self.budget, self.work = sequences, start, budget, budget.work

    def value(self, node: Expression, n: int) -> int:
        """As Rocq computes it, even before the start."""
        if not isinstance(node, tuple):
            return n if node == "n" else int(node)
        if node[0] == "call":
            sequence = self.sequences[node[1]]
            index = self._small(max(0, self.value(node[2], n) - sequence.offset))
            law = algebra.characteristic(list(map(int, sequence.coefficients)))
            return algebra.extend(law, list(map(int, sequence.initial)), index + 1)[index]
        x, *others = (self.value(part, n) for part in node[1:])
        if not others:
            return -x
        if node[0] == "^":
            return int(x ** self._small(others[0])) if others[0] >= 0 else 0
        return x // others[0] if node[0] == "/" else int(_OPERATIONS[node[0]][1](x, others[0]))

    def _small(self, index: int) -> int:
        if index > MAX_INDEX:
            raise NotFormalised("an index or an exponent is too large for Rocq to compute")
        self.budget.spend(index**2 // 10)
        return index

    def read(self, node: Expression) -> tuple[str, Poly]:
        """The library's term for the node, and a law that it obeys from the start on."""
        if isinstance(node, int):
            return applied("Number", node), [-1, 1]
        if node == "n":
            return "Index", [1, -2, 1]
        op, *operands = node
        if op == "call":
            return self._term(self.sequences[operands[0]], operands[1])
        if op == "^" and isinstance(operands[0], int):
            return self._call(applied("exponential", operands[0]), [-operands[0], 1], operands[1])
        x, f = self.read(operands[0])
        if len(operands) == 1:
            return applied("Opposite", x), f
        if op in ("^", "/"):
            if "n" in parts(operands[1]) or (constant := self.value(operands[1], 0)) < (op == "/"):
                raise lacks("a divisor or an exponent of this form")
            self.read(operands[1])
            return self._raised(x, f, constant) if op == "^" else self._quotient(node, x, f)
        y, g = self.read(operands[1])
        if op == "*":
            self.budget.spend(50 * (len(f) * len(g)) ** 3)
            return applied("Times", f, g, x, y), algebra.of_products(f, g, self.work)
        return applied(_OPERATIONS[op][0], x, y), algebra.common(f, g, self.work)

    def _raised(self, x: str, f: Poly, exponent: int) -> tuple[str, Poly]:
        laws = [[-1, 1]]
        while len(laws) <= exponent:
            laws.append(algebra.of_products(f, laws[-1], self.work))
        lower = f"[{'; '.join(map(atom, reversed(laws[:-1])))}]"
        return applied("Raise", f, lower, x), laws[-1]

    def _quotient(self, node: Expression, x: str, f: Poly) -> tuple[str, Poly]:
        divisor = self.value(node[2], 0)
        if any(self.value(node[1], self.start + t) % divisor for t in range(len(f))):
            raise _TooEarly
        return applied("Quotient", x, divisor), f

    def _term(self, sequence: Recurrence, index: Expression) -> tuple[str, Poly]:
        c, initial = list(map(int, sequence.coefficients)), list(map(int, sequence.initial))
        law = [0] * (len(initial) - len(c)) + algebra.characteristic(c)
        return self._call(applied("recurrent", c, initial), law, shifted(index, sequence))

    def _call(self, sequence: str, law: Poly, index: Expression) -> tuple[str, Poly]:
        if _degree(index) > 1:
            raise lacks("an index that is not linear in n with whole coefficients")
        first = self._small(self.value(index, self.start))
        step = self._small(self.value(index, self.start + 1) - first)
        if step < 0:
            raise lacks("an index that falls as n grows")
        if first < 0:
            raise _TooEarly
        along = algebra.along([1], law, X, first, step, self.work)
        return applied("Call", sequence, self.read(index)[0]), along


def shifted(index: Expression, sequence: Recurrence) -> Expression:
    """The index in the library's `term`, which counts from 0."""
    return binary(("+", index, -sequence.offset)) if sequence.offset else index


def _degree(node: Expression) -> int:
    """The degree of sums and products of n and integers; 2 for anything else."""
    if not isinstance(node, tuple):
        return int(node == "n")
    if node[0] not in _OPERATIONS:
        return 2
    return (sum if node[0] == "*" else max)(map(_degree, node[1:]))
