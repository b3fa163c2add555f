"""Words for an induction that shows M | f(n), and for a product of consecutive integers.

Each function returns None unless the checked steps have its form.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial

from proofs.fileformat import size
from proofs.kernel.goals import given_term
from proofs.kernel.steps import Step
from proofs.language.terms import Apply, Term, add, factors, multiply
from proofs.render.computations import point_of
from proofs.render.congruences import owed
from proofs.render.equations import (
    abbreviated,
    by_definitions,
    free_letters,
    in_a_row,
    in_turn,
    places,
    relation,
    sides,
    written,
)
from proofs.render.faults import value_of
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing, name, number, tight, within_ranges
from proofs.render.parts import Part, capital, closed, opened
from proofs.render.premises import Tell
from proofs.rules.unfolding import shifted

Short = Callable[[Term], str]  # writes a term with f(n) for the dividend
_LETTERS = "fghuvw"
_LONGEST = 80  # bits of a first value that is shown
_MOST = 12  # consecutive factors that are written out


def induction(step: Step, tell: Tell, say: Say, letters: str = _LETTERS) -> list[Part] | None:
    """A step of rule "induction", where the next case is a combination of the earlier ones."""
    following, free = step.premises[-1], free_letters(step, letters)
    if relation(step) != "|" or "start" in step.witness or step.witness.get("down") is True:
        return None
    if following.rule != "combination" or following.premises[0].rule != "algebra" or not free:
        return None
    identity, *facts, conditions = following.premises
    general = [x for x in facts if _is_an_instance(x)]
    if any(relation(x) != "|" for x in facts if x not in general):
        return None
    n, (modulus, f) = step.witness["variable"], sides(step)

    def short(term: Term) -> str:
        return written(abbreviated(term, {free[0]: f}, step), step)

    opening = f"Let ${short(f)} = {written(f, step)}$. We use induction on ${name(n)}$."
    parts = opened(opening, _first_cases(step, free[0], tell))
    lemmas = [x for x in facts if x.rule != "hypothesis" and x not in general]
    how = " ".join(map(_citing, general)) or f"{capital(by_definitions(identity))},"
    parts = closed(parts, f"{how} $${short(sides(following)[1])} = {short(_sum(following))}.$$")
    earlier = listing(f"${free[0]}({tight(at)})$" for at in places(step)[:-1])
    supposed = f"${written(modulus, step)}$ divides {earlier}"
    if (text := _with_a_growing_modulus(following, short)) and not lemmas:
        parts = closed(parts, f"Suppose that {supposed}. {text}")
    else:
        subject = "it" if sides(following)[0] == modulus else f"${short(sides(following)[0])}$"
        text = f"So if {supposed}, then {subject} divides ${short(sides(following)[1])}$"
        if sides(following)[0] == modulus == 1:
            are = "are integers" if len(places(step)) > 2 else "is an integer"
            text = f"So if {earlier} {are}, then so is ${short(sides(following)[1])}$"
        needed = listing(say(x.goal.conclusion) for x in lemmas) if lemmas else ""
        parts = closed(parts, f"{text}, provided that {needed}." if needed else f"{text}.")
        parts += owed([x for x in _conditions(conditions) if x.rule != "compute"], tell, say)
    for lemma in lemmas:
        nested = lemma.rule == "induction" and induction(lemma, tell, say, "".join(free[1:]))
        parts += nested or tell(lemma)
    for instance in general:
        parts += opened("It remains to prove the identity.", tell(instance.premises[0]))
    return parts


def _conditions(step: Step) -> Sequence[Step]:
    return step.premises if step.rule == "and" else [step]


def _sum(combination: Step) -> Term:
    """The multiples in a combination. An equation adds none."""
    pairs = zip(combination.witness["parts"], combination.premises[1:-1], strict=True)
    summands: list[Term] = []
    for (c, _), fact in (pair for pair in pairs if relation(pair[1]) == "|"):
        both = [given_term(c), sides(fact)[1]]
        is_long = isinstance(c, Apply) and sides(fact)[0] != sides(combination)[0]
        summands.append(multiply(*both[:: -1 if is_long else 1]))
    if "quotient" in combination.witness:
        summands.append(
            multiply(sides(combination)[0], given_term(combination.witness["quotient"]))
        )
    return add(0, *summands)


def _is_an_instance(fact: Step) -> bool:
    return fact.rule == "instance" and relation(fact) == "=" and bool(fact.witness.get("values"))


def _citing(instance: Step) -> str:
    general, values = instance.premises[0], instance.witness["values"]
    where = within_ranges(general.goal.ranges)
    put = listing(f"${name(x)} = {expression(given_term(term))}$" for x, term in values.items())
    identity = f"${in_a_row(sides(general), general)}${f' for {where}' * bool(where)}"
    return f"We have the identity {identity}. With {put} it gives"


def _with_a_growing_modulus(following: Step, short: Short) -> str | None:
    """For f(n+1) = c f(n), where M(n+1) = r M(n) and r divides c."""
    conditions = _conditions(following.premises[-1])
    if len(conditions) != 1 or [x.rule for x in conditions[0].premises[:2]] != _PRODUCT:
        return None
    second = conditions[0].premises[1]
    if any(x.rule != "hypothesis" for x in second.premises[1:-1]) or relation(second) != "|":
        return None
    (r, c), multiple = map(short, sides(second)), sides(following)[1]
    old, new = short(given_term(conditions[0].witness["parts"][0][0])), short(sides(following)[0])
    reason = f"Then ${r}$ divides ${c}$" if second.witness["parts"] else f"Also ${r}$ divides ${c}$"
    return f"{reason}. So ${new}$, which is ${r}$ times ${old}$, divides ${short(multiple)}$."


_PRODUCT = ["algebra", "combination"]  # the first premises of: r M divides c M, since r divides c


def _first_cases(step: Step, letter: str, tell: Tell) -> list[Part]:
    n, firsts = step.witness["variable"], step.premises[:-1]
    at = [number(first.goal.range(n).first()) for first in firsts]
    values = list(map(_as_a_multiple, firsts))
    if all(values):
        listed = listing(f"${letter}({x}) = {y}$" for x, y in zip(at, values, strict=True))
        return [("", f"First, {listed}.")]
    return in_turn(step, tell)


def _as_a_multiple(step: Step) -> str | None:
    """Such as 18 = 9*2."""
    if step.goal.is_vacuous:
        return None
    if (at := point_of(step)) is not None:
        m, x = (value_of(side, at) for side in sides(step))
        if m is None or x is None or size(x) > _LONGEST:
            return None
        shown = [x, multiply(m, int(Fraction(x) / m))] if x else [0]
        return in_a_row(shown, step)
    if step.rule == "combination" and [x.rule for x in step.premises[:-1]] == ["algebra"]:
        return written(_sum(step), step)
    return None


def consecutive(step: Step, say: Say) -> list[Part] | None:
    """A step of rule "combination" whose quotient has a binomial coefficient as a factor."""
    if [x.rule for x in step.premises[:-1]] != ["algebra"] or "quotient" not in step.witness:
        return None
    parts = [*factors(given_term(step.witness["quotient"])), sides(step)[0]]
    scale, others, found = Fraction(1), list[Term](), None
    for part in parts:
        match part:
            case int():
                scale *= part
            case Apply("binomial", (top, int(k))) if 1 < k <= _MOST and not found:
                found, scale = (part, k), scale / factorial(k)
                others += [shifted(top, -i) for i in reversed(range(k))]
            case _:
                others.append(part)
    if not found or scale.denominator != 1:
        return None
    (binomial, k), product = found, multiply(int(scale), *others)
    equation = in_a_row([sides(step)[1], product], step)
    text = f"We have ${equation}$. " * (" = " in equation)
    text += (
        f"A product of ${k}$ consecutive integers is a multiple of ${k}! = {factorial(k)}$; here "
        f"the quotient is ${expression(binomial)}$. So {say(step.goal.conclusion)}."
    )
    return [("", text)]
