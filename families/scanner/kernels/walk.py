"""The walk: the multiples n = d j in a window with v(n) = c (mod d), for many witnesses d.

Range: 2 <= d <= sqrt(10^17), n <= 10^17 and k <= 128.
"""

from families.scanner.kernels.hits import queue_hits, set_filter, small_factors
from families.scanner.kernels.layout import (
    GIANTS,
    LANES,
    OVERFLOW,
    PACKED,
    PRIMES,
    PRODUCTS,
    ROWS,
    TRIAL,
    Call,
    Wheel,
)
from families.scanner.kernels.ring import (
    Ring,
    apply,
    as_call,
    as_forms,
    call_type,
    complete_matrix,
    make_ring,
    power,
    ring_type,
    vectors,
)
from families.scanner.kernels.screen import screen
from families.scanner.kernels.steps import (
    choose_rows,
    make_babies,
    make_giants,
    track_of,
    wheel_type,
)
from families.scanner.kernels.vectors import (
    Pointer,
    after,
    as_doubles,
    as_int32,
    as_int64,
    as_reals,
    entry,
    f64,
    i64,
    jit,
    kernel,
    lowest_bit,
    pointer_to,
    spread,
    void,
)

as_wheels = pointer_to(wheel_type)


@kernel(jit.types.Tuple((wheel_type, i64))(call_type, i64))
def _plan(call: Call, length: int) -> tuple[Wheel, int]:
    """The wheel, and the number of baby steps, that make a walk of this length cheapest."""
    baby, giant = 6.0 * call.order + 20, 6.0 * call.order + 10  # costs, in terms of the walk
    ideal = (length * giant / (baby + LANES / 4)) ** 0.5
    best, best_span, least = as_wheels(call.wheels)[0], 1, 1e300
    for i in range(call.wheel_count):
        wheel = as_wheels(call.wheels)[i]
        turns = i64(ideal / wheel.modulus + 0.5) or 1
        if turns * wheel.modulus > call.longest_span:
            turns = call.longest_span // wheel.modulus
        span = turns * wheel.modulus
        terms = (length + span * LANES / 2) * wheel.density / 1024
        cost = baby * span + giant * length / span + terms
        if turns and cost < least:
            best, best_span, least = wheel, span, cost
    return best, best_span


@kernel(void(call_type, ring_type, jit.boolean, vectors))
def _power_matrix(call: Call, ring: Ring, to_start: bool, matrix: Pointer) -> None:
    """Multiplication by x^(d j), for j = 1 or each track's start; by x^j where v(d j) = v(j)."""
    exponents = as_int64(call.exponents)
    shortened = call.kind == PRIMES and as_forms(call.forms)[0].invariant != 0
    for lane in range(LANES):
        track = track_of(call, lane)
        exponents[lane] = track.start if to_start else 1
        if not shortened:
            exponents[lane] *= track.witness
    power(ring, exponents, matrix)
    complete_matrix(ring, matrix)


@kernel(void(call_type, i64))
def _walk_batch(call: Call, count: int) -> None:
    """Walk the first `count` tracks, whose `index_in_call` is set. The others repeat the last."""
    k, moduli, length = call.order, as_reals(call.steps), 0
    giant, stride = after(moduli, 1), after(moduli, 1 + k)
    matrix = after(stride, k * k)
    for lane in range(LANES):
        track = track_of(call, lane)
        index = track_of(call, lane if lane < count else count - 1).index_in_call
        d = track.witness = as_int32(call.witnesses)[index]
        as_doubles(moduli)[lane] = f64(d)
        track.start, track.last = (call.low + d - 1) // d, call.high // d
        if call.kind != PRODUCTS and track.start == 1:
            track.start = 2
        if track.last - track.start >= length:
            length = track.last - track.start + 1
    wheel, span = _plan(call, length)
    ring = make_ring(as_forms(call.forms)[0], moduli, after(matrix, k * k))
    packed = track_of(call, LANES - 1).witness <= PACKED
    for lane in range(count):
        track = track_of(call, lane)
        track.span, track.packed, track.depth = span, packed, (k + 1) // 2 if packed else k
        track.constant = i64(as_doubles(after(ring.initial, k))[lane])
        track.rows = call.rows + 4 * lane * (span + ROWS)
        track.babies = call.babies + 4 * lane * (span + ROWS) * track.depth
        track.giants = call.giants + 4 * lane * GIANTS * k
        track.least = lowest_bit(small_factors(call, track.witness) | 1 << TRIAL)
        choose_rows(call, track, wheel)
        set_filter(track, k)

    _power_matrix(call, ring, True, matrix)
    apply(ring, matrix, k, 1, ring.initial, giant)
    _power_matrix(call, ring, False, matrix)
    for i in range(k):
        stride[i] = spread(f64(i == 0))
    make_babies(call, count, ring, matrix, stride)
    complete_matrix(ring, stride)

    while length > 0:
        width = (length + span - 1) // span
        make_giants(call, width if width < GIANTS else GIANTS, ring, stride, giant)
        for lane in range(count):
            track = track_of(call, lane)
            width = (track.last - track.start) // span + 1
            if width > 0:
                queue_hits(call, track, width if width < GIANTS else GIANTS)
            if call.found_count == OVERFLOW:
                return
            track.start += GIANTS * span
        length -= GIANTS * span


@entry(1)
def walk(address: int) -> int:
    """Write the multiples that pass the screen, in no order. Returns how many, or OVERFLOW."""
    call, count = as_call(address), 0
    index = call.part * LANES
    while index < call.witness_count:
        if call.high % as_int32(call.witnesses)[index] <= call.high - call.low:  # it has a multiple
            track_of(call, count).index_in_call = index
            count += 1
        index += 1 if (index + 1) % LANES else 1 + (call.parts - 1) * LANES
        if count == LANES or (count and index >= call.witness_count):
            _walk_batch(call, count)
            if call.found_count == OVERFLOW:
                return OVERFLOW
            count = 0
    screen(call)
    return call.found_count  # type: ignore[no-any-return]
