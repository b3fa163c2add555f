"""The search for lemmas: when a rule asks for one, guess it on the widest class, and check it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from cfinite.errors import InputError
from cfinite.sequence import Sequence
from cfinite.tactics.classical.fitting import ValueAt, closed_form, guesses, padded, parts_of
from cfinite.tactics.goals import everything
from proofs.fileformat import Json, Number, Rejected
from proofs.kernel.claims import Shared
from proofs.kernel.goals import Context, Goal
from proofs.language.arithmetic import simplest
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, divide, sequences
from proofs.names import fresh_name
from proofs.rules.classical.growth import check_growth
from proofs.rules.classical.polynomials import Polynomial
from proofs.rules.classical.sequences import SequenceLemma, SequenceLemmas
from proofs.rules.classical.spans import Span, TooEarly

STEPS = (1, 2, 4, 3, 6, 8, 12)  # of the classes on which a lemma is looked for
_IRREGULAR = 12  # values at the start of a class that may be undefined, or fail to be whole
_SLOW_START = 400  # terms before a sequence has to grow
_KEPT = ("f", "h")  # letters that a proof needs for other things
_WANTED = {
    "equals": "identity",
    "divides": "divisibility between sequences",
    "recurrence": "recurrence",
    "growth": "proof that a sequence grows",
    "parts": "way to write a sequence in powers of its roots",
}
Key = tuple[str, Term, Term]


class Finer(Rejected):
    """What is needed holds on the classes modulo this, and a class is wider."""

    def __init__(self, modulus: int, span: Span) -> None:
        super().__init__("a class is too wide")
        self.modulus, self.span = modulus, span


def wider(span: Span, steps: tuple[int, ...] = STEPS) -> Iterator[Span]:
    """The classes from 0 on that hold the span, and then those that hold its first value."""
    floor = min(0, span.start)
    for step in sorted(steps, key=lambda step: span.step % step != 0):
        yield Span(floor + (span.start - floor) % step, step)


def require_within(span: Span, found: Span) -> None:
    if span.step % found.step:
        raise Finer(found.step, span)
    if span.start < found.start:
        raise TooEarly("a lemma holds only later")


class LemmaSearch(SequenceLemmas):
    """`stated` are the sequences of a goal. Those that a proof adds get letters of their own."""

    def __init__(self, goal: Goal, context: Context) -> None:
        super().__init__((), context)
        self.stated = sequences(everything(goal))
        self._named, self._variables = list(self.stated), goal.variables
        self._values: dict[Term, ValueAt] = {}
        self._tried: dict[tuple[Key, Span, Number], SequenceLemma | None] = {}

    def values(self, term: Term) -> ValueAt:
        """Several lemmas are guessed from the same values, so these are kept."""
        evaluator = self.context.evaluator
        if term not in self._values:
            self._values[term] = cache(lambda n: evaluator.rational(term, {"n": n}))
        return self._values[term]

    def missing(
        self, kind: str, left: Term, right: Term, span: Span, bound: Number
    ) -> SequenceLemma:
        for wide in wider(span):
            key = (kind, left, right), wide, bound
            if key not in self._tried:
                self._tried[key] = self._search(key[0], wide, bound)
            lemma = self._tried[key]
            if lemma and kind == "recurrence" and wide.start <= span.start < lemma.span.start:
                lemma = self._search(key[0], wide, bound, fractions=True) or lemma
            if lemma:
                require_within(span, lemma.span)
                return lemma
        raise Rejected(f"no {_WANTED[kind]} was found where one is needed")

    def express(self, value: ValueAt, span: Span) -> Term | None:
        """A formula that seems to have these values on the span. It may name a new sequence."""
        with suppress(Rejected, ZeroDivisionError, InputError):
            span = _regular(value, span, whole=False)
            for sequence in guesses(value, span, self.work, 96):
                skip = len(sequence.initial) - sequence.order
                late, own = Span(span.at(skip), span.step), sequence.shift(skip).starting_at(0)
                formula = closed_form(own, late, self.stated, self.context.evaluator)
                if formula is not None:
                    return formula
                index = Polynomial([-span.start, 1]).term()
                index = divide(index, span.step) if span.step > 1 else index
                return Call(self.named(padded(sequence)), index)
        return None

    def named(self, sequence: Recurrence) -> Recurrence:
        """The sequence under the name that it has, or under a new one."""
        for known in self._named:
            if known == replace(sequence, name=known.name):
                return known
        taken = {*_KEPT, *self._variables, *(known.name for known in self._named)}
        self._named.append(replace(sequence, name=fresh_name(taken)))
        return self._named[-1]

    def _search(
        self, key: Key, span: Span, bound: Number, fractions: bool = False
    ) -> SequenceLemma | None:
        kind, left, right = key
        sides = {"left": left, "right": right} if kind in ("equals", "divides") else {"left": left}
        with suppress(Rejected, ZeroDivisionError, InputError):
            for found, evidence in self._candidates(key, span, bound, fractions):
                with suppress(Rejected):
                    return self.add(Shared(kind=kind, **sides, **found._asdict(), **evidence))
        return None

    def _candidates(
        self, key: Key, span: Span, bound: Number, fractions: bool
    ) -> Iterator[tuple[Span, Json]]:
        kind, left, right = key[0], self.values(key[1]), self.values(key[2])
        if kind == "equals":
            yield _regular(lambda n: Fraction(left(n) != right(n), 2), span), {}
        elif kind == "divides":

            def quotient(n: int) -> Number:
                top, bottom = right(n), left(n)
                self.work.multiply(1, top.numerator.bit_length())
                return simplest(Fraction(top) / bottom)

            span = _regular(quotient, span)
            for sequence in guesses(quotient, span, self.work):
                yield span, {"sequence": padded(sequence)}
        else:
            span = _regular(left, span, whole=False)
            if not fractions:
                with suppress(Rejected):
                    span = _regular(left, span)
            for sequence in guesses(left, span, self.work):
                if kind == "recurrence":
                    yield span, {"sequence": padded(sequence)}
                    continue
                yield (
                    _parts(sequence, span)
                    if kind == "parts"
                    else self._growth(sequence, span, bound)
                )

    def _growth(self, sequence: Sequence, span: Span, bound: Number) -> tuple[Span, Json]:
        c, order = sequence.coefficients, sequence.order
        ratios = [
            r
            for r in (1, Fraction(3, 2), 2, max(1, c[0] // 2) if c else 1)
            if c and c[0] + sum(min(x, 0) / Fraction(r) ** i for i, x in enumerate(c[1:], 1)) >= r
        ]
        late, next_one = sequence.terms(2, len(sequence.initial) + 2 * _IRREGULAR)
        hopeful = ratios and 0 < late <= next_one and (late < next_one or late > bound)
        for skip in range(len(sequence.initial) - order, _SLOW_START if hopeful else 0):
            later = Recurrence(c, tuple(sequence.terms(order, skip)))
            self.work.spend(50 * order + later.initial[-1].numerator.bit_length() * order // 8)
            for ratio in ratios if later.initial[0] > bound else ():
                with suppress(Rejected):
                    if check_growth(later, ratio) or c == (1,):
                        evidence = {"sequence": later, "ratio": ratio}
                        return Span(span.at(skip), span.step), evidence
        raise Rejected("a sequence does not seem to grow")


def _regular(value: ValueAt, span: Span, whole: bool = True) -> Span:
    """The span without the values at its start that are undefined or, if asked, fractions."""

    def regular(n: int) -> bool:
        try:
            return value(n).denominator == 1 or not whole
        except (Rejected, ZeroDivisionError):
            return False

    skip = _IRREGULAR
    if not all(regular(span.at(j)) for j in range(skip, skip + 6)):
        raise Rejected("the values are irregular")
    while skip and regular(span.at(skip - 1)):
        skip -= 1
    return Span(span.at(skip), span.step)


def _parts(sequence: Sequence, span: Span) -> tuple[Span, Json]:
    if span.start < 0:
        raise Rejected("the parts of a sequence start at 0")
    parts, rest = parts_of(sequence.interlace(*[Sequence([], [])] * (span.step - 1)), span.start)
    evidence: Json = {"parts": parts}
    late = Span(span.at(len(sequence.initial) - sequence.order), span.step)
    return late, evidence | ({"sequence": rest} if rest else {})
