"""Products of powers, perhaps with one linear factor: from a tree to a Shape, and back to text."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.grammar import Range, Sentence, tree
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from proofs import printing
from proofs.printing import number
from proofs.shapes import MAX_POWERS, MAX_VARIABLES, Line, Power, Shape

if TYPE_CHECKING:
    import sympy

MAX_DIGITS = 10_000  # of each number in a family's text; its members may be far longer
_TOO_LARGE = 10**MAX_DIGITS
_MULTIPLIED = 2**64  # larger factors stay apart, so that a factorisation that was typed is kept
_TOO_LONG = f"a number in a family has at most {MAX_DIGITS:,} digits"

Form = dict[str, Fraction]  # the slope of each variable, and the constant under ""
Substitute = tuple[int, int]  # (step, shift): a variable as typed is step * itself + shift


class OtherForm(Exception):
    """The members are no such product, or their clauses are more than ranges."""


@dataclass
class Product:
    """The exponent of each base, and the linear factor."""

    exponents: dict[int, Form] = field(default_factory=dict)
    line: Form | None = None

    def multiply(self, node: Node, exponent: Form) -> None:
        """By node^exponent."""
        divides = isinstance(node, tree.Product) and any(
            isinstance(f, tree.Reciprocal) for f in node.factors
        )
        if isinstance(node, tree.Product) and not divides:
            for factor in node.factors:
                self.multiply(factor, exponent)
        elif isinstance(node, tree.Power):
            scale, form = sorted((exponent, _form(node.exponent)), key=any)
            if any(scale):
                raise OtherForm
            form = {name: value * scale[""] for name, value in form.items()}
            if any(abs(value) >= _TOO_LARGE for value in form.values()):
                raise node.error(_TOO_LONG)
            self.multiply(node.base, form)
        elif _varies(node):
            form = _form(node)
            whole = all(value.denominator == 1 for value in form.values())
            if self.line or exponent != {"": 1} or len(form) != 2 or not whole:
                raise OtherForm
            self.line = form
        else:
            base = grammar.integer(node)
            if not 1 <= base < _TOO_LARGE:
                raise node.error(f"a factor is a positive integer of at most {MAX_DIGITS:,} digits")
            total = self.exponents.setdefault(base, {"": Fraction(0)})
            total |= {name: total.get(name, 0) + value for name, value in exponent.items()}


def _varies(node: Node) -> bool:
    calls = (part for part in tree.walk(node) if isinstance(part, tree.Call))
    return any(tree.free_names(node)) or any(call.name not in tree.FUNCTIONS for call in calls)


def _form(node: Node) -> Form:
    def bends(part: Node) -> bool:
        if isinstance(part, tree.Product):
            return sum(map(_varies, part.factors)) > 1
        return not isinstance(part, tree.Name | tree.Sum | tree.Negative) and _varies(part)

    if any(map(bends, tree.walk(node))):
        raise OtherForm
    slopes, constant = grammar.affine(node)
    return {**slopes, "": constant}


def read_product(node: Node) -> Product:
    product = Product()
    product.multiply(node, {"": Fraction(1)})
    raised = {name for form in product.exponents.values() for name in form}
    if product.line and max(product.line) in raised:
        raise OtherForm
    return product


def members_of(sentence: Sentence) -> Node:
    """The formula of a family, without any `n =` before it."""
    formula, *others = sentence.claims
    if others:
        raise others[0].error("give one family at a time")
    if isinstance(formula, tree.Relation) and formula.operators == ("=",):
        name, value = formula.sides
        named = isinstance(name, tree.Name) and name not in tree.free_names(value)
        formula = value if named and formula.modulus is None else formula
    if isinstance(formula, tree.Relation | tree.Property):
        raise formula.error("a family begins with its members, as in 2^i*3^j, i>=3")
    for name in tree.free_names(formula):
        before, after = name.place.text[: name.place.start], name.place.text[name.place.end :]
        if name.name == "x" and re.search(r"[\w)}]\s*$", before[-9:]) and re.match(r"\s*\d", after):
            raise name.error("is x a variable or a product? Write * for a product, as in 2*3^i")
    return formula


def read_powers(sentence: Sentence) -> tuple[Shape, dict[str, Substitute]]:
    """A variable that is fixed, or kept to a residue class, is substituted. Raises OtherForm."""
    formula = members_of(sentence)
    product = read_product(formula)
    for clause in sentence.conditions:
        if isinstance(clause, tree.Property) and clause.word == "integer":
            raise clause.error("a variable of a family has a least value, as in i>=0")
        if not isinstance(clause, tree.Relation) or not _is_range(clause):
            raise OtherForm
    forms = [*product.exponents.values(), *([product.line] if product.line else [])]
    starts, typed = _apply_ranges(forms, grammar.ranges(sentence.conditions), product.line)
    if isinstance(formula, tree.Name) and formula.name == "n" and typed.pop("n") != (1, 0):
        assert product.line  # n is the member, so it cannot be the j of 2j + 1 too
        product.line["j"], starts["j"] = product.line.pop("n"), starts["n"]
    return _shape(product, starts), typed


def _is_range(clause: tree.Relation) -> bool:
    """As against a hypothesis such as k | 2^k - 2, or a definition such as q = 2p - 1."""
    if clause.modulus is not None and _varies(clause.modulus):
        return False
    varying = [side for side in clause.sides if _varies(side)]
    if set(clause.operators) <= {"<", "<=", ">", ">="}:
        return True
    subject, *others = varying or [tree.Name("")]
    if isinstance(subject, tree.Call) and subject.name == "mod":
        subject = subject.arguments[0]
    return not others and isinstance(subject, tree.Name)


def _apply_ranges(
    forms: list[Form], ranges: dict[str, Range], line: Form | None
) -> tuple[dict[str, int], dict[str, Substitute]]:
    used = {name for form in forms for name in form if name}
    if stray := sorted(set(ranges) - used):
        raise InputError(f"{stray[0]} has a range, but stands in no exponent or factor")
    starts, typed = {}, {}
    for name in sorted(used):
        span = ranges.get(name, Range())
        first, step = span.first(), span.modulus
        if line and name in line and line[name] > 0 and span.low is None:
            first = span.first(max(0, -line[""] // line[name] + 1))
            if first != span.first():
                understood(f"{name} starts at {number(first)}, where the members become positive")
        if span.high is None:
            starts[name], shift = divmod(first, step)
        elif span.low is not None and first + step > span.high:
            starts[name], step, shift = 0, 0, first
        else:
            raise InputError(
                f"a family is infinite, so {name} can have no upper bound; "
                "classify says exactly which exponents pass"
            )
        typed[name] = step, shift
        for form in forms:
            if name in form:
                form[""] += form[name] * shift
                form[name] *= step
    return starts, typed


def _shape(product: Product, starts: dict[str, int]) -> Shape:
    forms, letter, slope, constant = product.exponents, "", 0, 0
    if product.line:
        letter = max(product.line)
        slope, constant = int(product.line[letter]), int(product.line[""])
        if slope < 0 or slope * starts[letter] + constant < 1:
            raise InputError(f"the members are not all positive: give {letter} a greater start")
        if max(slope, abs(constant), abs(starts[letter])) >= _TOO_LARGE:
            raise InputError(_TOO_LONG)
        if not (slope and constant):  # a fixed factor is a number, and 2*j is 2 times j
            product.multiply(tree.Number(slope + constant), {"": Fraction(1)})
            letter, slope, constant = letter if slope else "", 1, 0
    forms.pop(1, None)
    raised = {name for form in forms.values() for name in form if form[name]}
    variables = sorted((raised | {letter}) - {""})
    if len(variables) > MAX_VARIABLES or len(forms) > MAX_POWERS:
        raise InputError(f"a family has at most {MAX_VARIABLES} variables and {MAX_POWERS} bases")
    point, multiplier, powers = tuple(starts[name] for name in variables), 1, []
    for base, form in sorted(forms.items()):
        if any(value.denominator != 1 for value in form.values()):
            raise InputError(f"the exponent of {number(base)} is not always a whole number")
        power = Power(base, int(form[""]), tuple(int(form.get(name, 0)) for name in variables))
        if min(power.slopes, default=0) < 0 or power.exponent(point) < 0:
            raise InputError(f"the exponent of {number(base)} is negative for some members")
        if max(map(abs, (power.constant, *power.slopes, *point))) >= _TOO_LARGE:
            raise InputError(_TOO_LONG)
        if any(power.slopes) or power.constant > 1:
            powers.append(power)
        elif power.constant and (multiplier == 1 or multiplier * base < _MULTIPLIED):
            multiplier *= base
        elif power.constant:
            powers.append(power)
    powers.sort(key=lambda power: [v for v, rise in enumerate(power.slopes) if rise])
    line = Line(variables.index(letter), slope, constant) if letter else None
    return Shape(multiplier, tuple(powers), tuple(variables), point, line)


def text(shape: Shape) -> str:
    """The canonical text, which reads back as the same shape."""
    ranges = (f"{v}>={number(s)}" for v, s in zip(shape.variables, shape.starts, strict=True))
    return ", ".join([printing.formula(shape), *ranges])


def contains(shape: Shape, n: int) -> bool:
    if n < 1 or shape.bits(shape.starts) > 2 * n.bit_length() + 1:
        return False
    least = prod(f.base ** f.exponent(shape.starts) for f in shape.factors)
    quotients = {n // least} if n % least == 0 else set()
    for v in range(len(shape.variables)):
        step = prod(power.base ** min(power.slopes[v], n.bit_length()) for power in shape.powers)
        for rest in list(quotients):
            while step > 1 and rest % step == 0:
                quotients.add(rest := rest // step)
    if line := shape.line:
        first = line.value(shape.starts)
        return any(rest >= first and (rest - first) % line.slope == 0 for rest in quotients)
    return 1 in quotients


def to_sympy(shape: Shape) -> "sympy.Expr":
    import sympy

    symbols = [sympy.Symbol(variable, integer=True) for variable in shape.variables]
    factors = [shape.multiplier] * (shape.multiplier > 1)
    for power in shape.powers:
        exponent = power.constant + sympy.Add(*map(sympy.Mul, power.slopes, symbols))
        factors.append(sympy.Pow(power.base, exponent, evaluate=False))
    if line := shape.line:
        factors.append(line.slope * symbols[line.variable] + line.constant)
    return sympy.Mul(*factors, evaluate=False)
