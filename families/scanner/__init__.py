"""Every pseudoprime of a test, or solution of a condition, in a range.

docs/rules/sieve.md proves that the sieve misses none.

>>> list(scan("perrin", 10**6))
[271441, 904631]
>>> list(scan("n^2 | 2^(n-1)-1, n prime", 10**4))
[1093, 3511]
"""

from families.scanner.scanning import scan

__all__ = ["scan"]
