"""A Sequence as the language has it, and the names that are free beside those of a statement."""

from collections.abc import Collection
from itertools import count

from cfinite.sequence import Sequence
from proofs.language.recurrences import Recurrence


def as_recurrence(sequence: Sequence, name: str = "s") -> Recurrence:
    return Recurrence(sequence.coefficients, sequence.initial, sequence.offset, name)


def fresh_name(taken: Collection[str]) -> str:
    names = (f"{letter}{i or ''}" for i in count() for letter in "bcdefghuvw")
    return next(name for name in names if name not in taken)
