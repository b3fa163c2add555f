"""The checker's rules for members that are terms of a sequence, or products of primes.

docs/rules/classical.md has their proofs. `claims` is the entry, and `cover` joins the rules.
"""
