"""A table by period: a sequence of order k that is constant modulo q at k + 1 indices in
arithmetic progression is constant on all of that progression.

Along a progression the sequence obeys a monic integer recurrence of order k again, and so do its
differences. So k differences that are 0 modulo q make all the rest so.
"""

from proofs.ring import Terms, X


def constant_value(terms: Terms, first: int, step: int, modulus: int) -> int | None:
    """The one residue of s(first + step * t) for t >= 0, or None if there are several."""
    here, move = terms.power(X, first, modulus), terms.power(X, step, modulus)
    value = terms.value(here, modulus)
    for _ in range(terms.order):
        later = terms.times(here, move, modulus)
        if terms.value(later, modulus) != value:
            return None
        if terms.congruent(later, here, modulus):
            break
        here = later
    return value
