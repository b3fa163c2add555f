"""The verdict on one value of the variable: whether it gives a member, and whether that passes."""

from collections.abc import Callable

from proofs.building import after_lemma, failing
from proofs.covers.classes import OPPOSITES, ClassProofs, Settled, neither
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import FALSE, And, Atom, Formula, Not, at_least, atom
from proofs.rules.classical.spans import Span
from proofs.rules.divisibility import has_the_power

Computation = Callable[[Goal, bool], Proof]  # rule "compute" for a goal, with its hypotheses or not
Fault = tuple[Atom, Formula]  # a conjunct that is false, and the literal that shows it


class ValueProofs:
    """A value is computed, unless it is `ruled`: settled by the rules, as a class of one value."""

    def __init__(self, classes: ClassProofs) -> None:
        self.classes, self.goal, self.variable = classes, classes.goal, classes.variable
        self.evaluator, self.hypotheses = (
            classes.lemmas.context.evaluator,
            And(self.goal.hypotheses),
        )
        self.ruled: dict[int, Settled] = {}
        self._faults: dict[int, Fault | None] = {}

    def rule(self, settled: Settled) -> None:
        if settled.passes is None or settled.exceptions:
            raise Rejected("the rules say nothing of their one value")
        self.ruled[settled.span.start] = settled

    def is_member(self, t: int) -> bool:
        allowed = self.classes.span.has(t)
        return allowed and self.evaluator.holds(self.hypotheses, {self.variable: t}) is True

    def is_known(self, t: int) -> bool:
        return t in self.ruled or t in self._faults

    def passes(self, t: int) -> bool:
        return bool(self.ruled[t].passes) if t in self.ruled else self.fault(t) is None

    def fault(self, t: int) -> Fault | None:
        """The plainest reason why a member fails. Raises Rejected if a clause has no value."""
        if t not in self._faults:
            self._faults[t] = self._first_fault({self.variable: t})
        return self._faults[t]

    def _first_fault(self, point: dict[str, int]) -> Fault | None:
        classes, member = self.classes, self.classes.member
        n = self.evaluator.rational(member, point)
        for part, is_true in ((classes.whole, isinstance(n, int)), (classes.positive, n >= 1)):
            if not is_true and part in classes.atoms:
                return part, Not(part)
        if classes.residue and not self.evaluator.holds(classes.residue, point):
            return classes.residue, Not(classes.residue)
        for nature in classes.natures:
            if not isinstance(n, int):
                return nature, Not(classes.whole)
            if n < 2:
                return nature, Not(at_least(member, 2 if nature.relation == "prime" else 4))
        has_a_value = True
        for part in (*classes.clauses, *classes.natures):
            truth = self.evaluator.holds(part, point)
            if truth is False:
                is_nature = part in classes.natures
                return part, atom(OPPOSITES[part.relation], member) if is_nature else Not(part)
            has_a_value &= truth is True
        if not has_a_value:
            raise Rejected("a clause has no value at a member")
        return None

    def proof(self, t: int, computed: Computation, prime: Json | None = None) -> Proof:
        """The conclusion at a member, or its negation. A divisibility may fail at a given prime."""
        if t in self.ruled:
            return self.ruled[t].proof
        there = self.classes.on(Span(t, 0))
        if (fault := self.fault(t)) is None:
            return computed(there, False)
        part, because = fault
        if prime and part.relation == "|":
            lacking = Not(has_the_power(prime["prime"], *part.arguments))
            proof = Proof("at a prime", prime, (computed(there.showing(lacking), False),))
        else:
            proof = computed(there.showing(because), False)
        proof = neither(because, proof) if part in self.classes.natures else proof
        return failing(self.goal.conclusion, part, proof)

    def absurd(self, t: int, computed: Computation) -> Proof:
        """Any conclusion, at a value that gives no member."""
        there = self.classes.on(Span(t, 0)).showing(FALSE)
        return after_lemma(FALSE, computed(there, True), Proof("either"))
