"""a + b + ... + z as a sum. The statement that is proved, and printed, has that sum in it.

Either the terms have one shape, in which some linear parts advance by fixed steps, as in
F(1) + F(3) + ... + F(2n-1); or the last term is a formula that gives the first ones at small
values of a variable, as in 1 + 2 + 4 + ... + 2^n.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from cfinite.errors import InputError
from cfinite.grammar import tree
from proofs import Rejected
from proofs.language.evaluation import Evaluator
from proofs.language.lines import Line, as_line, line
from proofs.language.terms import (
    Apply,
    Call,
    Node,
    ParametricCall,
    Sum,
    Term,
    arguments,
    factors,
    multiply,
    negate,
    operation,
    power,
    substitute,
    variables,
    walk,
)

_FIRST_INDICES = range(10)  # where the last term's formula may begin
_UNCLEAR = (
    "what do the dots stand for? Give two first terms and a last one of the same shape, as in "
    "F(1) + F(3) + ... + F(2n-1), or write Sum_{k=1..n} (F(2k-1))"
)
_LAST_TERM = "where does the last term end? Write ... + (n - 1), or (1 + 2 + ... + n) - 1"


class _Unlike(Exception):
    """The terms do not advance by fixed steps."""


def is_dots(node: tree.Node) -> bool:
    return isinstance(node.operand if isinstance(node, tree.Negative) else node, tree.Dots)


def summed(
    terms: list[Term | None], index: str, evaluator: Evaluator
) -> tuple[list[Term], list[Sum]]:
    """The terms with a sum for each run, and those sums. None stands for the dots."""
    reader, sums = _Reader(index, evaluator), list[Sum]()
    while None in terms:
        at = terms.index(None)
        before, after = [x for x in terms[:at] if x is not None], terms[at + 1 :]
        last = after.pop(0) if after else None
        if not before or last is None:
            raise InputError(_UNCLEAR)
        apart, (low, high, body) = reader.run(before, last)
        while after and after[0] is not None and reader.is_term(body, high + 1, after[0]):
            after, high = after[1:], high + 1
        if after and isinstance(_unsigned(after[0] or "")[1], int) and reader.is_line(last):
            raise InputError(_LAST_TERM)
        sums.append(Sum(index, low.term, high.term, body))
        terms = [*apart, sums[-1], *after]
    return [term for term in terms if term is not None], sums


def _unsigned(term: Term) -> tuple[int, Term]:
    """The sign is 0 for a factor such as (-1)^n."""
    match term:
        case Apply("*", (Apply("^", (-1, _)), *rest)):
            return 0, rest[0] if len(rest) == 1 else multiply(*rest)
        case Apply("-", (negated,)):
            return -1, negated
    return (-1, -term) if isinstance(term, int) and term < 0 else (1, term)


def _with_all_bases(terms: list[Term]) -> list[Term] | None:
    """Products of powers, each with every base: x^(n-1)*y^0, x^(n-2)*y^1 and x^0*y^(n-1)."""
    rows, (signs, unsigned) = [], zip(*map(_unsigned, terms), strict=True)
    for term in unsigned:
        powers = [arguments(x) if operation(x) == "^" else (x, 1) for x in factors(term) if x != 1]
        rows.append({pair[0]: pair[1] for pair in powers})
    bases = list(dict.fromkeys(base for row in rows for base in row))
    if not bases or not all(signs) or not all(isinstance(base, str) for base in bases):
        return None
    padded = ([power(base, row.get(base, 0)) for base in bases] for row in rows)
    products = (multiply(*parts) if len(parts) > 1 else parts[0] for parts in padded)
    return [x if sign > 0 else negate(x) for sign, x in zip(signs, products, strict=True)]


@dataclass(frozen=True)
class _Reader:
    index: str
    evaluator: Evaluator

    def run(self, before: list[Term], last: Term) -> tuple[list[Term], tuple[Line, Line, Term]]:
        """The terms that stand apart, and the sum. Only a term of another shape stands apart."""
        if before[0] == 1 and all(operation(x) == "^" for x in (*before[1:], last)):
            exponent = arguments(last)[1]
            if len(before) > 1 and arguments(before[1])[1] == exponent:  # 1 + 2^n + ... + 9^n
                before = [power(1, exponent), *before[1:]]
        for cut in range(len(before)):
            if cut and self._shape(before[cut - 1]) == self._shape(before[cut]):
                continue
            for low, high, body in self._readings(before[cut:], last):
                given = [*((low + i, term) for i, term in enumerate(before[cut:])), (high, last)]
                if all(self.is_term(body, k, term) for k, term in given):
                    return before[:cut], (low, high, body)
        raise InputError(_UNCLEAR)

    def is_line(self, term: Term) -> bool:
        """Whether it is a term such as 2n, which a number after it may be a part of."""
        return bool(variables(term)) and operation(term) in ("", "*") and self._is_linear(term)

    def _shape(self, term: Term) -> set[str]:
        """The sequences and functions in a term."""
        named = {x.sequence.name for x in walk(term) if isinstance(x, Call | ParametricCall)}
        named |= set(map(operation, walk(term)))
        named |= {"sum" for part in walk(term) if isinstance(part, Sum)}
        return named - {"", "+", "-", "*", "/", "^"}

    def is_term(self, body: Term, k: Line, term: Term) -> bool:
        """Whether the two agree at a few points."""
        at_k = substitute(body, {self.index: k.term})
        names = sorted(variables(at_k) | variables(term) | k.variables())
        points = [{x: first + 12 * i for i, x in enumerate(names)} for first in (12, 13, 19)]
        try:
            points = [point for point in points if k.at(point).denominator == 1] or points
            return all(
                self.evaluator.value(at_k, p) == self.evaluator.value(term, p) for p in points
            )
        except Rejected:
            return bool(at_k == term)

    def _readings(self, first: list[Term], last: Term) -> Iterator[tuple[Line, Line, Term]]:
        for signed in (False, True):
            with suppress(_Unlike):
                yield self._by_steps(first, last, signed)
        for name in sorted(variables(last)) if len(first) > 1 else ():
            body = substitute(last, {name: self.index})
            yield from ((Line(constant=k), Line.of(name), body) for k in _FIRST_INDICES)
        if len(first) > 1 and (padded := _with_all_bases([*first[:2], last])):
            with suppress(_Unlike):
                yield self._by_steps(padded[:2], padded[2], signed=True)

    def _by_steps(self, first: list[Term], last: Term, signed: bool) -> tuple[Line, Line, Term]:
        terms = [_unsigned(term) if signed else (1, term) for term in (*first[:2], last)]
        signs, shapes = zip(*terms, strict=True)
        found: list[tuple[int, Line]] = []  # the first index, and the number of steps
        body = self._common(list(shapes), found)
        if not found or any(steps != found[0][1] for _, steps in found):
            raise _Unlike
        low, steps = found[0]
        alternates = len(first) > 1 and signs[0] != signs[1]
        if alternates and signs[0]:
            parity = (steps - (signs[-1] != signs[0])) * Fraction(1, 2)
            if signs[-1] and parity.grain != 1:
                raise _Unlike
            exponent = Line.of(self.index) + (low + (signs[0] < 0)) % 2
            body = multiply(power(-1, exponent.term), body)
        elif signs[-1] != signs[0]:
            raise _Unlike
        elif signs[0] < 0:
            body = negate(body)
        return Line(constant=low), steps + low, body

    def _common(self, parts: list[Term], found: list[tuple[int, Line]]) -> Term:
        """The shape of the first, perhaps the second, and the last term."""
        if all(part == parts[0] for part in parts):
            return parts[0]
        if all(self._is_linear(part) for part in parts):
            return self._advancing([line(part, self.evaluator) for part in parts], found)
        first = parts[0]
        if not isinstance(first, Node) or {len(arguments(x)) for x in parts} != {
            len(first.children)
        }:
            raise _Unlike
        if any(first.with_children(arguments(part)) != part for part in parts):
            raise _Unlike
        columns = zip(*map(arguments, parts), strict=True)
        return first.with_children([self._common(list(column), found) for column in columns])

    def _is_linear(self, part: Term) -> bool:
        return (
            not self._shape(part) - {"floor", "ceiling", "mod"}
            and as_line(part, self.evaluator) is not None
        )

    def _advancing(self, lines: list[Line], found: list[tuple[int, Line]]) -> Term:
        first, distance = lines[0], lines[-1] - lines[0]
        if len(lines) == 3:
            step = lines[1] - first
        else:  # with no second term, only a step of 1 is plain
            slopes = {c for _, c in distance.terms}
            rises = slopes in ({1}, {1, -1}) or (not slopes and distance.constant > 0)
            step = Line(constant=1 if rises else -1 if slopes == {-1} else 0)
        if step.terms or step.constant == 0:
            raise _Unlike
        natural = 0 if first.terms or step.constant < 0 else -(-first.constant // step.constant)
        found.append((found[0][0] if found else natural, distance * (1 / Fraction(step.constant))))
        return (first + (Line.of(self.index) - found[0][0]) * step.constant).term
