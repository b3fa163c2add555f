"""One part of the sieve of a window: it shares out the witnesses, and has the kernel walk them.

Together the parts name every composite number of the target in the window. Which part names which
depends on SCHEME, the target, the window and the number of parts alone.

Range: any form of order up to 128, and windows up to LIMIT.
"""

from bisect import bisect_right
from collections.abc import Iterable
from math import isqrt, log, log2, prod

from families.scanner.calls import Walk, call, largest_modulus, limb_count
from families.scanner.cofactors import Cofactors, sort_cofactors, useful_gaps
from families.scanner.kernels.layout import COFACTORS, PRIMES, PRODUCTS
from families.scanner.kernels.layout import ENTRIES as ENTRIES
from families.scanner.memory import longest_span
from families.scanner.targets import Form, Target
from families.scanner.wheels import PERIODIC_FROM, Tables, ladder
from families.scanner.witnesses import GREATEST_THRESHOLD, LEAST_THRESHOLD, primes_to, products

LIMIT = 10**17
SCHEME = 1  # raise it whenever a change could move a solution from one part to another
WIDEST = 1 << 42
SLICED = 65  # unless the form is invariant, cofactors up to here are too dear for one part
PRIME_SHARE = 0.115  # of the numbers, those with no prime up to 131


def threshold(order: int, low: int, high: int) -> int:
    """The T at which fewer hits no longer repay more witnesses, in integers, to be reproducible."""
    width = high - low + 1
    wanted = LEAST_THRESHOLD
    while wanted < GREATEST_THRESHOLD and (
        4 * wanted**3 < width
        or wanted < min(high // largest_modulus(order), width >> 4)  # to keep hits in range
    ):
        wanted += 1 << (wanted.bit_length() - 2)
    return wanted


def seconds(target: Target, low: int, high: int) -> float:
    """Roughly the CPU time of a window."""
    form = target.form
    k, width, root = form.order, high - low + 1, isqrt(high) + 2
    limbs = k * (limb_count(form) - 1)  # long numbers leave the smallest cofactors to be walked
    terms = width * (0.03 * (k + 1) + min(limbs, 15) + limbs / 10)
    ring: float = 3 * width ** (2 / 3) + min(root, width) / log(root) * log2(high) / 5
    total = 1e-9 * (terms + ring * (k + 3) ** 2 + root)
    if form.invariant:
        return total
    known = useful_gaps(form, 1, True)
    blind = [s for s in range(2, 32) if s >= len(known) or not prod(known[s])]
    hits = PRIME_SHARE * width * sum(s**-2 for s in blind if target.allows_multiples(s))
    return 2 * total + hits * screen_seconds(form, high)


def screen_seconds(form: Form, n: int) -> float:
    """Roughly the CPU time of the screen for one number, with the whole exponent."""
    return 1e-10 * (log2(n) * (form.order + 2) ** 2 + 20 * form.order * limb_count(form))


def candidates(target: Target, low: int, high: int, part: int, parts: int) -> set[int] | None:
    """The numbers of this part that may be composite solutions, or None if they are too many."""
    assert 4 <= low <= high <= LIMIT
    form, root, window = target.form, isqrt(high), range(low, high + 1)
    bound = threshold(form.order, low, high)
    primes, composites = primes_to(root), products(bound)
    known = useful_gaps(form, bound, high // 2 <= largest_modulus(form.order))

    def sort(values: Iterable[int]) -> Cofactors:
        return sort_cofactors(form, filter(target.allows_multiples, values), known, low, high)

    sliced = 1 if form.invariant else min(bound, SLICED)
    shared, own = sort(range(2, sliced + 1)), sort(range(sliced + 1 + part, bound + 1, parts))
    share = slice_of(window, part, parts)
    found = {*own.candidates, *(n for n in shared.candidates if n in share)}
    found.update(range(low + part, min(high, bound) + 1, parts))
    large = range(bisect_right(primes, bound), bisect_right(primes, root))
    for walk in (
        Walk(COFACTORS, shared.walked, range(len(shared.walked)), share, cofactors=shared),
        Walk(COFACTORS, own.walked, range(len(own.walked)), window, cofactors=own),
        Walk(PRIMES, primes, large, window, part, parts),
        Walk(PRODUCTS, composites, range(len(composites)), window, part, parts),
    ):
        numbers = call(target, walk, _wheels(target, low, high, walk.kind == COFACTORS), root)
        if numbers is None:
            return None
        found.update(numbers)
    return found


def slice_of(numbers: range, part: int, parts: int) -> range:
    return numbers[len(numbers) * part // parts : len(numbers) * (part + 1) // parts]


def _wheels(target: Target, low: int, high: int, coprime: bool) -> list[Tables]:
    """Finding periods takes Python a while, so a short window looks only for short ones."""
    if high - low < 1 << 23 or low < PERIODIC_FROM:
        return ladder(None, 210, coprime)
    largest = min(longest_span(target.form.order), 1 << ((high - low).bit_length() - 6) // 4 * 2)
    return ladder(target, largest, coprime)
