"""The first stage's kernel: every small pseudoprime of many tests, one test in each vector lane.

If p^e divides n, then a(n) = a(n/p) (mod p^e), by Gauss's congruence for power sums. So n passes
when a(n/p) = c1 (mod p^e) for each p^e that exactly divides it. Running the recurrence as far as
bound/p for each prime p settles every n up to the bound, in about 2.5 steps each and no powering.

Range: doubles hold the integers exactly. Coefficients are below 2^50, and a modulus q is at most
the bound, 2^20, so a sum of 128 products of residues, each about q/2 at most, is below 2^46.
"""

from families.scanner.kernels.layout import LANES
from families.scanner.kernels.vectors import (
    ROUNDER,
    Pointer,
    Reals,
    after,
    as_int32,
    as_reals,
    at_most,
    choose,
    entry,
    f64,
    i64,
    jit,
    kernel,
    low_words,
    pointer,
    reals,
    spread,
    void,
)

RING = 256  # the latest terms that are kept: a power of two above the largest order


@kernel(reals(reals, f64), inline=True)
def _residue(value: Reals, modulus: float) -> Reals:
    """The one nearest to 0, or nearly; for a multiple of the modulus it is 0."""
    quotient = value * spread(1 / modulus) + spread(ROUNDER) - spread(ROUNDER)
    return value - quotient * spread(modulus)


@kernel(void(pointer(reals), i64, i64, i64, pointer(jit.int32), pointer(reals)))
def _thin(test: Pointer, k: int, p: int, last: int, masks: Pointer, work: Pointer) -> None:
    """For j <= last, keep in masks[j * p] the lanes that pass modulo the power of p in j * p."""
    q, a, c = p, work, after(work, RING)
    while q <= last:
        q *= p
    for i in range(min(k, last)):
        c[i] = _residue(test[i], q)
    for j in range(1, last + 1):
        total = c[j - 1] * spread(float(j)) if j <= k else spread(0.0)  # Newton's identities
        for i in range(min(j - 1, k), 0, -1):  # the newest term last, since it is awaited
            total += c[i - 1] * a[(j - i) & (RING - 1)]
        term = _residue(total, q)
        a[j & (RING - 1)] = term
        if masks[j * p]:
            power = p
            while j % power == 0:
                power *= p
            gap = low_words(_residue(term - test[0], power) + spread(ROUNDER))
            masks[j * p] &= at_most(gap, spread(i64(0)))


@entry(8)
def sieve(
    tests: int, blocks: int, k: int, bound: int, composite: int, marks: int, work: int, output: int
) -> int:
    """For each block of k vectors of coefficients, write two: first pseudoprimes, and counts.

    `composite` has an int32 for each of 0..bound, -1 or 0, and `marks` has room for as many.
    `work` has room for 384 vectors: RING, and the largest order.
    """
    composites, masks, results = as_int32(composite), as_int32(marks), as_reals(output)
    for block in range(blocks):
        for n in range(bound + 1):
            masks[n] = composites[n] & (2**LANES - 1)
        for p in range(2, bound // 2 + 1):
            if not composites[p]:
                last = bound // p
                while last and not masks[last * p]:  # smaller primes have left a large one little
                    last -= 1
                _thin(after(as_reals(tests), block * k), k, p, last, masks, as_reals(work))
        first, count = spread(0.0), spread(0.0)
        for n in range(bound, 3, -1):
            if masks[n]:
                first = choose(i64(masks[n]), spread(float(n)), first)
                count = choose(i64(masks[n]), count + spread(1.0), count)
        results[2 * block], results[2 * block + 1] = first, count
    return 0
