"""The sieve's Numba code. Only `layout` is imported once the machine code is in the cache."""
