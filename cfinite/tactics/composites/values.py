"""The values of a term in one variable, by their position in that variable's range."""

from contextlib import suppress
from itertools import takewhile
from math import gcd

from cfinite.tactics.points import first_point
from cfinite.tactics.search import Search, TooLong
from proofs.fileformat import Number, Rejected, size
from proofs.kernel.goals import Goal
from proofs.language.formulas import And
from proofs.language.ranges import Range
from proofs.language.terms import Term, variables

_NEXT = 6  # values of another variable, at which a divisor is tried
_BRIEFLY = 8000  # steps for a value that may be too large to write out


class Values:
    """Position 0 is the variable's least value; or else its greatest, with a negative step.

    Any other variables have their first values.
    """

    def __init__(self, term: Term, variable: str, goal: Goal, search: Search) -> None:
        self.term, self.variable, self.goal, self.search = term, variable, goal, search
        allowed = goal.range(variable)
        self.start, self.step = allowed.first(), allowed.modulus
        if allowed.low is None and allowed.high is not None:
            self.start, self.step = allowed.high, -allowed.modulus
        self._first, self._known = first_point(goal), dict[int, Number]()
        late = (self.if_short(term, position) for position in (16, 32, 64))
        sizes = [size(x or 0) for x in takewhile(lambda x: x is not None, late)]
        # Whether the terms grow no faster than a power, so that far ones can be written out.
        self.are_short = len(sizes) == 3 and sizes[2] <= 3 * sizes[1] + 64

    def __getitem__(self, position: int) -> Number:
        if position not in self._known:
            self._known[position] = self.search.evaluator.rational(self.term, self.point(position))
        return self._known[position]

    def index(self, position: int) -> int:
        return self.start + self.step * position

    def point(self, position: int) -> dict[str, int]:
        return self._first | {self.variable: self.index(position)}

    def if_short(self, term: Term, position: int) -> Number | None:
        """The value of some term there, if it has one that is quickly found."""
        with suppress(Rejected, TooLong), self.search.at_most(_BRIEFLY):
            return self.search.evaluator.rational(term, self.point(position))
        return None

    def remainder(self, position: int, modulus: int) -> int:
        """Raises Rejected if the value is not whole."""
        evaluator = self.search.evaluator
        if self.are_short:
            value = self[position]
            evaluator.work.spend(3 + size(value) * (modulus.bit_length() + 500) // 500_000)
            if isinstance(value, int):
                return value % modulus
        elif isinstance(rest := evaluator.remainder(self.term, self.point(position), modulus), int):
            return rest
        raise Rejected("a term is not a whole number")

    def shared(self, position: int, number: int) -> int:
        """The part of a number that divides the term at the next values of other variables too."""
        here, evaluator = self.point(position), self.search.evaluator
        for y in sorted(variables(self.term) - {self.variable, *self.goal.fixed}):
            for value in (here[y] + j * self.goal.range(y).modulus for j in range(1, _NEXT)):
                rest = evaluator.remainder(self.term, here | {y: value}, number or 1)
                number = gcd(number, rest) if isinstance(rest, int) else 1
        return number

    def counts(self, position: int) -> bool:
        """Whether the hypotheses hold there. One about another variable is taken to."""
        known = {self.variable, *self.goal.fixed}
        own = tuple(x for x in self.goal.hypotheses if x.variables <= known)
        return not own or bool(self.search.evaluator.holds(And(own), self.point(position)))

    def onwards(self, position: int) -> Goal:
        """The goal for this position and all later ones."""
        end = self.index(position)
        later = Range(low=end) if self.step > 0 else Range(high=end)
        return self.goal.restricted({self.variable: later})
