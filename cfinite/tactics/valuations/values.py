"""The value of a clause on one box: the sign of its symbol, and the expansions that give it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from cfinite.sequence import Sequence
from cfinite.tactics.search import Stuck
from cfinite.tactics.splitting import Split
from cfinite.tactics.valuations import expansions, products
from cfinite.tactics.valuations.expansions import MEMBER, Centre
from cfinite.tactics.valuations.limits import HighDegree
from cfinite.tactics.valuations.primality import in_class
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.sequences import Run, degeneracy, run_of
from cfinite.tactics.valuations.splits import Finding, peel, towards_class, towards_sign
from cfinite.tactics.valuations.tables import SearchLocal
from proofs.fileformat import Rejected
from proofs.language.terms import Apply, Term, add, negate, variables, walk
from proofs.rules.powers import Members
from proofs.rules.valuations.expansions import with_symbol
from proofs.rules.valuations.forms import Valuer

_SMALL_BITS = 64  # a term that is 0 this far, p-adically, suggests a geometric factor


@dataclass(frozen=True)
class Value:
    """The value of clause c at the prime p. With a `run`, term t of that has the factor base^t."""

    problem: Problem
    c: int
    sign: int
    p: int
    run: Run | None = None
    base: int = 1

    def local(self, centre: Centre | None = None) -> SearchLocal:
        """The sequence s of the value's expansion. With a centre, s has that line for its index."""
        expansion = self.problem.expansion(self.c, self.sign, centre, self.run, self.base)
        return self.problem.local(expansion, self.p)

    def vanishes(self, centre: Centre, residue: int, modulus: int) -> bool:
        """Whether that sequence vanishes on a class: by its own limit, or by that of a factor."""
        limits = self.local(centre).limits
        try:
            return limits.vanishes(residue, modulus)
        except HighDegree:
            if not products.show_by_factors(limits, residue, modulus, 1, self.factors(centre)):
                raise
            return True

    def factors(self, centre: Centre) -> list[list[Sequence]]:
        """The factors of each product in the value as it was typed, written as the value is."""
        value, run = (
            self.problem.clauses[self.c].value,
            self.run or self.problem.run(self.c, self.sign),
        )

        def sequence(node: Term) -> Sequence:
            part = run_of(node, run.start, run.step)
            rate = floor(expansions.rate(part, self.p, self.problem.work)) if self.run else 0
            rest = expansions.geometric(part, node, self.sign, self.p**rate, centre)
            return Sequence(rest.coefficients, rest.initial)

        typed = _products(with_symbol(value, self.sign))
        try:
            return [list(map(sequence, product)) for product in typed]
        except Stuck:
            return []

    def reduced_run(self, members: Members, times: int = 1) -> Run | Split:
        """The values on a class around the box, on which no roots of unity hide a cancellation."""
        run = self.problem.run(self.c, self.sign)
        step = run.step * degeneracy(run.terms) * times
        if members.spread(step) < step:
            return towards_class(members, step)
        self.problem.work.spend(1000)
        return run.on(run.start + (members.first(step) - run.start) % step, step)

    def without_geometric_factor(self, members: Members) -> "Value | Split":
        """Without a growing power of p, if all the roots that count on the box have one."""
        plain, p = self.local(), self.p
        modulus = plain.limits.period * p**4
        far = plain.expansion.index(members.first(modulus)) + modulus * (2**20 + 7)
        if plain.terms.term(far, p ** (16 + plain.limits.digits(_SMALL_BITS))):
            return self
        if isinstance(run := self.reduced_run(members), Split):
            return run
        if not (rate := expansions.rate(run, p, self.problem.work)):
            return self
        if isinstance(run := self.reduced_run(members, rate.denominator), Split):
            return run
        value = replace(self, run=run, base=p**rate.numerator)
        return value if members.at_least(value.local().expansion.start) else peel(members)


def _products(value: Term) -> list[list[Term]]:
    """The factors of each term that is a product, if any is, and then the other terms as one."""
    terms = [(term, _factors(term)) for term in _terms(value)]
    products = [factors for _, factors in terms if sum(map(bool, map(variables, factors))) > 1]
    rest = [term for term, factors in terms if factors not in products]
    return [*products, [add(*rest)]] if products and rest else products


def _terms(node: Term) -> list[Term]:
    match node:
        case Apply("+", terms):
            return [part for term in terms for part in _terms(term)]
        case Apply("-", (first, second)):
            return [*_terms(first), negate(second)]
    return [node]


def _factors(node: Term) -> list[Term]:
    match node:
        case Apply("^", (base, int(exponent))):
            return _factors(base) * min(exponent, 64)
        case Apply("*", factors):
            return [part for factor in factors for part in _factors(factor)]
        case Apply("/", (above, int())) | Apply("-", (above,)):
            return _factors(above)
    return [node]


def value_on(problem: Problem, members: Members, c: int, p: int) -> Value | Finding:
    """The value of a clause, once one recurrence gives it on the whole box."""
    d = problem.clauses[c].symbol
    if (sign := members.sign(d) if d else 0) is None:
        return towards_sign(members, d or 1)
    run = problem.run(c, sign)
    if members.spread(run.step) < run.step:
        return towards_class(members, run.step)
    if not members.in_class(run.start, run.step):
        return in_class(problem, members)
    return Value(problem, c, sign, p)


def lines_in(node: Term, valuer: Valuer) -> Iterator[Centre]:
    """n, and each linear factor in n that stands in an expression."""
    yield MEMBER
    for part in walk(node):
        if isinstance(part, Apply) and part.operation in ("+", "-"):
            try:
                letter, slope, constant = valuer.line(part)
            except Rejected:
                continue
            if letter == "n" and slope:
                root = Fraction(constant) / slope
                yield root.denominator, root.numerator
