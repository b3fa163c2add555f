"""Words for the rules "induction", "signs" and "apart", with the steps below them."""

from collections.abc import Sequence
from contextlib import suppress

from proofs.building import tidied
from proofs.fileformat import Rejected
from proofs.kernel.goals import given_formula, given_term
from proofs.kernel.steps import Step
from proofs.language.formulas import Atom, Formula, Not, atom, conjuncts
from proofs.language.ranges import Range
from proofs.language.terms import (
    Call,
    ParametricCall,
    Term,
    add,
    multiply,
    operation,
    substitute,
    transform,
    variables,
    walk,
)
from proofs.render.computations import point_of, valued
from proofs.render.equations import written
from proofs.render.mathematics import expression, formula, listing, name, within_ranges
from proofs.render.parts import Part, closed, joined, opened
from proofs.render.premises import Tell
from proofs.render.solutions import evaluator
from proofs.rules.enclosures import enclosure
from proofs.rules.identity.variables import gap_of
from proofs.rules.signs import gap

_LISTED = 3  # first cases that are named one by one


def _plain(claim: Formula, step: Step) -> Formula:
    """With the values of the fixed variables put in, and with > for "not <="."""

    def strict(part: object) -> Formula | None:
        match part:
            case Not(Atom(">=", (smaller, greater))):
                return atom(">", greater, smaller)
        return None

    return transform(tidied(substitute(claim, step.goal.fixed), evaluator()), strict)


def _said(step: Step) -> str:
    return formula(_plain(step.goal.conclusion, step))


def induction(step: Step, tell: Tell) -> list[Part]:
    depth, n = step.witness["depth"], step.witness["variable"]
    firsts, following, reached = step.premises[:depth], step.premises[depth], step.premises[-1]
    values: list[Term] = [first.goal.range(n).first() for first in firsts]
    where, distance = within_ranges({n: step.goal.range(n)}), step.goal.range(n).modulus
    if "start" in step.witness:
        values = [add(given_term(step.witness["start"]), i) for i in range(depth)]
        where, distance = rf"${name(n)} \ge {written(values[0], step)}$", 1
    is_down = step.witness.get("down") is True and "start" not in step.witness
    way = "downwards " * is_down
    opening = f"We show that {_said(step)} for {where}, by induction {way}on ${name(n)}$."
    labels = (f"${name(n)} = {written(value, step)}$" for value in values)
    cases = [(at, x) for at, x in zip(labels, firsts, strict=True) if not x.goal.is_vacuous]
    parts = _first_cases(opening, cases, tell)
    at = [f"${expression(add(n, (-i if is_down else i) * distance))}$" for i in range(depth + 1)]
    earlier = listing(at[:-1]) if depth <= _LISTED else f"each value from {at[0]} to {at[-2]}"
    supposed = "this holds" if len(parts) == 1 else f"the claim {_said(step)} holds"
    going_on = f"Suppose that {supposed} at {earlier}, and go on to {at[-1]}."
    parts += opened(going_on, _argument(following, tell))
    return parts + (tell(reached) if reached is not following and reached.rule != "bounds" else [])


def _first_cases(opening: str, cases: Sequence[tuple[str, Step]], tell: Tell) -> list[Part]:
    parts: list[Part] = [("", opening)]
    if len(cases) > _LISTED and all(point_of(first) is not None for _, first in cases):
        return closed(parts, f"Direct computation shows it from {cases[0][0]} to {cases[-1][0]}.")
    for at, first in cases:
        if point_of(first) is not None:
            parts = closed(parts, f"At {at}, {_in_numbers(first)}.")
        elif first.rule == "induction":
            parts += opened(f"Let {at}.", tell(first))
        elif all(_is_tight(x) for x in (first.premises if first.rule == "and" else [first])):
            parts = closed(parts, f"At {at} the sides are equal.")
        else:
            parts += opened(f"At {at} the claim is that {_said(first)}.", _argument(first, tell))
    return parts


def _is_tight(step: Step) -> bool:
    """Whether an inequality holds because its gap unfolds to 0."""
    is_zero = step.rule == "signs" and not step.witness["products"]
    return is_zero and [premise.rule for premise in step.premises] == ["algebra"]


def _argument(step: Step, tell: Tell) -> list[Part]:
    """The argument for a claim that has just been stated."""
    if step.rule == "and":
        return joined(*(_argument(x, tell) for x in step.premises))
    if step.rule == "compute" and point_of(step) is not None:
        return [("", f"Indeed {_in_numbers(step)}.")]
    return tell(step)


def _in_numbers(step: Step) -> str:
    """A claim at one point, with the values of its sides if they are short."""
    texts = []
    for claim in (_plain(x, step) for x in conjuncts(step.goal.conclusion)):
        match claim:
            case Atom(">" | ">=" as relation, sides) if all(x := [valued(y, {}) for y in sides]):
                sign = ">" if relation == ">" else r"\ge"
                texts.append(f"${x[0]} {sign} {x[1]}$")
            case _:
                texts.append(f"direct computation shows that {formula(claim)}")
    return listing(texts)


def signs(step: Step, tell: Tell) -> list[Part]:
    """The equation, why its factors have their signs, and the arguments that some of those take."""
    equation, *others = step.premises
    left, right = written(gap(step.goal.conclusion).term, step), _sum_of_products(step)
    has_terms = any(isinstance(x, Call | ParametricCall) for x in walk(equation.goal.conclusion))
    how = (
        "By the recurrence,"
        if has_terms and equation.rule == "algebra" and equation.facts
        else "We have"
    )
    text = f"${left}$" if left == right else f"{how} ${left} = {right}$"
    text = f"The difference {text} is" if left == right else f"{text}, which is"
    text += " positive" if gap(step.goal.conclusion).is_strict else " not negative"
    argued = [x for x in others if x.rule not in ("hypothesis", "bounds")]
    reasons = ["by hypothesis"] * any(x.rule == "hypothesis" for x in others)
    if bounds := [*_bounds_in_use(step), *(_said(x) for x in others if x.rule == "bounds")]:
        reasons.append(f"since {', '.join(bounds)}")
    text += f" {listing(reasons)}" if reasons else ""
    text += f"{',' * bool(reasons)} provided that {listing(map(_said, argued))}" if argued else ""
    parts: list[Part] = [("", f"{text}.")]
    if equation.rule != "algebra":
        parts += opened("That equation is an identity.", tell(equation))
    for premise in argued:
        parts += _argument(premise, tell)
    return parts


def _sum_of_products(step: Step) -> str:
    """The gap of an inequality keeps its brackets, so that the reader finds it again."""

    def term(factor: object) -> Term:
        return (
            gap(given_formula(factor)).term if isinstance(factor, Formula) else given_term(factor)
        )

    products, texts = step.witness["products"], []
    for factors in products:
        text = written(multiply(*map(term, factors)), step)
        is_a_sum = len(factors) == 1 and operation(term(factors[0])) in ("+", "-")
        texts.append(f"({text})" if is_a_sum and len(products) > 1 else text)
    total = " + ".join(texts).replace("+ -", "- ") or "0"
    if "divisor" not in step.witness:
        return total
    return rf"\frac{{{total}}}{{{written(term(step.witness['divisor']), step)}}}"


def _bounds_in_use(step: Step) -> list[str]:
    """The ranges and the linear hypotheses on which the signs of the plain factors rest."""
    names, goal = set[str](), step.goal
    for factor in (x for listed in step.witness["products"] for x in listed):
        if not isinstance(factor, Formula) and not _is_never_negative(given_term(factor)):
            names |= variables(given_term(factor)) - goal.fixed.keys()
    used = [premise.goal.conclusion for premise in step.premises]
    lines = (x for x in goal.hypotheses if x not in used and gap_of(x, evaluator()))
    linear = [formula(_plain(x, step)) for x in lines if x.variables <= names | goal.fixed.keys()]
    ends = ({x: Range(goal.range(x).low, goal.range(x).high)} for x in sorted(names))
    return [*filter(None, map(within_ranges, ends)), *linear]


def _is_never_negative(term: Term) -> bool:
    with suppress(Rejected):
        return enclosure(term, {}, evaluator()).low >= 0
    return False


def apart(step: Step, tell: Tell) -> list[Part]:
    (ordered,) = step.premises
    aim = f"We show that {_said(ordered)}." * (ordered.rule != "induction")
    return closed(opened(aim, _argument(ordered, tell)), f"So {_said(step)}.")
