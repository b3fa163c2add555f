"""Every pseudoprime of a test in a range, by a sieve that docs/scanner.md proves complete.

>>> list(scan("perrin", 10**6))
[271441, 904631]
"""

from families.scanner.scanning import scan

__all__ = ["scan"]
