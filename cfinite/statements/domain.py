"""The integers that a statement speaks of: where each variable starts, and the other conditions.

A variable with no lower bound starts at 0, or at the first value from which all terms exist
without a sequence being run backwards. A condition such as m >= k becomes the start of m.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from cfinite.errors import InputError
from cfinite.grammar import Range, ranges, tree
from cfinite.grammar.tree import Node
from cfinite.sequence import MAX_OFFSET, bounded_index
from cfinite.statements import reach
from cfinite.statements.linear import written
from cfinite.statements.terms import Terms
from proofs import Rejected
from proofs.identities import Clause, Expression, Statement, Variable, lines
from proofs.identities.lines import Line, Region
from proofs.identities.quotients import divisors, never_zero
from proofs.identities.scope import Scope
from proofs.identities.statements import MAX_VARIABLES
from proofs.identities.trees import children, factors, operation

_ZEROS = 10  # so many first values are passed over, at most, because a divisor is 0 there


class _Need(NamedTuple):
    """A line that should be at least 0 in these sums. If `optional`, there is another way."""

    line: Line
    sums: tuple[lines.Range, ...]
    optional: bool
    source: Expression


@dataclass
class Domain:
    """`open` are the variables that no inequality speaks of."""

    terms: Terms
    allowed: dict[str, Range] = field(default_factory=dict)
    integers: set[str] = field(default_factory=set)
    conditions: list[Clause] = field(default_factory=list)
    variables: dict[str, Variable] = field(default_factory=dict)
    open: set[str] = field(default_factory=set)

    def statement(self, claims: list[Clause], conditions: Iterable[Node]) -> Statement:
        names = sorted(self.terms.free)
        self._read(conditions)
        self._check_letters(names)
        for name in sorted(self.terms.free) or ["n"]:
            allowed = self.allowed.get(name, Range())
            self.variables[name] = Variable(name, bounded_index(allowed.first()), allowed.modulus)
        self.open = {x for x in self.variables if self.allowed.get(x, Range()).low is None}
        sides = [side for c in (*claims, *self.conditions) for side in (c.left, c.right)]
        self.start_later(sides)
        for name in self.integers & self.open:
            self._restart(name, None)
        for condition in list(self.conditions):
            self._as_start(condition)
        self._require_divisors(sides)
        ordered = tuple(self._ordered())
        return Statement(self.terms.sequences, ordered, tuple(self.conditions), tuple(claims))

    def start_later(self, sides: list[Expression]) -> None:
        """Move the starts that were not given to where all terms of these expressions exist."""
        needs = [need for side in sides for need in self._needs(side, ())]
        needs += [_Need(x, (), False, None) for run in self.terms.runs if (x := self._outer(run))]
        self._meet(needs)
        self._pass_zeros(sides)

    def _read(self, nodes: Iterable[Node]) -> None:
        simple = []
        for node in nodes:
            if isinstance(node, tree.Property) and node.word == "integer":
                subject = self.terms.translate(node.subject)
                if isinstance(subject, str):
                    self.integers.add(subject)
                else:
                    self.conditions.append(Clause(1, "|", subject))
            elif not isinstance(node, tree.Relation):
                raise reach.outside(node, "an identity takes inequalities and congruences only")
            else:
                for operator, sides in zip(node.operators, pairwise(node.sides), strict=True):
                    link = replace(node, sides=sides, operators=(operator,))
                    clause = self._as_congruence(*self.terms.clauses(link))
                    if _is_range(link):
                        simple.append(link)
                    elif bound := self._solved(clause, link):
                        simple.append(bound)
                    else:
                        self.conditions.append(clause)
                        self.integers |= self._sent_below_zero(clause)
        self.allowed = ranges(simple)
        for name, allowed in self.allowed.items():
            if allowed.high is not None:
                if allowed.low is None and allowed.high <= 0:
                    self.integers.add(name)
                if allowed.low is None and name not in self.integers and not self._mentions(name):
                    raise simple[-1].error(f"give {name} a lower bound too, such as {name} >= 0")
                self.conditions.append(Clause(allowed.high, ">=", name))

    def _solved(self, clause: Clause, link: Node) -> tree.Relation | None:
        """A lower bound such as 2*n + 7 >= 0, as the bound on n itself."""
        gap = self._gap(clause)
        if gap is None or len(gap.terms) != 1:
            return None
        ((name, slope),) = gap.terms
        if not isinstance(name, str) or slope < 0:
            return None
        sides = tree.Name(name), tree.Number(-(gap.constant // slope))
        return tree.Relation(sides, (">=",), place=link.place)

    def _sent_below_zero(self, clause: Clause) -> set[str]:
        """In n >= -m or n = -m, the variable n is meant to take negative values."""
        if clause.relation not in (">=", "=") or not isinstance(clause.left, str):
            return set()
        low = self.terms.line(clause.right)
        falls = low and low.terms and low.constant <= 1 and all(c < 0 for _, c in low.terms)
        return {clause.left} if falls else set()

    def _as_congruence(self, clause: Clause) -> Clause:
        """mod(x, 5) = 2 is 5 | x - 2."""
        match clause:
            case Clause(("mod", x, int(m)), "=", int(r)) if 0 <= r < m:
                return Clause(m, "|", ("-", x, r) if r else x)
            case Clause(m, "|", ("-", x, 0)):
                return Clause(m, "|", x)
        return clause

    def _mentions(self, name: str) -> bool:
        gaps = (self._gap(condition) for condition in self.conditions)
        return any(gap is not None and name in gap.variables() for gap in gaps)

    def _gap(self, condition: Clause) -> Line | None:
        is_inequality = condition.relation == ">="
        return self.terms.line(("-", condition.left, condition.right)) if is_inequality else None

    def _check_letters(self, claimed: list[str]) -> None:
        free = self.terms.free
        for name, node in free.items():
            if name in self.terms.used:
                raise node.error(f"{name} is a sequence: give it an index, as in {name}(n)")
            if name not in (claimed or list(free)[:1]):
                raise node.error(f"{name} stands only in a condition, and in no claim")
        if len(free) > MAX_VARIABLES:
            message = f"a statement has at most {MAX_VARIABLES} variables, not {', '.join(free)}"
            raise reach.outside(list(free.values())[MAX_VARIABLES], message)

    def _outer(self, node: Expression) -> Line | None:
        found = self.terms.line(node)
        return found if found and found.variables() <= set(self.variables) else None

    def _needs(self, node: Expression, sums: tuple[lines.Range, ...]) -> Iterator[_Need]:
        op, parts, line = operation(node), children(node), self.terms.line
        if op == "call" and (index := line(parts[0])):
            sequence = self.terms.used[node[1]]
            yield _Need(index - sequence.offset, sums, sequence.runs_backwards, node)
        elif op == "factorial" and (index := line(parts[0])):
            yield _Need(index, sums, False, None)
        elif op == "/" and sums:
            linear = [x for factor in factors(parts[1]) if (x := line(factor)) and x.terms]
            yield from (_Need(x - 1, sums, False, None) for x in linear)
        elif op == "sum":
            sums = (*sums, (node[1], line(parts[0]), line(parts[1])))
        for part in parts:
            yield from self._needs(part, sums)

    def _is_met(self, need: _Need, **starts: int) -> bool:
        firsts = {name: variable.start for name, variable in self.variables.items()} | starts
        ends = ((name, Line(constant=first), None) for name, first in firsts.items())
        return Region((*ends, *need.sums), self.terms.work).at_least(need.line, 0)

    def _later_start(self, need: _Need) -> dict[str, int] | None:
        """The first start of one variable that meets a need."""
        for name, first, step in self.variables.values():
            if self._is_met(need, **{name: MAX_OFFSET}):
                if not need.sums and need.line.variables() != {name}:
                    return None
                later = range(first, MAX_OFFSET + step + 1, step)
                start = later[
                    bisect_left(later, True, key=lambda n: self._is_met(need, **{name: n}))
                ]
                while not need.sums and start > first and need.line.at({name: start - step}) >= 0:
                    start -= step  # the bound above is not sharp for floors of floors
                return {name: start}
        return None

    def _meet(self, needs: list[_Need]) -> None:
        """If one sequence has to run backwards, so may the others."""
        unmet = [(need, self._later_start(need)) for need in needs if not self._is_met(need)]
        movable = self.open - self.integers
        forwards = all(found and set(found) <= movable for need, found in unmet if need.optional)
        for need, found in unmet:
            if need.optional and not forwards:
                continue
            if found and set(found) <= movable:
                ((name, start),) = found.items()
                variable = self.variables[name]
                self.variables[name] = variable._replace(start=max(start, variable.start))
            elif len(need.line.variables()) > 1 and not need.sums:
                if not self._follows(need.line):
                    self.conditions.append(_inequality(need.line))
            elif need.source and not need.sums:
                self._refuse(need, found)

    def _follows(self, line: Line) -> bool:
        """Whether one of the conditions makes a line at least 0."""
        gaps = filter(None, map(self._gap, self.conditions))
        return any(self._is_met(_Need(line - gap, (), False, None)) for gap in gaps)

    def _refuse(self, need: _Need, found: dict[str, int] | None) -> None:
        _, sequence, index = need.source
        node = next(node for node, line, _ in self.terms.lines if line == index)
        reason = f"{sequence} does not run backwards"
        for name, start in (found or {}).items():
            if start == self.variables[name].start:
                return
            raise node.error(f"this has a value only from {name} = {start} on: {reason}")
        if not any(self._mentions(name) for name in need.line.variables()):
            first = self.terms.used[sequence].offset
            raise node.error(f"this goes below the first term, which has index {first}: {reason}")

    def _pass_zeros(self, sides: list[Expression]) -> None:
        """The one variable starts after the first values at which a divisor is 0."""
        if set(self.variables) != self.open - self.integers or len(self.variables) > 1:
            return
        values, ((name, start, step),) = self.terms.values, self.variables.values()
        found = [divisor for side in sides for divisor in divisors(side, values)]
        for n in range(start, start + _ZEROS * step, step):
            with suppress(Rejected):
                if all(values.at(divisor, {name: n}) != 0 for divisor in found):
                    self.variables[name] = Variable(name, n, step)
                    return

    def _restart(self, name: str, start: Expression | None) -> None:
        """The congruence of a variable that has no fixed start is a condition like any other."""
        _, first, step = self.variables[name]
        if step > 1:
            self.conditions.append(Clause(step, "|", written(Line.of(name) - first % step)))
        self.variables[name] = Variable(name, start)

    def _as_start(self, condition: Clause) -> None:
        """Make m >= k, or 2*k <= n, the start of the one variable that it bounds from below."""
        if (gap := self._gap(condition)) is None:
            return
        self.open -= gap.variables()
        for key, c in gap.terms:  # floor(x) >= k is x >= k
            if isinstance(key, Line) and c == 1 and gap.grain == 1:
                gap += key - Line.of(key)
                break
        rising = [(key, c) for key, c in gap.terms if c > 0]
        if self._sent_below_zero(condition):
            rising = [(condition.left, 1)]
        if len(rising) != 1 or not isinstance(name := rising[0][0], str):
            return
        start = Line.of(name) - gap * (1 / Fraction(rising[0][1]))
        if start.grain > 1:
            start = Line.of(start + 1 - Fraction(1) / start.grain)
        first = self.variables[name].start
        if not start.terms or not isinstance(first, int | None) or name in self._before(start):
            return
        self.conditions.remove(condition)
        self._restart(name, written(start))
        region = Scope(list(self._ordered()), (), self.terms.values).region
        allowed = self.allowed.get(name, Range())
        low = allowed.low if allowed.low is not None else first
        by_default = allowed.low is None and first == allowed.first()
        if by_default and not start.variables() & self._negative():
            low = 0
        elif by_default:
            low = None
        if low is not None and not region.at_least(start, low):
            self.conditions.append(Clause(name, ">=", low))

    def _negative(self) -> set[str]:
        """The variables that were given negative values."""
        starts = self.variables.items()
        return {
            x for x, v in starts if v.start is None or (isinstance(v.start, int) and v.start < 0)
        }

    def _before(self, start: Line | None) -> set[str]:
        """The variables that a start depends on."""
        direct = start.variables() if start else set()
        return direct.union(*(self._before(self._start(name)) for name in direct))

    def _start(self, name: str) -> Line | None:
        start = self.variables[name].start
        return None if start is None else self.terms.line(start)

    def _ordered(self) -> Iterator[Variable]:
        names = sorted(self.variables, key=lambda name: len(self._before(self._start(name))))
        return (self.variables[name] for name in names)

    def _require_divisors(self, sides: list[Expression]) -> None:
        """A divisor that is not shown to be other than 0 is supposed to be."""
        values = self.terms.values
        region = Scope(list(self._ordered()), (), values).region
        found = [divisor for side in sides for divisor in divisors(side, values)]
        supposed = [Clause(x, "!=", 0) for x in found if not never_zero(x, region, values)]
        linear = [c for c in self.conditions if self.terms.line(("-", c.left, c.right))]
        self.conditions = list(dict.fromkeys([*linear, *supposed, *self.conditions]))


def first_value(terms: Terms, node: Expression, allowed: Range) -> int:
    """The first n of a class from which all terms of an expression in n exist."""
    domain = Domain(terms, open={"n"})
    domain.variables["n"] = Variable("n", allowed.first(), allowed.modulus)
    domain.start_later([node])
    return int(domain.variables["n"].start)


def _is_range(link: tree.Relation) -> bool:
    """Whether a condition bounds one variable by a number, or gives its residue."""
    try:
        return bool(ranges([link]))
    except InputError:
        return False


def _inequality(gap: Line) -> Clause:
    rising = Line(frozenset(term for term in gap.terms if term[1] > 0))
    return Clause(written(rising), ">=", written(rising - gap))
