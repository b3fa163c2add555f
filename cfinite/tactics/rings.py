"""The checker's arithmetic, done by FLINT."""

from collections.abc import Sequence
from functools import lru_cache, partial

from flint import fmpz_mod_poly_ctx, nmod_poly

from proofs.ring import Terms, X
from proofs.work import Work

_SPEED = 8  # FLINT pays this fraction of the checker's price
polynomials_modulo = lru_cache(maxsize=256)(fmpz_mod_poly_ctx)  # a new one runs a primality test


class FastTerms(Terms):
    def __init__(self, coefficients: Sequence[int], initial: Sequence[int], work: Work) -> None:
        super().__init__(coefficients, initial, work)
        self._powers_of_x = lru_cache(maxsize=32)(partial(self._power, X))

    def padded(self, polynomial: list[int]) -> list[int]:
        return polynomial + [0] * (self.order - len(polynomial))

    def power(self, base: list[int], n: int, modulus: int) -> list[int]:
        return self._powers_of_x(n, modulus) if base is X else self._power(base, n, modulus)

    def _power(self, base: list[int], n: int, modulus: int) -> list[int]:
        self.pay(1 + 2 * n.bit_length() // _SPEED, modulus)
        return power_modulo(self.coefficients, base, n, modulus)


def power_modulo(coefficients: Sequence[int], base: list[int], n: int, modulus: int) -> list[int]:
    """A polynomial to the n-th power, modulo x^k - c1 x^(k-1) - ... - ck and an integer."""
    if modulus == 1:  # FLINT would abort
        return [0]
    f = [*(-c % modulus for c in reversed(coefficients)), 1]
    reduced = [c % modulus for c in base]
    if modulus < 2**64 and n < 2**63:
        short = nmod_poly(f, modulus)
        return list(map(int, (nmod_poly(reduced, modulus) % short).pow_mod(n, short))) or [0]
    ring = polynomials_modulo(modulus)
    long = ring([*f])
    return list(map(int, (ring([*reduced]) % long).pow_mod(n, long).coeffs())) or [0]
