"""Make a proof elementary: find identities that carry it from n to pn, as the paper's proofs do.

The C-finite engine finds them all. Where none fits, the proof by lifting stands.
"""

from collections.abc import Iterator
from math import prod

from flint import fmpz_poly

from cfinite.divisibility import growing_divisor
from cfinite.expressions import as_recurrence
from cfinite.multiplication import express
from cfinite.sequence import Sequence
from cfinite.tactics.search import Search
from families.prover.places import FastSums, SearchPlace
from proofs.fileformat import Json
from proofs.kernel.claims import Shared
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom
from proofs.language.ranges import ranges_of
from proofs.rules.divisibility import has_the_power
from proofs.shapes import Shape

# Beyond these, identities are longer than the proofs that they would replace.
_ORDER, _PRIME, _COEFFICIENT, _BASE_BITS = 4, 7, 1000, 256
_REMAINDER_PRIME, _REMAINDER_ORDER = 3, 7
_DEEP_ENOUGH = 8  # an induction starts at this exponent, if the family starts above it


def by_induction(
    passes: Atom, sums: FastSums, shape: Shape, places: list[SearchPlace], search: Search
) -> dict[int, Proof]:
    """For a true family: the proof that n `passes` at each prime that an induction covers."""
    growing = [place.p for place in places if any(rise for _, rise in place.moves(shape.box))]
    if not growing or sums.order > _ORDER or max(map(abs, sums.test)) > _COEFFICIENT:
        return {}
    least = {place.p: place.own.exponent(shape.starts) for place in places}
    ranges = ranges_of(shape.variables, shape.box)
    at_a_prime = Goal(ranges, (), has_the_power(growing[0], *passes.arguments))
    for proof, covers in _inductions(Sequence.power_sums(sums.test), sums, least, growing):
        if search.accepts(at_a_prime, proof):
            return dict.fromkeys(covers, proof)
    return {}


def _inductions(
    a: Sequence, sums: FastSums, least: dict[int, int], growing: list[int]
) -> Iterator[tuple[Proof, list[int]]]:
    """Candidates, each with the primes that it would cover."""
    start = {p: min(e, _DEEP_ENOUGH) if p in growing else e for p, e in least.items()}
    if growing[-1] > _PRIME or sum(e * p.bit_length() for p, e in start.items()) > _BASE_BITS:
        return
    base, c1 = prod(p**e for p, e in start.items()), sums.test[0]
    for classes in (1, 2):
        steps = [_factor_step(a, c1, p, base % classes, classes) for p in growing]
        if all(steps):
            covers = [p for p, e in start.items() if p in growing or not sums.excess(base, p**e)]
            induction = Shared(base=base, classes=classes, covers=covers, steps=steps)
            yield Proof("factor", {"induction": induction}), covers
    p, *others = growing
    if others or c1**p != c1 or p > _REMAINDER_PRIME:
        return
    remainder = a.subsequence(p) - a**p
    if remainder.order <= _REMAINDER_ORDER and (found := growing_divisor(remainder, p)):
        d, quotient = found
        step = {"divisor": d, "remainder": as_recurrence(remainder.starting_at(1), "b")}
        step["quotient"] = as_recurrence(quotient.starting_at(1), "c")
        m, e = base // p ** start[p], 1
        while m * p**e // d <= e:
            e += 1
        first = min(e, least[p])
        yield Proof("remainder", {"base": m * p**first, "cases": e - first + 1, **step}), [p]


def _factor_step(a: Sequence, c1: int, p: int, residue: int, classes: int) -> Json | None:
    """The factors of Q with b(pn) = b(n) Q(b(n)) on a residue class, where b = a - c1."""
    b = a.subsequence(classes, residue) - c1
    target = a.subsequence(p * classes, p * residue) - c1
    if any(y % x if x else y for x, y in zip(b.terms(6), target.terms(6), strict=True)):
        return None
    found = express(target, [b], p)
    if not found or (0,) in found or any(c.denominator != 1 for c in found.values()):
        return None
    content, factors = fmpz_poly([int(found.get((j,), 0)) for j in range(1, p + 1)]).factor()
    listed = [[[int(c) for c in q.coeffs()], int(times)] for q, times in factors]
    return {"prime": p, "factors": [[[int(content)], 1]] * (content != 1) + listed}
