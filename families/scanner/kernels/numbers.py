"""Functions of number theory on arrays of 64-bit integers. This module is compiled apart.

An entry takes the length, the address of the output, and those of its arguments. A truth is
written as a byte.

Range: every argument is below 2^63.
"""

import numpy as np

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
    unforeseen,
)
from families.scanner.kernels.words import u64, word_inverse

TRIAL_BOUND = 256
_ODD_PRIMES = [p for p in range(3, TRIAL_BOUND) if all(p % q for q in range(2, p))]
TRIAL_PRIMES = np.array(_ODD_PRIMES, np.uint64)
INVERSES = np.array([pow(p, -1, 2**64) for p in _ODD_PRIMES], np.uint64)
QUOTIENTS = np.array([2**64 // p for p in _ODD_PRIMES], np.uint64)
# No composite number is a strong probable prime to all the short bases below 2^32 (Jaeschke, 1993),
# or to all the long ones below 2^64 (Sinclair, 2011, from Feitsma's list of the pseudoprimes).
SHORT_BASES = (2, 7, 61)
LONG_BASES = (2, 325, 9375, 28178, 450775, 9780504, 1795265022)
GCD_EVERY = 16  # steps of Pollard's rho method


@kernel(u64(u64, u64, u64, u64), inline=True)
def _power(m: int, inverse: int, base: int, exponent: int) -> int:
    """Modulo an odd m, in Montgomery's form. The base is any word, and is not in that form."""
    result: int = (u64(0) - m) % m
    scale = subtract(m, result, m - result)
    for _ in range(6):  # from 2 to 2^64
        scale = product(m, inverse, scale, scale, u64(0))
    square = product(m, inverse, base, scale, u64(0))
    for bit in range(bit_length(exponent)):
        is_set = exponent >> u64(bit) & u64(1) != u64(0)
        result = unforeseen(is_set, product(m, inverse, result, square, u64(0)), result)
        square = product(m, inverse, square, square, u64(0))
    return result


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


@entry(5)
def powers(count: int, output: int, bases: int, exponents: int, moduli: int) -> int:
    """For base >= 0, exponent >= 0 and modulus >= 1."""
    for i in range(count):
        base, exponent, modulus = as_uint64(bases)[i], as_uint64(exponents)[i], as_uint64(moduli)[i]
        twos = lowest_bit(modulus)
        m = modulus >> u64(twos)
        inverse = word_inverse(m)
        odd = product(m, inverse, _power(m, inverse, base, exponent), u64(1), u64(0))
        as_uint64(output)[i] = joined(m, inverse, odd, twos, _power_of_word(base, exponent, twos))
    return 0


@kernel(jit.boolean(u64, u64))
def _is_strong(n: int, base: int) -> bool:
    """Whether an odd n >= 3 is a strong probable prime to the base."""
    inverse, one, twos = word_inverse(n), (u64(0) - n) % n, lowest_bit(n - u64(1))
    x = _power(n, inverse, base, n >> u64(twos))
    if x == one:
        return True
    for _ in range(twos):
        if x == n - one:
            return True
        x = product(n, inverse, x, x, u64(0))
    return False


@entry(4)
def strong_tests(count: int, output: int, numbers: int, bases: int) -> int:
    """For odd n >= 3 and base >= 0."""
    for i in range(count):
        as_bytes(output)[i] = _is_strong(as_uint64(numbers)[i], as_uint64(bases)[i])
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


@kernel(jit.boolean(u64))
def _passes_all_bases(n: int) -> bool:
    """Whether n > 1 is prime, where it has no prime below TRIAL_BOUND."""
    if n < u64(TRIAL_BOUND**2):
        return True
    if n >> u64(32):
        for base in LONG_BASES:
            if not _is_strong(n, u64(base)):
                return False
    else:
        for base in SHORT_BASES:
            if not _is_strong(n, u64(base)):
                return False
    return True


@entry(3)
def primality(count: int, output: int, numbers: int) -> int:
    for i in range(count):
        n = u64(max(0, as_int64(numbers)[i]))
        p = _small_factor(n)
        as_bytes(output)[i] = p == n if p else n > u64(1) and _passes_all_bases(n)
    return 0


@entry(8)
def primality_by_sieve(
    count: int, output: int, numbers: int, low: int, marks: int, size: int, primes: int, used: int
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


@entry(4)
def extreme_primes(count: int, output: int, numbers: int, greatest: int) -> int:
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
                while not _passes_all_bases(p):
                    divisor = _proper_divisor(p)
                    p = min(divisor, p // divisor)
            best = max(best, p) if greatest or best == u64(1) else min(best, p)
            n //= p
        as_uint64(output)[i] = best
    return 0


@entry(4)
def jacobi_symbols(count: int, output: int, tops: int, bottoms: int) -> int:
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
