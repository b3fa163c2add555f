"""A table by step: lifting the exponent, for any recurrence.

Let y = x^(p^a) satisfy y^(N+1) = y modulo f and p^depth. Then s(p^a w) is a power series in w,
whose coefficients depend only on w modulo N and are ever more divisible by p. If s vanishes to
order d on a class, the first d coefficients are 0 there, and s(p^a w) / w^d is close to the next.
"""

from dataclasses import dataclass

from proofs.fileformat import require
from proofs.primes import valuation
from proofs.ring import Terms, X


@dataclass(frozen=True)
class Step:
    """`level` is a, `period` is N and `order` is d."""

    level: int
    period: int
    depth: int
    order: int
    precision: int


def reach(p: int, depth: int, order: int) -> int:
    """The power of p that divides every coefficient after that of w^order."""
    return (order + 1) * depth - order // (p - 1)


def require_step(terms: Terms, p: int, step: Step) -> None:
    """The premises that do not depend on the class."""
    terms.work.multiply(2, (step.level + step.depth) * p.bit_length())
    scale, modulus = p**step.level, p**step.depth
    require(step.period % p, "the period of a step is not prime to p")
    require(modulus > 2, "a step at the prime 2 needs a depth of 2")
    is_within_reach = step.precision <= reach(p, step.depth, step.order)
    require(is_within_reach, "a step claims too much precision")
    y = terms.power(X, scale, modulus)
    repeats = terms.congruent(terms.power(y, step.period + 1, modulus), y, modulus)
    require(repeats, "the period of a step does not hold to its depth")
    has_no_nilpotent_part = terms.coefficients[-1] % p != 0
    it_is_negligible = scale // terms.order >= max(step.precision, step.order)
    require(has_no_nilpotent_part or it_is_negligible, "a step begins at too low a power of p")


def quotient(terms: Terms, p: int, step: Step, first: int, stride: int) -> int | None:
    """The one residue of s(p^a w) / w^d for all w >= 1 with w = first (mod stride), or None.

    The caller knows that s vanishes to order d there. Modulo p^precision the quotient obeys a monic
    recurrence of order k along the class, and it is constant if the period divides the stride.
    """
    count = 1 if stride % step.period == 0 else terms.order + 1
    values = {_quotient_at(terms, p, step, first + stride * t) for t in range(count)}
    return values.pop() if len(values) == 1 else None


def _quotient_at(terms: Terms, p: int, step: Step, w: int) -> int:
    e, unit = valuation(w, p, terms.work)
    terms.work.multiply(8, (step.order * e + step.precision) * p.bit_length())
    divisor, modulus = p ** (step.order * e), p**step.precision
    term = terms.term(p**step.level * w, divisor * modulus)
    return int(term // divisor * pow(unit, -step.order, modulus) % modulus)
