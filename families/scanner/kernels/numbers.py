"""Functions of number theory on arrays of 64-bit integers. This module is compiled apart.

An entry takes the length, and the addresses of memory for BATCH lanes, of the output, and of its
arguments. A truth is written as a byte.

Range: every argument is below 2^63.
"""

import numpy as np

from families.scanner.kernels.layout import BATCH, LANE_BYTES, Lane
from families.scanner.kernels.montgomery import joined, product, subtract
from families.scanner.kernels.vectors import (
    as_bytes,
    as_int64,
    as_uint64,
    bit_length,
    entry,
    i64,
    jit,
    kernel,
    lowest_bit,
    record_at,
    unforeseen,
    void,
)
from families.scanner.kernels.words import u64, word_inverse

TRIAL_BOUND = 256
_ODD_PRIMES = [p for p in range(3, TRIAL_BOUND) if all(p % q for q in range(2, p))]
TRIAL_PRIMES = np.array(_ODD_PRIMES, np.uint64)
INVERSES = np.array([pow(p, -1, 2**64) for p in _ODD_PRIMES], np.uint64)
QUOTIENTS = np.array([2**64 // p for p in _ODD_PRIMES], np.uint64)
# No strong pseudoprime to base 2 is one to all the short bases below 2^32 (Jaeschke, 1993), or to
# all the long ones below 2^64 (Sinclair, 2011, from Feitsma's list of the pseudoprimes).
SHORT_BASES = np.array([7, 61])
LONG_BASES = np.array([325, 9375, 28178, 450775, 9780504, 1795265022])
GCD_EVERY = 32  # steps of Pollard's rho method


lane_type, as_lane = record_at(Lane)


@kernel(lane_type(i64, i64), inline=True)
def _lane(lanes: int, index: int) -> Lane:
    return as_lane(lanes + index * LANE_BYTES)  # type: ignore[no-any-return]


@kernel(void(lane_type, u64, u64, u64), inline=True)
def _set(lane: Lane, m: int, base: int, exponent: int) -> None:
    """For an odd m, and any base."""
    lane.modulus, lane.inverse, lane.square = m, word_inverse(m), base
    lane.exponent, lane.one = exponent if m > u64(1) else u64(0), (u64(0) - m) % m


@kernel(u64(lane_type, u64, u64), inline=True)
def _product(lane: Lane, a: int, b: int) -> int:
    return product(u64(lane.modulus), u64(lane.inverse), a, b, u64(0))


@kernel(void(i64, i64))
def _raise(lanes: int, width: int) -> None:
    """Find the power of each lane, in Montgomery's form. They take turns, so no product waits."""
    every = 0
    for i in range(width):
        lane = _lane(lanes, i)
        m, one = u64(lane.modulus), u64(lane.one)
        lane.power, every = subtract(m, one, m - one), every | lane.exponent
    for _ in range(6):  # from 2 to 2^64, which takes the base into that form
        for i in range(width):
            lane = _lane(lanes, i)
            lane.power = _product(lane, u64(lane.power), u64(lane.power))
    for i in range(width):
        lane = _lane(lanes, i)
        lane.square, lane.power = _product(lane, u64(lane.square), u64(lane.power)), lane.one
    for bit in range(bit_length(every)):
        for i in range(width):
            lane = _lane(lanes, i)
            power, square = u64(lane.power), u64(lane.square)
            lane.power = unforeseen(
                lane.exponent >> bit & 1 != 0, _product(lane, power, square), power
            )
            lane.square = _product(lane, square, square)


@kernel(u64(u64, u64, i64), inline=True)
def _power_of_word(base: int, exponent: int, twos: int) -> int:
    """Right modulo 2^twos, where an even base is nilpotent and the order of an odd one is less."""
    if not base & u64(1) and exponent >= u64(twos):
        return u64(0)  # type: ignore[no-any-return]
    result: int = u64(1)
    for bit in range(min(twos, bit_length(exponent))):
        result = unforeseen(exponent >> u64(bit) & u64(1) != u64(0), result * base, result)
        base *= base
    return result


@entry(6)
def powers(count: int, lanes: int, output: int, bases: int, exponents: int, moduli: int) -> int:
    """For base >= 0, exponent >= 0 and modulus >= 1."""
    b, e, m = as_uint64(bases), as_uint64(exponents), as_uint64(moduli)
    for first in range(0, count, BATCH):
        end = min(count, first + BATCH)
        for i in range(first, end):
            _set(_lane(lanes, i - first), m[i] >> u64(lowest_bit(m[i])), b[i], e[i])
        _raise(lanes, end - first)
        for i in range(first, end):
            lane, twos = _lane(lanes, i - first), lowest_bit(m[i])
            odd, word = _product(lane, u64(lane.power), u64(1)), _power_of_word(b[i], e[i], twos)
            as_uint64(output)[i] = joined(u64(lane.modulus), u64(lane.inverse), odd, twos, word)
    return 0


@kernel(void(lane_type, u64, u64), inline=True)
def _set_test(lane: Lane, n: int, base: int) -> None:
    """For the strong test of an odd n >= 3."""
    _set(lane, n, base, n >> u64(lowest_bit(n - u64(1))))


@kernel(jit.boolean(lane_type), inline=True)
def _passes(lane: Lane) -> bool:
    """The rest of that test, once the power is found."""
    if lane.power == lane.one:
        return True
    x = u64(lane.power)
    for _ in range(lowest_bit(lane.modulus - 1)):
        if x == u64(lane.modulus - lane.one):
            return True
        x = _product(lane, x, x)
    return False


@entry(5)
def strong_tests(count: int, lanes: int, output: int, numbers: int, bases: int) -> int:
    """For odd n >= 3 and base >= 0."""
    for first in range(0, count, BATCH):
        width = min(BATCH, count - first)
        for i in range(width):
            _set_test(_lane(lanes, i), as_uint64(numbers)[first + i], as_uint64(bases)[first + i])
        _raise(lanes, width)
        for i in range(width):
            as_bytes(output)[first + i] = _passes(_lane(lanes, i))
    return 0


@kernel(u64(u64), inline=True)
def _small_factor(n: int) -> int:
    """The least prime of n if it is below TRIAL_BOUND, and else 0."""
    if not n & u64(1):
        return u64(2)  # type: ignore[no-any-return]
    for i in range(len(TRIAL_PRIMES)):
        if n * INVERSES[i] <= QUOTIENTS[i]:  # the product is n/p if that is whole, and else greater
            return TRIAL_PRIMES[i]  # type: ignore[no-any-return]
    return u64(0)  # type: ignore[no-any-return]


@kernel(jit.boolean(i64, u64))
def _passes_all_bases(lanes: int, n: int) -> bool:
    """Whether n > 1 is prime, where it has no prime below TRIAL_BOUND."""
    if n < u64(TRIAL_BOUND**2):
        return True
    _set_test(_lane(lanes, 0), n, u64(2))
    _raise(lanes, 1)
    if not _passes(_lane(lanes, 0)):
        return False
    is_long = n >> u64(32) != u64(0)
    width = len(LONG_BASES) if is_long else len(SHORT_BASES)
    for i in range(width):
        _set_test(_lane(lanes, i), n, u64(LONG_BASES[i] if is_long else SHORT_BASES[i]))
    _raise(lanes, width)
    passes = True
    for i in range(width):
        passes &= _passes(_lane(lanes, i))
    return passes


@entry(4)
def primality(count: int, lanes: int, output: int, numbers: int) -> int:
    for i in range(count):
        n = u64(max(0, as_int64(numbers)[i]))
        p = _small_factor(n)
        as_bytes(output)[i] = p == n if p else n > u64(1) and _passes_all_bases(lanes, n)
    return 0


@entry(9)
def primality_by_sieve(
    count: int,
    _: int,
    output: int,
    numbers: int,
    low: int,
    marks: int,
    size: int,
    primes: int,
    used: int,
) -> int:
    """`marks` has a 1 for each of `size` odd numbers from `low` >= 3 on, among them each
    odd n > 1, and no n is 2 past their last. The `used` primes are the odd ones up to the root."""
    is_left = as_bytes(marks)
    for index in range(used):
        p = as_int64(primes)[index]
        i = ((max(p, (low - 1) // p + 1) | 1) * p - low) >> 1
        while i < size:
            is_left[i] = 0
            i += p
    for i in range(count):
        n = as_int64(numbers)[i]
        as_bytes(output)[i] = is_left[(max(n, low) - low) >> 1] & n & (n > 1) | (n == 2)
    return 0


@kernel(u64(u64, u64))
def _gcd(a: int, odd: int) -> int:
    while a:
        a >>= u64(lowest_bit(a))
        a, odd = max(a, odd) - min(a, odd), min(a, odd)
    return odd


@kernel(u64(u64))
def _proper_divisor(n: int) -> int:
    """Of an odd composite n, by Pollard's rho method. A map x^2 + c that fails gives way to the
    next c, and from then on each step has a gcd of its own."""
    inverse, c, stride = word_inverse(n), u64(1), GCD_EVERY
    while True:
        slow = fast = found = u64(1)
        while found == u64(1):
            differences = u64(1)
            for _ in range(stride):
                slow = product(n, inverse, slow, slow, c)
                fast = product(n, inverse, fast, fast, c)
                fast = product(n, inverse, fast, fast, c)
                differences = product(n, inverse, differences, subtract(n, slow, fast), u64(0))
            found = _gcd(differences, n)
        if found != n:
            return found  # type: ignore[no-any-return]
        c, stride = c + u64(1), 1


@entry(5)
def extreme_primes(count: int, lanes: int, output: int, numbers: int, greatest: int) -> int:
    """The greatest prime of each n >= 1, or its least. That of 1 is 1."""
    for i in range(count):
        n, best = as_uint64(numbers)[i], u64(1)
        while n > u64(1):
            p = _small_factor(n)
            if p and not greatest:
                best = p
                break
            if not p:
                p = n
                while not _passes_all_bases(lanes, p):
                    divisor = _proper_divisor(p)
                    p = min(divisor, p // divisor)
            best = max(best, p) if greatest or best == u64(1) else min(best, p)
            n //= p
        as_uint64(output)[i] = best
    return 0


@entry(5)
def jacobi_symbols(count: int, _: int, output: int, tops: int, bottoms: int) -> int:
    """(a/n) for a >= 0 and odd n >= 1."""
    for i in range(count):
        a, n, flips = as_int64(tops)[i], as_int64(bottoms)[i], 0
        while a:
            twos = lowest_bit(a)
            a >>= twos
            flips ^= twos & (n >> 1 ^ n >> 2) ^ (a & n) >> 1  # for (2/n), and for reciprocity
            a, n = n % a, a
        as_int64(output)[i] = 0 if n != 1 else 1 - 2 * (flips & 1)
    return 0
