"""Far terms of an integer recurrence, by arithmetic on polynomials modulo f and an integer.

With f = x^k - c1 x^(k-1) - ... - ck: if x^n = r0 + r1 x + ... modulo f, then the term u(n) is
r0 u(0) + r1 u(1) + .... Polynomials are lists, constant term first, and the modulus 0 is none.
"""

from collections.abc import Sequence
from itertools import zip_longest
from operator import mul

from proofs.work import Work

X = [0, 1]


class Ring:
    """The polynomials modulo f."""

    def __init__(self, coefficients: Sequence[int], work: Work) -> None:
        self.coefficients, self.work, self.order = tuple(coefficients), work, len(coefficients)
        self.bits = max(c.bit_length() for c in coefficients)

    def pay(self, products: int, modulus: int) -> None:
        """The price of so many products of polynomials."""
        self.work.multiply(products * (self.order + 2) ** 2, modulus.bit_length())
        self.work.spend(self.order * self.bits * modulus.bit_length() // 500_000)

    def times(self, u: list[int], v: list[int], modulus: int) -> list[int]:
        longest = max(x.bit_length() for x in (*u, *v)) + self.order * self.bits
        self.pay(1, modulus or 1 << longest)
        return self._times(u, v, self._top(modulus), modulus)

    def power(self, base: list[int], n: int, modulus: int) -> list[int]:
        """For a modulus of at least 1."""
        self.pay(2 * n.bit_length(), modulus)
        top, result = self._top(modulus), [1]
        for bit in bin(n)[2:]:
            by_x = bit == "1" and base is X  # which is a shift, and needs no product of its own
            result = self._times(result, [0, *result] if by_x else result, top, modulus)
            if bit == "1" and not by_x:
                result = self._times(base, result, top, modulus)
        return result

    def congruent(self, u: list[int], v: list[int], modulus: int) -> bool:
        differences = (x - y for x, y in zip_longest(u, v, fillvalue=0))
        return not any(x % modulus if modulus else x for x in differences)

    def _top(self, modulus: int) -> list[int]:
        """x^k modulo f."""
        return [c % modulus if modulus else c for c in reversed(self.coefficients)]

    def _times(self, u: list[int], v: list[int], top: list[int], modulus: int) -> list[int]:
        w = [0] * (len(u) + len(v) - 1)
        for i, x in enumerate(u):
            for j, y in enumerate(v, i):
                w[j] += x * y
        while len(w) > self.order:
            leading = w.pop() % modulus if modulus else w.pop()
            for j, y in enumerate(top, len(w) - self.order):
                w[j] += leading * y
        return [x % modulus for x in w] if modulus else w


class Terms(Ring):
    """The integer sequence with these coefficients and k initial values u(0), ..., u(k - 1)."""

    def __init__(self, coefficients: Sequence[int], initial: Sequence[int], work: Work) -> None:
        super().__init__(coefficients, work)
        self.initial = tuple(initial)
        self.bits = max(self.bits, *(value.bit_length() for value in initial))

    def value(self, polynomial: list[int], modulus: int) -> int:
        """The linear form that takes x^n to u(n)."""
        total: int = sum(map(mul, polynomial, self.initial))
        return total % modulus if modulus else total

    def term(self, n: int, modulus: int) -> int:
        return self.value(self.power(X, n, modulus), modulus)
