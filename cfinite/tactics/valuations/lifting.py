"""A valuation that grows with that of a line in n: a limit that is 0, and then a step."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, inf

from cfinite.tactics.splitting import Split
from cfinite.tactics.valuations import products
from cfinite.tactics.valuations.expansions import Centre
from cfinite.tactics.valuations.requirements import DEEP, Requirement, plainest
from cfinite.tactics.valuations.splits import Finding, Settled, peel
from cfinite.tactics.valuations.values import lines_in
from proofs.fileformat import Rejected
from proofs.language.printing import number
from proofs.rules.valuations.bounds import Table
from proofs.rules.valuations.forms import Form
from proofs.rules.valuations.product import order_of

_NEAR, _FAR = 64, 1500  # bits of p-adic precision: to look for a reason, and to give up without one
_GAPS = (0, 1, 2, *(2**j for j in range(2, 12)))  # of the levels that are tried, from the least


def centre_of(requirement: Requirement, needed: Form) -> Centre | None:
    """The line in n whose valuation grows as what is needed does, or is as deep as that."""
    forms = {}
    for line in lines_in(requirement.clause.other, requirement.valuer):
        with suppress(Rejected):  # a line in an exponent may well be 0
            forms[line] = requirement.valuer.of_line(*line)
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
    def __init__(self, requirement: Requirement, centre: Centre) -> None:
        self.requirement, self.members, self.centre = requirement, requirement.members, centre
        self.local = requirement.value.local(centre)
        self.limits, self.needed = self.local.limits, requirement.needed(self.local)
        self.of_index = requirement.valuer.of_line(*centre)
        self.first = self.local.expansion.index(self.members.first(self.limits.period))

    def finding(self) -> Finding:
        vanishes, period = partial(self.requirement.value.vanishes, self.centre), self.limits.period
        if not self.members.at_least(self.local.expansion.start):
            return peel(self.members)
        if not vanishes(self.first, self.members.spread(period)):
            if not vanishes(self.first, period):
                return self._near_a_limit()
            if not all(vanishes(m, period) for m in self.local.classes(self.members)):
                return self.requirement.apart(period)
        is_deep_enough = self.of_index.constant >= self.local.least_level()
        found = self._by_order(1) if is_deep_enough else None
        return found or self._deeper() or self.requirement.by_period(self.local)

    def _deeper(self) -> Split | None:
        """A split that leaves more factors p in the index."""
        shared = [unknown for unknown in self.of_index.slopes if unknown in self.needed.slopes]
        return self.requirement.along(plainest(shared)) if shared else None

    def _near_a_limit(self) -> Finding:
        """The least member's limit is not 0, so that far enough out its valuation is constant."""
        deeper, digits = self._deeper(), self.requirement.digits(self.needed)
        if deeper and self.limits.seems_zero(self.first, self.limits.period, digits):
            return deeper
        return self.requirement.by_period(self.local)

    def _by_order(self, order: int) -> Finding | None:
        """With this order of vanishing, or with a higher one that the numbers suggest."""
        requirement, local = self.requirement, self.local
        found = self._stepped(order)
        if isinstance(found, Settled):
            return found
        if found and all(found.rows.values()):
            return requirement.further(local, found)
        if found and self._is_mixed(found):
            return requirement.apart(found.modulus)
        if not requirement.exact and order >= (order_needed(self.needed, self.of_index) or inf):
            return None
        classes = local.classes(self.members)
        higher = [self.limits.seems_of_order(m, order + 1, _NEAR) for m in classes]
        if not all(higher):
            return requirement.apart(self.limits.period) if any(higher) else None
        if doubt := self._raise_order(order + 1):
            deeper = self._deeper()
            return peel(self.members, deeper.variable if deeper else None, doubt)
        return self._by_order(order + 1) if any(local.strides(self.members, order + 1)) else None

    def _is_mixed(self, table: Table) -> bool:
        """Whether the rows that are not 0 go another way than the rest, at every level."""
        exact = {m: value for m, value in table.rows.items() if value}
        if not exact or self.requirement.exact:
            return bool(exact)
        settled = self.requirement.judged(self.local, replace(table, rows=exact))
        return not (settled and settled.holds)

    def _stepped(self, order: int) -> Settled | Table | None:
        """Try the levels that the box allows, from the lowest: it gives the plainest proof."""
        least, most, table = self.local.least_level(), int(self.of_index.constant), None
        for level in dict.fromkeys(min(least + gap, most) for gap in _GAPS):
            digits = self.requirement.digits(self.needed + Form(-order * (most - level)))
            table = self.local.stepped_table(self.members, level, order, digits) or table
            if table and (settled := self.requirement.judged(self.local, table)):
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
                if products.show_order(
                    limits, m, order, self.requirement.value.factors(self.centre)
                ):
                    continue
                local.unproved[m, order] = limits.seems_of_order(m, order, _FAR)
            return _missing(local.p, order) if local.unproved[m, order] else ""
        return ""


def _missing(p: int, order: int) -> str:
    return (
        f"at the prime {number(p)} the value seems to vanish to order {order}, but it was "
        "not found to be a sum of products that do, and precision alone proves no such zero"
    )
