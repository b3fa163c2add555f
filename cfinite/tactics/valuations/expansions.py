"""Other ways to write the value of a clause: about a zero, or with a factor taken out."""

from dataclasses import replace
from fractions import Fraction
from math import lcm

from cfinite.rationals import to_flint
from cfinite.sequence import Sequence, fit
from cfinite.tactics.search import Stuck
from cfinite.tactics.valuations.sequences import Run, integer_recurrence
from proofs.language.terms import Term
from proofs.primes import valuation
from proofs.rules.valuations.expansions import MAX_ORDER, Expansion
from proofs.work import Work

# A line slope * n + shift, in lowest terms, whose root is to become the index 0 of a sequence.
Centre = tuple[int, int]
MEMBER: Centre = (1, 0)
_FARTHEST = 5000  # terms that a sequence is run forwards or backwards to reach a zero


def _cleared(terms: Sequence) -> tuple[int, Sequence]:
    """A sequence with integer coefficients, times the least number that makes it whole."""
    scale = lcm(*(value.denominator for value in terms.initial))
    return scale, terms * scale


def _settled(run: Run, skip: int = 0) -> Run:
    """Without its pre-period, and without at least `skip` terms."""
    skip = max(skip, len(run.terms.initial) - run.terms.order)
    return run.on(run.start + run.step * skip, run.step) if skip else run


def about(run: Run, line: Centre) -> tuple[Run, int, Sequence]:
    """A later part of the run, a scale, and s with scale * value(n) = s(the line at n) there."""
    slope, shift = line
    stride = slope * run.step
    distance = (slope * run.start + shift) // stride
    if abs(distance) > _FARTHEST or len(run.terms.initial) * stride > MAX_ORDER:
        raise Stuck("a linear factor under a valuation has too large a coefficient")
    run = _settled(run, -distance)
    back, position = divmod(slope * run.start + shift, stride)
    extended = run.terms.extended_to(-back) if run.terms.order else run.terms
    scale, terms = _cleared(Sequence(extended.coefficients, extended.initial))
    zero = Sequence([], [])
    first, *others = (terms if i == position else zero for i in range(stride))
    return run, scale, first.interlace(*others)


def centred(run: Run, value: Term, sign: int, line: Centre) -> Expansion:
    run, scale, s = about(run, line)
    coefficients, initial = integer_recurrence(s)
    moved = replace(run.expansion(value, sign), slope=line[0], shift=line[1])
    return replace(moved, scale=scale, coefficients=coefficients, initial=initial)


def cancelled(run: Run, value: Term, sign: int, power: int, work: Work) -> Expansion | None:
    """With n^power taken out, if what is left is C-finite."""
    run = _settled(run)
    values = run.terms.terms(2 * run.terms.order + 4)
    quotients = [Fraction(x, (run.start + run.step * t) ** power) for t, x in enumerate(values)]
    found = fit(list(map(to_flint, quotients)), run.terms.order, 0, work)
    if found is None or found * Sequence.polynomial([run.start, run.step]) ** power != run.terms:
        return None
    scale, terms = _cleared(found)
    return replace(replace(run, terms=terms).expansion(value, sign), scale=scale, power=power)


def rate(run: Run, p: int, work: Work) -> Fraction:
    """The least valuation of a root, by Newton's polygon; 1 if there is no root."""
    listed = enumerate(map(int, run.terms.coefficients), 1)
    slopes = (Fraction(valuation(abs(c), p, work)[0], j) for j, c in listed if c)
    return min(slopes, default=Fraction(1))


def geometric(run: Run, value: Term, sign: int, base: int, line: Centre | None) -> Expansion:
    """With base^t taken out of term t, where the base divides every root; perhaps centred."""
    run = about(run, line)[0] if line else _settled(run)
    coefficients = (Fraction(c, base**j) for j, c in enumerate(run.terms.coefficients, 1))
    initial = (Fraction(x, base**t) for t, x in enumerate(run.terms.initial))
    scale, terms = _cleared(Sequence(coefficients, initial))
    rest = replace(run, terms=terms)
    found = centred(rest, value, sign, line) if line else rest.expansion(value, sign)
    return replace(found, scale=scale * found.scale, base=base if terms.order else 1)
