"""A form modulo m^2, for LANES moduli m at once. A residue is two digits, low + m high.

A product is low low' + m (low high' + high low'). Reducing a sum of the first kind gives a
quotient, which is carried into the sum of the second.

Range: that of `ring` at the order 2k + 1, since a sum has at most 4k products and a carry; k < 64.
"""

from families.scanner.kernels.layout import LANES, LIMB_BITS, Form
from families.scanner.kernels.ring import (
    BIAS,
    Ring,
    Sum,
    add_product,
    form_type,
    largest_of,
    reduce,
    ring_type,
    sum_type,
    vectors,
)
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
    spread,
    void,
    with_bit,
)

Digits = tuple[Reals, Reals]
Sums = tuple[Sum, Sum]

digits_type, sums_type = jit.types.UniTuple(reals, 2), jit.types.UniTuple(sum_type, 2)
as_digits = pointer_to(digits_type)


@kernel(sums_type(reals, reals), inline=True)
def _start(low: Reals, high: Reals) -> Sums:
    return (spread(BIAS), low), (spread(BIAS), high)


@kernel(sums_type(ring_type, sums_type, digits_type, digits_type), inline=True)
def _add(ring: Ring, total: Sums, a: Digits, b: Digits) -> Sums:
    high = add_product(ring, add_product(ring, total[1], a[0], b[1]), a[1], b[0])
    return add_product(ring, total[0], a[0], b[0]), high


@kernel(digits_type(ring_type, sums_type), inline=True)
def _reduce(ring: Ring, total: Sums) -> Digits:
    rounded, rest = total[0][0] - spread(BIAS), total[0][1]  # the first is 0 unless it is wide
    carry = fma(rounded + rest, ring.inverse, spread(ROUNDER)) - spread(ROUNDER)
    low = fma(spread(0.0) - carry, ring.modulus, rounded) + rest
    return low, reduce(ring, (total[1][0], total[1][1] + carry))


@kernel(sum_type(i64, sum_type, sum_type), inline=True)
def _choose(mask: int, a: Sum, b: Sum) -> Sum:
    return choose(mask, a[0], b[0]), choose(mask, a[1], b[1])


@kernel(void(ring_type, pointer(digits_type), i64), inline=True)
def _square(ring: Ring, a: Pointer, mask: int) -> None:
    """Square a, and in the lanes of the mask multiply it by x."""
    k, c, product = ring.order, as_digits(ring.coefficients), as_digits(ring.scratch)
    above = zero = _start(spread(0.0), spread(0.0))
    for i in range(2 * k - 1, -1, -1):
        below = zero  # the coefficient of x^(i-1) in the square
        for t in range(i - k if i > k else 0, i >> 1):
            below = _add(ring, below, (a[t][0] + a[t][0], a[t][1] + a[t][1]), a[i - 1 - t])
        if i & 1:
            low, high = a[i >> 1]
            doubled = add_product(ring, below[1], low + low, high)
            below = add_product(ring, below[0], low, low), doubled
        total = _choose(mask, below[0], above[0]), _choose(mask, below[1], above[1])
        for t in range(i + k if i < k else 2 * k - 1, k - 1 if i < k else i, -1):
            total = _add(ring, total, c[t - i - 1], product[t])
        product[i] = _reduce(ring, total)
        above = below
    for i in range(k):
        a[i] = product[i]


@kernel(reals(form_type, vectors, pointer(i64), vectors))
def modulo_squares(form: Form, moduli: Pointer, exponents: Pointer, memory: Pointer) -> Reals:
    """0 in just the lanes where m^2 divides the form at the exponent. Uses 10k + 2 vectors."""
    k, largest, zero = form.order, largest_of(moduli), spread(0.0)
    wide = (4 * k + 2) * largest * largest > 2.0**52
    inverse, scratch = spread(1.0) / moduli[0], after(memory, 6 * k + 2)
    ring = Ring(k, wide, moduli[0], inverse, memory, after(memory, 2 * k), scratch)
    c, v = as_digits(ring.coefficients), as_digits(ring.initial)
    for i in range(2 * k + 1):
        number = zero, zero
        for place in range(i * form.limb_count, (i + 1) * form.limb_count):
            total = _start(spread(as_doubles(form.limbs)[place]), zero)
            number = _reduce(ring, _add(ring, total, number, (spread(2.0**LIMB_BITS), zero)))
        c[i] = number
    for n in range(1, k):  # from the numerator to the terms
        total = _start(v[n][0], v[n][1])
        for i in range(n):
            total = _add(ring, total, c[i], v[n - 1 - i])
        v[n] = _reduce(ring, total)

    element, every = after(v, k + 1), 0
    for i in range(k):
        element[i] = spread(f64(i == 0)), zero
    for lane in range(LANES):
        every |= exponents[lane]
    for bit in range(bit_length(every) - 1, -1, -1):
        _square(ring, element, with_bit(exponents, bit))

    total = _start(zero - v[k][0], zero - v[k][1])
    for i in range(k):
        total = _add(ring, total, element[i], v[i])
    low, high = _reduce(ring, total)
    return fma(low, low, high * high)
