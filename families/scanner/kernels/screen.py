"""The screen: exact tests of the hits, many at a time, by one power of x for each.

A hit is three numbers (n, m, e), and passes if v(e) = c (mod m). One that does is tried again as
(n, n, n), in each form. A power costs in proportion to the longest exponent of its batch, so hits
are sorted.

Range: n below 2^63. A modulus past the ring's range is replaced by 1, so that test rejects nothing.
"""

from families.scanner.kernels.layout import LANES, OVERFLOW, QUEUE, SIFTED, Call, Form
from families.scanner.kernels.ring import as_forms, call_type, dot, form_type, make_ring, power
from families.scanner.kernels.squares import modulo_squares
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


@kernel(i64(call_type, form_type, pointer(i64), pointer(i64), pointer(i64), i64))
def _keep_passing(
    call: Call, form: Form, numbers: Pointer, moduli: Pointer, exponents: Pointer, count: int
) -> int:
    """Move the numbers that pass to the front, and say how many there are."""
    lanes = as_reals(call.screen)
    element, kept = after(lanes, 1), 0
    for first in range(0, count, LANES):
        for lane in range(LANES):
            if first + lane >= count:
                moduli[first + lane] = exponents[first + lane] = 1
            modulus = moduli[first + lane]
            as_doubles(lanes)[lane] = f64(modulus if modulus <= form.largest_modulus else 1)
        if form.squared:
            lanes[0] = modulo_squares(form, lanes, after(exponents, first), element)
        else:
            ring = make_ring(form, lanes, after(element, form.order))
            power(ring, after(exponents, first), element)
            start = spread(0.0) - ring.initial[form.order]
            lanes[0] = dot(ring, element, ring.initial, 1, form.order, start)
        for lane in range(LANES):
            if first + lane < count and as_doubles(lanes)[lane] == 0:
                numbers[kept] = numbers[first + lane]
                kept += 1
    return kept


@kernel(i64(call_type, pointer(i64), i64), inline=True)
def _keep_class(call: Call, numbers: Pointer, count: int) -> int:
    kept = 0
    for i in range(count):
        numbers[kept] = numbers[i]
        kept += numbers[i] % call.step == call.residue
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
    forms = as_forms(call.forms)
    if call.kind != SIFTED:
        count = _keep_passing(call, forms[0], numbers, moduli, exponents, count)
        count = _keep_class(call, numbers, count)
    for i in range(call.first_check, call.form_count):
        count = _keep_passing(call, forms[i], numbers, numbers, numbers, count)
    if call.found_count + count > call.capacity:
        call.found_count = OVERFLOW
        return
    for i in range(count):
        as_int64(call.found)[call.found_count + i] = numbers[i]
    call.found_count += count
