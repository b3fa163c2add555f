"""The exact test in integers: whether n, or n^2, divides a form. This module is compiled apart.

With n = 2^e m and m odd, one power of x is taken modulo m or m^2, in Montgomery's form, and one
modulo 2^64. A row holds one residue for each of BATCH numbers, so no product waits for another.

Range: 1 <= n < 2^64, and any order. Of n^2, at most 64 factors 2 are tested.
"""

from families.scanner.kernels.layout import BATCH, LIMB_BITS, ExactCall
from families.scanner.kernels.montgomery import (
    add_digits,
    digits_type,
    joined,
    product,
    product_of_digits,
    subtract,
    subtract_digits,
)
from families.scanner.kernels.vectors import (
    Pointer,
    after,
    as_doubles,
    as_uint64,
    bit_length,
    entry,
    i64,
    kernel,
    lowest_bit,
    pointer,
    pointer_to,
    record_at,
    void,
)
from families.scanner.kernels.words import u64, word_inverse

ODD, SQUARE, WORD = range(3)  # the rings: modulo m, m^2 and 2^64
# The rows. MODULI has m and its inverse. SCALE takes a number into Montgomery's form. From NUMBERS
# on are the 2k + 1 numbers of the form, a square between two rows of zeros, and a power of x.
MODULI, ZERO, ONE, SCALE, BASE, LIMB, EXPONENTS, VALUE, NUMBERS = range(9)

call_type, as_call = record_at(ExactCall)
as_digits = pointer_to(digits_type)


@kernel(pointer(digits_type)(call_type, i64), inline=True)
def _row(call: ExactCall, index: int) -> Pointer:
    return after(as_digits(call.rows), index * BATCH)


@kernel(void(call_type, i64, i64, i64, i64))
def _add_product(call: ExactCall, target: int, start: int, left: int, right: int) -> None:
    """Make the row `target` into start + left * right. It may be one of those."""
    moduli, t, s = _row(call, MODULI), _row(call, target), _row(call, start)
    a, b = _row(call, left), _row(call, right)
    if call.ring == ODD:
        for i in range(call.width):
            m, inverse = moduli[i]
            t[i] = subtract(m, s[i][0], m - product(m, inverse, a[i][0], b[i][0], u64(0))), u64(0)
    elif call.ring == SQUARE:
        for i in range(call.width):
            m, inverse = moduli[i]
            t[i] = add_digits(m, s[i], product_of_digits(m, inverse, a[i], b[i]))
    else:
        for i in range(call.width):
            t[i] = s[i][0] + a[i][0] * b[i][0], u64(0)


@kernel(void(call_type, i64, i64, i64))
def _add(call: ExactCall, target: int, source: int, times: int) -> None:
    """Add one row to another, or subtract it, a few times."""
    moduli, t, s = _row(call, MODULI), _row(call, target), _row(call, source)
    if call.ring == WORD:
        for i in range(call.width):
            t[i] = t[i][0] + u64(times) * s[i][0], u64(0)
        return
    for _ in range(times):
        if call.ring == ODD:
            for i in range(call.width):
                t[i] = subtract(moduli[i][0], t[i][0], moduli[i][0] - s[i][0]), u64(0)
        else:
            for i in range(call.width):
                t[i] = add_digits(moduli[i][0], t[i], s[i])
    for _ in range(-times):
        for i in range(call.width):
            t[i] = subtract_digits(moduli[i][0], t[i], s[i])


@kernel(void(call_type, i64, i64))
def _fill(call: ExactCall, row: int, value: int) -> None:
    """With an integer, as it is and not in Montgomery's form."""
    moduli, target, size = _row(call, MODULI), _row(call, row), u64(abs(value))
    for i in range(call.width):
        m = moduli[i][0]
        digits = (size, u64(0)) if size < m else (size % m, size // m % m)
        if value < 0:
            digits = subtract_digits(m, (u64(0), u64(0)), digits)
        target[i] = (u64(value), u64(0)) if call.ring == WORD else digits


@kernel(void(call_type))
def _set_up(call: ExactCall) -> None:
    """Fill ONE, and the rows of the coefficients, the initial values and the constant."""
    k, moduli, ones = call.order, _row(call, MODULI), _row(call, ONE)
    if call.ring == WORD:
        _fill(call, ONE, 1)
        _fill(call, SCALE, 1)
    else:
        for i in range(call.width):
            m = moduli[i][0]
            ones[i] = (u64(0) - m) % m, ((u64(0) - m) // m + u64(1)) % m
        _add_product(call, SCALE, ONE, ONE, ONE)
        for _ in range(6):  # from 2 to 2^64
            _add_product(call, SCALE, ZERO, SCALE, SCALE)
    _fill(call, BASE, 1 << LIMB_BITS)
    _add_product(call, BASE, ZERO, BASE, SCALE)
    for index in range(2 * k + 1):
        row = NUMBERS + index
        _fill(call, row, i64(as_doubles(call.limbs)[index * call.limb_count]))
        for place in range(index * call.limb_count + 1, (index + 1) * call.limb_count):
            _fill(call, LIMB, i64(as_doubles(call.limbs)[place]))
            _add_product(call, row, LIMB, row, BASE)
        _add_product(call, row, ZERO, row, SCALE)
    for n in range(1, k):  # from the numerator to the terms
        term = NUMBERS + k + n
        for i in range(n):
            _add_product(call, term, term, NUMBERS + i, term - 1 - i)


@kernel(void(call_type, i64, i64), inline=True)
def _square(call: ExactCall, power: int, bit: int) -> None:
    """Square the element in these rows, and multiply it by x where the exponent has the bit."""
    k, exponents = call.order, _row(call, EXPONENTS)
    square = power - 2 * k
    for i in range(2 * k - 1):
        start = ZERO
        for t in range(max(0, i - k + 1), (i + 1) >> 1):
            _add_product(call, square + i, start, power + t, power + i - t)
            start = square + i
        if start != ZERO:
            _add(call, start, start, 1)
        if not i & 1:
            _add_product(call, square + i, start, power + (i >> 1), power + (i >> 1))
    for i in range(2 * k):
        source, target = _row(call, square + i), _row(call, power + i)
        for lane in range(call.width):
            target[lane] = source[lane - BATCH * i64(exponents[lane][0] >> u64(bit) & u64(1))]
    for top in range(power + 2 * k - 1, power + k - 1, -1):
        for i in range(k):
            c = i64(as_doubles(call.limbs)[i])
            if call.limb_count == 1 and abs(c) <= 2:
                _add(call, top - 1 - i, top, c)
            else:
                _add_product(call, top - 1 - i, top - 1 - i, NUMBERS + i, top)


@kernel(void(call_type, i64, i64))
def _evaluate(call: ExactCall, ring: int, bits: int) -> None:
    """Fill VALUE with the form at each of the exponents, which have at most so many bits."""
    call.ring, k = ring, call.order
    _set_up(call)
    power = NUMBERS + 4 * k + 2
    for i in range(k):
        _add_product(call, power + i, ZERO, ONE, ZERO if i else ONE)
    for bit in range(bits - 1, -1, -1):
        _square(call, power, bit)
    _fill(call, VALUE, 0)
    _add(call, VALUE, NUMBERS + 2 * k, -1)
    for i in range(k):
        _add_product(call, VALUE, VALUE, power + i, NUMBERS + k + i)


@kernel(i64(call_type, pointer(u64)), inline=True)
def _shorten(call: ExactCall, numbers: Pointer) -> int:
    """Reduce each exponent by a period of x modulo the 2^e that is tested. Returns their bits."""
    exponents, every = _row(call, EXPONENTS), u64(0)
    for i in range(call.width):
        e, exponent = lowest_bit(numbers[i]) << call.squared, exponents[i][0]
        start = u64(call.order * e)
        if call.period and e < 16 and exponent > start:
            exponent = start + (exponent - start) % u64(call.period << e)
        exponents[i], every = (exponent, u64(0)), every | exponent
    return bit_length(every)  # type: ignore[no-any-return]


@entry(1)
def keep_multiples(address: int) -> int:
    """Move the numbers that pass to the front, in their order. Returns how many there are."""
    call, kept = as_call(address), 0
    moduli, exponents, values = _row(call, MODULI), _row(call, EXPONENTS), _row(call, VALUE)
    for first in range(0, call.count, BATCH):
        numbers = after(as_uint64(call.numbers), first)
        call.width, every, passing, evens = min(BATCH, call.count - first), u64(0), 0, 0
        for i in range(call.width):
            m, exponent = numbers[i] >> u64(lowest_bit(numbers[i])), numbers[i] - u64(call.shift)
            moduli[i], exponents[i] = (m, word_inverse(m)), (exponent, u64(0))
            every, evens = every | exponent, evens | i64(m != numbers[i]) << i
        _evaluate(call, SQUARE if call.squared else ODD, bit_length(every))
        for i in range(call.width):
            passing |= i64((values[i][0] | values[i][1]) == u64(0)) << i
        if passing & evens:
            _evaluate(call, WORD, _shorten(call, numbers))
        for i in range(call.width):
            twos = numbers[i] & u64(0) - numbers[i]
            mask = (twos * twos if call.squared else twos) - u64(1)
            if passing >> i & 1 and not values[i][0] & mask:
                as_uint64(call.numbers)[kept] = numbers[i]
                kept += 1
    return kept


@entry(2)
def remainders(address: int, indices: int) -> int:
    """Replace each number by the form at its index, modulo that number. The indices are lost."""
    call = as_call(address)
    moduli, exponents, values = _row(call, MODULI), _row(call, EXPONENTS), _row(call, VALUE)
    for first in range(0, call.count, BATCH):
        numbers, at = after(as_uint64(call.numbers), first), after(as_uint64(indices), first)
        call.width, every, evens = min(BATCH, call.count - first), u64(0), False
        for i in range(call.width):
            m = numbers[i] >> u64(lowest_bit(numbers[i]))
            moduli[i], exponents[i] = (m, word_inverse(m)), (at[i], u64(0))
            every, evens = every | at[i], evens or m != numbers[i]
        _evaluate(call, ODD, bit_length(every))
        for i in range(call.width):
            at[i] = product(moduli[i][0], moduli[i][1], values[i][0], u64(1), u64(0))
        if evens:
            _evaluate(call, WORD, _shorten(call, numbers))
        for i in range(call.width):
            m, inverse = moduli[i]
            numbers[i] = joined(m, inverse, at[i], lowest_bit(numbers[i]), values[i][0])
    return 0
