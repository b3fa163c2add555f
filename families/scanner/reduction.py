"""From an integer sequence u to forms that are multiples of it modulo n, and modulo n^2.

Past its pre-period, u(n) = w0(n) + n w1(n) + n^2 w2(n) + ..., where no w has a repeated root or the
root 0. So each runs back to index 0 in rationals, and some D makes them all integer sequences. If n
divides u(n), it divides D w0(n); and if n^2 does, it divides D w0(n) + n D w1(n).
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import lcm, prod

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from cfinite.sequence import Sequence
from families.primality import MAX_ORDER
from families.scanner.targets import Check, Form

MAX_SPLIT_ORDER = 2 * MAX_ORDER  # splitting solves a linear system of this size
MAX_SQUARED_ORDER = 63  # the range of `kernels.squares`
ZERO = Form((0,), (0,), 0, True)

_X = fmpq_poly([0, 1])


@dataclass(frozen=True)
class _Piece:
    """n^degree times the sum of weight(r) r^n over the roots r of an irreducible factor."""

    factor: fmpz_poly
    degree: int
    weight: fmpq_poly

    @cached_property
    def is_constant(self) -> bool:
        return self.factor == fmpz_poly([-1, 1])

    def sums(self, count: int) -> list[fmpq]:
        """At n = 0, 1, ..., without the power of n."""
        weights = self.weight.coeffs()
        traces = _power_sums(self.factor, count + len(weights))
        return [
            sum((w * traces[n + j] for j, w in enumerate(weights)), fmpq(0)) for n in range(count)
        ]


def regular_from(u: Sequence) -> int:
    """The first n past the pre-period."""
    return u.valid_from - u.order


def checks_of(u: Sequence, power: int) -> tuple[Check, ...]:
    """What n >= regular_from(u) has to pass if n^power divides u(n): modulo n, and then n^2.

    There are none if the order is too high for the kernels.

    >>> (check,) = checks_of(Sequence([3, -2], [0, 1], offset=2), 1)  # 2^(n-2) - 1
    >>> check.form
    Form(coefficients=(2,), numerator=(1,), constant=4, invariant=True)
    """
    if u.order > MAX_SPLIT_ORDER:
        return ()
    pieces = _split(u)
    lowest = min((piece.degree for piece in pieces), default=power)
    if lowest >= power:
        return (Check(ZERO),)
    pieces = [_Piece(piece.factor, piece.degree - lowest, piece.weight) for piece in pieces]
    form = _form(pieces, 1)
    if form.order > MAX_ORDER:
        return ()
    if power - lowest > 1 and (finer := _form(pieces, 2)).order <= MAX_SQUARED_ORDER:
        return Check(form), Check(finer, squared=True)
    return (Check(form),)


def _split(u: Sequence) -> list[_Piece]:
    """The pieces that add up to u. With the start s, they span n^i times each t(n - s + j)."""
    k, start = u.order, regular_from(u)
    if k == 0:
        return []
    _, factors = fmpz_poly([*(-int(c) for c in reversed(u.coefficients)), 1]).factor()
    basis = []
    for factor, times in factors:
        traces = _power_sums(factor, k + factor.degree())
        basis += [
            [(start + n) ** i * traces[n + j] for n in range(k)]
            for i in range(times)
            for j in range(factor.degree())
        ]
    terms = fmpq_mat(k, 1, [int(term) for term in u.terms(k, start)])
    weights = iter(fmpq_mat(basis).transpose().solve(terms).entries())
    pieces = []
    for factor, times in factors:
        back = _power_of_x(-start, fmpq_poly(factor))
        for i in range(times):
            weight = fmpq_poly(list(islice(weights, factor.degree()))) * back % fmpq_poly(factor)
            if not weight.is_zero():
                pieces.append(_Piece(factor, i, weight))
    return pieces


def _form(pieces: list[_Piece], depth: int) -> Form:
    """A multiple of the sum of the pieces, modulo n^depth."""
    kept = [piece for piece in pieces if piece.degree < depth]
    constant = fmpq(0)
    if [piece.degree for piece in kept if piece.is_constant] == [0]:
        constant = -next(piece.weight[0] for piece in kept if piece.is_constant)
        kept = [piece for piece in kept if not piece.is_constant]
    invariant = all(piece.degree == 0 == piece.weight.degree() for piece in kept)
    denominators = [int(piece.weight.denom()) for piece in kept if invariant]
    scale = lcm(_denominator(pieces), int(constant.denominator), *denominators)

    # A factor's pieces come by rising degree, so the last one sets its multiplicity.
    powers = {tuple(piece.factor.coeffs()): piece.factor ** (piece.degree + 1) for piece in kept}
    f = prod(powers.values(), start=fmpz_poly([1] if powers else [0, 1]))
    initial = [fmpq(0)] * f.degree()
    for piece in kept:
        sums = piece.sums(len(initial))
        initial = [v + n**piece.degree * sums[n] for n, v in enumerate(initial)]
    return Form.of(
        _coefficients(f), (_whole(scale * v) for v in initial), _whole(scale * constant), invariant
    )


def _denominator(pieces: list[_Piece]) -> int:
    """A number that makes each of w0, w1, ... an integer sequence."""
    denominator = 1
    for degree in {piece.degree for piece in pieces}:
        mine = [piece for piece in pieces if piece.degree == degree]
        order = sum(piece.factor.degree() for piece in mine)
        for terms in zip(*(piece.sums(order) for piece in mine), strict=True):
            denominator = lcm(denominator, int(sum(terms, fmpq(0)).denominator))
    return denominator


def _whole(value: fmpq) -> int:
    assert value.denominator == 1, "a denominator was not cleared"
    return int(value.numerator)


def _coefficients(f: fmpz_poly) -> list[int]:
    return [-int(c) for c in reversed(f.coeffs()[:-1])]


def _power_sums(f: fmpz_poly, count: int) -> list[int]:
    return list(islice(Form.power_sums(_coefficients(f)).terms(), count))


def _power_of_x(exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    base = _X if exponent >= 0 else -modulus.right_shift(1) / modulus[0]
    result = fmpq_poly([1])
    for bit in bin(abs(exponent))[2:]:
        result = result * result * (base if bit == "1" else 1) % modulus
    return result
