"""Facts about expressions on a progression. Each comes down to one use of rule "identity".

    {"rule", "left": EXPR, "start", "step", ...}        for n = start + step * j, with j = 0, 1, ...
    "equals"      left = right
    "divides"     left | right; "sequence" has the quotients, by j
    "recurrence"  left is "sequence" at j, which has integer coefficients
    "growth"      the same, and by rule "growth" with "ratio" it never falls
    "parts"       left is the sum of the "parts" at n, plus n times "sequence" at n if that is given

Several classes of a family can use one lemma, as it may hold on a wider progression than theirs.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import Any

from proofs import fileformat, identities
from proofs.classical.growth import check_growth
from proofs.classical.members import read_expression
from proofs.classical.spans import Span, constant, read_span
from proofs.congruences.conditions import parts
from proofs.fileformat import Json, Number, Rejected, items, number, require, size
from proofs.identities import Expression, Recurrence, Relation, read_recurrence
from proofs.ring import Terms
from proofs.work import Work

MAX_ORDER = 512
RULES = ("equals", "divides", "recurrence", "growth", "parts")


@dataclass(frozen=True)
class Lemma:
    rule: str
    left: Expression
    right: Expression  # 0 unless the rule is "equals" or "divides"
    span: Span
    sequence: Recurrence | None = None
    parts: tuple[Recurrence, ...] = ()
    ratio: Number = 1
    strict: bool = False  # whether the growth is strict
    cases: int = field(default=0, compare=False)  # how many values rule "identity" compared

    @property
    def recurrence(self) -> Recurrence:
        assert self.sequence
        return self.sequence

    @property
    def order(self) -> int:
        return len(self.recurrence.coefficients)


class Lemmas:
    """The lemmas of a claim. The prover extends this class, and searches where one is missing."""

    arithmetic = Terms

    def __init__(self, sequences: dict[str, Recurrence], work: Work) -> None:
        self.sequences, self.work = sequences, work
        self.proved: dict[tuple[str, Expression, Expression], list[Lemma]] = {}
        self.used: list[Lemma] = []

    def add(self, record: Json) -> Lemma:
        lemma = _prove(record, self.sequences, self.work)
        self.proved.setdefault((lemma.rule, lemma.left, lemma.right), []).append(lemma)
        return lemma

    def equals(self, left: Expression, right: Expression, span: Span) -> Lemma:
        return self._find("equals", left, right, span)

    def divides(self, left: Expression, right: Expression, span: Span) -> Lemma:
        return self._find("divides", left, right, span)

    def recurrence(self, tree: Expression, span: Span) -> Lemma:
        return self._find("recurrence", tree, 0, span)

    def parts(self, tree: Expression, span: Span) -> Lemma:
        return self._find("parts", tree, 0, span)

    def exceeds(self, tree: Expression, bound: Number, span: Span) -> Lemma:
        return self._find("growth", tree, 0, span, bound)

    def residue(self, what: str, tree: Expression, modulus: int, span: Span) -> Number:
        """The one value of the expression on the span, modulo the modulus."""
        lemma = self.recurrence(tree, span)
        return constant(what, lambda n: self.term(lemma, n, modulus), lemma.order, span)

    def term(self, lemma: Lemma, n: int, modulus: int) -> Number:
        """A lemma's `left` at one n, modulo the modulus. It is a fraction if `left` is."""
        sequence = lemma.recurrence
        scale = lcm(*(value.denominator for value in sequence.initial))
        whole = [int(value * scale) for value in sequence.initial]
        terms = self.arithmetic(list(map(int, sequence.coefficients)), whole, self.work)
        residue = terms.term((n - lemma.span.start) // lemma.span.step, scale * modulus)
        return Fraction(residue, scale) if residue % scale else residue // scale

    def _find(
        self, rule: str, left: Expression, right: Expression, span: Span, bound: Number = 0
    ) -> Lemma:
        candidates = self.proved.get((rule, left, right), [])
        self.work.spend(10 + len(candidates))
        for lemma in candidates:
            if span.within(lemma.span) and (
                rule != "growth" or lemma.recurrence.initial[0] > bound
            ):
                break
        else:
            lemma = self.missing(rule, left, right, span, bound)
        self.used.append(lemma)
        return lemma

    def missing(
        self, rule: str, left: Expression, right: Expression, span: Span, bound: Number
    ) -> Lemma:
        raise Rejected(f'a class lacks a lemma of the kind "{rule}"')


def _sequence(record: object) -> Recurrence:
    sequence = read_recurrence(record)
    order = len(sequence.coefficients)
    require(1 <= order == len(sequence.initial) <= MAX_ORDER, "a lemma's sequence is malformed")
    require(sequence.offset == 0, "a lemma's sequence does not start at 0")
    require(all(c.denominator == 1 for c in sequence.coefficients), "a coefficient is not whole")
    return sequence


def _prove(record: Any, named: dict[str, Recurrence], work: Work) -> Lemma:
    rule, span = fileformat.field(record, "rule"), read_span(record)
    require(rule in RULES, "a lemma's rule is unknown")
    left = read_expression(fileformat.field(record, "left"), named)

    def identity(right: Expression, own: dict[str, Recurrence], quotient: Any = None) -> int:
        """The names of the lemma's own sequences begin with _, as no other can."""
        sides = span.along(left), right
        calls = {
            p[1] for side in sides for p in parts(side) if isinstance(p, tuple) and p[0] == "call"
        }
        sequences = tuple((key, (named | own)[key]) for key in sorted(calls))
        relation = Relation(sequences, sides[0], "|" if quotient else "=", sides[1])
        proof = identities.prove(relation, quotient, work)
        return proof.classes * proof.terms

    if rule in ("equals", "divides"):
        right = read_expression(fileformat.field(record, "right"), named)
        quotient = _sequence(fileformat.field(record, "sequence")) if rule == "divides" else None
        cases = identity(span.along(right), {}, quotient)
        return Lemma(rule, left, right, span, quotient, cases=cases)
    if rule == "parts":
        pieces = tuple(map(_sequence, items(fileformat.field(record, "parts"))))
        own = {f"_{i}": piece for i, piece in enumerate(pieces)}
        terms: list[Expression] = [("call", key, "n") for key in own]
        rest = _sequence(record["sequence"]) if "sequence" in record else None
        if rest:
            own["_"] = rest
            terms.append(("*", "n", ("call", "_", "n")))
        cases = identity(span.along(("+", 0, *terms)), own)
        return Lemma(rule, left, 0, span, rest, pieces, cases=cases)
    sequence = _sequence(fileformat.field(record, "sequence"))
    cases = identity(("call", "_", "n"), {"_": sequence})
    if rule == "recurrence":
        return Lemma(rule, left, 0, span, sequence, cases=cases)
    ratio, order = number(fileformat.field(record, "ratio")), len(sequence.coefficients)
    work.multiply(
        order, order * size(ratio) + max(map(size, sequence.coefficients + sequence.initial))
    )
    return Lemma(rule, left, 0, span, sequence, (), ratio, check_growth(sequence, ratio), cases)
