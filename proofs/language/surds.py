"""Exact arithmetic with square roots of rational numbers.

The products of distinct roots sqrt(p), with p a prime or -1, are linearly independent over the
rationals. So a sum of multiples of them has one spelling, and equality is that of spellings.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, prod

from proofs.fileformat import Number, require, size
from proofs.work import Work

Root = frozenset[int]  # the product of the square roots of these primes, and perhaps of -1


@dataclass(frozen=True)
class Surd:
    """An irrational number, as the coefficients other than 0 of its roots."""

    parts: frozenset[tuple[Root, Number]]


Value = Number | Surd


def parts(x: Value) -> dict[Root, Number]:
    return dict(x.parts) if isinstance(x, Surd) else {Root(): x}


def _value(found: dict[Root, Number]) -> Value:
    kept = {root: c for root, c in found.items() if c}
    return Surd(frozenset(kept.items())) if any(kept) else kept.get(Root(), 0)


def _pay(x: Value, y: Value, work: Work) -> None:
    bits = max(map(size, [*parts(x).values(), *parts(y).values()]))
    count = len(parts(x)) * len(parts(y))
    work.spend(8 * count)
    work.multiply(4 * count, 2 * bits)


def square_root(x: Number, work: Work) -> Value:
    """The root that is positive, or a positive multiple of sqrt(-1)."""
    rest, outside = abs(x.numerator) * x.denominator, 1
    inside = {-1} if x < 0 else set()
    work.multiply(4, rest.bit_length())
    if isqrt(rest) ** 2 == rest:
        rest, outside = 1, isqrt(rest)
    p = 2
    while p * p <= rest:
        work.spend(1 + rest.bit_length() // 64)
        if rest % p:
            p += 1
            continue
        rest //= p
        outside *= p if p in inside else 1
        inside ^= {p}
    if rest != 1:  # a prime
        outside *= rest if rest in inside else 1
        inside ^= {rest}
    return _value({Root(inside): Fraction(outside, x.denominator)})


def add(x: Value, y: Value, work: Work) -> Value:
    _pay(x, y, work)
    total = parts(x)
    for root, c in parts(y).items():
        total[root] = total.get(root, 0) + c
    return _value(total)


def multiply(x: Value, y: Value, work: Work) -> Value:
    _pay(x, y, work)
    total: dict[Root, Number] = defaultdict(int)
    for first, a in parts(x).items():
        for second, b in parts(y).items():
            total[first ^ second] += a * b * prod(first & second)
    return _value(total)


def inverse(x: Value, work: Work) -> Value:
    """1/x for x other than 0. Multiplying by a conjugate takes one prime out of the divisor."""
    top: Value = 1
    while isinstance(x, Surd):
        p = max(p for root, _ in x.parts for p in root)
        conjugate = _value({root: -c if p in root else c for root, c in x.parts})
        top, x = multiply(top, conjugate, work), multiply(x, conjugate, work)
    return multiply(top, 1 / Fraction(x), work) if top != 1 else 1 / Fraction(x)


def floor(x: Surd, work: Work) -> int:
    """An irrational number is no integer, so close enough bounds on it have the same floor."""
    require(not any(-1 in root for root, _ in x.parts), "a floor is of a number that is not real")
    bits = 16
    while True:
        work.multiply(8 * len(x.parts), 2 * bits + max(size(c) for _, c in x.parts))
        near = sum(c * isqrt(prod(root) << 2 * bits) for root, c in x.parts)
        error = sum(max(c, -c) for _, c in x.parts)
        low, high = (near - error) // (1 << bits), (near + error) // (1 << bits)
        if low == high:
            return low
        bits *= 2


def power(x: Surd, exponent: int, work: Work) -> Value:
    base = x if exponent >= 0 else inverse(x, work)
    result: Value = 1
    for bit in f"{abs(exponent):b}":
        result = multiply(result, result, work)
        if bit == "1":
            result = multiply(result, base, work)
    return result
