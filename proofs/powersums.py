"""The power sums a(n) of a test, by arithmetic on polynomials modulo f and an integer.

If x^n = r0 + r1 x + ... modulo f, then a(n) = r0 a(0) + r1 a(1) + ...
"""

from collections.abc import Sequence
from functools import cache
from math import factorial
from operator import mul

from proofs.ring import Ring, X
from proofs.work import Work


class PowerSums(Ring):
    """a(n) for the test with coefficients c1..ck."""

    def __init__(self, test: tuple[int, ...], work: Work) -> None:
        super().__init__(test, work)
        self.test = test

    def first(self, modulus: int = 0) -> list[int]:
        """a(0), ..., a(k - 1) by Newton's identities; exact without a modulus."""
        # An exact a(n) is about n times as long as a coefficient.
        products = self.order**2 * (1 if modulus else 1 + self.order // 6)
        self.work.multiply(products, modulus.bit_length() or self.bits + 1)
        c = [x % modulus if modulus else x for x in self.test]
        a = [self.order]
        for n in range(1, self.order):
            earlier = a[:0:-1]  # a(n - 1), ..., a(1)
            term = sum(map(mul, c, earlier)) + n * c[n - 1]
            a.append(term % modulus if modulus else term)
        return a

    def term(self, n: int, modulus: int) -> int:
        x_to_the_n = self.power(X, n, modulus)
        return int(sum(map(mul, x_to_the_n, self.first(modulus))) % modulus)

    def excess(self, n: int, modulus: int) -> int:
        """a(n) - c1, modulo the modulus."""
        return (self.term(n, modulus) - self.test[0]) % modulus

    def has_period(self, period: int, p: int) -> bool:
        """Whether (x^(period + 1) - x)^k = 0 modulo f and p."""
        difference = [*self.power(X, period + 1, p), 0]
        difference[1] -= 1
        return not any(self.power(difference, self.order, p))

    def of_powers(self, n: int, modulus: int) -> list[int]:
        """c1..ck of F_n, whose roots are the n-th powers of f's, modulo the modulus."""
        wide = modulus * factorial(self.order)
        x_to_the_n = self.power(X, n, wide)
        a = self.first(wide)
        self.pay(self.order, wide)
        top = self._top(wide)
        power = [1]
        sums = []  # a(n), a(2n), ..., a(kn)
        for _ in range(self.order):
            power = self._times(x_to_the_n, power, top, wide)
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
