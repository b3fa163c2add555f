"""One clause on one box at one prime: it holds throughout, fails throughout, or the box is split.

A constant valuation needs a period. One that grows with v_p(n), or with v_p of another line in n,
needs a limit that is 0 and then a step. One that grows by itself needs a geometric factor.
"""

from fractions import Fraction
from math import ceil

from cfinite.tactics.splitting import Split
from cfinite.tactics.valuations.lifting import Lifting, centre_of, order_needed
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.requirements import DEEP, Requirement
from cfinite.tactics.valuations.splits import Finding, Indivisible, Settled, peel
from cfinite.tactics.valuations.values import Value, value_on
from proofs.building import COMPUTE, HYPOTHESIS
from proofs.fileformat import Rejected
from proofs.kernel.steps import Proof
from proofs.rules.powers import Members
from proofs.rules.valuations.forms import OTHER

_NO_PATTERN = (
    "the modulus has a linear factor that the sequence has not, so no finite pattern of members "
    "passes; `scan` lists those that do"
)
_NOT_N = (
    "of the linear factors of a modulus, only n is taken out of a sequence; `cfinite prove` "
    "decides whether one sequence divides another"
)


def examine(problem: Problem, members: Members, c: int, p: int) -> Finding:
    problem.work.spend(400)
    if members.moving or not problem.is_short(members.corner):
        if not isinstance(value := value_on(problem, members, c, p), Value):
            return value
        try:
            return _by_rules(value, members)
        except Indivisible:
            if members.moving or problem.shape.bits(members.corner) > problem.work.limit // 1000:
                raise
    found = problem.direct(members.corner, c)
    if not found.holds or problem.clauses[c].prime:
        return found
    is_prime = HYPOTHESIS if p == OTHER else COMPUTE
    return Settled(True, lambda: Proof("from divisibility", {}, (is_prime, found.proof())))


def _by_rules(value: Value, members: Members) -> Finding:
    try:
        if not members.at_least(value.local().expansion.start):
            return peel(members)
        requirement = Requirement(value, members)
        if settled := requirement.judged(value.local(), None):
            return settled
        return _at_other_primes(requirement) if value.p == OTHER else _at_a_prime(requirement)
    except Rejected as error:
        return peel(members, doubt="" if "may be 0" in str(error) else f"no rule applies: {error}")


def _at_a_prime(requirement: Requirement) -> Finding:
    asked = requirement.asked
    if all(slope < 0 for slope in asked.slopes.values()) and asked.constant <= DEEP:
        return requirement.by_period(requirement.value.local())
    centre = centre_of(requirement, asked)
    if (
        not centre
        or requirement.exact
        or order_needed(asked, requirement.valuer.of_line(*centre)) != 1
    ):
        value = requirement.value.without_geometric_factor(requirement.members)
        if isinstance(value, Split):
            return value
        if value.run:
            requirement = Requirement(value, requirement.members)
            if settled := requirement.judged(value.local(), None):
                return settled
            needed = requirement.needed(value.local())
            grows = any(slope > 0 for slope in needed.slopes.values())
            centre = centre_of(requirement, needed) if grows or not needed.slopes else None
    return (
        Lifting(requirement, centre).finding()
        if centre
        else requirement.by_period(requirement.value.local())
    )


def _at_other_primes(requirement: Requirement) -> Finding:
    """The primes of a linear factor are without end, so n has to be a factor of u(n)."""
    problem, members, value = requirement.problem, requirement.members, requirement.value
    line = problem.shape.line
    unknowns = (key for key in requirement.asked.slopes if isinstance(key, tuple))
    if numbers := [key[1] for key in unknowns if key[0] == "number"]:
        for part in numbers:
            problem.list_primes(part)
        return _by_rules(value, members)
    if isinstance(run := value.reduced_run(members), Split):
        return run
    power = ceil(max(requirement.asked.slopes.values(), default=1))
    for part in dict.fromkeys((problem.run(value.c, value.sign), run)):
        if expansion := problem.cancelled(part, requirement.clause.value, value.sign, power):
            if not members.at_least(expansion.start):
                return peel(members)
            problem.list_primes(expansion.scale)
            if settled := requirement.judged(problem.local(expansion, OTHER), None):
                return settled
    of_n = (line.variable, Fraction(members.linear, members.linear_step or 1), OTHER) if line else 0
    is_about_n = all(key == of_n for key, slope in requirement.asked.slopes.items() if slope > 0)
    return peel(members, doubt=_NO_PATTERN if is_about_n else _NOT_N)
