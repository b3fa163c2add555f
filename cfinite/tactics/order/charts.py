"""Where a term in one variable changes its sign.

If r > 0 is a root of f, then f(n)/r^n is monotone wherever f(n+1) - r f(n) keeps one sign, and that
sequence has one root less. So a few far terms find each change of sign, however late it is.

>>> from proofs.language.terms import multiply, power, subtract
>>> from proofs.work import Work
>>> gap = subtract(multiply(1000, power(2, "n")), power(3, "n"))
>>> chart_of(gap, "n", Range(low=0), Search(Work())).runs
[(0, 1), (18, -1)]
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, groupby
from math import prod

from flint import fmpq_poly, fmpz_poly

from cfinite import series
from cfinite.factoring import quick_factors
from cfinite.rationals import Rational, all_to_flint, from_flint, to_flint
from cfinite.sequence import Sequence, fit, fraction
from cfinite.tactics.order.roots import (
    dominant_root,
    factors_of,
    keeping_positive,
    sign_at_dominant_root,
)
from cfinite.tactics.search import Search, Stuck, TooLong
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language import surds
from proofs.language.arithmetic import Value, is_at_least
from proofs.language.formulas import TRUE
from proofs.language.ranges import ALL, Range
from proofs.language.terms import Term
from proofs.rules.identity.rule import order_bounds
from proofs.work import Work

Runs = list[tuple[int, int]]  # the first index and the sign of each run; the last has no end
_HIGHEST = 140  # the order up to which a recurrence is looked for
_NEAR = 128  # terms that are listed; later ones are computed one by one
_SAMPLE, _LONGEST_SAMPLE = 32, 4096  # values of a term whose recurrence does not tell its signs
_LONGEST_WALK = 1024  # terms that are looked at one by one
_GUESSING = 60_000  # steps for the signs of such a term
_CLASSES = (2, 3, 4, 6, 5, 8, 10, 12, 7, 9, 15, 20, 24, 30, 60)


class NoDominantRoot(Stuck):
    """On each of so many residue `classes` one would dominate, unless that is 0."""

    def __init__(self, classes: int = 0) -> None:
        super().__init__(
            "no root of the difference dominates the others, on any residue class that was tried, "
            "and no method is known for the sign of every such sequence"
        )
        self.classes = classes


@dataclass(frozen=True)
class Chart:
    """The signs of a term on an endless range, and its characteristic polynomial if it has one.

    It is a guess, and not exact, if the term is irrational, has no recurrence, or has two
    irrational roots of nearly one size.
    """

    runs: Runs
    polynomial: fmpq_poly | None
    is_exact: bool

    def parts(self, allowed: Range) -> list[tuple[Range, int]]:
        """The parts of a range on which the sign stays the same, each with that sign."""
        ends = [*(start - 1 for start, _ in self.runs[1:]), None]
        runs = zip(self.runs, ends, strict=True)
        found = [(allowed & Range(start, end), sign) for (start, sign), end in runs]
        return [(part, sign) for part, sign in found if part.first() in part]

    def holds_from(self, allowed: Range, is_strict: bool) -> int | None:
        """The first member of a range from which the term is at least 0, or is above 0."""
        first = None
        for part, sign in reversed(self.parts(allowed)):
            if sign < is_strict:
                break
            first = part.low
        return first


def chart_of(
    term: Term, variable: str, allowed: Range, search: Search, looks_far: bool = False
) -> Chart:
    """For a range with a least value. Raises NoDominantRoot, or Rejected if a value is missing.

    With `looks_far`, a chart that is not exact takes in some far values too.
    """
    endless = replace(allowed, high=None)
    earlier = replace(endless, low=1) & ALL  # the recurrence is quicker to find from small terms
    if allowed.first() > max(_NEAR, earlier.first()):
        with suppress(Rejected):
            if (chart := chart_of(term, variable, earlier, search)).polynomial:
                return chart
    key = "chart", term, variable, endless, looks_far
    return search.once(search, key, lambda: _chart(term, variable, endless, search, looks_far))


def _chart(term: Term, variable: str, allowed: Range, search: Search, looks_far: bool) -> Chart:
    start, step = allowed.first(), allowed.modulus

    def value(t: int) -> Value:
        return search.evaluator.value(term, {variable: start + step * t})

    values = [value(t) for t in range(_needed(term, variable, allowed, search))]
    numbers = all_to_flint(map(_as_rational, values))
    sequence = fit(numbers, len(values) // 2 - 1, 0, search.work) if values else None
    is_exact = not any(isinstance(x, surds.Surd) for x in values)
    if sequence is not None and is_exact:
        runs, is_exact = _Signs(*fraction(sequence), search.work).charted(sequence)
    else:
        runs, is_exact = _guessed(lambda t: _sign(value(t), search.work), looks_far, search), False
    polynomial = None if sequence is None else _characteristic(fraction(sequence)[1])
    return Chart([(start + step * t, sign) for t, sign in runs], polynomial, is_exact)


def _needed(term: Term, variable: str, allowed: Range, search: Search) -> int:
    """How many values tell the recurrence of a term; 0 if it is not seen to have one."""
    try:
        (bound,) = order_bounds(term, Goal({variable: allowed}, (), TRUE), search)
    except Rejected:
        return 0
    return 2 * min(bound.side, _HIGHEST) + 2


def _as_rational(x: Value) -> Rational:
    """Each square root gives way to a number of its own, which keeps a recurrence true."""
    if isinstance(x, float):
        raise Rejected("a valuation is infinite")
    return sum(c * prod(root) ** 7 for root, c in surds.parts(x).items())


def _sign(x: Value, work: Work) -> int:
    return 0 if x == 0 else 1 if is_at_least(x, 0, work) else -1


def _merged(signs: Iterable[tuple[int, int]]) -> Runs:
    return [next(run) for _, run in groupby(signs, key=lambda pair: pair[1])]


def _guessed(sign: Callable[[int], int], looks_far: bool, search: Search) -> Runs:
    """The first signs, until the later half of them agree; and perhaps one later change."""
    signs, later = list[int](), Runs()
    with suppress(TooLong), search.at_most(search.steps(10) if looks_far else _GUESSING):
        while not signs or len(set(signs[len(signs) // 2 :])) > 1:
            if len(signs) > 4 * _SAMPLE:
                raise NoDominantRoot(2 if len(set(signs[len(signs) // 2 :: 2])) == 1 else 0)
            signs += [*map(sign, range(len(signs), max(_SAMPLE, 2 * len(signs))))]
        end = len(signs) - 1
        while looks_far and sign(2 * end) == signs[-1] and end < _LONGEST_SAMPLE:
            end *= 2
        later = [*_changes(sign, end, 2 * end)] if looks_far else []
    if not signs:
        raise Rejected("the values of a term are too large to compare")
    return _merged([*enumerate(signs), *later])


def _changes(sign: Callable[[int], int], low: int, high: int) -> Iterator[tuple[int, int]]:
    """The runs between two indices, where the sign only rises or only falls."""
    last = sign(high)
    yield low, (now := sign(low))
    while now != last:
        beyond = high
        while beyond - low > 1:
            middle = (low + beyond) // 2
            low, beyond = (middle, beyond) if sign(middle) == now else (low, middle)
        low = beyond
        yield low, (now := sign(low))


def _characteristic(bottom: fmpq_poly) -> fmpq_poly:
    return series.reverse(bottom, bottom.degree())


def positive_roots(polynomial: fmpq_poly) -> list[Rational]:
    """The positive rational roots that leave a dominant root or none when they are taken out. The
    simple ones come first, and then the large."""
    linear = [(p, times) for p, times in factors_of(polynomial) if p.degree() == 1 and p[0] < 0]
    return [
        from_flint(-p[0])
        for p, _ in sorted(linear, key=lambda x: x[1])
        if polynomial == p or dominant_root(polynomial // p) is not None
    ]


class _Signs:
    """The signs of the coefficients of the series top/bottom, which is in lowest terms."""

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly, work: Work) -> None:
        self.top, self.bottom, self.work = top, bottom, work
        self.polynomial = _characteristic(bottom)
        work.spend(300 + 30 * bottom.degree())

    @cached_property
    def _whole(self) -> tuple[fmpz_poly, fmpz_poly]:
        """The first terms and the characteristic polynomial, of the terms times a geometric
        sequence that makes them whole."""
        scale = fmpq_poly([0, self.bottom.denom()])
        for p, _ in quick_factors(int(self.bottom.denom())):
            while self.bottom(scale / p).denom() == 1:
                scale /= p
        length = series.span(self.top, self.bottom)
        first = series.expand(self.top, self.bottom, max(_NEAR, length))(scale)
        return first.numer(), series.reverse(self.bottom(scale), length).numer()

    def sign(self, t: int) -> int:
        first, modulus = self._whole
        if t < _NEAR:
            return (first[t] > 0) - (first[t] < 0)
        rest = fmpz_poly([1])
        for bit in f"{t:b}":
            self.work.spend(4 + rest.length() * (2 + rest.height_bits() // 150))
            rest = (rest * rest).left_shift(int(bit)) % modulus
        value = sum(c * first[i] for i, c in enumerate(rest.coeffs()))
        return (value > 0) - (value < 0)

    def after(self, coefficients: Iterable[Rational], stride: int = 1) -> "_Signs":
        """Those of f(n + d*stride) - c1 f(n + (d-1)*stride) - ... - cd f(n)."""
        law = 1 - fmpq_poly([0, *map(to_flint, coefficients)])(fmpq_poly([1]).left_shift(stride))
        top = self.top * law
        early = series.expand(top, self.bottom, law.degree())
        top = (top - early * self.bottom).right_shift(law.degree())
        common = top.gcd(self.bottom)
        common /= common[0]
        return _Signs(top // common, self.bottom // common, self.work)

    def charted(self, sequence: Sequence) -> tuple[Runs, bool]:
        """The runs, and whether they are known to be all."""
        if self.bottom.degree() and dominant_root(self.polynomial) is None:
            raise NoDominantRoot(next(self._classes(sequence), 0))
        with suppress(_TooClose):
            return self.runs(), True
        if any(p.degree() == 1 and p[0] > 0 for p, _ in factors_of(self.polynomial)):
            raise NoDominantRoot(2)
        early = [(t, self.sign(t)) for t in range(_NEAR)]
        later = self._monotone([(_NEAR, 0)], self._last or early[-1][1])
        return _merged([*early, *later]), False

    @cached_property
    def _last(self) -> int:
        return sign_at_dominant_root(self.polynomial, _characteristic(self.top))

    def _classes(self, sequence: Sequence) -> Iterator[int]:
        for classes in _CLASSES:
            parts = (fraction(sequence.subsequence(classes, r))[1] for r in range(classes))
            self.work.spend(200 * classes * sequence.order)
            if all(not x.degree() or dominant_root(_characteristic(x)) is not None for x in parts):
                yield classes

    def runs(self) -> Runs:
        if not self.bottom.degree():
            return _merged((t, self.sign(t)) for t in range(self.top.length() + 1))
        if not (last := self._last):
            raise _TooClose
        if roots := positive_roots(self.polynomial):
            return _merged(self._monotone(self.after(roots[:1]).runs(), last))
        return self._walked(last)

    def _monotone(self, slopes: Runs, last: int) -> Iterator[tuple[int, int]]:
        starts = [start for start, _ in slopes]
        end = next(t for t in (starts[-1] + 2**k - 1 for k in count()) if self.sign(t) == last)
        for low, high in zip(starts, [*starts[1:], end], strict=True):
            yield from _changes(self.sign, low, high)

    def _walked(self, last: int) -> Runs:
        """Term by term, up to where a law keeps the last sign."""
        leading, times = factors_of(self.polynomial)[0]
        if (law := keeping_positive(self.polynomial // leading ** (times - 1))) is None:
            raise _TooClose
        pushes = self.after(law.coefficients, law.stride).runs()
        rises = self.after([law.ratio], law.stride) if law.ratio else self
        signs, steady = list[int](), 0
        for t in range(_LONGEST_WALK):
            signs.append(self.sign(t))
            is_steady = t >= pushes[-1][0] and signs[-1] == last != -rises.sign(t)
            steady = steady + 1 if is_steady else 0
            if steady >= law.stride * len(law.coefficients):
                return _merged(enumerate(signs))
        raise _TooClose


class _TooClose(Exception):
    """The largest roots are too close for a law to keep the sign."""
