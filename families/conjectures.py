"""Files of conjectures or of numbers: one a line, a column of a table, a list or a b-file."""

import csv
import re
from collections.abc import Iterator

from cfinite.errors import InputError
from cfinite.files import read_text
from cfinite.termfiles import read_terms
from families.family import Family

_FORMULA = re.compile(r"[\^*·×⁰¹²³⁴-⁹ⁱʲⁿ]")
_TITLES = ("pseudoprime", "number", "n", "conjecture", "family")  # the first present is read
_SEPARATORS = ",;\t"


def read_conjectures(path: str) -> list[Family]:
    text = read_text(path)
    lines = [(i, line.partition("#")[0].strip()) for i, line in enumerate(text.split("\n"), 1)]
    lines = [(i, line) for i, line in lines if line.strip(_SEPARATORS + '" ') and line[:3] != "```"]
    if not any(_FORMULA.search(line) for _, line in lines):
        values = read_terms(text).values
        if any(value.q != 1 for value in values):
            raise InputError(f"{path} holds a fraction, and only integers can be checked")
        return [Family(int(value.p)) for value in values]
    families = []
    for i, cell in _cells(lines):
        try:
            families.append(Family(cell))
        except InputError as error:
            raise InputError(f"{path}, line {i}: {error}") from None
    return families


def read_numbers(path: str) -> list[int]:
    families = read_conjectures(path)
    if any(family.starts for family in families):
        raise InputError(f"{path} holds a family, where numbers are expected")
    return [family.member() for family in families]


def _cells(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Lines before the first that begins like a formula are titles. If the last of them heads
    several columns, one is chosen; otherwise a line is one conjecture, commas and all."""
    first = next((k for k, (_, line) in enumerate(lines) if not _is_title(line)), len(lines))
    header = lines[first - 1][1].lower().strip(_SEPARATORS) if first else ""
    separator = next((mark for mark in reversed(_SEPARATORS) if mark in header), ",")
    titles = [title.strip('" ') for title in header.split(separator)]
    column = next((titles.index(title) for title in _TITLES if title in titles), None)
    for i, line in lines[first:]:
        if column is None or len(titles) == 1:
            yield i, line.strip(_SEPARATORS + " ").strip('"')
            continue
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"line {i}: {error}") from None
        if len(cells) <= column or any(cells[len(titles) :]):
            raise InputError(f"line {i} does not have the {len(titles)} columns of its header")
        yield i, cells[column]


def _is_title(line: str) -> bool:
    words = line.lstrip('"' + _SEPARATORS)
    return bool(re.match(r'[^\W\d]["\s,;]*([^\W\d]|$)', words)) and not _FORMULA.search(line)
