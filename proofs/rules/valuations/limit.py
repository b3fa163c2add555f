"""A zero by a limit: a power of x is congruent to a polynomial tau whose powers are known.

If x^at = tau (mod p), then x^(at w) = tau^w (mod p^(v(w) + 1)) by the binomial theorem. So s(at w)
vanishes to order 1 wherever the linear form of s takes tau^w to 0. With tau^(M+1) = ratio * tau,
that depends only on w modulo M.

    {"rule": "limit", "at": m, "period": M, "ratio", "tau": [integers], "denominator": D}
"""

from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from proofs.fileformat import field, integer, integers, number, require
from proofs.primes import valuation
from proofs.ring import Terms, X


@dataclass(frozen=True)
class Limit:
    """`values[w % M]` is the value of the linear form at tau^w, for w = 1, ..., M."""

    p: int
    at: int
    tau: tuple[Fraction, ...]
    values: tuple[Fraction, ...]
    level: int  # at = unit * p^level
    unit: int

    @property
    def steps(self) -> int:
        """The price of `order`."""
        return 2 + len(self.values) // 16

    def order(self, residue: int, modulus: int) -> int:
        """The order to which s vanishes on a class, whose modulus is prime to p."""
        if residue % self.unit or modulus % self.unit:
            return 0
        # The index at * w is in the class only if w is `first` modulo `stride`.
        stride = gcd(modulus // self.unit, len(self.values))
        first = residue // self.unit * pow(self.p, -self.level, stride) % stride
        return 0 if any(self.values[first::stride]) else 1


def read_limit(record: object, terms: Terms, p: int) -> Limit:
    at, period = integer(field(record, "at"), 1), integer(field(record, "period"), 1)
    top = list(integers(field(record, "tau"), None, terms.order))
    bottom = integer(field(record, "denominator"), 1)
    require(bottom % p, "the denominator of a limit is not prime to p")
    require(period % p, "the period of a limit is not prime to p")
    scaled = [bottom * c for c in terms.power(X, at, p)]
    is_the_power = terms.congruent(scaled, top, p)
    require(is_the_power, "a limit is not the power of x modulo p")
    power, below, values = top, bottom, []  # power / below is tau^w
    for _ in range(period):
        terms.work.multiply(4 * terms.order, below.bit_length() + bottom.bit_length())
        values.append(Fraction(terms.value(power, 0), below))
        power, below = terms.times(power, top, 0), below * bottom
        common = gcd(below, *power)
        power, below = [c // common for c in power], below // common
    ratio = number(field(record, "ratio"))
    left = [bottom * ratio.denominator * c for c in power]
    right = [below * ratio.numerator * c for c in top]
    repeats = terms.congruent(left, right, 0)
    require(repeats, "a limit does not have its period")
    level, unit = valuation(at, p, terms.work)
    return Limit(
        p=p,
        at=at,
        tau=tuple(Fraction(c, bottom) for c in top),
        values=(values[-1], *values[:-1]),
        level=level,
        unit=unit,
    )
