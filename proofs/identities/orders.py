"""The order of an expression along a move, from its shape.

An atom of order r is a linear function of a vector of r numbers, which one fixed matrix carries
along the move. A product of d such functions is a linear function of the vector's d-th symmetric
power, and a monomial in atoms is one of a tensor product. So an expression obeys a monic
recurrence whose order is the sum of the dimensions of its monomials, after a `delay` in which
pre-periods and short sums end. The recurrence is the same at every point of the region.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import ceil, comb, prod

from proofs.fileformat import Number, Rejected, require
from proofs.identities import binomials, periods, surds
from proofs.identities.lines import Fractional, Line, Move, Range, Region, as_line, line
from proofs.identities.trees import Expression, children, operation, variables, varies, walk
from proofs.identities.values import Values, whole


@dataclass(frozen=True)
class Atom:
    """Atoms with the same `key` share their vector. The other fields explain the order.

    The kinds are "line", "power", "term", "sum" and "binomials". The order of the last two is a
    sum of products, whose factors are in `counts`.
    """

    kind: str
    key: Hashable
    order: int = field(compare=False)
    example: Expression = field(compare=False)
    counts: tuple[tuple[Number, ...], ...] = field(default=(), compare=False)


Monomial = frozenset[tuple[Atom, int]]  # each atom with its degree
Space = dict[Monomial, None]  # an ordered set: the monomials whose span holds an expression
_CONSTANT: Space = {frozenset(): None}


def dimension(monomial: Monomial) -> int:
    return prod(comb(atom.order + degree - 1, degree) for atom, degree in monomial)


def _single(atom: Atom) -> Space:
    return {frozenset({(atom, 1)}): None}


@dataclass
class Walk:
    """One reading of expressions along a move; or along several, for the weight of binomials."""

    values: Values
    region: Region
    moves: tuple[Move, ...]
    is_weight: bool = False
    delay: int = 0

    def order(self, space: Space) -> int:
        for monomial in space:
            for atom, degree in monomial:
                self.values.work.multiply(min(atom.order, degree), atom.order + degree)
        return sum(map(dimension, space))

    def space(self, node: Expression) -> Space:
        if not varies(node, self.values.work):
            return _CONSTANT
        try:
            return self._space(node)
        except Rejected:
            product_like = operation(node) in ("*", "/", "sum", "binomial")
            inside = map(operation, walk(node, self.values.work))
            if self.is_weight or not (product_like and binomials.FUNCTIONS & {*inside}):
                raise
        counts = binomials.counts(node, self.moves[0], self.region, self.values, self._weight)
        self.delay = max(self.delay, *(count.delay for count in counts))
        order = max(1, sum(count.order for count in counts))
        return _single(Atom("binomials", node, order, node, tuple(c.factors for c in counts)))

    def _space(self, node: Expression) -> Space:
        op, parts = operation(node), children(node)
        if op in ("+", "-"):
            return {monomial: None for part in parts for monomial in self.space(part)}
        if op == "*":
            return reduce(self._product, map(self.space, parts))
        if op == "/":
            return self._product(self.space(parts[0]), self._reciprocal(parts[1]))
        if op == "^":
            return self._power(node)
        if op == "call":
            return self._term(node)
        if op == "sum":
            return self._sum(node)
        if op == "mod":
            self.keep_remainder(parts[0], periods.constant_modulus(parts[1], self.values))
            return _CONSTANT
        if op in ("floor", "ceiling") and self.values.wide and as_line(node, self.values) is None:
            self.keep_remainder(parts[0], 1)  # floor(x) = x - mod(x, 1)
            return self.space(parts[0]) | _CONSTANT
        if op in ("", "floor", "ceiling"):
            return self._line(node)
        require(
            op in binomials.FUNCTIONS,
            "a square root of anything but a constant need not be C-finite",
        )
        fixed = not any(any(self.slopes(line(part, self.values))) for part in parts)
        require(fixed, "a binomial or a factorial here need not be C-finite")
        return _CONSTANT

    def slopes(self, index: Line) -> tuple[int, ...]:
        self.values.work.spend(5 * len(self.moves) * (1 + len(index.terms)))
        return tuple(index.whole_slope(move) for move in self.moves)

    def wait(self, index: Line, first: Number, least: Number | None = None) -> None:
        """Make the delay so long that an index is then fixed, or stays at least `first`."""
        slopes = self.slopes(index)
        least = self.region.least(index) if least is None else least
        if not any(slopes) or (least is not None and least >= first):
            return
        if least is None or self.is_weight or slopes[0] < 0:
            raise Rejected("a pre-period or an end of a sum is crossed without bound")
        self.delay = max(self.delay, ceil(Fraction(first - least) / slopes[0]))

    def keep_sign(self, index: Line) -> None:
        """After the delay, the move does not change the sign of a line."""
        rising = index * index.grain
        self.wait(rising if self.slopes(rising)[0] >= 0 else -rising, 1)

    def keep_remainder(self, node: Expression, modulus: int) -> None:
        """After the delay, no move changes a node modulo this number."""
        for index, period, first in periods.cycles(node, modulus, self.region, self.values):
            self.slopes(index * Fraction(1, period))
            if first is not None:
                self.wait(index, first)

    def _product(self, first: Space, second: Space) -> Space:
        self.values.work.spend(len(first) * len(second) * (2 + 2 * max(map(len, first | second))))
        return {
            frozenset({**x, **{atom: x.get(atom, 0) + degree for atom, degree in y}}.items()): None
            for x in map(dict, first)
            for y in second
        }

    def _line(self, node: Expression) -> Space:
        slopes = self.slopes(line(node, self.values))
        if not any(slopes):
            return _CONSTANT
        leading = next(filter(None, slopes))
        return _single(Atom("line", tuple(Fraction(s, leading) for s in slopes), 2, node))

    def _term(self, node: Expression) -> Space:
        _, key, argument = node
        sequence, index = self.values.sequences[key], line(argument, self.values)
        slopes = self.slopes(index)
        if not any(slopes):
            return _CONSTANT
        if not self.values.two_sided(key):
            self._one_sided(index, sequence.offset, sequence.regular_from, sequence.invertible)
        return _single(Atom("term", (key, slopes), max(1, len(sequence.coefficients)), node))

    def _one_sided(self, index: Line, first: int, regular: int, invertible: bool) -> None:
        slopes = self.slopes(index)
        forwards = not self.is_weight and slopes[0] >= 0
        require(forwards or (invertible and self.values.wide), "an index falls as a variable grows")
        # In the narrow kind every class is evaluated from its start, so no index is below `first`.
        self.wait(index, regular, None if self.values.wide else first)

    def _power(self, node: Expression) -> Space:
        _, base, exponent = node
        work = self.values.work
        if not varies(exponent, work):
            count = whole(self.values.at(exponent, {}))
            require(count >= 0, "a power of a sequence has a negative exponent")
            work.spend(8 * count)
            return reduce(self._product, [self.space(base)] * count, _CONSTANT)
        require(not varies(base, work), "a base and its exponent both depend on n")
        ratio = self.values.at(base, {})
        if ratio == -1 and self.values.wide and as_line(exponent, self.values) is None:
            self.keep_remainder(exponent, 2)
            return _CONSTANT
        index = line(exponent, self.values)
        slopes = self.slopes(index)
        if ratio == 0:
            self._one_sided(index, 0, 0, invertible=False)
        return _single(Atom("power", (ratio, slopes), 1, node)) if any(slopes) else _CONSTANT

    def _reciprocal(self, node: Expression) -> Space:
        monomial, *others = self.space(node)
        inverses = []
        for atom, degree in monomial:
            if atom.kind == "power" and isinstance(atom.key, tuple) and atom.key[0] != 0:
                key = surds.inverse(atom.key[0], self.values.work), atom.key[1]
                inverses.append((Atom("power", key, 1, ("/", 1, atom.example)), degree))
        geometric = not others and len(inverses) == len(monomial)
        require(geometric, "a divisor is not a constant times powers c^n")
        return {frozenset(inverses): None}

    def _sum(self, node: Expression) -> Space:
        """What kills the summand along the lower end leaves only terms along the upper end."""
        _, index, *ends, body = node
        require(not self.is_weight, "a sum stands where it cannot be expanded")
        (move,), (low, high) = self.moves, (line(end, self.values) for end in ends)
        if not any(move.get(name) for name in variables(node, self.values.work)):
            return _CONSTANT
        speeds = [low.whole_slope(move), high.whole_slope(move)]
        if speeds[1] < speeds[0]:
            self.wait(low - high, 1)  # from then on it is empty
            return _CONSTANT
        before = Walk(self.values, self.region, self.moves)
        before.wait(high - low, -1)
        inside, orders, delay = self.region.within((index, low, high)), [], before.delay
        for speed in dict.fromkeys(speeds):
            along = Walk(self.values, inside, ({**move, index: speed},))
            try:
                orders.append(along.order(along.space(body)))
            except Fractional as error:
                raise Fractional(move, error.factor) from None
            delay += along.delay
        self.delay = max(self.delay, delay)
        return _single(Atom("sum", node, sum(orders), node, tuple((order,) for order in orders)))

    def _weight(self, node: Expression, ranges: Iterable[Range], moves: tuple[Move, ...]) -> int:
        """The dimension of a space that holds a node and that all these moves keep."""
        joint = Walk(self.values, self.region.within(*ranges), moves, is_weight=True)
        return joint.order(joint.space(node))
