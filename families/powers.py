"""Products of powers, perhaps with one linear factor, in the one form in which they are printed."""

from collections.abc import Mapping
from math import prod
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.notes import understood
from proofs import Rejected
from proofs.language import printing
from proofs.language.evaluation import Evaluator
from proofs.language.lines import Line, as_line
from proofs.language.printing import number
from proofs.language.ranges import ALL, Range
from proofs.language.terms import Apply, Term, add, multiply, substitute, variables
from proofs.shapes import MAX_POWERS, MAX_VARIABLES, LinearFactor, Power, Shape
from proofs.work import Work

if TYPE_CHECKING:
    import sympy

MAX_DIGITS = 10_000  # of each number in a family's text; its members may be far longer
_TOO_LARGE = 10**MAX_DIGITS
_MULTIPLIED = 2**64  # larger factors stay apart, so that a factorisation that was typed is kept
_TOO_LONG = f"a number in a family has at most {MAX_DIGITS:,} digits"

Substitute = tuple[str, int, int]  # a variable as typed is step * letter + shift


class Product:
    """The exponent of each base, and the linear factor. Raises Rejected for other terms."""

    def __init__(self, term: Term) -> None:
        self.evaluator = Evaluator(Work())
        self.exponents: dict[int, Line] = {}
        self.line: Line | None = None
        self._multiply(term, Line(constant=1))
        raised = {x for exponent in self.exponents.values() for x in exponent.variables()}
        if self.line and self.line.variables() & raised:
            raise Rejected("a variable stands in an exponent and in a factor")

    def _multiply(self, term: Term, exponent: Line) -> None:
        """By term^exponent."""
        match term:
            case Apply("*", factors):
                for factor in factors:
                    self._multiply(factor, exponent)
            case Apply("^", (base, raised)):
                own = self._linear(raised)
                if own.terms and exponent.terms:
                    raise Rejected("an exponent is not linear")
                both = own * exponent.constant if own.terms else exponent * own.constant
                if any(abs(c) >= _TOO_LARGE for c in (both.constant, *dict(both.terms).values())):
                    raise InputError(_TOO_LONG)
                self._multiply(base, both)
            case _ if variables(term):
                line = self._linear(term)
                if (
                    self.line
                    or exponent != Line(constant=1)
                    or len(line.terms) != 1
                    or line.grain > 1
                ):
                    raise Rejected("a factor is not linear")
                self.line = line
            case _:
                value = self.evaluator.value(term, {})
                if not isinstance(value, int) or not 1 <= value < _TOO_LARGE:
                    raise InputError(
                        f"a factor is a positive integer of at most {MAX_DIGITS:,} digits"
                    )
                self.exponents[value] = self.exponents.get(value, Line()) + exponent

    def _linear(self, term: Term) -> Line:
        line = as_line(term, self.evaluator)
        if line is None or not all(isinstance(x, str) for x, _ in line.terms):
            raise Rejected("a term is not linear")
        return line


def canonical(term: Term, ranges: Mapping[str, Range]) -> tuple[Shape, dict[str, Substitute]]:
    """A variable that is fixed, or kept to a residue class, is substituted. Raises Rejected if the
    term is no product of powers."""
    product = Product(term)
    line = product.line
    if stray := sorted(set(ranges) - variables(term)):
        raise InputError(f"{stray[0]} has a range, but stands in no exponent or factor")
    starts, typed = {}, {}
    for x in sorted(variables(term)):
        allowed = ranges.get(x, ALL)
        first, slope = allowed.first(), dict(line.terms).get(x, 0) if line else 0
        if line and slope > 0 and allowed.low is None:
            first = allowed.first(max(0, -line.constant // slope + 1))
            if first != allowed.first():
                understood(f"{x} starts at {number(first)}, where the members become positive")
        if allowed.high is not None and not allowed.is_single:
            raise InputError(
                f"a family is infinite, so {x} can have no upper bound; "
                "classify says exactly which exponents pass"
            )
        step = 0 if allowed.is_single else allowed.modulus
        start, shift = divmod(first, step) if step else (0, first)
        # n is the member, so it cannot be the j of 2j + 1 too.
        letter = "j" if term == "n" and (step, shift) != (1, 0) else x
        starts[letter], typed[x] = start, (letter, step, shift)
    values = {
        x: add(multiply(step, y), shift) if step else shift
        for x, (y, step, shift) in typed.items()
        if (step, shift) != (1, 0)
    }
    return _shape(Product(substitute(term, values)) if values else product, starts), typed


def _shape(product: Product, starts: dict[str, int]) -> Shape:
    exponents, letter, slope, constant = product.exponents, "", 0, 0
    if product.line:
        (letter,) = product.line.variables()
        slope, constant = int(dict(product.line.terms)[letter]), int(product.line.constant)
        if slope < 0 or slope * starts[letter] + constant < 1:
            raise InputError(f"the members are not all positive: give {letter} a greater start")
        if max(slope, abs(constant), abs(starts[letter])) >= _TOO_LARGE:
            raise InputError(_TOO_LONG)
        if not constant:  # 2*j is 2 times j
            exponents[slope], slope = exponents.get(slope, Line()) + 1, 1
    exponents.pop(1, None)
    letters = sorted({letter}.union(*(e.variables() for e in exponents.values())) - {""})
    if len(letters) > MAX_VARIABLES or len(exponents) > MAX_POWERS:
        raise InputError(f"a family has at most {MAX_VARIABLES} variables and {MAX_POWERS} bases")
    first, multiplier, powers = tuple(starts[x] for x in letters), 1, []
    for base, exponent in sorted(exponents.items(), key=lambda pair: pair[0]):
        if exponent.grain > 1:
            raise InputError(f"the exponent of {number(base)} is not always a whole number")
        slopes = tuple(int(dict(exponent.terms).get(x, 0)) for x in letters)
        power = Power(base, int(exponent.constant), slopes)
        if min(power.slopes, default=0) < 0 or power.exponent(first) < 0:
            raise InputError(f"the exponent of {number(base)} is negative for some members")
        if max(map(abs, (power.constant, *power.slopes, *first))) >= _TOO_LARGE:
            raise InputError(_TOO_LONG)
        is_plain = power.constant == 1 and not any(power.slopes)
        if is_plain and (multiplier == 1 or multiplier * base < _MULTIPLIED):
            multiplier *= base
        elif power.constant or any(power.slopes):
            powers.append(power)
    powers.sort(key=lambda power: [v for v, rise in enumerate(power.slopes) if rise])
    line = LinearFactor(letters.index(letter), slope, constant) if letter else None
    return Shape(multiplier, tuple(powers), tuple(letters), tuple((x, 1) for x in first), line)


def text(shape: Shape) -> str:
    """The canonical text, which reads back as the same shape."""
    ranges = (f"{v}>={number(s)}" for v, s in zip(shape.variables, shape.starts, strict=True))
    return ", ".join([printing.tight(shape.term), *ranges])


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
