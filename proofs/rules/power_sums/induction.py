"""Rules "factor" and "remainder": induction from n to pn along identities.

Factor: with b(n) = a(n) - c1, if b(pn) = b(n) Q(b(n)) and p divides Q(0) and b(n), then p b(n)
divides b(pn). Remainder: if c1^p = c1 and p^floor(n/d) divides a(pn) - a(n)^p, then a(n) = c1
(mod p^e) gives a(pn) = c1 (mod p^(e+1)) as soon as floor(n/d) > e >= 1.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from math import prod

from proofs.fileformat import Json, field, integer, integers, items, require
from proofs.kernel.goals import Context, Goal, Inference, given_sequence
from proofs.language.formulas import divides, equal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, apply, divide, multiply, polynomial, power, subtract
from proofs.powersums import PowerSums
from proofs.primes import valuation
from proofs.rules.identity.rule import Verified, along, verify
from proofs.rules.power_sums.goals import passing_at
from proofs.shapes import Shape, prime_power
from proofs.work import Work

Factors = tuple[tuple[tuple[int, ...], int], ...]  # coefficients from the constant up, multiplicity


@dataclass(frozen=True)
class FactorInduction:
    """The modulus divides b(base). For each p, `steps` has Q's factors and b(pn) = b(n) Q(b(n)).

    Those identities hold on the class of the base modulo `classes`.
    """

    test: tuple[int, ...]
    covers: tuple[int, ...]
    base: int
    modulus: int
    classes: int
    steps: Mapping[int, tuple[Factors, Verified]]


@dataclass(frozen=True)
class RemainderInduction:
    """Each case is n and a power of p that divides a(n) - c1.

    `law` is a(pn) - a(n)^p = remainder(n), and `divisibility` that p^floor(n/divisor) divides it.
    """

    test: tuple[int, ...]
    prime: int
    cases: tuple[tuple[int, int], ...]
    divisor: int
    remainder: Recurrence
    law: Verified
    divisibility: Verified


def factor(goal: Goal, witness: Json, context: Context) -> Inference:
    """Every member passes at each prime that an "induction" "covers".

    That has a "base", the modulus "classes" of the base's class, and "steps". Each is for a
    "prime" and has the "factors" of its Q. The fact is a FactorInduction.
    """
    p, sums, shape = passing_at(goal.conclusion, goal, context)
    record = field(witness, "induction")
    found = context.once(record, (sums, shape), lambda: _by_factors(record, sums, shape, context))
    require(p in found.covers, "the induction does not cover the prime")
    return Inference(facts=found)


def _by_factors(record: Json, sums: PowerSums, shape: Shape, context: Context) -> FactorInduction:
    base, classes = integer(field(record, "base"), 1), integer(field(record, "classes"), 1)
    covers = tuple(dict.fromkeys(integers(field(record, "covers"))))
    steps = {integer(field(step, "prime")): step for step in items(field(record, "steps"))}
    require(all(map(context.evaluator.primality.is_prime, covers)), "it covers what is no prime")
    require(steps and set(steps) <= set(covers), "an induction has no step, or a stray one")
    _require_reached(shape, base, steps, context.work)

    # A step by p starts from p | b(n), even where p does not divide the base.
    modulus = prod(p ** max(valuation(base, p, context.work)[0], p in steps) for p in covers)
    require(sums.excess(base, modulus) == 0, "the base case fails")
    laws = {p: _step(step, sums, p, base % classes, classes, context) for p, step in steps.items()}
    return FactorInduction(sums.test, covers, base, modulus, classes, laws)


def _step(
    record: Json, sums: PowerSums, p: int, residue: int, classes: int, context: Context
) -> tuple[Factors, Verified]:
    """b(pn) = b(n) Q(b(n)) on a residue class, and p divides Q(0)."""
    pairs = (items(pair, 2) for pair in items(field(record, "factors")))
    factors = tuple((integers(terms), integer(times, 1)) for terms, times in pairs)
    require(all(terms for terms, _ in factors), "a step has an empty factor")
    p_divides_q_at_0 = any(terms[0] % p == 0 for terms, _ in factors)
    require(p_divides_q_at_0, "no factor of a step has its prime")
    class_is_kept = p * residue % classes == residue
    require(class_is_kept, "a step leaves its residue class")

    a = _sequence(sums)
    b_n, b_pn = (subtract(Call(a, index), sums.test[0]) for index in ("n", multiply(p, "n")))
    law = equal(b_pn, multiply(b_n, *powers_of(factors, b_n)))
    return factors, verify(along(law, residue, classes), context)


def powers_of(factors: Factors, x: Term) -> list[Term]:
    """The factors of Q(x), each raised to its multiplicity."""
    return [power(polynomial(terms, x), times) for terms, times in factors]


def remainder(goal: Goal, witness: Json, context: Context) -> Inference:
    """Every member passes at p, from so many "cases" "base", p base, ... and the steps after them.

    "remainder" is the sequence a(pn) - a(n)^p, and "quotient" is that over p^floor(n/d), where d
    is the "divisor". The fact is a RemainderInduction.
    """
    p, sums, shape = passing_at(goal.conclusion, goal, context)
    n, count, d = (integer(field(witness, key), 1) for key in ("base", "cases", "divisor"))
    c1, work = sums.test[0], context.work
    c1_is_fixed = c1 in (0, 1) or (c1 == -1 and p > 2)
    require(c1_is_fixed, "c1^p is not c1")
    _require_reached(shape, n, [p], work)

    cases: list[tuple[int, int]] = []
    while len(cases) < count:
        n *= p if cases else 1
        e = max(valuation(n, p, work)[0], 1)  # as for a factor, the steps start from p | b(n)
        require(sums.excess(n, p**e) == 0, "a base case fails")
        cases.append((n, p**e))
    require(n // d > e, "the base cases stop too early")

    a, b = _sequence(sums), replace(given_sequence(field(witness, "remainder")), name="b")
    quotient = replace(given_sequence(field(witness, "quotient")), name="c")
    difference = subtract(Call(a, multiply(p, "n")), power(Call(a, "n"), p))
    law = verify(along(equal(difference, Call(b, "n")), 1), context)
    divisor = power(p, floor_over(d))
    divisibility = verify(along(divides(divisor, Call(b, "n")), 1), context, quotient)
    return Inference(facts=RemainderInduction(sums.test, p, tuple(cases), d, b, law, divisibility))


def floor_over(d: int) -> Term:
    """floor(n/d)."""
    return apply("floor", divide("n", d)) if d > 1 else "n"


def _sequence(sums: PowerSums) -> Recurrence:
    return Recurrence(sums.test, tuple(sums.first()), 0, "a")


def _require_reached(shape: Shape, base: int, primes: Collection[int], work: Work) -> None:
    """Every member is the base times powers of these primes."""
    for p in primes:
        own, others = prime_power(shape, p, work)
        e, base = valuation(base, p, work)
        require(e <= own.exponent(shape.starts), "the base does not divide the members")
        shape = replace(shape, multiplier=1, powers=tuple(others))
    moving = [v for v, (_, step) in enumerate(shape.box) if step]
    require(not any(f.slopes[v] for f in shape.powers for v in moving), "a prime has no step")
    require(shape.member(shape.starts, work) == base, "the steps do not lead to the members")
