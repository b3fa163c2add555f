"""Sequences, recurrences and generating functions as people write them, on the one grammar."""

from cfinite.reading.quotients import Quotient, read_generating_function, read_polynomial
from cfinite.reading.recurrences import WrittenRecurrence, read_recurrence
from cfinite.reading.sequences import SequenceLike, as_sequence, kind_of

__all__ = [
    "Quotient",
    "SequenceLike",
    "WrittenRecurrence",
    "as_sequence",
    "kind_of",
    "read_generating_function",
    "read_polynomial",
    "read_recurrence",
]
