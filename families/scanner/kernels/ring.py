"""Arithmetic in Z[x]/(f, m), for LANES moduli m at once, on integers held exactly in doubles.

Range: 1 <= m <= min(2^50 / K, sqrt(2^95 / K)), where K = 2k bounds the products in one sum, and
exponents below 2^63. Residues are signed: a sum S reduces to at most m/2 + 1.01|S|/2^52 <= m.
While K m^2 <= 2^52, a sum is one double. Beyond, the ring is *wide*, and a sum is two: a multiple
of 2^44, and the exact remainder. docs/rules/sieve.md has the proof.

An element is k vectors, the coefficients of 1, x, ..., x^(k-1). Tuned for orders below ten.
"""

from typing import NamedTuple

from families.scanner.kernels.layout import LANES, LIMB_BITS, Call, Form
from families.scanner.kernels.vectors import (
    ROUNDER,
    Pointer,
    Reals,
    after,
    as_doubles,
    bit_length,
    choose,
    f64,
    fma,
    i64,
    jit,
    kernel,
    pointer,
    pointer_to,
    reals,
    record_at,
    spread,
    void,
    with_bit,
)

BIAS = ROUNDER * 2.0**44  # a sum that starts here is rounded to a multiple of 2^44

Sum = tuple[Reals, Reals]


class Ring(NamedTuple):
    order: int
    wide: bool
    modulus: Reals
    inverse: Reals
    coefficients: Pointer  # c1..ck
    initial: Pointer  # v(0)..v(k-1), and then the constant
    scratch: Pointer  # 3k vectors


vectors = pointer(reals)
call_type, as_call = record_at(Call)
form_type = jit.types.NamedUniTuple(i64, len(Form._fields), Form)
as_forms = pointer_to(form_type)
ring_type = jit.types.NamedTuple((i64, jit.boolean, reals, reals, vectors, vectors, vectors), Ring)
sum_type = jit.types.UniTuple(reals, 2)


@kernel(sum_type(ring_type, sum_type, reals, reals), inline=True)
def add_product(ring: Ring, total: Sum, a: Reals, b: Reals) -> Sum:
    high, low = total
    if not ring.wide:
        return high, fma(a, b, low)
    rounded = fma(a, b, high)
    return rounded, low + fma(a, b, high - rounded)


@kernel(reals(ring_type, sum_type), inline=True)
def reduce(ring: Ring, total: Sum) -> Reals:
    high, low = total
    rounder = spread(ROUNDER)
    if not ring.wide:
        return fma(rounder - fma(low, ring.inverse, rounder), ring.modulus, low)
    high -= spread(BIAS)
    return fma(rounder - fma(high + low, ring.inverse, rounder), ring.modulus, high) + low


@kernel(reals(ring_type, reals, reals, reals), inline=True)
def multiply_add(ring: Ring, a: Reals, b: Reals, c: Reals) -> Reals:
    return reduce(ring, add_product(ring, (spread(BIAS), c), a, b))


@kernel(reals(ring_type, vectors, vectors, i64, i64, reals), inline=True)
def dot(ring: Ring, a: Pointer, b: Pointer, step: int, count: int, start: Reals) -> Reals:
    """start + a[0] b[0] + a[1] b[step] + ..., reduced."""
    total = spread(BIAS), start
    for i in range(count):
        total = add_product(ring, total, a[i], b[i * step])
    return reduce(ring, total)


@kernel(f64(vectors), inline=True)
def largest_of(moduli: Pointer) -> float:
    largest = 0.0
    for lane in range(LANES):
        if as_doubles(moduli)[lane] > largest:
            largest = as_doubles(moduli)[lane]
    return largest


@kernel(ring_type(form_type, vectors, vectors))
def make_ring(form: Form, moduli: Pointer, memory: Pointer) -> Ring:
    """The ring for the moduli in moduli[0], which keeps its data in 5k + 1 vectors of memory."""
    k, largest = form.order, largest_of(moduli)
    wide = 2 * k * largest * largest > 2.0**52
    c, v = memory, after(memory, k)
    ring = Ring(k, wide, moduli[0], spread(1.0) / moduli[0], c, v, after(v, k + 1))
    for i in range(2 * k + 1):
        number = spread(0.0)
        for place in range(i * form.limb_count, (i + 1) * form.limb_count):
            limb = spread(as_doubles(form.limbs)[place])
            number = multiply_add(ring, number, spread(2.0**LIMB_BITS), limb)
        memory[i] = number
    for n in range(1, k):  # from the numerator to the terms
        v[n] = dot(ring, c, after(v, n - 1), -1, n, v[n])
    return ring


@kernel(void(ring_type, vectors, i64), inline=True)
def _square(ring: Ring, a: Pointer, mask: int) -> None:
    """Square a, and in the lanes of the mask multiply it by x."""
    k, twice, product = ring.order, ring.scratch, after(ring.scratch, ring.order)
    for i in range(k):
        twice[i] = a[i] + a[i]
    above = spread(BIAS), spread(0.0)
    for i in range(2 * k - 1, -1, -1):
        below = spread(BIAS), spread(0.0)  # the coefficient of x^(i-1) in the square
        for t in range(i - k if i > k else 0, i >> 1):
            below = add_product(ring, below, twice[t], a[i - 1 - t])
        if i & 1:
            below = add_product(ring, below, a[i >> 1], a[i >> 1])
        total = choose(mask, below[0], above[0]), choose(mask, below[1], above[1])
        for t in range(i + k if i < k else 2 * k - 1, k - 1 if i < k else i, -1):
            total = add_product(ring, total, ring.coefficients[t - i - 1], product[t])
        product[i] = reduce(ring, total)
        above = below
    for i in range(k):
        a[i] = product[i]


@kernel(void(ring_type, pointer(i64), vectors))
def power(ring: Ring, exponents: Pointer, result: Pointer) -> None:
    """x to each lane's exponent."""
    every = 0
    for lane in range(LANES):
        every |= exponents[lane]
    bit = bit_length(every)
    for i in range(ring.order):
        result[i] = spread(f64(i == 0))
    while bit:
        bit -= 1
        _square(ring, result, with_bit(exponents, bit))


@kernel(void(ring_type, vectors))
def complete_matrix(ring: Ring, matrix: Pointer) -> None:
    """Given y as row 0, make row l into x^l y."""
    k = ring.order
    for row in range(1, k):
        source, shifted = after(matrix, (row - 1) * k), spread(0.0)
        for i in range(k):
            source[k + i] = multiply_add(ring, source[k - 1], ring.coefficients[k - 1 - i], shifted)
            shifted = source[i]


@kernel(void(ring_type, vectors, i64, i64, vectors, vectors), inline=True)
def apply(ring: Ring, matrix: Pointer, down: int, across: int, a: Pointer, result: Pointer) -> None:
    """result[i] is the sum of a[l] matrix[i * down + l * across]."""
    k = ring.order
    for i in range(0, k, 2):  # two at once, to share loads; an odd one out is done twice
        second = i + 1 if i + 1 < k else i
        upper = lower = spread(BIAS), spread(0.0)
        for t in range(k):
            upper = add_product(ring, upper, a[t], matrix[i * down + t * across])
            lower = add_product(ring, lower, a[t], matrix[second * down + t * across])
        result[i], result[second] = reduce(ring, upper), reduce(ring, lower)
