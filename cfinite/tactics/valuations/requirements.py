"""What a clause asks on one box at one prime, and how a period settles that or splits it."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor, inf

from cfinite.tactics.splitting import Split
from cfinite.tactics.valuations.splits import Finding, Settled, peel, towards_class
from cfinite.tactics.valuations.tables import Mixed, SearchLocal
from cfinite.tactics.valuations.values import Value
from proofs.kernel.steps import Proof
from proofs.primes import valuation
from proofs.rules.powers import Members
from proofs.rules.valuations.bounds import Table
from proofs.rules.valuations.forms import OTHER, Form

DEEP = 40  # a greater constant valuation is sought from a limit, if the members are near one
_INEQUALITY = "the members that pass are bounded by an inequality between variables"


def plainest(unknowns: Iterable[object]) -> object:
    """A variable, which needs only its first value taken off, sooner than a valuation."""
    return min(unknowns, key=lambda key: (not isinstance(key, int), str(key)), default=None)


class Requirement:
    """What a clause asks of its value on a box at a prime. An `exact` one is an upper bound too."""

    def __init__(self, value: Value, members: Members) -> None:
        self.value, self.members, self.problem, self.p = value, members, value.problem, value.p
        self.clause, self.valuer = (
            self.problem.clauses[value.c],
            self.problem.valuer(members, self.p),
        )
        self.comparison = self.clause.at(self.p)
        self.exact = self.comparison.at_most
        form_of = self.valuer.formula if self.clause.prime else self.valuer.valuation
        self.asked = form_of(self.clause.other)

    def judged(self, local: SearchLocal, table: Table | None) -> Settled | None:
        found, c = local.bounds(table, self.valuer), self.value.c

        def proof() -> Proof:
            witness = self.problem.witness(c, local.expansion) | local.witness(table)
            is_on_the_right = self.clause.prime and self.clause.side
            return Proof("valuation", witness | ({"side": 1} if is_on_the_right else {}))

        if not self.members.at_least(local.expansion.start):
            return None
        if self.comparison.holds(found, self.asked):
            return Settled(True, proof)
        if self.p != OTHER and self.comparison.fails(found, self.asked):
            return Settled(False, lambda: self.problem.denied(c, self.p, proof()))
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

    def by_period(self, local: SearchLocal) -> Finding:
        digits = self.digits(self.needed(local))
        precision = min(digits, local.at_corner(self.members, digits) + 1)
        table = local.periodic_table(self.members, precision)
        if isinstance(table, Mixed):
            return self.apart(table.modulus)
        return self.judged(local, table) or self.further(local, table)

    def apart(self, modulus: int) -> Split:
        """The period comes before the powers of p, which may never end."""
        for part in (valuation(modulus, self.p, self.problem.work)[1], modulus):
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
                level = self.valuer.at(p).of_line(1, -root).constant
                return self.apart(p ** (int(level) + 1))
        return peel(self.members)
