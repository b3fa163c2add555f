"""A statement's equation in SymPy, with an undefined function for each sequence."""

from operator import truediv

import sympy

from cfinite.errors import InputError
from proofs.identities import Expression, Statement

_OPERATIONS = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "/": truediv,
    "^": sympy.Pow,
    "floor": sympy.floor,
    "mod": sympy.Mod,
    "sqrt": sympy.sqrt,
    "binomial": sympy.binomial,
    "factorial": sympy.factorial,
}


def equation(statement: Statement) -> sympy.Eq:
    claim, *others = statement.claims
    if others:
        raise InputError("a SymPy equation holds one claim, and this statement has several")
    left, right = expression(claim.left), expression(claim.right)
    if claim.relation == "|":
        left, right = sympy.Mod(right, left, evaluate=False), 0
    return sympy.Eq(left, right, evaluate=False)


def expression(node: Expression) -> sympy.Expr:
    """An operation that SymPy lacks, such as a valuation, is an undefined function too."""
    if isinstance(node, str):
        return sympy.Symbol(node)
    if not isinstance(node, tuple):
        return sympy.Rational(node.numerator, node.denominator)
    if node[0] == "call":
        return sympy.Function(node[1])(expression(node[2]))
    if node[0] == "v":
        return sympy.Function(f"v_{node[1]}")(expression(node[2]))
    parts = [expression(part) for part in node[1:]]
    if node[0] == "sum":
        return sympy.Sum(parts[3], tuple(parts[:3]))
    if node[0] == "-":
        return sympy.Add(*parts[:-1], -parts[-1])
    return _OPERATIONS.get(node[0], sympy.Function(node[0]))(*parts)
