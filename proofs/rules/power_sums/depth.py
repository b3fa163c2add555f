"""What one prime p says about the members n = p^e m of a family, where p does not divide m.

a(m p^r) converges p-adically to a limit L(m), which it equals modulo p^(r+1), and L(m) depends only
on m modulo a period N. So p^e divides a(n) - c1 exactly when it divides L(m) - c1. The greatest
such e is the depth of m. If it is infinite, it is so for each m with the same gcd(m, N).
docs/rules/tests.md has the proofs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, prod

from proofs.fileformat import Json, Rejected, field, integer, integers, items, require
from proofs.kernel.goals import Context, Goal, Inference
from proofs.language.formulas import Not, negation
from proofs.language.ranges import Box
from proofs.powersums import PowerSums, cyclotomic_sum, from_sums
from proofs.primes import valuation
from proofs.rules.power_sums.goals import passing_at
from proofs.shapes import Shape, corner, prime_power

Move = tuple[int, int]  # one step of a variable multiplies m by this, modulo N, and adds this to e


@dataclass(frozen=True)
class FixedPoint:
    """F_at = E (mod p), where E is a power of x times the cyclotomic polynomials of `orders`."""

    at: int
    orders: tuple[int, ...]


@dataclass(frozen=True)
class NormBound:
    """L(at (1 + order j)) = c1 modulo p^precision for j = 0..k, which is beyond the norm bound."""

    at: int
    order: int
    degree: int
    precision: int


class Place:
    """A family seen from one prime."""

    def __init__(self, sums: PowerSums, shape: Shape, p: int, period: int) -> None:
        self.sums = sums
        self.work = sums.work
        self.p = p
        self.period = period
        self.own, self.rest = prime_power(shape, p, self.work)  # p^e, and the factors of m
        self.vanishing: dict[int, FixedPoint | NormBound] = {}  # by gcd(m, N)
        self._depths: dict[int, tuple[int, int]] = {}  # the depth as far as seen, the precision

    def _residue(self, exponents: list[int]) -> int:
        bits = sum(f.base.bit_length() // 8 + 8 for f in self.rest)
        self.work.multiply(bits + 2 * sum(map(int.bit_length, exponents)), self.period.bit_length())
        powers = zip(self.rest, exponents, strict=True)
        return prod(pow(f.base, e, self.period) for f, e in powers) % self.period

    def start(self, box: Box) -> tuple[int, int]:
        """m modulo N, and e, at the corner of a box."""
        point = corner(box)
        m = self._residue([f.exponent(point) for f in self.rest])
        return m, self.own.exponent(point)

    def move(self, v: int, step: int) -> Move:
        factor = self._residue([f.slopes[v] * step for f in self.rest])
        rise = self.own.slopes[v] * step
        return factor, rise

    def moves(self, box: Box) -> list[Move]:
        return [self.move(v, step) for v, (_, step) in enumerate(box) if step]

    def excess(self, m: int, precision: int) -> int:
        """L(m) - c1 modulo p^precision."""
        self.work.multiply(1, precision * self.p.bit_length())
        positive = m % self.period or self.period  # a(0) counts the roots that are 0 too
        scale: int = self.p ** (precision - 1)
        return self.sums.excess(positive * scale, scale * self.p)

    def depth(self, m: int, most: int) -> int:
        """The depth of m, or `most` if that is less."""
        depth, precision = self._depths.get(m, (0, 0))
        while depth == precision < most:
            precision = max(1, 2 * precision)
            excess = self.excess(m, precision)
            depth = valuation(excess, self.p, self.work)[0] if excess else precision
        self._depths[m] = depth, precision
        return min(depth, most)

    def vanishes(self, divisor: int) -> bool:
        """Whether the depth is known to be infinite when gcd(m, N) is this divisor."""
        return divisor in self.vanishing

    def divisors(self, m: int, moves: list[Move]) -> Iterator[int]:
        """Each value that gcd(m, N) takes from m on."""
        found = [gcd(m, self.period)]
        seen = set(found)
        for divisor in found:
            yield divisor
            self.work.multiply(20 * len(moves), self.period.bit_length())
            new = {gcd(divisor * factor, self.period) for factor, _ in moves} - seen
            seen |= new
            found += sorted(new)

    def settled(self, m: int, moves: list[Move]) -> bool:
        """Whether the depth is known to be infinite from m on."""
        return all(map(self.vanishes, self.divisors(m, moves)))

    def _after(self, m: int, e: int, moves: list[Move]) -> list[tuple[int, int]]:
        """The pairs (m modulo N, e) that are one step away."""
        return [(m * factor % self.period, e + rise) for factor, rise in moves]

    def holds_on(self, box: Box) -> dict[int, int] | None:
        """None unless p^e divides a(n) - c1 for all n in the box.

        Otherwise each residue of m that had to be tried, with the greatest e that it meets.
        """
        moves = self.moves(box)
        first_m, first_e = self.start(box)
        # Past this e, some residue returns with ever greater e, and only infinite depth would do.
        hopeless = first_e + self.period.bit_length() * sum(rise for _, rise in moves)
        tried: dict[int, int] = {}
        pairs = [(first_m, first_e)]
        for m, e in pairs:
            self.work.multiply(20 * (1 + len(moves)), self.period.bit_length())
            already_tried = m in tried and e <= tried[m]
            if already_tried or self.settled(m, moves):
                continue
            passes = e <= hopeless and self.depth(m, e) == e
            if not passes:
                return None
            tried[m] = e
            pairs += self._after(m, e, moves)
        return tried

    def fails_on(self, box: Box) -> dict[int, int] | None:
        """None unless p^e divides a(n) - c1 for no n in the box; then each residue's least e."""
        moves = self.moves(box)
        least: dict[int, int] = {}
        pairs = [self.start(box)]
        for m, e in pairs:
            self.work.multiply(20 * (1 + len(moves)), self.period.bit_length())
            already_tried = m in least and e >= least[m]
            if already_tried:
                continue
            passes = self.vanishes(gcd(m, self.period)) or self.depth(m, e) == e
            if passes:
                return None
            least[m] = e
            pairs += self._after(m, e, moves)
        return least

    def fixed_point(self, at: int, orders: tuple[int, ...]) -> FixedPoint | None:
        """Infinite depth by lifting, for the E that these orders give."""
        k, p, c1 = self.sums.order, self.p, self.sums.test[0]
        self.work.spend(sum(orders) * (k + 1) * (1 + sum(orders) // 64))
        # The sums of the j-th powers of E's non-zero roots: first their number, then their sum.
        sums = [sum(cyclotomic_sum(d, j) for d in orders) for j in range(k + 1)]
        roots_are_permuted = all(d % p != 0 for d in orders)
        degree_fits = sums[0] <= k
        roots_sum_to_c1 = sums[1] == c1
        if not (roots_are_permuted and degree_fits and roots_sum_to_c1):
            return None
        congruent = self.sums.of_powers(at, p) == from_sums(sums[1:], p)
        return FixedPoint(at=at, orders=orders) if congruent else None

    def norm_bound(self, at: int, order: int) -> NormBound | None:
        """Infinite depth by the norm bound, with M = order, D = degree and R = precision."""
        k, p, c1 = self.sums.order, self.p, self.sums.test[0]
        self.work.multiply(6 * order, p.bit_length())
        if order % p == 0:
            return None
        totient = sum(gcd(j, order) == 1 for j in range(order))
        order_of_p = next(f for f in range(1, order + 1) if pow(p, f, order) == 1 % order)
        degree = totient // order_of_p

        size = k + abs(c1)
        self.work.multiply(degree * size.bit_length(), degree * size.bit_length())
        bound = size**degree
        precision, power = 1, p
        while power <= bound:
            precision, power = precision + 1, power * p

        residues = {at * (1 + order * j) % self.period for j in range(k + 1)}
        deep_enough = all(self.depth(m, precision) == precision for m in residues)
        if not deep_enough:
            return None
        return NormBound(at=at, order=order, degree=degree, precision=precision)


def read_place(record: object, sums: PowerSums, shape: Shape, p: int) -> Place:
    """The place of a prime p, with its period and its classes of infinite depth checked."""
    period = integer(field(record, "period"), 1)
    prime_to_p = period % p != 0
    require(prime_to_p and sums.has_period(period, p), "a period is not one")
    place = Place(sums, shape, p, period)
    for entry in items(field(record, "vanishing")):
        at = integer(field(entry, "at"), 1)
        reason: FixedPoint | NormBound | None
        if "orders" in entry:
            reason = place.fixed_point(at, integers(entry["orders"], 1))
        else:
            reason = place.norm_bound(at, integer(field(entry, "order"), 1))
        if reason is None:
            raise Rejected("a fixed point or a norm bound does not show infinite depth")
        place.vanishing[gcd(at, period)] = reason
    return place


@dataclass(frozen=True)
class Orbit:
    """The residues of m that rule "orbit" tried on a box, each with the e that decided it."""

    place: Place
    box: Box
    residues: dict[int, int]


def orbit(goal: Goal, witness: Json, context: Context) -> Inference:
    """Every member passes at a prime, or none does. The fact is an Orbit.

    The "place" has the "period" N and the reasons for "vanishing", which is infinite depth. Each is
    "at" some m, and has the cyclotomic "orders" of a fixed point or the "order" of a norm bound.
    """
    is_denied = isinstance(goal.conclusion, Not)
    passes = negation(goal.conclusion) if is_denied else goal.conclusion
    p, sums, shape = passing_at(passes, goal, context)
    record = field(witness, "place")
    place = context.once(record, (p, sums), lambda: read_place(record, sums, shape, p))
    residues = place.fails_on(shape.box) if is_denied else place.holds_on(shape.box)
    if residues is None:
        raise Rejected(f"not every member is seen to {'fail' if is_denied else 'pass'} at a prime")
    return Inference(facts=Orbit(place, shape.box, residues))
