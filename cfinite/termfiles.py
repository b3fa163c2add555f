"""Terms from text: a b-file, a CSV table, an OEIS data line, or a Maple, Mathematica or PARI list.

Comments, titles and blank rows are skipped. Any other line gives terms or a message, so that no
term is lost without a word.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from flint import fmpq

from cfinite.cells import delimiter_of, read_cell, split
from cfinite.errors import InputError

_Line = tuple[int, str]  # with its number
_COMMENT = re.compile(r"\(\*[^*]*\*\)|/\*[^*]*\*/|(#(?![A-Z/0]+[!?]|N/A)|\\\\ |//|```).*")
_INTERNAL = re.compile(r"^%([STUO]) A[0-9]{6} (.*)", re.MULTILINE)
_OPENING = re.compile(r"""[\[{]\s*["']?[-+]?[0-9][0-9./"']*\s*[,;]|^\s*[(\[{](?=\s*[-+]?[0-9])""")
_LABEL = re.compile(r"""\s*(A[0-9]{6}\b:?|["']?[A-Za-z][^=:,;]*(:=|[=:,;]))""")
_RUN = re.compile(r"[0-9]\s*[,;]\s*-?[0-9]+\s*[,;]\s*-?[0-9]")
_MISSING = re.compile(r"[-+]?(nan|inf|infinity|n/a|na|null|none|#.*|\?+)", re.IGNORECASE)
_RULE = re.compile(r"[-=_ |:+]{3,}")
_INDEX_TITLES = ("n", "i", "k", "index")
_TERM_TITLES = ("a(n)", "a_n", "term", "terms", "value", "values")


class Terms(NamedTuple):
    offset: int
    values: list[fmpq]


def read_terms(text: str, column: str | None = None) -> Terms:
    """The terms, and the index of the first. `column` is a title, or a position from 1.

    >>> read_terms("# comment\\n1 5\\n2 -8\\n"), read_terms("Out[2]= {1, 1/2, 1/4}")
    (Terms(offset=1, values=[5, -8]), Terms(offset=0, values=[1, 1/2, 1/4]))
    """
    for old, new in (("−", "-"), ("–", "-"), ("\xa0", " "), ("\u202f", " "), ("\r\n", "\n")):
        text = text.replace(old, new)
    if "\\\n" in text:  # Maple and Mathematica break long numbers so
        text = re.sub(r"(?<!\\)\\\n[ >]*", "", text)
    if "%S A" in text and (fields := _INTERNAL.findall(text)):
        data = "".join(value.strip() for key, value in fields if key != "O")
        offsets = [value.split(",")[0] for key, value in fields if key == "O"]
        return Terms(_index(offsets[0], 1) if offsets else 0, _listed([(1, data)]))
    lines, titles = _lines(text), [(0, "")]
    for number, line in lines:
        if opening := column is None and _OPENING.search(line):
            return Terms(0, _bracketed(chain([(number, line[opening.start() :].lstrip())], lines)))
        if column is None and _RUN.search(line) and (label := _LABEL.match(line)):
            return Terms(0, _listed(chain([(number, line[label.end() :])], lines)))
        if not _is_title(line, titles[-1][1], column):
            if len(titles) > 1 and (column is None or column.isdecimal()):
                _refuse_damaged(titles[-1], line, len(titles) > 2)
            return _rows(chain([(number, line)], lines), titles[-1][1], column)
        titles = [*titles[-2:], (number, line)]
    raise InputError("found no terms" if column is None else f"found no terms in column {column}")


def _lines(text: str) -> Iterator[_Line]:
    """The lines that hold anything but comments and empty cells."""
    if any(mark in text for mark in ("#", "(*", "//", "/*", "\\\\", "```")):
        text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    for number, match in enumerate(re.finditer(r"([^\n]*)\n?", text), 1):
        line = match[1]
        if line[-1:].isdigit() or (line.strip(' \t,;"|') and not _RULE.fullmatch(line)):
            yield number, line


def _is_title(line: str, previous: str, column: str | None) -> bool:
    if column is None:
        start = line.lstrip(" \t\"',;|")
        return not re.match(r"[-+.]?\s*\d", start) or bool(re.search(r"[0-9] [A-Za-z]{3}", start))
    if column.isdecimal():
        cells = split(line, delimiter_of(line))[int(column[:9]) - 1 :]
        return not (cells and re.match(r"[-+]?[0-9]", cells[0]))
    return column.lower() not in split(previous.lower(), delimiter_of(previous))


def _refuse_damaged(title: _Line, row: str, follows_title: bool) -> None:
    """A first row with a fault in it looks like a title."""
    cells = split(title[1], delimiter_of(row) or ("," if len(row.split()) == 1 else None))
    number = r"(.*\s)?-?[0-9]+" if follows_title else r"-?[0-9]+"
    suspect = any(_MISSING.fullmatch(cell) or re.fullmatch(number, cell) for cell in cells)
    if suspect and len(cells) == len(split(row, delimiter_of(row))):
        message = "is not a row of numbers; if it is a title, begin it with #"
        raise InputError(f"line {title[0]}: {title[1][:30]!r} {message}")


def _index(cell: str, line: int) -> int:
    value = read_cell(cell, line)
    if value.q != 1 or value.height_bits() > 60:
        raise InputError(f"line {line}: {cell[:30]!r} is not an index; --column picks the terms")
    return int(value.p)


def _bracketed(lines: Iterator[_Line]) -> list[fmpq]:
    inside: list[_Line] = []
    for number, line in lines:
        content, *after = re.split(r"[\]})]", line[not inside :], maxsplit=1)
        inside.append((number, content))
        if after:
            if any(re.search("[0-9]", rest) for rest in chain(after, (text for _, text in lines))):
                raise InputError(f"line {number}: more numbers follow the list; give one flat list")
            return _listed(inside)
    raise InputError("the list has no closing bracket: it may be cut off")


def _listed(lines: Iterable[_Line]) -> list[fmpq]:
    """One term after another. A list may end in a full stop or in dots."""
    rows, values = list(lines), list[fmpq]()
    rows[-1] = rows[-1][0], rows[-1][1].rstrip(" \t.…;:,")
    for number, line in rows:
        cells = split(line.strip(" \t,;"), delimiter_of(line))
        if "" in cells:
            raise InputError(f"line {number}: term {len(values) + cells.index('') + 1} is empty")
        values += [read_cell(cell, number, in_list=True) for cell in cells]
    return values


def _rows(lines: Iterator[_Line], header: str, column: str | None) -> Terms:
    """A list over one line or several, or else a table."""
    first = list(islice(lines, 50))
    delimiter = delimiter_of(first[0][1])
    widths = [len(split(line, delimiter)) for _, line in first]
    titles = split(header.lower(), delimiter_of(header))
    open_ended = [line.rstrip().endswith(",") for _, line in first]
    ragged = len(set(widths)) > 1 or not open_ended[-1]
    wrapped = (open_ended[0] and ragged) or (widths[0] > 3 and len(set(widths)) > 1)
    if column is None and (len(first) == 1 or (wrapped and len(titles) != widths[0] > 1)):
        return Terms(0, _listed(chain(first, lines)))
    titles = titles if len(titles) >= widths[0] or (column and not column.isdecimal()) else []
    blank = next(i for i, cell in enumerate(split(first[0][1], delimiter)) if cell)
    chosen = _choose(titles, blank, widths[0], column)
    index = next((i for i, title in enumerate(titles) if title in _INDEX_TITLES), None)
    if index is None and chosen > blank:
        starts = [split(line, delimiter)[blank : blank + 1] for _, line in first[:2]]
        counts = all(cell and cell[0].isdecimal() and len(cell[0]) < 9 for cell in starts)
        if column is None or (counts and int(starts[-1][0]) - int(starts[0][0]) == 1):
            index = blank
    width = widths[0] if column is None else None
    return _table(chain(first, lines), delimiter, None if index == chosen else index, chosen, width)


def _choose(titles: list[str], blank: int, width: int, column: str | None) -> int:
    if column is not None:
        return max(int(column[:9]) - 1, 0) if column.isdecimal() else titles.index(column.lower())
    named = [i for i, title in enumerate(titles) if title in _TERM_TITLES]
    if len(named) == 1:
        return named[0]
    if width - blank > 2:
        raise InputError(f"the table has {width} columns: --column picks one, by title or number")
    return blank if titles[-1:] and titles[-1] in _INDEX_TITLES else width - 1


def _table(
    lines: Iterator[_Line], delimiter: str | None, index: int | None, chosen: int, width: int | None
) -> Terms:
    offset, values = 0, list[fmpq]()
    for number, line in lines:
        cells = split(line, delimiter)
        if len(cells) <= max(chosen, index or 0) or not cells[chosen]:
            raise InputError(f"line {number}: {line[:30]!r} has no term in column {chosen + 1}")
        if width is not None and len(cells) > width:
            raise InputError(f"line {number}: {line[:30]!r} has more columns than the first row")
        if index is not None and cells[index] != str(offset + len(values)):
            found, expected = _index(cells[index], number), offset + len(values)
            if not values:
                offset = found
            elif found != expected:
                gap = f"a gap: index {expected} is missing" if found > expected else "out of order"
                raise InputError(f"line {number}: index {found} follows {expected - 1} ({gap})")
        values.append(read_cell(cells[chosen], number))
    return Terms(offset, values)
