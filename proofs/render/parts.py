"""What a proof is made of. All text is prose with $mathematics$ in it, as `markup` reads it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

Paragraph = tuple[str, str]  # a heading, which may be empty, and the text


@dataclass(frozen=True)
class Table:
    """It stands in a proof after the paragraph that explains it. Each row fills the header."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


Part = Paragraph | Table


@dataclass(frozen=True)
class Setting:
    """The definitions that a theorem uses. Theorems in a row that share them state them once."""

    title: str
    text: str


@dataclass(frozen=True)
class Lemma:
    """`test` is the test or sequences that it speaks of. A general lemma has a title instead."""

    statement: str
    proof: str
    title: str = ""
    test: Hashable = ()
    known_as: str = ""  # a screen names a standard fact so, in place of stating it


Cite = Callable[[Lemma], str]  # notes that a lemma is used, and returns the words that name it


def texts(part: Part) -> Iterator[str]:
    for row in (part.header, *part.rows) if isinstance(part, Table) else (part,):
        yield from row


def rewritten(part: Part, change: Callable[[str], str]) -> Part:
    if isinstance(part, Table):
        header, *rows = (tuple(map(change, row)) for row in (part.header, *part.rows))
        return Table(header, tuple(rows))
    return change(part[0]), change(part[1])


def counted(count: int, noun: str, plural: str = "") -> list[str]:
    """An item for the list of what was checked, such as "3 residues"; none if the count is 0."""
    return [f"{count} {noun if count == 1 else plural or noun + 's'}"] if count else []


def capital(text: str) -> str:
    """A clause as it begins a sentence. Mathematics keeps its case."""
    return text[:1].upper() + text[1:]


def opened(opening: str, parts: Sequence[Part], heading: str = "") -> list[Part]:
    """Parts after a heading and a sentence, which share the first paragraph if it is plain."""
    if parts and not isinstance(parts[0], Table) and not (parts[0][0] and opening):
        headings = ". ".join(filter(None, [heading, parts[0][0]]))
        return [(headings, f"{opening} {parts[0][1]}".strip()), *parts[1:]]
    return [(heading, opening), *parts] if opening or heading else [*parts]


def aimed(claim: str, parts: Sequence[Part], opening: str = "We show that") -> list[Part]:
    """Parts after a sentence with what they show, unless their first sentence has it."""
    match parts:
        case [("", str(text)), *_] if claim in text.partition(". ")[0]:
            return [*parts]
    return opened(f"{opening} {claim}.", parts)


def closed(parts: Sequence[Part], closing: str) -> list[Part]:
    """Parts and a last sentence, which shares the last paragraph if they end with one."""
    if parts and not isinstance(last := parts[-1], Table):
        return [*parts[:-1], (last[0], f"{last[1]} {closing}".strip())]
    return [*parts, ("", closing)] if closing else [*parts]


def concluded(parts: Sequence[Part], closing: str) -> list[Part]:
    """Parts and a last sentence, which stands apart unless they are a single one."""
    return closed(parts, closing) if len(parts) == 1 else [*parts, ("", closing)]


def joined(*arguments: list[Part]) -> list[Part]:
    """Arguments in a row. One that is a single plain paragraph runs on into the next."""
    parts: list[Part] = []
    for argument in arguments:
        match parts:
            case [("", str(text))]:
                parts = opened(text, argument)
            case _:
                parts += argument
    return parts
