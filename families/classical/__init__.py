"""Families with one parameter: terms of a sequence, and products of primes that are linear forms.

These modules read such a family and search for a claim. `proofs.classical` judges it.
"""

from families.classical.deciding import classify, decide
from families.classical.discovery import discover
from families.classical.reading import read_family
from families.classical.writing import contains, given_text, latex, member, notes, text, to_sympy

__all__ = [
    "classify",
    "contains",
    "decide",
    "discover",
    "given_text",
    "latex",
    "member",
    "notes",
    "read_family",
    "text",
    "to_sympy",
]
