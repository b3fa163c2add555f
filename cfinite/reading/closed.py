"""The sequence of a closed form: by the closure operations if they reach, or else by the prover."""

import re
from collections.abc import Mapping

from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.grammar.tree import Node, Place
from cfinite.reading.formulas import sequence_of
from cfinite.sequence import Sequence

_SUMMED = re.compile(r"(?:[{(,]|<=?)\s*([a-z])\s*(?:=|<)|\{\s*([a-z])\s*,")


def summed_letters(place: Place) -> str:
    """The letters that sums run over, which multiply a bracket as the variable does."""
    has_sum = re.search(r"(?i)sum|add|[∑Σ]", str(place))
    return "".join(a or b for a, b in _SUMMED.findall(str(place))) if has_sum else ""


def closed_form(
    node: Node, variable: str, start: int | None, names: Mapping[str, Sequence]
) -> Sequence:
    """With no start it begins at 0, or for a sum or the like at the first n with a value."""
    try:
        return sequence_of(node, variable, start or 0, names)
    except InputError:
        from cfinite import deriving  # the prover, which most formulas do not need

        if not deriving.beyond_closure(node):
            raise
    bound = tree.Relation((tree.Name(variable), tree.Number(start or 0)), (">=",), place=node.place)
    return deriving.sequence_by_bound(node, [] if start is None else [bound], names)
