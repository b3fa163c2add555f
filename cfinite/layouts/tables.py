"""Tables: which line is the header, which column holds the values, and which their indices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise

from cfinite.cells import delimiter_of, read_cell, split
from cfinite.errors import InputError
from cfinite.layouts.wanted import Column, Line, T, Wanted

_INDEX_TITLES = ("index", "n", "i", "k")
_EITHER = ("n", "number")  # which head values, unless they count the rows
_RANGE_TITLES = ("range", "ranges", "condition", "conditions", "constraint", "constraints", "where")
_CONDITION = re.compile(r"[<>=≤≥≡]|\b[a-z] (is )?(even|odd|prime)|^(even|odd|prime)\b|^-?[0-9]+$")
_NUMERIC = re.compile(r"[-+]?[0-9]")
_SAMPLE = 50  # rows
_UNBROKEN = "\x1f"  # a delimiter that no line holds


@dataclass
class Indices:
    """Checks that the indices of the rows rise by one."""

    may_skip: bool = False
    first: int = 0
    expected: int | None = None

    def see(self, cell: str, line: int) -> None:
        if self.expected is not None and cell == str(self.expected):
            self.expected += 1
            return
        found = read_index(cell, line)
        if self.expected is None:
            self.first = found
        elif found != self.expected and not self.may_skip:
            is_gap = found > self.expected
            gap = f"a gap: index {self.expected} is missing" if is_gap else "out of order"
            hint = "; if these are the values, give --column" * (self.expected == self.first + 1)
            raise InputError(
                f"line {line}: index {found} follows {self.expected - 1} ({gap}){hint}"
            )
        self.expected = found + 1


def read_index(cell: str, line: int) -> int:
    value = read_cell(cell, line)
    if value.q != 1 or value.height_bits() > 60:
        raise InputError(f"line {line}: {cell[:30]!r} is not an index; --column picks the values")
    return int(value.p)


def _titles(line: str) -> list[str]:
    return split(line.lower(), delimiter_of(line))


def fits(header: str, row: str) -> bool:
    """Whether a line has a title for each cell of a row. Words apart must be just as many."""
    if (delimiter := delimiter_of(header)) and delimiter not in row and " " in header.strip():
        return False
    titles, width = len(_titles(header)), len(split(row, delimiter_of(row)))
    return titles > 1 and (titles == width or (titles > width and bool(delimiter)))


def find_header(head: list[Line], wanted: Wanted[T]) -> int | None:
    """The last line above the numbers that has a title which is sought."""
    if (column := wanted.column) is not None and column.isdecimal():
        if not column.strip("0"):
            raise InputError("columns are numbered from 1")
        column = None
    found = None
    for i, (_, line) in enumerate(head):
        titles, rows = _titles(line), [row for _, row in head[i + 1 : i + 4]]
        if column is not None and column.lower() in titles:
            return i
        if re.match(r"[\W_]*[0-9]", line):
            break
        is_known = column is None and len(titles) > 1 and not set(wanted.titles).isdisjoint(titles)
        if is_known and not any(map(_NUMERIC.match, titles)) and heads(line, rows, wanted):
            if found is not None and wanted.formulas:
                break
            found = i
    return found


def heads(line: str, rows: list[str], wanted: Wanted[T]) -> bool:
    """`Pseudoprimes found` over a b-file is a title, and so is `Lucas, terms` over a list."""
    delimiter = delimiter_of(line)
    if re.search(r"^[^,;\t|]*\w: |^\W*(table|list) of ", line.lower()):
        return False
    if not rows or delimiter:
        return not rows or str(delimiter) in rows[0] or len(_titles(line)) == len(rows[0].split())
    first, *_ = _titles(line)
    if not any(map(_NUMERIC.match, rows[0].split())):
        return False
    is_words_apart = delimiter_of(rows[0]) in (None, "\t") and re.match(r"\s*\S+\s", rows[0])
    if not is_words_apart or (re.search(r"[\^*]", rows[0]) and first not in _INDEX_TITLES):
        return False
    counts = _counts([row.split()[0] for row in rows]) and first not in (*_INDEX_TITLES, *_EITHER)
    return fits(line, rows[0]) and not (counts and first in wanted.titles)


def has_value(line: str, wanted: Wanted[T]) -> bool:
    """Whether a line is a row, when the column is given by its number."""
    if wanted.column is None or not wanted.column.isdecimal():
        return False
    cells = split(line, delimiter_of(line))
    cell = "".join(cells[_position(wanted.column) :][:1])
    is_formula = wanted.formulas and re.search(r"[\^*({]", cell)
    return bool(_NUMERIC.match(cell) or is_formula or (cells and _NUMERIC.match(cells[0])))


def _position(column: str) -> int:
    return int(column.lstrip("0")[:9]) - 1


def _counts(cells: list[str]) -> bool:
    """Whether cells rise by one. A single cell counts if it is 0 or 1."""
    if not all(re.fullmatch(r"-?[0-9]{1,18}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    return numbers in ([0], [1]) or (
        len(cells) > 1 and all(b == a + 1 for a, b in pairwise(numbers))
    )


def is_list(first: list[Line], header: Line | None) -> bool:
    """Whether lines are one list, perhaps wrapped, and not rows."""
    delimiter = delimiter_of(first[0][1])
    rows = [split(line, delimiter) for _, line in first]
    widths, counts = {len(row) for row in rows}, _counts([row[0] for row in rows if row])
    if header or len(rows) == 1:
        return not header and not (counts and widths == {2} and delimiter in (None, "\t"))
    open_ended = [line.rstrip().endswith(",") for _, line in first]
    is_ragged = len(widths) > 1 or not open_ended[-1]
    is_wrapped = (open_ended[0] and is_ragged) or (len(rows[0]) > 3 and len(widths) > 1)
    return is_wrapped and not (counts and len(rows) > 2)


@dataclass(frozen=True)
class _Layout:
    """Columns count from 0. `joined` are those that hold the conditions of a formula."""

    delimiter: str | None
    titles: list[str]
    width: int | None  # the most cells that a row may have
    chosen: int
    index: int | None
    joined: list[int]

    def name(self, column: int) -> str:
        has_title = column < len(self.titles) and self.titles[column]
        return f"{column + 1}" + (f" ({self.titles[column][:30]!r})" if has_title else "")

    def uses(self, column: int) -> bool:
        return column in (self.chosen, self.index, *self.joined)


def read(header: Line | None, rows: Iterator[Line], wanted: Wanted[T]) -> Column[T]:
    first = list(islice(rows, _SAMPLE))
    if not first:
        return wanted.take([], "")
    layout, unused = _layout(header, first, wanted), set[int]()
    indices = Indices(may_skip=wanted.formulas and header is not None)
    cells = _cells(chain(first, rows), layout, indices, unused, wanted)
    start = next(cells)  # which sets the first index
    where = " from column " + " and ".join(map(layout.name, (layout.chosen, *layout.joined)))
    if layout.index is not None:
        where += f", numbered by column {layout.name(layout.index)}"
    elif layout.width == 1:
        where = ""
    found = wanted.take(
        chain([start], cells), where, None if layout.index is None else indices.first
    )
    if unused:
        names = ", ".join(map(layout.name, sorted(unused)[:20]))
        wanted.say(f"did not use column{'s' * (len(unused) > 1)} {names}")
    return found


def _layout(header: Line | None, first: list[Line], wanted: Wanted[T]) -> _Layout:
    titles = _titles(header[1]) if header else []
    delimiter = delimiter_of(header[1]) if header else None
    if delimiter is None or delimiter not in first[0][1]:
        delimiter = delimiter_of(first[0][1])
    if wanted.formulas and len(titles) == 1:
        delimiter = _UNBROKEN  # the commas are the formula's own
    sample = _Sample(titles, [split(line, delimiter) for _, line in first], first[0][0])
    width = len(titles) if titles and delimiter else max(len(titles), len(sample.rows[0]))
    chosen = sample.values(wanted, width)
    index = sample.indices(wanted, width, chosen)
    joined = [i for i, title in enumerate(titles) if title in _RANGE_TITLES and i != chosen]
    is_bounded = wanted.column is None or (titles and delimiter)
    return _Layout(
        delimiter, titles, width if is_bounded else None, chosen, index, joined * wanted.formulas
    )


@dataclass(frozen=True)
class _Sample:
    """The titles and the first rows, from which the columns are chosen."""

    titles: list[str]
    rows: list[list[str]]
    line: int

    @property
    def margin(self) -> int:
        """How many columns on the left are empty, as in a Markdown table."""
        top = (self.titles, self.rows[0])
        return min((i for row in top for i, cell in enumerate(row) if cell), default=0)

    def column(self, i: int) -> list[str]:
        return ["".join(row[i : i + 1]) for row in self.rows]

    def values(self, wanted: Wanted[T], width: int) -> int:
        if wanted.column is not None and wanted.column.isdecimal():
            return _position(wanted.column)
        sought = wanted.titles if wanted.column is None else (wanted.column.lower(),)
        known = [self.titles.index(title) for title in sought if title in self.titles]
        for i in known:
            cells, title = self.column(i), self.titles[i]
            numbers_rows = _counts(cells) and (cells[0] in ("0", "1") or len(known) > 1)
            if title in _EITHER and numbers_rows and wanted.column is None:
                continue
            if self.titles.count(title) > 1:
                raise InputError(f"two columns are headed {title[:30]!r}: --column takes a number")
            return i
        if width - self.margin > 2:
            message = "--column picks one, by title or number"
            raise InputError(f"line {self.line}: the table has {width} columns: {message}")
        ends_with_index = self.titles and self.titles[-1] in _INDEX_TITLES
        if _counts(self.column(self.margin)) and not _counts(self.column(width - 1)):
            return width - 1
        return self.margin if ends_with_index else width - 1

    def indices(self, wanted: Wanted[T], width: int, chosen: int) -> int | None:
        for title in _INDEX_TITLES:
            i = self.titles.index(title) if title in self.titles else chosen
            if i != chosen and (not wanted.formulas or _counts(self.column(i)[:2])):
                return i
        is_pair = width - self.margin == 2 and not (self.titles and wanted.formulas)
        is_implied = (is_pair and wanted.column is None) or _counts(self.column(self.margin)[:2])
        if chosen > self.margin and is_implied:
            return self.margin
        cells = self.column(chosen)
        is_doubtful = wanted.formulas and wanted.column is None and width - self.margin > 1
        if is_doubtful and cells[:2] == ["1", "2"] and _counts(cells):
            raise InputError(f"column {chosen + 1} seems to number the rows: give --column")
        return None


def _cells(
    rows: Iterator[Line], layout: _Layout, indices: Indices, unused: set[int], wanted: Wanted[T]
) -> Iterator[Line]:
    chosen, index, width = layout.chosen, layout.index, layout.width
    used = 1 + (index is not None)
    for number, line in rows:
        cells = split(line, layout.delimiter)
        if len(cells) <= max(chosen, index or 0) or not cells[chosen]:
            missing = layout.name(chosen if cells[chosen:][:1] in ([], [""]) else index or 0)
            message = f"has no {wanted.noun}: column {missing} is empty"
            raise InputError(f"line {number}: {line[:30]!r} {message}")
        if width is not None and len(cells) > width:
            above = "its header" if layout.titles else "the first row"
            raise InputError(f"line {number}: {line[:30]!r} has more columns than {above}")
        if index is not None:
            indices.see(cells[index], number)
        if len(cells) == used:
            yield number, cells[chosen]
            continue
        others = [i for i, cell in enumerate(cells) if cell and not layout.uses(i)]
        unused.update(others)
        if wanted.formulas and wanted.column is None and re.search("[A-Za-z]", cells[chosen]):
            _refuse_conditions(cells, others, layout, number)
        parts = (cells[i] for i in (chosen, *layout.joined) if i < len(cells) and cells[i])
        yield number, ", ".join(parts)


def _refuse_conditions(cells: list[str], others: list[int], layout: _Layout, line: int) -> None:
    for i in others:
        if _CONDITION.search(cells[i]):
            raise InputError(
                f"line {line}: column {layout.name(i)} holds {cells[i][:30]!r}, which may be a "
                f"range. Head it 'range' to use it, or else give --column {layout.chosen + 1}"
            )
