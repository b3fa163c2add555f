"""Closed forms, to and from SymPy. Users' text never reaches SymPy, which would evaluate it.

If g^m divides the characteristic polynomial, with g irreducible, its part of a(n) is the sum over
the roots r of g of c(n, r) r^n, where c has degree below m in n and below that of g in r. The sums
of n^j r^(n+i) are rational, so the coefficients of c solve a linear system over Q.
"""

import math
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpq_poly

from cfinite import berlekamp, series
from cfinite.errors import InputError
from cfinite.rationals import Rational, from_flint
from cfinite.series import require_order

MAX_CLOSED_ORDER = 200
_MAX_COST = 2**27
_RADICAL_BITS = 1000  # beyond this SymPy is slow to simplify a square root
_N, _ROOT = sympy.symbols("n r")


def closed_form(top: fmpq_poly, bottom: fmpq_poly, offset: int) -> sympy.Expr:
    """Right for every n from the offset on: a KroneckerDelta mends each term of a pre-period."""
    k, length = bottom.degree(), series.span(top, bottom)
    if k > MAX_CLOSED_ORDER:
        raise InputError(f"a closed form is found up to order {MAX_CLOSED_ORDER}")
    reach = k + abs(offset + length)  # the terms involved grow for so many steps
    if k * (k + 100) * (reach * series.height(bottom) + series.height(top)) > _MAX_COST:
        raise InputError("the numbers in the closed form would be too large")
    irregular, regular = divmod(top, bottom)
    total = sympy.Integer(0)
    for n, value in enumerate(irregular.coeffs(), offset):
        total += sympy.Rational(from_flint(value)) * sympy.KroneckerDelta(_N, n)
    if k == 0:
        return total
    factors = series.reverse(bottom, k).factor()[1]
    columns = []
    for g, repeats in factors:
        below = series.reverse(g, g.degree()) / g.leading_coefficient()
        sums = series.window(series.power_sums(below, g.degree()), below, 0, k + g.degree())
        for j in range(repeats):
            columns += [[n**j * sums[n + i] for n in range(k)] for i in range(g.degree())]
    if offset <= 0:  # a(0), ..., a(k - 1), by the recurrence run forwards or backwards
        first = series.window(regular, bottom, -offset, k)
    else:
        first = series.window(*series.reflection(regular, bottom), offset, k)[::-1]
    weights = iter(fmpq_mat(columns).transpose().solve(fmpq_mat(k, 1, first)).entries())
    for g, repeats in factors:
        parts = [[next(weights) for _ in range(g.degree())] for _ in range(repeats)]
        weight = sum(_polynomial(part) * _N**j for j, part in enumerate(parts))
        total += _over_roots(g, weight)
    return total


def _polynomial(coefficients: list[fmpq]) -> sympy.Expr:
    return sum(sympy.Rational(from_flint(c)) * _ROOT**i for i, c in enumerate(coefficients))


def _over_roots(g: fmpq_poly, weight: sympy.Expr) -> sympy.Expr:
    polynomial = sympy.Poly(_polynomial(g.coeffs()), _ROOT)
    if g.degree() > 2 or (g.degree() == 2 and series.height(g) > _RADICAL_BITS):
        summand = sympy.Lambda(_ROOT, sympy.factor_terms(weight) * _ROOT**_N)
        return sympy.RootSum(polynomial, summand, auto=False)
    return sum(sympy.expand(weight.subs(_ROOT, r)) * r**_N for r in sympy.roots(polynomial))


def generating_function(expression: Any) -> tuple[list[Rational], list[Rational]]:
    """Numerator and denominator, from the constant up, of a generating function or closed form."""
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"expected a SymPy expression, not {type(expression).__name__}")
    symbol, *others = expression.free_symbols or [_N]
    if others or expression.has(sympy.Float):
        raise InputError("expected an exact expression in one symbol")
    if str(symbol) in series.VARIABLES:
        if not expression.is_rational_function(symbol):
            raise InputError("the generating function is not rational")
        pair = (sympy.Poly(part, symbol) for part in sympy.fraction(sympy.together(expression)))
        top, bottom = ([from_flint(_rational(c)) for c in p.all_coeffs()[::-1]] for p in pair)
        return top, bottom

    def terms(count: int) -> list[fmpq]:
        return [_rational(expression.subs(symbol, n)) for n in range(count)]

    above, below = berlekamp.recover(terms, _bound(expression, symbol))
    return list(map(from_flint, above.coeffs())), list(map(from_flint, below.coeffs()))


def _rational(value: sympy.Expr) -> fmpq:
    for tidy in (sympy.expand, sympy.radsimp, sympy.simplify):
        if value.is_Rational:
            break
        value = sympy.expand(tidy(value))
    if not value.is_Rational:
        raise InputError("the expression takes a value that is not a rational number")
    return fmpq(int(value.p), int(value.q))


def _bound(e: sympy.Expr, n: sympy.Symbol) -> int:
    """A bound on the initial values that the expression needs, from its shape."""

    def linear(part: sympy.Expr) -> bool:
        return bool(part.is_polynomial(n) and sympy.degree(part, n) == 1)

    if n not in e.free_symbols:
        return 1
    if e.is_polynomial(n) and not e.has(sympy.RootSum):
        return require_order(int(max(sympy.degree(e, n), 0)) + 1)
    if e.is_Add or e.is_Mul:
        bounds = [_bound(part, n) for part in e.args]
        return require_order(sum(bounds) if e.is_Add else math.prod(bounds))
    if e.is_Pow and n not in e.base.free_symbols and linear(e.exp) and e.base != 0:
        return 1
    if e.is_Pow and e.exp.is_Integer and e.exp > 0:
        power = require_order(int(e.exp))
        return require_order(math.comb(_bound(e.base, n) + power - 1, power))
    if isinstance(e, sympy.RootSum):
        return require_order(int(e.poly.degree()) * _bound(e.fun.expr, n))
    if isinstance(e, sympy.KroneckerDelta) and n in e.args and (at := sum(e.args) - n).is_Integer:
        return require_order(max(int(at), 0) + 1)
    if e.func in (sympy.fibonacci, sympy.lucas, sympy.cos, sympy.sin) and linear(e.args[0]):
        return 2
    raise InputError(f"cannot tell that {str(e)[:60]} is C-finite")
