"""A condition and its family in the letters of a proof."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from proofs import identities, printing
from proofs.congruences.claims import Conjecture
from proofs.congruences.conditions import Clause, Divides
from proofs.congruences.expansions import Expansion, equation
from proofs.congruences.forms import Form
from proofs.identities import Expression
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
from proofs.shapes import Box, Point
from proofs.work import Work

_TAKEN = frozenset("cdefmstwxyBDHNRU")  # letters that mean something else in a proof
_NAMED = 6  # more numbers than this are counted


def unmetered() -> Work:
    """What a proof shows again has been paid for by the checker."""
    return Work(2**63)


class Words:
    def __init__(self, statement: Conjecture) -> None:
        self.condition, family = statement.condition, statement.family
        names = [letter for letter, _ in self.condition.sequences]
        taken = [*_TAKEN, *names]
        self.letters = printing.letters(family.variables, taken)
        self.shape = printing.apart(family, taken)
        self.s, self.f = printing.letters(["s", "f"], [*names, *self.shape.variables]).values()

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

    def claim(self) -> str:
        condition, parts = self.condition, list(map(self.clause, self.condition.clauses))
        if condition.step == 2:
            parts.append(f"$n$ is {('even', 'odd')[condition.residue]}")
        elif condition.step > 2:
            parts.append(
                rf"$n \equiv {number(condition.residue)} \pmod{{{number(condition.step)}}}$"
            )
        return listing(parts + [f"$n$ is {condition.nature}"] * bool(condition.nature))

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
        terms = [
            *zip(slopes, self.shape.variables, strict=True),
            (Fraction(form.constant) - shift, None),
        ]
        return expression(printing.linear(terms))

    def index(self, expansion: Expansion) -> Expression:
        return printing.linear([(expansion.slope, "n"), (expansion.shift, None)])

    def sequence(self, expansion: Expansion, cite: Cite) -> tuple[str, str]:
        """The letter of an expansion's sequence, and a phrase that introduces it."""
        value, f = (
            self.condition.clauses[expansion.clause].value,
            polynomial(expansion.coefficients),
        )
        for letter, defined in self.condition.sequences:
            same = defined == expansion.recurrence and expansion.is_plain
            if same and value == ("call", letter, "n") and self.index(expansion) == "n":
                return name(letter), f"${name(letter)}$ has the polynomial ${self.f} = {f}$."
        relation = equation(expansion, self.condition, self.s)
        right = ("*", *relation.right[2:], ("call", self.s, self.index(expansion)))
        statement = (
            f"Let {recurrence(self.s, expansion.recurrence)}. Then for "
            f"{values_of_n(expansion.start, expansion.step)}, "
            f"$${expression(relation.left)} = {expression(right)}.$$"
        )
        proof = ansatz(identities.prove(relation, None, unmetered()), cite)
        lemma = cite(Lemma(statement, proof, test=self.condition.sequences))
        return self.s, f"Take ${self.s}$ from {lemma}, with the polynomial ${self.f} = {f}$."


def power(p: int, exponent: int | str) -> str:
    """Multiplied out if that is short."""
    if isinstance(exponent, str) and not exponent.isdigit():
        return f"{number(p)}^{{{exponent.replace(' + ', '+').replace(' - ', '-')}}}"
    e = int(exponent)
    return number(p**e) if e * p.bit_length() <= 16 or e == 1 else f"{number(p)}^{{{number(e)}}}"


def classes(letter: str, residues: Sequence[int], modulus: int) -> str:
    """Such as "n = 1 or 2 (mod 3)"."""
    if len(residues) > _NAMED:
        return f"${letter}$ in one of ${len(residues)}$ classes modulo ${number(modulus)}$"
    if modulus == 2 and len(residues) == 1:
        return f"${letter}$ {('even', 'odd')[residues[0] % 2]}"
    values = [number(residue) for residue in sorted(r % modulus for r in residues)]
    values[0] = rf"{letter} \equiv {values[0]}"
    values[-1] += rf" \pmod{{{number(modulus)}}}"
    return listing((f"${value}$" for value in values), "or")


def short(value: int) -> str:
    text = number(value)
    return text if len(text) <= 40 else rf"{text[:12]}\dots {text[-12:]}"
