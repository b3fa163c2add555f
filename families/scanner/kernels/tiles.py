"""The inner loop: inner products of baby and giant steps, in wrapping 32-bit words.

Range: none of its own; it finds the sums that a Track says to flag.
Tuned for the multipliers: a tile's 8 sums stay in registers, and 6 loads feed 8 products. No branch
depends on a sum, since a mispredicted one costs more than a tile. A flagged tile is done again.
"""

from families.scanner.kernels.layout import COLUMNS, LANES, ROWS, SWEEP, Call, Track
from families.scanner.kernels.ring import call_type
from families.scanner.kernels.vectors import (
    Pointer,
    Words,
    after,
    as_int32,
    as_int64,
    as_words,
    at_most,
    i64,
    jit,
    kernel,
    least,
    multiply_halves,
    pointer,
    record_at,
    spread,
    words,
)

track_type, as_track = record_at(Track)
_Tile = tuple[Words, Words, Words, Words, Words, Words, Words, Words]
_tile_type = jit.types.UniTuple(words, 2 * ROWS)


@kernel(words(jit.boolean, words, words), inline=True)
def _times(packed: bool, a: Words, b: Words) -> Words:
    return multiply_halves(a, b) if packed else a * b


@kernel(_tile_type(jit.boolean, i64, pointer(jit.int32), pointer(words), words, words), inline=True)
def _tile(
    packed: bool, depth: int, babies: Pointer, giants: Pointer, offset: Words, by: Words
) -> _Tile:
    a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = offset
    for i in range(depth):
        left, right = giants[2 * i], giants[2 * i + 1]
        a, b = spread(babies[i]), spread(babies[depth + i])
        c, d = spread(babies[2 * depth + i]), spread(babies[3 * depth + i])
        a0, a1 = a0 + _times(packed, a, left), a1 + _times(packed, a, right)
        b0, b1 = b0 + _times(packed, b, left), b1 + _times(packed, b, right)
        c0, c1 = c0 + _times(packed, c, left), c1 + _times(packed, c, right)
        d0, d1 = d0 + _times(packed, d, left), d1 + _times(packed, d, right)
    return a0 * by, a1 * by, b0 * by, b1 * by, c0 * by, c1 * by, d0 * by, d1 * by


@kernel(i64(call_type, track_type, jit.boolean, i64, i64), inline=True)
def _sweep(call: Call, track: Track, packed: bool, top: int, width: int) -> int:
    depth, babies, giants = track.depth, as_int32(track.babies), as_words(track.giants)
    offset, by, limit = spread(track.offset), spread(track.multiplier), spread(track.tolerance)
    flags, hits, flagged, count = as_int64(call.flags), as_int64(call.hits), 0, 0
    for row in range(top, top + SWEEP if top + SWEEP < track.row_count else track.row_count, ROWS):
        for column in range(0, width, COLUMNS):
            block = after(giants, column // LANES * depth)
            t = _tile(packed, depth, after(babies, row * depth), block, offset, by)
            upper = least(least(t[0], t[1]), least(t[2], t[3]))
            lower = least(least(t[4], t[5]), least(t[6], t[7]))
            flags[flagged] = row << 32 | column
            flagged += at_most(least(upper, lower), limit) != 0
    for i in range(flagged):
        row, column = flags[i] >> 32, flags[i] & 0xFFFFFFFF
        block = after(giants, column // LANES * depth)
        t = _tile(packed, depth, after(babies, row * depth), block, offset, by)
        upper = at_most(t[0], limit) | at_most(t[1], limit) << 16
        upper |= at_most(t[2], limit) << 32 | at_most(t[3], limit) << 48
        lower = at_most(t[4], limit) | at_most(t[5], limit) << 16
        lower |= at_most(t[6], limit) << 32 | at_most(t[7], limit) << 48
        hits[2 * count], hits[2 * count + 1] = flags[i], upper
        count += upper != 0
        hits[2 * count], hits[2 * count + 1] = flags[i] + (2 << 32), lower
        count += lower != 0
    return count


@kernel(i64(call_type, track_type, i64, i64))
def flag_tiles(call: Call, track: Track, top: int, width: int) -> int:
    """Flag the sums of SWEEP rows from `top` with `width` giant steps, and count the entries.

    An entry of call.hits is row << 32 | column, and then a mask of 2 rows by COLUMNS columns.
    """
    if track.packed:
        return _sweep(call, track, True, top, width)
    return _sweep(call, track, False, top, width)
