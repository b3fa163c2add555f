"""A recurrence whose first terms rise by a ratio of at least r >= 1 keeps doing so.

If z(j + 1) >= r z(j) > 0 among d terms in a row, the one that lies i places before the last is at
most the last over r^i. So the next is at least the last times c1 + (the sum of c_(i+1) / r^i over
the negative coefficients), and that has to be r or more.
"""

from fractions import Fraction
from itertools import pairwise
from operator import mul

from proofs.fileformat import Number, require
from proofs.language.recurrences import Recurrence


def check_growth(sequence: Recurrence, ratio: Number) -> bool:
    """No term is below the one before. Returns whether each is above it."""
    leading, *others = sequence.coefficients
    following = sum(map(mul, sequence.coefficients, reversed(sequence.initial)))
    terms = [*sequence.initial, following]
    require(ratio >= 1, "the ratio of a growing sequence is below 1")
    require(terms[0] > 0, "a growing sequence does not begin above 0")
    require(all(y >= ratio * x for x, y in pairwise(terms)), "a sequence does not begin to grow")
    losses = sum(min(c, 0) / Fraction(ratio) ** i for i, c in enumerate(others, 1))
    require(leading + losses >= ratio, "a recurrence does not keep its sequence growing")
    return all(y > ratio * x for x, y in pairwise(terms))
