"""The one tree for each function, whichever system's name it was given."""

from cfinite.grammar import tree
from cfinite.grammar.tree import Node, Place
from cfinite.notes import understood

_SYNONYMS = {
    "ceil": "ceiling",
    "binom": "binomial",
    "comb": "binomial",
    "kroneckersymbol": "kronecker",
    "kronecker_symbol": "kronecker",
}
_SYMBOLS = ("jacobi", "jacobisymbol", "jacobi_symbol", "legendre", "legendre_symbol")


def call(name: str, arguments: tuple[Node, ...], place: Place) -> Node:
    """A known function under its normal name, or else a term of a sequence."""
    word = _SYNONYMS.get(name.lower(), name.lower())
    if name == "C" and len(arguments) == 2:
        word = "binomial"
    if word in _SYMBOLS:
        understood(f"{name} is read as the Kronecker symbol, which extends it to every n")
        word = "kronecker"
    if word in ("valuation", "integerexponent") and len(arguments) == 2:
        return tree.Valuation(arguments[1], arguments[0], place=place)
    if word not in tree.FUNCTIONS:
        return tree.Call(name, arguments, place=place)
    if len(arguments) != tree.FUNCTIONS[word]:
        count = "one argument" if tree.FUNCTIONS[word] == 1 else "two arguments"
        raise place.error(f"{name} takes {count}")
    return tree.Call(word, arguments, place=place)
