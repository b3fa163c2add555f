"""The p-adic limits of a sequence, and the reasons why one is 0: an exact limit, or a norm bound.

As m runs through a class modulo the period N and becomes divisible by ever more p, x^m tends to
omega^m, where omega is the root of omega^(N+1) = omega that x is congruent to.
"""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import gcd, isqrt, lcm

from flint import fmpq_mat, fmpz_poly

from cfinite.factoring import least_exponent, quick_factors
from cfinite.sequence import Sequence
from cfinite.tactics.orders import period_modulo
from cfinite.tactics.rings import FastTerms
from cfinite.tactics.search import Search, Stuck
from proofs.fileformat import MAX_BITS, Json, Rejected
from proofs.kernel.claims import Shared
from proofs.primes import valuation
from proofs.ring import Ring, X
from proofs.rules.valuations import norm
from proofs.rules.valuations.norm import Trace
from proofs.rules.valuations.product import Zero, order_of, read_zero
from proofs.work import Undecided, Work

_FILTER_BITS = 48  # a limit that is 0 this far is worth a search for the reason
_EXACT_PERIOD = 500  # an exact limit of a longer period is left to the norm bound
_GROUPINGS = 5000  # the greatest order of the roots of unity in a norm bound


class HighDegree(Stuck):
    """A limit seems to be 0, but a norm bound would need more precision than the work allows."""

    def __init__(self, p: int) -> None:
        super().__init__(f"a {p}-adic limit seems to be 0, but its degree is too high")


def fraction_of(residue: int, modulus: int) -> Fraction | None:
    """The fraction with this residue whose terms are far below the root of the modulus, if any."""
    bound = isqrt(modulus) >> 8
    (a, b), (c, d) = (modulus, 0), (residue % modulus, 1)
    while c > bound:
        (a, b), (c, d) = (c, d), (a % c, b - a // c * d)
    return Fraction(c, d) if abs(d) <= bound and gcd(d, modulus) == 1 else None


class Limits:
    """One sequence at one prime. `zeros` are the reasons found, and `records` their fields."""

    def __init__(self, coefficients: Iterable[int], initial: Iterable[int], p: int, search: Search):
        self.terms = FastTerms([*coefficients], [*initial], search.work)
        self.p, self.search, self.work = p, search, search.work
        self.zeros: list[Zero] = []
        self.records: list[Json] = []
        self._omega: tuple[list[int], int] | None = None
        self._finite: set[tuple[int, int]] = set()

    @cached_property
    def period(self) -> int:
        self.terms.pay(self.terms.order * self.p.bit_length() // 4, self.p)
        return period_modulo(self.terms.coefficients, self.p)

    @cached_property
    def unipotent(self) -> int:
        """The least b with p^b at least the order: x^(p^b) is a power of omega modulo p."""
        return next(b for b in range(self.terms.order + 1) if self.p**b >= self.terms.order)

    def index(self, residue: int, level: int) -> int:
        """An m >= 1 that is the residue modulo the period, with exactly `level` factors p."""
        scale: int = self.p**level
        w = residue * pow(scale, -1, self.period) % self.period
        return scale * (w if w % self.p else w + self.period)

    def digits(self, bits: int) -> int:
        """How many digits in base p make so many bits, roughly."""
        return 1 + bits // max(1, (self.p - 1).bit_length())

    def omega(self, precision: int) -> list[int]:
        """By Newton's method. The derivative is N where omega is a unit, and -1 where it is 0."""
        terms, period = self.terms, self.period
        root, known = self._omega or (terms.power(X, self.index(1, self.unipotent), self.p), 1)
        while known < precision:
            known = min(2 * known, precision)
            modulus = self.p**known
            unit = terms.power(root, period, modulus)
            error = terms.times(root, [unit[0] - 1, *unit[1:]], modulus)
            scale = pow(period, -1, modulus) + 1
            inverse = [unit[0] * scale - 1, *(c * scale for c in unit[1:])]
            change = terms.padded(terms.times(error, inverse, modulus))
            root = [(c - d) % modulus for c, d in zip(terms.padded(root), change, strict=True)]
        self._omega = root, known
        return terms.padded([c % self.p**precision for c in root])

    def limit(self, m: int, precision: int) -> list[int]:
        power = self.terms.power(
            self.omega(precision), m % self.period or self.period, self.p**precision
        )
        return self.terms.padded(power)

    def seems_zero(self, residue: int, modulus: int, precision: int) -> bool:
        """Whether the limits on a class are all 0 to this precision."""
        count = min(self.period // gcd(modulus, self.period), self.terms.order)
        limits = (self.limit(residue + modulus * t, precision) for t in range(count))
        return not any(self.terms.value(tau, self.p**precision) for tau in limits)

    def vanishes(self, residue: int, modulus: int) -> bool:
        """Whether the sequence vanishes on a class. The answer is exact, and finds its reason."""
        modulus = gcd(modulus, self.period)
        residue = residue % modulus or modulus
        if order_of(self.zeros, residue, modulus):
            return True
        if (residue, modulus) in self._finite:
            return False
        possible = all(self.seems_zero(residue, modulus, k) for k in (1, self.digits(_FILTER_BITS)))
        found = possible and self._exactly(residue, modulus)
        if possible and found is None:
            found = self._by_norm(residue, modulus)
        if not found:
            self._finite.add((residue, modulus))
        return bool(found)

    def adopt(self, record: Json, residue: int, modulus: int, order: int = 1) -> bool:
        """Keep a reason, if it shows this order on the class. Raises Rejected if it is none."""
        zero = read_zero(record, self.terms, self.p, self.search)
        if enough := zero.order(residue, modulus) >= order:
            self.zeros.append(zero)
            self.records.append(Shared(record))
        return enough

    def _exactly(self, residue: int, modulus: int) -> bool | None:
        """None unless the limit of x^m is a multiple of a polynomial with rational coefficients."""
        terms, p, unit = self.terms, self.p, gcd(residue, modulus)
        span, first = self.period // unit, self._direction(unit, 1)
        factors = [q for q, _ in quick_factors(span)]
        period = least_exponent(
            span, factors, lambda e: self._direction(unit * (e + 1), 1) == first
        )
        if period > _EXACT_PERIOD:
            return None
        powers = (unit * p**b for b in range(self.unipotent + 1))
        at = next(m for m in powers if terms.congruent(terms.power(X, m, p), self.limit(m, 1), p))
        leading = next(filter(None, self.limit(at, 1)), 0)
        height = max(c.bit_length() for c in terms.coefficients)
        for bits in (2 * _FILTER_BITS, 256 + 8 * terms.order * (height + terms.order)):
            precision = self.digits(bits)
            # The limit itself reads best, where it is rational.
            for factor, tau in (
                (1, self.limit(at, precision)),
                (leading, self._direction(at, precision)),
            ):
                if None in (exact := [fraction_of(c, p**precision) for c in tau]):
                    continue
                with suppress(Rejected):
                    fields = self._fields([factor * (c or Fraction(0)) for c in exact], period)
                    return self.adopt({"rule": "limit", "at": at, **fields}, residue, modulus)
        return None

    def _direction(self, m: int, precision: int) -> list[int]:
        """The limit, divided by the first of its coefficients that is a unit."""
        tau, modulus = self.limit(m, precision), self.p**precision
        inverse = pow(next((c for c in tau if c % self.p), 1), -1, modulus)
        return [c * inverse % modulus for c in tau]

    def _fields(self, tau: list[Fraction], period: int) -> Json:
        below = lcm(*(c.denominator for c in tau))
        top = power = [int(c * below) for c in tau]
        for _ in range(period):
            power = self.terms.times(power, top, 0)
        ratios = (Fraction(x, y * below**period) for x, y in zip(power, top, strict=False) if y)
        return {"period": period, "ratio": next(ratios, 1), "tau": top, "denominator": below}

    def _by_norm(self, residue: int, modulus: int) -> bool:
        """The widest class around this one on which the limits are 0 has the least degree."""
        fields, traces = self._as_traces()
        unit = gcd(residue, modulus)
        orders = (
            m for m in range(1, min(modulus // unit, _GROUPINGS) + 1) if modulus // unit % m == 0
        )
        precision = self.digits(_FILTER_BITS)
        for g in (unit * m for m in orders):
            if not self.seems_zero(residue, g, precision):
                continue
            while precision < self.digits(2048) and self.seems_zero(residue, g, precision):
                precision *= 2  # most near misses show before the bound is worked out
            if not self.seems_zero(residue, g, precision):
                continue
            needed = self._precision(traces, residue, g)
            if self.seems_zero(residue, g, precision := max(needed, precision)):
                place = {"residue": residue % g or g, "modulus": g, "period": self.period}
                record = {"rule": "norm", **place, "omega": self.omega(needed), **fields}
                return self.adopt(record, residue, modulus)
        if self.seems_zero(residue, modulus, max(precision, self.digits(2048))):
            raise HighDegree(self.p)
        return False

    def _precision(self, traces: list[Trace], residue: int, modulus: int) -> int:
        """That of a norm bound, if the checker can pay for it."""
        allowance = Work(self.work.limit // 2)
        try:
            needed = norm.bounds(traces, residue, modulus, self.p, allowance)[2]
            products = 6 * self.period.bit_length() + self.terms.order
            Ring(self.terms.coefficients, allowance).pay(products, self.p**needed)
        except Undecided:
            raise HighDegree(self.p) from None
        if needed * self.p.bit_length() > MAX_BITS:
            raise HighDegree(self.p)
        return needed

    def _as_traces(self) -> tuple[Json, list[Trace]]:
        """s(m) in the basis m^e a(m + j), where a runs over the power sums of f's factors."""
        coefficients, initial = self.terms.coefficients, self.terms.initial
        whole = Sequence(coefficients, initial)
        start, k = len(whole.initial) - whole.order, whole.order
        factors = fmpz_poly([*(-int(c) for c in reversed(whole.coefficients)), 1]).factor()[1]
        tests = [[-int(c) for c in reversed(g.coeffs()[:-1])] for g, _ in factors]
        sums = [Sequence.power_sums(test).terms(start + 3 * k) for test in tests]
        basis = [
            (i, e, j)
            for i, (g, times) in enumerate(factors)
            for e in range(times)
            for j in range(g.degree())
        ]
        self.work.spend(k**3)
        rows = [m**e * int(sums[i][m + j]) for m in range(start, start + k) for i, e, j in basis]
        values = fmpq_mat(k, 1, list(map(int, whole.terms(k, start))))
        solution = fmpq_mat(k, k, rows).solve(values).entries() if k else []
        scale = lcm(*(int(x.q) for x in solution))
        weights = {key: int((x * scale).p) for key, x in zip(basis, solution, strict=True)}
        traces = [
            Trace(tuple(test), tuple(weights[i, 0, j] for j in range(len(test))))
            for i, test in enumerate(tests)
        ]
        traces = [trace for trace in traces if any(trace.weights)]
        rest = [
            sum(w * m ** (e - 1) * int(sums[i][m + j]) for (i, e, j), w in weights.items() if e)
            for m in range(k)
        ]
        left = Sequence(whole.coefficients, rest)
        fields = {
            "scale": scale,
            "start": start,
            "rest": {"coefficients": left.coefficients or [0], "initial": left.initial or [0]},
            "traces": [vars(trace) for trace in traces],
        }
        return fields, traces

    def seems_of_order(self, residue: int, order: int, bits: int) -> bool:
        """Whether, far out in one class modulo the period, the valuation has this slope."""
        level = self.digits(bits) + 2 * self.unipotent + 4
        enough = (order - 1) * level + level // 2
        self.work.multiply(1, enough * self.p.bit_length())
        return self.terms.term(self.index(residue, level), self.p**enough) == 0

    def depth(self, level: int) -> int:
        """The power of p modulo which y^(N+1) = y, for y = x^(p^level); at most level + 64."""
        terms, most = self.terms, level + 64
        modulus = self.p**most
        y = terms.power(X, self.p**level, modulus)
        later = terms.power(y, self.period + 1, modulus)
        pairs = zip(terms.padded(y), terms.padded(later), strict=True)
        return valuation(gcd(modulus, *(c - d for c, d in pairs)), self.p, self.work)[0]
