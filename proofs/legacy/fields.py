"""What several kinds of claim share in versions 1 and 2: expressions, families of powers, trees.

SEQUENCE = {"coefficients": [c1..cr], "initial": [at least r terms], "offset": first index}
EXPR  = number | variable | [operation, EXPR...] | ["call", NAME, EXPR] | ["v", p, EXPR]
      | ["sum", variable, low, high, EXPR]
SHAPE = {"multiplier", "powers": [{"base", "constant", "slopes"}], "variables", "starts"}
        with "line": {"variable": its position, "slope", "constant"} for a linear factor
TREE  = {"variable": its position, "head": h, "parts": [TREE]} | a leaf
"""

from collections.abc import Mapping
from typing import Any

from proofs.building import Branch
from proofs.fileformat import field, integer, integers, items, name, require
from proofs.kernel.steps import MAX_DEPTH as MAX_PROOF_DEPTH
from proofs.language.encoding import MAX_DEPTH, Reader, read_recurrence
from proofs.language.ranges import Box
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Term
from proofs.shapes import MAX_POWERS, MAX_VARIABLES, LinearFactor, Power, Shape, within

Sequences = Mapping[str, Recurrence]


def read_sequences(record: Any) -> dict[str, Recurrence]:
    require(isinstance(record, dict), "the sequences are malformed")
    return {name(key): read_recurrence(record[key], key) for key in sorted(record)}


def read_expression(record: object, sequences: Sequences) -> Term:
    names = list(sequences)

    def current(node: object, depth: int) -> object:
        """The same expression as version 3 writes it."""
        if not isinstance(node, list | tuple):
            return node
        require(node and depth < MAX_DEPTH, "an expression is empty or is nested too deeply")
        head, *parts = node
        require(head != "named", "an unknown operation")
        if head == "call" and parts:
            require(parts[0] in names, "a sequence is used but not defined")
            parts[0] = names.index(parts[0])
        return ["valuation" if head == "v" else head, *(current(x, depth + 1) for x in parts)]

    return Reader(list(sequences.values())).term(current(record, 0))


def read_shape(record: Any) -> Shape:
    """The kernel's rules read the family again from its term, and check what they need of it."""
    variables = tuple(map(name, items(field(record, "variables"))))
    count, listed = len(variables), items(field(record, "powers"))
    require(len(set(variables)) == count <= MAX_VARIABLES, "variables repeat, or are too many")
    require(len(listed) <= MAX_POWERS, "a family has too many powers")
    powers = tuple(
        Power(
            base=integer(field(power, "base"), 2),
            constant=integer(field(power, "constant")),
            slopes=integers(field(power, "slopes"), 0, count),
        )
        for power in listed
    )
    line = None
    if "line" in record:
        variable, slope = (integer(field(record["line"], x), 0) for x in ("variable", "slope"))
        line = LinearFactor(variable, slope, integer(field(record["line"], "constant")))
        require(variable < count and slope, "the linear factor has no variable of its own")
    box = tuple((start, 1) for start in integers(field(record, "starts"), None, count))
    return Shape(integer(field(record, "multiplier"), 1), powers, variables, box, line).checked()


def read_box(record: object, shape: Shape) -> Box:
    ranges = (items(pair, 2) for pair in items(record, len(shape.variables)))
    box = tuple((integer(start), integer(step, 0)) for start, step in ranges)
    require(within(box, shape.box), "a box lies outside the family")
    return box


def read_tree(record: Any, shape: Shape, depth: int = 0) -> object:
    """A Branch, or a leaf as it stands."""
    if not (isinstance(record, dict) and "variable" in record) or "box" in record:
        return record
    require(depth < MAX_PROOF_DEPTH, "a tree is nested too deeply")
    variable, head = integer(record["variable"], 0), integer(field(record, "head"), 0)
    parts = items(field(record, "parts"))
    require(variable < len(shape.variables) and head < len(parts), "a split does not cover its box")
    return Branch(variable, head, [read_tree(part, shape, depth + 1) for part in parts])
