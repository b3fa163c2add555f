"""A target, split by the parity of n into cases with one generator gamma = x^2.

At n = 2k + parity, v(n) is a linear form in gamma^k. At order 1, gamma is the integer g = b^2. At
order 2 with c2 = +-1 it has norm 1 and trace t = c1^2 + 2 c2, and W(k) is the trace of gamma^k.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import gcd, lcm

from flint import fmpz

from families.scanner.targets import Target, symbol_table

LONGEST_BITS = 1 << 10  # of a coefficient, an initial value or the constant
MOST_CLASSES, LARGEST_CLASS_MODULUS = 8, 1 << 30


@dataclass(frozen=True)
class Case:
    """The n = 2k + parity with n | terms[0] y + terms[1] y' - constant, for gamma^k = y + y' gamma.

    At order 1, y' is 0. The conjugate terms are those of v with the two roots exchanged.
    """

    order: int
    parity: int
    base: int  # g or t
    terms: tuple[int, int]  # v(parity) and v(parity + 2)
    conjugate: tuple[int, int]
    constant: int
    root: int  # b, or at order 2 the discriminant
    classes: tuple[int, ...]  # the wanted n, modulo `modulus`, which is even
    modulus: int

    def power(self, k: int, modulus: int | None = None) -> tuple[int, int]:
        """The coordinates of gamma^k: exact, or modulo a number."""
        if self.order == 1:
            return pow(self.base, k, modulus) if modulus else int(fmpz(self.base) ** k), 0
        y, z = (1, 0) if modulus else (fmpz(1), fmpz(0))
        for bit in f"{k:b}":
            y, z = (y - z) * (y + z), z * (2 * y + self.base * z)
            if bit == "1":
                y, z = -z, y + self.base * z
            if modulus:
                y, z = y % modulus, z % modulus
        return int(y), int(z)

    def trace(self, k: int) -> int:
        """g^k or W(k)."""
        y, z = self.power(k)
        return self.order * y + self.base * z

    def values(self, n: int, modulus: int | None = None) -> list[int]:
        """v(n) - constant, and then its conjugate if that is another sequence."""
        y, z = self.power(n // 2, modulus)
        both = dict.fromkeys([self.terms, self.conjugate])
        return [first * y + second * z - self.constant for first, second in both]

    def ladder_form(self, terms: tuple[int, int]) -> tuple[int, int, int]:
        """A, B and C such that the value divides A g^k + C, or A W(k) + B W(k + 1) + C."""
        (first, second), t = terms, self.base
        if self.order == 1:
            return first, 0, -self.constant
        a, b, scale = (t * t - 2) * first - t * second, 2 * second - t * first, t * t - 4
        common = gcd(a, b, scale)
        return a // common, b // common, -self.constant * scale // common

    @property
    def discriminant(self) -> int:
        """A number that is a square modulo each prime at which the congruence can be met."""
        (first, second), t = self.terms, self.base
        if self.order == 1:
            return first * self.constant
        return 4 * (first**2 - t * first * second + second**2) + (t * t - 4) * self.constant**2


@lru_cache(maxsize=16)
def cases_of(target: Target) -> tuple[Case, ...] | None:
    """None unless v is a b^n with |b| > 1, or has order 2, c2 = +-1 and real irrational roots.

    >>> from families.scanner.targets import Form
    >>> [(case.base, case.terms) for case in cases_of(Target(Form.power_sums([1, 1])))]
    [(3, (2, 3)), (3, (1, 4))]
    """
    form = target.form
    if form.order > 2 or not any(form.initial):
        return None
    if any(
        x.bit_length() > LONGEST_BITS for x in (*form.coefficients, *form.initial, form.constant)
    ):
        return None
    if form.order == 1:
        (b,), (v0,) = form.coefficients, form.initial
        base, root, values = b * b, b, [v0, v0 * b, 0, 0]
        conjugates = values
    else:
        (c1, c2), (v0, v1) = form.coefficients, form.initial
        base, root = c1 * c1 + 2 * c2, c1 * c1 + 4 * c2
        values, conjugates = [v0, v1], [v0, c1 * v0 - v1]
        for terms in (values, conjugates) * 2:
            terms.append(c1 * terms[-1] + c2 * terms[-2])
        if abs(c2) != 1:
            return None
    if base <= 2:
        return None
    wanted, modulus = _wanted(target)
    return tuple(
        Case(
            form.order,
            parity,
            base,
            (values[parity], values[parity + 2]),
            (conjugates[parity], conjugates[parity + 2]),
            form.constant,
            root,
            classes,
            modulus,
        )
        for parity in (0, 1)
        if (classes := tuple(n for n in wanted if n % 2 == parity))
    )


def _wanted(target: Target) -> tuple[list[int], int]:
    """A few classes to an even modulus that hold the wanted n. Each costs a tree of its own."""
    step = target.step if 2 * target.step <= LARGEST_CLASS_MODULUS else 1
    table = symbol_table(target.symbol, target.value)
    modulus = lcm(2, step, len(table))
    if modulus <= LARGEST_CLASS_MODULUS:
        wanted = [n for n in range(target.residue % step, modulus, step) if table[n % len(table)]]
        if len(wanted) <= MOST_CLASSES:
            return wanted, modulus
    return list(range(target.residue % step, lcm(2, step), step)), lcm(2, step)
