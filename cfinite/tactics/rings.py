"""The checker's arithmetic, done by FLINT."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cfinite.rationals import from_flint, to_flint
from cfinite.residues import polynomial
from proofs.fileformat import Number
from proofs.ring import Terms, X
from proofs.work import Work

_SPEED = 8  # FLINT pays this fraction of the checker's price


class FastTerms(Terms):
    def __init__(self, coefficients: Sequence[int], initial: Sequence[int], work: Work) -> None:
        super().__init__(coefficients, initial, work)
        self._powers_of_x = lru_cache(maxsize=32)(partial(self._power, X))

    def padded(self, remainder: list[int]) -> list[int]:
        return remainder + [0] * (self.order - len(remainder))

    def power(self, base: list[int], n: int, modulus: int) -> list[int]:
        return self._powers_of_x(n, modulus) if base is X else self._power(base, n, modulus)

    def _power(self, base: list[int], n: int, modulus: int) -> list[int]:
        self.pay(1 + 2 * n.bit_length() // _SPEED, modulus)
        return power_modulo(self.coefficients, base, n, modulus)


def power_modulo(coefficients: Sequence[int], base: list[int], n: int, modulus: int) -> list[int]:
    """A polynomial to the n-th power, modulo x^k - c1 x^(k-1) - ... - ck and an integer."""
    if modulus == 1:  # FLINT would abort
        return [0]
    f = polynomial([*(-c % modulus for c in reversed(coefficients)), 1], modulus)
    reduced = polynomial([c % modulus for c in base], modulus) % f
    return list(map(int, reduced.pow_mod(n, f).coeffs())) or [0]


def in_flint(rows: Iterable[tuple[Sequence[Number], Number]], count: int) -> fmpq_mpoly:
    """A polynomial in so many variables, from the exponents and the coefficient of each term."""
    listed = {tuple(map(int, row)): to_flint(c) for row, c in rows}
    return fmpq_mpoly_ctx.get(("x", count), "lex").from_dict(listed)


def rows_of(f: fmpq_mpoly) -> list[tuple[tuple[int, ...], Number]]:
    """The exponents and the coefficient of each term."""
    return [(tuple(map(int, row)), from_flint(c)) for row, c in f.terms()]
