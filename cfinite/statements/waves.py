"""cos(n*pi/3) and its kind, as powers of a root of unity that square roots can write."""

from dataclasses import replace

from cfinite.grammar import tree
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from cfinite.statements import reach
from cfinite.statements.linear import written
from proofs.identities import Expression
from proofs.identities.lines import as_line
from proofs.identities.values import Values

_I = ("sqrt", -1)
_ROOTS = {  # exp(pi*I/d), by d
    1: -1,
    2: _I,
    3: ("/", ("+", 1, ("sqrt", -3)), 2),
    4: ("/", ("+", ("sqrt", 2), ("sqrt", -2)), 2),
    6: ("/", ("+", ("sqrt", 3), _I), 2),
    12: ("/", ("+", ("sqrt", 6), ("sqrt", 2), ("-", ("sqrt", -6), ("sqrt", -2))), 4),
}
_READ = "cos and sin are read at pi times a linear expression whose denominator divides 12"


def in_half_turns(angle: Node) -> Node:
    """An angle divided by pi, which has to be a factor of each of its terms."""
    match angle:
        case tree.Name("pi" | "Pi"):
            return tree.Number(1, place=angle.place)
        case tree.Negative(operand):
            return replace(angle, operand=in_half_turns(operand))
        case tree.Sum(terms):
            return replace(angle, terms=tuple(map(in_half_turns, terms)))
        case tree.Product(factors):
            for i, factor in enumerate(factors):
                if any(name.name in ("pi", "Pi") for name in tree.free_names(factor)):
                    rest = (*factors[:i], in_half_turns(factor), *factors[i + 1 :])
                    return replace(angle, factors=rest)
    raise reach.outside(angle, _READ)


def translated(call: tree.Call, half_turns: Expression, values: Values) -> Expression:
    line = as_line(half_turns, values)
    if line is None or line.grain not in _ROOTS:
        raise reach.outside(call, _READ)
    understood(f"{call.name} is written with powers of a root of unity, by Euler's formula")
    powers = [("^", _ROOTS[line.grain], written(x * line.grain)) for x in (line, -line)]
    if call.name == "cos":
        return ("/", ("+", *powers), 2)
    return ("/", ("-", *powers), ("*", 2, _I))
