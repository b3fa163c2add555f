"""The scanner's engine for a b^n = c, and for order 2 with c2 = +-1: a search by residue classes.

Modulo a prime p such a congruence holds on at most two classes of n of each parity, which a
discrete logarithm finds. A solution lies in a class of each of its primes, and so few numbers are
left that nothing is walked. docs/rules/residues.md proves that none is missed.

Range: windows up to 10^17.
"""

from bisect import bisect_right
from math import isqrt, log

from families.scanner.native import address
from families.scanner.residues import calls, cofactors
from families.scanner.residues.bounds import Bounds, bounds_of
from families.scanner.residues.cases import Case, cases_of
from families.scanner.residues.kernels.layout import ENTRIES, LARGEST_MODULUS
from families.scanner.residues.rows import FIELDS, is_possible, table
from families.scanner.residues.wheels import character, wheels_for
from families.scanner.targets import Target
from families.scanner.witnesses import primes_to

__all__ = ["ENTRIES", "SCHEME", "WIDEST", "candidates", "seconds", "suits"]

SCHEME = 1  # raise it whenever a change could move a solution from one part to another
LIMIT = 10**17
WIDEST = 1 << 48
NARROWEST = 1 << 29
LARGEST_TRACE = 1 << 24
FACTORED_BITS = 200  # of a value that has to be factored, as its P may be past the kernels' range


def can_take(target: Target, high: int) -> bool:
    """Whether `candidates` is right for windows of this target that end here."""
    cases = cases_of(target)
    if cases is None or high > LIMIT:
        return False
    return all(
        (case.order == 1 or case.base <= LARGEST_TRACE)
        and all(
            0 < value.bit_length() <= FACTORED_BITS
            for s in range(2 + case.parity, high // LARGEST_MODULUS + 1, 2)
            for value in case.values(s)
        )
        for case in cases
    )


def suits(target: Target, low: int, high: int) -> bool:
    """Whether it can take the window, and the window is wide enough to repay the logarithms."""
    return can_take(target, high) and all(
        high - low >= NARROWEST + 1024 * bounds_of(case, low, high).root
        for case in cases_of(target) or ()
    )


def seconds(target: Target, low: int, high: int) -> float:
    """Roughly the CPU time of a window."""
    total, width = 0.0, high - low + 1
    for case in _possible(target):
        root = bounds_of(case, low, high).root
        logarithms = root / log(root) * (500 + 3 * isqrt(min(root, width // root)))
        runs = width * case.base.bit_length() * (1e-4 if case.parity else 3e-5)
        total += 1e-9 * case.order**2 * (logarithms + runs + 10 * width ** (2 / 3))
    return total


def candidates(target: Target, low: int, high: int, part: int, parts: int) -> set[int] | None:
    """The numbers of this part that may be composite solutions, or None if they are too many."""
    assert 4 <= low <= high and can_take(target, high)
    found: set[int] = set()
    for case in _possible(target):
        bounds = bounds_of(case, low, high)
        for method in (cofactors.candidates, _tree):
            if (numbers := method(case, bounds, part, parts)) is None:
                return None
            found.update(numbers)
    return found


def _possible(target: Target) -> list[Case]:
    return list(filter(is_possible, cases_of(target) or ()))


def _tree(case: Case, bounds: Bounds, part: int, parts: int) -> list[int] | None:
    rows, primes = table(case, bounds.tabled), primes_to(bounds.root)
    first, last = bisect_right(primes, bounds.tabled), bisect_right(primes, bounds.root)
    wheels = wheels_for(character(case.discriminant, 1))
    count = calls.run(
        case,
        "search",
        wheels=address(wheels.records),
        rows=address(rows),
        row_count=len(rows) // FIELDS,
        primes=address(primes) + 4 * first,
        prime_count=last - first,
        **bounds.fields(part, parts),
    )
    return calls.found(count)
