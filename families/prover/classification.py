"""Classify a shape: split its exponents until each part passes whole, or fails whole at one prime.

Three splits suffice. Past a few steps gcd(m, N) stays put, and with it whether the depth is
infinite. A finite depth is outgrown by any variable that raises e. What is left is periodic.
"""

from itertools import count
from math import gcd
from typing import Any

from cfinite.tactics.boxes import cover
from cfinite.tactics.splitting import Slot, Split
from families.prover.places import FastSums, SearchPlace, factor_of, places_of
from proofs.building import classified
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification
from proofs.language.ranges import Box
from proofs.pseudoprime_proofs import PseudoprimeProofs, at_each_prime
from proofs.shapes import Shape, corner, within
from proofs.work import Work

_UNBOUNDED = 10**18  # asked of a depth that is known to be finite
_OUTGROW, _SETTLE, _REPEAT = range(3)  # the kinds of split, best first
_PASSES, _NOT_COMPOSITE = 0, 1  # the leaves of a tree, beside the primes at which a box fails

_RankedSplit = tuple[int, Split]  # with its kind


def composite(places: list[SearchPlace], box: Box) -> bool:
    return sum(place.own.exponent(corner(box)) for place in places) > 1


def holds(places: list[SearchPlace], box: Box) -> bool:
    """Whether every member in the box is a pseudoprime. `places` has all the shape's primes."""
    if not composite(places, box) or not all(place.passes(*place.start(box)) for place in places):
        return False
    return all(place.holds_on(box) is not None for place in places)


def classification(proofs: PseudoprimeProofs, sums: FastSums, shape: Shape) -> Classification:
    """The boxes of pseudoprimes within the shape's own, with the proof."""
    places = places_of(sums, shape)
    tree, leaves = _tree(shape.box, places, sums.work)
    chosen = cover(leaves, lambda box: within(box, shape.box) and holds(places, box), shape.starts)
    boxes = sorted(set(chosen.values()), key=lambda box: (sum(not step for _, step in box), box))
    position = {box: index for index, box in enumerate(boxes)}

    primes = {place.p: place.prime for place in places}
    orbits = {place.p: place.orbit(list(place.vanishing)) for place in places}
    passes = at_each_prime([*primes.values()], [*orbits.values()])
    fails = {p: proofs.fails(primes[p], orbits[p]) for p in primes}

    def settled(box: Box, leaf: int) -> int | Proof:
        if leaf == _NOT_COMPOSITE:
            return proofs.not_composite(primes.get(factor_of(places, box)))
        return position[chosen[box]] if leaf == _PASSES else fails[leaf]

    passing = [(box, proofs.holds(passes, factor_of(places, box))) for box in boxes]
    return classified(shape.variables, shape.box, passing, tree, settled)


def _tree(whole: Box, places: list[SearchPlace], work: Work) -> tuple[object, list[Box]]:
    """The splits of a box, and those of the leaves that pass."""
    root: list[Any] = [None]
    waiting, passing = [(whole, Slot(root), places)], []
    while waiting:
        box, slot, undecided = waiting.pop()
        moving = [v for v, (_, step) in enumerate(box) if step]
        if not moving and not composite(places, box):
            slot.fill(_NOT_COMPOSITE)
            continue
        found, undecided = _examine(box, undecided)
        if isinstance(found, int):
            slot.fill(found)
        elif found is None and composite(places, box):
            slot.fill(_PASSES)
            passing.append(box)
        else:  # if all pass, the least member is 1 or a prime
            how = found or Split(classes=1, head=1, variable=moving[0])
            waiting += [(*part, undecided) for part in reversed(slot.split(box, how, work))]
    return root[0], passing


def _examine(box: Box, places: list[SearchPlace]) -> tuple[int | Split | None, list[SearchPlace]]:
    """A prime at which the box fails, or a split, or None if it passes; and the undecided places.

    Short orbits go first, since they may spare the long ones altogether.
    """
    places = [p for p in places if not p.settled(p.start(box)[0], p.moves(box))]
    splits, most = list[_RankedSplit](), 16
    while places and not splits:
        for place in list(places):
            if (orbit := _orbit(place, box, most)) is None:
                continue
            if place.fails_on(box):
                return place.p, []
            if place.holds_on(box) is None:
                splits.append(_split(place, box, orbit))
            else:
                places.remove(place)
        most *= 8
    return (min(splits)[1] if splits else None), places


def _orbit(place: SearchPlace, box: Box, most: int) -> list[int] | None:
    """The residues of m, unless there are too many."""
    moves, orbit = place.moves(box), [place.start(box)[0]]
    seen = set(orbit)
    for m in orbit:
        place.work.spend(1 + len(moves))
        new = {m * factor % place.period for factor, _ in moves} - seen
        seen |= new
        orbit += new
        if len(orbit) > most:
            return None
    return orbit


def _split(place: SearchPlace, box: Box, orbit: list[int]) -> _RankedSplit:
    (m, e), period = place.start(box), place.period
    moves = {v: place.move(v, step) for v, (_, step) in enumerate(box) if step}
    rising = [(rise, v) for v, (_, rise) in moves.items() if rise]
    if rising and not any(place.vanishes(gcd(r, period)) for r in orbit):
        (rise, v), deepest = max(rising), max(place.depth(r, _UNBOUNDED) for r in orbit)
        return _OUTGROW, Split(classes=1, head=(deepest - e) // rise + 1, variable=v)
    for v, (factor, _) in moves.items():
        divisors = list(place.divisors(m, [(factor, 0)]))
        if len(divisors) > 1:
            return _SETTLE, Split(classes=1, head=len(divisors) - 1, variable=v)
    conjugates, r = set(), m  # m and pm have the same depth
    while r not in conjugates:
        place.work.spend(1)
        conjugates.add(r)
        r = r * place.p % period
    returns = {
        v: next(t for t in count(1) if m * pow(factor, t, period) % period in conjugates)
        for v, (factor, _) in moves.items()
    }
    return _REPEAT, min(Split(classes=t, head=0, variable=v) for v, t in returns.items() if t > 1)
