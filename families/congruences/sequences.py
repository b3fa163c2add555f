"""The value of a clause as an integer sequence in n, for each sign of its Kronecker symbol."""

from dataclasses import dataclass
from functools import lru_cache
from math import lcm

from flint import fmpq, nmod_mat

from cfinite.errors import InputError
from cfinite.rationals import all_to_flint
from cfinite.sequence import Sequence, recover, require_order
from proofs import Rejected, Undecided
from proofs.congruences.expansions import MAX_ORDER, Expansion
from proofs.identities import Expression, Recurrence, Variable
from proofs.identities.scope import Scope
from proofs.identities.statements import is_wide
from proofs.identities.values import Values, rational
from proofs.work import Work

_READING = 5_000_000  # steps for finding the recurrence of what was typed
_FRACTIONS = 4096  # 2^(n-k) is whole from n = k on, and this is how far k is looked for
_ROOTS_OF_UNITY, _PRIME = 60, 2**61 - 1
NOT_WHOLE = "this is not always a whole number: multiply the condition by its denominator"


@dataclass(frozen=True)
class Run:
    """A sequence whose term t, from t = 0, is a value at n = start + step * t."""

    terms: Sequence
    start: int
    step: int

    def by_n(self) -> Sequence:
        """Indexed by n itself, with zeros at the n that are left out."""
        spread = self.terms.interlace(*[Sequence([], [])] * (self.step - 1))
        return Sequence(spread.coefficients, spread.initial, self.start)

    def on(self, start: int, step: int) -> "Run":
        """The part on a progression inside its own."""
        skip = (start - self.start) // self.step
        terms = self.terms.subsequence(step // self.step, skip).starting_at(0)
        return Run(terms, start, step)

    def expansion(self, clause: int, sign: int) -> Expansion:
        coefficients, initial = integer_recurrence(self.by_n())
        return Expansion(
            clause=clause,
            sign=sign,
            start=self.start,
            step=self.step,
            shift=-self.start,
            coefficients=coefficients,
            initial=initial,
        )


def integer_recurrence(sequence: Sequence) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """As many coefficients as initial values: a pre-period gives roots 0."""
    initial = tuple(map(int, sequence.initial)) or (0,)
    zeros = (0,) * (len(initial) - sequence.order)
    return tuple(map(int, sequence.coefficients)) + zeros, initial


@lru_cache(maxsize=256)
def degeneracy(sequence: Sequence) -> int:
    """A modulus on whose classes no two roots differ by a root of unity of a small order."""
    k, modulus = sequence.order, 1
    if k < 2:
        return 1
    top = [int(c) % _PRIME for c in sequence.coefficients]
    companion = nmod_mat(k, k, top + [int(j == i) for i in range(k - 1) for j in range(k)], _PRIME)

    def distinct(e: int) -> int:
        f = (companion**e).charpoly()
        return int(k - f.gcd(f.derivative()).degree())

    fewest = distinct(1)
    for e in range(2, min(_ROOTS_OF_UNITY, MAX_ORDER // k) + 1):
        if modulus % e and (roots := distinct(lcm(modulus, e))) < fewest:
            modulus, fewest = lcm(modulus, e), roots
    return modulus


def run_of(value: Expression, sequences: dict[str, Recurrence], start: int, step: int) -> Run:
    """The values on a progression, from the first n after which all are integers."""
    values = Values(sequences, Work(_READING), is_wide(value, Work()), forwards=True)

    def first(count: int) -> list[fmpq]:
        found = [values.at(value, {"n": start + step * t}) for t in range(count)]
        return all_to_flint(map(rational, found))

    try:
        (bound,) = Scope([Variable("n", start, step)], (), values).bounds(value)
        terms = recover(first, require_order(bound.side), 0)
    except Rejected as error:
        raise InputError(str(error)) from None
    except Undecided:
        raise InputError("this takes too long to expand: give its recurrence with --let") from None
    if len(terms.initial) * step > MAX_ORDER:
        raise InputError(f"the recurrence of a condition has order at most {MAX_ORDER}")
    skip = 0 if terms.is_integral else _fractions(terms)
    whole = terms.starting_at(skip)
    return Run(Sequence(whole.coefficients, whole.initial), start + step * skip, step)


def _fractions(terms: Sequence) -> int:
    """How many terms come before all are integers."""
    length = len(terms.initial)
    if all(c.denominator == 1 for c in terms.coefficients):
        for count in (16, _FRACTIONS):
            listed = terms.terms(count + length)
            last = max(t for t, term in enumerate(listed) if term.denominator != 1)
            if last < count:
                return last + 1
    raise InputError(NOT_WHOLE)
