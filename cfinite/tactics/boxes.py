"""Boxes of exponents: making one as large as it can be, and covering a set with few of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import lcm

from cfinite.factoring import quick_factors
from proofs.language.ranges import Box
from proofs.shapes import Values, within

Oracle = Callable[[Box], bool]


def _with(box: Box, v: int, start: int, step: int) -> Box:
    return (*box[:v], (start, step), *box[v + 1 :])


def grow(box: Box, holds: Oracle, periods: Sequence[int], least: Values) -> Box:
    """A maximal box around one that holds.

    A single value of variable v is first tried as a progression with step periods[v], unless that
    is 0. Then steps are cut to divisors, and starts are lowered, but not below `least`.
    """
    while True:
        before = box
        for v, period in enumerate(periods):
            if period and not box[v][1] and holds(wider := _with(box, v, box[v][0], period)):
                box = wider
        for v, (start, step) in enumerate(box):
            for factor, _ in quick_factors(step or 1):
                while step % factor == 0 and holds(wider := _with(box, v, start, step // factor)):
                    box, step = wider, step // factor
        for v, (start, step) in enumerate(box):
            while (
                step
                and start - step >= least[v]
                and holds(wider := _with(box, v, start - step, step))
            ):
                box, start = wider, start - step
        if box == before:
            return box


class Index:
    """Boxes, filed by their steps and residues so that those around a given box are found fast."""

    def __init__(self) -> None:
        self._filed: dict[Values, dict[Values, list[Box]]] = defaultdict(lambda: defaultdict(list))

    @staticmethod
    def _residues(box: Box, steps: Values) -> Values:
        return tuple(start % s if s else start for (start, _), s in zip(box, steps, strict=True))

    def add(self, box: Box) -> None:
        steps = tuple(step for _, step in box)
        self._filed[steps][self._residues(box, steps)].append(box)

    def around(self, box: Box) -> list[Box]:
        return [
            outer
            for steps, filed in self._filed.items()
            for outer in filed.get(self._residues(box, steps), ())
            if within(box, outer)
        ]


def _dimension(box: Box) -> int:
    return sum(step > 0 for _, step in box)


def cover(leaves: Iterable[Box], holds: Oracle, least: Values) -> dict[Box, Box]:
    """For each of some disjoint boxes, a larger one that holds; few in all, and plain to state."""
    leaves = sorted(leaves, key=lambda box: (-_dimension(box), box))
    steps = [{box[v][1] for box in leaves} - {0} for v in range(len(least))]
    periods, index = [lcm(*some) if some else 0 for some in steps], Index()
    for leaf in leaves:
        if not index.around(leaf):
            index.add(grow(leaf, holds, periods, least))
    choices = {leaf: set(index.around(leaf)) for leaf in leaves}
    members = defaultdict(list)
    for leaf, boxes in choices.items():
        for box in boxes:
            members[box].append(leaf)
    chosen = {}
    # Lesser boxes go first. Each keeps only the leaves that no other box can take, and where those
    # share one value of a variable it shrinks to that value: "i = 2, j = 0", not "i >= 2, j = 0".
    for box in sorted(members, key=lambda box: (_dimension(box), box)):
        needed = [leaf for leaf in members[box] if choices[leaf] == {box}]
        for leaf in members[box]:
            choices[leaf].discard(box)
        if needed:
            parts = ({leaf[v] for leaf in needed} for v in range(len(box)))
            small = tuple(
                next(iter(some)) if len(some) == 1 and not next(iter(some))[1] else whole
                for some, whole in zip(parts, box, strict=True)
            )
            for leaf in members[box]:
                if leaf not in chosen and within(leaf, small):
                    chosen[leaf], choices[leaf] = small, set()
    return chosen
