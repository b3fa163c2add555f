"""The seeds of discovery for a condition: the m for which a limit of u(m p^e) seems to be 0."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from math import lcm

from cfinite.errors import InputError
from cfinite.sequence import Sequence
from cfinite.tactics.search import Search
from cfinite.tactics.valuations import expansions
from cfinite.tactics.valuations.deciding import holds
from cfinite.tactics.valuations.limits import Limits
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.sequences import Run, integer_recurrence, runs_of
from families.conditions import Condition
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language.formulas import normal
from proofs.language.ranges import Box, ranges_of
from proofs.language.terms import Named, substitute
from proofs.primes import valuation
from proofs.shapes import Shape
from proofs.work import DEFAULT_LIMIT, Work

_SIFTING_BITS = 20
_CONJUGATES = 24  # the exponents e that are tried, where the limits take longer to repeat


@lru_cache(maxsize=16)
def _growing(condition: Condition) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """The recurrences, one for each sign, of a clause whose modulus is a multiple of n."""
    growing = [congruence for congruence in condition.congruences if congruence.power]
    if not growing or condition.variables or condition.own:
        raise InputError(
            "`discover` needs a modulus that is a multiple of n, as in n | 2^n+1; "
            "`classify` takes any condition, on a family that you give"
        )
    if condition.least is not None:
        raise InputError("`discover` finds the ranges by itself: leave out the bound on n")
    runs = (
        Run(Sequence(u.coefficients, u.initial), u.offset, 1) for u in growing[0].sequences.values()
    )
    return [integer_recurrence(expansions.about(run, expansions.MEMBER)[2]) for run in runs]


def multipliers_of(condition: Condition, p: int, most: int) -> Iterator[int]:
    found = set()
    for coefficients, initial in _growing(condition):
        limits = Limits(coefficients, initial, p, Search(Work(100 * DEFAULT_LIMIT)))
        terms, precision = limits.terms, limits.digits(_SIFTING_BITS)
        modulus, conjugates = p**precision, {pow(p, e, limits.period) for e in range(_CONJUGATES)}
        for root in (limits.limit(conjugate, precision) for conjugate in conjugates):
            power = root
            for m in range(1, most + 1):
                if terms.value(power, modulus) == 0:
                    found.add(m)
                power = terms.times(power, root, modulus)
    return iter(sorted(found))


class ConditionJudge:
    def __init__(self, condition: Condition, shape: Shape, work: Work) -> None:
        member, self.first = Named("n", shape.term), condition.first
        asked = normal(substitute(condition.formula, {"n": member}))
        goal = Goal(ranges_of(shape.variables, shape.box), (), asked)
        try:
            self.problem = Problem(goal, member, shape, Search(work))
        except Rejected:
            raise InputError(
                "`discover` takes clauses such as n | 2^n+1, joined by `and`"
            ) from None

    def may_grow(self, m: int, p: int) -> bool:
        return True

    @cached_property
    def _modulus(self) -> int:
        """The periods at all primes. n^2 or c*n sees n modulo a few more factors of each."""
        problem = self.problem
        periods = [
            problem.local(problem.expansion(c, sign), q).limits.period * (q * q if q < 10 else q)
            for c, clause in enumerate(problem.clauses)
            for sign in runs_of(clause.value, problem.allowed)
            for q in problem.primes
        ]
        symbols = (4 * abs(clause.symbol or 1) for clause in problem.clauses)
        return lcm(problem.allowed.modulus, *symbols, *periods)

    def modulus(self, p: int) -> int:
        return self._modulus

    def threshold(self, p: int) -> int:
        return valuation(self._modulus, p, self.problem.work)[0]

    def holds(self, box: Box) -> bool:
        members = self.problem.members(box)
        return members.at_least(self.first) and holds(self.problem, box)
