"""The checker's expressions by direct arithmetic, sharing no code with the checker."""

from fractions import Fraction
from functools import cache
from math import ceil, factorial, floor, prod


@cache
def term(sequence, n):
    c, initial, offset = sequence.coefficients, sequence.initial, sequence.offset
    if n >= offset + len(initial):
        return sum(x * term(sequence, n - lag) for lag, x in enumerate(c, 1))
    if n >= offset:
        return initial[n - offset]
    assert len(initial) == len(c), "a sequence with a pre-period has no earlier terms"
    later = sum(x * term(sequence, n + len(c) - lag) for lag, x in enumerate(c[:-1], 1))
    return Fraction(term(sequence, n + len(c)) - later) / c[-1]


@cache
def binomial(a, b):
    return prod(range(a, a - b, -1)) // factorial(b) if b >= 0 else 0


def whole(x):
    assert x == int(x)
    return int(x)


_OPERATIONS = {
    "+": lambda *xs: sum(xs),
    "*": lambda *xs: prod(xs),
    "-": lambda x, y=None: -x if y is None else x - y,
    "/": lambda x, y: Fraction(x) / y,
    "^": lambda x, e: (x if e >= 0 else Fraction(x)) ** whole(e),
    "floor": floor,
    "ceiling": ceil,
    "mod": lambda x, m: x - m * floor(Fraction(x) / m),
    "binomial": lambda a, b: binomial(whole(a), whole(b)),
    "factorial": lambda x: factorial(whole(x)),
}


def value(node, point, sequences):
    if not isinstance(node, tuple):
        return point.get(node, node)
    if node[0] == "call":
        return term(sequences[node[1]], whole(value(node[2], point, sequences)))
    if node[0] == "sum":
        low, high = (whole(value(end, point, sequences)) for end in node[2:4])
        return sum(value(node[4], point | {node[1]: k}, sequences) for k in range(low, high + 1))
    return _OPERATIONS[node[0]](*(value(part, point, sequences) for part in node[1:]))


def holds(clause, point, sequences):
    x, y = (value(side, point, sequences) for side in (clause.left, clause.right))
    if clause.relation == "|":
        return y % x == 0 if x else y == 0
    return {"=": x == y, "!=": x != y, ">=": x >= y}[clause.relation]


def fails(statement, point):
    """Whether the statement speaks of this point, and is false there."""
    sequences = dict(statement.sequences)
    for name, start, step in statement.variables:
        first = 0 if start is None else value(start, point, sequences)
        if (start is not None and point[name] < first) or (point[name] - first) % step:
            return False
    if not all(holds(condition, point, sequences) for condition in statement.conditions):
        return False
    return not all(holds(claim, point, sequences) for claim in statement.claims)
