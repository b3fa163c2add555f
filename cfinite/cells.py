"""The cells of one line of data, and the exact number in a cell.

A number that may have been rounded, or that reads differently in different countries, is refused.
"""

import csv
import re

from flint import fmpq, fmpz

from cfinite.errors import InputError

_NUMBER = re.compile(r"([-+]?)\s*([0-9]+)(?:\s*/\s*([0-9]+)|\.([0-9]*))?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(([,.])[0-9]{3}(\2[0-9]{3})+|([ '’][0-9]{3})+)")
_SCIENTIFIC = re.compile(r"([-+]?[0-9]+)(?:[.,]([0-9]*))?(?:[eE]|\*\^)([-+]?[0-9]{1,9})")
_WITH_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")
_SHORT = 500  # digits, below which Python's own conversion is the quicker


def delimiter_of(line: str) -> str | None:
    """None stands for white space."""
    bare = re.sub(r'"[^"]*"', "", line).strip()
    if ",\t" in bare:
        return ","
    return next((mark for mark in "\t;|," if mark in bare), None)


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells, without empty ones at the end."""
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"a quoted cell cannot be read: {error}") from None
    elif delimiter is None or (delimiter == "\t" and delimiter not in line):
        return line.split()
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def read_cell(cell: str, line: int, in_list: bool = False) -> fmpq:
    """In a list a point is a decimal point; in a table, 1.125 may also be 1125."""
    if cell.isascii() and cell.removeprefix("-").isdigit():
        return fmpq(int(cell) if len(cell) < _SHORT else fmpz(cell))
    cell = cell.strip("\"' ")
    where = f"line {line}: {cell[:30]!r}"
    if _WITH_COMMA.fullmatch(cell) or (not in_list and _THOUSANDS.fullmatch(cell)):
        raise InputError(f"{where} is ambiguous: write plain digits, or a fraction such as 9/8")
    if scientific := _SCIENTIFIC.fullmatch(cell):
        units, decimals, exponent = scientific.groups("")
        if not 0 <= int(exponent) <= len(decimals) or decimals[int(exponent) :].strip("0"):
            raise InputError(f"{where} may have been rounded: write all its digits")
        cell = units + decimals[: int(exponent)]
    match = _NUMBER.fullmatch(re.sub("[,. '’]", "", cell) if _GROUPED.fullmatch(cell) else cell)
    if not match:
        raise InputError(f"{where} is not an integer or a fraction")
    sign, units, below, decimals = match.groups("")
    if not (denominator := fmpz(below) if below else fmpz(10) ** len(decimals)):
        raise InputError(f"{where} divides by zero")
    return fmpq(fmpz(units + decimals) * (-1 if sign == "-" else 1), denominator)
