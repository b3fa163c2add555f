"""The value of a clause as an `expression` of the library, with the recurrences that it needs."""

from dataclasses import dataclass
from operator import add, mul, sub

from proofs.language.recurrences import Recurrence
from proofs.language.terms import Apply, Call, Term, variables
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


def reflect(term: Term, least: int, budget: Budget) -> Reflected:
    """The expression for n >= least. Rocq's `^` and `/` must mean there what they do on paper."""
    if not variables(term) <= {"n"}:
        raise lacks("a value with another variable than the member")
    term = binary(term)
    for start in range(min(least, MAX_START) + 1):
        reader = _Reader(start, budget)
        try:
            text, law = reader.read(term)
        except _TooEarly:
            continue
        law = law if len(law) > 1 else [-1, 1]
        initial = [reader.value(term, n) for n in range(start + len(law) - 1)]
        return Reflected(text, start, law, Subject([0] * start + law, initial))
    raise lacks("a condition with a negative index or exponent, or a division that is not exact,")


class _Reader:
    def __init__(self, start: int, budget: Budget) -> None:
        self.start, self.budget, self.work = start, budget, budget.work

    def value(self, term: Term, n: int) -> int:
        """As Rocq computes it, even before the start."""
        match term:
            case int():
                return term
            case "n":
                return n
            case Call(sequence, index):
                position = self._small(max(0, self.value(index, n) - sequence.offset))
                law = algebra.characteristic(list(map(int, sequence.coefficients)))
                return algebra.extend(law, list(map(int, sequence.initial)), position + 1)[position]
            case Apply("-", (negated,)):
                return -self.value(negated, n)
            case Apply("^", (base, exponent)):
                e = self.value(exponent, n)
                return int(self.value(base, n) ** self._small(e)) if e >= 0 else 0
            case Apply("/", (top, bottom)):
                divisor = self.value(bottom, n)
                return self.value(top, n) // divisor if divisor else 0
            case Apply(sign, (left, right)) if sign in _OPERATIONS:
                return int(_OPERATIONS[sign][1](self.value(left, n), self.value(right, n)))
        raise lacks("a value of this form")

    def _small(self, index: int) -> int:
        if index > MAX_INDEX:
            raise NotFormalised("an index or an exponent is too large for Rocq to compute")
        self.budget.spend(index**2 // 10)
        return index

    def read(self, term: Term) -> tuple[str, Poly]:
        """The library's expression for a term, and a law that it obeys from the start on."""
        match term:
            case int():
                return applied("Number", term), [-1, 1]
            case "n":
                return "Index", [1, -2, 1]
            case Call(sequence, index):
                return self._term(sequence, index)
            case Apply("-", (negated,)):
                x, f = self.read(negated)
                return applied("Opposite", x), f
            case Apply("^", (int(c), exponent)):
                return self._call(applied("exponential", c), [-c, 1], exponent)
            case Apply("^", (base, exponent)):
                return self._raised(*self.read(base), self._constant(exponent, 0))
            case Apply("/", (top, bottom)):
                return self._quotient(top, self._constant(bottom, 1))
            case Apply("*", (left, right)):
                (x, f), (y, g) = self.read(left), self.read(right)
                self.budget.spend(50 * (len(f) * len(g)) ** 3)
                return applied("Times", f, g, x, y), algebra.of_products(f, g, self.work)
            case Apply("+" | "-" as sign, (left, right)):
                (x, f), (y, g) = self.read(left), self.read(right)
                return applied(_OPERATIONS[sign][0], x, y), algebra.common(f, g, self.work)
        raise lacks("a value of this form")

    def _constant(self, term: Term, least: int) -> int:
        if variables(term) or (constant := self.value(term, 0)) < least:
            raise lacks("a divisor or an exponent of this form")
        self.read(term)
        return constant

    def _raised(self, x: str, f: Poly, exponent: int) -> tuple[str, Poly]:
        laws = [[-1, 1]]
        while len(laws) <= exponent:
            laws.append(algebra.of_products(f, laws[-1], self.work))
        lower = f"[{'; '.join(map(atom, reversed(laws[:-1])))}]"
        return applied("Raise", f, lower, x), laws[-1]

    def _quotient(self, top: Term, divisor: int) -> tuple[str, Poly]:
        x, f = self.read(top)
        if any(self.value(top, self.start + t) % divisor for t in range(len(f))):
            raise _TooEarly
        return applied("Quotient", x, divisor), f

    def _term(self, sequence: Recurrence, index: Term) -> tuple[str, Poly]:
        c, initial = list(map(int, sequence.coefficients)), list(map(int, sequence.initial))
        law = [0] * (len(initial) - len(c)) + algebra.characteristic(c)
        return self._call(applied("recurrent", c, initial), law, shifted(index, sequence))

    def _call(self, sequence: str, law: Poly, index: Term) -> tuple[str, Poly]:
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


def shifted(index: Term, sequence: Recurrence) -> Term:
    """The index in the library's `term`, which counts from 0."""
    return binary(Apply("+", (index, -sequence.offset))) if sequence.offset else index


def _degree(term: Term) -> int:
    """The degree of sums and products of n and integers; 2 for anything else."""
    if isinstance(term, Apply) and term.operation in _OPERATIONS:
        return (sum if term.operation == "*" else max)(map(_degree, term.arguments))
    return 0 if isinstance(term, int) else 1 if term == "n" else 2
