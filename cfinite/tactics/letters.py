"""Names for the sequences that a proof brings in, such as the Lucas sequences of a recurrence."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from cfinite.tactics.goals import everything
from proofs.kernel.goals import Goal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Parametric, parametric_sequences, sequences
from proofs.names import fresh_names, names_in

S = TypeVar("S", bound=Recurrence | Parametric)
_FAMOUS: dict[object, str] = {((1, 1), (0, 1), 0): "F", ((1, 1), (2, 1), 0): "L"}


class Letters:
    """One definition has one name: that which the goal has for it, or else a free one."""

    def __init__(self, goal: Goal) -> None:
        formulas = everything(goal)
        used: list[Recurrence | Parametric] = [
            *sequences(formulas),
            *parametric_sequences(formulas),
        ]
        self._names = {_definition(x): x.name for x in reversed(used)}
        self._taken = names_in(formulas) | goal.variables

    def fresh(self, letters: str) -> Iterator[str]:
        """Each is taken from then on."""
        for name in fresh_names(self._taken, letters):
            self._taken.add(name)
            yield name

    def named(self, sequence: S, letters: str = "") -> S:
        """A new one gets one of these letters; by default F, L, or the one that it comes with."""
        if (key := _definition(sequence)) not in self._names:
            preferred = letters or f"{_FAMOUS.get(key, '')}{sequence.name}WXYZ"
            self._names[key] = next(self.fresh(preferred))
        return replace(sequence, name=self._names[key])


def _definition(sequence: Recurrence | Parametric) -> object:
    return sequence.coefficients, sequence.initial, sequence.offset
