"""The three reasons why u(n) has the asked power of p on a cell: a period, lifting, the step lemma.

Each search mirrors a Boolean check of the library: `periodic`, `lifts` and `steps`. The last two
start from y = x^m. Its powers y^(p^t) tend, along suitable t, to a limit with tau^(N+1) = tau.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import gcd, lcm

from proofs.powersums import cyclotomic_sum
from proofs.primes import valuation
from proofs.ring import Terms, X
from proofs.rocq import algebra
from proofs.rocq.algebra import Poly, characteristic, dot, minus, product
from proofs.rocq.limits import Budget
from proofs.rocq.syntax import applied
from proofs.work import Work

MAX_LIFT_BITS = 3000  # lifting computes u(m w) exactly
MAX_STRIDE = 24
LATTICE_BITS = (24, 96, 256)


@dataclass(frozen=True)
class Cell:
    """The n = first + step t with t >= 0, of which the exponent slope v_p(n) + level is asked."""

    first: int
    step: int
    slope: int
    level: int


@dataclass(frozen=True)
class Subject:
    """The sequence u: its characteristic polynomial, and as many first terms as that has degree."""

    law: Poly
    initial: list[int]

    def terms(self, work: Work) -> Terms:
        return Terms([-a for a in reversed(self.law[:-1])], self.initial, work)


@dataclass(frozen=True)
class Lift:
    """u(m w) = table[w] + the power sum of F - that of G, where F = G modulo p^precision."""

    precision: int
    table: list[int]
    bits: int  # of the largest numbers that Rocq meets
    text: str


class Reasons:
    """The sequence seen from one prime. If `exact`, the exponents asked are not lower bounds."""

    def __init__(self, subject: Subject, p: int, exact: bool, budget: Budget) -> None:
        self.law, self.p, self.exact, self.budget = subject.law, p, exact, budget
        self.work, self.order = budget.work, len(subject.initial)
        self.terms = subject.terms(self.work)
        self._lifts: dict[int, Lift | None] = {}
        self._short: dict[tuple[int, int], tuple[Poly, Poly]] = {}

    def val(self, n: int) -> int:
        return valuation(abs(n), self.p, self.work)[0]

    def _power(self, base: Poly, n: int, modulus: int) -> Poly:
        found = self.terms.power(base, n, modulus)
        return found + [0] * (self.order - len(found))

    def _fixes(self, factor: Poly, u: Poly, modulus: int) -> bool:
        return not any(a % modulus for a in minus(self.terms.times(factor, u, modulus), u))

    def _fits(self, x: int, e: int) -> bool:
        if x == 0:
            return not self.exact
        return self.val(x) == e if self.exact else self.val(x) >= e

    @cached_property
    def period(self) -> int:
        """An N prime to p with x^(N+1) = x for each root modulo p; the least, if trial finds it."""
        p = self.p
        root = self._power(X, p ** self.order.bit_length(), p)
        image, size = self._power(root, p, p), p
        while image != root:
            image, size = self._power(image, p, p), size * p
        period = size - 1
        for q in algebra.divisors_by_trial(period):
            while period % q == 0 and self._power(root, period // q + 1, p) == root:
                period //= q
        return period

    def preperiod(self, level: int) -> int:
        """From this n on, x^n is periodic to the precision that shows the level."""
        return 1 if self.law[0] % self.p else max(1, self.order * (level + 1))

    def periodic(self, cell: Cell) -> str | None:
        modulus = self.p ** max(0, cell.level + self.exact)
        start = self._power(X, cell.first, modulus)
        if not self._fixes(self._power(X, cell.step, modulus), start, modulus):
            return None
        if not self._fits(self.terms.value(start, modulus), cell.level):
            return None
        self.budget.power(
            self.order, (cell.first * (cell.step + 1)).bit_length(), modulus.bit_length()
        )
        return "period"

    def growing(self, cell: Cell, most: int) -> Iterator[tuple[Cell, str]]:
        """Cells with a reason around one of slope 1, from an m with at most so many factors p."""
        own = [gcd(cell.first, self.period) * self.p**j for j in range(most + 1)]
        yield from self._lifted(cell, [*self._lifts, own[0]])
        for j, m in enumerate(own):
            wider = _around(cell, self.period * self.p**j)
            if wider and (text := self._step(m, wider)):
                yield wider, text
        yield from self._lifted(cell, own[1:])

    def _lifted(self, cell: Cell, multipliers: list[int]) -> Iterator[tuple[Cell, str]]:
        for m in multipliers:
            if not self.exact and cell.first % m == 0 and (lift := self._lift(m)):
                wider = _around(cell, m * len(lift.table))
                vanishes = lift.table[cell.first // m % len(lift.table)] == 0
                if wider and vanishes and cell.level + self.val(m) <= lift.precision:
                    self.budget.power(self.order, 1, lift.bits // 2)
                    yield wider, lift.text

    def _lift(self, m: int) -> Lift | None:
        if m not in self._lifts:
            self._lifts[m] = self._find_lift(m)
        return self._lifts[m]

    def _find_lift(self, m: int) -> Lift | None:
        growth = max(abs(a).bit_length() // j + 1 for j, a in enumerate(self.law[-2::-1], 1))
        quotient = self._as_power_sums(m) if m * growth * self.order <= MAX_LIFT_BITS else None
        if quotient is None:
            return None
        top, bottom = quotient
        orders: dict[int, int] = {}
        for d in range(1, 8 * max(map(len, quotient))):
            if self.period % d == 0 and cyclotomic_sum(d, 0) < max(map(len, quotient)):
                orders[d] = self._multiplicity(d, quotient[0]) - self._multiplicity(d, quotient[1])
                for _ in range(orders[d]):
                    bottom = product(bottom, _cyclotomic(d))
                for _ in range(-orders[d]):
                    top = product(top, _cyclotomic(d))
        precision = self.val(gcd(*minus(top, bottom)) or self.p**64)
        if precision == 0:
            return None
        length = lcm(*(d for d in orders if orders[d]))
        self.work.spend(length * len(orders))
        table = [sum(t * cyclotomic_sum(d, w) for d, t in orders.items()) for w in range(length)]
        law = algebra.along([1], self.law, X, m, m, self.work)
        f, g = ([-a for a in side[1:]] for side in (top, bottom))
        for side in (f, g):
            law = algebra.common(law, characteristic(side), self.work)
        bits = len(law) * max(a.bit_length() for a in law)
        return Lift(precision, table, bits, applied("lift", m, precision, f, g, table, law))

    def _as_power_sums(self, m: int) -> tuple[Poly, Poly] | None:
        """A and B such that u(m w) is the sum of the w-th powers of A's inverse roots, less B's."""
        k = self.order
        powers = algebra.powers(self.law, X, m, m, 5 * k + 12, self.work)
        series = _from_sums([dot(power, self.terms.initial) for power in powers])
        if series is None:
            return None
        recurrence = algebra.shortest_recurrence(series, self.work)
        order = len(recurrence) - 1
        # If A / B matches this many terms, then it matches all: both sides obey one short law.
        if k + 2 * order >= len(series) or any(a.denominator > 1 for a in recurrence):
            return None
        bottom = list(map(int, reversed(recurrence)))
        return _trimmed(product(series, bottom)[:order]), _trimmed(bottom)

    def _multiplicity(self, d: int, u: Poly) -> int:
        """How often the cyclotomic polynomial divides the reverse of u, modulo p."""
        count, rest = -1, [0]
        u = u[::-1]
        while not any(a % self.p for a in rest):
            count, (u, rest) = count + 1, algebra.divide(u, _cyclotomic(d)[::-1])
        return count

    def _limit(self, m: int, precision: int) -> Poly:
        scale = self.p ** (precision + self.order.bit_length())
        return self._power(X, m * scale * (pow(scale, -1, self.period) or 1), self.p**precision)

    def _step(self, m: int, cell: Cell) -> str | None:
        level, r, count = cell.level + self.val(m), cell.first // m, cell.step // m
        s = max(1, (level + self.exact + 2) // 2)
        near, fine = self.p**s, self.p ** (2 * s - 1)
        tau, y = self._limit(m, s), self._power(X, m, fine)
        if any(a % near for a in minus(y, tau)):
            return None
        if not (found := self._direction(m, r, count)):
            return None
        direction, stride = found
        scales = (t * pow(a, -1, near) for t, a in zip(tau, direction, strict=True) if a % self.p)
        scale = (next(scales, 0) + near // 2) % near - near // 2
        z = [scale * a for a in direction]
        second = self.terms.times(self._power(z, r - 1, fine), minus(y, z), fine)
        if any(a % near for a in minus(y, z)) or not self._fits(
            self.terms.value(second, fine), level
        ):
            return None
        if not self._fixes(self._power(z, count, fine), second, fine):
            return None
        first = (r - 1) % stride + 1
        self.budget.power(self.order, (m * r * count).bit_length(), fine.bit_length())
        self.budget.power(self.order, 8, stride * self.order * max(a.bit_length() for a in z))
        law = algebra.along([1], self.law, z, first, stride, self.work)
        return applied("step_from", m, s, _trimmed(z), first, stride, law)

    def _direction(self, m: int, r: int, count: int) -> tuple[Poly, int] | None:
        """A multiple z of the limit, to some precision, whose powers z^(r + stride t) u ignores.

        The limit is seldom rational. But a short vector among its multiples modulo a high power
        of p obeys the same linear relations over the rationals, and those are often enough.
        """
        for bits in LATTICE_BITS:
            precision = bits // (self.p - 1).bit_length() + 1
            if (m, precision) not in self._short:
                tau = self._limit(m, precision)
                self._short[m, precision] = tau, self._short_multiple(tau, self.p**precision)
            (tau, z), modulus = self._short[m, precision], self.p**precision
            if self.terms.value(self._power(tau, r, modulus), modulus):
                return None
            for stride in (a for a in range(1, MAX_STRIDE + 1) if count % a == 0):
                first = (r - 1) % stride + 1
                powers = algebra.powers(self.law, z, first, stride, self.order, self.work)
                if not any(dot(power, self.terms.initial) for power in powers):
                    return z, stride
        return None

    def _short_multiple(self, tau: Poly, modulus: int) -> Poly:
        unit = next((i for i, a in enumerate(tau) if a % self.p), None)
        if unit is None:
            return tau
        basis = [[modulus * (i == j) for i in range(self.order)] for j in range(self.order)]
        basis[unit] = [a * pow(tau[unit], -1, modulus) % modulus for a in tau]
        return next(b for b in algebra.short_basis(basis, self.work) if b[unit] % self.p)


def _around(cell: Cell, step: int) -> Cell | None:
    """The whole residue class modulo the step, if the cell lies in one."""
    first = (cell.first - 1) % step + 1
    return None if cell.step % step else Cell(first, step, cell.slope, cell.level)


def _trimmed(u: Poly) -> Poly:
    return u[: max((i + 1 for i, a in enumerate(u) if a), default=0)]


def _from_sums(sums: list[int]) -> Poly | None:
    """The series 1 - c1 x - ... with these power sums a(1), a(2), ..., if it is whole."""
    series = [1]
    for n in range(1, len(sums) + 1):
        coefficient, rest = divmod(-dot(series[::-1], sums), n)
        if rest:
            return None
        series.append(coefficient)
    return series


def _cyclotomic(d: int) -> Poly:
    """With constant term 1."""
    return _from_sums([cyclotomic_sum(d, n + 1) for n in range(cyclotomic_sum(d, 0))]) or []
