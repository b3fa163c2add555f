"""The members of one box of a family, seen modulo any number without being written out."""

from collections.abc import Iterator
from math import gcd, prod

from proofs.congruences.kronecker import kronecker
from proofs.shapes import Box, Point, Shape, corner
from proofs.work import Work


class Members:
    """A step of a variable in the exponents multiplies n by a constant. One of the linear factor's
    variable adds a constant to that factor."""

    def __init__(self, shape: Shape, box: Box, work: Work) -> None:
        self.shape, self.box, self.work, self.corner = shape, box, work, corner(box)
        self.moving = [v for v, (_, step) in enumerate(box) if step]
        line = shape.line
        self.raising = [v for v in self.moving if not line or v != line.variable]
        self.linear_step = line.slope * box[line.variable][1] if line else 0

    def after(self, v: int) -> Point:
        """The corner, one step on in a variable."""
        return tuple(x + self.box[v][1] * (u == v) for u, x in enumerate(self.corner))

    def values(self) -> dict[str, int]:
        """n and the variables, at the corner."""
        named = dict(zip(self.shape.variables, self.corner, strict=True))
        return named | {"n": self.shape.member(self.corner, self.work)}

    def at_least(self, bound: int) -> bool:
        """Whether every member is."""
        doublings = (
            f.exponent(self.corner) * (f.base.bit_length() - 1) for f in self.shape.factors
        )
        if sum(doublings) >= bound.bit_length():
            return True
        return self.shape.member(self.corner, self.work) >= bound

    def _powers(self, exponents: list[int], modulus: int) -> int:
        lengths = sum(2 * e.bit_length() + 4 for e in exponents)
        self.work.multiply(lengths, modulus.bit_length())
        pairs = zip(self.shape.factors, exponents, strict=True)
        return prod(pow(f.base, e, modulus) for f, e in pairs) % modulus

    def _first_powers(self, modulus: int) -> int:
        return self._powers([f.exponent(self.corner) for f in self.shape.factors], modulus)

    def factor(self, v: int, modulus: int) -> int:
        """What a step of a variable in the exponents multiplies n by."""
        return self._powers([f.slopes[v] * self.box[v][1] for f in self.shape.factors], modulus)

    def first(self, modulus: int) -> int:
        return self._first_powers(modulus) * self.shape.linear_factor(self.corner) % modulus

    def rise(self, v: int, modulus: int) -> int:
        """What the first step of a variable adds to n."""
        if v in self.raising:
            return self.first(modulus) * (self.factor(v, modulus) - 1) % modulus
        return self._first_powers(modulus) * self.linear_step % modulus

    def spread(self, modulus: int) -> int:
        """The greatest divisor of the modulus modulo which all members agree."""
        return gcd(modulus, *(self.rise(v, modulus) for v in self.moving))

    def in_class(self, residue: int, modulus: int) -> bool:
        return self.spread(modulus) == modulus and self.first(modulus) == residue % modulus

    def residues(self, modulus: int) -> Iterator[int]:
        """Each residue that the members have, once."""
        factors = [self.factor(v, modulus) for v in self.raising]
        # A state is n and what a step of the linear factor adds to it.
        states = [(self.first(modulus), self._first_powers(modulus) * self.linear_step % modulus)]
        seen, given = set(states), set()
        for n, added in states:
            self.work.multiply(12 * (1 + len(factors)), modulus.bit_length())
            if n not in given:
                given.add(n)
                yield n
            later = [(n * factor % modulus, added * factor % modulus) for factor in factors]
            for state in (*later, ((n + added) % modulus, added)):
                if state not in seen:
                    seen.add(state)
                    states.append(state)

    def sign(self, d: int) -> int | None:
        """kronecker(d, n), if it is seen to be the same at all members. It is multiplicative."""
        self.work.multiply(self.shape.bits(self.shape.starts).bit_length(), d.bit_length())
        signs = [(f, kronecker(d, f.base)) for f in self.shape.factors]
        of_powers = prod(
            sign ** min(e, 2 + e % 2) for f, sign in signs if (e := f.exponent(self.corner))
        )
        if of_powers == 0:
            return 0
        linear = self.shape.linear_factor(self.corner)
        if self.linear_step % symbol_period(d, linear):
            return None
        for v in self.raising:
            exponents = ((sign, f.slopes[v] * self.box[v][1]) for f, sign in signs)
            if (
                kronecker(d, linear)
                and prod(sign ** (2 + e % 2) for sign, e in exponents if e) != 1
            ):
                return None
        return int(of_powers * kronecker(d, linear))


def symbol_period(d: int, n: int) -> int:
    """A modulus on whose class of n the symbol kronecker(d, .) is constant."""
    if d % 4 in (0, 1):
        return abs(d)
    return 4 * abs(d) * (n & -n if d % 4 == 3 else 1)
