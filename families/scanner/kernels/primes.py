"""The sieve of Eratosthenes on odd numbers, a cache-sized segment at a time.

Range: limits below 2^31.
"""

from families.scanner.kernels.layout import SEGMENT
from families.scanner.kernels.vectors import as_bytes, as_int32, entry


@entry(3)
def list_primes(limit: int, output: int, scratch: int) -> int:
    """Write the primes up to limit >= 3 as int32, using SEGMENT bytes. Returns how many."""
    primes, unmarked, count = as_int32(output), as_bytes(scratch), 2
    primes[0], primes[1] = 2, 3
    low = 5
    while low <= limit:
        size = min(SEGMENT, low, (limit - low) // 2 + 1)  # so that the primes needed are known
        for i in range(size):
            unmarked[i] = 1
        for index in range(1, count):
            p = primes[index]
            if p * p >= low + 2 * size:
                break
            i = ((((low + p - 1) // p) | 1) * p - low) // 2
            while i < size:
                unmarked[i] = 0
                i += p
        for i in range(size):
            primes[count] = low + 2 * i
            count += unmarked[i]
        low += 2 * size
    return count
