"""A condition and its family in the letters of a proof."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count
from math import inf

from proofs import identities, printing
from proofs.congruences.claims import Conjecture
from proofs.congruences.conditions import Clause, Condition, Divides, parts
from proofs.congruences.expansions import Expansion, equation
from proofs.congruences.forms import Form
from proofs.fileformat import Number
from proofs.identities import Expression, Recurrence
from proofs.render import statements
from proofs.render.exponents import describe
from proofs.render.identities.bounds import ansatz
from proofs.render.lemmas import Cite, Lemma
from proofs.render.mathematics import (
    expression,
    listing,
    name,
    number,
    polynomial,
    recurrence,
    values_of_n,
)
from proofs.shapes import Box, Point, valuation
from proofs.work import Work

_TAKEN = frozenset("cemtwxyzA")  # letters that mean something else in a proof
_NUMBERED = re.compile(r"[gs]\d+")  # and so do these
_LONG = 10**12
_NAMED = 6  # more numbers than this are counted


def unmetered() -> Work:
    """What a proof shows again has been paid for by the checker."""
    return Work(2**63)


def with_names(node: Expression, names: dict[str, str]) -> Expression:
    if not isinstance(node, tuple):
        return node
    if node[0] == "call":
        return "call", names[node[1]], with_names(node[2], names)
    return (node[0], *(with_names(part, names) for part in node[1:]))


def _apart(condition: Condition, variables: Sequence[str]) -> Condition:
    """The same condition, in which no sequence has a letter that a proof needs."""
    own = [letter for letter, _ in condition.sequences]
    inner = (part for clause in condition.clauses for part in parts(clause.value))
    used = {*own, *variables, *(part for part in inner if isinstance(part, str))}
    spare = (letter for letter in chain("uabqr", (f"u{j}" for j in count(1))) if letter not in used)
    names = {x: next(spare) if x in _TAKEN or _NUMBERED.fullmatch(x) else x for x in own}
    return replace(
        condition,
        sequences=tuple((names[letter], defined) for letter, defined in condition.sequences),
        clauses=tuple(replace(c, value=with_names(c.value, names)) for c in condition.clauses),
    )


class Words:
    """One proof's letters. It remembers which sequences that proof has introduced."""

    def __init__(self, statement: Conjecture) -> None:
        self.family = statement.family
        self.condition = _apart(statement.condition, self.family.variables)
        names = [letter for letter, _ in self.condition.sequences]
        taken = [*_TAKEN, "s", *names, *filter(_NUMBERED.fullmatch, self.family.variables)]
        self.letters = printing.letters(self.family.variables, taken)
        self.shape = printing.apart(self.family, taken)
        spare = chain("s", (f"s{j}" for j in count(2)))
        self._spare = (x for x in spare if x not in names and x not in self.shape.variables)
        self._sequences: dict[Expansion, str] = {}
        self._factors: dict[Recurrence, str] = {}
        self.in_ring: Expansion | None = None  # the one whose ring and linear form are in use
        self.has_said_vanishing = False

    def of(self, node: Expression) -> str:
        return expression(printing.renamed(node, self.letters))

    def value(self, c: int) -> str:
        return expression(self.condition.clauses[c].value)

    def clause(self, clause: Clause) -> str:
        if isinstance(clause, Divides):
            return rf"${self.of(clause.modulus)} \mid {expression(clause.value)}$"
        left, sign = expression(("v", clause.prime, clause.value)), "=" if clause.exact else r"\ge"
        right = r"\infty" if clause.equals == ("v", clause.prime, 0) else self.of(clause.equals)
        return f"${left} {sign} {right}$"

    def asked(self, clause: Clause, p: int) -> str:
        return self.of(("v", p, clause.modulus) if isinstance(clause, Divides) else clause.equals)

    def claim(self) -> str:
        condition, texts = self.condition, list(map(self.clause, self.condition.clauses))
        if condition.step == 2:
            texts.append(f"$n$ is {('even', 'odd')[condition.residue]}")
        elif condition.step > 2:
            residue, step = number(condition.residue), number(condition.step)
            texts.append(rf"$n \equiv {residue} \pmod{{{step}}}$")
        return listing(texts + [f"$n$ is {condition.nature}"] * bool(condition.nature))

    def members(self) -> str:
        if self.shape.is_n:
            return rf"$n \ge {number(self.shape.starts[0])}$"
        return statements.members(self.shape)

    def member(self, point: Point) -> str:
        return f"$n = {statements.member(self.shape, point)}$"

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

    def index(self, expansion: Expansion) -> Expression:
        return printing.linear([(expansion.slope, "n"), (expansion.shift, None)])

    def sequence(self, expansion: Expansion, cite: Cite) -> tuple[str, str]:
        """The letter of an expansion's sequence, and a sentence that introduces it if it is new."""
        if expansion in self._sequences:
            return self._sequences[expansion], ""
        value = self.condition.clauses[expansion.clause].value
        for letter, defined in self.condition.sequences:
            same = defined == expansion.recurrence and expansion.is_plain
            if same and value == ("call", letter, "n") and self.index(expansion) == "n":
                return letter, ""
        s = self._sequences[expansion] = next(self._spare)
        relation = equation(expansion, self.condition, s)
        steps = printing.linear([(1, "n"), (-expansion.start, None)])
        steps = ("/", steps, expansion.step) if expansion.step > 1 else steps
        factors: list[Expression] = [("^", "n", expansion.power)] * (expansion.power > 0)
        factors += [("^", expansion.base, steps)] * (expansion.base > 1)
        right = ("*", *factors, ("call", s, self.index(expansion)))
        statement = (
            f"Let {recurrence(s, expansion.recurrence)}. Then for "
            f"{values_of_n(expansion.start, expansion.step)}, "
            f"$${expression(relation.left)} = {expression(right)}.$$"
        )
        proof = ansatz(identities.prove(relation, None, unmetered()), cite)
        lemma = cite(Lemma(statement, proof, test=self.condition.sequences))
        return s, f"Let ${name(s)}$ be as in {lemma}."

    def factor(self, sequence: Recurrence) -> str:
        """The letter of a factor in a product."""
        own = (letter for letter, defined in self.condition.sequences if defined == sequence)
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
        rf"$\lambda(x^m) = {expression(('call', s, 'm'))}$."
    )


def linear(terms: Iterable[tuple[Number, Expression | None]]) -> str:
    """A sum of multiples, in which half of n is n/2. None stands for 1."""

    def part(c: Number, thing: Expression | None) -> tuple[Number, Expression | None]:
        if thing is None or c.denominator == 1:
            return c, thing
        return -1 if c < 0 else 1, ("/", ("*", abs(c.numerator), thing), c.denominator)

    return expression(printing.linear(part(c, thing) for c, thing in terms))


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
