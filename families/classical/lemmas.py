"""The search for lemmas: when a rule asks for one, guess it on the widest class, and check it."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from cfinite.errors import InputError
from cfinite.proving import fresh_name
from cfinite.sequence import Sequence
from families.classical.fitting import Values, closed_form, guesses, padded, parts_of
from families.congruences.rings import FastTerms
from proofs import Rejected
from proofs.classical.growth import check_growth
from proofs.classical.lemmas import Lemma, Lemmas
from proofs.classical.polynomials import Polynomial, simplest
from proofs.classical.spans import Span, TooEarly
from proofs.fileformat import Json, Number
from proofs.identities import Evaluator, Expression, Recurrence
from proofs.ring import Terms
from proofs.work import Work

STEPS = (1, 2, 4, 3, 6, 8, 12)  # of the classes on which a lemma is looked for
_IRREGULAR = 12  # values at the start of a class that may be undefined, or fail to be whole
_SLOW_START = 400  # terms before a sequence has to grow
_KEPT = {"n": 0, "f": 0, "h": 0}  # letters that a proof needs for other things
_WANTED = {
    "equals": "identity",
    "divides": "divisibility between sequences",
    "recurrence": "recurrence",
    "growth": "proof that a sequence grows",
    "parts": "way to write a sequence in powers of its roots",
}
Key = tuple[str, Expression, Expression]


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


class SearchLemmas(Lemmas):
    arithmetic: type[Terms] = FastTerms

    def __init__(self, sequences: dict[str, Recurrence], variable: str, work: Work) -> None:
        super().__init__(dict(sequences), work)
        self.stated, self.variable = dict(sequences), variable
        self.evaluator = Evaluator(dict(sequences), work)
        self.records: dict[Lemma, Json] = {}
        self._tried: dict[tuple[Key, Span, Number], Lemma | None] = {}

    def values(self, tree: Expression) -> Values:
        return lambda n: simplest(self.evaluator.value(tree, n))

    def missing(
        self, rule: str, left: Expression, right: Expression, span: Span, bound: Number
    ) -> Lemma:
        for wide in wider(span):
            key = (rule, left, right), wide, bound
            if key not in self._tried:
                self._tried[key] = self._search(key[0], wide, bound)
            lemma = self._tried[key]
            if lemma and rule == "recurrence" and wide.start <= span.start < lemma.span.start:
                lemma = self._search(key[0], wide, bound, fractions=True) or lemma
            if lemma:
                require_within(span, lemma.span)
                return lemma
        raise Rejected(f"no {_WANTED[rule]} was found where one is needed")

    def express(self, value: Values, span: Span) -> Expression | None:
        """A formula that seems to have these values on the span. It may name a new sequence."""
        with suppress(Rejected, ZeroDivisionError, InputError):
            span = _regular(value, span, whole=False)
            for sequence in guesses(value, span, self.work, 96):
                skip = len(sequence.initial) - sequence.order
                late, own = Span(span.at(skip), span.step), sequence.shift(skip).starting_at(0)
                if (formula := closed_form(own, late, self.stated, self.work)) is not None:
                    return formula
                index = Polynomial([-span.start, 1]).tree
                name = self.name(padded(sequence))
                return ("call", name, ("/", index, span.step) if span.step > 1 else index)
        return None

    def name(self, sequence: Recurrence) -> str:
        """The name that a sequence has, or a new one."""
        name = next((key for key, known in self.sequences.items() if known == sequence), None)
        if name is None:
            name = fresh_name(self.sequences | _KEPT | {self.variable: 0})
            self.sequences[name] = sequence
            self.evaluator = Evaluator(dict(self.sequences), self.work)
        return name

    def _search(self, key: Key, span: Span, bound: Number, fractions: bool = False) -> Lemma | None:
        rule, left, right = key
        with suppress(Rejected, ZeroDivisionError, InputError):
            for found, evidence in self._candidates(key, span, bound, fractions):
                record = {"rule": rule, "left": left, **vars(found), **evidence}
                if rule in ("equals", "divides"):
                    record["right"] = right
                with suppress(Rejected):
                    lemma = self.add(record)
                    self.records[lemma] = record
                    return lemma
        return None

    def _candidates(
        self, key: Key, span: Span, bound: Number, fractions: bool
    ) -> Iterator[tuple[Span, Json]]:
        rule, left, right = key[0], self.values(key[1]), self.values(key[2])
        if rule == "equals":
            yield _regular(lambda n: Fraction(left(n) != right(n), 2), span), {}
        elif rule == "divides":

            def quotient(n: int) -> Number:
                top, bottom = right(n), left(n)
                self.work.multiply(1, top.numerator.bit_length())
                return simplest(Fraction(top) / bottom)

            span = _regular(quotient, span)
            for sequence in guesses(quotient, span, self.work):
                yield span, {"sequence": padded(sequence).as_json()}
        else:
            span = _regular(left, span, whole=False)
            if not fractions:
                with suppress(Rejected):
                    span = _regular(left, span)
            for sequence in guesses(left, span, self.work):
                if rule == "recurrence":
                    yield span, {"sequence": padded(sequence).as_json()}
                    continue
                yield (
                    _parts(sequence, span)
                    if rule == "parts"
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
                        evidence = {"sequence": later.as_json(), "ratio": ratio}
                        return Span(span.at(skip), span.step), evidence
        raise Rejected("a sequence does not seem to grow")


def _regular(value: Values, span: Span, whole: bool = True) -> Span:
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
    evidence: Json = {"parts": [part.as_json() for part in parts]}
    late = Span(span.at(len(sequence.initial) - sequence.order), span.step)
    return late, evidence | ({"sequence": rest.as_json()} if rest else {})
