"""The walk: the multiples n = d j in a window with a(n) = c1 (mod d), for many witnesses d.

With j = J + i, a(n) is the inner product of the baby step x^(d i) mod f and the giant step
(a(d J), ..., a(d J + k - 1)). Steps are made for LANES witnesses at once. A giant step is scaled by
2^32/d and rounded, so the product modulo 2^32 is within k d/4, and a little, of 2^32 a(n)/d.

Range: 2 <= d <= sqrt(10^17), n <= 10^17 and k <= 128. An exact inner product is then below 2^62.
"""

from families.scanner.kernels.layout import (
    COFACTORS,
    COLUMNS,
    GIANTS,
    LANES,
    OVERFLOW,
    PRIMES,
    PRODUCTS,
    QUEUE,
    ROWS,
    SMALL_PRIMES,
    Call,
    Wheel,
)
from families.scanner.kernels.ring import (
    Ring,
    apply,
    as_call,
    call_type,
    complete_matrix,
    make_ring,
    power,
    ring_type,
    vectors,
)
from families.scanner.kernels.screen import divides, screen
from families.scanner.kernels.tiles import flag_tiles
from families.scanner.kernels.vectors import (
    ROUNDER,
    Pointer,
    after,
    as_bytes,
    as_doubles,
    as_int32,
    as_int64,
    as_reals,
    as_uint64,
    as_words,
    entry,
    f64,
    fma,
    i64,
    jit,
    kernel,
    low_words,
    lowest_bit,
    pointer_to,
    spread,
    void,
)

wheel_type = jit.types.NamedUniTuple(i64, len(Wheel._fields), Wheel)
as_wheels = pointer_to(wheel_type)
pair_type = jit.types.UniTuple(i64, 2)


@kernel(jit.types.Tuple((wheel_type, i64))(call_type, i64))
def _plan(call: Call, length: int) -> tuple[Wheel, int]:
    """The wheel, and the number of baby steps, that make a walk of this length cheapest."""
    baby, giant = 2.0 * call.order + 14, 2.0 * call.order + 30  # costs, in terms of the walk
    ideal = (length * giant / (baby + COLUMNS / 4)) ** 0.5
    best, best_span, least = as_wheels(call.wheels)[0], 1, 1e300
    for i in range(call.wheel_count):
        wheel = as_wheels(call.wheels)[i]
        turns = i64(ideal / wheel.modulus + 0.5) or 1
        if turns * wheel.modulus > call.longest_span:
            turns = call.longest_span // wheel.modulus
        span = turns * wheel.modulus
        terms = (length + span * COLUMNS / 2) * wheel.density / 1024
        cost = baby * span + giant * length / span + terms
        if turns and cost < least:
            best, best_span, least = wheel, span, cost
    return best, best_span


@kernel(i64(call_type, wheel_type, i64, i64, i64))
def _choose_rows(call: Call, wheel: Wheel, span: int, d: int, start: int) -> int:
    """List the baby steps i that the wheel leaves for j = start + i, and say how many they are."""
    allowed = 1 if call.kind == COFACTORS else SMALL_PRIMES[-1]
    for p in SMALL_PRIMES:
        if p < allowed and d % p == 0:
            allowed = p
    rows, modulus, count = as_int32(call.rows), wheel.modulus, 0
    j, step = start % modulus, d % modulus
    n = j * step % modulus
    for i in range(span):
        rows[count] = i
        count += as_bytes(wheel.passable)[n] & (as_bytes(wheel.roughness)[j] <= allowed)
        j = j + 1 if j + 1 < modulus else 0
        n = n + step if n + step < modulus else n + step - modulus
    for i in range(ROWS):
        rows[count + i] = 0
    return count


@kernel(pair_type(call_type, wheel_type, i64, i64, i64, i64, i64, i64, pair_type))
def _walk_lane(
    call: Call,
    wheel: Wheel,
    index: int,
    lane: int,
    c1: int,
    start: int,
    span: int,
    width: int,
    counts: tuple[int, int],
) -> tuple[int, int]:
    """Walk witness `index` over `width` giant steps from j = start. Counts are (queued, found)."""
    k, d, (queued, found) = call.order, i64(as_int32(call.witnesses)[index]), counts
    babies, columns = after(as_int32(call.babies), lane), as_int32(call.columns)
    rows, flags, queue = as_int32(call.rows), as_int64(call.flags), as_int64(call.queue)
    for t in range(width):
        column = after(columns, (t & -COLUMNS) * k + (t & COLUMNS - 1))
        for i in range(k):
            column[i * COLUMNS] = as_int32(call.giants)[(t * k + i) * LANES + lane]
    error = k * d // 4 + k * d // 4096 + 3
    offset, tolerance = error - (c1 << 32) // d, 2 * error if error < 2**31 else 2**32 - 1
    last = call.high // d
    row_count = _choose_rows(call, wheel, span, d, start)
    for row in range(0, row_count, ROWS):
        block = after(rows, row)
        for f in range(
            flag_tiles(k, babies, block, as_words(columns), width, offset, tolerance, flags)
        ):
            place, mask = flags[f] >> COLUMNS, flags[f] & 2**COLUMNS - 1
            first, r = place & -COLUMNS, place & ROWS - 1
            while mask and row + r < row_count:
                t = lowest_bit(mask)
                mask &= mask - 1
                j, total = start + (first + t) * span + block[r], -c1
                for i in range(k):
                    giant = (columns[first * k + i * COLUMNS + t] * d + 2**31) >> 32
                    total += giant * babies[(block[r] * k + i) * LANES]
                if total % d or j > last:
                    continue
                if call.kind == COFACTORS:
                    begin = as_int64(call.dividend_starts)[index]
                    size = as_int64(call.dividend_starts)[index + 1] - begin
                    if not j & 1 or not divides(j, after(as_uint64(call.dividends), begin), size):
                        continue
                queue[queued], queue[QUEUE + queued] = d * j, j
                queued += 1
                if queued == QUEUE:
                    queued, found = 0, screen(call, queued, found)
                    if found == OVERFLOW:
                        return queued, found
    return queued, found


@kernel(void(ring_type, vectors, i64, i64, vectors, i64, vectors, i64))
def _step(
    ring: Ring,
    matrix: Pointer,
    down: int,
    across: int,
    state: Pointer,
    count: int,
    scale: Pointer,
    address: int,
) -> None:
    """Write `count` states, scaled and rounded to words, applying the matrix after each."""
    k, output, following = ring.order, as_words(address), ring.scratch
    for t in range(count):
        apply(ring, matrix, down, across, state, following)
        for i in range(k):
            output[t * k + i] = low_words(fma(state[i], scale[0], spread(ROUNDER)))
            state[i] = following[i]


@kernel(pair_type(call_type, i64, pair_type))
def _walk_batch(call: Call, count: int, counts: tuple[int, int]) -> tuple[int, int]:
    """Walk the `count` witnesses whose indices are in call.batch."""
    k, indices = call.order, as_int64(call.batch)
    starts, exponents = after(indices, LANES), after(indices, 2 * LANES)
    lanes = as_reals(call.steps)
    giant, stride = after(lanes, 1), after(lanes, 1 + k)
    matrix = after(stride, k * k)
    length = 0
    for lane in range(LANES):
        d = as_int32(call.witnesses)[indices[lane if lane < count else 0]]
        as_doubles(lanes)[lane] = f64(d)
        starts[lane] = (call.low + d - 1) // d
        if call.kind != PRODUCTS and starts[lane] == 1:
            starts[lane] = 2
        if call.high // d - starts[lane] >= length:
            length = call.high // d - starts[lane] + 1
    wheel, span = _plan(call, length)
    ring = make_ring(call, lanes, after(matrix, k * k))
    # Modulo a prime d, a(d j) = a(j).
    for lane in range(LANES):
        exponents[lane] = starts[lane] * (
            1 if call.kind == PRIMES else i64(as_doubles(lanes)[lane])
        )
    power(ring, exponents, matrix)
    complete_matrix(ring, matrix)
    apply(ring, matrix, k, 1, ring.traces, giant)
    for lane in range(LANES):
        exponents[lane] = 1 if call.kind == PRIMES else i64(as_doubles(lanes)[lane])
    power(ring, exponents, matrix)
    complete_matrix(ring, matrix)
    for i in range(k):
        stride[i] = spread(f64(i == 0))
    lanes[0] = spread(1.0)
    _step(ring, matrix, 1, k, stride, span, lanes, call.babies)
    complete_matrix(ring, stride)
    lanes[0] = spread(2.0**32) * ring.inverse
    done = 0
    while done < length and counts[1] != OVERFLOW:
        width = (length - done + span - 1) // span
        _step(ring, stride, k, 1, giant, width if width < GIANTS else GIANTS, lanes, call.giants)
        for lane in range(count):
            start, c1 = starts[lane] + done, i64(as_doubles(ring.coefficients)[lane])
            width = (call.high // as_int32(call.witnesses)[indices[lane]] - start) // span + 1
            if width > 0 and counts[1] != OVERFLOW:
                width = width if width < GIANTS else GIANTS
                counts = _walk_lane(
                    call, wheel, indices[lane], lane, c1, start, span, width, counts
                )
        done += GIANTS * span
    return counts


@entry(1)
def walk(address: int) -> int:
    """Write the multiples that pass the screen, in no order. Returns how many, or OVERFLOW."""
    call = as_call(address)
    counts, count = (i64(0), i64(0)), 0
    first = call.part * LANES
    while first < call.witness_count:
        for index in range(first, first + LANES):
            if index < call.witness_count:
                d = as_int32(call.witnesses)[index]
                if call.high % d <= call.high - call.low:  # else it has no multiple here
                    as_int64(call.batch)[count] = index
                    count += 1
            if count == LANES:
                counts, count = _walk_batch(call, count, counts), 0
                if counts[1] == OVERFLOW:
                    return OVERFLOW
        first += call.parts * LANES
    if count:
        counts = _walk_batch(call, count, counts)
    return OVERFLOW if counts[1] == OVERFLOW else screen(call, counts[0], counts[1])
