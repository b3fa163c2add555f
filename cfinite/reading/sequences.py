"""A SEQUENCE: a name, a recurrence, a generating function, a closed form or powersum(...)."""

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from cfinite.errors import InputError
from cfinite.grammar import parse_clauses, rational, tree
from cfinite.grammar.tokens import tokenize
from cfinite.grammar.tree import Node, Place
from cfinite.reading.formulas import is_number, sequence_of
from cfinite.reading.names import named, unknown
from cfinite.reading.prose import formula
from cfinite.reading.quotients import VARIABLES, read_generating_function
from cfinite.reading.recurrences import lower_bound, read_recurrence
from cfinite.sequence import Sequence

SequenceLike = Sequence | str

# A(x) = ... and f(x) = ... define series, but a(t) = ... defines terms.
_SERIES_NAMED = re.compile(r"\s*(\w+\(x\)|[A-Z]\w*\([tzq]\))\s*:?=")


def kind_of(text: str) -> Literal["recurrence", "function", "formula"]:
    """Which reader suits a text: "function" is a generating function or polynomial in x, t or z."""
    place, labelled = formula(text)
    tokens = tokenize(place, "")
    named_series = _SERIES_NAMED.match(str(place))
    names = [token.text for token in tokens if token.kind == "name"][bool(named_series) :]
    if labelled or (len(set(names)) == 1 and names[0] in VARIABLES):
        return "function"
    return "recurrence" if any(token.kind == "=" for token in tokens) else "formula"


def as_sequence(value: SequenceLike) -> Sequence:
    """A sequence from text, in any form that the command line takes.

    >>> as_sequence("G.f.: x/(1 - x - x^2).") == as_sequence("fibonacci")
    True
    >>> as_sequence("a(n) = 2a(n-1) + 3n^2, a(0) = 1") == as_sequence("19*2^n - 3n^2 - 12n - 18")
    True
    """
    return read_sequence(value, {})


def read_sequence(value: SequenceLike, names: Mapping[str, Sequence]) -> Sequence:
    """A sequence whose definition may use those in `names`."""
    if isinstance(value, Sequence):
        return value
    if not isinstance(value, str):
        raise InputError(f"expected a Sequence or text, not {type(value).__name__}")
    if known := names.get(value.strip()) or named(value):
        return known
    kind = kind_of(value)
    if kind == "function":
        return Sequence.from_generating_function(*read_generating_function(value))
    if kind == "recurrence":
        return read_recurrence(value).sequence(names)
    return _read_formula(formula(value)[0], names)


def _read_formula(place: Place, names: Mapping[str, Sequence]) -> Sequence:
    variable = formula_variable(place)
    first, *conditions = parse_clauses(place, variable)
    if isinstance(first, tree.Row) or (conditions and is_number(conditions[0])):
        raise place.error("a list does not define a sequence: `guess` finds its recurrence")
    match first:
        case tree.Call("powersum" | "powersums", arguments) if not conditions:
            return Sequence.power_sums(_numbers(arguments))
        case tree.Call("LinearRecurrence", (tree.Row() as c, tree.Row() as initial, *_)):
            return Sequence(_numbers((c,)), _numbers((initial,)))
        case tree.Name(name) if name != variable:
            raise unknown(first, names)
    return sequence_of(first, variable, lower_bound(conditions, variable) or 0, names)


def formula_variable(place: Place) -> str:
    """n, or else the first single letter that no bracket follows."""
    tokens = tokenize(place, "")
    letters = [
        token.text
        for token, following in pairwise(tokens)
        if token.kind == "name" and len(token.text) == 1 and following.kind not in ("(", "[", "_")
    ]
    return "n" if "n" in letters or not letters else letters[0]


def _numbers(arguments: tuple[Node, ...]) -> list[Fraction]:
    match arguments:
        case (tree.Row(items),):
            arguments = items
    return [rational(argument) for argument in arguments]
