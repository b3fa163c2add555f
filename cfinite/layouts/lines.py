"""The lines of a text that hold no data: comments, rules and titles. A note names each."""

import re
from collections.abc import Iterator

from cfinite.cells import delimiter_of, split
from cfinite.errors import InputError
from cfinite.layouts.wanted import SCAN_TITLES, TERM_TITLES, Line, T, Wanted

_COMMENT = re.compile(r"\(\*[^*]*\*\)|/\*[^*]*\*/|(#(?![A-Z/0]+[!?]|N/A)|\\\\ |//|```).*")
_NUMBER_SIGN = re.compile(r'^([ \t|]*"?)#("?[ \t]*[,;\t|]["\w ])', re.MULTILINE)
_BROKEN_CELL = re.compile(  # a row in which a spreadsheet's quoted cell runs over several lines
    r'^(?:[^"\n]|"[^"\n]*+")*+(?<![^,;\t\n])"[^"\n]*+(?:\n[^"\n]*+){1,9}"(?=[,;\t]|$).*',
    re.MULTILINE,
)
_MISSING = re.compile(r"[-+]?(nan|inf|infinity|n/a|na|null|none|#.*|\?+)", re.IGNORECASE)
_RULE = re.compile(r"[-=_ |:+]{3,}")
_LABELLED = re.compile(r"(?i)\W*(table|theorem|list|sheet|page|report|figure|run|A(?=[0-9]{6}))")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}([./])[0-9]{1,2}\1[0-9]{4}")
_MAX_QUOTED = 10  # titles; the rest are given by their numbers


def normalised(text: str) -> str:
    for old, new in (("−", "-"), ("–", "-"), ("\xa0", " "), ("\u202f", " "), ("\r\n", "\n")):
        text = text.replace(old, new)
    if "\\\n" in text:  # Maple and Mathematica break long numbers so
        text = re.sub(r"(?<!\\)\\\n[ >]*", "", text)
    return text


def content(text: str, wanted: Wanted[T]) -> Iterator[Line]:
    """The lines that hold anything but comments and empty cells."""
    if '"' in text:
        text = _BROKEN_CELL.sub(lambda row: _on_one_line(row, wanted), text)
    if any(mark in text for mark in ("#", "(*", "//", "/*", "\\\\", "```")):
        text = _without_comments(text, wanted)
    for number, match in enumerate(re.finditer(r"([^\n]*)\n?", text), 1):
        line = match[1]
        if line[-1:].isdigit() or (line.strip(' \t,;"|') and not _RULE.fullmatch(line)):
            yield number, line


def _on_one_line(row: re.Match[str], wanted: Wanted[T]) -> str:
    wanted.say(f"read a quoted cell of several lines as one, in the row {row[0][:40]!r}")
    return row[0].replace("\n", " ") + "\n" * row[0].count("\n")


def _without_comments(text: str, wanted: Wanted[T]) -> str:
    """A # that heads the column of indices begins no comment, nor does a mark in a quoted cell."""
    numbers: list[int] = []
    line, position = 1, 0

    def blank(comment: re.Match[str]) -> str:
        nonlocal line, position
        start = comment.start()
        before = comment.string[max(0, start - 10_000) : start].rpartition("\n")[2]
        is_address = comment[0].startswith("//") and before.endswith(":")
        if (before.count('"') % 2 and '"' in comment[0]) or is_address:
            return comment[0]
        line, position = line + comment.string.count("\n", position, start), start
        numbers.extend(range(line, line + comment[0].count("\n") + 1))
        return "\n" * comment[0].count("\n")

    sign = _NUMBER_SIGN.search(text, 0, 10_000)
    if sign and _heads_columns(text[sign.end() - 1 :][:200].partition("\n")[0], wanted):
        text = f"{text[: sign.start()]}{sign[1]}index{sign[2]}{text[sign.end() :]}"
    text = _COMMENT.sub(blank, text)
    if numbers:
        wanted.say(f"skipped the comment{'s' * (numbers[0] != numbers[-1])} on {_spans(numbers)}")
    return text


def _heads_columns(line: str, wanted: Wanted[T]) -> bool:
    cells = re.split(r'\s*[,;\t|"]\s*', line.strip().lower())
    return not {*SCAN_TITLES, *TERM_TITLES, *wanted.titles}.isdisjoint(cells)


def _spans(numbers: list[int]) -> str:
    """lines 1-3, 7."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in runs[:_MAX_QUOTED])
    more = f" and {sum(b - a + 1 for a, b in runs[_MAX_QUOTED:]):,} more" * (
        len(runs) > _MAX_QUOTED
    )
    return f"line{'s' * (numbers[0] != numbers[-1])} {shown}{more}"


def skip_titles(
    titles: list[Line], row: str | None, wanted: Wanted[T], header: Line | None = None
) -> None:
    """Name the lines above the data. A damaged row looks like a title, and is refused."""
    for i, title in enumerate(titles):
        is_last = i == len(titles) - 1
        if _is_mostly_number(title[1]) or (row and is_last and _is_damaged(title[1], row, i > 0)):
            message = f"is not a row of {wanted.noun}s; if it is a title, begin it with #"
            raise InputError(f"line {title[0]}: {title[1][:30]!r} {message}")
    skipped = [title for title in titles if title is not header]
    for number, title_text in skipped[:_MAX_QUOTED]:
        wanted.say(f"skipped line {number} as a title: {title_text.strip()[:60]!r}")
    if len(skipped) > _MAX_QUOTED:
        wanted.say(f"skipped {_spans([number for number, _ in skipped[_MAX_QUOTED:]])} as titles")


def _is_mostly_number(line: str) -> bool:
    """`suspect 271442`, `~271442` and `n=15`, but not `Table 1`."""
    bare = line.strip(' \t,;"|')[:1000]
    if _LABELLED.match(bare) or _DATE.search(bare) or not re.search("[0-9]", bare):
        return False
    words = re.findall(r"[^\W\d_]+", bare)
    has_number = re.search(r"(?<![^\W\d])(?<![0-9])[0-9]", bare) or re.fullmatch(
        r".[0-9]{2,}", bare
    )
    return len(words) <= 1 and bool(has_number)


def _is_damaged(title: str, row: str, follows_title: bool) -> bool:
    cells = split(title, delimiter_of(row) or ("," if len(row.split()) == 1 else None))
    number = r"(.*\s)?-?[0-9]+" if follows_title else r"-?[0-9]+"
    suspect = any(_MISSING.fullmatch(cell) or re.fullmatch(number, cell) for cell in cells)
    return suspect and len(cells) == len(split(row, delimiter_of(row)))
