"""The recurrence of a term in one variable: guessed from its values, and proved by "identity".

>>> from proofs.language.terms import Sum, power
>>> from proofs.work import Work
>>> fitted(Sum("k", 0, "n", power(2, "k")), "n", Range(low=0), Search(Work()), "b")[0]
Recurrence(coefficients=(3, -2), initial=(1, 3), offset=0, name='b')
"""

from collections.abc import Iterable
from contextlib import suppress

from cfinite.errors import InputError
from cfinite.rationals import Rational, all_to_flint
from cfinite.sequence import MAX_ORDER, Sequence, fit
from cfinite.tactics.goals import has_a_sum
from cfinite.tactics.search import Search, Stuck, TooLong
from proofs.building import IDENTITY
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Formula, equal, normal
from proofs.language.lines import as_line
from proofs.language.ranges import Range
from proofs.language.recurrences import Recurrence
from proofs.language.surds import Surd
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    ParametricCall,
    Sum,
    Term,
    variables,
    walk,
)
from proofs.rules.identity.rule import order_bounds, verify

PLANNING = 2_000_000  # steps for working out an order bound
_SPARE = 4  # terms that must confirm a guess before the rule is asked


def by_quotient(quotient: Recurrence | Term) -> Proof:
    return Proof("identity", {"quotient": quotient})


def spread(sequence: Sequence, start: int, step: int, name: str) -> Recurrence:
    """The terms of a sequence at the indices start, start + step, ..., with zeros between them."""
    gap = (0,) * (step - 1)
    coefficients = tuple(x for c in sequence.coefficients for x in (*gap, c))
    initial = tuple(x for value in sequence.initial for x in (value, *gap))
    return Recurrence(coefficients, initial, start, name)


def guessed(terms: list[Rational], longest: int, search: Search) -> Sequence | None:
    """The sequence from index 0 that has these terms, and at most `longest` initial values."""
    try:
        return fit(all_to_flint(terms), min(longest, MAX_ORDER), 0, search.work)
    except InputError as error:
        raise Stuck(str(error)) from None


def fitted(
    term: Term,
    variable: str,
    allowed: Range,
    search: Search,
    name: str,
    hypotheses: Iterable[Formula] = (),
) -> tuple[Recurrence, Proof]:
    """A sequence b, and the proof of term = b(variable) on a range that has a least value.

    The hypotheses may say that divisors are not 0. Twice the order bound in terms is enough. Fewer
    mostly are, and so they are tried first.
    """
    start, step = allowed.first(), allowed.modulus
    goal = Goal({variable: Range.of(start, step)}, tuple(map(normal, hypotheses)), equal(term, 0))
    terms: list[Rational] = []
    try:
        with search.at_most(PLANNING):
            (bound,) = order_bounds(term, goal, search)
    except TooLong:
        raise Stuck("the expression is too large to find its recurrence") from None
    except Rejected as obstacle:
        raise Stuck(reason(obstacle, term, search.evaluator)) from None
    enough = 2 * (min(bound.side, MAX_ORDER) + _SPARE)
    while len(terms) < enough:
        for t in range(len(terms), min(enough, max(16, 2 * len(terms)))):
            terms.append(_value(term, variable, start + step * t, search))
        if found := guessed(terms, (len(terms) - _SPARE) // 2, search):
            sequence = spread(found, start, step, name)
            with suppress(Rejected):
                verify(goal.showing(equal(term, Call(sequence, variable))), search)
                return sequence, IDENTITY
    raise Stuck(
        f"its first {len(terms):,} values show no recurrence; a quotient need not be C-finite"
    )


def _value(term: Term, variable: str, n: int, search: Search) -> Rational:
    try:
        value = search.evaluator.value(term, {variable: n})
    except Rejected as error:
        raise Stuck(str(error)) from None
    if isinstance(value, Surd | float):
        raise Stuck("this takes values that are not rational")
    return value


def reason(obstacle: Rejected, root: Expression, evaluator: Evaluator) -> str:
    """Why rule "identity" found no bound. An index that is not linear is described more closely."""
    if "binomial" in str(obstacle) and has_a_sum(root):
        return f"{obstacle}, and no rule is for hypergeometric sums"
    if "not linear" not in str(obstacle):
        return str(obstacle)
    for index in (index for part in walk(root) for index in _indices(part)):
        if variables(index) and as_line(index, evaluator) is None:
            if any(map(_multiplies_variables, walk(index))):
                return (
                    "an index or an exponent that multiplies variables, as in a(kn), is not linear"
                )
            return "an index or an exponent is not linear in the variables"
    return str(obstacle)


def multiplied_in_indices(root: Expression) -> frozenset[str]:
    """The variables of each index or exponent in which one is multiplied by another."""
    indices = (index for part in walk(root) for index in _indices(part))
    found = (variables(x) for x in indices if any(map(_multiplies_variables, walk(x))))
    return frozenset[str]().union(*found)


def _indices(part: Expression) -> tuple[Term, ...]:
    match part:
        case Call(_, index) | ParametricCall(_, index) | Apply("^", (_, index)):
            return (index,)
        case Apply("binomial" | "factorial", entries):
            return entries
    return (part.low, part.high) if isinstance(part, Sum) else ()


def _multiplies_variables(part: Expression) -> bool:
    match part:
        case Apply("*", factors):
            return sum(bool(variables(factor)) for factor in factors) > 1
    return False
