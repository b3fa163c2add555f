"""A condition and its family in the letters of a proof."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count
from math import inf

from proofs.fileformat import Number
from proofs.kernel.goals import Context, Goal
from proofs.language import printing
from proofs.language.ranges import Box
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Call,
    E,
    Sum,
    Term,
    combination,
    divide,
    multiply,
    sequences,
    substitute,
    transform,
    walk,
)
from proofs.language.terms import power as raised
from proofs.language.terms import valuation as valuation_term
from proofs.primes import valuation
from proofs.render import statements
from proofs.render.exponents import describe
from proofs.render.identities import ansatz
from proofs.render.mathematics import (
    expression,
    listing,
    name,
    number,
    polynomial,
    recurrence,
    values_of_n,
)
from proofs.render.parts import Cite, Lemma
from proofs.render.solutions import unmetered
from proofs.render.valuations.structure import Case, Structure
from proofs.rules.identity.rule import verify
from proofs.rules.valuations.expansions import Expansion, with_symbol
from proofs.rules.valuations.forms import Form
from proofs.shapes import Values

_TAKEN = frozenset("cemtwxyzA")  # letters that mean something else in a proof
_NUMBERED = re.compile(r"[gs]\d+")  # and so do these
_LONG = 10**12
_NAMED = 6  # more numbers than this are counted


def with_names(root: E, names: Mapping[str, str]) -> E:
    """With other names for some sequences."""

    def change(part: object) -> Call | None:
        if not isinstance(part, Call):
            return None
        letter = names.get(part.sequence.name, part.sequence.name)
        return Call(replace(part.sequence, name=letter), with_names(part.index, names))

    return transform(root, change)


def call(letter: str, index: Term) -> Call:
    """A term of the sequence with this name, only to be printed."""
    return Call(Recurrence((), (), 0, letter), index)


def identity(goal: Goal, cite: Cite) -> str:
    """The proof of an identity that the checker has verified under other names."""
    return ansatz(verify(goal, Context(unmetered())), cite)


class Words:
    """One proof's letters. It remembers which sequences that proof has introduced.

    No sequence and no variable keeps a letter that the proof needs: `names` and `letters` have
    the new ones.
    """

    def __init__(self, proof: Structure) -> None:
        self.family, own = proof.shape, [s.name for s in sequences(proof.conclusion)]
        bound = [part.variable for part in walk(proof.conclusion) if isinstance(part, Sum)]
        used = {*own, *self.family.variables, *bound}
        spare = (x for x in chain("uabqr", (f"u{j}" for j in count(1))) if x not in used)
        self.names = {x: next(spare) if x in _TAKEN or _NUMBERED.fullmatch(x) else x for x in own}
        self.sequences = tuple(sequences(with_names(proof.conclusion, self.names)))
        names = [*self.names.values(), *bound]
        taken = [*_TAKEN, "s", *names, *filter(_NUMBERED.fullmatch, self.family.variables)]
        self.letters = printing.letters(self.family.variables, taken)
        self.shape = statements.shown(self.family, taken)
        for_sequences = chain("s", (f"s{j}" for j in count(2)))
        self._spare = (x for x in for_sequences if x not in (*names, *self.shape.variables))
        self._sequences: dict[Expansion, str] = {}
        self._factors: dict[Recurrence, str] = {}
        self.in_ring: Expansion | None = None  # the one whose ring and linear form are in use
        self.has_said_vanishing = False

    def renamed(self, root: E) -> E:
        return with_names(substitute(root, self.letters), self.names)

    def of(self, term: Term) -> str:
        return expression(self.renamed(term))

    def asked(self, case: Case) -> str:
        return self.of(
            valuation_term(case.prime, case.other) if case.is_divisibility else case.other
        )

    def member(self, values: Values) -> str:
        return f"$n = {statements.member(self.shape, values)}$"

    def where(self, boxes: Sequence[Box]) -> str:
        return describe(self.shape, boxes) if self.shape.variables else self.member(())

    def form(self, form: Form, box: Box) -> str | None:
        """A form in the family's variables, unless it has other unknowns."""
        if form.constant == inf:
            return r"\infty"
        if not all(isinstance(v, int) for v in form.slopes):
            return None
        slopes = [Fraction(form.slopes.get(v, 0), step or 1) for v, (_, step) in enumerate(box)]
        shift = sum(slope * start for slope, (start, _) in zip(slopes, box, strict=True))
        terms: list[tuple[Fraction, str | None]] = [*zip(slopes, self.shape.variables, strict=True)]
        terms.append((Fraction(form.constant) - shift, None))
        return linear(terms)

    def index(self, expansion: Expansion) -> Term:
        return combination([(expansion.slope, "n"), (expansion.shift, None)])

    def sequence(self, expansion: Expansion, cite: Cite) -> tuple[str, str]:
        """The letter of an expansion's sequence, and a sentence that introduces it if it is new."""
        if expansion in self._sequences:
            return self._sequences[expansion], ""
        value = self.renamed(expansion.value)
        is_a_term = isinstance(value, Call) and value.index == "n" and expansion.is_plain
        if is_a_term and value == expansion.call("n", own := sequences(value)[0].name):
            return own, ""
        s = self._sequences[expansion] = next(self._spare)
        steps = combination([(1, "n"), (-expansion.start, None)])
        steps = divide(steps, expansion.step) if expansion.step > 1 else steps
        factors: list[Term] = [raised("n", expansion.power)] * (expansion.power > 0)
        factors += [raised(expansion.base, steps)] * (expansion.base > 1)
        term = expansion.call("n", s)
        left = multiply(expansion.scale, with_symbol(value, expansion.sign))
        statement = (
            f"Let {recurrence(term.sequence)}. Then for "
            f"{values_of_n(expansion.start, expansion.step)}, "
            f"$${expression(left)} = {expression(multiply(*factors, term))}.$$"
        )
        proof = identity(replace(expansion, value=value).equation(s), cite)
        lemma = cite(Lemma(statement, proof, test=self.sequences))
        return s, f"Let ${name(s)}$ be as in {lemma}."

    def factor(self, sequence: Recurrence) -> str:
        """The letter of a factor in a product."""
        sequence = replace(sequence, name="")
        own = (known.name for known in self.sequences if replace(known, name="") == sequence)
        return next(own, None) or self._factors.setdefault(sequence, f"g{len(self._factors) + 1}")

    def ring(self, expansion: Expansion, cite: Cite) -> tuple[str, str]:
        """As `sequence`, with the polynomials in x and the linear form, unless they are in use."""
        s, introduction = self.sequence(expansion, cite)
        if self.in_ring == expansion:
            return s, introduction
        self.in_ring = expansion
        return s, f"{introduction} {in_ring(s, expansion.coefficients)}".strip()


def in_ring(s: str, coefficients: Sequence[int]) -> str:
    return (
        rf"Work modulo ${polynomial(coefficients)}$, and let $\lambda$ be the linear form with "
        rf"$\lambda(x^m) = {expression(call(s, 'm'))}$."
    )


def linear(terms: Iterable[tuple[Number, Term | None]]) -> str:
    """A sum of multiples, in which half of n is n/2. None stands for 1."""

    def part(c: Number, thing: Term | None) -> tuple[Number, Term | None]:
        if thing is None or c.denominator == 1:
            return c, thing
        return -1 if c < 0 else 1, divide(multiply(abs(c.numerator), thing), c.denominator)

    return expression(combination([part(c, thing) for c, thing in terms]))


def power(p: int, exponent: int | str) -> str:
    """Multiplied out if that is short."""
    if isinstance(exponent, str) and not exponent.isdigit():
        return f"{number(p)}^{{{exponent.replace(' + ', '+').replace(' - ', '-')}}}"
    e = int(exponent)
    return number(p**e) if e * p.bit_length() <= 16 or e == 1 else f"{number(p)}^{{{number(e)}}}"


def classes(letter: str, residues: Sequence[int], modulus: int, verb: str = "", p: int = 0) -> str:
    """Such as "n = 1 or 2 (mod 3)". The verb stands where there is no sign."""
    if _NAMED < len(residues) < modulus:
        return f"${letter}$ {verb}in one of ${len(residues)}$ classes modulo ${short(modulus, p)}$"
    if len(set(residues)) == modulus:
        return f"any ${letter}$"
    if modulus == 2:
        return f"${letter}$ {verb}{('even', 'odd')[residues[0] % 2]}"
    values = [short(residue, p) for residue in sorted(r % modulus for r in residues)]
    values[0] = rf"{letter} \equiv {values[0]}"
    values[-1] += rf" \pmod{{{short(modulus, p)}}}"
    return listing((f"${value}$" for value in values), "or")


def short(value: int, p: int = 0) -> str:
    """A long number shows its power of p, and of the rest only the ends."""
    if abs(value) < _LONG:
        return number(value)
    e, rest = valuation(abs(value), p, unmetered()) if p else (0, value)
    if e > 1:
        return ("-" * (value < 0)) + (rf"{short(rest)} \cdot " if rest > 1 else "") + power(p, e)
    text = number(value)
    return text if len(text) <= 24 else rf"{text[:9]}\dots {text[-9:]}"
