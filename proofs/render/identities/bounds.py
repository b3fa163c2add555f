"""Why so many cases suffice: the monomials that the checker counted, and their dimensions."""

import sys
from collections.abc import Iterable
from itertools import count

from proofs.fileformat import Number
from proofs.identities import Clause, IdentityProof, Recurrence, StatementProof
from proofs.identities.orders import Atom, Monomial, dimension
from proofs.identities.quotients import divisors
from proofs.identities.rule import QUOTIENT
from proofs.identities.scope import Bound
from proofs.identities.values import Values
from proofs.render.identities import lemmas
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, name, number, recurrence
from proofs.render.parts import Part
from proofs.work import Work

_LISTED = 8  # more monomials than this are only counted


def ansatz(result: IdentityProof, cite: Cite) -> str:
    """The proof of an identity or a divisibility in n, as one paragraph."""
    statement = result.statement
    claim = Clause(statement.left, statement.relation, statement.right)
    telling = _Telling([key for key, _ in statement.sequences], cite)
    opening = telling.quotient(claim, result.quotient, "n")
    modulus = number(result.classes * statement.step)
    where = f"On each class of $n$ modulo ${modulus}$, the" if result.classes > 1 else "The"
    return f"{opening}{where} difference {telling.order(result.bound)}, and {_zeros(result.bound)}"


def in_boxes(result: StatementProof, cite: Cite) -> list[Part]:
    statement, parts = result.statement, list[Part]()
    letters = [variable.name for variable in statement.variables]
    telling = _Telling([*dict(statement.sequences), *letters], cite)
    for position, (claim, bounds) in enumerate(zip(statement.claims, result.bounds, strict=True)):
        heading = f"Claim {position + 1}" if len(statement.claims) > 1 else ""
        opening = telling.quotient(claim, result.quotient, letters[0])
        opening += f"Let ${telling.letter}$ be {_difference(result, claim)}."
        if any(bound.classes > 1 or bound.delay for bound in bounds):
            opening += _REGULAR
        told = []
        for variable, bound in zip(statement.variables, bounds, strict=True):
            modulus = number(bound.classes * variable.step)
            where = f" on each class modulo ${modulus}$" * (bound.classes > 1)
            function = f"As a function of ${name(variable.name)}${where}, ${telling.letter}$"
            told.append(f"{function} {telling.order(bound)}")
        backwards = any(variable.start is None for variable in statement.variables)
        closing = _BACKWARDS * backwards
        if len(bounds) == 1:
            parts.append((heading, f"{opening} {told[0]}, and {_zeros(bounds[0])}{closing}"))
            continue
        parts.append((heading, opening + _FOLLOWING * _has_moving_start(result)))
        parts += [("", f"{text}.") for text in told]
        sides = r" \times ".join(number(bound.side) for bound in bounds)
        box = (
            f"On the box of the first ${sides}$ values of the variables, ${telling.letter}$ is "
            "$0$. The recurrences carry those zeros along each variable in turn."
        )
        parts.append(("", box + closing))
    return parts


_REGULAR = (
    " The classes and the first values below are those after which each floor is linear, each "
    "remainder is constant, and no pre-period or short sum remains."
)
_BACKWARDS = (
    " A variable with no lower bound is counted from $0$, and its recurrence runs backwards too."
)
_FOLLOWING = (
    " When a variable grows, those that start from it keep their distance from their start."
)


def _has_moving_start(result: StatementProof) -> bool:
    return any(isinstance(v.start, str | tuple) for v in result.statement.variables)


def _difference(result: StatementProof, claim: Clause) -> str:
    text = "the difference of the two sides"
    if claim.relation == "|" and not result.quotient:
        text = f"the remainder of ${expression(claim.right)}$ modulo ${expression(claim.left)}$"
    relations = {condition.relation for condition in result.statement.conditions}
    values = Values(dict(result.statement.sequences), Work(sys.maxsize), wide=True)
    if found := dict.fromkeys(divisors(("-", claim.left, claim.right), values)):
        text += f", cleared of its division by {listing(f'${expression(x)}$' for x in found)}"
    if "!=" in relations:
        text += ", times each expression that is supposed not to be $0$"
    return text + ", and taken as $0$ where a condition fails" * bool(relations - {"!="})


def _factor(x: Number) -> str:
    return number(x) if x.denominator == 1 else f"({number(x)})"


def _zeros(bound: Bound) -> str:
    total = bound.delay + bound.order
    return (
        f"its first ${number(total)}$ values are $0$." if total > 1 else "its first value is $0$."
    )


def _free(stem: str, taken: Iterable[str]) -> str:
    return next(letter for j in count() if (letter := f"{stem}{j or ''}") not in taken)


class _Telling:
    """The letters that one proof brings in: for the difference, a quotient and each sum."""

    def __init__(self, taken: list[str], cite: Cite) -> None:
        self.cite, self.letter, self.multiplier = cite, name(_free("D", taken)), _free("c", taken)
        self.sums: dict[Atom, str] = {}

    def quotient(self, claim: Clause, quotient: Recurrence | None, variable: str) -> str:
        if quotient is None:
            return ""
        product = expression(("*", claim.left, ("call", self.multiplier, variable)))
        return (
            f"Let {recurrence(self.multiplier, quotient)}. Its terms are integers, and "
            f"${expression(claim.right)} = {product}$. "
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
        atoms = {atom: None for monomial in bound.monomials for atom in _sorted(monomial)}
        sums = [self._sum(atom) for atom in atoms if atom.kind in ("sum", "binomials")]
        text += f". Here {'; '.join(sums)}" if sums else ""
        first = "value" if bound.delay == 1 else f"${number(bound.delay)}$ values"
        after = f" after its first {first}" if bound.delay else ""
        return f"{text}. By {lemmas.closure(self.cite)} it has order at most ${total}${after}"

    def _symbol(self, atom: Atom) -> str:
        return self.sums.setdefault(atom, rf"\sigma_{{{len(self.sums) + 1}}}")

    def _sum(self, atom: Atom) -> str:
        lemma = lemmas.sums if atom.kind == "sum" else lemmas.binomials
        products = [r"\cdot ".join(map(_factor, count)) for count in atom.counts if all(count)]
        order = " + ".join(products)
        if atom.kind == "binomials":
            order = f"{order} = " * (0 < len(products) <= _LISTED) + number(atom.order)
        what = f"{self._symbol(atom)} = {expression(atom.example)}"
        return f"${what}$ has order at most ${order}$ by {lemma(self.cite)}"

    def _monomial(self, monomial: Monomial) -> str:
        factors, sums, degrees = [], [], dict(monomial)
        for atom in _sorted(monomial):
            degree, example = degrees[atom], atom.example
            if atom.kind in ("sum", "binomials"):
                sums.append(self._symbol(atom) + f"^{{{degree}}}" * (degree > 1))
            elif atom.kind == "term" and example[1] == QUOTIENT:
                factors.append(("call", self.multiplier, example[2]))
            else:
                factors.append(("^", example, degree))
        return r"\,".join([expression(("*", *factors))] * bool(factors) + sums) or "1"


def _sorted(monomial: Monomial) -> list[Atom]:
    """A set has no order of its own, and a proof should read the same each time."""
    return sorted((atom for atom, _ in monomial), key=lambda a: (a.kind, expression(a.example)))
