"""Decide a family: the claim that proves it, or the one that gives its smallest counterexample.

At each prime a member matters only through (m modulo N, e). The members are visited in ascending
order, but one whose state adds nothing new is dropped with all its multiples, so the search ends.
"""

import heapq
from contextlib import suppress
from functools import cmp_to_key
from itertools import count
from math import prod

from cfinite.factoring import probably_prime, quick_factors
from families.primality import Test
from families.prover.curves import primality
from families.prover.places import FastSums, SearchPlace, places_of, prime_record
from proofs.depth import Place
from proofs.fileformat import Json
from proofs.primes import EXACT_BELOW, shows_composite
from proofs.shapes import Point, Shape, valuation
from proofs.work import Undecided, Work

_DIRECT_BITS = 512  # a member up to this long is simply tried
_PENCIL = 20_000  # steps in which an orbit is still a simpler proof than an infinite depth


def decide(sums: FastSums, shape: Shape, readable: bool) -> Json:
    """The claim, without its statement. `readable` prefers an induction with identities to show."""
    work, first = sums.work, shape.starts
    if sum(f.exponent(first) for f in shape.factors if f.base > 1) <= 1:
        n = shape.member(first, work)
        work.multiply(n.bit_length() // 8, n.bit_length())
        if n == 1 or probably_prime(n):
            reason = "one" if n == 1 else "prime"
            return {"kind": "counterexample", "at": first, "reason": reason, **primality(n, work)}
    easy = all(p.bit_length() <= 64 for f in shape.factors for p, _ in quick_factors(f.base))
    short = shape.bits(first) <= _DIRECT_BITS
    if short or not easy:
        with suppress(Undecided):
            trial = FastSums(sums.source, Work(work.limit))
            n = shape.member(first, trial.work)
            if failure := _direct_failure(trial, shape, first):
                return failure
            if not shape.variables and (n.bit_length() <= 64 or not easy):
                return {"kind": "number", "witness": _witness(n, trial.work)}
    places = places_of(sums, shape)
    if found := _first_failure(shape, places, work):
        point, place = found
        direct = _direct_failure(sums, shape, point) if shape.bits(point) <= _DIRECT_BITS else None
        return direct or {
            "kind": "counterexample",
            "at": point,
            "reason": "fails",
            **place.record([]),
        }
    claim = {"kind": "family", "primes": [_proof_at(sums.source, place, shape) for place in places]}
    if readable:
        from families.prover.induction import made_elementary

        return made_elementary(claim, sums, shape, places)
    return claim


def _witness(n: int, work: Work) -> int:
    factor = quick_factors(n)[0][0]
    return factor if factor < n else next(b for b in count(2) if shows_composite(b, n, work))


def _direct_failure(sums: FastSums, shape: Shape, point: Point) -> Json | None:
    """None if the member passes. The claim names the least failing prime that is quickly found."""
    claim = {"kind": "counterexample", "at": point, "reason": "fails"}
    n = shape.member(point, sums.work)
    for p in sorted({p for f in shape.factors for p, _ in quick_factors(f.base)}):
        small = p < EXACT_BELOW**2  # a chain for a longer prime takes longer than it is worth
        if small and probably_prime(p) and sums.excess(n, p ** valuation(n, p, sums.work)[0]):
            return claim | prime_record(p, sums.work)
    return claim if sums.excess(n, n) else None


def _first_failure(
    shape: Shape, places: list[SearchPlace], work: Work
) -> tuple[Point, SearchPlace] | None:
    def compare(x: Point, y: Point) -> int:
        return shape.compare(x, y, work) or (x > y) - (x < y)

    size = cmp_to_key(compare)
    moves = [place.moves(shape.box) for place in places]
    states = [
        (size(shape.starts), i, shape.starts, *p.start(shape.box)) for i, p in enumerate(places)
    ]
    passed: dict[tuple[int, int], int] = {}  # the greatest e met with each place and residue
    while states:
        _, i, point, m, e = heapq.heappop(states)
        place = places[i]
        if passed.get((i, m), -1) >= e or place.settled(m, moves[i]):
            continue
        if not place.passes(m, e):
            return point, place
        passed[i, m] = e
        for v, (factor, rise) in enumerate(moves[i]):
            after, residue = (*point[:v], point[v] + 1, *point[v + 1 :]), m * factor % place.period
            if passed.get((i, residue), -1) < e + rise:
                heapq.heappush(states, (size(after), i, after, residue, e + rise))
    return None


def _proof_at(test: Test, place: SearchPlace, shape: Shape) -> Json:
    """The record that proves a true family at one prime."""
    if not any(place.own.slopes):
        with suppress(Undecided):
            sums = FastSums(test, Work(_PENCIL))
            if Place(sums, shape, place.p, place.period).holds_on(shape.box) is not None:
                return place.record([])
    record = place.record(place.divisors(place.start(shape.box)[0], place.moves(shape.box)))
    constant = not any(any(f.slopes) for f in place.rest)
    if constant and sum(f.base.bit_length() * f.constant for f in place.rest) <= _DIRECT_BITS:
        for entry in record["vanishing"]:  # m itself reads better than gcd(m, N), and is as good
            if "orders" in entry:
                entry["at"] = prod(f.base**f.constant for f in place.rest)
    return record
