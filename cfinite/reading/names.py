"""The sequences that can be called by name, with the initial values of their OEIS entries."""

import re
from collections.abc import Iterable

from cfinite import known
from cfinite.errors import InputError
from cfinite.grammar.tree import FUNCTIONS, Call, Name
from cfinite.notes import understood
from cfinite.sequence import Sequence


def named(word: str) -> Sequence | None:
    """The sequence of a name. Where the name leaves a choice, a note says which was made."""
    if (entry := known.look_up(word)) is None:
        return None
    word, name = word.strip(), entry.names[0]
    if known.names_pseudoprimes(word, entry):
        raise InputError(f"{word} lists the pseudoprimes of {name}; the sequence itself is {name}")
    if entry.initial is None:
        sequence = Sequence.power_sums(entry.coefficients)
    else:
        sequence = Sequence(entry.coefficients, entry.initial)
    if word in known.LETTERS:
        first = f"{word}(0) = {sequence[0]}, {word}(1) = {sequence[1]}"
        understood(f"{word} is the {name.title()} sequence, with {first}")
    elif name in ("tribonacci", "padovan") and word.upper() != entry.oeis:
        sums, first = known.power_sums_of(entry), ", ".join(map(str, sequence.terms(6)))
        understood(
            f"{name} is {entry.oeis}, which begins {first} at n = 0; "
            f"the power sums are {sums.names[0]}, {sums.oeis}"
        )
    return sequence


def unknown(node: Name | Call, defined: Iterable[str] = ()) -> InputError:
    name = node.name[:40]
    if name in FUNCTIONS:
        return node.error(f"{name} cannot be used here")
    if re.fullmatch(r"A[0-9]{6}", name):
        return node.error(f"{name} is not defined: give its recurrence or its G.f. line")
    near = known.nearest(name, [*defined, "powersum", *FUNCTIONS])
    hint = f"; did you mean {near}?" if near and near != name else ""
    return node.error(f"{name} is not defined{hint}")
