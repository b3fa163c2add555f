"""Recurrences and polynomials as plain text that the grammar reads back, or as LaTeX."""

from collections.abc import Iterable

from cfinite.rationals import Rational, decimal
from proofs.identities import Expression, Relation

_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # how tightly a piece of text binds


def number(value: Rational, latex: bool = False) -> str:
    if not latex or value.denominator == 1:
        return decimal(value)
    top, bottom = decimal(abs(value.numerator)), decimal(value.denominator)
    return "-" * (value < 0) + rf"\frac{{{top}}}{{{bottom}}}"


def combination(terms: Iterable[tuple[Rational, str]], latex: bool = False) -> str:
    """A sum of multiples of things; an empty thing is the number 1.

    >>> combination([(-1, "x"), (0, "y"), (3, "z"), (-2, "")])
    '-x + 3*z - 2'
    """
    parts: list[str] = []
    for coefficient, thing in terms:
        if coefficient:
            size = max(coefficient, -coefficient)
            factors = [number(size, latex)] * (size != 1 or not thing)
            product = (r"\," if latex else "*").join(filter(None, [*factors, thing]))
            signs = (" + ", " - ") if parts else ("", "-")
            parts.append(signs[coefficient < 0] + product)
    return "".join(parts) or "0"


def quotient(numerator: list[Rational], denominator: list[Rational]) -> str:
    """A quotient of polynomials in x, each listed from the constant up.

    >>> quotient([0, 1], [1, -1, -1])
    'x/(1 - x - x^2)'
    """
    texts = [
        combination((c, {0: "", 1: "x"}.get(i, f"x^{i}")) for i, c in enumerate(polynomial))
        for polynomial in (numerator, denominator)
    ]
    if texts[1] == "1":
        return texts[0]
    return "/".join(f"({text})" if " " in text or "/" in text else text for text in texts)


def recurrence(coefficients: Iterable[Rational], name: str = "a", latex: bool = False) -> str:
    """The equation alone.

    >>> recurrence([2, 0, -1])
    'a(n) = 2*a(n-1) - a(n-3)'
    """
    terms = ((c, f"{name}(n-{i})") for i, c in enumerate(coefficients, 1))
    return f"{name}(n) = {combination(terms, latex)}"


def values(
    terms: Iterable[Rational], offset: int, name: str = "a", latex: bool = False
) -> list[str]:
    return [f"{name}({n}) = {number(term, latex)}" for n, term in enumerate(terms, offset)]


def expression(node: Expression, binding: int = _SUM) -> str:
    """A tree of the checker, in brackets if it binds less tightly than `binding`."""
    if isinstance(node, str):
        return node
    if not isinstance(node, tuple):
        text, level = number(node), _SUM if node < 0 or node.denominator > 1 else _ATOM
    elif node[0] in ("call", "floor"):
        text, level = f"{node[-2]}({expression(node[-1]).replace(' ', '')})", _ATOM
    elif node[0] == "^":
        text, level = f"{expression(node[1], _ATOM)}^{expression(node[2], _ATOM)}", _POWER
    elif node[0] == "/":
        text, level = f"{expression(node[1], _PRODUCT)}/{expression(node[2], _POWER)}", _PRODUCT
    elif node[0] == "*":
        first = number(node[1]) if isinstance(node[1], Rational) else expression(node[1], _PRODUCT)
        text = "*".join([first, *(expression(factor, _PRODUCT) for factor in node[2:])])
        level = _SUM if text.startswith("-") else _PRODUCT
    elif node[0] == "-":
        before = f"{expression(node[1])} - " if len(node) > 2 else "-"
        text, level = before + expression(node[-1], _PRODUCT), _SUM
    else:
        text, level = " + ".join(map(expression, node[1:])).replace(" + -", " - "), _SUM
    return text if level >= binding else f"({text})"


def relation(statement: Relation) -> str:
    sides = f"{expression(statement.left)} {statement.relation} {expression(statement.right)}"
    residue = statement.start % statement.step
    parts = [sides, f"n >= {number(statement.start)}"]
    if statement.step == 2:
        parts.append(("n even", "n odd")[residue])
    elif statement.step > 2:
        parts.append(f"n = {number(residue)} mod {number(statement.step)}")
    return ", ".join(parts)
