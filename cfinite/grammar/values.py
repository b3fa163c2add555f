"""The plain values of trees: numbers, affine forms and the ranges of variables.

The size of a power is estimated before it is computed, so 9^9^9^9 is refused at once.
"""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.grammar.parser import MAX_DIGITS, parse_expression, whole
from cfinite.grammar.tree import Node
from cfinite.rationals import whole_number
from proofs.language.ranges import ALL, EMPTY, Range

MAX_BITS = math.ceil(MAX_DIGITS * math.log2(10))
_TOO_LARGE = f"a number has at most {MAX_DIGITS:,} digits"
_MAX_FACTORIAL = 25_000  # whose factorial has just under MAX_DIGITS digits
_MIRROR = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


def affine(node: Node) -> tuple[dict[str, Fraction], Fraction]:
    """The non-zero slope in each variable, and the constant.

    >>> affine(parse_expression("2(i+1) - j/2", "ij"))
    ({'i': Fraction(2, 1), 'j': Fraction(-1, 2)}, Fraction(2, 1))
    """
    form = {name: value for name, value in _form(node).items() if value}
    return form, form.pop("", Fraction(0))


def _form(node: Node) -> dict[str, Fraction]:
    """The coefficient of each variable, with the constant under the empty name."""
    match node:
        case tree.Number():
            return {"": Fraction(node.value)}
        case tree.Name(name):
            return {name: Fraction(1)}
        case tree.Negative(operand):
            return {name: -value for name, value in _form(operand).items()}
        case tree.Reciprocal(operand):
            with node.blamed():
                return {"": power(rational(operand), -1)}
        case tree.Power(base, exponent):
            with node.blamed():
                return {"": power(rational(base), integer(exponent))}
        case tree.Sum(terms):
            total: dict[str, Fraction] = {}
            for term in terms:
                for name, value in _form(term).items():
                    total[name] = _bounded(node, total.get(name, 0) + value)
            return total
        case tree.Product(factors):
            product = _form(factors[0])
            for factor in factors[1:]:
                scale, product = sorted((product, _form(factor)), key=lambda form: any(form))
                if any(scale):
                    raise factor.error("a product of variables is not linear")
                product = {name: _bounded(node, v * scale[""]) for name, v in product.items()}
            return product
        case tree.Call("factorial", (argument,)):
            if not 0 <= (n := integer(argument)) <= _MAX_FACTORIAL:
                raise node.error(f"a factorial is of a number from 0 to {_MAX_FACTORIAL:,}")
            return {"": Fraction(math.factorial(n))}
        case tree.Call("mod"):
            raise node.error("a remainder cannot stand here; a congruence is written n = 1 mod 4")
    raise node.error("expected a number or a linear expression")


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(node: Node, value: Fraction) -> Fraction:
    if _bits(value) > MAX_BITS:
        raise node.error(_TOO_LARGE)
    return value


def power(base: Fraction, exponent: int) -> Fraction:
    """A power within the limit on digits."""
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    if (_bits(base) - 1) * abs(exponent) > MAX_BITS or _bits(value := base**exponent) > MAX_BITS:
        raise InputError(_TOO_LARGE)
    return value


def rational(node: Node) -> Fraction:
    """The value of an expression without variables."""
    form = _form(node)
    if any(form):  # even with the slope 0, as the x of `n >= 0 x` has
        raise node.error("expected a number")
    return form[""]


def integer(node: Node) -> int:
    value = rational(node)
    if value.denominator != 1:
        raise node.error("expected a whole number")
    return value.numerator


def read_integer(
    text: str, what: str = "the number", low: int | None = None, high: int | None = None
) -> int:
    """One integer in low..high. `what` names it in messages.

    >>> [read_integer(text) for text in ("1e9", "5*10^10", "1_000", "1,000,000", "2.5e+3")]
    [1000000000, 50000000000, 1000, 1000000, 2500]
    """
    plain = str(whole(text)).strip()
    if re.fullmatch(r"[1-9][0-9]{0,2}([, \u202f\xa0][0-9]{3})+", plain):
        plain = re.sub(r"\D", "", plain)
    elif re.fullmatch(r"[0-9.]+[eE]\+[0-9]+", plain):
        plain = plain.replace("+", "")
    try:
        value = integer(parse_expression(plain, ""))
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    return whole_number(value, what, low, high)


def ranges(clauses: Iterable[Node]) -> dict[str, Range]:
    """What clauses such as `i,j >= 1`, `0 < k <= 9`, `n odd` and `n = 2 mod 3` allow.

    >>> from cfinite.grammar import parse_clauses
    >>> ranges(parse_clauses("n > 2 and n odd"))
    {'n': Range(low=3, high=None, residue=1, modulus=2)}
    """
    found: dict[str, Range] = {}
    for clause in clauses:
        if not isinstance(clause, tree.Relation):
            raise clause.error("expected a condition such as n >= 1")
        clause = _as_congruence(clause)
        for operator, (variable, bound) in zip(
            clause.operators, pairwise(clause.sides), strict=True
        ):
            if operator not in _MIRROR:
                raise clause.error(f"a condition cannot use {operator}")
            if not isinstance(variable, tree.Name):
                variable, bound, operator = bound, variable, _MIRROR[operator]
            if not isinstance(variable, tree.Name):
                raise clause.error("a condition compares one variable with a number")
            allowed = _allowed(operator, integer(bound), clause)
            found[variable.name] = found.get(variable.name, ALL) & allowed
            if found[variable.name] == EMPTY:
                raise clause.error("no number meets these conditions")
    return found


def _as_congruence(clause: tree.Relation) -> tree.Relation:
    """`3 | n` and `n % 3 = 0` are both n = 0 mod 3."""
    match clause:
        case tree.Relation((divisor, multiple), ("|",), None):
            return tree.Relation((multiple, tree.Number(0)), ("=",), divisor, place=clause.place)
        case tree.Relation((tree.Call("mod", (subject, modulus)), residue), ("=",), None):
            if not 0 <= integer(residue) < integer(modulus):
                raise clause.error("no number meets these conditions")
            return tree.Relation((subject, residue), ("=",), modulus, place=clause.place)
    return clause


def _allowed(operator: str, bound: int, clause: tree.Relation) -> Range:
    if clause.modulus is None:
        low = bound + (operator == ">") if operator[0] != "<" else None
        return Range(low, bound - (operator == "<") if operator[0] != ">" else None)
    if operator != "=" or (modulus := integer(clause.modulus)) < 1:
        raise clause.error("expected a congruence such as n = 1 mod 3")
    return Range(residue=bound % modulus, modulus=modulus)
