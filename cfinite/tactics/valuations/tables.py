"""The search for a table that bounds a valuation on a box: by period, or by step."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import count

from cfinite.tactics.search import Search
from cfinite.tactics.valuations.limits import Limits
from proofs.fileformat import Json, Rejected
from proofs.primes import valuation
from proofs.rules.powers import Members
from proofs.rules.valuations.bounds import Local, Table
from proofs.rules.valuations.expansions import Expansion
from proofs.rules.valuations.product import order_of
from proofs.rules.valuations.step import Step, quotient, reach


@dataclass(frozen=True)
class Mixed:
    """The members of a box behave in several ways, and their classes modulo this tell them apart.

    The modulus is 1 where it is the first members that differ from the later ones.
    """

    modulus: int


class SearchLocal(Local):
    """An expansion at one prime, which finds its own periods and zeros."""

    def __init__(self, expansion: Expansion, p: int, search: Search) -> None:
        self.limits = Limits(expansion.coefficients, expansion.initial, p, search)
        self.zeros, self.work = self.limits.zeros, search.work
        super().__init__(expansion, self.limits.terms, p)
        self.depth = cache(self.limits.depth)
        # For a class and an order without a reason: whether that holds to a high precision.
        self.unproved: dict[tuple[int, int], bool] = {}

    def witness(self, table: Table | None) -> Json:
        """The witnesses that give a table."""
        if table and table.step:
            stride = table.modulus // self.p**table.step.level
            reasons = zip(self.zeros, self.limits.records, strict=True)
            zeros = [record for zero, record in reasons if zero in table.zeros]
            return {"stride": stride, **asdict(table.step), "zeros": zeros}
        if table:
            first = min(table.rows) if self._lag(1) else 0
            return {"modulus": table.modulus, "precision": table.precision, "from": first}
        return {}

    def _lag(self, precision: int) -> int:
        """From this index on, the sequence is periodic modulo p^precision."""
        return 0 if self.terms.coefficients[-1] % self.p else self.terms.order * precision

    def _powers(self, precision: int) -> int:
        """With the period, so many factors p make a period modulo p^precision."""
        return precision + self.limits.unipotent

    def _period(self, precision: int) -> int:
        return int(self.limits.period * self.p ** self._powers(precision))

    def at_corner(self, members: Members, most: int) -> int:
        """The valuation of s at the least member, or `most` if that is less."""
        precision = 1
        while True:
            self.work.multiply(4, precision * self.p.bit_length())
            lag, modulus = self._lag(precision), self._period(precision)
            if members.at_least(lag + modulus + abs(self.expansion.shift)):
                index = lag + (self.expansion.index(members.first(modulus)) - lag) % modulus
            else:
                index = self.expansion.index(members.values()["n"])
            if value := self.terms.term(index, self.p**precision):
                return min(most, valuation(value, self.p, self.work)[0])
            if precision >= most:
                return most
            precision = min(most, 4 * precision)

    def periodic_table(self, members: Members, precision: int) -> Table | Mixed:
        """One whose values are all 0, or all not. Coarse classes are tried before fine ones."""
        period, first = self.limits.period, self._lag(precision)
        if is_early := not members.at_least(first + abs(self.expansion.shift)):
            first = min(first, self.expansion.index(members.values()["n"]))
        most, full = self._powers(precision), self._period(precision)
        level = valuation(members.spread(self.p**most), self.p, self.work)[0]
        moduli = (period * self.p**e for e in range(level, most + 1))
        for modulus in dict.fromkeys([members.spread(period) * self.p**level, *moduli]):
            found = self._zeros_among(members, modulus, precision, first)
            if found == {True, False}:
                return Mixed(modulus)
            if found:
                return self._shortest(members, modulus, precision, first)
            is_full = modulus % period == 0
            if is_early and is_full and self.periodic(first, full, precision) is None:
                break
        return Mixed(1)

    def _zeros_among(self, members: Members, modulus: int, precision: int, first: int) -> set[bool]:
        """Whether s is 0 on the classes that the box meets. Empty if it varies on one of them."""
        found = set()
        for n in members.residues(modulus):
            m = first + (self.expansion.index(n) - first) % modulus
            if (value := self.periodic(m, modulus, precision)) is None:
                return set()
            found.add(value == 0)
            if len(found) > 1:
                break
        return found

    def _shortest(self, members: Members, modulus: int, precision: int, first: int) -> Table:
        """The same table with as few factors p in its modulus as will do: it reads better."""
        table = self.by_period(members, modulus, precision, first)
        is_readable = len(table.rows) < 8 and precision < 8
        for _ in range(self.limits.unipotent + 1 if is_readable else 0):
            if table.modulus % self.p:
                break
            try:
                table = self.by_period(members, table.modulus // self.p, precision, first)
            except Rejected:
                break
        return table

    def classes(self, members: Members) -> Iterator[int]:
        """The indices of the members, modulo the period."""
        period = self.limits.period
        return (self.expansion.index(n) % period for n in members.residues(period))

    def strides(self, members: Members, order: int) -> Iterator[int]:
        """The moduli, coarse before fine, on whose classes in the box this order is known."""
        period = self.limits.period
        coarse = members.spread(period)
        if order_of(self.zeros, self.expansion.index(members.first(period)), coarse) >= order:
            yield coarse
        if coarse < period and all(
            order_of(self.zeros, m, period) >= order for m in self.classes(members)
        ):
            yield period

    def least_level(self) -> int:
        """The least a at which a step applies with the precision 1."""
        order, unit = self.terms.order, self.terms.coefficients[-1] % self.p
        return next(
            a for a in count() if self.p ** self.depth(a) > 2 and (unit or self.p**a >= order)
        )

    def stepped_table(self, members: Members, level: int, order: int, wanted: int) -> Table | None:
        """By a step at one level, on the coarsest classes where its quotient is constant."""
        first = self.expansion.index(members.first(self.limits.period))
        if step := self._step(level, order, wanted, first):
            for stride in self.strides(members, order):
                with suppress(Rejected):
                    return self.by_step(members, stride, step, self.zeros)
        return None

    def _step(self, level: int, order: int, wanted: int, m: int) -> Step | None:
        """The step with the precision wanted; less if it reaches no further, or m needs no more."""
        most = min(max(1, wanted), reach(self.p, self.depth(level), order))
        if self.terms.coefficients[-1] % self.p == 0:
            allowed = self.p**level // self.terms.order
            most = min(most, allowed) if allowed >= order else 0
        if not most:
            return None
        period = self.limits.period
        w = self.limits.index(m, level) // self.p**level
        step = Step(level, period, self.depth(level), order, most)
        value = quotient(self.terms, self.p, step, w, period)
        precision = min(most, valuation(value, self.p, self.work)[0] + 1) if value else most
        needed = max(1 + (self.p == 2), -(-(precision + order // (self.p - 1)) // (order + 1)))
        return replace(step, depth=min(needed, step.depth), precision=precision)
