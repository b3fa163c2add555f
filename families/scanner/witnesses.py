"""The witnesses: divisors, one of which every composite number in a window has.

Let T be a threshold, and R >= T a bound with R^2 >= n. Then n = s or n = s P, where P is a prime
above R and s has no prime above R. If s > T, multiply its primes, largest first, until the product
d passes T: d is a prime in (T, R], or is m p with m <= T and p at most the least prime of m.
Otherwise n <= T, or n = s P with s <= T, which `cofactors` deals with.
"""

from array import array
from bisect import bisect_right
from functools import lru_cache
from math import log

from families.scanner import native
from families.scanner.kernels.layout import ENTRIES, SEGMENT
from families.scanner.native import address

LEAST_THRESHOLD = 16  # past the primes of a wheel
GREATEST_THRESHOLD = 1 << 14  # so that a product stays within the range of the walk


def primes_to(limit: int) -> "array[int]":
    """The primes up to the limit, and perhaps a few more. Not to be changed: it is shared."""
    step = 1 << max(14, limit.bit_length() - 3)  # so that nearby windows share one list
    return _primes(-(-limit // step) * step)


@lru_cache(maxsize=3)
def _primes(limit: int) -> "array[int]":
    list_primes = native.load(ENTRIES, "list_primes", 3)
    # Rosser and Schoenfeld: there are fewer than 1.25506 x / log x primes up to x.
    primes, scratch = array("i", [0]) * int(1.26 * limit / log(limit)), array("B", bytes(SEGMENT))
    del primes[list_primes(limit, address(primes), address(scratch)) :]
    return primes


@lru_cache(maxsize=32)
def products(threshold: int) -> "array[int]":
    """The composite witnesses, ascending.

    >>> list(products(16))
    [18, 20, 21, 22, 24, 25, 26, 27, 28, 30, 32, 33, 35, 39, 45, 49, 55, 65, 77, 91, 121, 143, 169]
    """
    primes = list(_primes(GREATEST_THRESHOLD))
    ends = [0] * (threshold + 1)  # for each m, how many primes are at most its least
    for count in range(bisect_right(primes, threshold), 0, -1):
        p = primes[count - 1]
        ends[p::p] = [count] * (threshold // p)
    found = [
        m * p
        for m in range(2, threshold + 1)
        for p in primes[bisect_right(primes, threshold // m) : ends[m]]
    ]
    return array("i", sorted(found))
