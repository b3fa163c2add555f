"""The search's side of rule "cases": how to split a box, and a tree that grows in any order."""

from dataclasses import dataclass, replace
from typing import Any

from cfinite.tactics.search import Stuck
from proofs.building import Branch, split_box
from proofs.language.ranges import Box
from proofs.work import Work

_DEEPEST = 120  # a tree that is nested further could not be read back


@dataclass(frozen=True, order=True)
class Split:
    """The first `head` values of the variable at a position, then its others in `classes`.

    With a `doubt`, no rule is expected to settle the parts, and the doubt says why.
    """

    classes: int
    head: int
    variable: int
    doubt: str = ""


@dataclass(frozen=True)
class Slot:
    """A place in a tree that is still to be filled: a position in a list of parts.

    `tail_of` is the branch whose last part it is, if that branch only takes first values off.

    >>> root = [None]
    >>> for box, slot in Slot(root).split(((0, 1),), Split(2, 1, 0), Work()):
    ...     slot.fill(box)
    >>> root[0]
    Branch(variable=0, head=1, parts=[((0, 0),), ((1, 2),), ((2, 2),)])
    """

    parts: list[Any]
    position: int = 0
    depth: int = 0
    tail_of: Branch | None = None

    def fill(self, leaf: object) -> None:
        self.parts[self.position] = leaf

    def split(self, box: Box, how: Split, work: Work) -> list[tuple[Box, "Slot"]]:
        work.spend(50 * (how.head + how.classes))
        if self.depth > _DEEPEST:
            raise Stuck(how.doubt or "the cases go on splitting, and follow no finite pattern")
        boxes = split_box(box, how.variable, how.head, how.classes)
        branch, depth = self.tail_of, self.depth
        if branch is not None and branch.variable == how.variable:
            branch.parts.pop()
        else:
            branch, depth = Branch(how.variable, 0, []), depth + 1
            self.fill(branch)
        before = len(branch.parts)
        branch.head += how.head
        branch.parts += [None] * len(boxes)
        slots = [Slot(branch.parts, before + i, depth) for i in range(len(boxes))]
        if how.classes == 1:
            slots[-1] = replace(slots[-1], tail_of=branch)
        return list(zip(boxes, slots, strict=True))
