"""One clause on one box at one prime: it holds throughout, fails throughout, or the box is split.

A constant valuation needs a period. One that grows with v_p(n), or with v_p of another line in n,
needs a limit that is 0 and then rule "step". One that grows by itself needs a geometric factor.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, inf

from cfinite.errors import InputError
from cfinite.sequence import Sequence
from families.congruences import expansions, products
from families.congruences.expansions import MEMBER, Line
from families.congruences.search import Search
from families.congruences.sequences import Run, degeneracy, run_of
from families.congruences.splits import Split, peel, towards_class, towards_sign
from families.congruences.tables import Mixed, SearchLocal
from proofs import Rejected
from proofs.congruences.bounds import Table
from proofs.congruences.cases import is_exact, meets, misses, wanted
from proofs.congruences.conditions import Clause, Divides, parts, symbol_of, with_symbol
from proofs.congruences.forms import OTHER, Form, Valuer
from proofs.congruences.members import Members
from proofs.congruences.product import order_of
from proofs.identities import Expression
from proofs.printing import number
from proofs.shapes import valuation

_DEEP = 40  # a greater constant valuation is sought from a limit, if the members are near one
_NEAR, _FAR = 64, 1500  # bits of p-adic precision: to look for a reason, and to give up without one


@dataclass(frozen=True)
class Settled:
    holds: bool
    leaf: object


Outcome = Settled | Split


def examine(search: Search, members: Members, c: int, p: int) -> Outcome:
    search.work.spend(300)
    sign = covering_sign(search, members, c)
    if not isinstance(sign, int):
        return sign
    if not members.moving and search.is_short(members.corner):
        fault = search.direct(members.corner, c)
        return Settled(not fault, fault or {"value": (c, members.corner)})
    clause, valuer = search.statement.clauses[c], Valuer(members, p, search.primes)
    try:
        return Examination(search, valuer, c, sign, clause, wanted(clause, valuer)).outcome()
    except Rejected as error:
        return peel(members, doubt="" if "may be 0" in str(error) else f"no rule applies: {error}")


def covering_sign(search: Search, members: Members, c: int) -> int | Outcome:
    """The sign of the clause's symbol on the box, once one recurrence gives its value there."""
    d = symbol_of(search.statement.clauses[c].value)
    if (sign := members.sign(d) if d else 0) is None:
        return towards_sign(members, d or 1)
    run = search.run(c, sign)
    if members.spread(run.step) < run.step:
        return towards_class(members, run.step)
    return sign if members.in_class(run.start, run.step) else Settled(False, "class")


def lines_in(node: Expression, valuer: Valuer) -> Iterator[Line]:
    """n, and each linear factor in n that stands in an expression."""
    yield MEMBER
    for part in parts(node):
        if isinstance(part, tuple) and part[0] in ("+", "-"):
            try:
                letter, slope, constant = valuer.line(part)
            except Rejected:
                continue
            if letter == "n" and slope:
                root = Fraction(constant) / slope
                yield root.denominator, root.numerator


def reduced_run(search: Search, members: Members, c: int, sign: int, times: int = 1) -> Run | Split:
    """The values on a class around the box, on which no roots of unity hide a cancellation."""
    run = search.run(c, sign)
    step = run.step * degeneracy(run.terms) * times
    if members.spread(step) < step:
        return towards_class(members, step)
    search.work.spend(1000)
    return run.on(run.start + (members.first(step) - run.start) % step, step)


def with_geometric_factor(
    search: Search, members: Members, c: int, sign: int, p: int
) -> SearchLocal | Split | None:
    """The value without a growing power of p, if all the roots that count on the box have one."""
    plain = search.local(search.plain(c, sign), p)
    modulus = plain.limits.period * p**4
    far = plain.expansion.index(members.first(modulus)) + modulus * (2**20 + 7)
    if plain.terms.term(far, p ** (16 + plain.limits.digits(_NEAR))):
        return None
    if isinstance(run := reduced_run(search, members, c, sign), Split):
        return run
    if not (rate := expansions.rate(run, p, search.work)):
        return None
    if isinstance(run := reduced_run(search, members, c, sign, rate.denominator), Split):
        return run
    expansion = expansions.geometric(run, c, sign, p**rate.numerator)
    return search.local(expansion, p) if members.at_least(expansion.start) else peel(members)


def _plainest(unknowns: Iterable[object]) -> object:
    """A variable, which needs only its first value taken off, sooner than a valuation."""
    return min(
        unknowns, key=lambda unknown: (not isinstance(unknown, int), str(unknown)), default=None
    )


@dataclass
class Examination:
    search: Search
    valuer: Valuer
    c: int
    sign: int
    clause: Clause
    asked: Form

    def __post_init__(self) -> None:
        self.members, self.p = self.valuer.members, self.valuer.p
        self.exact = is_exact(self.clause)

    def outcome(self) -> Outcome:
        search, asked = self.search, self.asked
        plain = search.local(search.plain(self.c, self.sign), self.p)
        if settled := self._judged(plain, None):
            return settled
        if self.p == OTHER:
            return self._elsewhere()
        if all(slope < 0 for slope in asked.slopes.values()) and asked.constant <= _DEEP:
            return self._by_period(plain)
        centre = self._centre()
        if not centre or self.exact or self._slope(centre) != 1:
            found = with_geometric_factor(search, self.members, self.c, self.sign, self.p)
            if isinstance(found, Split):
                return found
            if found:
                return self._judged(found, None) or self._by_period(found)
        return self._by_step(centre) if centre else self._by_period(plain)

    def _judged(self, local: SearchLocal, table: Table | None) -> Settled | None:
        found = local.bounds(table, self.valuer)
        if meets(self.clause, found, self.asked):
            return Settled(True, local.fields(table))
        if self.p != OTHER and misses(self.clause, found, self.asked):
            return Settled(False, {"clause": self.c, "prime": self.p, **local.fields(table)})
        return None

    def _elsewhere(self) -> Outcome:
        """At the primes of a linear factor, which are without end: n has to be a factor of u(n)."""
        search, members = self.search, self.members
        if numbers := [
            key[1] for key in self.asked.slopes if isinstance(key, tuple) and key[0] == "number"
        ]:
            for part in numbers:
                search.list_primes(part)
            return examine(search, members, self.c, OTHER)
        if isinstance(run := reduced_run(search, members, self.c, self.sign), Split):
            return run
        power = ceil(max(self.asked.slopes.values(), default=1))
        whole = search.run(self.c, self.sign)
        for part in dict.fromkeys((whole, run)):
            if expansion := search.cancelled(part, self.c, self.sign, power):
                if not members.at_least(expansion.start):
                    return peel(members)
                search.list_primes(expansion.scale)
                if settled := self._judged(search.local(expansion, OTHER), None):
                    return settled
        doubt = (
            "the modulus has a linear factor that the sequence has not, so no finite pattern of "
        )
        return peel(members, doubt=doubt + "members passes; `scan` lists those that do")

    def _digits(self, needed: Form) -> int:
        """The precision that shows a valuation of the form's least value."""
        if needed.constant == inf:
            return _DEEP
        return max(1, floor(needed.constant) + 1 if self.exact else ceil(needed.constant))

    def _by_period(self, local: SearchLocal) -> Outcome:
        needed = self._less(local.bounds(None, self.valuer).lower)
        digits = self._digits(needed)
        precision = min(digits, local.at_corner(self.members, digits) + 1)
        table = local.periodic_table(self.members, precision)
        if isinstance(table, Mixed):
            return self._apart(table.modulus)
        return self._judged(local, table) or self._further(local, table)

    def _less(self, form: Form) -> Form:
        return self.asked if form.constant == inf else self.asked + form.times(-1)

    def _apart(self, modulus: int) -> Split:
        """The period comes before the powers of p, which may never end."""
        for part in (valuation(modulus, self.p, self.search.work)[1], modulus):
            if self.members.spread(part) < part:
                return towards_class(self.members, part)
        return peel(self.members)

    def _further(self, local: SearchLocal, table: Table) -> Split:
        """The table does not settle the box: its rows differ, or what is asked drifts from them."""
        found = local.bounds(table, self.valuer)
        if found.upper.constant not in (found.lower.constant, inf):
            return self._apart(table.modulus)
        drift = self._less(found.lower).slopes
        rising = [key for key, slope in drift.items() if slope > 0]
        if rising and len(rising) < len(drift) and table.step and found.upper.constant != inf:
            doubt = "the members that pass are bounded by an inequality between variables"
            return peel(self.members, doubt=doubt)
        return self._along(_plainest(rising or drift))

    def _along(self, unknown: object) -> Split:
        """A split that raises the least value of an unknown of a Form."""
        members = self.members
        if isinstance(unknown, int):
            return peel(members, unknown)
        if not isinstance(unknown, tuple):
            return peel(members)
        if unknown[0] != "n":
            return Split(unknown[2], 0, unknown[0])
        level = Valuer(members, unknown[2], []).of_line(1, -unknown[1]).constant
        return self._apart(unknown[2] ** (int(level) + 1))

    def _centre(self) -> Line | None:
        """The line in n whose valuation grows as what is asked does."""
        other = self.clause.modulus if isinstance(self.clause, Divides) else self.clause.equals
        forms = {}
        for line in lines_in(other, self.valuer):
            with suppress(Rejected):  # a line in an exponent may well be 0
                forms[line] = self.valuer.of_line(*line)
        growing = (
            line for line, form in forms.items() if form.slopes.keys() & self.asked.slopes.keys()
        )
        deep = (
            line
            for line, form in forms.items()
            if form.constant > _DEEP // 4 and not self.asked.slopes
        )
        return next(growing, None) or next(deep, None)

    def _slope(self, centre: Line) -> int | None:
        """The order to which the value has to vanish there; None if no order would do."""
        form = self.valuer.of_line(*centre)
        if any(slope > 0 and key not in form.slopes for key, slope in self.asked.slopes.items()):
            return None
        if not form.slopes:
            return max(1, round(self.asked.constant / form.constant))
        return max(
            1, *(ceil(Fraction(self.asked.slopes.get(k, 0)) / x) for k, x in form.slopes.items())
        )

    def _by_step(self, centre: Line) -> Outcome:
        search, members = self.search, self.members
        local = search.local(search.centred(self.c, self.sign, centre), self.p)
        limits, of_index = local.limits, self.valuer.of_line(*centre)
        shared = [unknown for unknown in of_index.slopes if unknown in self.asked.slopes]
        deeper = self._along(_plainest(shared)) if shared else None
        if not members.at_least(local.expansion.start):
            return peel(members)
        first = local.expansion.index(members.first(limits.period))
        if not limits.vanishes(first, members.spread(limits.period)):
            if not limits.vanishes(first, limits.period):
                return self._near_a_limit(local, deeper)
            if not all(limits.vanishes(m, limits.period) for m in local.classes(members)):
                return self._apart(limits.period)
        level, order = int(of_index.constant), 1
        while level >= local.least_level():
            found = self._stepped(local, of_index, order)
            if isinstance(found, Settled):
                return found
            if found and all(found.rows.values()):
                return self._further(local, found)
            higher = [limits.seems_of_order(m, order + 1, _NEAR) for m in local.classes(members)]
            if not any(higher) or not (self.exact or order < (self._slope(centre) or inf)):
                break
            if not all(higher):
                return self._apart(limits.period)
            order += 1
            if doubt := self._raise_order(local, centre, order):
                return peel(members, deeper.variable if deeper else None, doubt)
            if not any(local.strides(members, order)):
                break
        return deeper or self._by_period(local)

    def _near_a_limit(self, local: SearchLocal, deeper: Split | None) -> Outcome:
        """The least member's limit is not 0, so that far enough out its valuation is constant."""
        limits, digits = (
            local.limits,
            self._digits(self._less(local.bounds(None, self.valuer).lower)),
        )
        first = local.expansion.index(self.members.first(limits.period))
        if deeper and limits.seems_zero(first, limits.period, digits):
            return deeper
        return self._by_period(local)

    def _stepped(self, local: SearchLocal, of_index: Form, order: int) -> Settled | Table | None:
        """Try the levels that the box allows, from the lowest: it gives the plainest proof."""
        members, table = self.members, None
        first = local.expansion.index(members.first(local.limits.period))
        least, most = local.least_level(), int(of_index.constant)
        scale = self.valuer.of_number(local.expansion.scale).constant
        levels = (least + gap for gap in (0, 1, 2, *(2**j for j in range(2, 12))))
        for level in dict.fromkeys(min(level, most) for level in levels):
            digits = self._digits(self.asked + Form(scale - order * (most - level)))
            step = local.step(level, order, digits, first)
            for stride in local.strides(members, order) if step else ():
                assert step
                try:
                    table = local.by_step(members, stride, step)
                except Rejected:  # the quotient is not constant on so coarse a class
                    continue
                if settled := self._judged(local, table):
                    return settled
                break
            if table and all(table.rows.values()):
                break
        return table

    def _raise_order(self, local: SearchLocal, centre: Line, order: int) -> str:
        """Look for reasons for an order that the numbers suggest. The result is what is missing."""
        limits = local.limits
        for m in local.classes(self.members):
            if order_of(local.zeros, m, limits.period) >= order:
                continue
            key, unproved = (local, m, order), self.search.orders
            if key not in unproved:
                if products.show_order(limits, m, order, self._typed_factors(centre)):
                    continue
                unproved[key] = limits.seems_of_order(m, order, _FAR)
            return self._missing(order) if unproved[key] else ""
        return ""

    def _missing(self, order: int) -> str:
        return (
            f"at the prime {number(self.p)} the value seems to vanish to order {order}, but it was "
            "not found to be a sum of products that do, and precision alone proves no such zero"
        )

    def _typed_factors(self, centre: Line) -> list[Sequence]:
        def factors(node: Expression) -> list[Expression]:
            op = node[0] if isinstance(node, tuple) else ""
            if op == "^" and isinstance(node[2], int):
                return factors(node[1]) * min(node[2], 64)
            return [f for part in node[1:] for f in factors(part)] if op == "*" else [node]

        run = self.search.run(self.c, self.sign)
        named = dict(self.search.statement.sequences)
        typed = factors(with_symbol(self.clause.value, self.sign))
        try:
            runs = [run_of(part, named, run.start, run.step) for part in typed if len(typed) > 1]
        except InputError:
            return []
        return [expansions.about(part, centre)[2] for part in runs]
