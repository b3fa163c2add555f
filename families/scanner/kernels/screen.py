"""The screen: exact tests of the hits, many at a time, by one power of x for each.

A hit is three numbers (n, m, e), and passes if a(e) = c1 (mod m). One that does is tried again as
(n, n, n). A power costs in proportion to the longest exponent of its batch, so hits are sorted.

Range: n below 2^63. A modulus past the ring's range is replaced by 1, so that test rejects nothing.
"""

from families.scanner.kernels.layout import LANES, OVERFLOW, QUEUE, Call
from families.scanner.kernels.ring import call_type, dot, make_ring, power
from families.scanner.kernels.vectors import (
    Pointer,
    after,
    as_doubles,
    as_int64,
    as_reals,
    bit_length,
    f64,
    i64,
    kernel,
    pointer,
    spread,
    void,
)


@kernel(i64(call_type, pointer(i64), pointer(i64), pointer(i64), i64))
def _keep_passing(
    call: Call, numbers: Pointer, moduli: Pointer, exponents: Pointer, count: int
) -> int:
    """Move the numbers that pass to the front, and say how many there are."""
    lanes = as_reals(call.screen)
    element, kept = after(lanes, 1), 0
    for first in range(0, count, LANES):
        for lane in range(LANES):
            if first + lane >= count:
                moduli[first + lane] = exponents[first + lane] = 1
            modulus = moduli[first + lane]
            as_doubles(lanes)[lane] = f64(modulus if modulus <= call.largest_modulus else 1)
        ring = make_ring(call, lanes, after(element, call.order))
        power(ring, after(exponents, first), element)
        minus_c1 = spread(0.0) - ring.coefficients[0]
        lanes[0] = dot(ring, element, ring.traces, 1, call.order, minus_c1)
        for lane in range(LANES):
            if first + lane < count and as_doubles(lanes)[lane] == 0:
                numbers[kept] = numbers[first + lane]
                kept += 1
    return kept


@kernel(void(call_type))
def screen(call: Call) -> None:
    """Empty the queue, and add the numbers that pass to call.found."""
    queue, count, call.queued = as_int64(call.queue), call.queued, 0
    numbers, moduli = after(queue, 3 * QUEUE), after(queue, 4 * QUEUE)
    exponents, places = after(queue, 5 * QUEUE), after(queue, 6 * QUEUE)
    for bits in range(65):
        places[bits] = 0
    for i in range(count):
        places[bit_length(queue[3 * i + 2]) + 1] += 1
    for bits in range(64):
        places[bits + 1] += places[bits]
    for i in range(count):
        place = places[bit_length(queue[3 * i + 2])]
        places[bit_length(queue[3 * i + 2])] = place + 1
        numbers[place], moduli[place] = queue[3 * i], queue[3 * i + 1]
        exponents[place] = queue[3 * i + 2]
    call.screened += count
    count = _keep_passing(call, numbers, moduli, exponents, count)
    count = _keep_passing(call, numbers, numbers, numbers, count)
    if call.found_count + count > call.capacity:
        call.found_count = OVERFLOW
        return
    for i in range(count):
        as_int64(call.found)[call.found_count + i] = numbers[i]
    call.found_count += count
