"""The Kronecker symbol (d/n) for n >= 1, by quadratic reciprocity."""

from proofs.work import Work


def paid_kronecker(d: int, n: int, work: Work) -> int:
    """One division of each number by the other, and then Euclid's algorithm."""
    shorter, longer = sorted((d.bit_length(), n.bit_length()))
    work.spend(1 + longer * (shorter + 500) // 100_000)
    work.multiply(40, shorter)
    return kronecker(d, n)


def kronecker(d: int, n: int) -> int:
    """It is completely multiplicative in n, and (d/2) is 0, 1, -1 as d is even, +-1, +-3 mod 8.

    >>> [kronecker(5, n) for n in range(1, 11)]
    [1, -1, -1, 1, 0, 1, -1, -1, 1, 0]
    """
    twos = (n & -n).bit_length() - 1
    if twos and d % 2 == 0:
        return 0
    sign = -1 if twos % 2 and d % 8 in (3, 5) else 1
    n >>= twos
    d %= n
    while d:
        while d % 2 == 0:
            d //= 2
            if n % 8 in (3, 5):
                sign = -sign
        if d % 4 == 3 and n % 4 == 3:
            sign = -sign
        d, n = n % d, d
    return sign if n == 1 else 0
