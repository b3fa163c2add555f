"""What becomes of a hit: cheap exact tests, each of which every pseudoprime passes.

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
    f64,
    high_product,
    i64,
    jit,
    kernel,
    pointer,
    spread,
)

u64 = jit.uint64


@kernel(jit.boolean(u64, pointer(u64), i64), inline=True)
def divides(j: int, limbs: Pointer, count: int) -> bool:
    """Whether the odd number j divides the number with these limbs, by Hensel's division."""
    inverse = (u64(3) * j) ^ u64(2)  # right to 5 bits, and each step doubles that
    for _ in range(4):
        inverse *= u64(2) - j * inverse
    carry = u64(0)
    for i in range(count):
        carry = high_product((limbs[i] - carry) * inverse, j) + u64(limbs[i] < carry)
    return jit.boolean(carry == 0) | jit.boolean(carry == j)  # type: ignore[no-any-return]


@kernel(i64(call_type, pointer(i64), pointer(i64), i64))
def _keep_passing(call: Call, numbers: Pointer, moduli: Pointer, count: int) -> int:
    """Move to the front each n with a(n) = c1 modulo its modulus, and say how many there are."""
    lanes = as_reals(call.screen)
    element, kept = after(lanes, 1), 0
    for first in range(0, count, LANES):
        for lane in range(LANES):
            if first + lane >= count:
                numbers[first + lane] = moduli[first + lane] = 1
            modulus = moduli[first + lane]
            as_doubles(lanes)[lane] = f64(modulus if modulus <= call.largest_modulus else 1)
        ring = make_ring(call, lanes, after(element, call.order))
        power(ring, after(numbers, first), element)
        minus_c1 = spread(0.0) - ring.coefficients[0]
        lanes[0] = dot(ring, element, ring.traces, 1, call.order, minus_c1)
        for lane in range(LANES):
            if first + lane < count and as_doubles(lanes)[lane] == 0:
                numbers[kept] = numbers[first + lane]
                kept += 1
    return kept


@kernel(i64(call_type, i64, i64))
def screen(call: Call, queued: int, found: int) -> int:
    """Add to the `found` numbers those of the queue that pass modulo their cofactor, and then
    modulo themselves. The cofactor is smaller, so often narrow. Returns the new count or OVERFLOW.
    """
    numbers = as_int64(call.queue)
    moduli = after(numbers, QUEUE)
    for _ in range(2):
        queued = _keep_passing(call, numbers, moduli, queued)
        for i in range(queued):
            moduli[i] = numbers[i]
    if found + queued > call.capacity:
        return OVERFLOW
    for i in range(queued):
        as_int64(call.found)[found + i] = numbers[i]
    return found + queued
