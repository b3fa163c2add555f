"""The integers whose valuations a proof may speak of, and how each is made of others.

Each is shown to be whole and other than 0, so that its valuations are finite. A product, a power,
a gcd or a sum brings in its parts, and the theorem that relates their valuations to its own.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from cfinite.factoring import probably_prime, quick_factors
from cfinite.tactics.arithmetic.deduction import Fact, proved
from cfinite.tactics.arithmetic.sequences import LucasTerm, Multiple, as_lucas, as_powers
from cfinite.tactics.arithmetic.sides import Sides
from cfinite.tactics.factorisations import factorised, number_in, product, tidy
from cfinite.tactics.letters import Letters
from proofs.building import COMPUTE
from proofs.fileformat import Rejected, require
from proofs.kernel.steps import Proof
from proofs.language.arithmetic import valuation_of
from proofs.language.formulas import Formula, Not, at_least, equal, whole
from proofs.language.terms import (
    Apply,
    Call,
    Named,
    ParametricCall,
    Term,
    combination,
    multiply,
    negate,
    power,
    valuation,
    variables,
)
from proofs.rules.arithmetic.known import Citation
from proofs.rules.arithmetic.lucas import Pair
from proofs.rules.every_prime.laws import lucas_sequences
from proofs.rules.polynomials import Algebra, Quotient

Local = Callable[[Term], list[Fact]]  # the facts at a prime
Factors = Counter[Term]  # each factor with its exponent, which is negative if it divides


def nonzero(term: Term) -> Formula:
    return Not(equal(term, 0))


class Numbers:
    """`spelled` has each number with the spelling that stands for all that are equal to it.

    `roots` has, for a pair of bases, the power of them that is to be the pair instead.
    """

    def __init__(self, sides: Sides, roots: dict[Pair, int]) -> None:
        self.sides, self.search, self.roots = sides, sides.search, roots
        self.algebra = Algebra(sides.search.work)
        self.spelled: dict[Term, Term] = {}
        self.expansions: dict[Quotient, Term] = {}
        self.constant_primes: dict[int, None] = {}
        self.lucas_terms = defaultdict[Pair, list[LucasTerm]](list)
        self.local: list[Local] = []
        self._unusable: set[Term] = set()
        self._letters = Letters(sides.goal)

    def has(self, term: Term) -> bool:
        """Brings in a term, if it can be."""
        with suppress(Rejected):
            return self.add(term) is not None
        return False

    def add(self, term: Term) -> Term:
        """The term's one spelling. Raises Rejected unless it is seen to be whole and not 0."""
        if term in self.spelled:
            return self.spelled[term]
        require(term not in self._unusable, "a term may be 0, or may not be whole")
        self._unusable.add(term)
        expansion = self.algebra.quotient(term if variables(term) else self._value(term))
        if isinstance(term, int):
            self._constant(term)
        elif same := self.expansions.get(expansion):
            self.product(term, Counter([same]))
        elif not variables(term):
            self.product(term, Counter([self._value(term)]))
        else:
            with suppress(Rejected):
                self._take_apart(term)
        is_usable = self.sides.prove(whole(term)) and self.sides.prove(nonzero(term))
        require(is_usable, "a term may be 0, or may not be whole")
        self.spelled[term] = self.expansions.setdefault(expansion, term)
        self.cite_at_primes("natural", term, weight=0)
        return self.spelled[term]

    def cite_at_primes(
        self, theorem: str, *terms: Term, pair: Pair | None = None, weight: int = 1
    ) -> None:
        self.local.append(lambda p: self.sides.cited(Citation(theorem, (p, *terms), pair), weight))

    def _value(self, term: Term) -> int:
        return self.search.evaluator.integer(term, {})

    def _constant(self, c: int) -> None:
        require(c, "a term is 0")
        parts = self._factors(c)
        is_prime = parts == Counter([c]) and probably_prime(c)
        if is_prime:
            self.constant_primes[c] = None
        by_factors = self._equation(c, parts) if c < 0 or parts.total() > 1 else None

        def at(p: Term) -> list[Fact]:
            if isinstance(p, int):
                found = equal(valuation(p, c), int(valuation_of(c, p, self.search.work)))
                return [proved(found, COMPUTE, 0)]
            if is_prime:
                return self.sides.cited(Citation("other prime", (p, c)), 0)
            return by_factors(p) if by_factors else []

        self.local.append(at)

    def _take_apart(self, term: Term) -> None:
        match term:
            case Named(_, inner):
                self.product(term, Counter([inner]))
            case Apply("gcd" | "lcm" as operation, (a, b)):
                self.add(a), self.add(b)
                self.cite_at_primes(operation, a, b)
            case Call() | ParametricCall():
                if found := as_lucas(term, self.search.evaluator):
                    both = map(self._letters.named, lucas_sequences(term.sequence, ["U", "V"]))
                    pair = replace(found.value.pair, letters=tuple(x.name for x in both))
                    self._lucas(term, replace(found, value=replace(found.value, pair=pair)))
            case Apply("+" | "-", (_, _, *_)):
                self._sum(term)
            case _ if (parts := self._factors(term)) != Counter([term]):
                self.product(term, parts)
            case Apply("^", (base, exponent)) if self.sides.is_plain(at_least(exponent, 0)):
                self.add(base)
                self.cite_at_primes("power", base, exponent)

    def _factors(self, term: Term) -> Factors:
        """As the term is written, with numbers and their powers in primes."""
        found = Factors()
        for part, times in self._parts(term):
            found.update({part: times})
        found[-1] %= 2
        return Counter({x: e for x, e in found.items() if e and x != 1})

    def _parts(self, term: Term, times: int = 1) -> Iterator[tuple[Term, int]]:
        match term:
            case int() | Fraction():
                yield from [(-1, times)] * (term < 0)
                for c, sign in ((abs(term.numerator), times), (term.denominator, -times)):
                    yield from ((p, e * sign) for p, e in quick_factors(c) if c)
            case Apply("*", parts):
                yield from (found for part in parts for found in self._parts(part, times))
            case Apply("-", (negated,)):
                yield from ((-1, times), *self._parts(negated, times))
            case Apply("/", (top, bottom)):
                yield from (*self._parts(top, times), *self._parts(bottom, -times))
            case Apply("^", (base, int(e))):
                yield from self._parts(base, times * e)
            case Apply("^", (base, exponent)):
                yield from ((power(x, exponent), e) for x, e in self._parts(base, times))
            case _:
                yield term, times

    def product(self, term: Term, parts: Factors, index: Term | None = None) -> None:
        """Notes that a term is a product; if an index is given, by an identity in that."""
        self.local.append(self._equation(term, parts, index))
        above = [y for x, e in parts.items() if e > 0 for y in (x, power(x, e - 1))[: min(e, 2)]]
        below = product([power(x, -e) for x, e in parts.items() if e < 0])
        self.sides.ways.setdefault(nonzero(term), partial(self._nonzero, term, above, below))

    def also_a_product(self, term: Term, written_out: Term) -> None:
        with suppress(Rejected):
            self.product(term, self._factors(written_out))

    def _nonzero(self, term: Term, above: list[Term], below: Term) -> Proof | None:
        first, *others = above or [1]
        rest = product(others)
        for x in (first, rest):
            self.has(x)
        return self.sides.cite(Citation("nonzero", (first, rest, term, below)), nonzero(term))

    def _equation(self, term: Term, parts: Factors, index: Term | None = None) -> Local:
        """That the valuation of a term is the sum of those of its parts."""
        left = [(1, term), *((-e, x) for x, e in parts.items() if e < 0)]
        right = [(e, x) for x, e in parts.items() if e > 0 and x != -1] or [(1, 1)]
        for _, x in (*left[1:], *right):
            self.add(x)
        first, second = (multiply(*(power(x, e) for e, x in side)) for side in (left, right))
        products = equal(first, negate(second) if parts[-1] else second)
        if index is not None:
            self.sides.ways[products] = lambda: self.sides.generally(products, [index], 0)

        def at(p: Term) -> list[Fact]:
            sums = (combination([(e, valuation(p, x)) for e, x in side]) for side in (left, right))
            found, witness = equal(*sums), {"opposite": True} if parts[-1] else {}
            return [Fact(found, partial(self.sides.by_rule, "factors", witness, found))]

        return at

    def _sum(self, term: Term) -> None:
        found = as_powers(term, self.algebra)
        if found and (root := self.roots.get(found.value.pair, 1)) > 1:
            found = replace(found, value=self._raised(found.value, root))
        if found and found.value.index != 1:
            with suppress(Rejected):
                self._lucas(term, found)
                if variables(found.value.index):
                    return
        parts = self._factors(factorised(term, self.sides.goal, self.search).term)
        if len(parts) > 1 or set(parts.values()) != {1}:
            self.product(term, parts)

    def is_a_factor(self, term: Term, other: Term) -> bool:
        """Whether a term is one of the irreducible factors of another."""
        factors = factorised(other, self.sides.goal, self.search).factors
        return any(self.algebra.are_equal(term, factor) for factor, _ in factors)

    def _raised(self, value: LucasTerm, root: int) -> LucasTerm:
        index = self.algebra.polynomial(value.index)
        if number_in(index) % root:
            return value
        x, y = (tidy(power(base, root), self.algebra) for base in (value.pair.x, value.pair.y))
        return LucasTerm(
            Pair(x, y),
            value.second_kind,
            tidy(multiply(Fraction(1, root), value.index), self.algebra),
        )

    def _lucas(self, term: Term, found: Multiple) -> None:
        value = self.lucas_term(found.value, term)
        if value.term != term:
            parts = self._factors(found.cofactor)
            if isinstance(term, Call | ParametricCall) and found.value.term != term:
                self._allow(found.value)
                self.product(term, Counter({**parts, found.value.term: 1}), term.index)
            else:
                self.product(term, Counter({**parts, value.term: 1}))

    def lucas_term(self, value: LucasTerm, under_way: Term | None = None) -> LucasTerm:
        """Brings in a term of a Lucas sequence, and returns it with its index's one spelling."""
        index = self.expansions.get(self.algebra.quotient(value.index)) or self.add(value.index)
        if (value := value.at(index)) not in (listed := self.lucas_terms[value.pair]):
            require(self.sides.prove(at_least(index, 1)), "an index may be below 1")
            self._allow(value)
            listed.append(value)
            require(value.term == under_way or self.has(value.term), "a term may be 0")
        return value

    def _allow(self, value: LucasTerm) -> None:
        """A term may be shown whole and other than 0 for all indices from 1 on."""
        for formula in (whole(value.term), nonzero(value.term)):
            self.sides.ways.setdefault(
                formula, partial(self.sides.generally, formula, [value.index])
            )
