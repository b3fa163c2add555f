"""The rules by which equals take each other's place."""

from collections.abc import Sequence

from proofs.fileformat import Json, Rejected, field, items, require
from proofs.kernel.goals import Context, Goal, Inference, given_formula, given_term
from proofs.language.formulas import And, Atom, Formula, Iff, at_least, equal, negation, whole
from proofs.language.terms import Expression, Named, Node, Sum, variables

Pair = tuple[Expression, Expression]


def rewrite(goal: Goal, witness: Json, context: Context) -> Inference:
    """The conclusion, from another "conclusion" that differs from it only by the "changes".

    Each change is [old, new], of two terms or of two formulas, and old = new or old iff new remains
    to be shown. The last goal is the other conclusion. A name for a term makes no difference.
    """
    other = given_formula(field(witness, "conclusion"))
    pairs: list[Pair] = []
    premises = []
    for old, new in (items(change, 2) for change in items(field(witness, "changes"))):
        if isinstance(old, Formula):
            before, after = given_formula(old), given_formula(new)
            pairs += [(before, after), (negation(before), negation(after))]
            premises.append(goal.showing(Iff(before, after)))
        else:
            sides = given_term(old), given_term(new)
            pairs.append(sides)
            premises.append(goal.showing(equal(*sides)))
    context.work.spend((other.size + goal.conclusion.size) * (1 + len(pairs)))
    require(
        _agree(goal.conclusion, other, pairs), "the conclusions differ by more than the changes"
    )
    return Inference([*premises, goal.showing(other)])


def _agree(old: Expression, new: Expression, pairs: Sequence[Pair]) -> bool:
    if old == new or (old, new) in pairs:
        return True
    if isinstance(old, Named):
        return _agree(old.term, new, pairs)
    if isinstance(new, Named):
        return _agree(old, new.term, pairs)
    if not (isinstance(old, Node) and isinstance(new, Node) and type(old) is type(new)):
        return False
    if len(old.children) != len(new.children) or old.with_children(new.children) != new:
        return False
    if isinstance(old, Sum):  # inside, the letter of its variable means something else
        pairs = [(x, y) for x, y in pairs if old.variable not in variables(x) | variables(y)]
    return all(_agree(x, y, pairs) for x, y in zip(old.children, new.children, strict=True))


def termwise(goal: Goal, witness: Json, context: Context) -> Inference:
    """Two sums with the same variable and the same whole ends are equal if their terms are."""
    match goal.conclusion:
        case Atom("=", (Sum(k, low, high, left), Sum() as other)) if other == Sum(
            k, low, high, other.body
        ):
            context.work.spend(goal.conclusion.size)
            require(k not in goal.variables, "the variable of a sum is in use outside it")
            inside = goal.assuming(at_least(k, low), at_least(high, k))
            ends = goal.showing(And((whole(low), whole(high))))
            return Inference([ends, inside.showing(equal(left, other.body))])
    raise Rejected("the conclusion does not equate two sums with the same ends")
