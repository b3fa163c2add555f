"""A term u(a*m + b*n + c) as a polynomial in terms at m and at n: the addition formulas.

Let x be a root of the characteristic polynomial, of degree k, and let U start with 0, ..., 0, 1.
The coordinates of x^n in 1, x, ..., x^(k-1) are sums of multiples of U(n), ..., U(n+k-1). Powers of
x multiply, and u(c + t) is linear in the coordinates of x^t.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import Protocol

from flint import fmpq_mpoly

from proofs.fileformat import require
from proofs.kernel.goals import Context
from proofs.language.formulas import difference, power_sums
from proofs.language.lines import as_line
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, power

Coordinates = list[fmpq_mpoly]
_LARGEST_MULTIPLE = 24  # of a variable in an index


class Polynomials(Protocol):
    """What is used here of `generators.Generators`."""

    one: fmpq_mpoly
    context: Context

    def polynomial(self, term: Term) -> fmpq_mpoly: ...
    def generator(self, term: Term, is_auxiliary: bool) -> fmpq_mpoly: ...
    def times(self, f: fmpq_mpoly, g: fmpq_mpoly) -> fmpq_mpoly: ...
    def relate(self, relation: fmpq_mpoly) -> None: ...


def combined_term(
    sequence: Recurrence,
    start: int,
    basis: Recurrence,
    multiples: Sequence[tuple[Term, int]],
    ring: Polynomials,
) -> fmpq_mpoly:
    """The term of an integer sequence at `start` plus some multiples of terms."""
    c = [int(x) for x in sequence.coefficients]

    def times(x: Coordinates, y: Coordinates) -> Coordinates:
        result = [ring.one * 0] * (2 * len(c) - 1)
        for i, j in ((i, j) for i in range(len(c)) for j in range(len(c))):
            result[i + j] = result[i + j] + ring.times(x[i], y[j])
        while len(result) > len(c):
            top = result.pop()
            result[-len(c) :] = [
                f + a * top for f, a in zip(result[-len(c) :], c[::-1], strict=True)
            ]
        return result

    def norm_and_adjugate(x: Coordinates) -> tuple[fmpq_mpoly, Coordinates]:
        """By the method of Faddeev and LeVerrier. x times the second is the first."""
        traces, adjugate, sign = power_sums(tuple(c)).initial, unit, (-1) ** (len(c) + 1)
        for i in count(1):
            y = times(x, adjugate)
            mean = sum((f * int(t) for f, t in zip(y, traces, strict=True)), ring.one * 0) / i
            if i == len(c):
                break
            adjugate = [y[0] - mean, *y[1:]]
        return sign * mean, [sign * f for f in adjugate]

    result = unit = [ring.one, *[ring.one * 0] * (len(c) - 1)]
    for index, multiple in multiples:
        require(abs(multiple) <= _LARGEST_MULTIPLE, "an index is too far to be taken apart")
        u = [
            ring.generator(Call(basis, _later(index, i, ring.context)), True) for i in range(len(c))
        ]
        x = [u[j] - sum(c[i] * u[j - 1 - i] for i in range(j)) for j in reversed(range(len(c)))]
        norm, adjugate = norm_and_adjugate(x)
        determinant = ring.polynomial(power(c[-1] * (-1) ** (len(c) + 1), index))
        ring.relate(norm - determinant)
        factor = x if multiple > 0 else [determinant * f for f in adjugate]  # then it is 1 or -1
        result = reduce(times, [factor] * abs(multiple), result)
    first = (int(ring.context.evaluator.term(sequence, start + i)) for i in range(len(c)))
    return sum((f * value for f, value in zip(result, first, strict=True)), ring.one * 0)


def _later(index: Term, steps: int, context: Context) -> Term:
    """The index n for one step after n - 1."""
    line = as_line(index, context.evaluator)
    return (line + steps).term if line else difference(index, -steps)
