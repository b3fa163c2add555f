"""M(n) | f(n) where M(n+1) = r M(n), by an induction with the step f(n+1) = c(n) f(n) and r | c.

Along powers, f(n) is u(b^n) plus a number, and u(bm) is a polynomial in u(m): x^(3m) = (x^m)^3,
and L(2m) = L(m)^2 - 2 for even m. Then c is a polynomial in f(n), and r divides its constant term.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq_mat, fmpq_poly

from cfinite.rationals import from_flint, to_flint
from cfinite.tactics.order.expansions import simplified
from cfinite.tactics.points import first_point
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import completed
from cfinite.tactics.textbook.steps import (
    Multiple,
    by_induction,
    combined,
    counters,
    has,
    is_whole,
    later,
    quotient,
    routine,
    sides,
)
from proofs.building import HYPOTHESIS, IDENTITY
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import divides, equal
from proofs.language.printing import letters
from proofs.language.ranges import Range, in_ranges
from proofs.language.terms import (
    Apply,
    Call,
    Term,
    divide,
    multiply,
    operation,
    polynomial,
    substitute,
    subtract,
    walk,
)

_HIGHEST = 7  # ratio of one index to the one before


def proved(goal: Goal, search: Search) -> Proof | None:
    for n in counters(goal):
        if has(n, sides(goal)[0]) and goal.range(n).low is not None:
            first, step = partial(routine, search=search), partial(_step, goal, n, search)
            with suppress(Rejected):
                return by_induction(goal, n, 1, first, step, search)
    return None


def _ratio(term: Term, n: str, goal: Goal, search: Search) -> Term:
    return simplified(divide(later(term, n, 1, goal), term), goal, search)


@dataclass(frozen=True)
class _Factor:
    """c = f(n+1)/f(n), which is `times_f` times f(n) plus `rest`, by some `identities`."""

    c: Term
    times_f: Term
    rest: Term
    identities: Sequence[Multiple] = ()


def _step(goal: Goal, n: str, search: Search, following: Goal) -> Proof | None:
    (modulus, f), claim = sides(goal), goal.conclusion
    r = _ratio(modulus, n, goal, search)
    if has(n, r) or not is_whole(r, goal, search):
        return None
    if not (factor := _along_powers(f, n, following, search)):
        factor = _Factor(c := _ratio(f, n, goal, search), 0, c)
    if (rest := quotient(factor.rest, r, goal, search)) is None:
        return None
    gained = following.showing(divides(r, factor.c))
    if not (why := combined(gained, [(factor.times_f, claim, HYPOTHESIS)], search, rest)):
        return None
    condition = following.showing(divides(sides(following)[0], multiply(factor.c, modulus)))
    met = combined(condition, [(modulus, gained.conclusion, why)], search)
    parts = [(factor.c, claim, HYPOTHESIS), *factor.identities]
    return met and combined(following, parts, search, shown={condition.conclusion: met})


def _along_powers(f: Term, n: str, goal: Goal, search: Search) -> _Factor | None:
    """For f = u(b^n) plus a number, where u is a sequence or a power."""
    parts = (x for x in walk(f) if isinstance(x, Call) or operation(x) == "^")
    part = next((x for x in parts if isinstance(x, Call | Apply) and has(n, x.children[-1])), None)
    if part is None:
        return None
    b = _ratio(part.children[-1], n, goal, search)
    shift = simplified(subtract(f, part), goal, search)
    if not (isinstance(b, int) and 1 < b <= _HIGHEST and isinstance(shift, int)):
        return None
    law, identities = fmpq_poly([0] * b + [1]), list[Multiple]()
    if isinstance(part, Call):
        if not (found := _multiplication(part, b, goal, search)):
            return None
        law, identities = found[0], [found[1]]
    constant, *c = map(from_flint, (law(fmpq_poly([-shift, 1])) + shift).coeffs())
    return None if constant else _Factor(polynomial(c, f), polynomial(c[1:], f), c[0], identities)


def _multiplication(
    call: Call, b: int, goal: Goal, search: Search
) -> tuple[fmpq_poly, Multiple] | None:
    """The polynomial that takes u(m) to u(bm), for all m or for those of one parity; and that
    identity at the index of the call."""
    m = letters(["m"], goal.variables | {call.sequence.name})["m"]
    term, far = replace(call, index=m), replace(call, index=multiply(b, m))
    first = search.evaluator.integer(call.index, first_point(goal))
    for allowed in (Range.of(1, 1), Range.of(2 - first % 2, 2)):
        points = [{m: allowed.first() + 2 + i * allowed.modulus} for i in range(b + 1)]
        x, y = ([to_flint(search.evaluator.rational(t, at)) for at in points] for t in (term, far))
        if len(set(x)) < len(x):
            continue
        powers = fmpq_mat([[value**j for j in range(b + 1)] for value in x])
        numbers = powers.solve(fmpq_mat([[value] for value in y])).entries()
        identity = equal(far, polynomial([*map(from_flint, numbers)], term))
        if search.accepts(Goal({m: allowed}, (), identity), IDENTITY):
            special = goal.showing(substitute(identity, {m: call.index}))
            witness: Json = {"hypotheses": [in_ranges({m: allowed})], "conclusion": identity}
            witness["values"] = {m: call.index}
            proof = completed(special, "instance", witness, {identity: IDENTITY}, search)
            return (fmpq_poly(numbers), (1, special.conclusion, proof)) if proof else None
    return None
