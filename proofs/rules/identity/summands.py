"""A term as a combination of multiple sums, each of a product of binomials and a weight."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import count, product
from typing import TypeVar

from proofs.fileformat import Number
from proofs.language.evaluation import Evaluator
from proofs.language.lines import Line, as_line, line
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Sum,
    Term,
    add,
    arguments,
    divide,
    factors,
    multiply,
    operation,
    substitute,
    variables,
    walk,
)

Pair = tuple[Line, Line]
T = TypeVar("T")


@dataclass(frozen=True)
class Summand:
    """The sum over `ranges` of the binomials (top, bottom), times `above` and over `below`.

    It is taken only where each of `zeros` is 0. Each of `regular` is a further factor: the index
    and the order of a sequence that obeys its recurrence at all integers.
    """

    ranges: tuple[tuple[str, Line, Line], ...] = ()
    binomials: tuple[Pair, ...] = ()
    above: tuple[Term, ...] = ()
    below: tuple[Term, ...] = ()
    zeros: tuple[Line, ...] = ()
    regular: tuple[tuple[Line, int], ...] = ()

    def __mul__(self, other: "Summand") -> "Summand":
        return Summand(**{key: mine + vars(other)[key] for key, mine in vars(self).items()})

    @property
    def weight(self) -> Term:
        return divide(multiply(1, *self.above), multiply(1, *self.below))


def summands(term: Term, evaluator: Evaluator) -> list[Summand]:
    """A term is a combination of these, with constant coefficients."""
    fresh = (f"'{i}" for i in count())  # names that no statement can use
    expanded = _expanded(term, evaluator, fresh)
    return [
        part for summand in expanded for part in _absorbed(_merged(summand, evaluator), evaluator)
    ]


def _expanded(term: Term, evaluator: Evaluator, fresh: Iterator[str]) -> list[Summand]:
    op, parts, work = operation(term), arguments(term), evaluator.work
    if not variables(term):
        return [Summand()]
    if op == "binomial":
        return [Summand(binomials=((line(parts[0], evaluator), line(parts[1], evaluator)),))]
    if isinstance(term, Sum):
        name = next(fresh)
        outer = Summand(ranges=((name, line(parts[0], evaluator), line(parts[1], evaluator)),))
        work.spend(term.size)
        body = substitute(term.body, {term.variable: name})
        return [outer * inner for inner in _expanded(body, evaluator, fresh)]
    if op == "/":
        divisor = Summand(below=tuple(factors(parts[1])))
        return [top * divisor for top in _expanded(parts[0], evaluator, fresh)]
    if _has_pre_period(term):
        return _mended(term, evaluator)
    inside = list(walk(term))
    work.spend(len(inside))
    compound = any(
        isinstance(part, Sum)
        or operation(part) in ("binomial", "factorial")
        or _has_pre_period(part)
        for part in inside
    )
    if compound and op in ("+", "-"):
        return [summand for part in parts for summand in _expanded(part, evaluator, fresh)]
    fixed_power = compound and op == "^" and not variables(parts[1])
    if fixed_power and (exponent := evaluator.integer(parts[1], {})) >= 0:
        work.spend(100 * exponent)
        op, parts = "*", parts[:1] * exponent
    if op != "*":
        return [Summand(above=(term,))]
    found = []
    for choice in product(*(_expanded(part, evaluator, fresh) for part in parts)):
        work.spend(20 * len(choice) ** 2)
        found.append(reduce(Summand.__mul__, choice, Summand()))
    return found


def _has_pre_period(term: Expression) -> bool:
    if isinstance(term, Call):
        return term.sequence.invertible and not term.sequence.runs_backwards
    return isinstance(term, Apply) and term.operation == "^" and term.arguments[0] == 0


def _mended(term: Term, evaluator: Evaluator) -> list[Summand]:
    """A sequence that has no pre-period, and a correction at each index of this one's."""
    index = line(arguments(term)[-1], evaluator)
    if not isinstance(term, Call):
        return [Summand(zeros=(index,))]
    sequence = term.sequence
    regular = Summand(regular=((index, max(1, len(sequence.coefficients))),))
    early = range(sequence.offset, sequence.regular_from)
    evaluator.work.spend(20 * len(early))
    return [regular, *(Summand(zeros=(index - i,)) for i in early)]


def _without(parts: tuple[T, ...], position: int) -> tuple[T, ...]:
    return parts[:position] + parts[position + 1 :]


def _merged(summand: Summand, evaluator: Evaluator) -> Summand:
    """(p + q + r)!/(p! q! r!) is binomial(p + q, q) binomial(p + q + r, r).

    A factorial above the line may be short by one, since x! is (x + 1)!/(x + 1).
    """
    tops = [part for part in summand.above if operation(part) == "factorial"]
    bottoms = [part for part in summand.below if operation(part) == "factorial"]
    if len(tops) != 1 or not bottoms:
        return summand
    total, *others = (line(arguments(part)[0], evaluator) for part in bottoms)
    binomials = []
    for other in others:
        total += other
        binomials.append((total, other))
    short = total - line(arguments(tops[0])[0], evaluator)
    if short.terms or short.constant not in (0, 1):
        return summand
    kept = [part for part in summand.below if part not in bottoms]
    return replace(
        summand,
        binomials=(*summand.binomials, *binomials),
        above=tuple(part for part in summand.above if part not in tops),
        below=(*kept, add(*arguments(tops[0]), 1)) if short.constant else tuple(kept),
    )


def _absorbed(summand: Summand, evaluator: Evaluator) -> list[Summand]:
    """Take a quotient of lines into a binomial, as in n/(n-k) binomial(n-k, k).

    For all integers, b C(a, b) = a C(a-1, b-1), and (a+1) C(a, b) is both (b+1) C(a+1, b+1) and
    (a-b+1) C(a+1, b). The divisor is not 0, as the expression has a value.
    """
    choices = product(
        enumerate(summand.binomials), enumerate(summand.above), enumerate(summand.below)
    )
    for (i, (a, b)), (j, above), (k, below) in choices:
        evaluator.work.spend(100)
        factor, divisor = as_line(above, evaluator), as_line(below, evaluator)
        if factor is None or divisor is None or not divisor.terms:
            continue
        laws = [
            (a, b, (a - 1, b - 1)),
            (b + 1, a + 1, (a + 1, b + 1)),
            (a - b + 1, a + 1, (a + 1, b)),
        ]
        for under, over, shifted in laws:
            if divisor == under and _in_span(factor, under, over):
                rest = replace(
                    summand,
                    binomials=_without(summand.binomials, i),
                    above=_without(summand.above, j),
                    below=_without(summand.below, k),
                )
                return [rest * Summand(binomials=(pair,)) for pair in ((a, b), shifted)]
    return [summand]


def _in_span(target: Line, *others: Line) -> bool:
    """Whether a line is a combination of the others, by elimination."""
    rows = [*others, target]
    while len(rows) > 1:
        pivot, *rows = rows
        for key, c in list(_entries(pivot).items())[:1]:
            rows = [row * c - pivot * _entries(row).get(key, 0) for row in rows]
    return rows[0] == Line()


def _entries(row: Line) -> dict[object, Number]:
    return {**dict(row.terms), None: row.constant} if row.constant else dict(row.terms)
