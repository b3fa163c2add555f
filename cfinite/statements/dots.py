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
from cfinite.statements.linear import written
from proofs import Rejected
from proofs.identities import Expression
from proofs.identities.lines import Line, as_line, line
from proofs.identities.trees import children, operation, substituted, variables, walk
from proofs.identities.values import Values

_FIRST_INDICES = range(10)  # where the last term's formula may begin
_UNCLEAR = (
    "what do the dots stand for? Give two first terms and a last one of the same shape, as in "
    "F(1) + F(3) + ... + F(2n-1), or write Sum_{k=1..n} (F(2k-1))"
)


class _Unlike(Exception):
    """The terms do not advance by fixed steps."""


def is_dots(node: tree.Node) -> bool:
    return isinstance(node.operand if isinstance(node, tree.Negative) else node, tree.Dots)


def summed(
    terms: list[Expression | None], index: str, values: Values
) -> tuple[list[Expression], list[Expression]]:
    """The terms with a sum for each run, and those sums. None stands for the dots."""
    reader, sums = _Reader(index, values), []
    while None in terms:
        at = terms.index(None)
        before, after = terms[:at], terms[at + 1 :]
        if not before or not after or after[0] is None:
            raise InputError(_UNCLEAR)
        apart, (low, high, body) = reader.run(before, after.pop(0))
        while after and after[0] is not None and reader.is_term(body, high + 1, after[0]):
            after, high = after[1:], high + 1
        sums.append(("sum", index, written(low), written(high), body))
        terms = [*apart, sums[-1], *after]
    return terms, sums


def _unsigned(term: Expression) -> tuple[int, Expression]:
    """The sign is 0 for a factor such as (-1)^n."""
    if operation(term) == "*" and operation(term[1]) == "^" and term[1][1] == -1:
        return 0, term[2] if len(term) == 3 else ("*", *term[2:])
    if operation(term) == "-" and len(term) == 2:
        return -1, term[1]
    return (-1, -term) if isinstance(term, int) and term < 0 else (1, term)


@dataclass(frozen=True)
class _Reader:
    index: str
    values: Values

    def run(
        self, before: list[Expression], last: Expression
    ) -> tuple[list[Expression], tuple[Line, Line, Expression]]:
        """The terms that stand apart, and the sum. Only a term of another shape stands apart."""
        if before[0] == 1 and all(operation(x) == "^" for x in (*before[1:], last)):
            same_exponent = len(before) > 1 and before[1][2] == last[2]
            before = [("^", 1, last[2]) if same_exponent else 1, *before[1:]]  # 1 + 2^n + ... + 9^n
        for cut in range(len(before)):
            if cut and self._shape(before[cut - 1]) == self._shape(before[cut]):
                continue
            for low, high, body in self._readings(before[cut:], last):
                given = [*((low + i, term) for i, term in enumerate(before[cut:])), (high, last)]
                if all(self.is_term(body, k, term) for k, term in given):
                    return before[:cut], (low, high, body)
        raise InputError(_UNCLEAR)

    def _shape(self, term: Expression) -> set[str]:
        parts = walk(term, self.values.work)
        named = {part[1] if part[0] == "call" else part[0] for part in parts if operation(part)}
        return named - {"+", "-", "*", "/", "^"}

    def is_term(self, body: Expression, k: Line, term: Expression) -> bool:
        """Whether the two agree at a few points."""
        at_k = substituted(body, self.index, written(k))
        names = sorted(variables(("+", at_k, term), self.values.work) | k.variables())
        points = [{x: first + 12 * i for i, x in enumerate(names)} for first in (12, 13, 19)]
        try:
            points = [point for point in points if k.at(point).denominator == 1] or points
            return all(self.values.at(at_k, p) == self.values.at(term, p) for p in points)
        except Rejected:
            return bool(at_k == term)

    def _readings(
        self, first: list[Expression], last: Expression
    ) -> Iterator[tuple[Line, Line, Expression]]:
        for signed in (False, True):
            with suppress(_Unlike):
                yield self._by_steps(first, last, signed)
        for name in sorted(variables(last, self.values.work)) if len(first) > 1 else ():
            body = substituted(last, name, self.index)
            yield from ((Line(constant=k), Line.of(name), body) for k in _FIRST_INDICES)

    def _by_steps(
        self, first: list[Expression], last: Expression, signed: bool
    ) -> tuple[Line, Line, Expression]:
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
            body = ("*", ("^", -1, written(exponent)), body)
        elif signs[-1] != signs[0]:
            raise _Unlike
        elif signs[0] < 0:
            body = ("-", body)
        return Line(constant=low), steps + low, body

    def _common(self, parts: list[Expression], found: list[tuple[int, Line]]) -> Expression:
        """The shape of the first, perhaps the second, and the last term."""
        if all(part == parts[0] for part in parts):
            return parts[0]
        if all(self._is_linear(part) for part in parts):
            return self._advancing([line(part, self.values) for part in parts], found)
        heads = {
            part[: len(part) - len(children(part))] if operation(part) else 0 for part in parts
        }
        if len(heads) > 1 or len({len(children(part)) for part in parts}) > 1:
            raise _Unlike
        columns = zip(*map(children, parts), strict=True)
        head = parts[0][: len(parts[0]) - len(children(parts[0]))]
        return (*head, *(self._common(list(column), found) for column in columns))

    def _is_linear(self, part: Expression) -> bool:
        return (
            not self._shape(part) - {"floor", "ceiling", "mod"}
            and as_line(part, self.values) is not None
        )

    def _advancing(self, lines: list[Line], found: list[tuple[int, Line]]) -> Expression:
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
        return written(first + (Line.of(self.index) - found[0][0]) * step.constant)
