"""The inner loop: inner products of baby and giant steps, in wrapping 32-bit words.

Range: none of its own. It flags each sum that is at most a tolerance, as an unsigned word.
Tuned for the multiplier: a tile's 8 sums stay in registers, and 6 loads feed 8 products.
"""

from families.scanner.kernels.layout import COLUMNS, LANES
from families.scanner.kernels.vectors import (
    Pointer,
    Words,
    after,
    at_most,
    i64,
    jit,
    kernel,
    least,
    pointer,
    spread,
    words,
)

int32s = pointer(jit.int32)


@kernel(i64(pointer(i64), i64, i64, words, words, words), inline=True)
def _flag(flags: Pointer, count: int, place: int, left: Words, right: Words, limit: Words) -> int:
    mask = at_most(left, limit) | at_most(right, limit) << LANES
    flags[count] = place << COLUMNS | mask
    return count + (mask != 0)  # type: ignore[no-any-return]


@kernel(i64(i64, int32s, int32s, pointer(words), i64, i64, i64, pointer(i64)))
def flag_tiles(
    order: int,
    babies: Pointer,
    rows: Pointer,
    giants: Pointer,
    width: int,
    offset: int,
    tolerance: int,
    flags: Pointer,
) -> int:
    """Flag the sums offset + baby . giant, for the ROWS babies in `rows` and `width` giants.

    A flag is (first giant + row) << COLUMNS | mask of the giants. Returns the number of flags.
    """
    a, b = after(babies, rows[0] * order * LANES), after(babies, rows[1] * order * LANES)
    c, d = after(babies, rows[2] * order * LANES), after(babies, rows[3] * order * LANES)
    start, limit, count = spread(offset), spread(tolerance), 0
    for first in range(0, width, COLUMNS):
        a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = start
        for i in range(order):
            left, right = giants[2 * i], giants[2 * i + 1]
            baby = spread(a[i * LANES])
            a0, a1 = a0 + baby * left, a1 + baby * right
            baby = spread(b[i * LANES])
            b0, b1 = b0 + baby * left, b1 + baby * right
            baby = spread(c[i * LANES])
            c0, c1 = c0 + baby * left, c1 + baby * right
            baby = spread(d[i * LANES])
            d0, d1 = d0 + baby * left, d1 + baby * right
        giants = after(giants, 2 * order)
        upper, lower = least(least(a0, a1), least(b0, b1)), least(least(c0, c1), least(d0, d1))
        if at_most(least(upper, lower), limit):
            count = _flag(flags, count, first, a0, a1, limit)
            count = _flag(flags, count, first + 1, b0, b1, limit)
            count = _flag(flags, count, first + 2, c0, c1, limit)
            count = _flag(flags, count, first + 3, d0, d1, limit)
    return count
