"""Slow, plain arithmetic that shares no code with the provers or the checker."""

from fractions import Fraction
from itertools import product
from math import floor, prod

from flint import fmpz


def power_sum(test, n, modulus):
    """The trace of a power of the companion matrix."""
    k = len(test)
    step = [list(test)] + [[int(j == i) for j in range(k)] for i in range(k - 1)]
    power = [[int(i == j) for j in range(k)] for i in range(k)]

    def times(a, b):
        columns = list(zip(*b, strict=True))
        return [[sum(map(int.__mul__, row, c)) % modulus for c in columns] for row in a]

    for bit in bin(n)[2:]:
        power = times(power, power)
        power = times(power, step) if bit == "1" else power
    return sum(power[i][i] for i in range(k)) % modulus


def is_pseudoprime(test, n):
    return n > 3 and power_sum(test, n, n) == test[0] % n and not fmpz(n).is_probable_prime()


def member(shape, point):
    exponents = (p.constant + sum(map(int.__mul__, p.slopes, point)) for p in shape.powers)
    return shape.multiplier * prod(p.base**e for p, e in zip(shape.powers, exponents, strict=True))


def members(shape, side, bits=400):
    """(point, n) for the short members in a cube at the family's corner."""
    for point in product(*(range(start, start + side) for start in shape.starts)):
        if shape.bits(point) <= bits:
            yield point, member(shape, point)


def in_boxes(point, boxes):
    return any(
        all(x in range(a, x + 1, s) if s else x == a for x, (a, s) in zip(point, box, strict=True))
        for box in boxes
    )


def evaluate(node, sequences, n):
    """An expression of a certificate."""
    if not isinstance(node, tuple):
        return Fraction(n if node == "n" else node)
    if node[0] == "call":
        sequence, index = sequences[node[1]], int(evaluate(node[2], sequences, n))
        terms = list(sequence.initial)
        while len(terms) <= index - sequence.offset:
            terms.append(sum(c * terms[-i] for i, c in enumerate(sequence.coefficients, 1)))
        return Fraction(terms[index - sequence.offset])
    x = [evaluate(part, sequences, n) for part in node[1:]]
    return {
        "+": lambda: sum(x),
        "*": lambda: prod(x),
        "-": lambda: x[0] - x[1] if x[1:] else -x[0],
        "/": lambda: x[0] / x[1],
        "^": lambda: x[0] ** int(x[1]),
        "floor": lambda: Fraction(floor(x[0])),
    }[node[0]]()
