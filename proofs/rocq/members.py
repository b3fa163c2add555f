"""From a family and a modulus to what is asked at each prime, and single numbers."""

from collections.abc import Iterable, Sequence
from math import gcd, isqrt, prod

from proofs.primes import BASES, valuation
from proofs.rocq.algebra import TRIAL_BOUND, divisors_by_trial
from proofs.rocq.limits import Budget, NotFormalised, lacks
from proofs.rocq.orbits import Demand, place
from proofs.rocq.reasons import Cell, Subject
from proofs.rocq.syntax import Code, applied, listed
from proofs.shapes import Power, Shape, Values


def raised(powers: Iterable[tuple[int, int]], budget: Budget) -> int:
    """A product of powers, which Rocq computes by one multiplication for each factor."""
    pairs = list(powers)
    budget.spend(sum(base.bit_length() * e for base, e in pairs) ** 2 // 20)
    return int(prod(base**e for base, e in pairs))


def member(shape: Shape, point: Values, budget: Budget) -> int:
    powers = ((f.base, f.exponent(point)) for f in shape.factors)
    return raised(powers, budget) * shape.linear_factor(point)


def progression(shape: Shape, budget: Budget) -> tuple[int, int]:
    """The least member, and what a step of the linear factor adds to it."""
    least = member(shape, shape.starts, budget)
    return least, least // shape.linear_factor(shape.starts) * shape.line.slope if shape.line else 0


def ratios(shape: Shape, budget: Budget) -> list[int]:
    variables = range(len(shape.variables))
    return [raised(((f.base, f.slopes[v]) for f in shape.powers), budget) for v in variables]


def places(subject: Subject, shape: Shape, modulus: Sequence[Power], budget: Budget) -> Code:
    """The list of places that shows that the modulus divides u(n) on the whole family."""
    first, step = progression(shape, budget)
    moves, found = ratios(shape, budget), []
    for p in sorted({p for power in modulus for p in divisors_by_trial(power.base)}):
        shares = [(valuation(f.base, p, budget.work)[0], f) for f in modulus]
        level = sum(e * f.exponent(shape.starts) for e, f in shares)
        budget.spend((level * p.bit_length()) ** 2 // 20)
        rises = [sum(e * f.slopes[v] for e, f in shares) for v in range(len(moves))]
        demand = Demand(
            p, False, Cell(first, step, 0, level), tuple(zip(moves, rises, strict=True))
        )
        found.append(place(subject, demand, budget))
    parts = frozenset(part for code in found for part in code.parts)
    return Code(listed(code.text for code in found) if found else "@nil place", parts)


def proper_factor(n: int, hints: Iterable[int]) -> int | None:
    return next((d for d in (*hints, *divisors_by_trial(n)) if 1 < d < n and n % d == 0), None)


def composite(n: int, hints: Sequence[int], budget: Budget) -> Code | None:
    """A lemma that shows n composite, from hints that are factors or bases of the strong test."""
    if d := proper_factor(n, hints):
        return Code(applied("Rules.by_factor", d), frozenset({"Composites"}))
    budget.power(1, n.bit_length(), n.bit_length())
    for base in (b for b in (*hints, *BASES) if 1 < b < n):
        if pow(base, n - 1, n) != 1:
            return Code(applied("Rules.by_fermat", base), frozenset({"Fermat"}))
        # A base that fails the strong test alone leads to a square root of 1 that splits n.
        twos = valuation(n - 1, 2, budget.work)[0]
        roots = (pow(base, (n - 1) >> j, n) for j in range(1, twos + 1))
        if d := next((d for root in roots if 1 < (d := gcd(root - 1, n)) < n), None):
            return Code(applied("Rules.by_factor", d), frozenset({"Composites"}))
    return None


def require_composite(n: int, hints: Sequence[int], budget: Budget) -> Code:
    if lemma := composite(n, hints, budget):
        return lemma
    raise NotFormalised("no witness was found that the number is composite")


def not_composite(n: int, budget: Budget) -> Code:
    if n >= TRIAL_BOUND**2 * 2**6:
        raise lacks("a prime that is too large for trial division")
    budget.spend(20 * isqrt(n))
    return Code("Rules.not_composite", frozenset({"Composites"}))
