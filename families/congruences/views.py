"""The value of a clause on one box: the sign of its symbol, and the expansions that give it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from cfinite.errors import InputError
from cfinite.sequence import Sequence
from families.congruences import expansions, products
from families.congruences.expansions import MEMBER, Line
from families.congruences.limits import HighDegree
from families.congruences.search import Search
from families.congruences.sequences import Run, degeneracy, run_of
from families.congruences.splits import Outcome, Settled, Split, peel, towards_class, towards_sign
from families.congruences.tables import SearchLocal
from proofs import Rejected
from proofs.congruences.conditions import parts, symbol_of, with_symbol
from proofs.congruences.forms import Valuer
from proofs.congruences.members import Members
from proofs.identities import Expression

_SMALL_BITS = 64  # a term that is 0 this far, p-adically, suggests a geometric factor


@dataclass(frozen=True)
class View:
    """The value of clause c at the prime p. With a `run`, term t of that has the factor base^t."""

    search: Search
    c: int
    sign: int
    p: int
    run: Run | None = None
    base: int = 1

    def local(self, centre: Line | None = None) -> SearchLocal:
        """The sequence that is left; with a centre, its index is that line in n."""
        expansion = self.search.expansion(self.c, self.sign, centre, self.run, self.base)
        return self.search.local(expansion, self.p)

    def vanishes(self, centre: Line, residue: int, modulus: int) -> bool:
        """Whether that sequence vanishes on a class: by its own limit, or by that of a factor."""
        limits = self.local(centre).limits
        try:
            return limits.vanishes(residue, modulus)
        except HighDegree:
            if not products.show_by_factors(limits, residue, modulus, 1, self.factors(centre)):
                raise
            return True

    def factors(self, centre: Line) -> list[list[Sequence]]:
        """Those of each product that was typed, without a geometric factor if the value is."""
        statement, run = self.search.statement, self.run or self.search.run(self.c, self.sign)

        def sequence(node: Expression) -> Sequence:
            part = run_of(node, dict(statement.sequences), run.start, run.step)
            rate = floor(expansions.rate(part, self.p, self.search.work)) if self.run else 0
            rest = expansions.geometric(part, self.c, self.sign, self.p**rate, centre)
            return Sequence(rest.coefficients, rest.initial)

        typed = _products(with_symbol(statement.clauses[self.c].value, self.sign))
        try:
            return [list(map(sequence, product)) for product in typed]
        except InputError:
            return []

    def reduced_run(self, members: Members, times: int = 1) -> Run | Split:
        """The values on a class around the box, on which no roots of unity hide a cancellation."""
        run = self.search.run(self.c, self.sign)
        step = run.step * degeneracy(run.terms) * times
        if members.spread(step) < step:
            return towards_class(members, step)
        self.search.work.spend(1000)
        return run.on(run.start + (members.first(step) - run.start) % step, step)

    def without_geometric_factor(self, members: Members) -> "View | Split":
        """Without a growing power of p, if all the roots that count on the box have one."""
        plain, p = self.local(), self.p
        modulus = plain.limits.period * p**4
        far = plain.expansion.index(members.first(modulus)) + modulus * (2**20 + 7)
        if plain.terms.term(far, p ** (16 + plain.limits.digits(_SMALL_BITS))):
            return self
        if isinstance(run := self.reduced_run(members), Split):
            return run
        if not (rate := expansions.rate(run, p, self.search.work)):
            return self
        if isinstance(run := self.reduced_run(members, rate.denominator), Split):
            return run
        view = replace(self, run=run, base=p**rate.numerator)
        return view if members.at_least(view.local().expansion.start) else peel(members)


def _products(value: Expression) -> list[list[Expression]]:
    """The factors of each term that is a product, if any is, and then the other terms as one."""
    terms = [(term, _factors(term)) for term in _terms(value)]
    products = [factors for _, factors in terms if sum(map(_varies, factors)) > 1]
    rest = [term for term, factors in terms if factors not in products]
    return [*products, [("+", *rest)]] if products and rest else products


def _terms(node: Expression) -> list[Expression]:
    match node:
        case ("+", *terms):
            return [part for term in terms for part in _terms(term)]
        case ("-", first, second):
            return [*_terms(first), ("-", second)]
    return [node]


def _varies(node: Expression) -> bool:
    return "n" in parts(node)


def _factors(node: Expression) -> list[Expression]:
    match node:
        case ("^", base, int(exponent)):
            return _factors(base) * min(exponent, 64)
        case ("*", *factors):
            return [part for factor in factors for part in _factors(factor)]
        case ("/", above, int()) | ("-", above):
            return _factors(above)
    return [node]


def view_of(search: Search, members: Members, c: int, p: int) -> View | Outcome:
    """A view, once one recurrence gives the clause's value on the whole box."""
    d = symbol_of(search.statement.clauses[c].value)
    if (sign := members.sign(d) if d else 0) is None:
        return towards_sign(members, d or 1)
    run = search.run(c, sign)
    if members.spread(run.step) < run.step:
        return towards_class(members, run.step)
    if not members.in_class(run.start, run.step):
        return Settled(False, "residue")
    return View(search, c, sign, p)


def lines_in(node: Expression, valuer: Valuer) -> Iterator[Line]:
    """n, and each linear factor in n that stands in an expression."""
    yield MEMBER
    for part in parts(node):
        if isinstance(part, tuple) and part[0] in ("+", "-"):
            try:
                letter, slope, constant = valuer.line(part)
            except Rejected:
                continue
            if letter == "n" and slope:
                root = Fraction(constant) / slope
                yield root.denominator, root.numerator
