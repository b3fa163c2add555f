"""Sums in one variable give way to their closed forms, which are polynomials or recurrences.

Rule "identity" takes no sum under a floor or a remainder, and nested sums are slow to evaluate.

>>> from proofs.language import printing
>>> from proofs.language.formulas import divides
>>> from proofs.work import Work
>>> goal = Goal({"n": Range(low=0)}, (), divides(2, Sum("k", 0, "n", "k")))
>>> printing.formula(without_sums(goal, Search(Work()))[0].conclusion)
'2 | (n^2 + n)/2'
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import comb, lcm
from typing import NamedTuple

from flint import fmpq_poly

from cfinite.rationals import all_to_flint, from_flint
from cfinite.tactics.fitting import fitted
from cfinite.tactics.goals import has_a_sum
from cfinite.tactics.letters import Letters
from cfinite.tactics.search import Search, Stuck
from proofs.building import BOUNDS, IDENTITY, rewritten
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, at_least, equal, whole
from proofs.language.ranges import Range, in_ranges
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Call,
    E,
    Expression,
    Node,
    Sum,
    Term,
    divide,
    polynomial,
    transform,
)
from proofs.rules.intervals import tightened


class _Change(NamedTuple):
    """`proof` proves old = new."""

    old: Sum
    new: Term
    proof: Proof


def without_sums(goal: Goal, search: Search) -> tuple[Goal, Callable[[Proof], Proof]] | None:
    """A goal with fewer sums, and what turns its proof into one of the given goal; or None."""
    if not has_a_sum(goal.conclusion):
        return None
    changes = _ClosedForms(goal, search).changes(goal.conclusion, goal)
    if not changes:
        return None
    conclusion = _changed(goal.conclusion, changes)
    return goal.showing(conclusion), lambda proof: rewritten(conclusion, changes, proof)


def _outermost_sums(root: Expression) -> Iterator[Sum]:
    if isinstance(root, Sum):
        yield root
    elif isinstance(root, Node):
        for child in root.children:
            yield from _outermost_sums(child)


def _changed(root: E, changes: list[_Change]) -> E:
    new = {change.old: change.new for change in changes}
    return transform(root, lambda part: new.get(part, part) if isinstance(part, Sum) else None)


class _ClosedForms:
    """Each sequence that is found gets a letter that the goal leaves free, or has for it."""

    def __init__(self, goal: Goal, search: Search) -> None:

        self.search, self.letters = search, Letters(goal)

    def changes(self, root: Expression, goal: Goal) -> list[_Change]:
        """For the outermost sums of an expression, under the hypotheses of a goal."""
        found = []
        for old in dict.fromkeys(_outermost_sums(root)):
            inner = self._termwise(old, goal)
            outer = self._closed(inner.new if inner else old, goal)
            if inner and outer:
                proof = rewritten(equal(outer.old, outer.new), [inner], outer.proof)
                found.append(_Change(old, outer.new, proof))
            elif change := inner or outer:
                found.append(change)
        return found

    def _termwise(self, old: Sum, goal: Goal) -> _Change | None:
        """The same sum, with closed forms for the sums inside it."""
        if old.variable in goal.variables or not any(_outermost_sums(old.body)):
            return None
        inside = goal.assuming(at_least(old.variable, old.low), at_least(old.high, old.variable))
        ends = And((whole(old.low), whole(old.high)))
        if not self.search.accepts(goal.showing(ends), BOUNDS):
            return None
        if not (changes := self.changes(old.body, inside)):
            return None
        body = _changed(old.body, changes)
        if changes[0].old == old.body:
            proof = changes[0].proof
        elif self.search.accepts(inside.showing(equal(body, body)), IDENTITY):
            proof = rewritten(equal(body, body), changes, IDENTITY)
        else:
            return None
        return _Change(old, replace(old, body=body), Proof("termwise", {}, (BOUNDS, proof)))

    def _closed(self, old: Term, goal: Goal) -> _Change | None:
        assert isinstance(old, Sum)
        if len(old.variables) != 1:
            return None
        (variable,) = old.variables
        allowed = tightened(goal, self.search.evaluator).get(variable, Range())
        if allowed.low is None or allowed.is_single:
            return None
        for wider in dict.fromkeys([Range(allowed.low), replace(allowed, high=None)]):
            try:
                sequence, proof = fitted(old, variable, wider, self.search, "s")
            except Stuck:
                continue
            if (goal.ranges, goal.hypotheses) != ({variable: wider}, ()):
                hypotheses = [in_ranges({variable: wider})]
                proof = Proof("instance", {"hypotheses": hypotheses}, (proof, BOUNDS))
            return _Change(old, self._written(sequence, variable), proof)
        return None

    def _written(self, sequence: Recurrence, variable: str) -> Term:
        """As a polynomial if it is one. Denominators are taken out, for floors and remainders."""
        order = len(sequence.initial)
        differences = tuple((-1) ** (i + 1) * comb(order, i) for i in range(1, order + 1))
        if sequence.coefficients == differences:
            found = _through(sequence)
            below = int(found.denom())
            top = polynomial([*map(from_flint, (found * below).coeffs())], variable)
        else:
            below = lcm(*(value.denominator for value in sequence.initial))
            scaled = replace(sequence, initial=tuple(int(x * below) for x in sequence.initial))
            top = Call(self.letters.named(scaled, "bcdefghuvw"), variable)
        return divide(top, below) if below > 1 else top


def _through(sequence: Recurrence) -> fmpq_poly:
    """The polynomial that takes the initial values, by Newton's forward differences."""
    total, basis, row = fmpq_poly(), fmpq_poly([1]), all_to_flint(sequence.initial)
    for k in range(len(row)):
        total += basis * row[0]
        basis *= fmpq_poly([-sequence.offset - k, 1]) / (k + 1)
        row = [y - x for x, y in pairwise(row)]
    return total
