"""Remainders. An integer sequence, a power and a line are periodic modulo any number, in the end.

If q*X is a polynomial in those with integer coefficients, and a move keeps each of them the same
modulo q*m, then it keeps X the same modulo m.
"""

from collections.abc import Iterator
from itertools import product
from math import lcm, prod

from proofs.fileformat import Number, Rejected, require
from proofs.identities.lines import Line, Region, as_line, line
from proofs.identities.statements import Recurrence
from proofs.identities.surds import Surd
from proofs.identities.trees import Expression, children, operation, variables, varies
from proofs.identities.values import Values, whole
from proofs.work import Work

_NOT_PERIODIC = "a floor or a remainder is taken only of a polynomial in integer sequences"
Cycle = tuple[Line, int, int | None]  # an index, its period, and the first index that repeats


def cycles(node: Expression, modulus: int, region: Region, values: Values) -> list[Cycle]:
    """The node stays the same modulo m when each of these indices gains its period."""
    return list(_cycles(node, modulus * _denominator(node, values), region, values))


def require_whole(node: Expression, region: Region, values: Values) -> None:
    """A node is whole if it has no denominator, or if it is so over a period of each variable."""
    found = cycles(node, 1, region, values)
    if _denominator(node, values) == 1:
        return
    names = sorted(variables(node, values.work))
    polynomial = all(index in map(Line.of, names) and first is None for index, _, first in found)
    require(polynomial, "an exponent is not shown to be whole")
    period = lcm(*(period for _, period, _ in found))
    values.work.spend(period ** len(names))
    for point in product(range(period), repeat=len(names)):
        whole(values.at(node, dict(zip(names, point, strict=True))))


def constant_modulus(node: Expression, values: Values) -> int:
    require(
        not varies(node, values.work),
        "a modulus or a divisor that varies needs a quotient in one variable",
    )
    modulus = _constant(node, values)
    require(modulus != 0 and modulus.denominator == 1, "a modulus is 0, or is not whole")
    return abs(modulus.numerator)


def _constant(node: Expression, values: Values) -> Number:
    value = values.at(node, {})
    if isinstance(value, Surd):
        raise Rejected(_NOT_PERIODIC)
    return value


def _denominator(node: Expression, values: Values) -> int:
    op, parts = operation(node), children(node)
    if not varies(node, values.work):
        return _constant(node, values).denominator
    if op in ("", "call", "floor", "ceiling") or (op == "^" and varies(parts[1], values.work)):
        return 1
    if op == "^":
        exponent, base = whole(values.at(parts[1], {})), _denominator(parts[0], values)
        require(exponent >= 0, _NOT_PERIODIC)
        values.work.multiply(1, exponent * (base - 1).bit_length())
        return int(base**exponent)
    if op == "/":
        require(not varies(parts[1], values.work), _NOT_PERIODIC)
        divisor = _constant(parts[1], values)
        require(divisor, "an expression divides by zero")
        return _denominator(parts[0], values) * abs(divisor.numerator)
    require(op in ("+", "-", "*", "mod"), _NOT_PERIODIC)
    below = [_denominator(part, values) for part in parts]
    values.work.multiply(len(below), sum(q.bit_length() for q in below))
    return prod(below) if op == "*" else lcm(*below)


def _cycles(node: Expression, m: int, region: Region, values: Values) -> Iterator[Cycle]:
    op, parts = operation(node), children(node)
    if not varies(node, values.work):
        return
    if op == "":
        yield Line.of(node), m, None
    elif op == "call":
        yield _cycle(values.sequences[node[1]], line(parts[0], values), m, region, values)
    elif op == "^" and varies(parts[1], values.work):
        require(not varies(parts[0], values.work), _NOT_PERIODIC)
        base = _constant(parts[0], values)
        if base == -1 and as_line(parts[1], values) is None:
            yield from cycles(parts[1], 2, region, values)
        else:
            yield _cycle(Recurrence((base,), (1,)), line(parts[1], values), m, region, values)
    elif op in ("floor", "ceiling"):
        yield from cycles(parts[0], m, region, values)
    elif op == "mod":
        yield from cycles(parts[0], constant_modulus(parts[1], values), region, values)
    else:
        for part in parts:
            yield from _cycles(part, m, region, values)


def _cycle(sequence: Recurrence, index: Line, m: int, region: Region, values: Values) -> Cycle:
    require(sequence.whole, _NOT_PERIODIC)
    lead, period = _orbit(sequence, m, values.work)
    if sequence.runs_backwards and all(abs(c) == 1 for c in sequence.coefficients[-1:]):
        return index, period, None  # its terms are integers in both directions
    if not region.at_least(index, sequence.offset):
        raise Rejected("a floor or a remainder is of terms that may not be whole")
    return index, period, sequence.regular_from + lead


def _orbit(sequence: Recurrence, m: int, work: Work) -> tuple[int, int]:
    """After its pre-period, the steps before a sequence repeats modulo m, and its period."""
    c = [int(x) % m for x in reversed(sequence.coefficients)]
    state = tuple(int(x) % m for x in sequence.initial[len(sequence.initial) - len(c) :])
    seen: dict[tuple[int, ...], int] = {}
    while state and state not in seen:
        work.spend(20 + len(c) * (2 + m.bit_length() // 16))  # this pays for the memory too
        work.multiply(len(c), m.bit_length())
        seen[state] = len(seen)
        state = (*state[1:], sum(x * y for x, y in zip(c, state, strict=True)) % m)
    return (seen[state], len(seen) - seen[state]) if state else (0, 1)
