"""Chains the theorems on the named tests: backwards from a test that is claimed, and forwards from
one that is supposed. The router is asked only for formulas that have no such test in them."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from cfinite.tactics.arithmetic.sides import Sides
from cfinite.tactics.factorisations import factorised
from cfinite.tactics.points import sample
from cfinite.tactics.pseudoprimes.citations import citations
from cfinite.tactics.pseudoprimes.forms import is_eulers
from cfinite.tactics.search import Search, Stuck, TooLong
from cfinite.tactics.subgoals import all_proved, by_classes
from proofs.building import (
    ALGEBRA,
    HYPOTHESIS,
    TABLE,
    after_lemma,
    alternative,
    contradiction,
    each,
    from_wider,
    rewritten,
)
from proofs.cached import cached_property
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.evaluation import Point
from proofs.language.formulas import (
    TRUE,
    And,
    Atom,
    Formula,
    Not,
    Or,
    atoms,
    conjuncts,
    disjuncts,
    divides,
    equal,
    negation,
    normal,
    whole,
)
from proofs.language.lines import as_line
from proofs.language.printing import NAMED_TESTS
from proofs.language.terms import Apply, divide, multiply
from proofs.rules import rule_named
from proofs.rules.arithmetic.known import Citation

_SHARE = 20  # of the limit, for each formula that the router is asked
_SAMPLES, _SAMPLE_SHARE = 5, 1000  # points at which a theorem's hypotheses are tried first
_MOST_MISSING = 6  # formulas on which the router may fail
_MOST_CLASSES, _MOST_FIRST = 30, 12  # into which a variable is split; values that are split off

_Prover = Callable[[Formula], Proof | None]


@dataclass
class Asked:
    """What the router is being asked just now, and what it has answered. `in_vain` are tests whose
    consequences did not prove a goal, and are not tried again on what other tactics make of it."""

    open: list[Formula] = field(default_factory=list)
    answers: dict[Hashable, Proof | None] = field(default_factory=dict)
    in_vain: list[tuple[Formula, ...]] = field(default_factory=list)


def has_a_test(formula: Formula) -> bool:
    """Whether it has a test with no formula, or a congruence of Euler's."""
    return any(x.relation in NAMED_TESTS or is_eulers(x) for x in atoms(formula))


def _denies_a_prime(formula: Formula) -> bool:
    """Whether it says that a term such as 2^p - 1 is no prime, which helps with no congruence."""
    match formula:
        case Atom("composite", (x,)) | Not(Atom("prime", (x,))):
            return not isinstance(x, str)
    return False


def _all(formulas: Sequence[Formula], prove: _Prover) -> list[Proof] | None:
    """The tests come first: where one of them is out of reach, the router is spared."""
    in_turn = sorted(formulas, key=lambda x: not has_a_test(x))
    proofs = all_proved(map(prove, in_turn))
    return None if proofs is None else [proofs[in_turn.index(x)] for x in formulas]


class Chain:
    """Proofs under a goal's hypotheses. `missing` has what the router could not prove."""

    def __init__(self, goal: Goal, search: Search, asked: Asked) -> None:
        self.goal, self.search, self._asked = goal, search, asked
        self.missing: list[Formula] = []
        self._useful = tuple(x for x in goal.hypotheses if not _denies_a_prime(x))
        self._sides = Sides(goal, search)
        self._found: dict[Formula, Proof | None] = {}
        self._exceptions: list[Point] = []  # for some theorems, the last at which each fails

    @cached_property
    def _theorems(self) -> list[tuple[Citation, list[Formula], list[Formula]]]:
        """Each with its hypotheses and its claims. Those on a test that is supposed come first."""
        stated = ((x, x.statement) for x in citations(self.goal, self.search))
        rows = [
            (x, conjuncts(normal(And(y.hypotheses))), conjuncts(normal(y.claim))) for x, y in stated
        ]
        self.search.work.spend(20 * len(rows))
        return sorted(rows, key=lambda row: not self._is_supposed(row[1][0]))

    def _is_supposed(self, formula: Formula) -> bool:
        return has_a_test(formula) and self.goal.gives(formula)

    def prove(self, formula: Formula) -> Proof | None:
        if formula not in self._found:
            self._found[formula] = None  # so that no proof goes round in a circle
            self._found[formula] = self._proved(formula)
        return self._found[formula]

    def _proved(self, formula: Formula) -> Proof | None:
        if self.goal.gives(formula):
            return HYPOTHESIS
        if isinstance(formula, And):
            proofs = _all(conjuncts(formula), self.prove)
            return None if proofs is None else each(proofs)
        for citation, given, claims in self._theorems:
            may_apply = formula in claims and self._is_plausible(given)
            if may_apply and (proof := self._cited(citation, formula, self.prove)):
                return proof
        if formula == self.goal.conclusion and self._is_denied(formula):
            return self._by_contradiction()
        if len(self.missing) > _MOST_MISSING:
            return None
        if has_a_test(formula):
            return self._as_a_congruence(formula)
        if isinstance(formula, Or) and formula != self.goal.conclusion:
            found = enumerate(map(self.prove, formula.parts))
            return next((alternative([i], proof) for i, proof in found if proof), None)
        ways = self._routed, self._by_consequences, self._by_classes, self._without_ones
        proof = next(filter(None, (way(formula) for way in ways)), None)
        self.missing += [] if proof else [formula]
        return proof

    def _as_a_congruence(self, formula: Formula) -> Proof | None:
        """Euler's congruence, where it is claimed and no theorem gives it."""
        is_claimed = formula in conjuncts(self.goal.conclusion)
        for position, part in enumerate(disjuncts(formula) if is_claimed else ()):
            if is_eulers(part) and self._is_plausible([part]) and (proof := self._routed(part)):
                return alternative([position] * (part != formula), proof)
        return None

    def _is_denied(self, formula: Formula) -> bool:
        """Whether the hypotheses deny an alternative, other than that a number is prime."""
        parts = [x for x in disjuncts(formula) if not _denies_a_prime(negation(x))]
        return not disjuncts(formula) or any(self.goal.gives(negation(x)) for x in parts)

    def _cited(self, citation: Citation, claim: Formula, prove: _Prover) -> Proof | None:
        witness = {"theorem": citation.theorem, "terms": list(citation.terms)}
        premises = rule_named("known")(self.goal.showing(claim), witness, self.search).premises
        proofs = _all([premise.conclusion for premise in premises], prove)
        return None if proofs is None else Proof("known", witness, tuple(proofs))

    @cached_property
    def _samples(self) -> list[Point]:
        ranges = {x: self.goal.range(x) for x in self.goal.variables}
        return sample(Goal(ranges, self._useful, TRUE), _SAMPLES, self.search)

    def _is_plausible(self, formulas: list[Formula]) -> bool:
        """Whether they hold at the first points."""
        if not (asked := tuple(x for x in formulas if not self.goal.gives(x))):
            return True
        holds, samples, failures = self.search.evaluator.holds, self._samples, []
        with suppress(TooLong, Rejected), self.search.share(_SAMPLE_SHARE, of_all=True):
            for point in (x for x in samples if not holds(And(asked), x)):
                failures.append(point)
            if failures and samples[-1] not in failures:
                is_excluded = not any(holds(And(self.goal.hypotheses), x) for x in failures)
                self._exceptions += failures[-1:] * is_excluded
        return not failures

    def first_values(self) -> Json | None:
        """The witnesses of rule "cases", if a theorem fails only at some that are excluded."""
        if len(self.goal.variables) != 1 or (self._samples and not self._exceptions):
            return None
        (x,) = self.goal.variables
        allowed = self.goal.range(x)
        last = min((point[x] for point in self._exceptions), default=1)  # 1 is no square factor
        head = (last - allowed.first()) // allowed.modulus + 1
        is_short = allowed.low is not None and 0 < head <= _MOST_FIRST
        return {"variable": x, "head": head, "classes": 1} if is_short else None

    def _plainly(self, formula: Formula) -> Proof | None:
        """By a computation, by sizes, by a table of residues, or by multiplying out."""
        if not formula.variables or self._is_algebra(formula) or self._sides.is_plain(formula):
            return self._sides.prove(formula)
        match formula:
            case Atom("|", (int(), _)) if self.search.readable:
                with suppress(TooLong), self.search.share(_SAMPLE_SHARE, of_all=True):
                    return self.search.accepted(self.goal.showing(formula), TABLE)
            case Atom("|", (divisor, value)) if divisor != 1:
                with suppress(Rejected):
                    quotient = factorised(divide(value, divisor), self.goal, self.search).term
                    is_whole = self._sides.is_plain(whole(quotient))
                    if is_whole and self._is_algebra(equal(value, multiply(divisor, quotient))):
                        multiple = Citation("multiple", (divisor, value, quotient))
                        return self._cited(multiple, formula, self.prove)
        return None

    def _is_algebra(self, formula: Formula) -> bool:
        return self.search.accepts(self.goal.showing(formula), ALGEBRA)

    def _routed(self, formula: Formula, *lemmas: Formula) -> Proof | None:
        """Without the tests among the hypotheses, and with some further ones."""
        if not lemmas and (proof := self._plainly(formula)):
            return proof
        wider = self._without_tests(formula).assuming(*lemmas)
        primes = tuple(x for x in wider.hypotheses if isinstance(x, Atom) and x.relation == "prime")
        if _denies_a_prime(formula) and (
            proof := self._asked_as(replace(wider, hypotheses=primes))
        ):
            return proof
        return self._asked_as(wider)

    def _asked_as(self, wider: Goal) -> Proof | None:
        formula = wider.conclusion
        key, answers = (*wider.ranges.items(), wider.hypotheses, formula), self._asked.answers
        if key not in answers:
            with suppress(TooLong), self._asking(formula):
                answers[key] = self.search.proof(wider)
        proof, is_the_same = answers.get(key), wider == self.goal.showing(formula)
        return proof if not proof or is_the_same else from_wider(wider, proof)

    def _by_classes(self, formula: Formula) -> Proof | None:
        """3(p - 1) may divide a product only for those p modulo 3 that make its factors prime."""
        match formula, sorted(formula.variables):
            case Atom("|", (divisor, _)), [x] if line := as_line(divisor, self.search.evaluator):
                if 1 < (classes := int(dict(line.terms).get(x, 1))) <= _MOST_CLASSES:
                    wider = self._without_tests(formula)
                    with suppress(Stuck, TooLong), self._asking(formula):
                        if isinstance(found := by_classes(wider, x, classes, self.search), Proof):
                            return from_wider(wider, found)
        return None

    def _without_ones(self, formula: Formula) -> Proof | None:
        """For a number y + 1, the conditions speak of y + 1 - 1."""
        match formula:
            case Atom("|", (divisor, Apply("-", (Apply("+", (y, 1)), 1)) as value)):
                if self._is_algebra(equal(value, y)) and (proof := self.prove(divides(divisor, y))):
                    return rewritten(divides(divisor, y), [(value, y, ALGEBRA)], proof)
        return None

    def _without_tests(self, formula: Formula) -> Goal:
        given = self.goal.hypotheses if _denies_a_prime(formula) else self._useful
        return Goal(self.goal.ranges, tuple(x for x in given if not has_a_test(x)), formula)

    @contextmanager
    def _asking(self, formula: Formula) -> Iterator[None]:
        self._asked.open.append(formula)
        try:
            with self.search.share(_SHARE):
                yield
        finally:
            self._asked.open.pop()

    @cached_property
    def _consequences(self) -> list[tuple[Formula, Proof]]:
        """What the tests among the hypotheses say at once, in formulas that have no test."""
        found: dict[Formula, Proof] = {}
        for citation, given, claims in self._theorems:
            if self._is_supposed(given[0]) and self._is_plausible(given):
                new = (x for x in claims if not has_a_test(x) and not self.goal.gives(x))
                found |= {x: y for x in new if (y := self._cited(citation, x, self._at_once))}
        return list(found.items())

    def _at_once(self, formula: Formula) -> Proof | None:
        if self.goal.gives(formula):
            return HYPOTHESIS
        return None if has_a_test(formula) else self._routed(formula)

    def _by_consequences(self, formula: Formula) -> Proof | None:
        """From one of them, or else from all."""
        singly = [[pair] for pair in self._consequences]
        for chosen in singly + [self._consequences] * (len(singly) > 1):
            if proof := self._routed(formula, *(lemma for lemma, _ in chosen)):
                for lemma, its_proof in chosen:
                    proof = after_lemma(lemma, its_proof, proof)
                return proof
        return None

    def _by_contradiction(self) -> Proof | None:
        for lemma, proof in self._consequences:
            if denials := _all(conjuncts(negation(lemma)), self._routed):
                denial = each(denials) if isinstance(lemma, Or) else denials[0]
                return contradiction(lemma, denial, proof)
        return None
