"""An index that is a power of the variable: 2^(2^i) + 1 is the term 2^n + 1 at n = 2^i."""

from collections.abc import Iterator
from fractions import Fraction

from proofs.fileformat import Number
from proofs.kernel.goals import Context
from proofs.language.arithmetic import simplest
from proofs.language.terms import (
    Apply,
    Call,
    Term,
    arguments,
    divide,
    multiply,
    operation,
    substitute,
    transform,
    variables,
)
from proofs.rules.classical.polynomials import as_polynomial

_LARGEST = 64  # coefficient in the exponent of an index
_INDEX = "_"  # no variable has this name


def index_base(term: Term, variable: str, context: Context) -> int:
    """The b for which a term is one in b^variable, where that stands in an index or an exponent.

    It is 0 if there is none, and then the index is the variable itself.
    """
    first = next(_inner_powers(term, False), None)
    base, _ = (first and _as_multiple(first, variable, context)) or (0, 0)
    return base if in_index(term, variable, base, context) is not None else 0


def in_index(term: Term, variable: str, base: int, context: Context) -> Term | None:
    """The term in n = base^variable; with the base 0, in n = variable. None if there is none.

    >>> from proofs.language.terms import add, power
    >>> from proofs.work import Work
    >>> in_index(power(5, power(3, add("i", 1))), "i", 3, Context(Work())) == power(
    ...     5, multiply(3, "n")
    ... )
    True
    """

    def change(part: Term) -> Term | None:
        if not base:
            return _INDEX if part == variable else None
        its_base, c = _as_multiple(part, variable, context) or (0, 0)
        if its_base != base:
            return None
        return _INDEX if c == 1 else multiply(c, _INDEX) if c > 1 else divide(_INDEX, c.denominator)

    changed = transform(term, change)
    return substitute(changed, {_INDEX: "n"}) if variables(changed) <= {_INDEX} else None


def _inner_powers(term: Term, is_inside: bool) -> Iterator[Term]:
    """The powers with a varying exponent that stand in an index or in an exponent."""
    parts, is_power = arguments(term), operation(term) == "^"
    if is_inside and is_power and variables(parts[1]):
        yield term
    for position, part in enumerate(parts):
        is_index = isinstance(term, Call) or (is_power and position == 1)
        yield from _inner_powers(part, is_inside or is_index)


def _as_multiple(term: Term, variable: str, context: Context) -> tuple[int, Number] | None:
    """(b, c) if the term is a power that equals c * b^variable. Then c or 1/c is an integer."""
    match term:
        case Apply("^", (int(root), exponent)) if root > 1:
            line = as_polynomial(exponent, variable, context)
            if line and line.degree == 1 and line.slope > 0:
                shift, slope = line.coefficients
                if isinstance(shift, int) and isinstance(slope, int) and line.slope <= _LARGEST:
                    context.work.multiply(2, root.bit_length() * (slope + abs(shift)))
                    return root**slope, simplest(Fraction(root) ** shift)
    return None
