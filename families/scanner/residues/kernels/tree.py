"""The tree of divisors: each n is reached through its primes up to R, from the largest down.

A node is a divisor d, with the progression of the cofactors j at which d j lies in a class of every
prime of d. A short progression is screened as it stands. A long one is split by the next prime of
j, and what that leaves is j = 1 and the primes j above R.
"""

from families.scanner.kernels.layout import LANES
from families.scanner.kernels.vectors import (
    after,
    as_int32,
    as_int64,
    entry,
    i64,
    jit,
    kernel,
    record_at,
    void,
)
from families.scanner.residues.kernels.arithmetic import (
    as_call,
    call_type,
    meet,
    quotient,
    remainder,
)
from families.scanner.residues.kernels.layout import DEPTH, LARGEST_MODULUS, Call, Frame, Row
from families.scanner.residues.kernels.logarithms import (
    COFACTOR,
    FOUND,
    NONE,
    PRIME,
    ROOTS,
    admit,
    logarithms,
)
from families.scanner.residues.kernels.roots import ANY
from families.scanner.residues.kernels.screen import enqueue, finish, report
from families.scanner.residues.kernels.sift import sift

Progression = tuple[int, int, int]  # the first term, the step and the length

as_row, as_frame = record_at(Row)[1], record_at(Frame)[1]
ROW_BYTES, FRAME_BYTES = 8 * len(Row._fields), 8 * len(Frame._fields)
progression_type = jit.types.UniTuple(i64, 3)
OVERHEAD = 5  # of splitting a node, in rows


@kernel(progression_type(i64, progression_type, i64, i64), inline=True)
def _restrict(divisor: int, terms: Progression, residue: int, modulus: int) -> Progression:
    """The terms j with divisor * j = residue (mod modulus). A single term has the step 0."""
    first, step, length = terms
    index, period = meet(divisor * first, divisor * step, length, residue, modulus)
    if index >= length:
        return 0, 0, 0
    if index + period >= length:
        return first + index * step, 0, 1
    return first + index * step, step * period, quotient(length - 1 - index, period) + 1


@kernel(progression_type(progression_type, i64), inline=True)
def _divide(terms: Progression, p: int) -> Progression:
    """The multiples of p, over p."""
    first, step, length = _restrict(1, terms, 0, p)
    return quotient(first, p), quotient(step, p), length


@kernel(jit.boolean(call_type, i64, i64, progression_type, i64, i64))
def _visit(
    call: Call, level: int, divisor: int, terms: Progression, index: int, exponent: int
) -> bool:
    """Screen a node, or else deal with all but its children and make it the frame at this level."""
    first, step, length = terms
    row, last = as_row(call.rows + index * ROW_BYTES), first + (length - 1) * step
    if length <= call.row_cost * (row.below + OVERHEAD) and last <= LARGEST_MODULUS:
        enqueue(call, divisor, first, step, length, row.prime)
        return False
    if first == 1:
        report(call, divisor)
    if divisor > call.small and last > call.root:
        skipped = quotient(call.root - first, step) + 1 if first <= call.root else 0
        sift(call, divisor, first + skipped * step, step, length - skipped, call.wheels)
    frame = as_frame(call.frames + level * FRAME_BYTES)
    frame.divisor, frame.first, frame.step, frame.length = divisor, first, step, length
    frame.row, frame.exponent = index, exponent
    frame.cursor = index if exponent < row.depth else row.below - 1
    return True


@kernel(void(call_type, progression_type, i64))
def _descend(call: Call, numbers: Progression, top: int) -> None:
    """Find those of the numbers whose largest prime up to R is that of this row, in its class."""
    row = as_row(call.rows + top * ROW_BYTES)
    terms = _divide(_restrict(1, numbers, row.residue, row.period), row.prime)
    level = 0 if terms[2] and _visit(call, 0, row.prime, terms, top, 1) else -1
    while level >= 0 and call.found_count <= call.capacity:
        frame = as_frame(call.frames + level * FRAME_BYTES)
        index, terms = frame.cursor, (frame.first, frame.step, frame.length)
        if index < 0:
            level -= 1
            continue
        row = as_row(call.rows + index * ROW_BYTES)
        if index == frame.row:
            frame.cursor, exponent = row.below - 1, frame.exponent + 1
        else:
            frame.cursor, exponent = index - 1, 1
            terms = _restrict(frame.divisor, terms, row.residue, row.period)
        if terms[2]:
            terms = _divide(terms, row.prime)
        if terms[2] and _visit(call, level + 1, frame.divisor * row.prime, terms, index, exponent):
            level += 1


@kernel(progression_type(call_type, i64), inline=True)
def _wanted(call: Call, index: int) -> Progression:
    """The numbers of the window in one of the wanted classes."""
    window = call.low, 1, call.high - call.low + 1
    return _restrict(1, window, as_int64(call.classes)[index], call.class_modulus)


@kernel(void(call_type, i64, i64, i64, jit.boolean))
def _take(call: Call, p: int, first: int, step: int, tabulating: bool) -> None:
    """Make a row of the multiples p (first + i step), or screen those that are in the window."""
    if tabulating:
        row = as_row(call.rows + call.row_count * ROW_BYTES)
        row.prime, row.period, row.residue = p, step, remainder(p * first, step)
        row.depth, row.below = DEPTH, call.row_count
        if call.row_count and as_row(call.rows + (call.row_count - 1) * ROW_BYTES).prime == p:
            row.below -= 1  # the prime's second row
        call.row_count += 1
        return
    length = quotient(quotient(call.high, p) - first, step) + 1 if step else 1
    for index in range(call.class_count):
        wanted = as_int64(call.classes)[index]
        terms = _restrict(p, (first, step if length > 1 else 0, length), wanted, call.class_modulus)
        enqueue(call, p, terms[0], terms[1], terms[2], p)


@kernel(void(call_type, jit.boolean))
def _take_primes(call: Call, tabulating: bool) -> None:
    """Find the classes of this part's primes, in order."""
    index, count = call.first_prime + call.part, 0
    while index < call.last_prime:
        if admit(call, count, as_int32(call.primes)[index]):
            count += 1
        index += call.parts
        if count < LANES and (index < call.last_prime or not count):
            continue
        logarithms(call, count)
        for lane in range(count):
            data = after(as_int64(call.solutions), lane)
            p, start = data[PRIME], data[COFACTOR]
            if data[ROOTS] == ANY:
                _take(call, p, start, 2, tabulating)
            for root in range(data[ROOTS]):
                least, second = data[FOUND + 2 * root * LANES], data[FOUND + (2 * root + 1) * LANES]
                if least != NONE:
                    step = 0 if second == NONE else 2 * (second - least)
                    _take(call, p, start + 2 * least, step, tabulating)
        count = 0


@entry(1)
def tabulate(address: int) -> int:
    """Append the rows of the primes, given a window with two periods of each. Returns the total."""
    call = as_call(address)
    _take_primes(call, True)
    return call.row_count  # type: ignore[no-any-return]


@entry(1)
def search(address: int) -> int:
    """Report what passes the screen under this part's rows and primes. Returns how many."""
    call = as_call(address)
    for index in range(call.class_count):
        numbers, top = _wanted(call, index), call.part
        while top < call.row_count:
            _descend(call, numbers, top)
            top += call.parts
    _take_primes(call, False)
    return finish(call)
