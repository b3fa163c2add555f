"""Ways to split a box, and the tree that records them."""

from dataclasses import dataclass, replace
from math import gcd
from typing import Any

from cfinite.factoring import quick_factors
from families.prover.places import order
from proofs.congruences.members import Members, symbol_period
from proofs.fileformat import Json
from proofs.shapes import Box, split
from proofs.work import Undecided, Work

_DEEPEST = 120  # a tree that is nested further could not be read back
_TWOS = 2**12  # a symbol that still varies on the multiples of this is taken to go on so
_NO_PERIOD = "the Kronecker symbol has no period on even numbers: write them as 2^i*(2j+1), i>=1"


@dataclass(frozen=True, order=True)
class Split:
    """A variable's first `head` values, then its others in `period` classes.

    With a `doubt`, no rule is expected to settle the parts, and the doubt says why.
    """

    period: int
    head: int
    variable: int
    doubt: str = ""


@dataclass(frozen=True)
class Settled:
    """A part of a condition holds on the whole box, or fails on all of it. The leaf says why."""

    holds: bool
    leaf: Json | str


Outcome = Settled | Split


class Stuck(Undecided):
    """No rule settles a box, and it has no parts."""


def peel(members: Members, variable: int | None = None, doubt: str = "") -> Split:
    """Take the first value off a variable: by default the one in which members grow slowest."""
    if not members.moving:
        raise Stuck(doubt or "a member is too large to compute with")
    if variable is None:
        shape, variable = members.shape, members.moving[0]
        for v in members.moving[1:]:
            if shape.compare(members.after(v), members.after(variable), members.work) < 0:
                variable = v
    return Split(1, 1, variable, doubt)


def towards_class(members: Members, modulus: int) -> Split:
    """A step towards boxes whose members agree modulo a number, which these do not yet."""
    splits, first = [], members.first(modulus)
    for v in members.moving:
        rise = members.rise(v, modulus)
        if not rise:
            continue
        if v not in members.raising:
            period = modulus // gcd(rise, modulus)
        elif gcd(first + rise, modulus) != gcd(first, modulus):
            return Split(1, 1, v)
        else:
            period = order(members.factor(v, modulus), modulus // gcd(first, modulus), members.work)
        splits.append((period, Split(quick_factors(period)[0][0], 0, v)))
    return min(splits)[1]


def towards_sign(members: Members, d: int) -> Split:
    """A step towards boxes on which kronecker(d, n) is constant, which it is not on this one."""
    for v in members.raising:
        if gcd(members.factor(v, abs(d)), d) > 1:
            return Split(1, 1, v)
    period = symbol_period(d, members.linear)
    if (line := members.shape.line) and members.linear_step % period:
        rest = period // gcd(period, members.linear_step)
        is_endless = d % 4 == 3 and members.linear % _TWOS == 0
        return Split(quick_factors(rest)[0][0], 0, line.variable, _NO_PERIOD * is_endless)
    odd = (v for v in members.raising if any(rise % 2 for rise in members.rises(v)))
    return Split(2, 0, next(odd))


@dataclass(frozen=True)
class Slot:
    """A place in a tree that is still to be filled. `tail_of` is the node whose last part it is,
    if that node only takes first values off."""

    parts: list[Any]
    position: int = 0
    depth: int = 0
    tail_of: Json | None = None

    def fill(self, leaf: object) -> None:
        self.parts[self.position] = leaf

    def split(self, box: Box, how: Split, work: Work) -> list[tuple[Box, "Slot"]]:
        work.spend(50 * (how.head + how.period))
        if self.depth > _DEEPEST:
            raise Undecided(how.doubt or "the cases go on splitting, and follow no finite pattern")
        boxes = split(box, how.variable, how.head, how.period)
        node, depth = self.tail_of, self.depth
        if node is not None and node["variable"] == how.variable:
            node["parts"].pop()
        else:
            node, depth = {"variable": how.variable, "head": 0, "parts": []}, depth + 1
            self.fill(node)
        before = len(node["parts"])
        node["head"] += how.head
        node["parts"] += [None] * len(boxes)
        slots = [Slot(node["parts"], before + i, depth) for i in range(len(boxes))]
        if how.period == 1:
            slots[-1] = replace(slots[-1], tail_of=node)
        return list(zip(boxes, slots, strict=True))
