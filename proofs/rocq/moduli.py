"""The other side of a clause: its modulus, or the formula for its valuation."""

from collections.abc import Iterator, Mapping, Sequence
from math import gcd

from proofs.congruences.conditions import parts
from proofs.congruences.values import evaluate
from proofs.identities import Expression
from proofs.rocq.algebra import divisors_by_trial
from proofs.rocq.limits import Budget, lacks
from proofs.rocq.syntax import binary
from proofs.shapes import Power, Shape


def affine(node: Expression, variables: Sequence[str]) -> list[int]:
    """The constant, and the slope of each variable."""
    if isinstance(node, int) or node in variables:
        return [node if isinstance(node, int) else 0, *(int(v == node) for v in variables)]
    node = binary(node)
    if isinstance(node, tuple) and node[0] in ("+", "-", "*"):
        *before, y = (affine(part, variables) for part in node[1:])
        x = before[0] if before else [0] * len(y)
        if node[0] != "*":
            return [a + b if node[0] == "+" else a - b for a, b in zip(x, y, strict=True)]
        if not any(x[1:]) or not any(y[1:]):
            return [x[0] * y[0], *(a * y[0] + b * x[0] for a, b in zip(x[1:], y[1:], strict=True))]
    raise lacks("an exponent that is not linear in the family's variables")


def as_powers(node: Expression, shape: Shape) -> list[Power]:
    """A modulus as a product of powers."""
    if isinstance(node, int) and node > 0:
        return [Power(node, 1, (0,) * len(shape.variables))]
    if node == "n" and not shape.line:
        return list(shape.factors)
    if isinstance(node, tuple) and node[0] == "*":
        return [power for part in node[1:] for power in as_powers(part, shape)]
    if isinstance(node, tuple) and node[0] == "^":
        if node[1] == "n" and isinstance(node[2], int) and 0 <= node[2] <= 64:
            return as_powers("n", shape) * node[2]
        constant, *slopes = affine(node[2], shape.variables)
        power = Power(node[1], constant, tuple(slopes))
        positive = isinstance(power.base, int) and power.base > 1
        if positive and min([power.exponent(shape.starts), *slopes]) >= 0:
            return [power]
    raise lacks("a modulus that is not a product of powers of fixed numbers")


def whole(node: Expression, values: Mapping[str, int], budget: Budget) -> int:
    """The value of a tree, if Rocq's integer arithmetic gives the same."""
    found = [evaluate(part, values, budget.work) for part in parts(node)]
    exponents = (part[2] for part in parts(node) if isinstance(part, tuple) and part[0] == "^")
    if any(x.denominator > 1 for x in found) or any(
        whole(e, values, budget) < 0 for e in exponents
    ):
        raise lacks("a modulus or a formula with a fraction or a negative exponent in it")
    budget.spend(max(x.numerator.bit_length() for x in found) ** 2 // 20)
    return int(found[0])


def short_divisors(modulus: int) -> Iterator[int]:
    """Divisors of a modulus, short ones first, and last the modulus itself."""
    primes, e = divisors_by_trial(modulus), 1
    while any(modulus % p**e == 0 for p in primes):
        yield from (gcd(modulus, p**e) for p in primes)
        e *= 2
    yield modulus
