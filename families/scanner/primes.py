"""The primes of a target: the numbers s P with s = 1.

They divide a gap of 1. Where those say too little, the primes of the window are listed and
screened. Each part takes a slice of the window, which is part of `sieve.SCHEME`.
"""

from array import array
from bisect import bisect_right
from math import gcd, isqrt, log

from families.scanner.calls import Walk, call
from families.scanner.cofactors import Cofactors, sort_cofactors, useful_gaps
from families.scanner.gaps import Gaps
from families.scanner.kernels.layout import ENTRIES as ENTRIES
from families.scanner.kernels.layout import SIFTED
from families.scanner.sieve import LIMIT, screen_seconds, slice_of
from families.scanner.targets import Target, symbol_table
from families.scanner.wheels import Tables
from families.scanner.witnesses import primes_to

DEEPEST = 1 << 14  # sieving by larger primes costs more than the screen that it saves


def seconds(target: Target, low: int, high: int) -> float:
    """Roughly the CPU time of a window."""
    cofactors = _sort(target, low, high)
    if not cofactors.walked:
        return 0.0
    forms = [check.form for check in target.checks[:1]] * 3 if _all_pass(target) else [target.form]
    screen = 0 if cofactors.limbs else sum(screen_seconds(form, high) for form in forms)
    return (high - low + 1) * (1.5e-9 + screen / log(min(high, DEEPEST**2)) / min(target.step, 99))


def candidates(target: Target, low: int, high: int, part: int, parts: int) -> set[int] | None:
    """The numbers of this part that may be prime solutions, or None if they are too many."""
    assert 4 <= low <= high <= LIMIT
    share, cofactors = slice_of(range(low, high + 1), part, parts), _sort(target, low, high)
    if not cofactors.walked:
        return {n for n in cofactors.candidates if n in share}
    primes, table = primes_to(DEEPEST), symbol_table(target.symbol, target.value)
    places = range(1, bisect_right(primes, max(3, min(isqrt(high), DEEPEST))))
    walk = Walk(SIFTED, primes, places, share, cofactors=cofactors, passes=_all_pass(target))
    wheel = Tables(len(table), 1.0, array("B", table), array("B"))
    found = call(target, walk, [wheel], isqrt(high))
    return None if found is None else set(found)


def _sort(target: Target, low: int, high: int) -> Cofactors:
    """A class or a symbol may leave only the primes of one number, which serves as the gap."""
    if (common := gcd(target.residue, target.step)) > 1:
        known: list[Gaps] = [(), (common,)]
    elif target.symbol and target.value == 0:
        known = [(), (abs(target.symbol),)]
    else:
        known = useful_gaps(target.form, 1, False)
    return sort_cofactors(target.form, [1], known, low, high)


def _all_pass(target: Target) -> bool:
    return target.form.invariant and useful_gaps(target.form, 1, False)[1:2] == [(0,)]
