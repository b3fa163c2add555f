"""Prime factors within a limit on work."""

from collections import Counter

from flint import fmpz

from proofs.work import Work

_SMOOTH_BITS = 32


def factor(n: int, work: Work) -> Counter[int]:
    """FLINT may list a prime twice, and its quick method may leave a composite."""
    primes: Counter[int] = Counter()
    work.multiply(10 * n.bit_length(), n.bit_length())
    for part, count in fmpz(n).factor_smooth(_SMOOTH_BITS):
        if part.is_probable_prime():
            primes[int(part)] += count
            continue
        work.spend(10 << part.bit_length() // 10)  # the quadratic sieve, about
        for prime, times in part.factor():
            primes[int(prime)] += count * times
    return primes
