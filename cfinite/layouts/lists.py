"""Values one after another: a bare list, one in brackets or after a label, or a(1) = 1, ...."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from cfinite.cells import delimiter_of, split
from cfinite.errors import InputError
from cfinite.layouts.tables import Indices
from cfinite.layouts.wanted import Column, Line, T, Wanted

_OPENING = re.compile(
    r"""[\[{]\s*["']?[-+]?[0-9][0-9./"']*\s*[,;]|^\s*[(\[{](?=\s*[-+]?[0-9]|\s*$)"""
)
_LABEL = re.compile(r"""\s*(A[0-9]{6}\b:?|["']?[A-Za-z][^=:,;]*(:=|[=:,;]))""")
_RUN = re.compile(r"[0-9]\s*[,;]\s*-?[0-9]+\s*[,;]\s*-?[0-9]")
_ASSIGNMENT = re.compile(
    r"\s*([A-Za-z]\w{0,20}?)(?:[(\[]|_\{?)\s*(-?[0-9]{1,18})\s*[)\]}]?\s*[:=]?=([^\[{(]*)$"
)
_FORMULA_COMMENT = re.compile(r"//|\\\\ |\(\*|/\*")
_THOUSANDS = re.compile(r"[0-9],[0-9]{3}(?![0-9])")


def assigns(line: str) -> bool:
    return bool(_ASSIGNMENT.match(re.split("[,;]", line, maxsplit=1)[0]))


def begins(line: str) -> bool:
    """Whether a line opens a list that a bracket, a label or its indices mark as one."""
    return bool(
        assigns(line) or _OPENING.search(line) or (_LABEL.match(line) and _RUN.search(line))
    )


def marked(rows: Iterator[Line], wanted: Wanted[T]) -> Column[T]:
    number, line = first = next(rows)
    if assigns(line):
        return _assigned(chain([first], rows), wanted)
    opening = _OPENING.search(line)
    start = opening.start() if opening else len((_LABEL.match(line) or [""])[0])
    if label := line[:start].strip():
        if re.match(r"[-+]?[0-9]", label):
            raise InputError(f"line {number}: a number stands before the list; give one flat list")
        wanted.say(f"skipped the label {label[:60]!r} on line {number}")
    rest = chain([(number, line[start:].lstrip())], rows)
    return plain(_bracketed(rest, wanted) if opening else rest, wanted)


def _bracketed(lines: Iterator[Line], wanted: Wanted[T]) -> list[Line]:
    inside: list[Line] = []
    for number, line in lines:
        content, *after = re.split(r"[\]})]", line[not inside :], maxsplit=1)
        inside.append((number, content))
        for later, rest in chain([(number, after[0])], lines) if after else ():
            if re.search("[0-9]", rest):
                raise InputError(f"line {later}: more numbers follow the list; give one flat list")
            if rest.strip(" \t.,;:~"):
                wanted.say(f"skipped {rest.strip()[:60]!r} after the list, on line {later}")
        if after:
            return inside
    raise InputError("the list has no closing bracket: it may be cut off")


def plain(lines: Iterable[Line], wanted: Wanted[T], offset: int | None = None) -> Column[T]:
    """A list may end in a full stop or in dots."""
    rows = list(lines)
    rows[-1] = rows[-1][0], rows[-1][1].rstrip(" \t.…;:,")
    return wanted.take_list(_cells(rows, wanted), " from a list", offset)


def _cells(rows: list[Line], wanted: Wanted[T]) -> Iterator[Line]:
    count = 0
    for number, line in rows:
        cells = split(line.strip(" \t,;"), delimiter := delimiter_of(line))
        if "" in cells:
            raise InputError(f"line {number}: {wanted.noun} {count + cells.index('') + 1} is empty")
        if delimiter == "," and groups_digits(line, wanted.formulas and len(rows) == 1):
            raise InputError(f"line {number}: {two_readings(line)}")
        count += len(cells)
        yield from ((number, cell) for cell in cells)


def groups_digits(line: str, may_be_one: bool) -> bool:
    """Whether commas may mark thousands, as in `1,000` or `271,441, 904,631`.

    Where one number is a likely thing to give, so they may in `271,441` and in `16,532,214`.
    """
    if not _THOUSANDS.search(line):
        return False
    tight = len(re.findall(r"[0-9],[0-9]", line))
    if re.search(r",0[0-9]{2}\b", line) or (
        ", " in line and tight == len(_THOUSANDS.findall(line))
    ):
        return True
    if not may_be_one or not re.fullmatch(r"\s*[0-9]{1,3}(,[0-9]{3})+\s*", line):
        return False
    groups = list(map(int, line.split(",")))
    return len(groups) == 2 or groups != sorted(groups) or groups[0] < 100


def two_readings(line: str) -> str:
    shown = line.strip()[:30]
    joined, apart = re.sub(r",(?=[0-9])", "", shown), re.sub(r",(?=[0-9])", ", ", shown)
    return f"{shown!r} can be read in two ways: write {joined!r} or {apart!r}"


def _assigned(rows: Iterator[Line], wanted: Wanted[T]) -> Column[T]:
    indices, cells, name = Indices(may_skip=wanted.formulas), [], None
    for number, line in rows:
        for part in re.split(r"[,;]\s*(?=[A-Za-z])", line.rstrip(" \t.…;:,")):
            match = _ASSIGNMENT.match(part)
            if not match or match[1] != (name := name or match[1]):
                raise InputError(f"line {number}: expected {name}(n) = ..., found {part[:30]!r}")
            indices.see(match[2], number)
            cells.append((number, match[3].strip()))
    return wanted.take_list(cells, f" from the values of {name}", indices.first)


def one_a_line(rows: list[Line], text: str, wanted: Wanted[T]) -> Column[T]:
    """Each line is one formula, commas and all. Only # begins a comment, for // may divide."""
    for number, line in enumerate(text.split("\n"), 1):
        if number >= rows[0][0] and _FORMULA_COMMENT.search(line.partition("#")[0]):
            raise InputError(f"line {number}: among formulas, a comment begins with #")
    for number, line in rows:
        if re.match(r"\s*[0-9]+\s+[0-9]", line) and re.search(r"[^0-9\s]", line):
            message = "is its first number an index or a factor? Write *, or give --column"
            raise InputError(f"line {number}: {line[:30]!r}: {message}")
    cells = ((number, line.strip(",;\t ").strip('"')) for number, line in rows)
    return wanted.take(cells, "")
