"""A formula in one variable, on the parts of its range where each comparison keeps its truth value.

The signs of the differences give the parts. So the first failure, the range on which the formula
holds, and the proof of either all come from the same few inequalities.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby, islice
from math import lcm
from typing import TypeVar

from cfinite.tactics.counterexamples import fails_at, refuted_at
from cfinite.tactics.order.charts import Chart, NoDominantRoot, chart_of
from cfinite.tactics.order.comparisons import compared, is_comparison
from cfinite.tactics.order.samples import is_short, length
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import all_proved
from proofs.building import HYPOTHESIS, after_lemma, cases, computed_below, contradiction, whether
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    FALSE,
    TRUE,
    And,
    Atom,
    Formula,
    Iff,
    Implies,
    Not,
    at_least,
    atoms,
    disjunction,
    literal,
    negation,
)
from proofs.language.ranges import Range, in_ranges
from proofs.language.terms import substitute, subtract, transform, unnamed
from proofs.rules import rule_named

T = TypeVar("T")
_MOST_CLASSES = 120
_TRIED = 400  # points of a cell at which the other relations of a formula are tried


@dataclass(frozen=True)
class Cell:
    """A part of a range, and the truth value of each comparison on it."""

    allowed: Range
    truths: dict[Atom, bool]

    def divided(self, atom: Atom, chart: Chart) -> list["Cell"]:
        """By one more comparison. Where an equation is false, its difference keeps one sign."""
        is_equation = atom.relation == "="
        signs = ((part, x if is_equation else min(x, 0)) for part, x in chart.parts(self.allowed))
        return [Cell(part, self.truths | {atom: not sign}) for part, sign in _joined(signs)]

    def reduced(self, formula: Formula) -> Formula:
        """The formula with "true" or "false" for each comparison."""
        known = {atom: TRUE if is_true else FALSE for atom, is_true in self.truths.items()}
        return transform(formula, lambda x: known.get(x, x) if isinstance(x, Atom) else None)


class Cells:
    """The parts of the range of n, from its least value, on which no comparison changes."""

    def __init__(self, goal: Goal, n: str, search: Search, looks_far: bool = False) -> None:
        self.goal, self.n, self.search = goal, n, search
        own = [x for x in goal.hypotheses if x.variables <= {n, *goal.fixed}]
        self.claim = Implies(And(tuple(own)), goal.conclusion)
        self.comparisons = list(filter(is_comparison, atoms(self.claim)))
        self.classes, self.looks_far, self.is_exact = 1, looks_far, True
        while True:
            try:
                self.by_class = [self._cells(part.range(n)) for part in self._parts(goal)]
                return
            except NoDominantRoot as reason:
                self.classes *= reason.classes
                if not 0 < self.classes <= _MOST_CLASSES:
                    raise

    def _parts(self, goal: Goal) -> list[Goal]:
        witness = {"variable": self.n, "head": 0, "classes": self.classes}
        return list(rule_named("cases")(goal, witness, self.search).premises)

    def _cells(self, allowed: Range) -> list[Cell]:
        cells = [Cell(allowed, {})] if allowed.first() in allowed else []
        for atom in self.comparisons if cells else ():
            gap = substitute(unnamed(subtract(*atom.arguments)), self.goal.fixed)
            chart = chart_of(gap, self.n, allowed, self.search, self.looks_far)
            self.is_exact &= chart.is_exact
            cells = [finer for cell in cells for finer in cell.divided(atom, chart)]
        return cells

    def first_failure(self) -> dict[str, int] | None:
        failures = [x for cells in self.by_class for x in islice(self._failures(cells), 1)]
        return self.goal.fixed | {self.n: min(failures)} if failures else None

    def outcome(self) -> Outcome | None:
        if (point := self.first_failure()) is None:
            return self.proof(self.goal)
        if self.goal.variables != point.keys():
            return refuted_at(self.goal, point, self.search)
        found = self.search.refutation(self.goal, point)
        below = self.goal.assuming(Not(at_least(self.n, point[self.n])))
        with suppress(TooLong), self.search.share(2):
            if (before := self.proof(below)) and self.search.accepts(below, before):
                return replace(found, size=self.n, smallest=computed_below(self.n, point, before))
        return found

    def _failures(self, cells: list[Cell]) -> Iterator[int]:
        for cell in cells:
            rest = Goal({}, (), cell.reduced(self.claim))
            if not atoms(cell.reduced(self.goal.conclusion)) and self._holds(
                cell, self.goal.conclusion
            ):
                continue
            start, step = cell.allowed.first(), cell.allowed.modulus
            for t in range(int(min(length(cell.allowed), _TRIED if atoms(rest.conclusion) else 1))):
                if fails_at(rest, self.goal.fixed | {self.n: start + t * step}, self.search):
                    yield start + t * step

    def _holds(self, cell: Cell, formula: Formula) -> bool:
        return bool(self.search.evaluator.holds(cell.reduced(formula), {}))

    def proof(self, goal: Goal) -> Proof | None:
        """For the goal, or for the same on a shorter range."""
        if is_short(goal.range(self.n)) or goal.is_vacuous:
            return self._computed(goal)
        proofs = all_proved(map(self._on_cells, self._parts(goal), self.by_class))
        if not proofs:
            return None
        return cases(self.n, 0, proofs) if self.classes > 1 else proofs[0]

    def _computed(self, goal: Goal) -> Proof | None:
        return self.search.accepted(goal, self.search.computed(goal, bool(goal.hypotheses)))

    def _on_cells(self, goal: Goal, cells: list[Cell]) -> Proof | None:
        allowed = goal.range(self.n)
        if is_short(allowed) or goal.is_vacuous:
            return self._computed(goal)
        *earlier, last = [x for x in cells if (x.allowed & allowed).first() in x.allowed & allowed]
        if not earlier:
            return self._on_one(goal, last)
        cut = Not(at_least(self.n, last.allowed.first()))
        later = self._on_cells(goal.assuming(cut.formula), [last])
        before = later and self._on_cells(goal.assuming(cut), earlier)
        return before and later and whether(cut, before, later)

    def _on_one(self, goal: Goal, cell: Cell) -> Proof | None:
        if (found := literal(goal.conclusion)) and cell.truths.get(found[0]) is found[1]:
            return compared(goal, self.search)
        known = [x if is_true else Not(x) for x, is_true in cell.truths.items()]
        proof = with_lemmas(goal, known, self.search)
        return proof or (self._computed(goal) if cell.allowed.is_finite else None)

    def formula(self) -> Formula:
        """The ranges on which a conclusion holds that has no relations but comparisons."""
        claim = self.goal.conclusion
        if not all(map(is_comparison, atoms(claim))):
            raise Stuck("classify a comparison by itself, and give other relations as hypotheses")
        found = [
            part
            for cells in self.by_class
            for part, holds in _joined((x.allowed, self._holds(x, claim)) for x in cells)
            if holds
        ]
        return disjunction(in_ranges({self.n: x}) for x in _fewest(found, self.goal.range(self.n)))


def with_lemmas(goal: Goal, literals: Sequence[Formula], search: Search) -> Proof | None:
    """Comparisons are proved first, and the router takes the goal with them as hypotheses."""
    needed = [x for x in literals if not goal.gives(x)]
    if (lemmas := all_proved(compared(goal.showing(x), search) for x in needed)) is None:
        return None
    rest = goal.assuming(*needed)
    if (proof := by_logic(rest) or (search.proof(rest) if needed else None)) is None:
        return None
    for formula, lemma in zip(needed[::-1], lemmas[::-1], strict=True):
        proof = after_lemma(formula, lemma, proof)
    return proof


def by_logic(goal: Goal) -> Proof | None:
    """The truth values that the goal gives show its conclusion, or deny a hypothesis."""

    def shown(formula: Formula) -> Proof | None:
        if goal.gives(formula):
            return HYPOTHESIS
        if isinstance(formula, Iff):
            for is_true in (True, False):
                sides = (x if is_true else negation(x) for x in formula.children)
                if proofs := all_proved(map(shown, sides)):
                    return Proof("both", {"true": is_true}, proofs)
        return None

    for hypothesis in () if (found := shown(goal.conclusion)) else goal.hypotheses:
        if denial := shown(negation(hypothesis)):
            return contradiction(hypothesis, denial)
    return found


def _joined(parts: Iterable[tuple[Range, T]]) -> list[tuple[Range, T]]:
    """Neighbours with the same label as one range."""
    joined = []
    for label, run in groupby(parts, key=lambda part: part[1]):
        first, *others = (allowed for allowed, _ in run)
        if others:
            step = others[0].first() - (first.high or 0)
            first = Range(first.low, others[-1].high, first.first() % step, step)
        joined.append((first, label))
    return joined


def _fewest(parts: list[Range], whole: Range) -> list[Range]:
    """The same set, with the classes as one range wherever they all belong to it."""
    cuts = sorted({x.first() for x in parts} | {x.high + 1 for x in parts if x.high is not None})
    period, pieces = lcm(whole.modulus, *(x.modulus for x in parts)), list[tuple[Range, bool]]()
    for low, end in zip(cuts, [*cuts[1:], None], strict=False):
        between = whole & Range(low, None if end is None else end - 1)
        first = [n for n in range(low, low + period) if n in between]
        pieces += [(between, all(any(n in x for x in parts) for n in first))] * bool(first)
    full = [piece for piece, is_full in _joined(pieces) if is_full]
    kept = [x for x in parts if not any(x.within(piece) for piece in full)]
    kept += [x for x in full if not any(x.within(part) for part in kept)]
    listed = [Range(n, n) for x in kept if length(x) <= 2 for n in x.values()]
    return sorted({*listed, *(x for x in kept if length(x) > 2)}, key=Range.first)
