"""The sequences that can be called by name, with the initial values of their OEIS entries."""

import difflib
from collections.abc import Iterable

from cfinite.errors import InputError
from cfinite.grammar.tree import Call, Name
from cfinite.notes import understood
from cfinite.sequence import Sequence

_ENTRIES = (
    ("fibonacci", "A000045", [1, 1], [0, 1]),
    ("lucas", "A000032", [1, 1], [2, 1]),
    ("pell", "A000129", [2, 1], [0, 1]),
    ("companion_pell", "A002203", [2, 1], [2, 2]),
    ("jacobsthal", "A001045", [1, 2], [0, 1]),
    ("perrin", "A001608", [0, 1, 1], [3, 0, 2]),
    ("padovan", "A000931", [0, 1, 1], [1, 0, 0]),
    ("tribonacci", "A000073", [1, 1, 1], [0, 0, 1]),
)
_LETTERS = {"F": "fibonacci", "L": "lucas"}
_ALIASES = {"lucasl": "lucas", "fib": "fibonacci"}


def named(word: str) -> Sequence | None:
    if word in _LETTERS:
        first = "F(0) = 0, F(1) = 1" if word == "F" else "L(0) = 2, L(1) = 1"
        understood(f"{word} is the {_LETTERS[word].title()} sequence, with {first}")
        word = _LETTERS[word]
    key = word.strip().lower().replace(" ", "_").replace("-", "_")
    key = _ALIASES.get(key, key)
    for name, number, coefficients, initial in _ENTRIES:
        if key in (name, number.lower()):
            return Sequence(coefficients, initial)
    return None


def unknown(node: Name | Call, defined: Iterable[str] = ()) -> InputError:
    known = [*defined, *(entry[0] for entry in _ENTRIES), "powersum", "floor", "binomial"]
    near = difflib.get_close_matches(node.name[:40].lower(), known, 1, 0.7)
    hint = f"; did you mean {near[0]}?" if near and near[0] != node.name else ""
    return node.error(f"{node.name[:40]} is not defined{hint}")
