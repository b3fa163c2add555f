"""Guess a recurrence from terms.

Any 2L terms fit some recurrence that needs L initial values. Only the terms beyond those are
evidence, so a guess is made only if there is at least one. It remains a guess.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq

from cfinite.rationals import Rational, all_to_flint, whole_number
from cfinite.sequence import MAX_ORDER, Sequence, fit
from cfinite.termfiles import read_terms
from proofs.work import DEFAULT_LIMIT, Work


@dataclass(frozen=True)
class Guess:
    """A sequence that gives every term; `spare_terms` of them were not needed to find it."""

    sequence: Sequence
    spare_terms: int

    def _repr_latex_(self) -> str:
        return f"{self.sequence._repr_latex_()} (a guess; spare terms: {self.spare_terms})"


def longest_guess(count: int) -> int:
    """The most initial values that a guess from so many terms can have."""
    return min((count - 1) // 2, MAX_ORDER)


def guess(
    terms: Iterable[Rational | fmpq] | str, offset: int | None = None, *, limit: int = DEFAULT_LIMIT
) -> Guess | None:
    """The shortest recurrence that the terms over-determine, or None. Text may be a b-file.

    >>> guess([2, 0, 3, 1, 4, 2, 5, 3, 6, 4])
    Guess(sequence=Sequence([1, 1, -1], [2, 0, 3]), spare_terms=4)
    >>> guess("1, 2, 4, 8, 9") is None
    True
    """
    first, values = read_terms(terms) if isinstance(terms, str) else (0, all_to_flint(terms))
    first = first if offset is None else whole_number(offset, "the offset")
    work = Work(whole_number(limit, "the limit", 1))
    found = fit(values, longest_guess(len(values)), first, work) if values else None
    return Guess(found, len(values) - 2 * len(found.initial)) if found else None
