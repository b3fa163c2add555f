"""Lemmas about terms in n on a progression. Each comes down to one use of rule "identity".

    {"kind", "left": TERM, "start", "step", ...}        for n = start + step * j, with j = 0, 1, ...
    "equals"      left = "right"
    "divides"     left | "right"; "sequence" has the quotients, by j
    "recurrence"  left is "sequence" at j, which has integer coefficients
    "growth"      the same, and with this "ratio" it never falls
    "parts"       left is the sum of the "parts" at n, plus n times "sequence" at n if that is given

Several classes of a family can use one lemma, as it may hold on a wider progression than theirs.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from math import lcm

from proofs.fileformat import Json, Number, Rejected, field, items, number, require, size
from proofs.kernel.goals import Context, given_sequence, given_term
from proofs.language.formulas import equal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, add, multiply, substitute, transform, variables
from proofs.rules.classical.growth import check_growth
from proofs.rules.classical.polynomials import Polynomial
from proofs.rules.classical.spans import Span, constant, read_span
from proofs.rules.identity.rule import along, verify

MAX_ORDER = 512
KINDS = ("equals", "divides", "recurrence", "growth", "parts")


@dataclass(frozen=True, eq=False)
class SequenceLemma:
    """A lemma that was checked, with the witness that states it."""

    witness: Json
    kind: str
    left: Term
    right: Term  # 0 unless the kind is "equals" or "divides"
    span: Span
    cases: int  # how many values rule "identity" compared
    sequence: Recurrence | None = None
    parts: tuple[Recurrence, ...] = ()
    strict: bool = False  # whether the growth is strict

    @property
    def recurrence(self) -> Recurrence:
        assert self.sequence
        return self.sequence

    @property
    def order(self) -> int:
        return len(self.recurrence.coefficients)


class SequenceLemmas:
    """The lemmas that a step may use. A tactic extends this, and searches where one is missing."""

    def __init__(self, witnesses: Iterable[Json], context: Context) -> None:
        self.context, self.work = context, context.work
        self.listed: list[SequenceLemma] = []
        self._proved: dict[tuple[str, Term, Term], list[SequenceLemma]] = {}
        for witness in witnesses:
            self.add(witness)

    def add(self, witness: Json) -> SequenceLemma:
        lemma = self.context.once(witness, "lemma", lambda: _checked(witness, self.context))
        self.work.spend(5 + getattr(lemma.left, "size", 0) + getattr(lemma.right, "size", 0))
        key = lemma.kind, nameless(lemma.left), nameless(lemma.right)
        self.listed.append(lemma)
        self._proved.setdefault(key, []).append(lemma)
        return lemma

    def find(self, kind: str, left: Term, right: Term, span: Span, bound: Number) -> SequenceLemma:
        """One that holds on the span. A lemma of growth also has to begin above the bound."""
        candidates = self._proved.get((kind, nameless(left), nameless(right)), [])
        self.work.spend(10 + len(candidates))
        for lemma in candidates:
            is_high_enough = kind != "growth" or lemma.recurrence.initial[0] > bound
            if span.within(lemma.span) and is_high_enough:
                return lemma
        return self.missing(kind, left, right, span, bound)

    def missing(
        self, kind: str, left: Term, right: Term, span: Span, bound: Number
    ) -> SequenceLemma:
        raise Rejected(f'a class lacks a lemma of the kind "{kind}"')

    def term(self, lemma: SequenceLemma, n: int, modulus: int) -> Number:
        """A lemma's `left` at one n, modulo the modulus. It is a fraction if `left` is."""
        sequence = lemma.recurrence
        scale = lcm(*(value.denominator for value in sequence.initial))
        whole = [int(value * scale) for value in sequence.initial]
        terms = self.context.evaluator.ring(list(map(int, sequence.coefficients)), whole, self.work)
        residue = terms.term((n - lemma.span.start) // lemma.span.step, scale * modulus)
        return Fraction(residue, scale) if residue % scale else residue // scale

    def residue(self, what: str, lemma: SequenceLemma, modulus: int, span: Span) -> Number:
        """The one value of a lemma's `left` on a part of its span, modulo the modulus."""
        return constant(what, lambda n: self.term(lemma, n, modulus), lemma.order, span)


@lru_cache(maxsize=1024)
def nameless(term: Term) -> Term:
    """The same term, whatever its sequences are called."""

    def change(part: Term) -> Term | None:
        if not isinstance(part, Call):
            return None
        return Call(replace(part.sequence, name=""), nameless(part.index))

    return transform(term, change)


def given_term_in_n(witness: object) -> Term:
    term = given_term(witness)
    require(variables(term) <= {"n"}, "a term is not in the one variable n")
    return term


def _sequence(witness: object) -> Recurrence:
    sequence = given_sequence(witness)
    order = len(sequence.coefficients)
    require(1 <= order == len(sequence.initial) <= MAX_ORDER, "a lemma's sequence is malformed")
    require(sequence.offset == 0, "a lemma's sequence does not start at 0")
    require(all(c.denominator == 1 for c in sequence.coefficients), "a coefficient is not whole")
    return sequence


def _checked(witness: Json, context: Context) -> SequenceLemma:
    kind, span = field(witness, "kind"), read_span(witness)
    require(kind in KINDS, "a lemma's kind is unknown")
    left = given_term_in_n(field(witness, "left"))

    def by_step(term: Term) -> Term:
        """The term at the n-th value of the span."""
        return substitute(term, {"n": Polynomial(span).term()})

    def identity(one: Term, other: Term) -> int:
        return verify(along(equal(one, other), 0), context).cases

    if kind == "equals":
        right = given_term_in_n(field(witness, "right"))
        cases = identity(by_step(left), by_step(right))
        return SequenceLemma(witness, kind, left, right, span, cases)
    if kind == "parts":
        parts = tuple(map(_sequence, items(field(witness, "parts"))))
        rest = _sequence(witness["sequence"]) if "sequence" in witness else None
        terms: list[Term] = [Call(part, "n") for part in parts]
        terms += [multiply("n", Call(rest, "n"))] if rest else []
        cases = identity(by_step(left), by_step(add(0, *terms)))
        return SequenceLemma(witness, kind, left, 0, span, cases, rest, parts)
    sequence = _sequence(field(witness, "sequence"))
    if kind == "divides":
        right = given_term_in_n(field(witness, "right"))
        require(sequence.whole, "a quotient is not given by integers")
        cases = identity(multiply(by_step(left), Call(sequence, "n")), by_step(right))
        return SequenceLemma(witness, kind, left, right, span, cases, sequence)
    cases, strict = identity(by_step(left), Call(sequence, "n")), False
    if kind == "growth":
        ratio, order = number(field(witness, "ratio")), len(sequence.coefficients)
        longest = max(map(size, sequence.coefficients + sequence.initial))
        context.work.multiply(order, order * size(ratio) + longest)
        strict = check_growth(sequence, ratio)
    return SequenceLemma(witness, kind, left, 0, span, cases, sequence, strict=strict)
