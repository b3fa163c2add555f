"""The proofs of what the laws assume: that a term is whole, is not negative, or is a unit.

Where that fails at a few primes, or depends on a case, an exception says how to split the goal.
"""

from collections.abc import Iterable
from contextlib import suppress

from cfinite.factoring import factor, quick_factors
from cfinite.tactics.chains import prime_record
from cfinite.tactics.factorisations import factorised
from cfinite.tactics.goals import only_about
from cfinite.tactics.points import sample
from cfinite.tactics.search import Outcome, Search, Stuck, Tactic, TooLong
from cfinite.tactics.subgoals import with_lemma
from proofs.building import (
    ALGEBRA,
    BOUNDS,
    COMPUTE,
    HYPOTHESIS,
    IDENTITY,
    TABLE,
    after_lemma,
    contradiction,
    from_wider,
    rewritten,
    whether,
)
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.evaluation import Point
from proofs.language.formulas import (
    TRUE,
    Atom,
    Formula,
    Not,
    at_least,
    atom,
    atoms,
    divides,
    equal,
    whole,
)
from proofs.language.lines import as_line
from proofs.language.ranges import as_range
from proofs.language.terms import Apply, Term, divide, operation, variables
from proofs.rules import rule_named
from proofs.rules.periodicity import one_period

_SHARE = 30  # a condition that the router has to prove gets this part of the limit
_SAMPLE = 24  # points that meet the hypotheses


class SetAside(Exception):
    """These values of a variable have to be taken one by one."""

    def __init__(self, variable: str, values: list[int]) -> None:
        self.variable, self.values = variable, values


class Whether(Exception):
    """The goal has to be proved where a formula is true, and where it is false."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula


class Conditions:
    """`known` has proofs that were found on the way."""

    def __init__(self, goal: Goal, search: Search) -> None:
        self.goal, self.search = goal, search
        self.known: dict[Formula, Proof] = {}

    def by_rule(self, rule: str, witness: Json, formula: Formula) -> Proof:
        """A rule whose premises are all conditions."""
        premises = rule_named(rule)(self.goal.showing(formula), witness, self.search).premises
        return Proof(rule, witness, tuple(self.proof(premise.conclusion) for premise in premises))

    def after(self, lemma: Formula, reason: Proof, tactic: Tactic | None = None) -> Outcome | None:
        return with_lemma(self.goal, lemma, reason, self.search, tactic)

    def proof(self, formula: Formula) -> Proof:
        """Raises Stuck if none is found."""
        if found := self.evident(formula) or self._special(formula) or self.routed(formula):
            self.known[formula] = found
            return found
        raise Stuck(f"the theorems of Fermat and Gauss need that {printing.formula(formula)}")

    def evident(self, formula: Formula) -> Proof | None:
        if self.goal.gives(formula):
            return HYPOTHESIS
        return self.known.get(formula) or self.accepted(formula, BOUNDS)

    def routed(self, formula: Formula) -> Proof | None:
        return self.search.proof(self.goal.showing(formula), _SHARE)

    def is_natural(self, term: Term) -> bool:
        return self.is_whole(term) and bool(self._at_least(at_least(term, 0)))

    def is_whole(self, term: Term) -> bool:
        formula = whole(term)
        return bool(self.evident(formula) or self.accepted(formula, TABLE))

    def accepted(self, formula: Formula, proof: Proof) -> Proof | None:
        with suppress(TooLong), self.search.share(_SHARE):
            return self.search.accepted(self.goal.showing(formula), proof)
        return None

    def _special(self, formula: Formula) -> Proof | None:
        match formula:
            case Atom("prime", (int(),)):
                return self.search.computed(self.goal.showing(formula))
            case Atom("|", (1, _)):
                return self.accepted(formula, TABLE)
            case Atom(">=", _):
                return self._at_least(formula)
            case Atom("=", _):
                wider = Goal(
                    {x: self.goal.range(x) for x in sorted(formula.variables)}, (), formula
                )
                by_identity = from_wider(wider, IDENTITY)
                return self.accepted(formula, ALGEBRA) or self.accepted(formula, by_identity)
            case Not(Atom("=", (left, right))):
                return self._unequal(left, right)
            case Not(Atom("|", (prime, term))) if self.is_prime(prime):
                return self.unit(prime, term)
        return None

    def is_prime(self, term: Term) -> bool:
        if isinstance(term, int):
            return self.search.evaluator.primality.is_prime(term)
        return self.goal.gives(atom("prime", term))

    def _at_least(self, formula: Atom) -> Proof | None:
        """By bounds, perhaps on the factors, as for p^2 - p; or by a hypothesis that says so."""
        if found := self.evident(formula):
            return found
        term, least = formula.arguments
        with suppress(Rejected):
            factored = factorised(term, self.goal, self.search).term
            if found := self.evident(at_least(factored, least)):
                return rewritten(at_least(factored, least), [(term, factored, ALGEBRA)], found)
        related = (x for h in self.goal.hypotheses for x in atoms(h) if x.relation == ">=")
        return (
            self.routed(formula) if any(x.variables & formula.variables for x in related) else None
        )

    def unit(self, prime: Term, term: Term) -> Proof | None:
        """That a prime does not divide a term."""
        formula = Not(divides(prime, term))
        if found := self.evident(formula):
            return found
        if isinstance(term, int):
            primes = sorted(factor(abs(term), self.search.work)) if term else []
            self.set_aside(prime, primes)
            records = [prime_record(q, self.search.work) for q in primes]
            return self.by_rule("euclid", {"primes": records}, formula) if term else None
        if not variables(term):
            number = self.search.evaluator.rational(term, {})
            proof = self.unit(prime, number) if isinstance(number, int) else None
            change = term, number, COMPUTE
            return proof and rewritten(Not(divides(prime, number)), [change], proof)
        for witness in self._reasons(prime, term):
            with suppress(Stuck, Rejected):
                return self.by_rule("euclid", witness, formula)
        return None

    def _reasons(self, prime: Term, term: Term) -> Iterable[Json]:
        for hypothesis in self.goal.hypotheses:
            match hypothesis:
                case Not(Atom("|", (x, y))) | Atom("=", (Apply("gcd", (x, y)), 1)) if prime in (
                    x,
                    y,
                ):
                    with suppress(Rejected):
                        quotient = divide(y if x == prime else x, term)
                        cofactor = factorised(quotient, self.goal, self.search).term
                        if self.evident(whole(cofactor)):
                            yield {"because": hypothesis, "cofactor": cofactor}
        if self.is_prime(term):
            yield {"because": atom("prime", term)}
        if operation(term) in ("*", "^"):
            yield {}
        is_bounded = any(
            x.relation == ">=" and x.variables & variables(prime) and x.variables & variables(term)
            for hypothesis in self.goal.hypotheses
            for x in atoms(hypothesis)
        )
        if is_bounded:
            yield {"because": at_least(term, 1)}

    def _solution(self, term: Term, value: int) -> tuple[str, int] | None:
        """The variable and its value, if a term is linear in one and takes this value."""
        line = as_line(term, self.search.evaluator)
        match line and [*line.terms]:
            case ((str(x), slope),) if line and (value - line.constant) % slope == 0:
                return x, int((value - line.constant) // slope)
        return None

    def set_aside(self, term: Term, numbers: Iterable[int]) -> None:
        """Raises SetAside unless the hypotheses keep a linear term from being one of these."""
        solutions = filter(None, (self._solution(term, number) for number in numbers))
        allowed = [(x, t) for x, t in solutions if not self.goal.gives(Not(equal(x, t)))]
        if allowed and not self.goal.range(allowed[0][0]).is_single:
            raise SetAside(allowed[0][0], [t for _, t in allowed])

    def _unequal(self, left: Term, right: Term) -> Proof | None:
        term, number = (right, left) if isinstance(left, int) else (left, right)
        if not isinstance(number, int):
            return None
        self.set_aside(term, [number])
        line = as_line(term, self.search.evaluator)
        match line and [*line.terms]:
            case ((str(x), slope),) if line:
                t = int((number - line.constant) // slope)
            case _:
                return None
        there = contradiction(equal(x, t), HYPOTHESIS)
        middle = there if self._solution(term, number) else BOUNDS
        lower = whether(at_least(x, t), middle, BOUNDS)
        return whether(at_least(x, t + 1), BOUNDS, lower)

    def sample(self, terms: Iterable[Term]) -> list[Point]:
        """The first values of the variables in some terms that meet the hypotheses about them."""
        used = frozenset[str]().union(*map(variables, terms))
        return sample(only_about(used, self.goal.showing(TRUE)), _SAMPLE, self.search)

    def by_table(self, formula: Formula, prime: Term) -> Proof | None:
        """A periodic formula, perhaps since the prime is prime to the period."""
        goal = self.goal.showing(formula)
        try:
            values = one_period(formula, goal, self.search)
        except Rejected:
            return self.routed(formula)
        if found := self.accepted(formula, self._table(goal)):
            return found
        periods = (len(listed) * listed.step for listed in values.values())
        primes = sorted({q for period in periods for q, _ in quick_factors(period)})
        self.set_aside(prime, primes)
        lemmas = [x for q in primes if not goal.gives(x := Not(divides(q, prime)))]
        proof = self._table(goal.assuming(*lemmas))
        for lemma in reversed(lemmas):
            proof = after_lemma(lemma, self.by_rule("no small factor", {}, lemma), proof)
        return self.accepted(formula, proof) if lemmas else None

    def _table(self, goal: Goal) -> Proof:
        used = []
        for i, hypothesis in enumerate(goal.hypotheses):
            with suppress(Rejected):
                if hypothesis.variables <= goal.conclusion.variables:
                    one_period(hypothesis, goal, self.search)
                    used += [] if _is_an_exception(hypothesis) else [i]
        return Proof("table", {"hypotheses": used} if used else {})


def _is_an_exception(hypothesis: Formula) -> bool:
    found = as_range(hypothesis.formula) if isinstance(hypothesis, Not) else None
    return bool(found and found[1].is_single)
