"""Classify a shape: split its exponents until each part passes whole, or fails whole at one prime.

Three splits suffice. Past a few steps gcd(m, N) stays put, and with it whether the depth is
infinite. A finite depth is outgrown by any variable that raises e. What is left is periodic.
"""

from dataclasses import dataclass
from itertools import count
from math import gcd

from families.prover.boxes import cover
from families.prover.places import FastSums, SearchPlace, places_of
from proofs.fileformat import Json
from proofs.shapes import Box, Shape, corner, split

_UNBOUNDED = 10**18  # asked of a depth that is known to be finite
_OUTGROW, _SETTLE, _REPEAT = range(3)  # the splits, best first


@dataclass(frozen=True, order=True)
class _Split:
    kind: int
    head: int
    period: int
    variable: int


def composite(places: list[SearchPlace], box: Box) -> bool:
    return sum(place.own.exponent(corner(box)) for place in places) > 1


def holds(places: list[SearchPlace], box: Box) -> bool:
    """Whether every member in the box is a pseudoprime. `places` has all the shape's primes."""
    if not composite(places, box) or not all(place.passes(*place.start(box)) for place in places):
        return False
    return all(place.holds_on(box) is not None for place in places)


def classify(sums: FastSums, shape: Shape) -> Json:
    """The claim, without its statement."""
    places = places_of(sums, shape)
    leaves: dict[Box, Json] = {}

    def tree(box: Box, undecided: list[SearchPlace]) -> Json | int | str:
        if not any(step for _, step in box) and not composite(places, box):
            return "small"
        found, undecided = _examine(box, undecided)
        if isinstance(found, int):
            return found
        if found is None and composite(places, box):
            return leaves.setdefault(box, {})
        if found is None:  # all pass, but the least member is 1 or a prime
            found = _Split(_SETTLE, 1, 1, next(v for v, (_, step) in enumerate(box) if step))
        sums.work.spend(50 * (found.head + found.period))
        parts = [tree(b, undecided) for b in split(box, found.variable, found.head, found.period)]
        return {"variable": found.variable, "head": found.head, "parts": parts}

    root = tree(shape.box, places)
    chosen = cover(leaves, lambda box: holds(places, box), shape.starts)
    boxes = sorted(set(chosen.values()), key=lambda box: (sum(not step for _, step in box), box))
    position = {box: index for index, box in enumerate(boxes)}
    for leaf, node in leaves.items():
        node["box"] = position[chosen[leaf]]
    primes = [place.record(list(place.vanishing)) for place in places]
    return {"kind": "classification", "primes": primes, "boxes": boxes, "tree": root}


def _examine(box: Box, places: list[SearchPlace]) -> tuple[int | _Split | None, list[SearchPlace]]:
    """A prime at which the box fails, or a split, or None if it passes; and the undecided places.

    Short orbits go first, since they may spare the long ones altogether.
    """
    places = [p for p in places if not p.settled(p.start(box)[0], p.moves(box))]
    splits, most = list[_Split](), 16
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
    return min(splits, default=None), places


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


def _split(place: SearchPlace, box: Box, orbit: list[int]) -> _Split:
    (m, e), period = place.start(box), place.period
    moves = {v: place.move(v, step) for v, (_, step) in enumerate(box) if step}
    rising = [(rise, v) for v, (_, rise) in moves.items() if rise]
    if rising and not any(place.vanishes(gcd(r, period)) for r in orbit):
        (rise, v), deepest = max(rising), max(place.depth(r, _UNBOUNDED) for r in orbit)
        return _Split(_OUTGROW, (deepest - e) // rise + 1, 1, v)
    for v, (factor, _) in moves.items():
        divisors = list(place.divisors(m, [(factor, 0)]))
        if len(divisors) > 1:
            return _Split(_SETTLE, len(divisors) - 1, 1, v)
    conjugates, r = set(), m  # m and pm have the same depth
    while r not in conjugates:
        place.work.spend(1)
        conjugates.add(r)
        r = r * place.p % period
    returns = {
        v: next(t for t in count(1) if m * pow(factor, t, period) % period in conjugates)
        for v, (factor, _) in moves.items()
    }
    return min(_Split(_REPEAT, 0, t, v) for v, t in returns.items() if t > 1)
