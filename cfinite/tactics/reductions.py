"""A goal that stands for another. A proof, a refutation or a classification carries back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cfinite.tactics.search import Outcome, Search
from proofs.building import HYPOTHESIS, from_wider, rewritten
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import (
    Classification,
    Refutation,
    classifying_goal,
    refuting_goal,
    smallest_goal,
)
from proofs.language.formulas import Formula, negation
from proofs.language.ranges import in_ranges
from proofs.language.terms import Named, Term, substitute, transform


@dataclass(frozen=True)
class Reduction:
    """`carry` takes a goal like the `inner` one and its proof, and proves the like of the outer.

    `letters` has the outer name of each variable that was renamed.
    """

    inner: Goal
    carry: Callable[[Goal, Proof], Proof]
    letters: Mapping[str, str] = field(default_factory=dict)

    def outcome(self, outer: Goal, found: Outcome, search: Search) -> Outcome:
        if isinstance(found, Proof):
            return self.carry(self.inner, found)
        point = {self.letters.get(x, x): value for x, value in found.point.items()}
        proof = self.carry(refuting_goal(self.inner, found.point), found.proof)
        refutation = Refutation(point, found.admissible, proof)
        if found.smallest is None or found.size is None or isinstance(found.size, Named):
            return refutation
        smallest = self.carry(smallest_goal(self.inner, found.size, found.point), found.smallest)
        return replace(refutation, size=substitute(found.size, self.letters), smallest=smallest)

    def classification(self, found: Classification) -> Classification:
        proof = self.carry(classifying_goal(self.inner, found.formula), found.proof)
        return Classification(substitute(found.formula, self.letters), proof)

    def then(self, next_one: "Reduction") -> "Reduction":
        """This reduction, followed by one of its inner goal that renames nothing."""

        def carry(goal: Goal, proof: Proof) -> Proof:
            like = _like(goal.conclusion, next_one.inner.conclusion, self.inner.conclusion)
            return self.carry(goal.showing(like), next_one.carry(goal, proof))

        return Reduction(next_one.inner, carry, self.letters)


def _like(formula: Formula, inner: Formula, outer: Formula) -> Formula:
    """A formula that has the inner conclusion or its negation in it, with the outer one's."""
    pairs = {inner: outer, negation(inner): negation(outer)}
    return transform(formula, pairs.get)


def renaming(goal: Goal, old: str, new: str) -> Reduction:
    """The same goal with another letter for one variable."""
    ranges = {new if x == old else x: allowed for x, allowed in goal.ranges.items()}
    hypotheses = tuple(substitute(hypothesis, {old: new}) for hypothesis in goal.hypotheses)
    inner = Goal(ranges, hypotheses, substitute(goal.conclusion, {old: new}))
    return Reduction(inner, lambda like, proof: instance(like, {new: old}, proof), {new: old})


def instance(
    general: Goal, values: Mapping[str, Term], proof: Proof, applies: Proof = HYPOTHESIS
) -> Proof:
    """A goal with terms for its variables. `applies` shows them whole and its hypotheses true."""
    hypotheses = [in_ranges(general.ranges), *general.hypotheses]
    witness = {"hypotheses": hypotheses, "conclusion": general.conclusion, "values": dict(values)}
    return Proof("instance", witness, (proof, applies))


def rewriting(
    goal: Goal, conclusion: Formula, changes: Sequence[tuple[Any, Any, Goal, Proof]]
) -> Reduction:
    """The goal with another conclusion. Each change is old, new, and why the two agree."""
    shown = [(old, new, from_wider(wider, proof)) for old, new, wider, proof in changes]
    return Reduction(
        goal.showing(conclusion), lambda like, proof: rewritten(like.conclusion, shown, proof)
    )
