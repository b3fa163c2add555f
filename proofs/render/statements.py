"""What a theorem states, in a sentence."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from proofs.language import printing
from proofs.language.terms import combination, multiply, power
from proofs.render.mathematics import expression, listing, name, number, point, powers
from proofs.render.parts import Part
from proofs.shapes import Shape, Values
from proofs.work import Work

_TAKEN = frozenset("abdfmnrvxDEFLMNR")  # letters that mean something else in a proof


def shown(shape: Shape, taken: Iterable[str] = _TAKEN) -> Shape:
    """The family with a free letter for each variable whose own is taken in a proof."""
    return replace(shape, variables=tuple(printing.letters(shape.variables, taken).values()))


def renaming(letters: Mapping[str, str]) -> list[Part]:
    """The paragraph that opens a proof which has these letters for the theorem's, if any differ."""
    changed = [f"${name(new)}$ for ${name(old)}$" for old, new in letters.items() if new != old]
    return [("", f"Write {listing(changed)}.")] if changed else []


def signature(test: tuple[int, ...]) -> str:
    return f"${printing.signature(test)}$"


def assignment(shape: Shape, values: Values, sign: str = "=") -> str:
    return point(shape.point(values), sign)


def members(shape: Shape) -> str:
    """Such as "n = 2^i 3^j with i >= 3 and j >= 0"."""
    line = shape.line
    last = (
        combination([(line.slope, shape.variables[line.variable]), (line.constant, None)])
        if line
        else 1
    )
    formula = f"$n = {powers(shape.factors, shape.variables, last)}$"
    ranges = assignment(shape, shape.starts, r"\ge") if shape.variables else ""
    return f"{formula} with {ranges}" if ranges else formula


def member(shape: Shape, values: Values) -> str:
    """n as a product of powers, and multiplied out if that is short."""
    raised = (power(f.base, f.exponent(values)) for f in shape.factors)
    product = expression(multiply(*raised, shape.linear_factor(values)))
    value = number(shape.member(values, Work())) if shape.bits(values) <= 80 else product
    return product if value == product else f"{product} = {value}"
