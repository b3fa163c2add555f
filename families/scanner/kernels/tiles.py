"""The inner loop: inner products of baby and giant steps, in wrapping 32-bit words.

Range: none of its own; it finds the sums that a Track says to flag.
Tuned for the multipliers. A tile is ROWS baby steps by LANES giant steps, which stays in registers
with AVX2 too. No branch depends on a sum, since a mispredicted one costs more than a tile: a first
pass lists the tiles with a flag, and a second does those again to see where.
"""

from families.scanner.kernels.layout import LANES, ROWS, SWEEP, Call, Track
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
_tile_type = jit.types.UniTuple(words, ROWS)


@kernel(words(jit.boolean, words, words), inline=True)
def _times(packed: bool, a: Words, b: Words) -> Words:
    return multiply_halves(a, b) if packed else a * b


@kernel(_tile_type(jit.boolean, i64, pointer(jit.int32), pointer(words), words, words), inline=True)
def _tile(
    packed: bool, depth: int, babies: Pointer, giants: Pointer, offset: Words, by: Words
) -> tuple[Words, Words, Words, Words]:
    a = b = c = d = offset
    for i in range(depth):
        a += _times(packed, spread(babies[i]), giants[i])
        b += _times(packed, spread(babies[depth + i]), giants[i])
        c += _times(packed, spread(babies[2 * depth + i]), giants[i])
        d += _times(packed, spread(babies[3 * depth + i]), giants[i])
    return a * by, b * by, c * by, d * by


@kernel(i64(call_type, track_type, jit.boolean, i64, i64), inline=True)
def _sweep(call: Call, track: Track, packed: bool, top: int, width: int) -> int:
    depth, babies, giants = track.depth, as_int32(track.babies), as_words(track.giants)
    offset, by, limit = spread(track.offset), spread(track.multiplier), spread(track.tolerance)
    hits, count = as_int64(call.hits), 0
    for row in range(top, top + SWEEP if top + SWEEP < track.row_count else track.row_count, ROWS):
        left = after(babies, row * depth)
        for tile in range((width + LANES - 1) // LANES):
            a, b, c, d = _tile(packed, depth, left, after(giants, tile * depth), offset, by)
            hits[2 * count] = row << 32 | tile
            count += at_most(least(least(a, b), least(c, d)), limit) != 0
    for i in range(count):
        left, tile = after(babies, (hits[2 * i] >> 32) * depth), hits[2 * i] & 0xFFFFFFFF
        a, b, c, d = _tile(packed, depth, left, after(giants, tile * depth), offset, by)
        mask = at_most(a, limit) | at_most(b, limit) << LANES
        hits[2 * i + 1] = mask | at_most(c, limit) << 2 * LANES | at_most(d, limit) << 3 * LANES
    return count


@kernel(i64(call_type, track_type, i64, i64))
def flag_tiles(call: Call, track: Track, top: int, width: int) -> int:
    """Flag the sums of SWEEP rows from `top` with `width` giant steps, and count the entries.

    An entry of call.hits is row << 32 | tile, and then the tile's mask, row by row.
    """
    if track.packed:  # a constant in each copy of the loop
        return _sweep(call, track, True, top, width)
    return _sweep(call, track, False, top, width)
