"""The rules for members that are terms of a sequence, or products of primes.

Each decides one atom on one residue class of the family's variable, which `classes` reads from the
goal. docs/rules/classical.md has their proofs.
"""
