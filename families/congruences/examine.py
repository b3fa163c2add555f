"""One clause on one box at one prime: it holds throughout, fails throughout, or the box is split.

A constant valuation needs a period. One that grows with v_p(n), or with v_p of another line in n,
needs a limit that is 0 and then rule "step". One that grows by itself needs a geometric factor.
"""

from fractions import Fraction
from math import ceil

from families.congruences.goals import DEEP, Goal
from families.congruences.lifting import Lifting, centre_of, order_needed
from families.congruences.search import Search
from families.congruences.splits import Outcome, Settled, Split, Stuck, peel
from families.congruences.views import View, view_of
from proofs import Rejected
from proofs.congruences.forms import OTHER
from proofs.congruences.members import Members

_NO_PATTERN = (
    "the modulus has a linear factor that the sequence has not, so no finite pattern of members "
    "passes; `scan` lists those that do"
)
_NOT_N = (
    "of the linear factors of a modulus, only n is taken out of a sequence; `cfinite prove` "
    "decides whether one sequence divides another"
)


def examine(search: Search, members: Members, c: int, p: int) -> Outcome:
    search.work.spend(400)
    view = view_of(search, members, c, p)
    if not isinstance(view, View):
        return view
    if members.moving or not search.is_short(members.corner):
        try:
            return _by_rules(view, members)
        except Stuck:
            if members.moving or search.shape.bits(members.corner) > search.work.limit // 1000:
                raise
    fault = search.direct(members.corner, c)
    return Settled(not fault, fault or {"value": (c, members.corner)})


def _by_rules(view: View, members: Members) -> Outcome:
    try:
        goal = Goal(view, members)
        if settled := goal.judged(view.local(), None):
            return settled
        return _at_other_primes(goal) if view.p == OTHER else _at_a_prime(goal)
    except Rejected as error:
        return peel(members, doubt="" if "may be 0" in str(error) else f"no rule applies: {error}")


def _at_a_prime(goal: Goal) -> Outcome:
    asked = goal.asked
    if all(slope < 0 for slope in asked.slopes.values()) and asked.constant <= DEEP:
        return goal.by_period(goal.view.local())
    centre = centre_of(goal, asked)
    if not centre or goal.exact or order_needed(asked, goal.valuer.of_line(*centre)) != 1:
        view = goal.view.without_geometric_factor(goal.members)
        if isinstance(view, Split):
            return view
        if view.run:
            goal = Goal(view, goal.members)
            if settled := goal.judged(view.local(), None):
                return settled
            needed = goal.needed(view.local())
            grows = any(slope > 0 for slope in needed.slopes.values())
            centre = centre_of(goal, needed) if grows or not needed.slopes else None
    return Lifting(goal, centre).outcome() if centre else goal.by_period(goal.view.local())


def _at_other_primes(goal: Goal) -> Outcome:
    """The primes of a linear factor are without end, so n has to be a factor of u(n)."""
    search, members, view = goal.search, goal.members, goal.view
    line = search.shape.line
    unknowns = (key for key in goal.asked.slopes if isinstance(key, tuple))
    if numbers := [key[1] for key in unknowns if key[0] == "number"]:
        for part in numbers:
            search.list_primes(part)
        return _by_rules(view, members)
    if isinstance(run := view.reduced_run(members), Split):
        return run
    power = ceil(max(goal.asked.slopes.values(), default=1))
    for part in dict.fromkeys((search.run(view.c, view.sign), run)):
        if expansion := search.cancelled(part, view.c, view.sign, power):
            if not members.at_least(expansion.start):
                return peel(members)
            search.list_primes(expansion.scale)
            if settled := goal.judged(search.local(expansion, OTHER), None):
                return settled
    of_n = (line.variable, Fraction(members.linear, members.linear_step or 1), OTHER) if line else 0
    is_about_n = all(key == of_n for key, slope in goal.asked.slopes.items() if slope > 0)
    return peel(members, doubt=_NO_PATTERN if is_about_n else _NOT_N)
