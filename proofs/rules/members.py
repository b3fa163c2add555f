"""The member of a family in a goal: the one named term, which the rules for families call n."""

from proofs.fileformat import Rejected, require
from proofs.kernel.goals import Context, Goal
from proofs.language.terms import Expression, Named, Term, transform, variables, walk
from proofs.shapes import Shape, shape_of


def member_of(expression: Expression) -> Named:
    """The first named term."""
    for part in walk(expression):
        if isinstance(part, Named):
            return part
    raise Rejected("the conclusion names no member")


def in_n(term: Term, member: Named) -> Term:
    """The term with the variable n in place of the member. So n may not stand for anything else.

    >>> from proofs.language.terms import power
    >>> member = Named("n", power(3, "i"))
    >>> in_n(power(2, member), member) == power(2, "n")
    True
    """
    is_n = member.term == "n"
    require(is_n or "n" not in variables(term) | member.variables, "a variable is called n")
    is_bound = any(getattr(part, "variable", "") in ("n", *member.variables) for part in walk(term))
    require(not is_bound, "a sum binds n, or a variable of the member")
    return transform(term, lambda part: "n" if part == member else None)


def shape_in(goal: Goal, member: Term, context: Context) -> Shape:
    """A member that is a product of powers, on the least box that holds the goal's ranges."""
    context.work.spend(getattr(member, "size", 1))
    read = context.once(member, "shape", lambda: shape_of(member, goal.ranges, context.evaluator))
    return read.on(goal.ranges)
