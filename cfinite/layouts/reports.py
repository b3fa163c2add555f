"""What programs write: JSON, the table of a scan, and the internal format of the OEIS."""

import json
import re

from cfinite.errors import InputError
from cfinite.layouts import lists
from cfinite.layouts.tables import Indices, read_index
from cfinite.layouts.wanted import SCAN_TITLES, Column, Line, T, Wanted

_INTERNAL = re.compile(r"^%([STUO]) A[0-9]{6} (.*)", re.MULTILINE)
_NOUN = "(?:pseudoprime|solution)"
_SCAN_HEADER = re.compile(rf"\s*#\s+({_NOUN})\s+factors\s*")
_SCAN_ROW = re.compile(r"\s*([0-9]+)\s+([0-9]+)(\s+[0-9(][0-9^*() ]*+(in the family .*)?)?\s*")
_SCAN_TOTAL = re.compile(rf"\s*(no|[0-9,]{{1,30}}) {_NOUN}s? (up|from [0-9,]+) to [0-9,]+\s*")


def read(text: str, wanted: Wanted[T]) -> Column[T] | None:
    """None if the text is none of these."""
    if is_json(text):
        return from_json(text, wanted)
    first = text.lstrip()[:200].partition("\n")[0]
    if _SCAN_HEADER.fullmatch(first) or _SCAN_TOTAL.fullmatch(first):
        return _scan_table(text, wanted)
    if "%S A" in text and (fields := _INTERNAL.findall(text)):
        _refuse_column(wanted, ())
        data = "".join(value.strip() for key, value in fields if key != "O")
        offsets = [read_index(value.split(",")[0], 1) for key, value in fields if key == "O"]
        wanted.say("read the %S, %T, %U and %O lines of an OEIS entry, and skipped the others")
        return lists.plain([(1, data)], wanted, offsets[0] if offsets else None)
    return None


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"[^"]*"\s*:', text))


def _refuse_column(wanted: Wanted[T], allowed: tuple[str, ...]) -> None:
    if wanted.column is not None and wanted.column.lower() not in allowed:
        raise InputError(f"the {wanted.noun}s are not in column {wanted.column[:40]}: leave it out")


def from_json(text: str, wanted: Wanted[T]) -> Column[T]:
    try:
        record = json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this begins as JSON, but is not one whole object: {error}") from None
    keys = [key for key, value in record.items() if isinstance(value, list) and key != "test"]
    known = [key for key in (*SCAN_TITLES, *wanted.titles) if key in keys]
    key = wanted.column or next(iter(known or keys * (len(keys) == 1)), None)
    if key not in keys or not all(isinstance(value, str) for value in record[key]):
        hint = "scan writes them without --count" if "count" in record else "--column names one"
        raise InputError(f"this JSON has no list of {wanted.noun}s: {hint}")
    if key in SCAN_TITLES and record.get("count", str(len(record[key]))) != str(len(record[key])):
        raise InputError(f"the JSON has {len(record[key]):,} {key}, and another count")
    offset = read_index(str(record["offset"]), 1) if "offset" in record else None
    return wanted.take_list(
        ((1, value) for value in record[key]), f" from the JSON key {key!r}", offset
    )


def _scan_table(text: str, wanted: Wanted[T]) -> Column[T]:
    """The closing line says how many rows there are. A scan that was stopped has none."""
    _refuse_column(wanted, ("2", *SCAN_TITLES))
    cells, indices, total = list[Line](), Indices(may_skip=wanted.formulas), None
    for number, line in enumerate(text.split("\n"), 1):
        if total is None and (row := _SCAN_ROW.fullmatch(line)):
            indices.see(row[1], number)
            cells.append((number, row[2]))
        elif total is None and (closing := _SCAN_TOTAL.fullmatch(line)):
            total = closing[1].replace(",", "").replace("no", "0")
            if total != str(len(cells)):
                raise InputError(f"line {number} counts {total} rows, but {len(cells):,} are there")
        elif line.strip() and (cells or not _SCAN_HEADER.fullmatch(line)):
            raise InputError(f"line {number}: {line.strip()[:30]!r} is no row of a scan's table")
    where = " from column 2 of a scan's table" + ", which has no closing count" * (total is None)
    return wanted.take(cells, where, indices.first if cells else None)
