"""A term as (a + b sqrt(d))/c, where a, b, c and d are terms that are usually integers.

Wherever these four are integers with c != 0 and d >= 0, the term has a value, and it is that one.

>>> from proofs.language import printing
>>> from proofs.language.terms import divide
>>> x = quotient_of(add(divide("n", 2), apply("sqrt", "n")))
>>> [printing.expression(part) for part in (x.top, *x.root, x.bottom)]
['n', '2', 'n', '2']
"""

from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from proofs.language.terms import Apply, Named, Term, add, apply, multiply, negate, power

_MOST_NODES, _MOST_FACTORS = 2000, 8


class Quotient(NamedTuple):
    top: Term
    bottom: Term = 1
    root: tuple[Term, Term] | None = None  # b and d


class _Unsuited(Exception):
    """A term has two different roots, or its quotient would be very long."""


@lru_cache(maxsize=256)
def quotient_of(term: Term) -> Quotient | None:
    try:
        return _quotient(term)
    except _Unsuited:
        return None


def _quotient(term: Term) -> Quotient:
    match term:
        case Fraction():
            return Quotient(term.numerator, term.denominator)
        case Named(_, inner):
            return _quotient(inner)
        case Apply("sqrt", (radicand,)):
            return Quotient(0, 1, (1, radicand))
        case Apply("+" | "-" | "*" | "/" | "mod" | "^" as operation, arguments):
            parts = [_quotient(x) for x in arguments]
            if operation == "/" or any(x.bottom != 1 or x.root for x in parts):
                return _combined(operation, parts) or Quotient(term)
    return Quotient(term)


def _combined(operation: str, parts: list[Quotient]) -> Quotient | None:
    match operation, parts:
        case "+", _:
            return reduce(_sum, parts)
        case "-", [*first, last]:
            return reduce(_sum, first, _product(last, Quotient(-1)))
        case "*", _:
            return reduce(_product, parts)
        case "/", [x, y]:
            return _product(x, _inverse(y))
        case "mod", [Quotient(a, b, None), Quotient(c, d, None)]:
            return Quotient(apply("mod", _times(a, d), _times(c, b)), _times(b, d))
        case "^", [Quotient(a, b, None), Quotient(int(e), 1, None)] if e > 0:
            return Quotient(power(a, e), power(b, e))
        case "^", [Quotient(a, int(b), None), Quotient(e, 1, None)] if b:
            return Quotient(power(a, e), power(b, e))
        case "^", [x, Quotient(int(e), 1, None)] if 0 < e <= _MOST_FACTORS:
            return reduce(_product, [x] * e)
    return None


def _sum(x: Quotient, y: Quotient) -> Quotient:
    top = _plus(_times(x.top, y.bottom), _times(y.top, x.bottom))
    bottom = _times(x.bottom, y.bottom)
    if (d := _radicand(x, y)) is None:
        return Quotient(top, bottom)
    multiples = (_times(u.root[0], v.bottom) for u, v in ((x, y), (y, x)) if u.root)
    return Quotient(top, bottom, (reduce(_plus, multiples), d))


def _product(x: Quotient, y: Quotient) -> Quotient:
    top, bottom = _times(x.top, y.top), _times(x.bottom, y.bottom)
    if (d := _radicand(x, y)) is None:
        return Quotient(top, bottom)
    if x.root and y.root:
        top = _plus(top, _times(_times(x.root[0], y.root[0]), d))
    multiples = (_times(u.root[0], v.top) for u, v in ((x, y), (y, x)) if u.root)
    return Quotient(top, bottom, (reduce(_plus, multiples), d))


def _inverse(x: Quotient) -> Quotient:
    """Its top and bottom are multiplied by x's bottom, so that it has no value where x has none."""
    extension = 1 if isinstance(x.bottom, int) and x.bottom else x.bottom
    scale = _times(x.bottom, extension)
    if not x.root:
        return Quotient(scale, _times(x.top, extension))
    b, d = x.root
    norm = _plus(_times(x.top, x.top), negate(_times(_times(b, b), d)))
    return Quotient(_times(scale, x.top), _times(norm, extension), (negate(_times(scale, b)), d))


def _radicand(x: Quotient, y: Quotient) -> Term | None:
    if len(radicands := {u.root[1] for u in (x, y) if u.root}) > 1:
        raise _Unsuited
    return next(iter(radicands), None)


def _plus(x: Term, y: Term) -> Term:
    return y if x == 0 else x if y == 0 else _short(add(x, y))


def _times(x: Term, y: Term) -> Term:
    """A term is not dropped for a factor 0, since it may have no value."""
    if isinstance(x, int) and isinstance(y, int):
        return x * y
    return y if x == 1 else x if y == 1 else _short(multiply(x, y))


def _short(term: Apply) -> Apply:
    if term.size > _MOST_NODES:
        raise _Unsuited
    return term
