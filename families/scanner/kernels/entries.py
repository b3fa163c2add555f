"""The kernels that Python calls, which are compiled together."""

from families.scanner.kernels.primes import list_primes
from families.scanner.kernels.sift import sift
from families.scanner.kernels.walk import walk

__all__ = ["list_primes", "sift", "walk"]
