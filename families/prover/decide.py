"""Decide a family: its proof, or its smallest counterexample.

At each prime a member matters only through (m modulo N, e). The members are visited in ascending
order, but one whose state adds nothing new is dropped with all its multiples, so the search ends.
"""

import heapq
from contextlib import suppress
from functools import cmp_to_key
from math import prod

from cfinite.factoring import probably_prime, quick_factors
from cfinite.tactics.chains import prime_record
from cfinite.tactics.search import Outcome, Search
from families.prover.places import FastSums, SearchPlace, factor_of, places_of
from proofs.building import COMPUTE
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.primes import EXACT_BELOW, valuation
from proofs.pseudoprime_proofs import PseudoprimeProofs, at_each_prime
from proofs.rules.power_sums.depth import Place
from proofs.shapes import Shape, Values
from proofs.work import Undecided, Work

_DIRECT_BITS = 512  # a member up to this long is simply tried
_PENCIL = 20_000  # steps in which an orbit is still a simpler proof than an infinite depth


def outcome(proofs: PseudoprimeProofs, sums: FastSums, shape: Shape, search: Search) -> Outcome:
    """A search for a readable proof prefers an induction, which has identities to show."""
    work, first = search.work, shape.starts

    def refuted(values: Values, proof: Proof) -> Refutation:
        return Refutation(shape.point(values), COMPUTE, proof)

    if sum(f.exponent(first) for f in shape.factors if f.base > 1) <= 1:
        n = shape.member(first, work)
        work.multiply(n.bit_length() // 8, n.bit_length())
        if n == 1 or probably_prime(n):
            return refuted(first, proofs.not_composite(prime_record(n, work) if n > 1 else None))
    easy = all(p.bit_length() <= 64 for f in shape.factors for p, _ in quick_factors(f.base))
    if shape.bits(first) <= _DIRECT_BITS or not easy:
        with suppress(Undecided):
            trial = FastSums(sums.test, Work(work.limit))
            n = shape.member(first, trial.work)
            if failure := _direct_failure(proofs, trial, shape, first):
                return refuted(first, failure)
            if not any(step for _, step in shape.box) and (n.bit_length() <= 64 or not easy):
                factor = quick_factors(n)[0][0]
                return proofs.holds(COMPUTE, factor if factor < n else search.witness(n))
    places = places_of(sums, shape)
    if found := _first_failure(shape, places, work):
        values, place = found
        is_short = shape.bits(values) <= _DIRECT_BITS
        direct = _direct_failure(proofs, sums, shape, values) if is_short else None
        return refuted(values, direct or proofs.fails(place.prime, place.orbit()))
    inductions = {}
    if search.readable:
        from families.prover.induction import by_induction  # the sequence engine is slow to load

        inductions = by_induction(proofs.passes, sums, shape, places, search)
    parts = [inductions.get(place.p) or _orbit(place, shape) for place in places]
    passes = at_each_prime([place.prime for place in places], parts)
    return proofs.holds(passes, factor_of(places, shape.box))


def _direct_failure(
    proofs: PseudoprimeProofs, sums: FastSums, shape: Shape, values: Values
) -> Proof | None:
    """None if the member passes. The proof names the least failing prime that is quickly found."""
    n = shape.member(values, sums.work)
    factors = {p for f in shape.factors for p, _ in quick_factors(f.base)}
    # A chain for a longer prime takes longer than it is worth.
    primes = [p for p in sorted(factors) if p < EXACT_BELOW**2 and probably_prime(p)]
    for p in primes:
        if sums.excess(n, p ** valuation(n, p, sums.work)[0]):
            return proofs.fails(prime_record(p, sums.work))
    return proofs.fails() if len(primes) < len(factors) and sums.excess(n, n) else None


def _first_failure(
    shape: Shape, places: list[SearchPlace], work: Work
) -> tuple[Values, SearchPlace] | None:
    def compare(x: Values, y: Values) -> int:
        return shape.compare(x, y, work) or (x > y) - (x < y)

    size = cmp_to_key(compare)
    moving = [(v, step) for v, (_, step) in enumerate(shape.box) if step]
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
        for (v, step), (factor, rise) in zip(moving, moves[i], strict=True):
            after = (*point[:v], point[v] + step, *point[v + 1 :])
            residue = m * factor % place.period
            if passed.get((i, residue), -1) < e + rise:
                heapq.heappush(states, (size(after), i, after, residue, e + rise))
    return None


def _orbit(place: SearchPlace, shape: Shape) -> Proof:
    """The proof of a true family at one prime."""
    moves = place.moves(shape.box)
    if not any(rise for _, rise in moves):
        with suppress(Undecided):
            sums = FastSums(place.sums.test, Work(_PENCIL))
            if Place(sums, shape, place.p, place.period).holds_on(shape.box) is not None:
                return place.orbit()
    divisors = place.divisors(place.start(shape.box)[0], moves)
    constant = not any(any(f.slopes) for f in place.rest)
    if constant and sum(f.base.bit_length() * f.constant for f in place.rest) <= _DIRECT_BITS:
        # m itself reads better than gcd(m, N), and is as good.
        return place.orbit(divisors, at=prod(f.base**f.constant for f in place.rest))
    return place.orbit(divisors)
