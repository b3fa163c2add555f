"""The multiples of a modulus that a goal's hypotheses give, and the proof that a term is one."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import lcm

from flint import fmpq_mpoly

from cfinite.factoring import least_exponent, quick_factors
from cfinite.rationals import from_flint
from cfinite.tactics.congruences.generators import Generators
from cfinite.tactics.congruences.ideals import Ideal, Multipliers
from cfinite.tactics.goals import applications, everything
from cfinite.tactics.points import first_point
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import cited, completed
from proofs.building import HYPOTHESIS
from proofs.fileformat import Json
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, difference, divides, equal
from proofs.language.terms import Apply, Call, Term, arguments, operation

_HIGHEST = 8  # power of the leading coefficients that is tried as a constant multiple
_SIGN = Proof("table")  # of a power of -1


@dataclass(frozen=True)
class Fact:
    """M | X or A = B, with its proof."""

    formula: Atom
    proof: Proof = HYPOTHESIS

    @property
    def value(self) -> Term:
        left, right = self.formula.arguments
        return right if self.formula.relation == "|" else difference(left, right)


def parts_with(name: str, goal: Goal) -> list[Apply]:
    """The terms of a goal that have this operation, and have no variable of a sum free."""
    found = (x for x in applications(everything(goal), name) if x.variables)
    return [x for x in dict.fromkeys(found) if x.variables <= goal.variables]


def _as_fact(hypothesis: Formula, goal: Goal, search: Search) -> Fact | None:
    """That X/M is whole gives M | X."""
    match hypothesis:
        case Atom("|", (1, Apply("/", (value, modulus)) as quotient)):
            asked = goal.showing(formula := divides(modulus, value))
            proof = completed(asked, "combination", {"parts": [], "quotient": quotient}, {}, search)
            return Fact(formula, proof) if proof else None
        case Atom("|", (modulus, _)) if modulus != 1:
            return Fact(hypothesis)
        case Atom("="):
            return Fact(hypothesis)
    return None


def _facts_for(modulus: Term, goal: Goal, search: Search) -> list[Fact]:
    """The hypotheses; that a gcd divides its arguments; and that m divides a - mod(a, m)."""
    facts = list(filter(None, (_as_fact(x, goal, search) for x in goal.hypotheses)))
    wanted = []
    gcds = [modulus] * (operation(modulus) == "gcd") + parts_with("gcd", goal)
    for g in dict.fromkeys(gcds) if modulus != 0 else ():
        wanted += [("common divisor", g, divides(g, x)) for x in arguments(g)]
    for rest in parts_with("mod", goal) if modulus != 0 else ():
        a, m = rest.arguments
        wanted.append(("remainder", rest, divides(m, difference(a, rest))))
    for theorem, term, formula in wanted:
        if proof := cited(goal.showing(formula), theorem, arguments(term), {}, search):
            facts.append(Fact(formula, proof))
    return facts


class Multiples:
    """`values` are the terms that will be asked about. The modulus 0 takes only equations."""

    def __init__(self, goal: Goal, modulus: Term, values: Sequence[Term], search: Search) -> None:
        self.goal, self.modulus, self.search = goal, modulus, search
        waiting = _facts_for(modulus, goal, search)
        terms = [modulus, *values, *(x for fact in waiting for x in fact.formula.arguments)]
        self.ring = ring = Generators(goal, terms, search)
        for term in (*values, modulus):  # the first generators are the least
            ring.polynomial(term)
        self.ideal = Ideal([ring.polynomial(modulus)], ring.relations, search.work)
        self.facts: list[Fact] = []
        self._factors: list[fmpq_mpoly] = []  # by which each fact gives a multiple of this modulus
        self._signs: set[int] = set()
        for fact in waiting * 2:  # a fact may bring the modulus of another into the ideal
            if fact not in self.facts and (factor := self._factor_for(fact)) is not None:
                self.add(fact, factor)

    def add(self, fact: Fact, factor: fmpq_mpoly | None = None) -> None:
        self.facts.append(fact)
        self._factors.append(self.ring.one if factor is None else factor)
        self.ideal.add(self._factors[-1] * self.ring.polynomial(fact.value))

    def _factor_for(self, fact: Fact) -> fmpq_mpoly | None:
        """What the modulus of a fact has to be multiplied by, to be a multiple of this one."""
        if fact.formula.relation == "=" or fact.formula.arguments[0] == self.modulus:
            return self.ring.one
        own, other = map(self.ring.polynomial, (self.modulus, fact.formula.arguments[0]))
        if own.is_zero() or other.is_zero():
            return None
        if self.ideal.multipliers(other) is not None:
            return self.ring.one
        quotient, rest = divmod(own, other)
        return quotient if rest.is_zero() and all(c.q == 1 for c in quotient.coeffs()) else None

    def _add_signs(self) -> None:
        """(-1)^n is 1 or -1 where the ranges tell which."""
        for position, (base, _) in list(self.ring.powers.items()):
            if base == -1 and position not in self._signs:
                self._signs.add(position)
                term = self.ring.terms[position]
                sign = self.search.evaluator.integer(term, first_point(self.goal))
                if self.search.accepts(self.goal.showing(equal(term, sign)), _SIGN):
                    self.add(Fact(equal(term, sign), _SIGN))

    def proof(self, value: Term) -> Proof | None:
        """That the modulus divides a value, if that is a combination."""
        goal, f = self.goal.showing(divides(self.modulus, value)), self.ring.polynomial(value)
        if goal.gives(goal.conclusion):
            return HYPOTHESIS
        if known := next((x for x in self.facts if x.formula == goal.conclusion), None):
            return known.proof
        self._add_signs()
        multipliers = self.ideal.multipliers(f)
        return None if multipliers is None else self.combined(goal, multipliers)

    def combined(self, goal: Goal, multipliers: Multipliers) -> Proof | None:
        """Rule "combination". An identity between sequences can mind the signs by itself."""
        has_calls = any(isinstance(term, Call) for term in self.ring.terms.values())
        if has_calls:  # the relations may put the claim's own terms for those of another sequence
            relations = Ideal([], self.ring.relations, self.search.work)
            multipliers = {
                i: min(c, relations.remainder(c), key=len) for i, c in multipliers.items()
            }
        witness: Json = {"quotient": self.ring.term(multipliers[0])} if 0 in multipliers else {}
        used = [(self.facts[i - 1], c * self._factors[i - 1]) for i, c in multipliers.items() if i]
        used.sort(key=lambda part: self.facts.index(part[0]))
        shown: dict[Formula, Proof] = {fact.formula: fact.proof for fact, _ in used}
        unsigned = [(fact, c) for fact, c in used if fact.proof is not _SIGN]
        for parts in [unsigned] * (has_calls and unsigned != used) + [used]:
            witness = witness | {"parts": [[self.ring.term(c), x.formula] for x, c in parts]}
            if proof := completed(goal, "combination", witness, shown, self.search):
                return proof
        return None

    def least_multiple(self, value: Term) -> int:
        """The least number c > 0 that makes c times a value a combination; 0 if none is found."""
        f = self.ring.polynomial(value)
        self._add_signs()
        leading = [from_flint(c) for c in self.ideal.leading_coefficients().values()]
        base = lcm(*(c.numerator for c in leading), *(int(c.q) for c in f.coeffs()))

        def works(c: int) -> bool:
            return self.ideal.multipliers(c * f) is not None

        multiple = base ** max(1, min(_HIGHEST, int(f.total_degree())))
        if not works(multiple):
            return 0
        return least_exponent(multiple, [p for p, _ in quick_factors(base)], works)

    def constant(self) -> int:
        """The least positive number among the combinations, or 0."""
        self._add_signs()
        leading = self.ideal.leading_coefficients()
        return next((int(c.p) for monomial, c in leading.items() if not any(monomial)), 0)
