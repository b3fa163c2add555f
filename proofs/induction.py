"""Rules "factor" and "remainder": induction from n to pn along certified identities.

Factor: with b(n) = a(n) - c1, if b(pn) = b(n) Q(b(n)) and p divides Q(0) and b(n), then p b(n)
divides b(pn). Remainder: if c1^p = c1 and p^floor(n/d) divides a(pn) - a(n)^p, then a(n) = c1
(mod p^e) gives a(pn) = c1 (mod p^(e+1)) as soon as floor(n/d) > e >= 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from proofs import identities
from proofs.fileformat import Json, field, integer, integers, items, require
from proofs.identities import Expression, IdentityProof, Recurrence, Relation, read_recurrence
from proofs.powersums import PowerSums
from proofs.shapes import Point, Power, valuation


@dataclass(frozen=True)
class Induction:
    """`cases` were computed: each is (n, a modulus that divides a(n) - c1). Steps do the rest."""

    covers: tuple[int, ...]
    cases: tuple[tuple[int, int], ...]
    factors: dict[int, IdentityProof]  # b(pn) = b(n) Q(b(n)), for each p
    remainder: tuple[IdentityProof, IdentityProof] | None  # its recurrence, its divisor


def as_recurrence(sums: PowerSums) -> Recurrence:
    return Recurrence(sums.test, tuple(sums.first()))


def polynomial(terms: Sequence[int], x: Expression) -> Expression:
    """terms[0] + terms[1] x + ..., written from its leading term down."""
    return ("+", *reversed([("*", c, ("^", x, j)) for j, c in enumerate(terms)]))


def check_induction(
    record: Json, sums: PowerSums, powers: list[Power], starts: Point, covers: list[int]
) -> Induction:
    """Show p^v(n) | a(n) - c1 for each prime in `covers`, where n is the product of `powers`."""
    work, base = sums.work, integer(field(record, "base"), 1)
    steps = {integer(field(step, "prime")): step for step in items(field(record, "steps"))}
    require(steps and set(steps) <= set(covers), "an induction has no step, or a stray one")
    rest, modulus = base, 1
    for power in powers:
        p, least = power.base, power.exponent(starts)
        e, rest = valuation(rest, p, work)
        reached = e <= least if p in steps else e == least and not any(power.slopes)
        require(reached, "the steps do not lead from the base to every member")
        modulus *= p ** max(e, p in steps) if p in covers else 1
    require(rest == 1, "the base does not divide the members")
    require(sums.excess(base, modulus) == 0, "the base case fails")
    if "cases" in record:
        require(len(covers) == 1, "the remainder rule covers one prime")
        return _remainder(steps[covers[0]], sums, base, modulus, integer(record["cases"], 1))
    classes, factors = integer(field(record, "classes"), 1), {}
    b = ("-", ("call", "a", "n"), sums.test[0])
    for p, step in steps.items():
        pairs = (items(pair, 2) for pair in items(field(step, "factors")))
        q = [(integers(terms), integer(times, 1)) for terms, times in pairs]
        require(all(terms for terms, _ in q), "a step has an empty factor")
        require(any(terms[0] % p == 0 for terms, _ in q), "no factor of a step has its prime")
        require((p - 1) * base % classes == 0, "a step leaves its residue class")
        left = ("-", ("call", "a", ("*", p, "n")), sums.test[0])
        right = ("*", b, *(("^", polynomial(terms, b), times) for terms, times in q))
        law = Relation((("a", as_recurrence(sums)),), left, "=", right, base % classes, classes)
        factors[p] = identities.prove(law, None, work)
    return Induction(tuple(covers), ((base, modulus),), factors, None)


def _remainder(step: Json, sums: PowerSums, base: int, modulus: int, count: int) -> Induction:
    work, c1, p = sums.work, sums.test[0], integer(step["prime"])
    require(c1 in (0, 1) or (c1 == -1 and p > 2), "the remainder rule needs c1^p = c1")
    cases = [(base, modulus)]
    while len(cases) < count:
        n = cases[-1][0] * p
        cases.append((n, p ** valuation(n, p, work)[0]))
        require(sums.excess(*cases[-1]) == 0, "a base case fails")
    d, (last, reached) = integer(field(step, "divisor"), 1), cases[-1]
    require(last // d > valuation(reached, p, work)[0], "the base cases stop too early")
    a, b = ("a", as_recurrence(sums)), ("b", read_recurrence(field(step, "remainder")))
    b_n = ("call", "b", "n")
    difference = ("-", ("call", "a", ("*", p, "n")), ("^", ("call", "a", "n"), p))
    divisor = ("^", p, ("floor", ("/", "n", d)) if d > 1 else "n")
    quotient = read_recurrence(field(step, "quotient"))
    lemmas = (
        identities.prove(Relation((a, b), difference, "=", b_n, 1), None, work),
        identities.prove(Relation((b,), divisor, "|", b_n, 1), quotient, work),
    )
    return Induction((p,), tuple(cases), {}, lemmas)
