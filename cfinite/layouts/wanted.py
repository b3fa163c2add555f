"""What a caller looks for in a file, and the account of what was taken."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from cfinite.notes import understood

T = TypeVar("T")
Line = tuple[int, str]  # a line or a cell, with the number of its line

TERM_TITLES = ("a(n)", "a_n", "term", "terms", "value", "values")
SCAN_TITLES = ("pseudoprime", "pseudoprimes", "solution", "solutions")


class Column(NamedTuple, Generic[T]):
    offset: int
    values: list[T]


@dataclass(frozen=True)
class Wanted(Generic[T]):
    """`convert(cell, line, in_list)` reads one cell. Of the `titles`, the first present is taken.

    With `formulas` a cell may be one, and the rows are a set, so their indices may have gaps.
    `column` is a title, or a position from 1. `source` names the file in notes.
    """

    noun: str
    convert: Callable[[str, int, bool], T]
    titles: tuple[str, ...] = (*SCAN_TITLES, *TERM_TITLES)
    formulas: bool = False
    column: str | None = None
    source: str = ""

    def say(self, text: str) -> None:
        understood(f"{self.source}: {text}" if self.source else text)

    def take(self, cells: Iterable[Line], where: str, offset: int | None = None) -> Column[T]:
        """One value from each row. `offset` is the first index, if the rows have indices."""
        values = [self.convert(cell, line, False) for line, cell in cells]
        self._report(len(values), "row", where, offset)
        return Column(offset or 0, values)

    def take_list(self, cells: Iterable[Line], where: str, offset: int | None = None) -> Column[T]:
        """A list that was typed gets no note, for that would be an echo."""
        values = [self.convert(cell, line, True) for line, cell in cells]
        if self.source or offset:
            self._report(len(values), self.noun, where, offset)
        return Column(offset or 0, values)

    def _report(self, count: int, unit: str, where: str, offset: int | None) -> None:
        text = f"took {count:,} {unit}{'s' * (count != 1)}{where}"
        is_indexed = offset is not None and count > 0 and not self.formulas
        self.say(f"{text}; the first index is {offset}" if is_indexed else text)
