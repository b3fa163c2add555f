"""A quadratic sieve that works in memory, for machines on which FLINT's has no temporary folder.

If b^2 = n (mod a), then (ax + b)^2 - n is a times a number of about half the length of n. Those
values that are products of small primes are found by sieving, some set of them multiplies to a
square y^2, and then X^2 = y^2 (mod n) gives a factor every other time. As a is a product of s
primes, it has 2^(s-1) choices of b, which share the work of setting up.
"""

import math
import random
from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

import numpy as np
from flint import fmpz

MIN_BITS = 90  # below this there are too few polynomials
_HALF_WIDTH = 1 << 15  # x runs over -_HALF_WIDTH.._HALF_WIDTH - 1
_UNSIEVED = 40  # smaller primes hit often and weigh little
_LARGE = 64  # a value may keep one prime of up to this many times the largest small one


class _Relation(NamedTuple):
    """root^2 = value (mod n). Bit 0 of `parity` is the sign, and bit i + 1 the exponent of prime i
    modulo 2."""

    root: int
    value: int
    parity: int


def divisor(n: int) -> int:
    """A proper divisor of a composite of MIN_BITS or more that is odd and no perfect power."""
    found: list[_Relation] = []
    pivots: dict[int, tuple[int, int]] = {}  # a parity, and as bits the relations that add up to it
    for relation in _relations(n):
        parity, chosen = relation.parity, 1 << len(found)
        found.append(relation)
        while pivot := pivots.get(parity.bit_length()):
            parity, chosen = parity ^ pivot[0], chosen ^ pivot[1]
        if parity:
            pivots[parity.bit_length()] = parity, chosen
            continue
        root, square = 1, fmpz(1)
        for i, part in enumerate(found):
            if chosen >> i & 1:
                root, square = root * part.root % n, square * part.value
        if 1 < (shared := math.gcd(root - int(square.isqrt() % n), n)) < n:
            return shared
    raise AssertionError("the relations never end")


def _relations(n: int) -> Iterator[_Relation]:
    size = int(2 ** (n.bit_length() / 21 + 3.2))
    residues = (p for p in count(3, 2) if fmpz(n).jacobi(p) >= 0 and fmpz(p).is_prime())
    base = [2, *(p for p, _ in zip(residues, range(size), strict=False))]
    halves: dict[int, _Relation] = {}  # by the one large prime, which a second value makes a square
    for root, suspects in _candidates(n, base):
        value = root * root - n
        rest, parity = abs(value), int(value < 0)
        for i in suspects:
            while rest % base[i] == 0:
                rest, parity = rest // base[i], parity ^ 2 << i
        new = _Relation(root, value, parity)
        if rest == 1:
            yield new
        elif rest < _LARGE * base[-1] and (old := halves.setdefault(rest, new)) != new:
            yield _Relation(root * old.root, value * old.value, parity ^ old.parity)


def _candidates(n: int, base: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Each ax + b at which the sieve shows many primes, with the places of those in the base."""
    roots = [int(fmpz(n % p).sqrtmod(p)) for p in base]
    primes, both = np.array(base * 2), np.array(roots + [-r for r in roots])
    # Prime number `owner` is to mark its first place in the interval, moved on by `stride`.
    hits = np.where(primes > _UNSIEVED, 2 * _HALF_WIDTH // primes + 1, 0)
    owner = np.repeat(np.arange(len(primes)), hits)
    stride = np.concatenate([np.arange(k) * p for k, p in zip(hits, primes, strict=True)])
    weight = np.log2(primes)[owner]
    enough = math.log2(_HALF_WIDTH) + n.bit_length() / 2 - math.log2(_LARGE * base[-1]) - 9
    for chosen in _leading(math.isqrt(2 * n) // _HALF_WIDTH, base):
        a = math.prod(base[i] for i in chosen)
        parts = [
            a // base[i] * (roots[i] * pow(a // base[i], -1, base[i]) % base[i]) for i in chosen
        ]
        inverse = np.array([pow(a, -1, p) if a % p else 0 for p in base] * 2)
        moves = np.array([[part % p for p in base] * 2 for part in parts]) * inverse % primes
        start = both * inverse + _HALF_WIDTH
        for later in product((1, -1), repeat=len(parts) - 1):
            signs = (1, *later)
            b = sum(sign * part for sign, part in zip(signs, parts, strict=True))
            first = (start - np.array(signs) @ moves) % primes
            sieve = np.bincount(first[owner] + stride, weight)[: 2 * _HALF_WIDTH]
            for place in np.flatnonzero(sieve > enough).tolist():
                dividing = np.flatnonzero(place % primes == first) % len(base)
                yield a * (place - _HALF_WIDTH) + b, [0, *chosen, *dividing.tolist()]


def _leading(target: int, base: list[int]) -> Iterator[list[int]]:
    """Without end, places of primes whose product is near the target, which keeps values small."""
    draw, seen = random.Random(0), set()
    middle = min(len(base) // 2, 200)
    pool, number = range(middle // 2, 2 * middle), round(math.log(target, base[middle]))
    while True:
        chosen = draw.sample(pool, max(number - 1, 2))
        wanted = target // math.prod(base[i] for i in chosen)
        others = (i for i in range(1, len(base)) if i not in chosen)
        chosen.append(min(others, key=lambda i: abs(base[i] - wanted)))
        if frozenset(chosen) in seen:
            number += draw.random() < 0.01  # when the choices run out, longer products give more
        else:
            seen.add(frozenset(chosen))
            yield chosen
