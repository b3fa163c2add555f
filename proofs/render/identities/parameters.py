"""The cases of an identity with parameters, each multiplied out."""

from collections.abc import Mapping

from proofs.kernel.steps import Step
from proofs.language.evaluation import Evaluator
from proofs.language.terms import Term, multiply, operation, substitute, subtract, variables
from proofs.monomials import multiplied_out
from proofs.render import mathematics
from proofs.render.mathematics import expression, listing, name, number
from proofs.render.parts import Part, Table
from proofs.render.solutions import unmetered
from proofs.rules.identity.parameters import Expansion, in_indices, is_integral
from proofs.rules.identity.quotients import cleared
from proofs.rules.identity.rule import Verified
from proofs.rules.polynomials import Algebra

_ROWS = 12  # of a table of cases
_WIDEST = 70  # characters of TeX in one of its cells


def letters(verified: Verified) -> str:
    """The parameters that the claim has, as "P and Q"; or nothing."""
    used = sorted(verified.scope.parameters & verified.claim.variables)
    return listing(f"${name(x)}$" for x in used) if used else ""


def at(term: Term, point: Mapping[str, int]) -> Term:
    return multiplied_out(substitute(term, point), Expansion(Evaluator(unmetered())))


def _table(verified: Verified, heading: str, cells: Mapping[tuple[int, ...], str]) -> Table:
    header = (*(f"${name(x.name)}$" for x in verified.scope.variables), heading)
    rows = ((*(f"${number(x)}$" for x in key), f"${text}$") for key, text in cells.items())
    return Table(header, tuple(rows))


def both_sides(verified: Verified) -> list[Part]:
    """What the two sides of an equation come to, as far as that is short enough to show."""
    cells, (left, right) = {}, verified.claim.arguments
    bottom = cleared(subtract(left, right), Evaluator(unmetered()))[1]
    supposed = variables(multiply(bottom, *verified.scope.domain.nonzero))
    if not supposed <= verified.scope.parameters:  # a side may have no value in some case
        return []
    if verified.scope.parameters & in_indices(verified.claim):
        return []
    for point in verified.checked[:_ROWS]:
        sides = [at(side, point) for side in (left, right)]
        text = expression(min(sides, key=lambda side: operation(side) == "/"))
        if len(text) > _WIDEST:
            break
        cells[tuple(point.values())] = text
    if len(cells) < min(2, len(verified.checked)) or not cells:
        return []
    opening = "These are the" if len(cells) == len(verified.checked) else "These are the first"
    closing = "So the two sides agree everywhere."
    return [("", f"{opening} cases:"), _table(verified, "both sides", cells), ("", closing)]


def multiples(step: Step) -> list[Part] | None:
    """The first values as multiples of the modulus, if a quotient shows each of them to be one."""
    verified: Verified = step.facts
    if verified.claim.relation != "|" or not all(map(_is_a_quotient, step.premises)):
        return None
    if not verified.bounds or verified.scope.parameters & in_indices(verified.claim):
        return None
    found = (x.facts.quotient for x in step.premises)
    quotients = dict(zip((tuple(x.values()) for x in verified.remaining), found, strict=True))
    (modulus, term), cells = verified.claim.arguments, {}
    for point in verified.checked[:_ROWS]:
        quotient = quotients.get(tuple(point.values()), 0)
        value, product = at(term, point), expression(multiply(modulus, quotient))
        text = " = ".join(dict.fromkeys([expression(value), product]))
        if len(product) > _WIDEST:
            break
        cells[tuple(point.values())] = text if len(text) <= _WIDEST else product
    if not cells:
        return [("", "Long division of the polynomials shows that it does.")]
    told = "They are:" if len(cells) == len(verified.checked) else "They are, beginning with:"
    times = f"${expression(modulus)}$ times " * (modulus != 1)
    closing = f"Each is {times}a polynomial with integer coefficients."
    return [("", told), _table(verified, f"${expression(term)}$", cells), ("", closing)]


def _is_a_quotient(step: Step) -> bool:
    """Whether it is a division of polynomials, whose quotient has integer coefficients."""
    if step.rule != "identity" or [x.rule for x in step.premises] != ["bounds"]:
        return False
    quotient = step.witness.get("quotient")
    return quotient is not None and is_integral(Algebra(unmetered()).polynomial(quotient))


def open_cases(verified: Verified) -> str:
    """After a space, which cases of a divisibility remain; or nothing."""
    if verified.claim.relation != "|" or not verified.remaining or not verified.bounds:
        return ""
    if len(verified.bounds) > 1:
        return " Those that do not multiply out to $0$ follow."
    closed = [point for point in verified.checked if point not in verified.remaining]
    zeros = f" At {listing(map(mathematics.point, closed))} it is $0$." if closed else ""
    return f"{zeros} We turn to {listing(map(mathematics.point, verified.remaining))}."
