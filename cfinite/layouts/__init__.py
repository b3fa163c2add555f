"""The one reader of data, for both programs: it finds the layout of a text and takes one column.

Every line gives values, or is named in a note, or is refused. So is every column.

>>> read_column("index,count\\n1,5\\n2,8", Wanted("term", lambda cell, line, in_list: int(cell)))
Column(offset=1, values=[5, 8])
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from cfinite.errors import InputError
from cfinite.layouts import lines as text_lines
from cfinite.layouts import lists, reports, tables
from cfinite.layouts.wanted import Column, Line, T, Wanted

__all__ = ["Column", "Wanted", "read_column"]

_HEAD = 50  # lines, within which the titles end and the layout shows
_FORMULA = re.compile(r"\^|\*(?!\^)|[·×⁰¹²³⁴-⁹ⁱʲⁿ]|[0-9][a-z]\s*[-+)]")
_EXPRESSION = re.compile(rf"{_FORMULA.pattern}|[0-9][a-z]\b|[<>≤≥]|\b[a-z] (prime|odd|even)\b")
_NUMBER = re.compile(r"""[ \t"',;|]*[-+.]?\s*\d""")
_WORDS = re.compile(r'[^\W\d]["\s,;]*([^\W\d]|$)|A[0-9]{6}')


def read_column(text: str, wanted: Wanted[T]) -> Column[T]:
    text = text_lines.normalised(text)
    if found := reports.read(text, wanted):
        return found
    rest = text_lines.content(text, wanted)
    head = list(islice(rest, _HEAD))
    if head and reports.is_json(" ".join(line for _, line in head[:2])):  # below a comment
        return reports.from_json("\n".join(line for _, line in chain(head, rest)), wanted)
    if (at := tables.find_header(head, wanted)) is not None:
        text_lines.skip_titles(head[:at], None, wanted)
        return tables.read(head[at], chain(head[at + 1 :], rest), wanted)
    lines, has_formulas = chain(head, rest), False
    if wanted.formulas and wanted.column is None:
        kept = list(lines)
        lines, has_formulas = chain(kept), _has_formulas(kept)
    titles: list[Line] = []
    for line in lines:
        if not (_begins_data(line[1], wanted) or (has_formulas and not _is_words(line[1], wanted))):
            titles.append(line)
            continue
        first = [line, *(lines if has_formulas else islice(lines, _HEAD))]
        if has_formulas and _has_formulas(first):
            text_lines.skip_titles(titles, None, wanted)
            return lists.one_a_line(first, text, wanted)
        return _numbers(titles, first[:_HEAD], chain(first[_HEAD:], lines), wanted)
    text_lines.skip_titles(titles, None, wanted)
    if wanted.column is not None and head:
        raise InputError(f"found no {wanted.noun}s in column {wanted.column[:40]}")
    if titles and titles[-1][1].strip().lower() not in wanted.titles:
        raise InputError(f"found no {wanted.noun}s: no line begins with one")
    return wanted.take([], "")


def _has_formulas(lines: list[Line]) -> bool:
    """A term such as F(n) above numbers is their title, so it alone does not count."""
    plain = [line for _, line in lines if not lists.begins(line) or _FORMULA.search(line)]
    has_numbers = len(plain) < len(lines) or any(map(_NUMBER.match, plain))
    return any(_EXPRESSION.search(line) or ("(" in line and not has_numbers) for line in plain)


def _is_words(line: str, wanted: Wanted[T]) -> bool:
    start = line.strip(" \t\"',;|")
    is_prose = _WORDS.match(start) and not re.match(r"\w+\(", start)
    return bool(is_prose or start.lower() in wanted.titles) and not _FORMULA.search(line)


def _begins_data(line: str, wanted: Wanted[T]) -> bool:
    if wanted.column is not None:
        return tables.has_value(line, wanted)
    return bool(_NUMBER.match(line)) or lists.begins(line)


def _numbers(
    titles: list[Line], first: list[Line], rest: Iterator[Line], wanted: Wanted[T]
) -> Column[T]:
    """A list over one line or several, or else a table whose titles are not known."""
    rows = chain(first, rest)
    if wanted.column is None and lists.begins(first[0][1]):
        text_lines.skip_titles(titles, None, wanted)
        return lists.marked(rows, wanted)
    above, sample = titles[-1][1] if titles else "", [row for _, row in first[:3]]
    has_header = tables.fits(above, sample[0]) and tables.heads(above, sample, wanted)
    header = titles[-1] if has_header else None
    if wanted.column is None and tables.is_list(first, header):
        text_lines.skip_titles(titles, first[0][1], wanted)
        return lists.plain(rows, wanted)
    text_lines.skip_titles(titles, first[0][1], wanted, header)
    return tables.read(header, rows, wanted)
