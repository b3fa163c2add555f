"""A = B by multiplying out, by telescoping, or by an induction whose step is a chain:

    A(n+1) = c A(n) + g(n) = c B(n) + g(n) = B(n+1).

For a sum, c is 1 and g is the term that it gains. A step may also use two or three earlier cases.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cfinite.tactics.factorisations import factorised
from cfinite.tactics.goals import exponentials, has_a_sum
from cfinite.tactics.order.expansions import as_term, expanded, simplified
from cfinite.tactics.order.laws import Coefficients
from cfinite.tactics.points import first_point
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import completed
from cfinite.tactics.textbook.steps import (
    Link,
    added_up,
    by_induction,
    chained,
    combined,
    counters,
    directly,
    has,
    laws,
    length,
    linear,
    multiplied_out,
    remainder,
    sides,
    supposed,
)
from proofs.building import ALGEBRA, tidied, whether
from proofs.fileformat import Rejected, require
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.formulas import at_least, equal, negation
from proofs.language.lines import as_line
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Sum,
    Term,
    add,
    divide,
    negate,
    operation,
    substitute,
    subtract,
    variables,
    walk,
)
from proofs.monomials import base_term
from proofs.rules.intervals import require_truth_value, tightened
from proofs.rules.polynomials import Algebra, Monomial, Polynomial, constant_term

_NESTING = 1  # inductions within the step of an induction
_SHORT = 60  # characters of a form that is put between two others


def proved(goal: Goal, search: Search) -> Proof | None:
    if proof := _multiplied_out(goal, search) or _telescoped(goal, search):
        return proof
    attempts = (_inductively(goal, nesting, search) for nesting in range(_NESTING + 1))
    return next(filter(None, attempts), None)


def _multiplied_out(goal: Goal, search: Search) -> Proof | None:
    """By computing, or by a form to which both sides multiply out."""
    if proof := directly(goal, search):
        return proof
    if not search.accepts(goal, ALGEBRA):
        return None
    forms = (multiplied_out(side, goal, search) for side in sides(goal))
    common = (min if goal.fixed else max)(forms, key=length)  # the longer shows the work
    if length(common) > _SHORT or not search.accepts(_link(goal, sides(goal)[0], common), ALGEBRA):
        return ALGEBRA
    return chained(sides(goal)[0], [(common, ALGEBRA), (sides(goal)[1], ALGEBRA)])


def _link(goal: Goal, left: Term, right: Term) -> Goal:
    return goal.showing(equal(left, right))


def _inductively(goal: Goal, nesting: int, search: Search) -> Proof | None:
    left, right = sides(goal)
    side = right if has_a_sum(right) and not has_a_sum(left) else left
    for n, law, gain in _steps(side, goal, search):
        if goal.range(n).low is not None:
            proof = _along(goal, n, law, gain, nesting, search)
        else:
            proof = _both_ways(goal, n, law, search) if gain == 0 and not nesting else None
        if proof:
            return proof
    return None


def _along(
    goal: Goal, n: str, law: Coefficients, gain: Term, nesting: int, search: Search
) -> Proof | None:
    step = partial(_step, goal, n, law, gain, nesting, search)
    return by_induction(goal, n, len(law), partial(_multiplied_out, search=search), step, search)


def _both_ways(goal: Goal, n: str, law: Coefficients, search: Search) -> Proof | None:
    """For all integers n: from 0 upwards, and from -1 downwards by the recurrence reversed."""
    bound = at_least(n, 0)
    if not (up := _along(goal.assuming(bound), n, law, 0, 0, search)):
        return None
    backwards: list[Term] = [*map(negate, reversed(law[:-1])), 1]
    reverse = tuple(simplified(divide(c, law[-1]), goal, search) for c in backwards)
    down = _along(goal.assuming(negation(bound)), n, reverse, 0, 0, search)
    return down and whether(bound, up, down)


def _steps(side: Term, goal: Goal, search: Search) -> Iterator[tuple[str, Coefficients, Term]]:
    """A variable, a recurrence for one side, and what that gains beyond it: the shortest first."""
    upwards = {
        n: goal.assuming(at_least(n, 0)) if goal.range(n).low is None else goal
        for n in counters(goal)
    }
    listed: list[tuple[str, Coefficients]] = [(n, (1,)) for n in upwards]
    if not isinstance(side, Sum):
        both = add(*sides(goal))
        listed = [(n, x) for n in upwards for x in [(1,), *laws(both, n, upwards[n], search)]]
    for order in sorted({len(law) for _, law in listed}):
        chosen = (x for x in dict.fromkeys(listed) if len(x[1]) == order)
        gains = ((n, law, _gain(side, n, law, upwards[n], search)) for n, law in chosen)
        steps = [(n, law, gain) for n, law, gain in gains if gain is not None]
        yield from sorted(steps, key=lambda step: length(step[2]))


def _gain(side: Term, n: str, law: Coefficients, goal: Goal, search: Search) -> Term | None:
    """What a side gains beyond a recurrence, if that is short."""
    if isinstance(side, Sum):
        if not has(n, side.low, side.body) and (end := as_line(side.high, search.evaluator)):
            count = dict(end.terms).get(n, 0) * goal.range(n).modulus
            if count in (1, 2, 3) and end.grain == 1:
                ends = ((end + i + 1).term for i in range(int(count)))
                terms = [substitute(side.body, {side.variable: x}) for x in ends]
                return add(*terms) if len(terms) > 1 else terms[0]
        return None
    with suppress(Rejected):
        gain = multiplied_out(remainder(law, side, n, goal), goal, search)
        if gain == 0 or (len(law) == 1 and length(gain) <= _SHORT and not has_a_sum(gain)):
            return gain
    return None


def _step(
    goal: Goal, n: str, law: Coefficients, gain: Term, nesting: int, search: Search, following: Goal
) -> Proof | None:
    start, end = sides(following)
    before, after = (add(*linear(law, side, n, goal), gain) for side in sides(goal))
    first = _joined(_link(following, start, before), before, nesting, search)
    last = first and _joined(_link(following, after, end), after, nesting, search)
    if not (first and last):
        return None
    return chained(start, [*first, (after, added_up(supposed(law, n, goal))), *last])


def _joined(goal: Goal, earlier: Term, nesting: int, search: Search) -> list[Link] | None:
    """The links from one side to the other. The `earlier` side, multiplied out, may lie between."""
    left, right = sides(goal)
    if any(map(_is_a_product, walk(left))) and not has_a_sum(left):
        between = multiplied_out(earlier, goal, search)
        is_a_sum = operation(between) in ("+", "-", "/") and not exponentials(between)
        is_new = sorted(printing.expression(between)) != sorted(printing.expression(earlier))
        halves = _link(goal, left, between), _link(goal, between, right)
        is_shown = is_a_sum and is_new and length(between) <= _SHORT
        if is_shown and all(search.accepts(half, ALGEBRA) for half in halves):
            return [(between, ALGEBRA), (right, ALGEBRA)]
    proof = search.accepted(goal, ALGEBRA)
    proof = proof or (_by_a_lemma(goal, nesting - 1, search) if nesting else None)
    return [(right, proof)] if proof else None


def _is_a_product(part: object) -> bool:
    """Whether it has to be multiplied out: a product of two parts that vary, or a power of one."""
    match part:
        case Apply("*", factors):
            return sum(bool(variables(factor)) for factor in factors) > 1
        case Apply("^", (base, _)):
            return bool(variables(base))
    return False


def _by_a_lemma(goal: Goal, nesting: int, search: Search) -> Proof | None:
    """The difference of the sides has a factor that is 0, by an induction of its own."""
    with suppress(Rejected):
        gap = simplified(subtract(*sides(goal)), goal, search)
        factors = [x for x, e in factorised(gap, goal, search).factors if e > 0]
        require(factors, "the sides never agree")
        lemma = _balanced(max(factors, key=length), goal, search)
        multiplier = simplified(divide(gap, subtract(*sides(lemma))), goal, search)
        if proof := _inductively(lemma, nesting, search):
            return combined(goal, [(multiplier, lemma.conclusion, proof)], search)
    return None


def _balanced(zero: Term, goal: Goal, search: Search) -> Goal:
    """That a term is 0, with its sums on the left; or else with its terms of sequences there."""
    kinds = (Sum,) if has_a_sum(zero) else (Call, ParametricCall)

    def stays(monomial: Monomial) -> bool:
        return any(isinstance(base_term(base), kinds) for base, _ in monomial)

    f = expanded(zero, goal, search)[0]
    left = frozenset((x, c) for x, c in f if stays(x))
    right = frozenset((x, -c) for x, c in f - left)
    if len(left) == 1:
        ((_, c),) = left
        scale = Algebra(search.work).polynomial(divide(1, c))
        left, right = (Algebra(search.work).times(side, scale) for side in (left, right))
    return _link(goal, *(multiplied_out(as_term(x, search), goal, search) for x in (left, right)))


def _telescoped(goal: Goal, search: Search) -> Proof | None:
    """A sum of fractions, or with factorials, whose terms are differences g(k) - g(k+1)."""
    total, value = sides(goal)
    if not isinstance(total, Sum) or not isinstance(n := total.high, str):
        return None
    k = total.variable
    parts = [x for x in walk(total.body) if isinstance(x, Apply) and has(k, x.arguments[-1])]
    if not any(x.operation in ("/", "factorial") for x in parts) or has(n, total.low, total.body):
        return None
    if exponentials(total.body):
        return None
    with suppress(Rejected):
        tail = _tail(value, goal, search)
        sign = search.evaluator.rational(tail, first_point(goal))

        def difference(high: Term, low: Term) -> Term:
            """Of the tail between two places, with the positive part first."""
            ends = (substitute(tail if sign > 0 else negate(tail), {n: x}) for x in (high, low))
            forms = [tidied(factorised(x, goal, search).term, search.evaluator) for x in ends]
            return subtract(*(forms if sign > 0 else forms[::-1]))

        differences = replace(total, body=difference(k, subtract(k, 1)))
        ends = difference(n, subtract(total.low, 1))
        first = completed(_link(goal, total, differences), "termwise", {}, {}, search)
        second = first and _inductively(_link(goal, differences, ends), 0, search)
        if first and second and search.accepts(_link(goal, ends, value), ALGEBRA):
            ranges = tightened(goal, search.evaluator)
            require_truth_value(equal(total, differences), ranges, search.evaluator)
            return chained(total, [(differences, first), (ends, second), (value, ALGEBRA)])
    return None


def _tail(value: Term, goal: Goal, search: Search) -> Term:
    """A closed form without its constant part: -1/(n+1) for n/(n+1), and n! for n! - 1."""
    top, bottom = expanded(value, goal, search)

    def leading(f: Polynomial) -> Monomial:
        return max((x for x, _ in f), key=lambda x: sum(constant_term(e) for _, e in x))

    monomial = leading(bottom)
    limit = divide(dict(top).get(monomial, 0), dict(bottom)[monomial])
    return simplified(subtract(value, limit), goal, search)
