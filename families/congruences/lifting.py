"""A valuation that grows with that of a line in n: a limit that is 0, and then rule "step"."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, inf

from families.congruences import products
from families.congruences.expansions import Line
from families.congruences.goals import DEEP, Goal, plainest
from families.congruences.splits import Outcome, Settled, Split, peel
from families.congruences.views import lines_in
from proofs import Rejected
from proofs.congruences.bounds import Table
from proofs.congruences.conditions import Divides
from proofs.congruences.forms import Form
from proofs.congruences.product import order_of
from proofs.printing import number

_NEAR, _FAR = 64, 1500  # bits of p-adic precision: to look for a reason, and to give up without one
_GAPS = (0, 1, 2, *(2**j for j in range(2, 12)))  # of the levels that are tried, from the least


def centre_of(goal: Goal, needed: Form) -> Line | None:
    """The line in n whose valuation grows as what is needed does, or is as deep as that."""
    clause, forms = goal.clause, {}
    other = clause.modulus if isinstance(clause, Divides) else clause.equals
    for line in lines_in(other, goal.valuer):
        with suppress(Rejected):  # a line in an exponent may well be 0
            forms[line] = goal.valuer.of_line(*line)
    if needed.slopes:
        fitting = (line for line in forms if forms[line].slopes.keys() & needed.slopes.keys())
    else:
        fitting = (line for line in forms if forms[line].constant > DEEP // 4)
    return next(fitting, None)


def order_needed(needed: Form, of_index: Form) -> int | None:
    """The order to which a sequence has to vanish; None if no order would do."""
    if any(slope > 0 and key not in of_index.slopes for key, slope in needed.slopes.items()):
        return None
    if isinstance(needed.constant, float):
        return None
    if not of_index.slopes:
        return max(1, round(needed.constant / of_index.constant))
    ratios = (Fraction(needed.slopes.get(key, 0)) / x for key, x in of_index.slopes.items())
    return max(1, *map(ceil, ratios))


class Lifting:
    def __init__(self, goal: Goal, centre: Line) -> None:
        self.goal, self.members, self.centre = goal, goal.members, centre
        self.local = goal.view.local(centre)
        self.limits, self.needed = self.local.limits, goal.needed(self.local)
        self.of_index = goal.valuer.of_line(*centre)
        self.first = self.local.expansion.index(self.members.first(self.limits.period))

    def outcome(self) -> Outcome:
        vanishes, period = partial(self.goal.view.vanishes, self.centre), self.limits.period
        if not self.members.at_least(self.local.expansion.start):
            return peel(self.members)
        if not vanishes(self.first, self.members.spread(period)):
            if not vanishes(self.first, period):
                return self._near_a_limit()
            if not all(vanishes(m, period) for m in self.local.classes(self.members)):
                return self.goal.apart(period)
        is_deep_enough = self.of_index.constant >= self.local.least_level()
        found = self._by_order(1) if is_deep_enough else None
        return found or self._deeper() or self.goal.by_period(self.local)

    def _deeper(self) -> Split | None:
        """A split that leaves more factors p in the index."""
        shared = [unknown for unknown in self.of_index.slopes if unknown in self.needed.slopes]
        return self.goal.along(plainest(shared)) if shared else None

    def _near_a_limit(self) -> Outcome:
        """The least member's limit is not 0, so that far enough out its valuation is constant."""
        deeper, digits = self._deeper(), self.goal.digits(self.needed)
        if deeper and self.limits.seems_zero(self.first, self.limits.period, digits):
            return deeper
        return self.goal.by_period(self.local)

    def _by_order(self, order: int) -> Outcome | None:
        """With this order of vanishing, or with a higher one that the numbers suggest."""
        goal, local = self.goal, self.local
        found = self._stepped(order)
        if isinstance(found, Settled):
            return found
        if found and all(found.rows.values()):
            return goal.further(local, found)
        if found and self._is_mixed(found):
            return goal.apart(found.modulus)
        if not goal.exact and order >= (order_needed(self.needed, self.of_index) or inf):
            return None
        classes = local.classes(self.members)
        higher = [self.limits.seems_of_order(m, order + 1, _NEAR) for m in classes]
        if not all(higher):
            return goal.apart(self.limits.period) if any(higher) else None
        if doubt := self._raise_order(order + 1):
            deeper = self._deeper()
            return peel(self.members, deeper.variable if deeper else None, doubt)
        return self._by_order(order + 1) if any(local.strides(self.members, order + 1)) else None

    def _is_mixed(self, table: Table) -> bool:
        """Whether the rows that are not 0 go another way than the rest, at every level."""
        exact = {m: value for m, value in table.rows.items() if value}
        if not exact or self.goal.exact:
            return bool(exact)
        settled = self.goal.judged(self.local, replace(table, rows=exact))
        return not (settled and settled.holds)

    def _stepped(self, order: int) -> Settled | Table | None:
        """Try the levels that the box allows, from the lowest: it gives the plainest proof."""
        least, most, table = self.local.least_level(), int(self.of_index.constant), None
        for level in dict.fromkeys(min(least + gap, most) for gap in _GAPS):
            digits = self.goal.digits(self.needed + Form(-order * (most - level)))
            table = self.local.stepped_table(self.members, level, order, digits) or table
            if table and (settled := self.goal.judged(self.local, table)):
                return settled
            if table and (all(table.rows.values()) or self._is_mixed(table)):
                break
        return table

    def _raise_order(self, order: int) -> str:
        """Look for reasons for an order that the numbers suggest. The result is what is missing."""
        local, limits = self.local, self.limits
        for m in local.classes(self.members):
            if order_of(local.zeros, m, limits.period) >= order:
                continue
            if (m, order) not in local.unproved:
                if products.show_order(limits, m, order, self.goal.view.factors(self.centre)):
                    continue
                local.unproved[m, order] = limits.seems_of_order(m, order, _FAR)
            return _missing(local.p, order) if local.unproved[m, order] else ""
        return ""


def _missing(p: int, order: int) -> str:
    return (
        f"at the prime {number(p)} the value seems to vanish to order {order}, but it was "
        "not found to be a sum of products that do, and precision alone proves no such zero"
    )
