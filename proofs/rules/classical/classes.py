"""The members of a family on one residue class of its variable, as a goal gives them.

Beside their own, the rules of this package take these witnesses:

    "member"    the named term, which has one variable
    "lemmas"    those of `sequences` that the rule needs
    "quotient"  if the member is top/bottom with a divisor that varies: a term in the index n for it
    "primes"    the prime factors of the numbers that the rule excludes
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

from proofs import fileformat
from proofs.fileformat import Json, Number, Rejected, items, require, size
from proofs.kernel.goals import Context, Goal, Inference, given_term
from proofs.language.formulas import Atom, Formula, Not, equal, literal
from proofs.language.terms import (
    Named,
    Sum,
    Term,
    arguments,
    multiply,
    operation,
    substitute,
    transform,
    unnamed,
    variables,
    walk,
)
from proofs.primes import valuation
from proofs.rules.classical.indices import in_index, index_base
from proofs.rules.classical.polynomials import Polynomial, as_polynomial
from proofs.rules.classical.sequences import SequenceLemma, SequenceLemmas, given_term_in_n
from proofs.rules.classical.spans import Span, TooEarly, residue_of
from proofs.rules.classical.symbols import Symbol, with_sign

_PRICE = 60  # of reading a class, beside the size of its terms
_MEMBER = "_"  # no variable has this name


class MemberClass:
    """The members whose `variable` lies in `span`. They are `term` at the n in `indices`.

    The index n is the variable, or with a `base` that base to the power of the variable. `used`
    gathers a rule's lemmas. `excluded` gathers forms, each with a number that it may not divide.
    """

    def __init__(
        self, goal: Goal, member: Named, lemmas: SequenceLemmas, quotient: Term | None = None
    ) -> None:
        self.goal, self.member, self.lemmas = goal, member, lemmas
        self.context, self.work = lemmas.context, lemmas.work
        sizes = (formula.size for formula in (member, goal.conclusion, *goal.hypotheses))
        self.work.spend(_PRICE + sum(sizes) + member.size * goal.conclusion.size // 4)
        require(len(member.variables) == 1, "the member does not have one variable")
        (self.variable,) = member.variables
        self.used: dict[SequenceLemma, None] = {}
        self.excluded: set[tuple[Polynomial, int]] = set()
        self.span = self.indices = Span(*goal.range(self.variable).progression)
        self.base, self.typed = member_in_index(member, self.context)
        if self.base:
            if self.span.start < 0:
                raise TooEarly("an index is not a whole number")
            self.work.multiply(2, self.base.bit_length() * self.span.at(1))
            first = self.base**self.span.start
            self.indices = Span(first, first * (self.base**self.span.step - 1))
        self.term = self.typed if quotient is None else quotient
        self.division = None if quotient is None else self._divided(quotient)

    def _divided(self, quotient: Term) -> SequenceLemma:
        require(operation(self.typed) == "/", "the member is not a quotient")
        top, bottom = arguments(self.typed)
        self.exceeds(bottom, 0, self.indices)
        return self.lemma("equals", top, self.indices, multiply(bottom, quotient))

    def lemma(
        self, kind: str, left: Term, span: Span, right: Term = 0, bound: Number = 0
    ) -> SequenceLemma:
        found = self.lemmas.find(kind, left, right, span, bound)
        self.used[found] = None
        return found

    def exceeds(self, term: Term, bound: Number, span: Span) -> SequenceLemma:
        return self.lemma("growth", term, span, bound=bound)

    def divides(self, left: Term, right: Term) -> SequenceLemma:
        return self.lemma("divides", left, self.indices, right)

    def residue_of_term(self, what: str, term: Term, modulus: int, span: Span) -> Number:
        return self.lemmas.residue(what, self.lemma("recurrence", term, span), modulus, span)

    def integer_recurrence(self, value: Term, start: int) -> SequenceLemma:
        """That of a clause's value, for all n from `start` on."""
        found = self.lemma("recurrence", value, Span(start, 1))
        require(found.recurrence.whole, "the value of a clause is not always a whole number")
        return found

    def expanded(self, term: Term) -> Polynomial | None:
        """A term of the goal as a polynomial in the variable."""
        return as_polynomial(term, self.variable, self.context)

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """The member, if it is a polynomial that is not constant."""
        found = self.expanded(self.member)
        return found if found and found.degree else None

    @cached_property
    def forms(self) -> dict[Polynomial, tuple[int, ...] | None]:
        """The growing linear forms that are prime by a hypothesis; each with an f that splits."""
        found: dict[Polynomial, tuple[int, ...] | None] = {}
        for h in self.goal.hypotheses:
            if isinstance(h, Atom) and h.relation in ("prime", "splits"):
                form = self.expanded(h.arguments[0])
                if form and form.degree == 1 and form.slope > 0:
                    f = h.coefficients if h.relation == "splits" else None
                    found[form] = found.get(form) or f
        return found

    def form(self, witness: Term) -> Polynomial:
        found = self.expanded(witness)
        if found is None or found not in self.forms:
            raise Rejected("no hypothesis says that this linear form is prime")
        return found

    def modulus(self, term: Term) -> Term:
        """A term of the goal, in the index n."""
        found = in_index(without_sums(unnamed(term)), self.variable, self.base, self.context)
        if found is None:
            raise Rejected("a modulus is no term in the index")
        return transform(found, lambda part: self.term if part == self.typed else None)

    def value(self, term: Term) -> tuple[Term, Symbol | None]:
        """A term of the goal with n for the member, and for its Kronecker symbol the sign here."""
        marked = transform(without_sums(term), lambda x: _MEMBER if x == self.member else None)
        is_the_variable = self.member.term == self.variable
        marked = substitute(unnamed(marked), {self.variable: _MEMBER} if is_the_variable else {})
        require(variables(marked) <= {_MEMBER}, "the value of a clause is not in the member alone")
        residue = partial(self.residue, "a Kronecker symbol")
        value, symbol = with_sign(substitute(marked, {_MEMBER: "n"}), residue, self.work)
        if symbol is not None:
            self.require_above(0)
        return value, symbol

    def residue(self, what: str, modulus: int) -> Number:
        """The members modulo a number."""
        if self.polynomial:
            return residue_of(what, self.polynomial, modulus, self.span, self.work)
        return self.residue_of_term(what, self.term, modulus, self.indices)

    def require_above(self, bound: Number) -> SequenceLemma | None:
        """Every member is greater than the bound. A polynomial needs no lemma."""
        if not self.polynomial:
            return self.exceeds(self.term, bound, self.indices)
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
        return None

    def exclude(self, form: Polynomial, numbers: Iterable[int]) -> None:
        """The rule says nothing of a value at which the form divides one of these numbers."""
        self.excluded.update((form, number) for number in numbers)

    def exceptions(self, primes: Iterable[int]) -> set[int]:
        """The values in the span at which a form divides an excluded number, from its primes."""
        listed, values = list(primes), set[int]()
        for form, number in self.excluded:
            self.work.multiply(10 + len(listed), number.bit_length() + form.bits)
            rest = number
            for p in (p for p in listed if number % p == 0):
                rest, t = valuation(rest, p, self.work)[1], (form - p).root
                values |= {int(t)} if t.denominator == 1 and self.span.has(int(t)) else set()
            is_small = rest < max(2, form(self.span.start))
            require(is_small, "a prime of an excluded number is not listed")
        return values


@dataclass(frozen=True)
class Truth:
    """An atom is true for every member of a class, or for none, if the `premises` are."""

    members: MemberClass
    holds: bool
    premises: tuple[Formula, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class AtomRule:
    """The rule that proves an atom or its negation, whichever `decide` finds. Its fact is that."""

    decide: Callable[[MemberClass, Atom, Json], Truth]

    def __call__(self, goal: Goal, witness: Json, context: Context) -> Inference:
        if (found := literal(goal.conclusion)) is None:
            raise Rejected("the conclusion is no atom and no negation of one")
        (atom, is_asserted), members = found, read_class(goal, witness, context)
        truth = self.decide(members, atom, witness)
        require(truth.holds == is_asserted, "the opposite of the conclusion follows")
        primes = map(context.evaluator.primality.add_prime, items(witness.get("primes", ())))
        for t in members.exceptions(primes):
            is_outside = goal.gives(Not(equal(members.variable, t)))
            require(is_outside, "the goal allows a value that the rule excludes")
        return Inference([goal.showing(premise) for premise in truth.premises], truth)


def read_class(goal: Goal, witness: Json, context: Context) -> MemberClass:
    member = given_term(fileformat.field(witness, "member"))
    if not isinstance(member, Named):
        raise Rejected("the member is no named term")
    quotient = given_term_in_n(witness["quotient"]) if "quotient" in witness else None
    lemmas = SequenceLemmas(items(witness.get("lemmas", ())), context)
    return MemberClass(goal, member, lemmas, quotient)


def member_in_index(member: Named, context: Context) -> tuple[int, Term]:
    """The base of a member's index, or else 0; and the member as a term in that index n."""

    def read() -> tuple[int, Term]:
        (variable,), plain = member.variables, without_sums(unnamed(member))
        base = index_base(plain, variable, context)
        term = in_index(plain, variable, base, context)
        assert term is not None
        return base, term

    return context.once(MemberClass, member, read)


def sides(atom: Atom) -> tuple[Term, ...]:
    """The modulus and the value of a divisibility."""
    require(atom.relation == "|", "the conclusion is about no divisibility")
    return atom.arguments


def integral(value: Number) -> int:
    require(value.denominator == 1, "a member or a linear form is not a whole number")
    return value.numerator


def without_sums(term: Term) -> Term:
    """So each variable in it is free."""
    require(not any(isinstance(part, Sum) for part in walk(term)), "a term has a sum in it")
    return term
