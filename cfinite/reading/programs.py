"""The formula within a line of PARI, Mathematica, Maple or Magma that lists a sequence.

These lines are matched, never run. The number of terms that they ask for is no part of the
sequence, but the index at which they begin is.
"""

import re
from dataclasses import dataclass

from cfinite.grammar.tree import Place


@dataclass(frozen=True)
class Program:
    """`first` is the first index listed. PARI's Vec counts it from the first non-zero term."""

    place: Place
    is_series: bool
    first: int | None = None
    from_nonzero: bool = False


_PARTS = {
    "F": r"(?P<formula>.+?)",
    "X": r"(?P<letter>[a-z])",
    "Y": r"(?P=letter)",
    "N": r"[0-9A-Za-z]{1,12}",
    "K": r"(?P<first>-?[0-9]{1,9})",
}


def _pattern(shape: str) -> re.Pattern[str]:
    """In a shape, <F> is the formula, <X> and <Y> its variable, <N> a count, <K> the first index.

    A space stands for any white space, and ⟦...⟧ for something that may be left out.
    """
    literal = re.sub(r"[][(){}+*^.|]", r"\\\g<0>", shape).replace(" ", r"\s*+")
    optional = literal.replace("⟦", "(?:").replace("⟧", ")?")
    return re.compile(re.sub("<(.)>", lambda part: _PARTS[part[1]], optional), re.DOTALL)


_VECTORS = (
    "Vec( <F> + O( ⟦'⟧<X> ^ <N> ) )",
    "⟦my( ⟧<X> = '<Y> + O( ⟦'⟧<Y> ^ <N> ) ⟦)⟧ ; Vec( <F> )",
)
_SERIES = (
    "CoefficientList[ Series[ <F> , { <X> , 0 , <N> } ] , <Y> ]",
    "⟦a[ n_ ] := ⟧SeriesCoefficient[ <F> , { <X> , 0 , n } ]",
    "⟦{ ⟧⟦a(n) = ⟧polcoef⟦f⟧( <F> + ⟦x * ⟧O( <X> ^ n ) , n )⟦ }⟧",
    "series( <F> , <X> ⟦= 0⟧ , <N> )",
)
_TABLES = (
    "Table[ <F> , { <X> , ⟦<K> , ⟧<N> } ]",
    "seq( <F> , <X> = <K> .. <N> )",
    "[ <F> : <X> in [ <K> .. <N> ] ]",
    "vector( <N> , <X> , <F> )",
)
_RECURRENCES = ("RecurrenceTable[ { <F> } , <N>⟦[ <N> ]⟧ , { <X> , ⟦<K> , ⟧<N> } ]",)
_KEYWORD = re.compile(r"Vec|[Ss]eries|polcoef|Table|seq|vector| in \[")
_ZEROS = r"concat\(\s*(?P<zeros>0|\[[0, ]+\])\s*,\s*(?=Vec)"
_MAX_LENGTH = 20_000  # matching takes time that grows as the square of the length


def program(place: Place) -> Program | None:
    """The formula and the first index, or None if the text is no such line.

    >>> found = program(Place("Table[2^k, {k, 3, 20}]", 0, 22))
    >>> str(found.place), found.first
    ('2^k', 3)
    """
    if place.end - place.start > _MAX_LENGTH or not _KEYWORD.search(str(place)):
        return None
    text, shift = _unwrapped(str(place).rstrip().removesuffix(".").removesuffix(";"))
    for shapes in (_VECTORS, _SERIES, _TABLES, _RECURRENCES):
        for shape in shapes:
            if match := _pattern(f" {shape} ").fullmatch(text):
                return _program(place, match, shapes, shift)
    return None


def _unwrapped(text: str) -> tuple[str, int]:
    """The text inside Drop, Rest or concat, in its place, and how far they move the first index."""
    if count := re.match(r"\s*(N|[A-Za-z]{2,12})\s*:?=\s*[0-9]{1,9}\s*;", text):  # nmax = 30;
        is_only_count = len(re.findall(rf"\b{count[1]}\b", text)) == 2
        text = _blanked(text, count.end(), len(text)) if is_only_count else text
    if drop := re.fullmatch(r"\s*Drop\[(.*),\s*([0-9]{1,4})\s*\]", text, re.DOTALL):
        return _blanked(text, *drop.span(1)), int(drop[2])
    if rest := re.fullmatch(r"\s*Rest\s*(?:@\s*(.*)|\[\s*(.*)\])", text, re.DOTALL):
        return _blanked(text, *rest.span(rest.lastindex or 0)), 1
    if (zeros := re.search(_ZEROS, text)) and text.endswith(")"):
        inner = text[: zeros.start()] + " " * len(zeros[0]) + text[zeros.end() : -1]
        return inner, -zeros["zeros"].count("0")
    return text, 0


def _blanked(text: str, start: int, end: int) -> str:
    return " " * start + text[start:end]


def _program(place: Place, match: re.Match[str], shapes: tuple[str, ...], shift: int) -> Program:
    start, end = match.span("formula")
    inner = Place(place.text, place.start + start, place.start + end)
    letters = set(re.findall(r"(?<![A-Za-z])[A-Za-z](?![A-Za-z0-9(\[])", match["formula"]))
    if letters - {match["letter"]}:
        raise inner.error(f"expected a formula in {match['letter']} alone")
    if shapes in (_VECTORS, _SERIES):
        return Program(inner, True, shift, shapes is _VECTORS)
    first = match.groupdict().get("first")
    if first is None and shapes is _RECURRENCES and not shift:
        return Program(inner, False)
    return Program(inner, False, int(first or 1) + shift)
