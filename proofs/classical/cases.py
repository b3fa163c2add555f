"""One class of a family's parameter, what has to be shown about it, and what a rule finds."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from proofs.classical.lemmas import Lemma, Lemmas
from proofs.classical.members import Statement
from proofs.classical.polynomials import Polynomial, as_polynomial
from proofs.classical.spans import Span, TooEarly, residue_of, substitute
from proofs.congruences.conditions import Divides, symbol_of, with_symbol
from proofs.congruences.kronecker import kronecker
from proofs.fileformat import Json, Number, Rejected, integer, require, size
from proofs.fileformat import field as entry
from proofs.identities import Expression

# ("whole",), ("residue",), ("nature",), ("clause", i), or a factor of a clause's modulus:
# ("constant", i) and ("prime", i, the position of the form). ("member",) fails on an empty class.
Goal = tuple[str | int, ...]
Excluded = frozenset[tuple[Polynomial, int]]


@dataclass(frozen=True)
class Finding:
    """The goal holds for every member of the class, or for none.

    It says nothing of a member at which a form in `excluded` divides the number beside it.
    """

    goal: Goal
    holds: bool
    excluded: Excluded = field(default=frozenset(), kw_only=True)
    lemmas: tuple[Lemma, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Product:
    """A positive integer times powers of the family's prime forms."""

    multiplier: int
    exponents: tuple[int, ...]  # for each of the forms


def factored(polynomial: Polynomial | None, forms: tuple[Polynomial, ...]) -> Product | None:
    if polynomial is None:
        return None
    exponents = [0] * len(forms)
    for i, form in enumerate(forms):
        while polynomial.degree and polynomial(form.root) == 0:
            polynomial = divmod(polynomial, form)[0]
            exponents[i] += 1
    rest = polynomial.constant
    if polynomial.degree or not isinstance(rest, int) or rest < 1:
        return None
    return Product(rest, tuple(exponents))


class Case:
    """The members whose variable lies in `span`. `term` gives them on `indices`."""

    def __init__(self, statement: Statement, span: Span, lemmas: Lemmas) -> None:
        self.statement, self.family, self.question = statement, statement.family, statement.question
        self.span, self.lemmas, self.work = span, lemmas, lemmas.work
        self.indices = self.family.indices(span, self.work)
        self.term = self.family.term
        self.work.spend(200 + statement.weight)

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """The member, if it is a polynomial in the variable."""
        found = as_polynomial(self.family.formula)
        return found if found and found.degree else None

    def goals(self) -> list[Goal]:
        """A member passes when all of these hold."""
        goals: list[Goal] = [("whole",)]
        if self.question.step > 1:
            goals.append(("residue",))
        for i, clause in enumerate(self.question.clauses):
            product = self.factors_of_modulus(i) if isinstance(clause, Divides) else None
            if product is None:
                goals.append(("clause", i))
                continue
            if product.multiplier > 1:
                goals.append(("constant", i))
            goals += [("prime", i, j) for j, e in enumerate(product.exponents) if e]
        return [*goals, ("nature",)] if self.question.nature else goals

    def clause(self, record: Json) -> int:
        """The position of the clause that a finding is about."""
        i, clauses = integer(entry(record, "clause"), 0), self.question.clauses
        require(i < len(clauses) and isinstance(clauses[i], Divides), "there is no such clause")
        return i

    def form(self, record: Json) -> int:
        """The position of the prime form that a finding is about."""
        j = integer(entry(record, "form"), 0)
        require(j < len(self.family.forms), "there is no such prime")
        return j

    def modulus(self, i: int) -> Expression:
        """The modulus of a clause, on the indices."""
        clause = self.question.clauses[i]
        assert isinstance(clause, Divides)
        own = {} if self.family.base else {self.family.variable: "n"}
        return substitute(clause.modulus, own | {"n": self.term})

    def factors_of_modulus(self, i: int) -> Product | None:
        return factored(
            as_polynomial(self.modulus(i)), self.family.forms if self.polynomial else ()
        )

    def value(self, i: int) -> tuple[Expression, int | None]:
        """The value of a clause as an expression in the member, and its Kronecker symbol here."""
        value = self.question.clauses[i].value
        if (d := symbol_of(value)) is None:
            return value, None
        sign = symbol(d, self.residue("a Kronecker symbol", conductor(d)))
        return with_symbol(value, sign), sign

    def residue(self, what: str, modulus: int) -> Number:
        """The members modulo a number."""
        if self.polynomial:
            return residue_of(what, self.polynomial, modulus, self.span, self.work)
        return self.lemmas.residue(what, self.term, modulus, self.indices)

    def require_above(self, bound: Number) -> None:
        """Every member is greater than the bound."""
        if not self.polynomial:
            self.lemmas.exceeds(self.term, bound, self.indices)
            return
        differences = [self.polynomial(self.span.at(j)) for j in range(self.polynomial.degree + 1)]
        self.work.multiply(20 * len(differences) ** 2, max(map(size, differences)))
        require(self.polynomial.coefficients[-1] > 0, "a polynomial falls")
        above = differences[0] > bound
        while differences := [y - x for x, y in pairwise(differences)]:
            above &= differences[0] >= 0  # if all are, none ever becomes negative
        if not above:
            raise TooEarly(
                "a polynomial is too small at the start of a class, or does not yet rise"
            )

    def simplify(self, quotient: Expression) -> None:
        """Use an expression without a divisor that varies in place of the term top/bottom."""
        term = self.family.term
        require(isinstance(term, tuple) and term[0] == "/", "the term is not a quotient")
        _, top, bottom = term
        self.lemmas.exceeds(bottom, 0, self.indices)
        self.lemmas.equals(top, ("*", bottom, quotient), self.indices)
        self.term = quotient


def conductor(d: int) -> int:
    """A period of the Kronecker symbol (d/n); for d = 3 modulo 4, only on the odd n."""
    return abs(d) if d % 4 < 2 else 4 * abs(d)


def symbol(d: int, residue: Number) -> int:
    """(d/n) for the positive n with this residue modulo the conductor."""
    if not isinstance(residue, int) or (d % 4 == 3 and residue % 2 == 0):
        raise Rejected("a residue does not fix a Kronecker symbol")
    return kronecker(d, residue + conductor(d))


def whole(value: Number) -> int:
    if value.denominator != 1:
        raise Rejected("a member or a linear form is not a whole number")
    return value.numerator


def recurrence_of(value: Expression, start: int, case: Case) -> Lemma:
    """The integer recurrence of a clause's value, for all n from `start` on."""
    lemma = case.lemmas.recurrence(value, Span(start, 1))
    require(lemma.recurrence.whole, "the value of a clause is not always a whole number")
    return lemma
