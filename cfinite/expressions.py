"""The named sequences that an expression may use, and its translation for the checker."""

import re
from collections.abc import Mapping

from cfinite.errors import InputError
from cfinite.reading.sequences import SequenceLike, read_definitions
from cfinite.sequence import Sequence
from cfinite.translation import MAX_CASES, Translation, as_recurrence

__all__ = ["MAX_CASES", "Translation", "as_recurrence", "definitions"]


def definitions(names: Mapping[str, SequenceLike]) -> dict[str, Sequence]:
    """Each definition may use those before it."""
    for name in names:
        if name in ("n", "floor") or not re.fullmatch(r"[A-Za-z]{1,20}[0-9]{0,12}", str(name)):
            raise InputError(f"{name!r:.40} cannot name a sequence: use a letter other than n")
    return read_definitions(names)
