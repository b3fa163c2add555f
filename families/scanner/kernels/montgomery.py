"""Products in Montgomery's form, modulo an odd m below 2^64 and modulo m^2.

A residue modulo m is below m. One modulo m^2 is two such digits, low + m high. With R = 2^64, the
product of a and b is a b / R. docs/rules/sieve.md has the proof.
"""

from families.scanner.kernels.vectors import high_product, i64, jit, kernel, unforeseen
from families.scanner.kernels.words import u64

Digits = tuple[int, int]

digits_type = jit.types.UniTuple(u64, 2)


@kernel(u64(u64, u64, u64), inline=True)
def subtract(m: int, a: int, b: int) -> int:
    """For a < m and b <= m."""
    return unforeseen(a < b, a - b + m, a - b)  # type: ignore[no-any-return]


@kernel(u64(u64, u64, u64, u64, u64), inline=True)
def product(m: int, inverse: int, a: int, b: int, word: int) -> int:
    """(a b + word) / R modulo m, given the inverse of m modulo R."""
    low = a * b + word
    high = high_product(a, b) + u64(low < word)
    return subtract(m, high, high_product(low * inverse, m))


@kernel(digits_type(u64, digits_type, digits_type), inline=True)
def subtract_digits(m: int, a: Digits, b: Digits) -> Digits:
    return subtract(m, a[0], b[0]), subtract(m, a[1], b[1] + u64(a[0] < b[0]))


@kernel(digits_type(u64, digits_type, digits_type), inline=True)
def add_digits(m: int, a: Digits, b: Digits) -> Digits:
    return subtract(m, a[0], m - b[0]), subtract(m, a[1], m - b[1] - u64(a[0] >= m - b[0]))


@kernel(digits_type(u64, u64, digits_type, digits_type), inline=True)
def product_of_digits(m: int, inverse: int, a: Digits, b: Digits) -> Digits:
    """The low digits have a product r R + q m with |r| < m, and q is carried to the high digit."""
    carry = a[0] * b[0] * inverse
    first, second = product(m, inverse, a[0], b[1], carry), product(m, inverse, a[1], b[0], u64(0))
    upper = high_product(a[0], b[0]), subtract(m, first, m - second)
    return subtract_digits(m, upper, (high_product(carry, m), u64(0)))


@kernel(u64(u64, u64, u64, i64, u64), inline=True)
def joined(m: int, inverse: int, residue: int, twos: int, word: int) -> int:
    """The number below 2^twos m that is `residue` < m modulo m, and `word` modulo 2^twos."""
    return residue + m * ((word - residue) * inverse & (u64(1) << u64(twos)) - u64(1))  # type: ignore[no-any-return]
