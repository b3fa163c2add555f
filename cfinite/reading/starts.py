"""Where each variable of a sentence starts. The statement that is shown always says so.

A variable with no lower bound starts at the program's default, or later if a term would not exist
there. A hypothesis such as m >= k takes the place of the default for m. A parameter of a definition
that stands in no index has no default: it is any integer.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from cfinite.reading.hypotheses import Hypotheses, lowest_cases
from cfinite.reading.needs import Need, bases_of, needs_of, shown_nonzero
from cfinite.reading.terms import TermReader
from cfinite.sequence import MAX_OFFSET, bounded_index
from proofs import Rejected
from proofs.language.formulas import And, Atom, Formula, at_least, atom, atoms, normal
from proofs.language.lines import Line, Region
from proofs.language.ranges import ALL, Range
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Term,
    variables,
    walk,
)
from proofs.rules.identity.parameters import has_parameters, in_indices
from proofs.rules.identity.quotients import divisors, never_zero
from proofs.rules.identity.variables import gap_of

_PASSED = 10  # so many first values are passed over, at most, because a divisor is 0 there
_FRACTIONS = 4096  # 2^(n-k) is whole from n = k on, and this is how far k is looked for


@dataclass
class Starts:
    """`first` has each variable's start: a number, a line in the others, or None for none.

    `open` are the variables whose start is no more than a default. No default leaves out a value
    that is `named`, as in `n = -1 or n = 1`.
    """

    reader: TermReader
    given: Hypotheses
    default: int
    first: dict[str, Line | None] = field(default_factory=dict)
    open: set[str] = field(default_factory=set)
    named: dict[str, int] = field(default_factory=dict)

    def hypotheses(self, claim: Formula, is_an_identity: bool) -> list[Formula]:
        """The ranges, variable by variable, and then the other hypotheses."""
        given = self.given
        parameters = self._parameters(claim)
        self.named = lowest_cases(And((claim, *given.others)), self.reader.evaluator)
        self._find_integers(parameters)
        if not is_an_identity:  # `integers m >= n` speaks of both; an identity is tried for all
            linked = (x.variables for x in given.others if x.variables & given.integers)
            given.integers.update(*linked)
        given.integers |= parameters
        for x in sorted(self.reader.free):
            least = 2 if atom("prime", x) in given.others else self._default(x)
            start = self._range(x).first(least)
            moduli = (
                y.children[0] for y in given.others if isinstance(y, Atom) and y.relation == "|"
            )
            is_a_modulus = any(x in variables(modulus) for modulus in moduli)
            is_a_bound = self._range(x).is_finite or not is_an_identity or is_a_modulus
            self.first[x] = Line(constant=start if is_a_bound else bounded_index(start))
        self.open = {x for x in self.first if self._range(x).low is None}
        self._start_later(claim)
        for x in given.integers & self.open:
            self.first[x] = None
        for formula in list(given.others):
            self._as_start(formula)
        if is_an_identity:
            self._suppose_divisors(claim)
        ranges = [formula for x in self._ordered() for formula in self._range_of(x)]
        return [*ranges, *given.others]

    def _default(self, x: str) -> int:
        return 0 if self.named.get(x) == 0 else self.default

    def _range(self, x: str) -> Range:
        return self.given.ranges.get(x, ALL)

    def _range_of(self, x: str) -> list[Formula]:
        start, allowed = self.first[x], self._range(x)
        if start is not None and not start.terms:
            return (allowed & Range(low=int(start.constant))).formulas(x)
        unbounded = Range(None, allowed.high, allowed.residue, allowed.modulus)
        return [*([at_least(x, start.term)] if start else []), *unbounded.formulas(x)]

    def _gap(self, formula: Formula) -> Line | None:
        return gap_of(normal(formula), self.reader.evaluator)

    def _gaps(self) -> list[Line]:
        return list(filter(None, map(self._gap, self.given.others)))

    def _parameters(self, claim: Formula) -> set[str]:
        """The parameters of definitions that may as well be negative."""
        others = self.given.others
        found = self.reader.parameters & self.reader.free.keys()
        found -= in_indices(And((claim, *others))) if found else set()
        return set(filter(self._is_signed, found))

    def _is_signed(self, x: str) -> bool:
        """Whether it is not supposed to be prime or composite."""
        return all(atom(p, x) not in self.given.others for p in ("prime", "composite"))

    def _find_integers(self, parameters: set[str]) -> None:
        """In n <= 0 and in n >= -m, the variable n is meant to take negative values."""
        self.given.integers |= set(filter(None, map(self._sent_below_zero, self.given.others)))
        self.given.integers |= {x for x, n in self.named.items() if n < 0 and self._is_signed(x)}
        for x, allowed in self.given.ranges.items():
            if allowed.low is None and allowed.high is not None and x not in parameters:
                if allowed.high <= 0:
                    self.given.integers.add(x)
                is_bounded = any(x in gap.variables() for gap in self._gaps())
                is_bounded |= not self._is_signed(x)
                if x not in self.given.integers and not is_bounded:
                    raise self.reader.free[x].error(f"give {x} a lower bound too, such as {x} >= 0")

    def _sent_below_zero(self, formula: Formula) -> str | None:
        match formula:
            case Atom(">=" | "=", (str(x), bound)) if low := self.reader.line(bound):
                falls = low.terms and low.constant <= 1 and all(c < 0 for _, c in low.terms)
                return x if falls else None
        return None

    def _start_later(self, claim: Formula) -> None:
        """Move the starts that were not given to where all terms exist, whole if need be."""
        formulas = [claim, *self.given.others]
        needs = [need for x in formulas for need in needs_of(x, self.reader, self._is_nonzero)]
        runs = filter(None, map(self.reader.line, self.reader.runs))
        needs += [Need(run, ()) for run in runs if run.variables() <= set(self.first)]
        self._meet(needs)
        self._pass_zeros(formulas)
        self._pass_fractions(claim)

    def _is_nonzero(self, term: Term) -> bool:
        """Whether the starts so far, or a hypothesis, show that a term is not 0."""
        ranges = {x: self._range(x) for x in self.first}
        for x, start in self.first.items():
            if start and not start.terms and not (x in self.given.integers and x in self.open):
                ranges[x] &= Range(low=self._start(x))
        return shown_nonzero(term, ranges, self.given.others, self.reader.evaluator)

    def _suppose_nonzero(self, term: Term) -> None:
        for base in bases_of(term):
            if not self._is_nonzero(base):
                self.given.others.append(atom("!=", base, 0))

    def _start(self, x: str) -> int:
        start = self.first[x]
        return int(start.constant) if start else 0

    def _is_met(self, need: Need, **starts: int) -> bool:
        ends = ((x, Line(constant=starts.get(x, self._start(x))), None) for x in self.first)
        return Region((*ends, *need.sums), self.reader.evaluator.work).at_least(need.line, 0)

    def _later_start(self, need: Need) -> tuple[str, int] | None:
        """One variable, with its first start that meets a need."""
        for x in self.first:
            if self._is_met(need, **{x: MAX_OFFSET}):
                if not need.sums and need.line.variables() != {x}:
                    return None
                first, step = self._start(x), self._range(x).modulus
                later = range(first, MAX_OFFSET + step + 1, step)
                start = later[bisect_left(later, True, key=lambda n: self._is_met(need, **{x: n}))]
                while not need.sums and start > first and need.line.at({x: start - step}) >= 0:
                    start -= step  # the bound above is not sharp for floors of floors
                return x, start
        return None

    def _move(self, x: str, start: int) -> None:
        self.first[x] = Line(constant=max(start, self._start(x)))

    def _meet(self, needs: list[Need]) -> None:
        """If one sequence has to run backwards, so may the others."""
        for need in needs:  # a variable that is any integer takes the line below 0
            is_unbounded = need.line.variables() & self.given.integers & self.open
            if need.divisor is not None and is_unbounded and not self._is_given(need):
                self._suppose_nonzero(need.divisor)
        needs = [need for need in needs if not self._is_met(need) and not self._is_lifted(need)]
        unmet = [(need, self._later_start(need)) for need in needs]
        movable = self.open - self.given.integers
        forwards = all(found and found[0] in movable for need, found in unmet if need.optional)
        for need, found in unmet:
            if need.optional and not forwards:
                continue
            if found and found[0] in movable:
                self._move(*found)
            elif need.divisor is not None and not need.is_a_difference:
                if not self._is_given(need):
                    self._suppose_nonzero(need.divisor)
            elif len(need.line.variables()) > 1 and not need.sums:
                if not self._is_given(need):
                    rising = Line(frozenset(term for term in need.line.terms if term[1] > 0))
                    self.given.others.append(at_least(rising.term, (rising - need.line).term))
            elif need.call and not need.sums:
                self._refuse(need, need.call, found)

    def _is_lifted(self, need: Need) -> bool:
        return need.divisor is not None and not need.optional and self._is_nonzero(need.divisor)

    def _is_given(self, need: Need) -> bool:
        """Whether a hypothesis such as m >= n meets the need."""
        return any(self._is_met(Need(need.line - gap, need.sums)) for gap in self._gaps())

    def _refuse(
        self, need: Need, call: Call | ParametricCall, found: tuple[str, int] | None
    ) -> None:
        places = (node for node, index in self.reader.indices if index == call.index)
        node = next(places, None) or next(iter(self.reader.free.values()))
        reason = f"{call.sequence.name} does not run backwards"
        if found and found[1] != self._start(found[0]):
            raise node.error(f"this has a value only from {found[0]} = {found[1]} on: {reason}")
        is_bounded = any(gap.variables() & need.line.variables() for gap in self._gaps())
        if not found and not is_bounded:
            first = call.sequence.offset
            raise node.error(f"this goes below the first term, which has index {first}: {reason}")

    def _divisors(self, formulas: list[Formula]) -> list[Term]:
        sides = (side for x in formulas for part in atoms(x) for side in part.arguments)
        return [divisor for side in sides for divisor in divisors(side, self.reader.evaluator)]

    def _pass_zeros(self, formulas: list[Formula]) -> None:
        """The one variable starts after the first values at which a divisor is 0."""
        if len(self.first) != 1 or set(self.first) != self.open - self.given.integers:
            return
        (x,), found = self.first, self._divisors(formulas)
        for n, _ in zip(
            count(self._start(x), self._range(x).modulus), range(_PASSED), strict=False
        ):
            with suppress(Rejected):
                if all(self.reader.evaluator.value(divisor, {x: n}) != 0 for divisor in found):
                    self._move(x, n)
                    return

    def _pass_fractions(self, claim: Formula) -> None:
        """A variable starts after the values at which a negative exponent makes a fraction of
        what has to be an integer, as in 21 | 4^(n+1) + 5^(2n-1).

        Under a floor, that is so only while the claim is true at those values."""
        for term, is_asked in _integers(claim):
            for exponent in (x.arguments[1] for x in _powers(term)):
                line = self.reader.line(exponent)
                need = Need(line, ()) if line and line.variables() <= set(self.first) else None
                found = self._later_start(need) if need and not self._is_met(need) else None
                if found and found[0] in self.open - self.given.integers:
                    with suppress(Rejected):
                        self._pass(term, *found, None if is_asked else claim)

    def _pass(self, term: Term, x: str, whole_from: int, claim: Formula | None) -> None:
        evaluator, step = self.reader.evaluator, self._range(x).modulus
        early = range(self._start(x), whole_from, step)[: _PASSED if claim else _FRACTIONS]
        points = [{y: self._start(y) for y in self.first} | {x: n} for n in early]
        if claim:
            if len(self.first) == 1 and all(evaluator.holds(claim, point) for point in points):
                self._move(x, early[-1] + step)
            return
        for point in reversed(points):
            if isinstance(evaluator.value(term, point), Fraction):
                self._move(x, point[x] + step)
                return

    def _as_start(self, formula: Formula) -> None:
        """Make m >= k, or 2*k <= m, the start of the one variable that it bounds from below."""
        if (gap := self._gap(formula)) is None:
            return
        self.open -= gap.variables()
        for key, c in gap.terms:  # floor(x) >= k is x >= k
            if isinstance(key, Line) and c == 1 and gap.grain == 1:
                gap += key - Line.of(key)
                break
        below = self._sent_below_zero(formula)
        rising = [(below, 1)] if below else [(key, c) for key, c in gap.terms if c > 0]
        if len(rising) != 1 or not isinstance(x := rising[0][0], str):
            return
        start = Line.of(x) - gap * (1 / Fraction(rising[0][1]))
        start, first = (start + 1 - Fraction(1, start.grain)).floor(), self.first[x]
        if not start.terms or (first and first.terms) or x in self._before(start):
            return
        self.given.others.remove(formula)
        self.first[x], low = start, self._range(x).low
        if low is None and first and first.constant != self._range(x).first(self._default(x)):
            low = int(first.constant)
        elif low is None and first:
            negative = (y for y in start.variables() if not self.first[y] or self._start(y) < 0)
            low = None if any(negative) else self._default(x)
        if low is not None and not self._region().at_least(start, low):
            self.given.others.append(at_least(x, low))

    def _before(self, start: Line | None) -> set[str]:
        """The variables that a start depends on."""
        direct = start.variables() if start else set()
        return direct.union(*(self._before(self.first[x]) for x in direct))

    def _ordered(self) -> list[str]:
        return sorted(self.first, key=lambda x: len(self._before(self.first[x])))

    def _region(self) -> Region:
        ends = tuple((x, self.first[x], None) for x in self._ordered())
        return Region(ends, self.reader.evaluator.work)

    def _suppose_divisors(self, claim: Formula) -> None:
        """A divisor that is not shown to be other than 0 is supposed to be."""
        others, region, evaluator = self.given.others, self._region(), self.reader.evaluator
        found = self._divisors([claim, *others])
        if has_parameters(claim):
            for divisor in found:
                self._suppose_nonzero(divisor)
            return
        supposed = [atom("!=", x, 0) for x in found if not never_zero(x, region, evaluator)]
        linear = [x for x in others if isinstance(x, Atom) and self._is_linear(x)]
        self.given.others = list(dict.fromkeys([*linear, *supposed, *others]))

    def _is_linear(self, relation: Atom) -> bool:
        return all(map(self.reader.line, relation.arguments))


def _powers(term: Term) -> Iterator[Apply]:
    """The powers in a term that have a constant base."""
    for part in walk(term):
        if isinstance(part, Apply) and part.operation == "^" and not variables(part.arguments[0]):
            yield part


def _integers(claim: Formula) -> Iterator[tuple[Term, bool]]:
    """The terms that a claim takes for integers, each with whether it makes no sense otherwise."""
    for part in walk(normal(claim)):
        match part:
            case Atom("|", (modulus, term)) if not any(_powers(modulus)):
                if modulus != 1:  # or else the very claim is that it is an integer
                    yield term, True
            case Atom("prime" | "composite", (term,)) | Apply("valuation", (_, term)):
                yield term, True
            case Apply("floor" | "ceiling" | "mod", (term, *_)):
                yield term, False
