"""The order of a difference in words: its monomials, their dimensions, and its sums."""

from dataclasses import replace

from proofs.fileformat import Number
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Atom
from proofs.language.lines import line
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Sum,
    Term,
    apply,
    arguments,
    divide,
    multiply,
    parametric_sequences,
    power,
    sequences,
    walk,
)
from proofs.names import fresh_names
from proofs.render.identities import closure
from proofs.render.mathematics import expression, listing, name, number, recurrence
from proofs.render.parts import Cite
from proofs.render.solutions import unmetered
from proofs.rules.identity.orders import Factor, Monomial, dimension
from proofs.rules.identity.rule import Verified
from proofs.rules.identity.scope import Bound, written_out
from proofs.rules.identity.summands import summands

_LISTED = 8  # more monomials than this are only counted


def claim_of(verified: Verified) -> Atom:
    """The conclusion as the rule read it, before any quotient."""
    claim = written_out(verified.goal.conclusion, verified.goal, unmetered())
    assert isinstance(claim, Atom)
    return claim


def _bracketed(x: Number) -> str:
    return number(x) if x.denominator == 1 else f"({number(x)})"


def taken_letters(verified: Verified) -> set[str]:
    """The letters of the claim's variables, sequences and sums."""
    claim = claim_of(verified)
    taken = {sequence.name for sequence in sequences(claim)} | verified.goal.variables
    taken |= {part.variable for part in walk(claim) if isinstance(part, Sum)}
    return taken | {sequence.name for sequence in parametric_sequences(verified.claim)}


class Words:
    """The letters that one proof brings in: for the difference, a quotient and each sum."""

    def __init__(self, verified: Verified, cite: Cite) -> None:
        self.claim, self.cite, self.sums = claim_of(verified), cite, dict[Factor, str]()
        taken = taken_letters(verified)
        self.letter, self.given = name(next(fresh_names(taken, "D"))), verified.quotient
        self.multiplier: Recurrence | None = None
        if isinstance(self.given, Recurrence):
            self.multiplier = replace(self.given, name=next(fresh_names(taken, "c")))

    def quotient(self) -> str:
        if self.given is None:
            return ""
        if not isinstance(self.given, Recurrence):
            (left, right), given = self.claim.arguments, self.given
            text = f"${expression(right)} = {expression(multiply(left, given))}$"
            if not isinstance(given, ParametricCall):
                return f"We have {text}. "
            return f"Let {recurrence(given.sequence)}. Its terms are integers, and {text}. "
        assert self.multiplier
        (left, right), (variable,) = self.claim.arguments, self.claim.variables
        product = expression(multiply(left, Call(self.multiplier, variable)))
        return (
            f"Let {recurrence(self.multiplier)}. Its terms are integers, and "
            f"${expression(right)} = {product}$. "
        )

    def order(self, bound: Bound) -> str:
        """The rest of a sentence about the difference, without its full stop."""
        total = number(bound.order)
        if len(bound.monomials) > _LISTED:
            kinds = len(bound.monomials)
            text = f"has {kinds} unlike monomials, whose dimensions add up to ${total}$"
        else:
            listed = listing(f"${self._monomial(monomial)}$" for monomial in bound.monomials)
            text = f"is made of monomials like {listed}"
            if len(bound.monomials) > 1:
                total = " + ".join(number(dimension(m)) for m in bound.monomials) + f" = {total}"
        factors = {factor: None for monomial in bound.monomials for factor in _sorted(monomial)}
        sums = [self._sum(factor) for factor in factors if factor.kind in ("sum", "binomials")]
        text += f". Here {'; '.join(sums)}" if sums else ""
        first = "value" if bound.delay == 1 else f"${number(bound.delay)}$ values"
        after = f" after its first {first}" if bound.delay else ""
        return f"{text}. By {closure.closure(self.cite)} it has order at most ${total}${after}"

    def _symbol(self, factor: Factor) -> str:
        return self.sums.setdefault(factor, rf"\sigma_{{{len(self.sums) + 1}}}")

    def _sum(self, factor: Factor) -> str:
        lemma = closure.sums if factor.kind == "sum" else closure.binomials
        products = [r"\cdot ".join(map(_bracketed, count)) for count in factor.counts if all(count)]
        order = " + ".join(products)
        if factor.kind == "binomials":
            order = f"{order} = " * (0 < len(products) <= _LISTED) + number(factor.order)
        what = f"{self._symbol(factor)} = {expression(factor.example)}"
        rewriting = _as_binomials(factor.example) if factor.kind == "binomials" else ""
        return f"${what}$ has order at most ${order}$ by {lemma(self.cite)}{rewriting}"

    def _monomial(self, monomial: Monomial) -> str:
        parts, sums, degrees = list[Term](), [], dict(monomial)
        for factor in _sorted(monomial):
            degree, example = degrees[factor], factor.example
            if factor.kind in ("sum", "binomials"):
                sums.append(self._symbol(factor) + f"^{{{degree}}}" * (degree > 1))
            elif self.multiplier and isinstance(example, Call) and example.sequence == self.given:
                parts.append(Call(self.multiplier, example.index))
            else:
                parts.append(power(example, degree))
        return r"\,".join([expression(multiply(*parts)), *sums] if parts else sums) or "1"


def _as_binomials(term: Term) -> str:
    """A clause on how quotients and factorials become binomials, if the lemma needs that first."""
    while isinstance(term, Sum):
        term = term.body
    found = summands(term, Evaluator(unmetered()))
    given = {x for x in walk(term) if isinstance(x, Apply) and x.operation == "binomial"}
    stated = {tuple(line(x, Evaluator(unmetered())) for x in arguments(part)) for part in given}
    if all(pair in stated for summand in found for pair in summand.binomials):
        return ""
    products = [
        multiply(*(apply("binomial", a.term, b.term) for a, b in x.binomials), *x.above)
        for x in found
    ]
    listed = listing(
        dict.fromkeys(
            f"${expression(divide(top, multiply(*x.below)) if x.below else top)}$"
            for top, x in zip(products, found, strict=True)
        )
    )
    law = r"$b\,\binom{a}{b} = a\,\binom{a-1}{b-1}$ and Pascal's rule"
    law = law if given else "the definition of a binomial"
    return f", once its summand is written as a combination of {listed}, by {law}"


def _sorted(monomial: Monomial) -> list[Factor]:
    """A set has no order of its own, and a proof should read the same each time."""
    return sorted((factor for factor, _ in monomial), key=lambda a: (a.kind, expression(a.example)))
