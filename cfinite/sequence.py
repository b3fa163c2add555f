"""A C-finite sequence as one canonical value.

A sequence is C-finite exactly when its generating function is rational, and that fraction in
lowest terms is unique. Sums and Cauchy products are arithmetic on fractions, and the denominator of
a termwise product comes from power sums. For the other operations the number L of initial values is
bounded in advance, and then 2L terms fix the result.
"""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq, fmpq_poly

from cfinite import berlekamp, display, modular, series
from cfinite.errors import InputError
from cfinite.period import period
from cfinite.rationals import Rational, all_to_flint, from_flint, to_flint, whole_number
from cfinite.series import MAX_ORDER as MAX_ORDER
from cfinite.series import require_order as require_order
from proofs.work import DEFAULT_LIMIT, Work

if TYPE_CHECKING:
    import sympy

MAX_OFFSET = 10**6
MAX_COUNT = 5 * 10**6


class Period(NamedTuple):
    """After `preperiod` terms, the residues repeat every `period` terms."""

    preperiod: int
    period: int


@dataclass(frozen=True, init=False, repr=False)
class Sequence:
    """a(n) = c1 a(n-1) + ... + ck a(n-k), after the initial values a(offset), a(offset+1), ....

    The recurrence is made as short as it can be, so equal sequences are equal values.

    >>> Sequence([3, -2], [5, 1, 2])
    Sequence([2], [5, 1])
    """

    coefficients: tuple[Rational, ...]
    initial: tuple[Rational, ...]
    offset: int
    # N and D in lowest terms, with D(0) = 1 and N/D = a(offset) + a(offset+1) x + ...
    _fraction: tuple[fmpq_poly, fmpq_poly] = field(compare=False)

    __iter__ = None  # it would never end: ask for terms(count)

    def __init__(
        self, coefficients: Iterable[Rational], initial: Iterable[Rational], offset: int = 0
    ) -> None:
        c, values = all_to_flint(coefficients), all_to_flint(initial)
        if len(values) < len(c):
            raise InputError(f"order {len(c)} needs {len(c)} initial values, not {len(values)}")
        require_order(len(values))
        bottom = 1 - fmpq_poly([0, *c])
        self._set(series.numerator(values, bottom), bottom, offset, values)

    def _set(
        self, top: fmpq_poly, bottom: fmpq_poly, offset: int, first: list[fmpq] | None
    ) -> None:
        for part in (top, bottom):
            series.require_small([series.height(part)] * part.length())
        common = top.gcd(bottom)
        common *= bottom[0] / common[0]
        if not common.is_one():
            top, bottom = top // common, bottom // common
        length = require_order(series.span(top, bottom))
        first = series.window(top, bottom, 0, length) if first is None else first[:length]
        vars(self).update(
            coefficients=tuple(map(from_flint, (-bottom).coeffs()[1:])),
            initial=tuple(map(from_flint, first)),
            offset=bounded_index(offset),
            _fraction=(top, bottom),
        )

    def __reduce__(self) -> tuple[Any, ...]:  # FLINT's polynomials do not pickle
        return Sequence, (self.coefficients, self.initial, self.offset)

    @staticmethod
    def polynomial(coefficients: Iterable[Rational], offset: int = 0) -> "Sequence":
        """The polynomial in n with these coefficients, from the constant up."""
        p = fmpq_poly(all_to_flint(coefficients))
        count, offset = require_order(p.length()), bounded_index(offset)
        bottom = fmpq_poly([1, -1]) ** count
        first = fmpq_poly([p(offset + i) for i in range(count)])
        return from_fraction(bottom.mul_low(first, count), bottom, offset)

    @staticmethod
    def geometric(ratio: Rational) -> "Sequence":
        """ratio^n, where 0^0 = 1."""
        return Sequence([ratio], [1])

    @staticmethod
    def power_sums(coefficients: Iterable[Rational]) -> "Sequence":
        """The sum of the n-th powers of the roots of x^k - c1 x^(k-1) - ... - ck.

        >>> Sequence.power_sums([0, 1, 1]).terms(8)
        [3, 0, 2, 3, 2, 5, 5, 7]
        """
        c = all_to_flint(coefficients)
        bottom = 1 - fmpq_poly([0, *c])
        return from_fraction(series.power_sums(bottom, require_order(len(c))), bottom)

    @staticmethod
    def from_generating_function(
        numerator: Iterable[Rational], denominator: Iterable[Rational]
    ) -> "Sequence":
        """The series of a quotient of polynomials, each listed from the constant up."""
        top, bottom = fmpq_poly(all_to_flint(numerator)), fmpq_poly(all_to_flint(denominator))
        if bottom.is_zero():
            raise InputError("the denominator is zero")
        common = top.gcd(bottom)
        top, bottom = top // common, bottom // common
        pole = next(i for i, c in enumerate(bottom.coeffs()) if c)
        return from_fraction(top, bottom.right_shift(pole), -pole)

    @staticmethod
    def from_sympy(expression: "sympy.Expr") -> "Sequence":
        """From a generating function in x, t or z, or a closed form in any other symbol."""
        from cfinite.symbolic import generating_function

        return Sequence.from_generating_function(*generating_function(expression))

    @property
    def order(self) -> int:
        return len(self.coefficients)

    @property
    def valid_from(self) -> int:
        """The first n from which the recurrence holds."""
        return self.offset + len(self.initial)

    @property
    def is_integral(self) -> bool:
        """Whether all terms are integers. By Fatou's lemma the coefficients then are, too."""
        return all(value.denominator == 1 for value in self.coefficients + self.initial)

    @property
    def runs_backwards(self) -> bool:
        """Whether the recurrence, solved for its earliest term, gives back the initial values."""
        return _preperiod(self) == 0

    def generating_function(self) -> tuple[list[Rational], list[Rational]]:
        """Numerator and denominator of the sum of a(n) x^n, each from the constant up."""
        top, bottom = self._fraction
        top, bottom = top.left_shift(max(self.offset, 0)), bottom.left_shift(max(-self.offset, 0))
        return list(map(from_flint, top.coeffs())), list(map(from_flint, bottom.coeffs()))

    def to_sympy(self) -> "sympy.Expr":
        """The closed form in the symbol n: over radicals to degree 2, and a RootSum beyond.

        >>> Sequence([5, -6], [2, 5]).to_sympy()
        2**n + 3**n
        """
        from cfinite.symbolic import closed_form

        return closed_form(*self._fraction, self.offset)

    def terms(
        self, count: int, start: int | None = None, modulus: int | None = None
    ) -> list[Rational]:
        """`count` terms from a(start), or from the first; exact, or modulo any number."""
        count = whole_number(count, "the count", 0, MAX_COUNT)
        start = self.offset if start is None else start
        if modulus is None:
            return list(map(from_flint, self._window(start, count)))
        skip = whole_number(start, "the index", self.offset) - self.offset
        m = whole_number(modulus, "the modulus", 1)
        return list(modular.window(*self._fraction, skip, count, m))

    def term(self, n: int, modulus: int | None = None) -> Rational:
        """a(n), by about log n products.

        >>> Sequence([1, 1], [0, 1]).term(10**100, modulus=10**9)
        560546875
        """
        return self.terms(1, whole_number(n, "the index"), modulus)[0]

    def __getitem__(self, n: int) -> Rational:
        return self.term(n)

    def _window(self, start: int, count: int, step: int = 1) -> list[fmpq]:
        skip = whole_number(start, "the index", self.offset) - self.offset
        return series.window(*self._fraction, skip, count, step)

    def period(self, modulus: int, *, limit: int = DEFAULT_LIMIT) -> Period:
        """The least period and pre-period modulo any number.

        >>> Sequence([1, 1], [0, 1]).period(10)
        Period(preperiod=0, period=60)
        """
        m, work = whole_number(modulus, "the modulus", 1), Work(whole_number(limit, "the limit", 1))
        return Period(*period(*self._fraction, m, work))

    def starting_at(self, n: int) -> "Sequence":
        """The same sequence without the terms before a(n)."""
        return from_fraction(*fraction(self, n), n)

    def extended_to(self, n: int) -> "Sequence":
        """The same sequence with earlier terms, back to a(n), from the recurrence run backwards.

        >>> Sequence([1, 1], [0, 1]).extended_to(-5).terms(8)
        [5, -3, 2, -1, 1, 0, 1, 1]
        """
        if bounded_index(n) >= self.offset:
            return self
        first = self.reflected().terms(self.order, 1 - n - self.order)
        return Sequence(self.coefficients, first[::-1], n)

    def reflected(self) -> "Sequence":
        """a(-n), from the last initial value of a on, by the recurrence run backwards.

        >>> Sequence([2], [1]).reflected().terms(3)
        [1, Fraction(1, 2), Fraction(1, 4)]
        """
        if not self.runs_backwards:
            raise InputError(
                f"the sequence has no terms before index {self.offset}: its recurrence does not"
                f" give back the term at {self.valid_from - self.order - 1} when run backwards"
            )
        offset = 1 - self.offset - max(self.order, 1)
        return from_fraction(*series.reflection(*self._fraction), offset)

    def agrees_with(self, other: "Sequence") -> bool:
        """Whether the two have the same term at each index at which both have one.

        >>> powers, later = Sequence([2], [1]), Sequence([2], [8], offset=3)
        >>> powers == later, powers.agrees_with(later)
        (False, True)
        """
        if not isinstance(other, Sequence):
            raise InputError("a comparison needs two sequences")
        if self.coefficients != other.coefficients:  # dropping terms leaves the least recurrence
            return False
        start = max(self.offset, other.offset)
        count = max(len(self.initial), len(other.initial))
        return self._window(start, count) == other._window(start, count)

    def shift(self, v: int) -> "Sequence":
        """a(n + v)."""
        return self.subsequence(1, v)

    def subsequence(self, u: int, v: int = 0) -> "Sequence":
        """a(un + v), from n = 0 or the first n at which it has a value."""
        u, v = whole_number(u, "the step", 1), whole_number(v, "the shift")
        start = max(-((v - self.offset) // u), min(self.offset, 0))
        if u == 1:
            return from_fraction(*fraction(self, start + v), start)
        return recover(
            lambda count: self._window(u * start + v, count, u), len(self.initial), start
        )

    def interlace(self, *others: "Sequence") -> "Sequence":
        """a(0), b(0), ..., a(1), b(1), ...: term dn + r is term n of sequence number r."""
        parts = [self, *map(self._coerce, others)]
        start, d = max(part.offset for part in parts), len(parts)
        fractions, bottom = [fraction(part, start) for part in parts], fmpq_poly([1])
        for _, below in fractions:
            bottom *= below // below.gcd(bottom)
            require_order(d * bottom.degree())
        tops = [above * (bottom // below) for above, below in fractions]
        count = require_order(d * max(top.length() for top in tops)) // d
        mixed = fmpq_poly([top[i] for i in range(count) for top in tops])
        return from_fraction(mixed, bottom(fmpq_poly([1]).left_shift(d)), d * start)

    def stretch(self, d: int) -> "Sequence":
        """a(floor(n/d))."""
        return self.interlace(*[self] * (whole_number(d, "the divisor", 1, MAX_ORDER) - 1))

    def partial_sums(self) -> "Sequence":
        """a(offset) + ... + a(n)."""
        return self.cauchy(Sequence.geometric(1))

    def cauchy(self, other: "Sequence") -> "Sequence":
        """The sum of a(i) b(n-i): the product of the generating functions."""
        if not isinstance(other, Sequence):
            raise InputError("a Cauchy product needs two sequences")
        (a, b), (c, d) = self._fraction, other._fraction
        return from_fraction(a * c, b * d, self.offset + other.offset)

    def _coerce(self, other: "Sequence | Rational") -> "Sequence":
        return other if isinstance(other, Sequence) else Sequence([1], [other], self.offset)

    def __add__(self, other: "Sequence | Rational") -> "Sequence":
        other = self._coerce(other)
        start = max(self.offset, other.offset)
        (a, b), (c, d) = fraction(self, start), fraction(other, start)
        common = b.gcd(d)
        return from_fraction(a * (d // common) + c * (b // common), b * (d // common), start)

    def __mul__(self, other: "Sequence | Rational") -> "Sequence":
        """The termwise product."""
        if not isinstance(other, Sequence):
            top, bottom = self._fraction
            return from_fraction(top * to_flint(other), bottom, self.offset)
        if other == self:
            return self**2
        start = max(self.offset, other.offset)
        early = max(_preperiod(self), _preperiod(other))
        count = require_order(self.order * other.order + early)
        first = list(map(operator.mul, self._window(start, count), other._window(start, count)))
        series.require_small([value.height_bits() for value in first])  # which bounds the rest
        bottom = series.product_denominator(self._fraction[1], other._fraction[1])
        top = series.numerator(first[: bottom.degree() + early], bottom)
        return from_fraction(top, bottom, start, first)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Sequence":
        return self * -1

    def __sub__(self, other: "Sequence | Rational") -> "Sequence":
        return self + -self._coerce(other)

    def __rsub__(self, other: Rational) -> "Sequence":
        return -self + other

    def __truediv__(self, divisor: Rational) -> "Sequence":
        if to_flint(divisor) == 0:
            raise InputError("division by zero")
        return self * from_flint(1 / to_flint(divisor))

    def __pow__(self, exponent: int) -> "Sequence":
        """The termwise power: it lies in the span of the monomials in k shifts."""
        e = whole_number(exponent, "the exponent", 0)
        require_order(e if self.order > 1 else 0)
        series.require_room(e, series.MAX_TERM_BITS)
        bound = math.comb(max(self.order, 1) + e - 1, e) + _preperiod(self)

        def powers(count: int) -> list[fmpq]:
            values = self._window(self.offset, count)
            series.require_small([e * (value.height_bits() - 1) for value in values])
            return [value**e for value in values]

        return recover(powers, bound, self.offset)

    def __repr__(self) -> str:
        def listed(values: tuple[Rational, ...]) -> str:
            texts = (display.number(v).replace("/", ", ") for v in values)
            return ", ".join(f"Fraction({text})" if "," in text else text for text in texts)

        offset = f", offset={self.offset}" if self.offset else ""
        return f"Sequence([{listed(self.coefficients)}], [{listed(self.initial)}]{offset})"

    def __str__(self) -> str:
        rule = f"{display.recurrence(self.coefficients)} for n >= {self.valid_from}"
        return ", ".join([rule, *display.values(self.initial, self.offset)])

    def _repr_latex_(self) -> str:
        rule = display.recurrence(self.coefficients, latex=True)
        first = display.values(self.initial, self.offset, latex=True)
        return "$" + r",\quad ".join([rf"{rule} \quad (n \ge {self.valid_from})", *first]) + "$"


def bounded_index(n: int) -> int:
    return whole_number(n, "a first index", -MAX_OFFSET, MAX_OFFSET)


def from_fraction(
    top: fmpq_poly, bottom: fmpq_poly, offset: int = 0, first: list[fmpq] | None = None
) -> Sequence:
    """The series top/bottom, whose constant term becomes a(offset).

    A caller that has all its initial values, or more, saves their expansion by giving them.
    """
    sequence = object.__new__(Sequence)
    sequence._set(top, bottom, offset, first)
    return sequence


def recover(terms: Callable[[int], list[fmpq]], bound: int, offset: int) -> Sequence:
    """The sequence that is known to need at most `bound` initial values, from terms(count)."""
    return from_fraction(*berlekamp.recover(terms, bound), offset)


def fit(terms: list[fmpq], longest: int, offset: int, work: Work) -> Sequence | None:
    """The sequence that begins with these terms and needs at most `longest` initial values."""
    if (found := berlekamp.shortest(terms, longest, work)) is None:
        return None
    bottom, first = found[0], terms[: found[1]]
    return from_fraction(series.numerator(first, bottom), bottom, offset, first)


def fraction(sequence: Sequence, start: int | None = None) -> tuple[fmpq_poly, fmpq_poly]:
    """The generating function of a(start), a(start+1), ..., perhaps not in lowest terms."""
    if start is None or start == sequence.offset:
        return sequence._fraction
    skip = whole_number(start, "the index", sequence.offset) - sequence.offset
    return series.tail(*sequence._fraction, skip), sequence._fraction[1]


def _preperiod(sequence: Sequence) -> int:
    return len(sequence.initial) - sequence.order
