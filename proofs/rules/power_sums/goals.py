"""The goals about a test: v_p(a(n) - c1) >= v_p(n), where a is the test's sequence of power sums.

>>> from proofs.language.formulas import excess
>>> from proofs.language.terms import power
>>> n = Named("n", power(2, "i"))
>>> sums_in(excess((2, 1), n), n, Work()).test, sums_in(excess((2, 1), "i"), n, Work())
((2, 1), None)
"""

from proofs.fileformat import Rejected, require
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import Atom, Formula
from proofs.language.terms import Apply, Call, Named, Term
from proofs.powersums import PowerSums
from proofs.rules.members import shape_in
from proofs.shapes import Shape
from proofs.work import Work


def sums_in(value: Term, n: Term, work: Work) -> PowerSums | None:
    """The power sums a of the test for which a term is a(n) - c1, if there is such a test."""
    match value:
        case Apply("-", (Apply("^", (int(base), exponent)), c1)) if (base, exponent) == (c1, n):
            return PowerSums((base,), work)
        case Apply("-", (Call(a, index), c1)) if a.coefficients[:1] == (c1,) and index == n:
            sums = PowerSums(tuple(map(int, a.coefficients)), work)
            if a.whole and a.offset == 0 and list(a.initial) == sums.first():
                return sums
    return None


def passing_at(formula: Formula, goal: Goal, context: Context) -> tuple[int, PowerSums, Shape]:
    """The prime, the test and the members, from the formula that n passes at that prime.

    A PowerSums object is returned for one member n only, so as a key it stands for both.
    """
    match formula:
        case Atom(
            ">=", (Apply("valuation", (int(p), value)), Apply("valuation", (q, Named() as n)))
        ) if p == q:
            sums = context.once(value, n, lambda: sums_in(value, n, context.work))
        case _:
            raise Rejected("the conclusion does not compare a valuation with the member's")
    if sums is None:
        raise Rejected("the conclusion is not about the power sums of a test")
    require(context.evaluator.primality.is_prime(p), "a valuation is not at a prime")
    shape = context.once(goal.ranges, sums, lambda: shape_in(goal, n, context))
    require(not shape.line, "the member has a linear factor")
    return p, sums, shape
