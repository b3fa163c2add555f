"""The checker's own printer: checked values as plain ASCII. It is part of the trusted code.

Nothing is simplified, merged or left out, and each product has its `*`. A name from a certificate
cannot pass for a word of the sentence around it or for a known function: see `name` and `apart`.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from proofs.fileformat import Number
from proofs.shapes import Box, Point, Power, Shape, single

if TYPE_CHECKING:
    from proofs.identities import Recurrence

SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly a piece of text binds
_RESERVED = re.compile(
    "abs|binomial|ceil|ceiling|exp|factorial|floor|gcd|kronecker|lcm|log|max|min|mod|sqrt|sum"
    "|all|and|composite|divides|even|every|false|for|if|is|no|not|odd|or|prime|then|with"
    r"|infinity|v_\w+",
    re.IGNORECASE,
)


def number(value: Number) -> str:
    """Decimal has no limit on digits, as `str` has."""
    top = str(Decimal(value.numerator))
    return top if value.denominator == 1 else f"{top}/{Decimal(value.denominator)}"


def name(text: str) -> str:
    """A name that has a meaning of its own gets a ', which no name in a certificate can hold.

    >>> name("F"), name("floor")
    ('F', "floor'")
    """
    return f"{text}'" if _RESERVED.fullmatch(text) else text


def sequence_name(text: str) -> str:
    return "n'" if text == "n" else name(text)


def expression(node: Any, binding: int = SUM) -> str:
    """A tree of the checker, in brackets if it binds less tightly than `binding`.

    Any string is a variable, and an operation with no sign of its own is written as a function.

    >>> expression(("-", ("*", 2, ("call", "F", ("+", "n", 1))), ("kronecker", 5, "n")))
    '2*F(n+1) - kronecker(5, n)'
    >>> expression(("sum", "k", 0, "n", ("^", -1, "k")))
    'sum((-1)^k, k=0..n)'
    """
    text, level = _written(node)
    return text if level >= binding else f"({text})"


def _written(node: Any) -> tuple[str, int]:
    if isinstance(node, str):
        return name(node), ATOM
    if not isinstance(node, tuple):
        return number(node), SUM if node < 0 or node.denominator > 1 else ATOM
    op, *parts = node
    if op == "+":
        first, *others = map(expression, parts)
        signed = (f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in others)
        return first + "".join(signed), SUM
    if op == "-":
        before = f"{expression(parts[0])} - " if len(parts) == 2 else "-"
        return before + expression(parts[-1], PRODUCT), SUM
    if op == "*":
        first = expression(parts[0], PRODUCT if isinstance(parts[0], tuple) else SUM)
        text = "*".join([first, *(expression(part, PRODUCT) for part in parts[1:])])
        return text, SUM if text[0] == "-" else PRODUCT
    if op == "/":
        return f"{expression(parts[0], PRODUCT)}/{expression(parts[1], POWER)}", PRODUCT
    if op == "^":
        return f"{expression(parts[0], ATOM)}^{expression(parts[1], ATOM)}", POWER
    if op == "call":
        return f"{sequence_name(parts[0])}({tight(parts[1])})", ATOM
    if op == "v":
        return f"v_{tight(parts[0], ATOM)}({tight(parts[1])})", ATOM
    if op == "sum":
        variable, low, high, body = parts
        return f"sum({expression(body)}, {name(variable)}={tight(low)}..{tight(high)})", ATOM
    return f"{op}({', '.join(map(tight, parts))})", ATOM


def tight(node: Any, binding: int = SUM) -> str:
    """Without spaces, as in an index or an exponent."""
    return expression(node, binding).replace(" ", "")


def linear(terms: Iterable[tuple[Number, Any]]) -> Any:
    """The tree of a sum of multiples of trees, where None stands for 1. Zero terms are left out."""

    def multiple(c: Number, thing: Any) -> Any:
        if thing is None:
            return c
        return thing if c == 1 else ("-", thing) if c == -1 else ("*", c, thing)

    kept = [multiple(c, thing) for c, thing in terms if c]
    return ("+", *kept) if len(kept) > 1 else kept[0] if kept else 0


def earlier(letter: str, coefficients: Iterable[Number]) -> Any:
    """The tree of a recurrence's right side."""
    lags = enumerate(coefficients, 1)
    return linear((c, ("call", letter, ("-", "n", lag))) for lag, c in lags)


def law(letter: str, coefficients: Iterable[Number]) -> str:
    """A recurrence alone.

    >>> law("a", [2, 0, -1])
    'a(n) = 2*a(n-1) - a(n-3)'
    """
    return f"{sequence_name(letter)}(n) = {expression(earlier(letter, coefficients))}"


def recurrence(letter: str, sequence: "Recurrence") -> str:
    """A sequence's whole definition: its law, where that starts, and the terms before."""
    first = sequence.offset + len(sequence.initial)
    values = [
        f"{sequence_name(letter)}({number(n)}) = {number(value)}"
        for n, value in enumerate(sequence.initial, sequence.offset)
    ]
    text = f"{law(letter, sequence.coefficients)} for n >= {number(first)}"
    return f"{text}, with {', '.join(values)}" if values else text


def definitions(sequences: Iterable[tuple[str, "Recurrence"]]) -> str:
    """A sentence "Let ... . " for each named sequence."""
    return "".join(f"Let {recurrence(letter, sequence)}. " for letter, sequence in sequences)


def signature(test: Iterable[int]) -> str:
    return f"({', '.join(map(number, test))})"


def letters(variables: Sequence[str], taken: Iterable[str]) -> dict[str, str]:
    """Each variable's name in a text that uses the `taken` names: its own, or else a free one."""
    used = {*taken}
    spare = chain("ijklstuwyz", (f"i{j}" for j in count(1)))
    free = (letter for letter in spare if letter not in used and letter not in variables)
    return {v: next(free) if v in used else v for v in variables}


def apart(shape: Shape, taken: Iterable[str] = ("n",)) -> Shape:
    """The same family with no variable that has a taken name, so that n = 2^n becomes n = 2^i."""
    return replace(shape, variables=tuple(letters(shape.variables, taken).values()))


def renamed(node: Any, names: Mapping[str, str]) -> Any:
    """A tree with new names for its variables, as `letters` gives them."""
    if not isinstance(node, tuple):
        return names.get(node, node) if isinstance(node, str) else node
    kept = 2 if node[0] == "call" else 1
    return (*node[:kept], *(renamed(part, names) for part in node[kept:]))


def affine(constant: int, slopes: Sequence[int], variables: Sequence[str]) -> Any:
    """The tree of constant + slopes . variables."""
    terms = list(zip(slopes, variables, strict=True))
    return linear([(constant, None), *terms] if constant > 0 else [*terms, (constant, None)])


def _power(power: Power, variables: Sequence[str]) -> str:
    exponent = tight(affine(power.constant, power.slopes, variables), ATOM)
    return number(power.base) + ("" if exponent == "1" else f"^{exponent}")


def line(shape: Shape) -> Any:
    """The tree of a family's linear factor, which is 1 if it has none."""
    if not shape.line:
        return 1
    variable = shape.variables[shape.line.variable]
    return linear([(shape.line.slope, variable), (shape.line.constant, None)])


def _product(shape: Shape, last: Any) -> str:
    """A shape's multiplier and powers, times a tree. Only a factor 1 is left out."""
    factors = [number(shape.multiplier)] if shape.multiplier > 1 else []
    factors += [_power(power, shape.variables) for power in shape.powers]
    if last != 1:
        factors.append(tight(last, PRODUCT if factors else SUM))
    return "*".join(factors) or "1"


def formula(shape: Shape) -> str:
    """The members of a family, such as 13*2^(17+20*i) or 2^i*(2*j+1)."""
    return _product(shape, line(shape))


def member(shape: Shape, point: Point) -> str:
    """One member, as a product."""
    powers = tuple(Power(power.base, power.exponent(point), ()) for power in shape.powers)
    return _product(Shape(shape.multiplier, powers, (), ()), shape.linear_factor(point))


def progression(variable: str, start: int, step: int) -> str:
    """The values start, start + step, ... of a variable.

    >>> progression("e", 37, 20), progression("e", 37, 0)
    ('e >= 37 and e = 17 (mod 20)', 'e = 37')
    """
    if step == 0:
        return f"{name(variable)} = {number(start)}"
    bound = f"{name(variable)} >= {number(start)}"
    if step == 1:
        return bound
    return f"{bound} and {name(variable)} = {number(start % step)} (mod {number(step)})"


def box(variables: Sequence[str], ranges: Box) -> str:
    pairs = zip(variables, ranges, strict=True)
    return " and ".join(progression(variable, *values) for variable, values in pairs)


def boxes(variables: Sequence[str], union: Iterable[Box]) -> str:
    """Each box as it stands."""
    return "; or ".join(box(variables, ranges) for ranges in union)


def point(variables: Sequence[str], values: Point) -> str:
    return box(variables, single(values))


def family(shape: Shape) -> str:
    """Such as "n = 2^i*3^j with i >= 3 and j >= 0". The shape comes from `apart`."""
    ranges = f" with {box(shape.variables, shape.box)}" if shape.variables else ""
    return f"n = {formula(shape)}{ranges}"
