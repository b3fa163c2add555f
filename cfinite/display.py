"""Sequences as text that the grammar reads back, or as LaTeX.

The mathematics is written by `proofs.language.printing`, or by `proofs.render.mathematics`.
"""

from collections.abc import Iterable

from cfinite.rationals import Rational, decimal
from proofs.language import printing
from proofs.language.recurrences import Recurrence
from proofs.language.terms import combination, power
from proofs.render import mathematics


def number(value: Rational, latex: bool = False) -> str:
    """FLINT writes the digits, since a term may have millions of them."""
    return mathematics.expression(value) if latex and value.denominator > 1 else decimal(value)


def quotient(numerator: list[Rational], denominator: list[Rational]) -> str:
    """A quotient of polynomials in x, each listed from the constant up.

    >>> quotient([0, 1], [1, -1, -1])
    'x/(1 - x - x^2)'
    """

    def written(polynomial: list[Rational]) -> str:
        powers = (None, "x", *(power("x", i) for i in range(2, len(polynomial))))
        return printing.expression(combination(list(zip(polynomial, powers, strict=False))))

    top, bottom = written(numerator), written(denominator)
    if bottom == "1":
        return top
    return "/".join(f"({text})" if " " in text or "/" in text else text for text in (top, bottom))


def recurrence(coefficients: Iterable[Rational], name: str = "a", latex: bool = False) -> str:
    """The equation alone.

    >>> recurrence([2, 0, -1])
    'a(n) = 2*a(n-1) - a(n-3)'
    """
    law = mathematics.law if latex else printing.law
    return law(Recurrence(tuple(coefficients), (), name=name))


def values(
    terms: Iterable[Rational], offset: int, name: str = "a", latex: bool = False
) -> list[str]:
    return [f"{name}({n}) = {number(term, latex)}" for n, term in enumerate(terms, offset)]
