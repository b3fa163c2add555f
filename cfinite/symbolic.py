"""Closed forms, to and from SymPy. Users' text never reaches SymPy, which would evaluate it.

If g^m divides the characteristic polynomial, with g irreducible, its part of a(n) is the sum over
the roots r of g of c(n, r) r^n, where c has degree below m in n and below that of g in r. The sums
of n^j r^(n+i) are rational, so the coefficients of c solve a linear system over Q.
"""

import math
from operator import truediv
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpq_poly

from cfinite import series
from cfinite.errors import InputError
from cfinite.rationals import Rational, all_to_flint, from_flint
from cfinite.sequence import Sequence, fraction, recover, require_order
from proofs.identities import Expression, Relation

MAX_CLOSED_ORDER = 200
_MAX_COST = 2**27
_RADICAL_BITS = 1000  # beyond this SymPy is slow to simplify a square root
_N, _ROOT = sympy.symbols("n r")


def closed_form(sequence: Sequence) -> sympy.Expr:
    """Right for every n from the offset on: a KroneckerDelta mends each term of a pre-period."""
    k = sequence.order
    top, bottom = fraction(sequence)
    if k > MAX_CLOSED_ORDER:
        raise InputError(f"a closed form is found up to order {MAX_CLOSED_ORDER}")
    reach = k + abs(sequence.valid_from)  # the terms involved grow for so many steps
    if k * (k + 100) * (reach * series.height(bottom) + series.height(top)) > _MAX_COST:
        raise InputError("the numbers in the closed form would be too large")
    regular = _regular(sequence)
    total = sympy.Integer(0)
    for n, value in enumerate(sequence.initial[: len(sequence.initial) - k], sequence.offset):
        total += sympy.Rational(value - _two_sided(regular, n)) * sympy.KroneckerDelta(_N, n)
    if k == 0:
        return total
    factors = series.reverse(bottom, k).factor()[1]
    columns = []
    for g, repeats in factors:
        c = [from_flint(-value / g.leading_coefficient()) for value in g.coeffs()[-2::-1]]
        sums = all_to_flint(Sequence.power_sums(c).terms(k + g.degree()))
        for j in range(repeats):
            columns += [[n**j * sums[n + i] for n in range(k)] for i in range(g.degree())]
    first = all_to_flint(_two_sided(regular, n) for n in range(k))
    weights = iter(fmpq_mat(columns).transpose().solve(fmpq_mat(k, 1, first)).entries())
    for g, repeats in factors:
        parts = [[next(weights) for _ in range(g.degree())] for _ in range(repeats)]
        weight = sum(_polynomial(part) * _N**j for j, part in enumerate(parts))
        total += _over_roots(g, weight)
    return total


def _regular(sequence: Sequence) -> Sequence:
    return sequence.starting_at(sequence.valid_from - sequence.order)


def _two_sided(regular: Sequence, n: int) -> Rational:
    """Term n, with the recurrence run backwards where n is before the offset."""
    if n >= regular.offset:
        return regular[n]
    backwards = series.reverse(fraction(regular)[1], regular.order)
    c = [from_flint(-value / backwards[0]) for value in backwards.coeffs()[1:]]
    return Sequence(c, regular.initial[::-1], 1 - regular.valid_from)[-n]


def _polynomial(coefficients: list[fmpq]) -> sympy.Expr:
    return sum(sympy.Rational(from_flint(c)) * _ROOT**i for i, c in enumerate(coefficients))


def _over_roots(g: fmpq_poly, weight: sympy.Expr) -> sympy.Expr:
    polynomial = sympy.Poly(_polynomial(g.coeffs()), _ROOT)
    if g.degree() > 2 or (g.degree() == 2 and series.height(g) > _RADICAL_BITS):
        summand = sympy.Lambda(_ROOT, sympy.factor_terms(weight) * _ROOT**_N)
        return sympy.RootSum(polynomial, summand, auto=False)
    return sum(sympy.expand(weight.subs(_ROOT, r)) * r**_N for r in sympy.roots(polynomial))


def equation(relation: Relation) -> sympy.Eq:
    """The relation in the symbol n, with an undefined function for each sequence."""
    left, right = _expression(relation.left), _expression(relation.right)
    sides = (
        (left, right) if relation.relation == "=" else (sympy.Mod(right, left, evaluate=False), 0)
    )
    return sympy.Eq(*sides, evaluate=False)


def _expression(node: Expression) -> sympy.Expr:
    if not isinstance(node, tuple):
        return _N if node == "n" else sympy.Rational(node.numerator, node.denominator)
    if node[0] == "call":
        return sympy.Function(node[1])(_expression(node[2]))
    parts = [_expression(part) for part in node[1:]]
    if node[0] == "-":
        return sympy.Add(*parts[:-1], -parts[-1])
    operations = {
        "+": sympy.Add,
        "*": sympy.Mul,
        "/": truediv,
        "^": sympy.Pow,
        "floor": sympy.floor,
    }
    return operations[node[0]](*parts)


def from_sympy(expression: Any) -> Sequence:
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
        return Sequence.from_generating_function(top, bottom)

    def terms(count: int) -> list[fmpq]:
        return [_rational(expression.subs(symbol, n)) for n in range(count)]

    return recover(terms, _bound(expression, symbol), 0)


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
