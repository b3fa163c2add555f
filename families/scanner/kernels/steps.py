"""Baby and giant steps, made for LANES witnesses at once and then dealt out to their tracks.

For n = d (J + i), v(n) is the inner product of the baby step x^(d i) mod f with the giant step
(v(d J), ..., v(d J + k - 1)). Multiplying by a fixed power of x is linear, and moves either on.

Range: witnesses below 2^31, and at most PACKED where two residues share a word.
"""

from families.scanner.kernels.layout import (
    COFACTORS,
    GIANTS,
    LANES,
    RECENT,
    ROWS,
    TRACK_BYTES,
    Call,
    Track,
    Wheel,
)
from families.scanner.kernels.ring import Ring, apply, call_type, ring_type, vectors
from families.scanner.kernels.tiles import as_track, track_type
from families.scanner.kernels.vectors import (
    ROUNDER,
    Pointer,
    after,
    as_bytes,
    as_int32,
    as_words,
    i64,
    jit,
    kernel,
    low_words,
    pack,
    spread,
    transpose,
    void,
)

wheel_type = jit.types.NamedUniTuple(i64, len(Wheel._fields), Wheel)


@kernel(track_type(call_type, i64), inline=True)
def track_of(call: Call, lane: int) -> Track:
    return as_track(call.tracks + TRACK_BYTES * lane)  # type: ignore[no-any-return]


@kernel(void(call_type, ring_type, vectors, i64, i64, vectors, i64))
def _step(
    call: Call, ring: Ring, matrix: Pointer, down: int, across: int, state: Pointer, count: int
) -> None:
    """Write `count` states as words to call.recent, applying the matrix after each."""
    k, output, rounder = ring.order, as_words(call.recent), spread(ROUNDER)
    packed, following = track_of(call, 0).packed, ring.scratch
    for _ in range(count):
        apply(ring, matrix, down, across, state, following)
        if packed:
            for i in range(0, k, 2):
                high = state[i + 1] + rounder if i + 1 < k else rounder
                output[0] = pack(low_words(state[i] + rounder), low_words(high))
                output = after(output, 1)
        else:
            for i in range(k):
                output[0] = low_words(state[i] + rounder)
                output = after(output, 1)
        state, following = following, state
    if count & 1:
        for i in range(k):
            following[i] = state[i]


@kernel(void(call_type, track_type, wheel_type))
def choose_rows(call: Call, track: Track, wheel: Wheel) -> None:
    """List the baby steps that the wheel leaves, and after them the span, as an end mark."""
    allowed = 0 if call.kind == COFACTORS else track.least + 1
    rows, modulus, count = as_int32(track.rows), wheel.modulus, 0
    j, step = track.start % modulus, track.witness % modulus
    n = j * step % modulus
    for i in range(modulus):
        rows[count] = i
        count += as_bytes(wheel.passable)[n] & (as_bytes(wheel.roughness)[j] <= allowed)
        j = j + 1 if j + 1 < modulus else 0
        n = n + step if n + step < modulus else n + step - modulus
    track.row_count = count * (track.span // modulus)
    for i in range(count, track.row_count):
        rows[i] = rows[i - count] + modulus
    for i in range(ROWS):
        rows[track.row_count + i] = track.span


@kernel(void(call_type, i64, ring_type, vectors, vectors))
def make_babies(call: Call, count: int, ring: Ring, matrix: Pointer, state: Pointer) -> None:
    """Take the state through a span of steps, and give each track those in its rows."""
    span, depth = track_of(call, 0).span, track_of(call, 0).depth
    for lane in range(count):
        track_of(call, lane).filled = 0
    for first in range(0, span, RECENT):
        stop = first + RECENT if first + RECENT < span else span
        _step(call, ring, matrix, 1, ring.order, state, stop - first)
        for lane in range(count):
            track = track_of(call, lane)
            rows, babies, row = as_int32(track.rows), as_int32(track.babies), track.filled
            while rows[row] < stop:
                source = after(as_int32(call.recent), (rows[row] - first) * depth * LANES + lane)
                for i in range(depth):
                    babies[row * depth + i] = source[i * LANES]
                row += 1
            track.filled = row


@kernel(void(call_type, i64, ring_type, vectors, vectors))
def make_giants(call: Call, width: int, ring: Ring, matrix: Pointer, state: Pointer) -> None:
    """Take the state through `width` steps, at most GIANTS, and give them to the tracks."""
    depth, stride = track_of(call, 0).depth, GIANTS * ring.order // LANES
    for first in range(0, width, LANES):
        count = LANES if first + LANES < width else width - first
        _step(call, ring, matrix, ring.order, 1, state, count)
        target = after(as_words(call.giants), first // LANES * depth)
        for i in range(depth):
            transpose(after(as_words(call.recent), i), depth, after(target, i), stride)
