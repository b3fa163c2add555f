"""Rules "factor" and "remainder": induction from n to pn along certified identities.

Factor: with b(n) = a(n) - c1, if b(pn) = b(n) Q(b(n)) and p divides Q(0) and b(n), then p b(n)
divides b(pn). Remainder: if c1^p = c1 and p^floor(n/d) divides a(pn) - a(n)^p, then a(n) = c1
(mod p^e) gives a(pn) = c1 (mod p^(e+1)) as soon as floor(n/d) > e >= 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from proofs import identities
from proofs.fileformat import Json, Number, field, integer, integers, items, require
from proofs.identities import Expression, IdentityProof, Recurrence, Relation, read_recurrence
from proofs.powersums import PowerSums
from proofs.shapes import Point, Power, valuation
from proofs.work import Work


@dataclass(frozen=True)
class Induction:
    """`cases` were computed: each is (n, a modulus that divides a(n) - c1). Steps do the rest."""

    covers: tuple[int, ...]
    cases: tuple[tuple[int, int], ...]
    factors: dict[int, IdentityProof]  # b(pn) = b(n) Q(b(n)), for each p
    remainder: tuple[IdentityProof, IdentityProof] | None  # its recurrence, its divisor


def as_recurrence(sums: PowerSums) -> Recurrence:
    return Recurrence(sums.test, tuple(sums.first()))


def polynomial(terms: Sequence[Number], x: Expression) -> Expression:
    """terms[0] + terms[1] x + ..., written from its leading term down."""
    return ("+", *reversed([("*", c, ("^", x, j)) for j, c in enumerate(terms)]))


def check_induction(
    record: Json, sums: PowerSums, powers: list[Power], starts: Point, covers: list[int]
) -> Induction:
    """Show p^v(n) | a(n) - c1 for each prime in `covers`, where n is the product of `powers`."""
    base = integer(field(record, "base"), 1)
    steps = {integer(field(step, "prime")): step for step in items(field(record, "steps"))}
    require(steps and set(steps) <= set(covers), "an induction has no step, or a stray one")

    exponents = _exponents_of_base(base, powers, starts, set(steps), sums.work)
    # A step by p starts from p | b(n), even where p does not divide the base.
    needed = {p: max(exponents[p], 1) if p in steps else exponents[p] for p in covers}
    modulus = prod(p**e for p, e in needed.items())
    require(sums.excess(base, modulus) == 0, "the base case fails")

    if "cases" in record:
        require(len(covers) == 1, "the remainder rule covers one prime")
        count = integer(record["cases"], 1)
        return _remainder(steps[covers[0]], sums, base, modulus, count)
    classes = integer(field(record, "classes"), 1)
    return Induction(
        covers=tuple(covers),
        cases=((base, modulus),),
        factors={p: _factor(step, sums, p, base, classes) for p, step in steps.items()},
        remainder=None,
    )


def _exponents_of_base(
    base: int, powers: list[Power], starts: Point, stepping: set[int], work: Work
) -> dict[int, int]:
    """The base, factored. Every member has to be the base times powers of the stepping primes."""
    exponents, rest = {}, base
    for power in powers:
        p, least = power.base, power.exponent(starts)
        exponents[p], rest = valuation(rest, p, work)
        if p in stepping:
            reached = exponents[p] <= least
        else:
            constant = not any(power.slopes)
            reached = constant and exponents[p] == least
        require(reached, "the steps do not lead from the base to every member")
    require(rest == 1, "the base does not divide the members")
    return exponents


def _factor(step: Json, sums: PowerSums, p: int, base: int, classes: int) -> IdentityProof:
    """Rule "factor": b(pn) = b(n) Q(b(n)) on the class of the base, and p divides Q(0)."""
    c1 = sums.test[0]
    pairs = (items(pair, 2) for pair in items(field(step, "factors")))
    factors = [(integers(terms), integer(times, 1)) for terms, times in pairs]
    require(all(terms for terms, _ in factors), "a step has an empty factor")
    p_divides_q_at_0 = any(terms[0] % p == 0 for terms, _ in factors)
    require(p_divides_q_at_0, "no factor of a step has its prime")
    class_is_kept = p * base % classes == base % classes
    require(class_is_kept, "a step leaves its residue class")

    b_n = ("-", ("call", "a", "n"), c1)
    b_pn = ("-", ("call", "a", ("*", p, "n")), c1)
    q = [("^", polynomial(terms, b_n), times) for terms, times in factors]
    law = Relation(
        sequences=(("a", as_recurrence(sums)),),
        left=b_pn,
        relation="=",
        right=("*", b_n, *q),
        start=base % classes,
        step=classes,
    )
    return identities.prove(law, None, sums.work)


def _remainder(step: Json, sums: PowerSums, base: int, modulus: int, count: int) -> Induction:
    """Rule "remainder": `count` cases base, p base, ... lead up to where floor(n/d) > e."""
    work, c1 = sums.work, sums.test[0]
    p = integer(step["prime"])
    c1_is_fixed = c1 in (0, 1) or (c1 == -1 and p > 2)
    require(c1_is_fixed, "the remainder rule needs c1^p = c1")

    n, cases = base, [(base, modulus)]
    while len(cases) < count:
        n *= p
        modulus = p ** valuation(n, p, work)[0]
        require(sums.excess(n, modulus) == 0, "a base case fails")
        cases.append((n, modulus))
    d = integer(field(step, "divisor"), 1)
    e, _ = valuation(modulus, p, work)
    require(n // d > e, "the base cases stop too early")

    a = ("a", as_recurrence(sums))
    b = ("b", read_recurrence(field(step, "remainder")))
    quotient = read_recurrence(field(step, "quotient"))
    b_n = ("call", "b", "n")
    difference = ("-", ("call", "a", ("*", p, "n")), ("^", ("call", "a", "n"), p))
    divisor = ("^", p, ("floor", ("/", "n", d)) if d > 1 else "n")
    is_remainder = Relation(sequences=(a, b), left=difference, relation="=", right=b_n, start=1)
    is_divisible = Relation(sequences=(b,), left=divisor, relation="|", right=b_n, start=1)
    return Induction(
        covers=(p,),
        cases=tuple(cases),
        factors={},
        remainder=(
            identities.prove(is_remainder, None, work),
            identities.prove(is_divisible, quotient, work),
        ),
    )
