"""cos(n*pi/3) and its kind, as powers of a root of unity that square roots can write."""

from dataclasses import replace
from functools import partial

from cfinite.grammar import tree
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from cfinite.reading import scope
from proofs.language.evaluation import Evaluator
from proofs.language.lines import as_line
from proofs.language.terms import Term, add, apply, divide, multiply, power, subtract

_sqrt = partial(apply, "sqrt")
_ROOTS: dict[int, Term] = {  # exp(pi*I/d), by d
    1: -1,
    2: _sqrt(-1),
    3: divide(add(1, _sqrt(-3)), 2),
    4: divide(add(_sqrt(2), _sqrt(-2)), 2),
    6: divide(add(_sqrt(3), _sqrt(-1)), 2),
    12: divide(add(_sqrt(6), _sqrt(2), subtract(_sqrt(-6), _sqrt(-2))), 4),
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
    raise scope.outside(angle, _READ)


def in_powers(call: tree.Call, half_turns: Term, evaluator: Evaluator) -> Term:
    line = as_line(half_turns, evaluator)
    if line is None or line.grain not in _ROOTS:
        raise scope.outside(call, _READ)
    understood(f"{call.name} is written with powers of a root of unity, by Euler's formula")
    powers = [power(_ROOTS[line.grain], (x * line.grain).term) for x in (line, -line)]
    if call.name == "cos":
        return divide(add(*powers), 2)
    return divide(subtract(*powers), multiply(2, _sqrt(-1)))
