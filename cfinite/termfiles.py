"""The terms of a sequence from text, in any layout that `cfinite.layouts` reads."""

from typing import NamedTuple

from flint import fmpq

from cfinite.cells import read_cell
from cfinite.errors import InputError
from cfinite.layouts import Wanted, read_column


class Terms(NamedTuple):
    offset: int
    values: list[fmpq]


def read_terms(text: str, column: str | None = None, source: str = "") -> Terms:
    """The terms, and the index of the first. `column` is a title, or a position from 1.

    >>> read_terms("# comment\\n1 5\\n2 -8\\n"), read_terms("Out[2]= {1, 1/2, 1/4}")
    (Terms(offset=1, values=[5, -8]), Terms(offset=0, values=[1, 1/2, 1/4]))
    """
    terms = Terms(*read_column(text, Wanted("term", read_cell, column=column, source=source)))
    if not terms.values:
        raise InputError("found no terms")
    return terms
