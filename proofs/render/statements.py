"""What a checked claim about a test states, in a sentence."""

from proofs import printing
from proofs.checker import Checked
from proofs.conjectures import Classification, FamilyProof, NumberProof, Refutation
from proofs.render.exponents import describe
from proofs.render.mathematics import (
    expression,
    listing,
    name,
    number,
    powers,
)
from proofs.shapes import Point, Shape
from proofs.work import Work

Result = FamilyProof | NumberProof | Refutation | Classification
_TAKEN = frozenset("abdfmnrvxDEFLMNR")  # letters that mean something else in a proof


def shown(shape: Shape) -> Shape:
    """The family with a free letter for each variable whose own is taken, as n is in 2^n."""
    return printing.apart(shape, _TAKEN)


def signature(test: tuple[int, ...]) -> str:
    return f"${printing.signature(test)}$"


def assignment(shape: Shape, point: Point, sign: str = "=") -> str:
    pairs = zip(shape.variables, point, strict=True)
    return listing(f"${name(variable)} {sign} {number(value)}$" for variable, value in pairs)


def members(shape: Shape) -> str:
    """Such as "n = 2^i 3^j with i >= 3 and j >= 0"."""
    formula = f"$n = {powers(shape.factors, shape.variables, printing.line(shape))}$"
    ranges = assignment(shape, shape.starts, r"\ge") if shape.variables else ""
    return f"{formula} with {ranges}" if ranges else formula


def member(shape: Shape, point: Point) -> str:
    """n as a product of powers, and multiplied out if that is short."""
    raised = (("^", f.base, f.exponent(point)) for f in shape.factors)
    product = expression(("*", *raised, shape.linear_factor(point)))
    value = number(shape.member(point, Work())) if shape.bits(point) <= 80 else product
    return product if value == product else f"{product} = {value}"


def sentence(result: Result) -> str:
    if isinstance(result, Refutation):
        return _refutation(result)
    test, shape = signature(result.statement.test), shown(result.statement.family)
    claim = f"a pseudoprime for the test {test}"
    none = isinstance(result, Classification) and not result.boxes
    if not shape.variables:
        return f"The number {members(shape)} is {'not ' * none}{claim}."
    if none:
        return f"No {members(shape)} is {claim}."
    if not isinstance(result, Classification) or shape.box in result.boxes:
        return f"Every {members(shape)} is {claim}."
    return f"The number {members(shape)} is {claim} exactly for {describe(shape, result.boxes)}."


def summary(result: Checked) -> str:
    """The verdict and the statement, as one line of ASCII."""
    return f"{result.verdict}: {result.plain()}"


def repair(shape: Shape, classification: Classification) -> str:
    if not classification.boxes:
        return "No member is a pseudoprime."
    return f"It holds exactly for {describe(shape, classification.boxes)}."


def fault(result: Refutation) -> str:
    """What is wrong with the counterexample, as the rest of a sentence about it."""
    words = {"one": "is not composite", "prime": "is prime", "fails": "fails"}[result.reason]
    return f"{words} at the prime ${number(result.prime)}$" if result.prime else words


def _refutation(result: Refutation) -> str:
    test, shape = signature(result.statement.test), shown(result.statement.family)
    wrong = fault(result)
    if not shape.variables:
        return f"The number {members(shape)} is not a pseudoprime for the test {test}: it {wrong}."
    return (
        f"Not every {members(shape)} is a pseudoprime for the test {test}. "
        f"{'The smallest' if result.smallest else 'A'} counterexample has "
        f"{assignment(shape, result.point)}: ${'n = ' + member(shape, result.point)}$ {wrong}."
        + (f" {repair(shape, result.repair)}" if result.repair else "")
    )
