"""Classify a family under a condition: split it until each box passes whole, or fails whole."""

from functools import partial
from typing import Any

from cfinite.tactics.boxes import cover
from cfinite.tactics.search import Stuck
from cfinite.tactics.splitting import Slot, Split
from cfinite.tactics.valuations.deciding import DOUBT_SHARE, finding, holds, parts_of, prove_box
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.splits import Settled
from proofs.building import classified
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification
from proofs.language.ranges import Box


def in_order(boxes: set[Box]) -> list[Box]:
    return sorted(boxes, key=lambda box: (sum(not step for _, step in box), box))


def classification(problem: Problem) -> Classification:
    shape = problem.shape
    while True:
        primes = list(problem.primes)
        tree, passing = _tree(problem)
        chosen = cover(passing, partial(holds, problem), shape.starts)
        proofs = {box: prove_box(problem, box) for box in in_order(set(chosen.values()))}
        if primes == problem.primes:
            break
    position = {box: index for index, box in enumerate(proofs)}

    def leaf(box: Box, fault: Settled | None) -> int | Proof:
        return fault.proof() if fault else position[chosen[box]]

    return classified(shape.variables, shape.box, list(proofs.items()), tree, leaf)


def _tree(problem: Problem) -> tuple[Any, list[Box]]:
    """A tree whose leaves say why they fail, or are None; and the boxes of the latter."""
    root: list[Any] = [None]
    passing = []
    waiting = [(problem.shape.box, Slot(root), parts_of(problem))]
    patience = problem.search.steps(DOUBT_SHARE)  # another part may yet fail where one is in doubt
    while waiting:
        box, slot, parts = waiting.pop()
        splits, spent = {}, problem.work.spent
        for part in parts:
            found = finding(problem, box, part)
            if isinstance(found, Split):
                splits[part] = found
            elif not found.holds:
                slot.fill(found)
                break
        else:
            if not splits:
                passing.append(box)
                continue
            best = min(splits.values(), key=lambda how: (bool(how.doubt), how))
            if doubt := max(how.doubt for how in splits.values()):
                patience -= problem.work.spent - spent + 500 * best.classes
                if best.doubt or patience < 0:
                    raise Stuck(doubt)
            waiting += [(*part, list(splits)) for part in slot.split(box, best, problem.work)]
    return root[0], passing
