"""Families and numbers to check, from a file or from the command line."""

import re
from collections.abc import Callable, Iterable

from cfinite.cells import read_cell
from cfinite.errors import InputError
from cfinite.files import file_name, read_text
from cfinite.layouts import Wanted, lists, read_column
from cfinite.layouts.wanted import SCAN_TITLES, TERM_TITLES
from cfinite.rationals import decimal
from families.family import Family

Reader = Callable[[str], Family]

_TITLES = (
    *SCAN_TITLES,
    *("a(n)", "number", "numbers", "n"),
    *("conjecture", "conjectures", "family", "families", "formula"),
    *TERM_TITLES,
)
_NUMBERS = re.compile(r"\s*[\[{(]?\s*([0-9]+(?:(?:\s*[,;]\s*|\s+)[0-9]+)+)\s*[\]})]?\s*")
_DATUM = re.compile(r"[-+]?[0-9][0-9.,/'’ ]*((\.[0-9]*[eE]|[eE][-+]|\*\^)[-+]?[0-9]+)?")


def read_arguments(texts: Iterable[str], read: Reader = Family) -> list[Family]:
    """Each text is a family, a number or a list of numbers.

    >>> read_arguments(["2^i, i>=2", "271441, 904631"])
    [Family('2^i, i>=2'), Family('271441'), Family('904631')]
    """
    return [read(part) for text in texts for part in _parts(text)]


def _parts(text: str) -> list[str]:
    if not (listed := _NUMBERS.fullmatch(text)):
        return [text]
    if lists.groups_digits(text, may_be_one=True):
        raise InputError(lists.two_readings(text))
    if re.fullmatch(r"[0-9]{1,3}( [0-9]{3})+", listed[1]):
        raise InputError(lists.two_readings(listed[1].replace(" ", ",")))
    return re.findall("[0-9]+", listed[1])


def read_conjectures(path: str, column: str | None = None, read: Reader = Family) -> list[Family]:
    """`column` is a title, or a position from 1."""
    if not (families := _read(path, column, read)):
        raise InputError(f"{file_name(path)} holds no families or numbers")
    return families


def read_numbers(path: str, column: str | None = None) -> list[int]:
    """There may be none, as after a scan that found none."""
    families = _read(path, column, Family)
    if any(family.starts for family in families):
        raise InputError(f"{file_name(path)} holds a family, where numbers are expected")
    return [family.member() for family in families]


def _read(path: str, column: str | None, read: Reader) -> list[Family]:
    def convert(cell: str, line: int, in_list: bool) -> list[Family]:
        is_list = "," in cell and " " in cell and _NUMBERS.fullmatch(cell)
        is_word = not re.search(r"[0-9(]", cell)
        if in_list or is_word or (_DATUM.fullmatch(cell) and not is_list):
            value = read_cell(cell, line, in_list)
            if value.q != 1:
                raise InputError(f"line {line}: {cell[:30]!r} is a fraction, not an integer")
            cell = decimal(int(value.p))
        try:
            return read_arguments([cell], read)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None

    text, name = read_text(path), file_name(path)
    try:
        rows = read_column(text, Wanted("value", convert, _TITLES, True, column, name)).values
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return [family for row in rows for family in row]
