"""Families as people write them, and their canonical text."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, SupportsIndex

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.grammar import tree
from families.catalogue import entry_of
from families.primality import Test
from proofs.render import mathematics
from proofs.render.mathematics import number
from proofs.shapes import MAX_POWERS, MAX_VARIABLES, Power, Shape
from proofs.work import Undecided, Work

if TYPE_CHECKING:
    import sympy

MAX_DIGITS = 10_000  # of each number in a family's text; its members may be far longer
_TOO_LARGE = 10**MAX_DIGITS
_MULTIPLIED = 2**64  # larger factors stay apart, so that a factorisation that was typed is kept
_NOT_LINEAR = "an exponent is linear in the variables, as 4+12*i is"

Form = dict[str, Fraction]  # an exponent: the slope of each variable, and the constant under ""


@dataclass(frozen=True, init=False, repr=False)
class Family:
    """A multiplier times powers whose exponents are affine in variables. A number is a family.

    >>> family = Family("{2^i·3^j | i > 2}")
    >>> print(family)
    2^i*3^j, i>=3, j>=0
    >>> family.member(i=3, j=1), 72 in family, 12 in family
    (24, True, False)
    """

    shape: Shape  # what a certificate states; not part of the public interface

    def __init__(self, text: "FamilyLike | Shape") -> None:
        if isinstance(text, Family):
            text = text.shape
        elif isinstance(text, SupportsIndex):
            text = number(operator.index(text))
        elif not isinstance(text, str | Shape):
            raise InputError(f"a family is text or an integer, not {type(text).__name__}")
        object.__setattr__(self, "shape", _read(text) if isinstance(text, str) else text)

    def __repr__(self) -> str:
        return f"Family({str(self)!r})"

    def __str__(self) -> str:
        shape = self.shape
        factors = [number(shape.multiplier)] if shape.multiplier > 1 or not shape.powers else []
        factors += [_power_text(power, shape.variables) for power in shape.powers]
        return ", ".join(
            ["*".join(factors), *(f"{v}>={number(s)}" for v, s in self.starts.items())]
        )

    @property
    def starts(self) -> dict[str, int]:
        """Each variable, with its least value."""
        return dict(zip(self.shape.variables, self.shape.starts, strict=True))

    def member(self, **values: int) -> int:
        """The member at these values. A variable that is not given takes its least."""
        starts = self.starts
        if any(
            v not in starts or not isinstance(x, int) or x < starts[v] for v, x in values.items()
        ):
            raise InputError(f"these values give no member of {self}")
        try:
            return self.shape.member(tuple((starts | values).values()), Work())
        except Undecided:
            raise InputError("that member has too many digits to write out") from None

    def __contains__(self, n: int) -> bool:
        shape = self.shape
        if n < 1 or shape.bits(shape.starts) > 2 * n.bit_length() + 1:
            return False
        quotients = {n // self.member()} if n % self.member() == 0 else set()
        for v in range(len(shape.variables)):
            step = 1
            for power in shape.powers:
                step *= power.base ** min(power.slopes[v], n.bit_length())
            for rest in list(quotients):
                while rest % step == 0:
                    quotients.add(rest := rest // step)
        return 1 in quotients

    def _repr_latex_(self) -> str:
        ranges = (rf"{mathematics.name(v)} \ge {number(s)}" for v, s in self.starts.items())
        formula = mathematics.powers(self.shape.factors, self.shape.variables)
        separator = r",\ "
        return rf"$\{{{formula} : {separator.join(ranges)}\}}$" if self.starts else f"${formula}$"

    def to_sympy(self) -> "sympy.Expr":
        """The member as an expression in integer symbols. `starts` has their ranges."""
        import sympy

        symbols = [sympy.Symbol(variable, integer=True) for variable in self.shape.variables]
        powers = (
            sympy.Pow(
                p.base, p.constant + sympy.Add(*map(sympy.Mul, p.slopes, symbols)), evaluate=False
            )
            for p in self.shape.powers
        )
        head = [self.shape.multiplier] * (self.shape.multiplier > 1)
        return sympy.Mul(*head, *powers, evaluate=False)

    @classmethod
    def from_sympy(cls, expression: Any, **starts: int) -> "Family":
        """The family of a SymPy product of powers, with a least value for any of its symbols."""
        return cls(", ".join([str(expression), *(f"{v}>={s}" for v, s in starts.items())]))


FamilyLike = Family | str | SupportsIndex


def _power_text(power: Power, variables: Sequence[str]) -> str:
    terms = [
        v if s == 1 else f"{number(s)}*{v}"
        for v, s in zip(variables, power.slopes, strict=True)
        if s
    ]
    if power.constant > 0 or not terms:
        terms.insert(0, number(power.constant))
    exponent = "+".join(terms) + (number(power.constant) if power.constant < 0 else "")
    if exponent == "1":
        return number(power.base)
    return f"{number(power.base)}^" + (exponent if exponent.isalnum() else f"({exponent})")


def _has_variable(node: tree.Node) -> bool:
    return any(isinstance(part, tree.Name) for part in tree.walk(node))


def _factors(node: tree.Node, exponent: Form) -> Iterator[tuple[int, Form]]:
    """(base, exponent) for each power in node^exponent."""
    if isinstance(node, tree.Product) and not any(
        isinstance(f, tree.Reciprocal) for f in node.factors
    ):
        for factor in node.factors:
            yield from _factors(factor, exponent)
    elif isinstance(node, tree.Power):
        powers = (part for part in tree.walk(node.exponent) if isinstance(part, tree.Power))
        if any(map(_has_variable, powers)):
            raise node.exponent.error(_NOT_LINEAR)
        slopes, constant = grammar.affine(node.exponent)
        scale, form = sorted((exponent, {**slopes, "": constant}), key=any)
        if any(scale):
            raise node.error(_NOT_LINEAR)
        form = {name: value * scale[""] for name, value in form.items()}
        if any(abs(value) >= _TOO_LARGE for value in form.values()):
            raise node.error(f"a number in a family has at most {MAX_DIGITS:,} digits")
        yield from _factors(node.base, form)
    elif _has_variable(node):
        raise node.error("a family is a product of powers, with variables in the exponents only")
    else:
        base = grammar.integer(node)
        if not 1 <= base < _TOO_LARGE:
            raise node.error(f"a factor is a positive integer of at most {MAX_DIGITS:,} digits")
        yield base, exponent


def _read(text: str) -> Shape:
    formula, *conditions = grammar.parse_clauses(text, grammar.LETTERS)
    if isinstance(formula, tree.Relation) and formula.operators == ("=",):
        name, value = formula.sides
        formula = value if isinstance(name, tree.Name) and formula.modulus is None else formula
    if isinstance(formula, tree.Relation):
        raise formula.error("a family begins with its members, as in 2^i*3^j, i>=3")
    forms: dict[int, Form] = {}
    for base, exponent in _factors(formula, {"": Fraction(1)}):
        total = forms.setdefault(base, {"": Fraction(0)})
        total |= {name: total.get(name, 0) + value for name, value in exponent.items()}
    starts = _apply_ranges(list(forms.values()), grammar.ranges(conditions))
    forms.pop(1, None)
    variables = sorted({name for form in forms.values() for name in form if name and form[name]})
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
            raise InputError(f"a number in a family has at most {MAX_DIGITS:,} digits")
        if any(power.slopes) or power.constant > 1:
            powers.append(power)
        elif power.constant and (multiplier == 1 or multiplier * base < _MULTIPLIED):
            multiplier *= base
        elif power.constant:
            powers.append(power)
    powers.sort(key=lambda power: [v for v, slope in enumerate(power.slopes) if slope])
    return Shape(multiplier, tuple(powers), tuple(variables), point)


def _apply_ranges(forms: list[Form], ranges: dict[str, grammar.Range]) -> dict[str, int]:
    """Each variable's start. One that is fixed, or kept to a residue class, is substituted."""
    used = {name for form in forms for name in form if name}
    if stray := sorted(set(ranges) - used):
        raise InputError(f"{stray[0]} has a range, but stands in no exponent")
    starts = {}
    for name in used:
        span = ranges.get(name, grammar.Range())
        first, step = span.first(), span.modulus
        if span.high is None:
            starts[name], shift = divmod(first, step)
        elif span.low is not None and first + step > span.high:
            step, shift = 0, first
        else:
            raise InputError(
                f"a family is infinite, so {name} can have no upper bound; "
                "classify says exactly which exponents pass"
            )
        for form in forms:
            if name in form:
                form[""] += form[name] * shift
                form[name] *= step
    return starts


@cache
def known_families(test: Test) -> tuple[Family, ...]:
    entry = entry_of(test)
    return tuple(map(Family, entry.families if entry else ()))


def known_family(test: Test, n: int) -> str | None:
    """The text of a family in the catalogue that has n as a member."""
    return next((str(family) for family in known_families(test) if n in family), None)
