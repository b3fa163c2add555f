"""Bounds on the valuation of a value on one box, at one prime.

The box meets some classes of the index of s modulo K. A table gives the valuation of s on each,
and the expansion turns that into the valuation of the value. The table's witnesses are

    none                                                     s is an integer, or is 0
    "modulus": K, "precision": B, "from": a least index      by period, modulo p^B
    "stride": g and the five fields of a Step                by step, with K = g p^level
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from proofs.fileformat import Json, Rejected, field, integer, require
from proofs.language.arithmetic import valuation_of
from proofs.language.terms import divide, subtract
from proofs.ring import Terms
from proofs.rules.powers import Members
from proofs.rules.valuations.expansions import Expansion
from proofs.rules.valuations.forms import OTHER, Form, Valuer
from proofs.rules.valuations.period import constant_value
from proofs.rules.valuations.product import Zero, order_of
from proofs.rules.valuations.step import Step, quotient, require_step


@dataclass(frozen=True)
class Table:
    """On the class of each listed index m modulo `modulus`, from m on, s has the listed value
    modulo p^precision. With a `step`, that is the value of s(m) / w^d, where m = p^a w."""

    modulus: int
    precision: int
    rows: dict[int, int]
    step: Step | None = None
    zeros: tuple[Zero, ...] = ()


@dataclass(frozen=True)
class Bounds:
    """lower <= v_p(value) <= upper on the box. An infinite upper bound says nothing."""

    expansion: Expansion
    table: Table | None
    lower: Form
    upper: Form


class Local:
    """What is known of the sequence s of one expansion, at one prime."""

    def __init__(self, expansion: Expansion, terms: Terms, p: int) -> None:
        self.expansion, self.terms, self.p = expansion, terms, p
        self._values: dict[object, int | None] = {}
        self._steps: set[Step] = set()

    def table(self, record: Json, members: Members, zeros: Sequence[Zero]) -> Table | None:
        if "modulus" not in record and "stride" not in record:
            return None
        require(self.p != OTHER, "a table belongs to a prime")
        if "modulus" in record:
            modulus, first = integer(record["modulus"], 1), integer(field(record, "from"), 0)
            return self.by_period(members, modulus, integer(field(record, "precision"), 1), first)
        step = Step(
            level=integer(field(record, "level"), 0),
            period=integer(field(record, "period"), 1),
            depth=integer(field(record, "depth"), 1),
            order=integer(field(record, "order"), 1),
            precision=integer(field(record, "precision"), 1),
        )
        return self.by_step(members, integer(record["stride"], 1), step, zeros)

    def by_period(self, members: Members, modulus: int, precision: int, first: int) -> Table:
        indices = self.indices(members, modulus, first)
        rows = {m: self.periodic(m, modulus, precision) for m in indices}
        return Table(modulus, precision, _constant(rows))

    def periodic(self, m: int, modulus: int, precision: int) -> int | None:
        if (key := (m, modulus, precision)) not in self._values:
            self.terms.work.multiply(1, precision * self.p.bit_length())
            self._values[key] = constant_value(self.terms, m, modulus, self.p**precision)
        return self._values[key]

    def by_step(self, members: Members, stride: int, step: Step, zeros: Sequence[Zero]) -> Table:
        require(stride % self.p, "the stride of a step is not prime to p")
        if step not in self._steps:
            require_step(self.terms, self.p, step)
            self._steps.add(step)
        scale, rows = self.p**step.level, {}
        price = 16 * sum(zero.steps for zero in zeros)
        for m in self.indices(members, stride * scale, 1):
            self.terms.work.multiply(price, stride.bit_length() + scale.bit_length())
            require(m % scale == 0, "a step begins at too high a power of p")
            vanishes = order_of(zeros, m, stride) >= step.order
            require(vanishes, "no reason shows that the sequence vanishes to the order of a step")
            if (key := (m, stride, step)) not in self._values:
                self._values[key] = quotient(self.terms, self.p, step, m // scale, stride)
            rows[m] = self._values[key]
        used = tuple(z for z in zeros if any(z.order(m, stride) >= step.order for m in rows))
        return Table(stride * scale, step.precision, _constant(rows), step, used)

    def indices(self, members: Members, modulus: int, first: int) -> Sequence[int]:
        """The least index from `first` on, in each class that the box meets."""
        slope, shift = self.expansion.slope, self.expansion.shift
        self.terms.work.multiply(4, max(x.bit_length() for x in (slope, shift, first, modulus)))
        least_n = -((shift - first) // slope)
        is_late_enough = members.at_least(max(0, least_n))
        require(is_late_enough, "a member comes before the start of its table")
        slope, shift = slope % modulus, (shift - first) % modulus
        found = (first + (slope * n + shift) % modulus for n in members.residues(modulus))
        return list(dict.fromkeys(found))

    def bounds(self, table: Table | None, valuer: Valuer) -> Bounds:
        expansion, work = self.expansion, self.terms.work
        work.spend(len(expansion.initial))
        lower = Form(0 if any(expansion.initial) else inf)  # for s, which is an integer
        upper = Form(inf)
        if table:
            found = [valuation_of(value, self.p, work) for value in table.rows.values()]
            lower = Form(min(*found, table.precision))
            upper = Form(max(found))
        factors = valuer.of_number(Fraction(1, expansion.scale))
        if table and table.step:
            of_index = valuer.of_line(expansion.slope, expansion.shift)
            factors += (of_index + Form(-table.step.level)).times(table.step.order)
        if expansion.power:
            factors += valuer.of_line(1, 0).times(expansion.power)
        if expansion.base > 1:
            t = divide(subtract("n", expansion.start), expansion.step)
            of_base = valuer.of_number(expansion.base)
            require(not of_base.slopes, "the prime may divide the base of an expansion")
            factors += valuer.formula(t).times(of_base.constant)
        return Bounds(expansion, table, lower + factors, upper + factors)


def _constant(rows: dict[int, int | None]) -> dict[int, int]:
    known = {m: value for m, value in rows.items() if value is not None}
    if len(known) < len(rows):
        raise Rejected("a sequence is not constant on a class of its table")
    return known
