"""Products of powers, perhaps with one linear factor: from a tree to a Shape, and back to text."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd, prod

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.factoring import quick_factors
from cfinite.grammar import Range, Sentence, tree
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from proofs import printing
from proofs.printing import number
from proofs.shapes import MAX_POWERS, MAX_VARIABLES, Line, Power, Shape

MAX_DIGITS = 10_000  # of each number in a family's text; its members may be far longer
_TOO_LARGE = 10**MAX_DIGITS
_MULTIPLIED = 2**64  # larger factors stay apart, so that a factorisation that was typed is kept
_NOT_LINEAR = "an exponent is linear in the variables, as 4+12*i is"
_TOO_LONG = f"a number in a family has at most {MAX_DIGITS:,} digits"

Form = dict[str, Fraction]  # the slope of each variable, and the constant under ""
Substitute = tuple[int, int]  # (step, shift): a variable as typed is step * itself + shift


class OtherForm(Exception):
    """The members are no product of powers. `error` says where they stop being one."""

    def __init__(self, error: InputError) -> None:
        self.error = error


@dataclass
class _Product:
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
            scale, form = sorted((exponent, _form(node.exponent, _NOT_LINEAR)), key=any)
            if any(scale):
                raise OtherForm(node.error(_NOT_LINEAR))
            form = {name: value * scale[""] for name, value in form.items()}
            if any(abs(value) >= _TOO_LARGE for value in form.values()):
                raise node.error(_TOO_LONG)
            self.multiply(node.base, form)
        elif _varies(node):
            message = "a family is a product of powers, with at most one linear factor"
            form = _form(node, message)
            whole = all(value.denominator == 1 for value in form.values())
            if self.line or exponent != {"": 1} or len(form) != 2 or not whole:
                raise OtherForm(node.error(message))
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


def _form(node: Node, otherwise: str) -> Form:
    def bends(part: Node) -> bool:
        if isinstance(part, tree.Product):
            return sum(map(_varies, part.factors)) > 1
        return not isinstance(part, tree.Name | tree.Sum | tree.Negative) and _varies(part)

    if any(map(bends, tree.walk(node))):
        raise OtherForm(node.error(otherwise))
    slopes, constant = grammar.affine(node)
    return {**slopes, "": constant}


def _product(node: Node) -> _Product:
    product = _Product()
    product.multiply(node, {"": Fraction(1)})
    raised = {name for form in product.exponents.values() for name in form}
    if product.line and max(product.line) in raised:
        raise OtherForm(node.error("a linear factor has a variable of its own"))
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
    return formula


def read_powers(sentence: Sentence) -> tuple[Shape, dict[str, Substitute]]:
    """A variable that is fixed, or kept to a residue class, is substituted. Raises OtherForm."""
    formula = members_of(sentence)
    product = _product(formula)
    for clause in sentence.conditions:
        if isinstance(clause, tree.Property) and clause.word == "integer":
            raise clause.error("a variable of a family has a least value, as in i>=0")
        if isinstance(clause, tree.Property):
            raise OtherForm(clause.error("expected a condition such as i >= 1"))
    forms = [*product.exponents.values(), *([product.line] if product.line else [])]
    starts, typed = _apply_ranges(forms, grammar.ranges(sentence.conditions), product.line)
    if isinstance(formula, tree.Name) and formula.name == "n" and typed.pop("n") != (1, 0):
        assert product.line  # n is the member, so it cannot be the j of 2j + 1 too
        product.line["j"], starts["j"] = product.line.pop("n"), starts["n"]
    return _shape(product, starts), typed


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


def _shape(product: _Product, starts: dict[str, int]) -> Shape:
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


@dataclass(frozen=True)
class Monomial:
    """A product with a growing power in it, by the exponent of each prime.

    The key (p, "") holds the constant of p's exponent, and (p, v) its slope in the variable v.
    """

    node: Node
    exponents: dict[tuple[int, str], Fraction]
    line: tuple[str, int, int] | None

    def over(self, other: "Monomial", degree: int = 1) -> Fraction | None:
        """The constant self / other^degree, if it is one of moderate size."""
        keys = self.exponents.keys() | other.exponents.keys()
        rest = {k: self.exponents.get(k, 0) - degree * other.exponents.get(k, 0) for k in keys}
        constant = all(
            not e if name else e.denominator == 1 and abs(e) < 64 for (_, name), e in rest.items()
        )
        if not constant or self.line != other.line or (self.line and degree > 1):
            return None
        return Fraction(prod(Fraction(p) ** int(e) for (p, _), e in rest.items()))

    def times(self, ratio: Fraction) -> "Monomial":
        exponents = Counter(self.exponents)
        for n, sign in ((ratio.numerator, 1), (ratio.denominator, -1)):
            exponents.update({(p, ""): sign * e for p, e in quick_factors(n)})
        factors = tuple(_factors_of(dict(exponents), self.line))
        return Monomial(tree.Product(factors, place=self.node.place), dict(exponents), self.line)  # type: ignore[arg-type]


def _factors_of(
    exponents: dict[tuple[int, str], int], line: tuple[str, int, int] | None
) -> Iterator[Node]:
    def term(size: int, name: str) -> Node:
        return tree.Product((tree.Number(size), tree.Name(name))) if name else tree.Number(size)

    for p in sorted({p for p, _ in exponents}):
        terms = (term(e, name) for (q, name), e in exponents.items() if q == p)
        yield tree.Power(tree.Number(p), tree.Sum(tuple(terms)))
    if line:
        yield tree.Sum((term(line[1], line[0]), term(line[2], "")))


def monomial(node: Node) -> Monomial | None:
    """None unless the node is such a product."""
    if not isinstance(node, tree.Product | tree.Power) or not _varies(node):
        return None
    try:
        product = _product(node)
    except (OtherForm, InputError):
        return None
    line = None
    if product.line:
        letter = max(product.line)
        slope, constant = int(product.line[letter]), int(product.line[""])
        content = gcd(slope, constant)
        line = letter, slope // content, constant // content
        product.multiply(tree.Number(content), {"": Fraction(1)})
    exponents: dict[tuple[int, str], Fraction] = {}
    for base, form in product.exponents.items():
        for p, times in quick_factors(base):
            for name, value in form.items():
                exponents[p, name] = exponents.get((p, name), Fraction(0)) + times * value
    grows = any(name and value for (_, name), value in exponents.items())
    return Monomial(node, exponents, line) if grows else None
