"""The rules for the connectives, and for the use of a lemma.

A formula may have no truth value at a point, so "A or not A" is no axiom. Rule "whether" splits on
A only after it has seen that A has a value.
"""

from proofs.fileformat import Json, Rejected, field, integers, items, name, require
from proofs.kernel.goals import Context, Goal, Inference, given_formula, given_term
from proofs.language.formulas import And, Iff, Implies, Or, conjuncts, negation, whole
from proofs.language.terms import substitute
from proofs.rules.intervals import require_truth_value


def hypothesis(goal: Goal, witness: Json, context: Context) -> Inference:
    """The conclusion is a hypothesis, or follows from the ranges; or a range is empty."""
    context.work.spend(goal.conclusion.size * (1 + len(goal.hypotheses) // 4))
    require(goal.is_vacuous or goal.gives(goal.conclusion), "the conclusion is no hypothesis")
    return Inference()


def each_part(goal: Goal, witness: Json, context: Context) -> Inference:
    """A and B and ..., from each of them. Brackets make no difference."""
    context.work.spend(goal.conclusion.size // 4)
    return Inference([goal.showing(part) for part in conjuncts(goal.conclusion)])


def one_part(goal: Goal, witness: Json, context: Context) -> Inference:
    """A or B or ..., from one of them. "path" has its position, and so on into brackets."""
    part = goal.conclusion
    for position in integers(field(witness, "path"), 0):
        if not isinstance(part, Or) or position >= len(part.parts):
            raise Rejected("the conclusion has no such alternative")
        part = part.parts[position]
    return Inference([goal.showing(part)])


def assume(goal: Goal, witness: Json, context: Context) -> Inference:
    """If A then B, from B under the hypothesis A."""
    if not isinstance(goal.conclusion, Implies):
        raise Rejected("the conclusion is no implication")
    supposed, concluded = goal.conclusion.children
    context.work.spend(supposed.size)
    return Inference([goal.assuming(supposed).showing(concluded)])


def modus_ponens(goal: Goal, witness: Json, context: Context) -> Inference:
    """B, from "if A then B" and from A, which is the "formula"."""
    supposed = given_formula(field(witness, "formula"))
    context.work.spend(supposed.size)
    return Inference([goal.showing(Implies(supposed, goal.conclusion)), goal.showing(supposed)])


def either(goal: Goal, witness: Json, context: Context) -> Inference:
    """The last hypothesis is A or B or ..., and the conclusion follows from each in its place."""
    if not goal.hypotheses or not isinstance(last := goal.hypotheses[-1], Or):
        raise Rejected("the last hypothesis has no alternatives")
    context.work.spend(2 * last.size)
    without_it = Goal(goal.ranges, goal.hypotheses[:-1], goal.conclusion)
    return Inference([without_it.assuming(part) for part in last.parts])


def whether(goal: Goal, witness: Json, context: Context) -> Inference:
    """The conclusion follows from a "formula" that has a value, and from its negation."""
    formula = given_formula(field(witness, "formula"))
    require_truth_value(formula, goal.ranges, context.evaluator)
    return Inference([goal.assuming(formula), goal.assuming(negation(formula))])


def both_directions(goal: Goal, witness: Json, context: Context) -> Inference:
    """A iff B, where B has a value: A follows from B, and B is true or A is false."""
    left, right = _equivalence(goal).children
    require_truth_value(right, goal.ranges, context.evaluator)
    return Inference(
        [goal.assuming(right).showing(left), goal.showing(Or((right, negation(left))))]
    )


def both_sides(goal: Goal, witness: Json, context: Context) -> Inference:
    """A iff B, from A and B; or, if "true" is false, from their negations."""
    sides = _equivalence(goal).children
    if field(witness, "true") is not True:
        context.work.spend(goal.conclusion.size)
        sides = negation(sides[0]), negation(sides[1])
    return Inference([goal.showing(side) for side in sides])


def _equivalence(goal: Goal) -> Iff:
    if not isinstance(goal.conclusion, Iff):
        raise Rejected("the conclusion is no equivalence")
    return goal.conclusion


def contradiction(goal: Goal, witness: Json, context: Context) -> Inference:
    """Anything, from a "formula" and its negation."""
    formula = given_formula(field(witness, "formula"))
    context.work.spend(2 * formula.size)
    return Inference([goal.showing(formula), goal.showing(negation(formula))])


def lemma(goal: Goal, witness: Json, context: Context) -> Inference:
    """A "formula" is proved first, and is then a hypothesis."""
    formula = given_formula(field(witness, "formula"))
    context.work.spend(2 * formula.size)
    return Inference([goal.showing(formula), goal.assuming(formula)])


def instance(goal: Goal, witness: Json, context: Context) -> Inference:
    """The conclusion is that of a general theorem, with the terms in "values" for its variables.

    The theorem has the "hypotheses" that are listed, and no others. Its "conclusion" may be left
    out if there are no values. What remains is the theorem; and that here the terms are whole and
    its hypotheses are true.
    """
    listed = witness.get("values", {})
    require(isinstance(listed, dict), "the values are malformed")
    values = {name(x): given_term(term) for x, term in listed.items()}
    supposed = And(tuple(map(given_formula, items(field(witness, "hypotheses")))))
    general = given_formula(field(witness, "conclusion")) if values else goal.conclusion
    are_whole = [whole(term) for term in values.values() if not isinstance(term, int | str)]
    if values:
        context.work.spend((general.size + supposed.size) * And(tuple(are_whole)).size)
        require(substitute(general, values) == goal.conclusion, "the conclusion is no instance")
    context.work.spend(2 * supposed.size)
    applies = And((*are_whole, *substitute(supposed, values).parts))
    return Inference([Goal({}, (), general).assuming(supposed), goal.showing(applies)])
