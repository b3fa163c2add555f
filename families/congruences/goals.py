"""What a clause asks on one box at one prime, and how rule "period" settles that or splits it."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor, inf

from families.congruences.splits import Outcome, Settled, Split, peel, towards_class
from families.congruences.tables import Mixed, SearchLocal
from families.congruences.views import View
from proofs.congruences.bounds import Table
from proofs.congruences.cases import is_exact, meets, misses, wanted
from proofs.congruences.forms import OTHER, Form, Valuer
from proofs.congruences.members import Members
from proofs.shapes import valuation

DEEP = 40  # a greater constant valuation is sought from a limit, if the members are near one
_INEQUALITY = "the members that pass are bounded by an inequality between variables"


def plainest(unknowns: Iterable[object]) -> object:
    """A variable, which needs only its first value taken off, sooner than a valuation."""
    return min(unknowns, key=lambda key: (not isinstance(key, int), str(key)), default=None)


class Goal:
    def __init__(self, view: View, members: Members) -> None:
        self.view, self.members, self.search, self.p = view, members, view.search, view.p
        self.clause = view.search.statement.clauses[view.c]
        self.exact = is_exact(self.clause)
        self.valuer = Valuer(members, view.p, view.search.primes)
        self.asked = wanted(self.clause, self.valuer)

    def judged(self, local: SearchLocal, table: Table | None) -> Settled | None:
        found = local.bounds(table, self.valuer)
        if meets(self.clause, found, self.asked):
            return Settled(True, local.fields(table))
        if self.p != OTHER and misses(self.clause, found, self.asked):
            return Settled(False, {"clause": self.view.c, "prime": self.p, **local.fields(table)})
        return None

    def needed(self, local: SearchLocal, table: Table | None = None) -> Form:
        """What is asked beyond the factors of an expansion, and beyond what a table shows."""
        known = local.bounds(table, self.valuer).lower
        return self.asked if known.constant == inf else self.asked + known.times(-1)

    def digits(self, needed: Form) -> int:
        """The precision that shows a valuation of the form's least value."""
        if needed.constant == inf:
            return DEEP
        return max(1, floor(needed.constant) + 1 if self.exact else ceil(needed.constant))

    def by_period(self, local: SearchLocal) -> Outcome:
        digits = self.digits(self.needed(local))
        precision = min(digits, local.at_corner(self.members, digits) + 1)
        table = local.periodic_table(self.members, precision)
        if isinstance(table, Mixed):
            return self.apart(table.modulus)
        return self.judged(local, table) or self.further(local, table)

    def apart(self, modulus: int) -> Split:
        """The period comes before the powers of p, which may never end."""
        for part in (valuation(modulus, self.p, self.search.work)[1], modulus):
            if self.members.spread(part) < part:
                return towards_class(self.members, part)
        return peel(self.members)

    def further(self, local: SearchLocal, table: Table) -> Split:
        """The table does not settle the box: its rows differ, or what is asked drifts from them."""
        found = local.bounds(table, self.valuer)
        if found.upper.constant not in (found.lower.constant, inf):
            return self.apart(table.modulus)
        drift = self.needed(local, table).slopes
        rising = [key for key, slope in drift.items() if slope > 0]
        if rising and len(rising) < len(drift) and table.step and found.upper.constant != inf:
            return peel(self.members, doubt=_INEQUALITY)
        return self.along(plainest(rising or drift))

    def along(self, unknown: object) -> Split:
        """A split that raises the least value of an unknown of a Form."""
        match unknown:
            case int(variable):
                return peel(self.members, variable)
            case (int(variable), _, int(p)):
                return Split(p, 0, variable)
            case ("n", Fraction() as root, int(p)):
                level = Valuer(self.members, p, []).of_line(1, -root).constant
                return self.apart(p ** (int(level) + 1))
        return peel(self.members)
