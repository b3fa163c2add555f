"""Gaps: for each small s, a few integers. If P is a prime that divides v(s P) - c, it divides one.

For an invariant form there is one, v(s) - c. Otherwise let v(n) be the sum of b(r) r^n over the
roots r. Modulo a prime above P, raising to the power P permutes the roots of each irreducible
factor. So v(s P) - c is the sum of b(r) g(r)^s, minus c, for one such permutation g. The product of
those numbers over all g with the same cycles is rational, and is a gap but for a denominator.

A gap that is 0 says nothing about P.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice, permutations, product, takewhile
from math import factorial, gcd, prod
from typing import Any

from flint import arb, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from families.scanner.targets import Form

MOST_PERMUTATIONS = 120
MOST_PRODUCTS = 1 << 16  # spent on one form, whose terms may never grow
UNKNOWN = (0,)
_LENGTHS = 32, 512, 4096, 16385  # few, so that windows share a list

Gaps = tuple[int, ...]


def gaps(form: Form, most: int, bits: int) -> list[Gaps]:
    """From s = 0, to `most` or further, unless their product may have more bits than these.

    >>> gaps(Form.of([1, 1], [0, 1], -3), 2, 100)[1:3]  # F(P) = 1 or -1, and F(2P) too
    [(5, 4, 2), (5, 4, 2)]
    """
    length = next((size for size in _LENGTHS if size > most), most + 1)
    return _gaps(form, length, bits)


@lru_cache(maxsize=16)
def _gaps(form: Form, length: int, bits: int) -> list[Gaps]:
    if not form.invariant:
        return list(islice(_norms(form, bits), length))
    terms = takewhile(lambda term: term.bit_length() <= bits, islice(form.terms(), length))
    return [(abs(term - form.constant),) for term in terms]


def _norms(form: Form, bits: int) -> Iterator[Gaps]:
    """The roots are taken modulo a power of a prime that is over twice as large as any product."""
    f = fmpz_poly([*(-c for c in reversed(form.coefficients)), 1])
    factors = [factor for factor, _ in f.factor()[1]]
    size = prod(factorial(factor.degree()) for factor in factors)
    if size > MOST_PERMUTATIONS or f.gcd(f.derivative()).degree():
        return
    _, inverse, _ = fmpq_poly(f.derivative()).xgcd(fmpq_poly(f))
    b = fmpq_poly(list(reversed(form.numerator))) * inverse % fmpq_poly(f)
    denominator, weight = int(b.denom()), b.numer()
    constant = denominator * form.constant

    found: list[Any] = [pair for factor in factors for pair in factor.complex_roots()]
    complex_roots = [root for root, _ in found]
    radius = max(root.abs_upper() for root in complex_roots)
    total = sum((weight(root).abs_upper() for root in complex_roots), arb(0))
    roots, modulus = _roots(f, factors, bits + 1)
    weights, powers = [weight(root) % modulus for root in roots], [fmpz(1)] * len(roots)
    classes = _classes([factor.degree() for factor in factors])
    for s in range(MOST_PRODUCTS // (size * len(roots))):
        if not (total * radius**s + abs(constant)) ** size < 2**bits:
            return
        norms = []
        for members in classes:
            norm = fmpz(1)
            for images in members:
                value = sum(w * powers[i] for w, i in zip(weights, images, strict=True))
                norm = norm * (value - constant) % modulus
            norms.append(_without(int(min(norm, modulus - norm)), denominator))
        yield (denominator, *norms)
        powers = [power * root % modulus for power, root in zip(powers, roots, strict=True)]


def _roots(f: fmpz_poly, factors: list[fmpz_poly], bits: int) -> tuple[list[fmpz], fmpz]:
    """Factor by factor, and their modulus, which has more than these bits. By Newton's method."""
    for q in filter(fmpz.is_prime, map(fmpz, count(1001, 2))):
        found = [int(r) for g in factors for r, _ in nmod_poly(g.coeffs(), int(q)).roots()]
        if len(set(found)) == f.degree():
            break
    roots, slope = list(map(fmpz, found)), f.derivative()
    modulus, last = q, q ** (bits // (q.bit_length() - 1) + 1)
    while modulus < last:
        modulus = min(modulus**2, last)
        roots = [(r - f(r) * pow(slope(r), -1, modulus)) % modulus for r in roots]
    return roots, modulus


def _classes(degrees: list[int]) -> list[list[tuple[int, ...]]]:
    """The permutations within consecutive blocks of these lengths, grouped by their cycles."""
    blocks = [range(sum(degrees[:i]), sum(degrees[: i + 1])) for i in range(len(degrees))]
    classes = defaultdict(list)
    for choice in product(*map(permutations, blocks)):
        images = sum(choice, ())
        cycles = tuple(tuple(sorted(_cycle_length(images, i) for i in block)) for block in blocks)
        classes[cycles].append(images)
    return list(classes.values())


def _cycle_length(images: tuple[int, ...], start: int) -> int:
    length, place = 1, images[start]
    while place != start:
        length, place = length + 1, images[place]
    return length


def _without(value: int, other: int) -> int:
    """The value without the primes of the other number."""
    while value and (other := gcd(value, other)) > 1:
        value //= other
        other *= other
    return value
