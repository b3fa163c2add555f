"""Any formula in n, tested at each of some numbers: at a few in turn, and at many on arrays."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from cfinite.factoring import probably_prime
from cfinite.tactics.goals import applications
from families.scanner.evaluation import ScanEvaluator
from families.scanner.shifts import degree, range_of
from proofs import Rejected, Undecided
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Or,
    atom,
    atoms,
    conjunction,
    conjuncts,
    normal,
)
from proofs.language.named_tests import LUCAS_TESTS
from proofs.language.ranges import ALL, Range
from proofs.language.terms import Call, Expression, Sum, operation, transform, walk
from proofs.rules.periodicity import TooEarly, one_period
from proofs.work import Work

_SETTLED, _LONGEST_PERIOD, _PERIOD_STEPS = 64, 10**5, 300_000  # a period is sought from 64 on
# Fewer numbers do not repay the import of NumPy. A range is soon followed by a longer one.
_FEWEST, _SHORTEST_RANGE = 256, 8
_SMALL = 2**62  # below this, the primality of a linear or a quadratic term is cheap


@dataclass(frozen=True)
class Filter:
    """Whether a formula in normal form is true of a number. Where it has no value, it is not."""

    formula: Formula
    when_small: Formula  # the same, in the order that suits small numbers
    period: range = range(0)  # if it has one: from the start of this on, the truth repeats

    @staticmethod
    def of(formula: Formula) -> "Filter":
        formula = normal(formula)
        orders = _cheapest_first(formula, False), _cheapest_first(formula, True)
        start = (range_of(conjuncts(formula)) & Range(low=_SETTLED)).first()
        with suppress(Rejected, Undecided, TooEarly):
            late = Goal({"n": Range(low=start)}, (), formula)
            period = one_period(formula, late, Context(Work(_PERIOD_STEPS))).get("n", range(0))
            if period.stop - period.start <= _LONGEST_PERIOD:
                return Filter(*orders, period)
        return Filter(*orders)

    def __call__(self, n: int) -> bool:
        return bool(self.in_turn([n]))

    def in_turn(self, numbers: Collection[int]) -> list[int]:
        """Those that meet the formula, by the evaluator alone."""
        evaluator = ScanEvaluator()
        return [n for n in numbers if evaluator.at(self._ordered(n), n)]

    def among(self, numbers: Collection[int]) -> list[int]:
        """The same, and quicker."""
        fewest = _SHORTEST_RANGE if isinstance(numbers, range) else _FEWEST
        has_root = bool(applications(self.formula, "sqrt"))  # arrays do not factor
        if len(numbers) < (1 if has_root else fewest):
            return self.in_turn(numbers)
        from families.scanner.arrays.truths import meeting

        if next(iter(numbers)) >= _SMALL and atom("prime", "n") in conjuncts(self.formula):
            numbers = list(filter(probably_prime, numbers))  # the proofs still come last
        if not isinstance(numbers, range):
            return meeting(self._ordered(max(numbers, default=0)), numbers, self.period)
        if self.period:
            return meeting(self.formula, numbers, self.period)
        parts = conjuncts(self._ordered(numbers[-1]))
        return meeting(conjunction(x for x in parts if not _is_met(x, numbers)), numbers)

    @property
    def is_quick(self) -> bool:
        """Whether it is likely to take under a microsecond at a small number."""
        return bool(self.period) or not any(map(_is_slow, walk(self.formula)))

    def _ordered(self, n: int) -> Formula:
        return self.when_small if n < _SMALL else self.formula


def _cheapest_first(formula: Formula, is_small: bool) -> Formula:
    """Sizes and residues come first, to guard an exponent such as (n-1)/3, and primes come last.

    But in an `and`, a prime comes second if it is cheap to test, or may guard an exponent too.
    """

    def cost(part: Formula, whole: And | Or) -> int:
        if range_of([part]) != ALL:
            return 0
        match part, whole:
            case Atom("prime", (term,)), And() if degree(term) <= 2:
                return 1 if is_small or _has_a_quotient(whole) else 3
        return 2 + any(x.relation in ("prime", "composite") for x in atoms(part))

    def ordered(whole: Expression) -> Formula | None:
        if not isinstance(whole, And | Or):
            return None
        parts = (_cheapest_first(x, is_small) for x in dict.fromkeys(_flattened(whole)))
        return whole.with_children(sorted(parts, key=lambda x: cost(x, whole)))

    return transform(formula, ordered)


def _flattened(whole: And | Or) -> Iterator[Formula]:
    for part in whole.parts:
        yield from _flattened(part) if isinstance(part, And) and isinstance(whole, And) else [part]


def _has_a_quotient(formula: Formula) -> bool:
    return any(isinstance(x, Fraction) or operation(x) == "/" for x in walk(formula))


def _is_met(part: Formula, numbers: range) -> bool:
    """Whether it is a bound or a residue that the whole range has."""
    allowed = range_of([part])
    return allowed != ALL and all(numbers[i] in allowed for i in (0, 1 % len(numbers), -1))


def _is_slow(part: Expression) -> bool:
    match part:
        case Atom("prime" | "composite", (term,)):
            return degree(term) > 4
        case Call(sequence):
            return len(sequence.coefficients) > 3
        case Atom(relation):
            return relation in LUCAS_TESTS
    return isinstance(part, Sum) or operation(part) in ("factorial", "binomial")
