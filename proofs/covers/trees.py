"""Whole proofs from a tree of cases, whose leaves are settled classes or else None.

The values that a split sets aside, and the exceptions of each class, are judged one by one.
"""

from collections.abc import Callable, Iterator

from proofs.building import HYPOTHESIS, Branch, alternative, by_cases, computed_below, each
from proofs.covers.classes import Settled
from proofs.covers.residues import passing_values
from proofs.covers.values import Computation, ValueProofs
from proofs.fileformat import require
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification
from proofs.language.formulas import TRUE, And, Formula, Implies, Not, at_least, conjuncts, equal
from proofs.language.ranges import Box, Range
from proofs.language.terms import substitute, unnamed
from proofs.rules.classical.spans import Span

Tree = Branch | Settled | None


def leaves(tree: Tree, span: Span) -> Iterator[tuple[Span, Settled | None]]:
    """Each single value and each class. A value, like a class that is open, comes with None."""
    if not isinstance(tree, Branch):
        yield span, tree
        return
    for part, (smaller,) in zip(tree.parts, tree.boxes((span,)), strict=True):
        yield from leaves(part, Span(*smaller))


def first_member(goal: Goal, variable: str, t: int, is_first: bool) -> Implies:
    """The lemma that a value meets the hypotheses, and perhaps that no smaller one does.

    As an implication it stays one hypothesis, and leaves the variable's range as it is.
    """
    facts: list[Formula] = [substitute(unnamed(h), {variable: t}) for h in goal.hypotheses]
    return Implies(TRUE, And((*facts, *[at_least(variable, t)] * is_first)))


class TreeProofs:
    def __init__(self, tree: Tree, values: ValueProofs, computed: Computation) -> None:
        self.tree, self.values, self.computed = tree, values, computed
        self.classes, self.goal, self.variable = values.classes, values.goal, values.variable

    def proof(self) -> Proof:
        def concluded(passes: bool | None, proof: Proof) -> Proof:
            require(passes, "a class or a member fails")
            return proof

        return self._with_verdicts(concluded)

    def with_example(self, proof: Proof, t: int, is_first: bool) -> Proof:
        """The proof after the lemma on a member, which a reader is then shown."""
        lemma = first_member(self.goal, self.variable, t, is_first)
        facts = conjuncts(lemma.conclusion)[: len(self.goal.hypotheses)]
        proofs = [self.computed(self.goal.showing(fact), False) for fact in facts]
        if is_first:
            bound = at_least(self.variable, t)
            none_before = self.computed(self.goal.assuming(Not(bound)).showing(bound), True)
            proofs.append(Proof("whether", {"formula": bound}, (HYPOTHESIS, none_before)))
        its_proof = Proof("assume", {}, (each(proofs),))
        return Proof("lemma", {"formula": lemma, "at": t}, (its_proof, proof))

    def classification(self, modulus: int) -> Classification:
        """The verdict on each class has to follow from its residue modulo the modulus."""
        residues, singles = set[int](), set[int]()
        for span, settled in leaves(self.tree, self.classes.span):
            singles.update(settled.exceptions if settled else [span.start] * (not span.step))
            if settled and settled.passes:
                residues.add(span.start % modulus)
        members = [t for t in sorted(singles) if self.values.is_member(t)]
        odd = [t for t in members if self.values.passes(t) != (t % modulus in residues)]
        without = tuple(t for t in odd if t % modulus in residues)
        extra = tuple(t for t in odd if t % modulus not in residues)
        formula = passing_values(self.variable, modulus, sorted(residues), without, extra)
        proof = self._with_verdicts(
            lambda passes, proof: Proof("both", {"true": passes}, (proof, HYPOTHESIS))
        )
        return Classification(formula, proof)

    def smallest(self, first: int) -> Proof:
        """That no value below this one fails. Outside the passing classes, each is computed."""
        is_later = alternative([0], HYPOTHESIS)

        def of_value(t: int) -> Proof:
            if t >= first:
                return is_later
            if not self.values.is_member(t):
                return self.values.absurd(t, self.computed)
            require(self.values.passes(t), "a smaller value fails")
            return alternative([1], self.values.proof(t, self.computed))

        def of_class(span: Span, settled: Settled | None) -> Proof:
            if span.start >= first:
                return is_later
            if settled and settled.passes is not False:
                return alternative([1], settled.proof)
            skipped = (Not(equal(self.variable, t)) for t in self._set_aside(span, settled))
            before = self.classes.on(span).restricted({self.variable: Range(high=first - 1)})
            computation = self.computed(before.assuming(*skipped), True)
            return computed_below(self.variable, {self.variable: first}, computation)

        return self._follow(of_value, of_class)

    def _with_verdicts(self, conclude: Callable[[bool, Proof], Proof]) -> Proof:
        """`conclude` is given each verdict with its proof, wherever there are members."""

        def of_value(t: int) -> Proof:
            if not self.values.is_member(t):
                return self.values.absurd(t, self.computed)
            return conclude(self.values.passes(t), self.values.proof(t, self.computed))

        def of_class(span: Span, settled: Settled | None) -> Proof:
            require(settled, "a class is left open")
            assert settled
            is_empty = settled.passes is None
            return settled.proof if is_empty else conclude(bool(settled.passes), settled.proof)

        return self._follow(of_value, of_class)

    def _set_aside(self, span: Span, settled: Settled | None) -> list[int]:
        return [*settled.exceptions] if settled else sorted(filter(span.has, self.values.ruled))

    def _follow(
        self, of_value: Callable[[int], Proof], of_class: Callable[[Span, Settled | None], Proof]
    ) -> Proof:
        def leaf(box: Box, settled: Settled | None) -> Proof:
            span = Span(*box[0])
            if not span.step:
                return of_value(span.start)
            proof = of_class(span, settled)
            if not (values := self._set_aside(span, settled)):
                return proof
            witness = {"variable": self.variable, "values": values}
            return Proof("values", witness, (*map(of_value, values), proof))

        return by_cases(self.tree, [self.variable], (self.classes.span,), leaf)
