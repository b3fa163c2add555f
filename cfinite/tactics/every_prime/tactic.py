"""A congruence modulo a prime: reduce each power and each term, and see what is left.

The primes at which a law does not apply are set aside first. Where what is left depends on a
Legendre symbol, its values are taken in turn. A hypothesis modulo the prime is reduced too.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from cfinite.tactics.connectives import each_part, equivalence
from cfinite.tactics.every_prime.choosing import Choice
from cfinite.tactics.every_prime.conditions import Conditions, SetAside, Whether
from cfinite.tactics.every_prime.exceptions import least
from cfinite.tactics.every_prime.halves import classically
from cfinite.tactics.every_prime.moduli import (
    Modulus,
    at_a_number,
    at_supposed_primes,
    supposed_primes,
)
from cfinite.tactics.every_prime.squares import by_reciprocity
from cfinite.tactics.every_prime.symbols import (
    by_signs,
    open_symbols,
    with_constant_symbol,
    with_signs_put_in,
)
from cfinite.tactics.factorisations import denominator, written
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_parts, by_whether
from proofs.building import alternative, contradiction
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Iff,
    Not,
    Or,
    atoms,
    divides,
    equal,
    literal,
    negation,
)
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Sum,
    Term,
    multiply,
    power,
    subtract,
    unnamed,
    variables,
    walk,
)
from proofs.monomials import clearing
from proofs.rules.polynomials import Algebra, constant

Moduli = Callable[[Term, Goal, Algebra], Iterator[Modulus]]
_SAMPLE_SHARE = 1000  # of the limit, to see whether a residue is 0 at the first points


def decide(goal: Goal, search: Search) -> Outcome | None:
    """For the primes that the hypotheses provide. That p^j does not divide a term is left to the
    valuations, since a law would only lead from j to j - 1."""
    match goal.conclusion:
        case Not(Atom("|", (modulus, _))) if _indices(modulus):
            return None
    found = _decide(goal, search, at_supposed_primes) if supposed_primes(goal) else None
    is_the_statement = search.depth == 1
    return (
        least(goal, found, search) if is_the_statement and isinstance(found, Refutation) else found
    )


def at_constant_primes(goal: Goal, search: Search) -> Outcome | None:
    """For a modulus such as 5^(k+1)."""
    is_a_congruence = isinstance(goal.conclusion, Atom) and goal.conclusion.relation == "|"
    return _decide(goal, search, at_a_number) if is_a_congruence else None


def _decide(goal: Goal, search: Search, moduli: Moduli) -> Outcome | None:
    formulas = goal.conclusion, *(goal.hypotheses if moduli is at_supposed_primes else ())
    try:
        for formula, clause in ((x, clause) for x in formulas for clause in atoms(x)):
            if clause.relation == "|" and _indices(clause.arguments[1]):
                for modulus in moduli(unnamed(clause.arguments[0]), goal, Algebra(search.work)):
                    if formula is goal.conclusion and isinstance(formula, And):
                        return each_part(goal, search)
                    if found := Attempt(goal, search, formula, clause, modulus).outcome():
                        return found
        for prime in supposed_primes(goal):
            if found := by_reciprocity(prime, Conditions(goal, search)):
                return found
    except SetAside as split:
        witness = {"variable": split.variable, "values": split.values}
        return by_parts(goal, "values", witness, search)
    except Whether as split:
        return by_whether(goal, split.formula, search)
    return None


def _indices(term: Term) -> list[Term]:
    """The indices, the exponents and the upper ends of sums in a term that vary."""
    found = []
    for part in walk(term):
        match part:
            case (
                Call(_, index)
                | ParametricCall(_, index)
                | Apply("^", (_, index))
                | Sum(_, _, index)
            ):
                found += [index] if variables(index) else []
    return found


class Attempt:
    """A `clause` of one of the goal's formulas, modulo one prime power."""

    def __init__(
        self, goal: Goal, search: Search, formula: Formula, clause: Atom, modulus: Modulus
    ) -> None:
        self.goal, self.search, self.formula, self.clause = goal, search, formula, clause
        self.modulus, self.value = modulus, clause.arguments[1]
        self.conditions, self.algebra = Conditions(goal, search), Algebra(search.work)
        self.choice = Choice(modulus, self.conditions)

    def outcome(self) -> Outcome | None:
        is_concluded = self.formula is self.goal.conclusion
        is_claimed = is_concluded and self.formula == self.clause
        has_a_power = map(self.choice.indices.has_a_varying_power, _indices(self.value))
        if not (variables(self.modulus.prime) or any(has_a_power)):
            return None
        if found := self._prepared(is_concluded):
            return found
        residue = self.choice.residue(self.value)
        if all(law.term == self.modulus.prime for law in self.choice.used):
            return None
        if not (top := self.algebra.quotient(residue)[0]) and is_claimed:
            return self._proof(self.formula, {})
        if symbols := open_symbols(written(top, self.algebra), self.goal):
            return self._on_a_symbol(symbols[0], residue if is_claimed else None)
        has_a_sign = any(base == -1 for monomial, _ in top for base, _ in monomial)
        if has_a_sign and (found := self._as_odd()):
            return found
        if not literal(self.formula):
            return self._as_a_part(residue) if is_concluded else None
        return self._concluded(residue) if is_concluded else self._supposed(residue)

    def _prepared(self, is_concluded: bool) -> Outcome | None:
        """The indices and the quotients have to be whole, and to have no symbol in them."""
        goal, prime = self.goal, self.modulus.prime
        indices = [x for x in _indices(self.value) if variables(x) >= variables(prime)]
        if not indices or not variables(prime):
            return None
        if any(map(_quotients, indices)) and (found := self._as_odd()):
            return found
        if is_concluded and (found := with_signs_put_in(goal, self.search)):
            return found
        for term in (*indices, *_quotients(self.value)):
            for symbol in open_symbols(term, goal) if self._is_reducible(indices) else ():
                return self._on_a_symbol(symbol)
        is_a_clause = self.clause == goal.conclusion and len(goal.variables) == 1
        if not (is_a_clause and self.modulus == Modulus(prime)):
            return None
        has_a_half = any(self.choice.indices.is_a_half(call.index) for call in self.clause.calls)
        return classically(prime, self.conditions) if has_a_half else None

    def _is_reducible(self, indices: list[Term]) -> bool:
        """Modulo P^e a law needs an index with a multiple of P^e in it, or one of phi(P^e)."""
        return self.modulus.exponent == 1 or any(map(self.choice.indices.in_powers, indices))

    def _as_odd(self) -> Outcome | None:
        """The goal with the lemma that the prime is odd, unless that is in its range."""
        prime = self.modulus.prime
        is_odd = divides(2, subtract(prime, 1))
        if not isinstance(prime, str) or self.goal.gives(is_odd):
            return None
        reason = self.conditions.by_rule("odd prime", {}, is_odd)
        return self.conditions.after(is_odd, reason)

    def _on_a_symbol(self, symbol: Apply, residue: Term | None = None) -> Outcome | None:
        """It has one value; or a table shows the residue to be 0; or there are cases."""
        prime, conditions = self.modulus.prime, self.conditions
        if found := self._as_odd() or with_constant_symbol(symbol, prime, conditions):
            return found
        if residue is None or variables(residue) - variables(prime) or not self._is_zero(residue):
            return by_signs(symbol, conditions)
        if proof := conditions.by_table(equal(residue, 0), prime):
            conditions.known[equal(residue, 0)] = proof
            return self._proof(self.formula, {"equation": True})
        return by_signs(symbol, conditions)

    def _is_zero(self, residue: Term) -> bool:
        """Whether it is at the first points."""
        sample, holds = self.conditions.sample([residue]), self.search.evaluator.holds
        is_zero = bool(sample)
        with suppress(TooLong), self.search.share(_SAMPLE_SHARE):
            is_zero &= all(holds(equal(residue, 0), point) for point in sample)
        return is_zero

    def _cleared(self, residue: Term) -> tuple[Term, Term]:
        """A unit K, and K times the residue with no denominator."""
        algebra, (top, bottom) = self.algebra, self.algebra.quotient(residue)
        below = algebra.times(constant(denominator(top)), clearing(top))
        scale, rest = (algebra.times(below, f) for f in (bottom, top))
        return written(scale, algebra), written(rest, algebra)

    def _concluded(self, residue: Term) -> Proof | None:
        if self.formula == self.clause and self._is_zero(residue):
            with suppress(Stuck):
                return self._proof(self.formula, {"equation": True})
        scale, rest = self._cleared(residue)
        if rest == 0 or (self.formula == self.clause and not variables(rest)):
            return None
        return self._proof(self.formula, _with_rest(scale, rest))

    def _as_a_part(self, residue: Term) -> Outcome | None:
        """A clause of an `or` or an `iff` whose residue is a number is true, or is false."""
        scale, rest = self._cleared(residue)
        if variables(rest) or not isinstance(self.formula, Or | Iff):
            return None
        lemma = self.clause if rest == 0 else Not(self.clause)
        if self.goal.gives(lemma):
            return None
        reason = self._proof(lemma, _with_rest(scale, rest))
        if isinstance(self.formula, Or) and lemma in self.formula.parts:
            return alternative([self.formula.parts.index(lemma)], reason)
        is_a_side = isinstance(self.formula, Iff) and self.clause in self.formula.children
        return self.conditions.after(lemma, reason, equivalence if is_a_side else None)

    def _supposed(self, residue: Term) -> Outcome | None:
        """A hypothesis is false if its residue is a unit. Otherwise that residue is a lemma."""
        goal, (prime, exponent, cofactor) = self.goal, self.modulus
        scale, rest = self._cleared(residue)
        witness = _with_rest(scale, rest)
        if (rest == 0) != (self.formula == self.clause) and not variables(rest):
            denial = self._proof(negation(self.formula), witness)
            return contradiction(self.formula, denial)
        lemma: Formula = divides(prime if exponent == 1 else power(prime, exponent), rest)
        lemma = lemma if self.formula == self.clause else Not(lemma)
        if cofactor != 1 or not variables(rest) or goal.gives(lemma):
            return None
        rest = self.value if scale == 1 else multiply(scale, self.value)
        reason = self._proof(lemma, {"rest": rest}, 1)
        return self.conditions.after(lemma, reason)

    def _proof(self, formula: Formula, witness: Json, cofactor: Term | None = None) -> Proof:
        cofactor = self.modulus.cofactor if cofactor is None else cofactor
        witness = (
            self.choice.witness() | witness | ({"cofactor": cofactor} if cofactor != 1 else {})
        )
        try:
            return self.conditions.by_rule("modulo a prime", witness, formula)
        except Rejected as error:
            raise Stuck(str(error)) from None


def _quotients(term: Term) -> list[Term]:
    parts = (x for x in walk(term) if isinstance(x, Fraction | Apply))
    return [x for x in parts if isinstance(x, Fraction) or x.operation == "/"]


def _with_rest(scale: Term, rest: Term) -> Json:
    return ({"rest": rest} if rest != 0 else {}) | ({"scale": scale} if scale != 1 else {})
