"""Products of powers: a multiplier, times powers whose exponents are affine in some variables.

There may be one linear factor too, as in 2^i (2j + 1). `shape_of` reads a term as such a product.

>>> from proofs.language.printing import tight
>>> term = multiply(13, power(power(2, "i"), 3))
>>> shape = shape_of(term, {"i": Range(low=1)}, Evaluator(Work()))
>>> tight(shape.term), shape.member(shape.starts, Work())
('13*2^(3*i)', 104)
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import log, prod
from operator import mul

from proofs.cached import cached_property
from proofs.fileformat import Rejected, require
from proofs.language.evaluation import Evaluator
from proofs.language.lines import Line, as_line
from proofs.language.ranges import ALL, Box, Range
from proofs.language.terms import Apply, Named, Term, combination, multiply, power, variables
from proofs.primes import valuation
from proofs.work import Work

MAX_VARIABLES = 12
MAX_POWERS = 64
_OTHER_FORM = "a term is not a product of powers and of at most one linear factor"

Values = tuple[int, ...]  # one for each variable of a shape


@dataclass(frozen=True)
class Power:
    """base ^ (constant + slopes . variables). Slopes are never negative."""

    base: int
    constant: int
    slopes: tuple[int, ...]

    def exponent(self, values: Sequence[int]) -> int:
        return int(self.constant + sum(map(mul, self.slopes, values)))


@dataclass(frozen=True)
class LinearFactor:
    """slope * (one variable, by its position) + constant. That variable is in no exponent."""

    variable: int
    slope: int
    constant: int

    def value(self, values: Sequence[int]) -> int:
        return self.slope * values[self.variable] + self.constant


@dataclass(frozen=True)
class Shape:
    """The numbers multiplier * powers * line, for the values of the variables in the box."""

    multiplier: int
    powers: tuple[Power, ...]
    variables: tuple[str, ...]
    box: Box
    line: LinearFactor | None = None

    @property
    def starts(self) -> Values:
        return corner(self.box)

    @cached_property
    def factors(self) -> tuple[Power, ...]:
        return (Power(self.multiplier, 1, (0,) * len(self.variables)), *self.powers)

    @property
    def is_n(self) -> bool:
        """Whether the member is just the one variable, and that is called n."""
        return self == Shape(1, (), ("n",), self.box, LinearFactor(0, 1, 0))

    @property
    def term(self) -> Term:
        """Such as 13*2^(17+20*i) or 2^i*(2*j+1). Only a factor 1 is left out."""
        parts: list[Term] = [self.multiplier] if self.multiplier > 1 else []
        for factor in self.powers:
            exponent = affine(factor.constant, factor.slopes, self.variables)
            parts.append(factor.base if exponent == 1 else power(factor.base, exponent))
        if line := self.line:
            parts.append(
                combination([(line.slope, self.variables[line.variable]), (line.constant, None)])
            )
        return multiply(*parts) if len(parts) > 1 else parts[0] if parts else 1

    def checked(self) -> "Shape":
        """The same shape, once its members are seen to be positive integers that grow."""
        require(all(f.exponent(self.starts) >= 0 for f in self.powers), "an exponent is negative")
        require(self.linear_factor(self.starts) >= 1, "the linear factor is not positive")
        unraised = [v for v in range(len(self.box)) if not any(f.slopes[v] for f in self.powers)]
        own = [self.line.variable] if self.line else []
        require(unraised == own, "a variable is unused, or is both in an exponent and a factor")
        return self

    def on(self, ranges: Mapping[str, Range]) -> "Shape":
        """The same product, on the least box that holds these ranges."""
        box = tuple(ranges.get(x, ALL).progression for x in self.variables)
        if box and box == self.box and self._is_checked:
            return self
        return Shape(self.multiplier, self.powers, self.variables, box, self.line).checked()

    @cached_property
    def _is_checked(self) -> bool:
        return bool(self.checked())

    def point(self, values: Values) -> dict[str, int]:
        return dict(zip(self.variables, values, strict=True))

    def linear_factor(self, values: Values) -> int:
        return self.line.value(values) if self.line else 1

    def bits(self, values: Values) -> int:
        """A bound on the length of a member."""
        of_powers = sum(f.base.bit_length() * f.exponent(values) for f in self.factors)
        return of_powers + (self.linear_factor(values) - 1).bit_length()

    def member(self, values: Values, work: Work) -> int:
        work.multiply(1, self.bits(values))
        of_powers = prod(f.base ** f.exponent(values) for f in self.factors)
        return int(of_powers * self.linear_factor(values))

    def compare(self, first: Values, second: Values, work: Work) -> int:
        """Negative, zero or positive as the first member is below, at or above the second."""
        ratio = [(f.base, f.exponent(first) - f.exponent(second)) for f in self.powers]
        if self.line:
            ratio += [(self.line.value(first), 1), (self.line.value(second), -1)]
        logs = [int(log(base) * 2**60) * e for base, e in ratio]  # each right to 1 part in 2^50
        work.spend(2 + len(logs))
        if abs(sum(logs)) << 40 > sum(map(abs, logs)):
            return sum(logs)
        work.multiply(1, sum(base.bit_length() * abs(e) for base, e in ratio))
        above, below = (prod(base ** max(0, s * e) for base, e in ratio) for s in (1, -1))
        return int(above - below)


def affine(constant: int, slopes: Sequence[int], letters: Sequence[str]) -> Term:
    """The term constant + slopes . letters. A positive constant comes first."""
    terms: list[tuple[int, Term | None]] = list(zip(slopes, letters, strict=True))
    return combination([(constant, None), *terms] if constant > 0 else [*terms, (constant, None)])


def shape_of(term: Term, ranges: Mapping[str, Range], evaluator: Evaluator) -> Shape:
    """A term as a product of powers on some ranges. Its variables go by the alphabet."""
    letters = tuple(sorted(variables(term)))
    require(len(letters) <= MAX_VARIABLES, "a product of powers has too many variables")
    multiplier, powers, line = 1, list[Power](), None
    for base, exponent in bases_and_exponents(term, Line(constant=1), evaluator):
        constant, slopes = _coefficients(exponent, letters)
        value, rises = _coefficients(base, letters)
        is_plain = constant == 1 and not any(slopes)
        if any(rises):
            require(is_plain and not line and len(base.terms) == 1, _OTHER_FORM)
            line = LinearFactor(rises.index(max(rises)), max(rises), value)
        elif is_plain and value >= 1 and multiplier == 1 and not powers:
            multiplier = value
        else:
            require(value >= 1, _OTHER_FORM)
            powers += [Power(value, constant, slopes)] if value > 1 else []
    require(len(powers) <= MAX_POWERS, "a product has too many powers")
    return Shape(multiplier, tuple(powers), letters, (), line).on(ranges)


def bases_and_exponents(
    term: Term, exponent: Line, evaluator: Evaluator
) -> Iterator[tuple[Line, Line]]:
    """The bases and exponents of term^exponent."""
    match term:
        case Named(_, inner):
            yield from bases_and_exponents(inner, exponent, evaluator)
        case Apply("*", parts):
            for part in parts:
                yield from bases_and_exponents(part, exponent, evaluator)
        case Apply("^", (base, raised)):
            own = _whole_line(raised, evaluator)
            require(not (own.terms and exponent.terms), _OTHER_FORM)
            evaluator.work.multiply(4, int(own.constant).bit_length())
            both = own * exponent.constant if own.terms else exponent * own.constant
            yield from bases_and_exponents(base, both, evaluator)
        case _:
            yield _whole_line(term, evaluator), exponent


def _whole_line(term: Term, evaluator: Evaluator) -> Line:
    found = as_line(term, evaluator)
    if found is None or found.grain > 1 or not all(isinstance(x, str) for x, _ in found.terms):
        raise Rejected(_OTHER_FORM)
    return found


def _coefficients(line: Line, letters: Sequence[str]) -> tuple[int, tuple[int, ...]]:
    slopes = tuple(int(dict(line.terms).get(x, 0)) for x in letters)
    require(min(slopes, default=0) >= 0, "a factor falls as its variable grows")
    return int(line.constant), slopes


def corner(box: Box) -> Values:
    """The values at a box's least member. In a product of powers that divides all the others."""
    return tuple(start for start, _ in box)


def single(values: Values) -> Box:
    """The box of one member."""
    return tuple((value, 0) for value in values)


def within(inner: Box, outer: Box) -> bool:
    return all(
        (a >= b and (a - b) % t == 0 and s % t == 0) if t else (a, s) == (b, 0)
        for (a, s), (b, t) in zip(inner, outer, strict=True)
    )


def prime_power(shape: Shape, p: int, work: Work) -> tuple[Power, list[Power]]:
    """The power of p in the members, and the powers that make up the rest, the line apart."""
    parts = [(f, *valuation(f.base, p, work)) for f in shape.factors]
    slopes = (sum(e * f.slopes[v] for f, e, _ in parts) for v in range(len(shape.variables)))
    own = Power(p, sum(e * f.constant for f, e, _ in parts), tuple(slopes))
    return own, [Power(rest, f.constant, f.slopes) for f, _, rest in parts if rest > 1]
