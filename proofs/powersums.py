"""The power sums a(n) of a test, by arithmetic on polynomials modulo f and an integer.

If x^n = r0 + r1 x + ... modulo f, then a(n) = r0 a(0) + r1 a(1) + ...
"""

from collections.abc import Sequence
from functools import cache
from math import factorial
from operator import mul

from proofs.work import Work


class PowerSums:
    """a(n) for the test with coefficients c1..ck. Polynomials are lists, constant term first."""

    def __init__(self, test: tuple[int, ...], work: Work) -> None:
        self.test = test
        self.work = work
        self.order = len(test)
        self.bits = max(c.bit_length() for c in test)

    def first(self, modulus: int = 0) -> list[int]:
        """a(0), ..., a(k - 1) by Newton's identities; exact without a modulus."""
        self.work.multiply(self.order**2, modulus.bit_length() or self.order * self.bits)
        c = [x % modulus if modulus else x for x in self.test]
        a = [self.order]
        for n in range(1, self.order):
            earlier = a[:0:-1]  # a(n - 1), ..., a(1)
            term = sum(map(mul, c, earlier)) + n * c[n - 1]
            a.append(term % modulus if modulus else term)
        return a

    def pay(self, products: int, modulus: int) -> None:
        """The price of so many products of polynomials."""
        self.work.multiply(products * (self.order + 2) ** 2, modulus.bit_length())
        self.work.spend(self.order * self.bits * modulus.bit_length() // 500_000)

    def _times(self, u: list[int], v: list[int], c: list[int], modulus: int) -> list[int]:
        """u v modulo f and the modulus, where the polynomial c is x^k modulo f."""
        k = self.order
        w = [0] * (len(u) + len(v) - 1)
        for i, x in enumerate(u):
            for j, y in enumerate(v, i):
                w[j] += x * y
        while len(w) > k:
            top = w.pop() % modulus
            for j, y in enumerate(c, len(w) - k):
                w[j] += top * y
        return [x % modulus for x in w]

    def _x_to_the_k(self, modulus: int) -> list[int]:
        return [c % modulus for c in reversed(self.test)]

    def power(self, base: list[int], n: int, modulus: int) -> list[int]:
        self.pay(2 * n.bit_length(), modulus)
        c = self._x_to_the_k(modulus)
        result = [1]
        for bit in bin(n)[2:]:
            result = self._times(result, result, c, modulus)
            if bit == "1":
                result = self._times(base, result, c, modulus)
        return result

    def term(self, n: int, modulus: int) -> int:
        x_to_the_n = self.power([0, 1], n, modulus)
        return int(sum(map(mul, x_to_the_n, self.first(modulus))) % modulus)

    def excess(self, n: int, modulus: int) -> int:
        """a(n) - c1, modulo the modulus."""
        return (self.term(n, modulus) - self.test[0]) % modulus

    def has_period(self, period: int, p: int) -> bool:
        """Whether (x^(period + 1) - x)^k = 0 modulo f and p."""
        difference = [*self.power([0, 1], period + 1, p), 0]
        difference[1] -= 1
        return not any(self.power(difference, self.order, p))

    def of_powers(self, n: int, modulus: int) -> list[int]:
        """c1..ck of F_n, whose roots are the n-th powers of f's, modulo the modulus."""
        wide = modulus * factorial(self.order)
        x_to_the_n = self.power([0, 1], n, wide)
        a = self.first(wide)
        self.pay(self.order, wide)
        c = self._x_to_the_k(wide)
        power = [1]
        sums = []  # a(n), a(2n), ..., a(kn)
        for _ in range(self.order):
            power = self._times(x_to_the_n, power, c, wide)
            sums.append(sum(map(mul, power, a)))
        return from_sums(sums, modulus)


def from_sums(sums: Sequence[int], modulus: int) -> list[int]:
    """c1..ck modulo the modulus, from power sums 1..k known modulo k! times the modulus."""
    wide = modulus * factorial(len(sums))
    c: list[int] = []
    for j, total in enumerate(sums, 1):
        j_times_cj = total - sum(map(mul, reversed(c), sums))  # Newton's identity
        c.append(j_times_cj % wide // j)
    return [x % modulus for x in c]


@cache
def cyclotomic_sum(order: int, n: int) -> int:
    """The sum of the n-th powers of the roots of unity that have exactly this order."""
    proper_divisors = (d for d in range(1, order // 2 + 1) if order % d == 0)
    over_all_divisors = order if n % order == 0 else 0
    return over_all_divisors - sum(cyclotomic_sum(d, n) for d in proper_divisors)
