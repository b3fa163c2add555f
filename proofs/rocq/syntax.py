"""Numbers, lists, arithmetic and families in Rocq's notation."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from textwrap import indent
from typing import Any

from proofs import printing
from proofs.shapes import Power, Shape

SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly a piece of text binds
_LEVELS = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}
OWN = "v'"  # in a statement, the exponent of a prime in n
_PRIMED = (OWN, "C'", "K'", "V'")  # the others are hypotheses in proofs
# Rocq's keywords, and the names that statements and their proofs use.
_TAKEN = re.compile(
    "as|at|by|cofix|else|end|exists|exists2|fix|for|forall|fun|if|IF|in|let|match|mod|return|then"
    "|using|where|with|Axiom|CoFixpoint|Definition|Fixpoint|Hypothesis|Parameter|Prop|SProp|Set"
    "|Theorem|Type|Variable|Admitted|Z|conj|composite|has_valuation|n|pseudoprime|term"
    "|true|false|dot|proj1"
)


@dataclass(frozen=True)
class Code:
    """A term, and the files of the library that it uses."""

    text: str
    parts: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Theorem:
    """The proof calls the definitions `data.NAME`. They stand in a module of their own."""

    remark: str
    statement: str
    proof: list[str]
    data: dict[str, str]
    parts: frozenset[str]


def atom(value: int | str | Sequence[int]) -> str:
    """An argument of a function.

    >>> atom(-2), atom([1, -2]), atom("Number 3")
    ('(-2)', '[1; -2]', '(Number 3)')
    """
    if isinstance(value, int):
        return f"({printing.number(value)})" if value < 0 else printing.number(value)
    if isinstance(value, str):
        return f"({value})" if " " in value and value[0] != "[" else value
    return f"[{'; '.join(map(printing.number, value))}]"


def applied(function: str, *arguments: int | str | Sequence[int]) -> str:
    return " ".join([function, *map(atom, arguments)])


def listed(rows: Iterable[str]) -> str:
    """A list with one element a line."""
    body = indent(";\n".join(rows), "  ")
    return f"[\n{body}]"


def binary(node: Any) -> Any:
    """A tree of the checker with two terms to each sum and product, and a - b for a + (-b)."""
    if not isinstance(node, tuple):
        return node
    if node[0] == "call":
        return (*node[:2], binary(node[2]))
    op, result, *others = node[0], *map(binary, node[1:])
    if op not in ("+", "*"):
        return (op, result, *others)
    for part in others:
        opposite = _opposite(part) if op == "+" else None
        result = (op, result, part) if opposite is None else ("-", result, opposite)
    return result


def _opposite(node: Any) -> Any:
    """The tree without its leading minus sign, if it has one."""
    if isinstance(node, int):
        return -node if node < 0 else None
    if isinstance(node, tuple) and node[0] == "*" and (first := _opposite(node[1])):
        return ("*", first, node[2])
    return node[1] if isinstance(node, tuple) and node[0] == "-" and len(node) == 2 else None


def formula(node: Any, binding: int = SUM) -> str:
    """A tree of integers, in brackets if it binds less tightly than `binding`.

    >>> formula(("+", ("*", 2, ("call", "F", ("+", "n", 1))), ("-", ("^", -1, "n")), -3))
    '2 * F (n + 1) - (-1) ^ n - 3'
    """
    node = binary(node)
    if not isinstance(node, tuple):
        return atom(node)
    if node[0] == "call":
        text, level = f"{node[1]} {formula(node[2], ATOM)}", POWER
    elif len(node) == 2:
        text, level = f"- {formula(node[1], ATOM)}", SUM
    else:
        op, level = node[0], _LEVELS[node[0]]
        text = (
            f"{formula(node[1], ATOM if op == '^' else level)} {op} {formula(node[2], level + 1)}"
        )
    return text if level >= binding else f"({text})"


def names(wanted: Iterable[str], used: Iterable[str] = ()) -> dict[str, str]:
    """Each name as it is, or with primes if Rocq or the statement has another use for it."""
    chosen: dict[str, str] = {}
    for name in wanted:
        options = (name + "'" * primes for primes in count(bool(_TAKEN.fullmatch(name))))
        chosen[name] = next(o for o in options if o not in (*_PRIMED, *used, *chosen.values()))
    return chosen


def renamed(shape: Shape, used: Iterable[str] = ()) -> Shape:
    return replace(shape, variables=tuple(names(shape.variables, used).values()))


def members(shape: Shape, point: Sequence[int] | None = None) -> Any:
    """The tree of a family's members, or of the one at a point."""
    factors: list[Any] = [shape.multiplier] * (shape.multiplier > 1)
    for power in shape.powers:
        general = printing.affine(power.constant, power.slopes, shape.variables)
        exponent = general if point is None else power.exponent(point)
        factors.append(power.base if exponent == 1 else ("^", power.base, exponent))
    if shape.line:
        factors.append(printing.line(shape) if point is None else shape.line.value(point))
    return ("*", *factors) if factors else 1


def quantifier(shape: Shape) -> str:
    bounds = (f"{atom(a)} <= {v} -> " for v, a in zip(shape.variables, shape.starts, strict=True))
    return f"forall {' '.join(shape.variables)} : Z, {''.join(bounds)}" if shape.variables else ""


def introduction(shape: Shape) -> str:
    return " ".join(["intros", *shape.variables, *"?" * len(shape.variables)]) + "."


def distance(shape: Shape, v: int) -> str:
    """How far a variable is from its least value."""
    name, start = shape.variables[v], shape.starts[v]
    return formula(("+", name, -start)) if start else name


def distances(shape: Shape) -> str:
    return f"[{'; '.join(distance(shape, v) for v in range(len(shape.variables)))}]"


def among(shape: Shape) -> str:
    """The remark on a counterexample."""
    numbers = formula(members(renamed(shape)))
    return f"A counterexample among the numbers {numbers}." if shape.variables else ""


def factors(powers: Iterable[Power], starts: Sequence[int]) -> str:
    """The `factor`s of the library, whose exponents are affine in the distances."""
    rows = (
        applied("Power", f.base, f.exponent(starts), f.slopes if any(f.slopes) else ())
        for f in powers
        if f.base > 1
    )
    text = "; ".join(rows)
    return f"[{text}]" if text else "@nil factor"
