"""Candidates for rule "progression", read off the terms at a few sample indices."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, count, islice
from math import gcd, lcm, prod

from cfinite.tactics.classical.sequences import LemmaSearch, wider
from proofs.fileformat import Json, Number, Rejected
from proofs.language.formulas import Atom
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Term, substitute, walk
from proofs.ring import X
from proofs.rules.classical.classes import MemberClass
from proofs.rules.classical.hypotheses import given_divisibility
from proofs.rules.classical.polynomials import VARIABLE, Polynomial
from proofs.rules.classical.positions import locate
from proofs.rules.classical.spans import Span, Varies

_LATE = 64  # an n by which the value of a clause has settled into its recurrence
_MAX_RATIO = 256  # between consecutive indices of an induction


class ProgressionSearch:
    def __init__(self, lemmas: LemmaSearch) -> None:
        self.lemmas, self.work = lemmas, lemmas.work
        self._multiples: dict[object, list[int]] = {}

    def candidates(self, members: MemberClass, clause: Atom) -> Iterator[Json]:
        """For each source and period: that the clause holds, and then that it fails."""
        modulus, value = members.modulus(clause.arguments[0]), members.value(clause.arguments[1])[0]
        for witness in self._sources(members, modulus, value):
            try:
                position = locate(members, witness)
            except Rejected:
                yield witness  # for its reason, or the finer classes that it asks for
                continue
            m, r = position.m, position.r
            laps = -(r.slope // m.slope)
            u = members.integer_recurrence(value, _LATE)
            first, law = u.span.start, u.recurrence.coefficients
            if not (r + m * laps).slope and (r + m * laps).constant < first:
                laps += 1
            witness |= {"laps": laps} if laps else {}
            yield witness
            term = substitute(value, {"n": (r + m * laps).term()})
            for remainder in self._remainders(term, modulus, members.indices):
                yield witness | remainder
                if len(law) == 2 and law[1] not in (0, 1, -1):
                    yield (
                        witness | remainder | {"lucas": self.lemmas.named(Recurrence(law, (0, 1)))}
                    )

    def _sources(self, members: MemberClass, modulus: Term, value: Term) -> Iterator[Json]:
        def multiples(unit: Polynomial) -> list[int]:
            return self._periods(value, modulus, unit, members)

        if not members.span.step:
            for unit in dict.fromkeys((*(() if members.base else members.forms), VARIABLE)):
                yield from (
                    {"source": "value", "unit": _line(unit), "times": c} for c in multiples(unit)
                )
        elif members.base:
            for c in multiples(VARIABLE):
                yield from self._inductions(members, c)
        else:
            for form in members.forms:
                prime = {"source": "prime", "form": form.term(members.variable)}
                yield from (prime | {"times": c} for c in multiples(form))
            for i in range(len(members.goal.hypotheses)):
                for unit, source in self._hypotheses(members, i):
                    yield from (source | {"times": c} for c in multiples(unit))

    def _periods(
        self, value: Term, modulus: Term, unit: Polynomial, members: MemberClass
    ) -> list[int]:
        """The least c at which a shift by c * unit multiplies the value by a constant; and by 1."""
        t = _samples(members.indices, 25, 1)[0]
        if (key := (value, modulus, unit, t)) not in self._multiples:
            u, found = members.integer_recurrence(value, _LATE).recurrence, list[int]()
            sizes = {x: abs(self.lemmas.values(modulus)(x).numerator) for x in (t, t + 24)}
            if all(
                size > 1 and isinstance(unit(x), int) and unit(x) > 0 for x, size in sizes.items()
            ):
                shifts = zip(*(self._shifts(u, int(unit(x)), sizes[x]) for x in sizes), strict=True)
                for c in range(1, 24 + 12 * sizes[t].bit_length() // int(unit(t))):
                    parallel, equal = map(all, zip(*next(shifts), strict=True))
                    if equal or (parallel and not found):
                        found.append(c)
                    if equal:
                        break
            self._multiples[key] = found
        return self._multiples[key]

    def _shifts(self, u: Recurrence, step: int, size: int) -> Iterator[tuple[bool, bool]]:
        """Whether u, shifted by step, 2 step, ..., is a multiple of u modulo size, and is u."""
        terms = self.lemmas.context.evaluator.ring(
            _whole(u.coefficients), _whole(u.initial), self.work
        )

        def window(power: list[int]) -> list[int]:
            shifted = (terms.times(power, [0] * i + [1], size) for i in range(terms.order))
            return [terms.value(x, size) for x in shifted]

        power, shift = terms.power(X, _LATE, size), terms.power(X, step, size)
        first = window(power)
        while True:
            later = window(power := terms.times(power, shift, size))
            pairs = combinations(zip(first, later, strict=True), 2)
            yield not any((a * d - b * c) % size for (a, b), (c, d) in pairs), later == first

    def _hypotheses(self, members: MemberClass, i: int) -> Iterator[tuple[Polynomial, Json]]:
        """Where the value of a hypothesis divides a multiple of the term less a constant."""
        try:
            modulus, value = given_divisibility(members, {"hypothesis": i})
        except Varies:
            raise
        except Rejected:
            return
        if modulus.slope <= 0:
            return
        w, g = self.lemmas.values(members.term), self.lemmas.values(value)
        samples = _samples(members.indices, 120, 24)
        constants = 30030 * prod(x for x in walk(members.term) if isinstance(x, int) and x)
        size = abs(g(samples[0]).numerator) or 1
        size //= gcd(size, pow(constants, size.bit_length(), size))
        offset = _centred(w(samples[0]), size)
        if not isinstance(offset, int) or offset**4 > size:
            return
        content = gcd(*(c.numerator for c in modulus.coefficients))
        for part in dict.fromkeys((content, 1)):
            scale = lcm(
                *((Fraction(w(t) - offset) * part / g(t)).denominator for t in samples if g(t))
            )
            unit = modulus / part
            source = {"hypothesis": i, "unit": _line(unit), "offset": offset, "scale": scale}
            if scale**2 < size:
                yield unit, {"source": "given", **source}

    def _inductions(self, members: MemberClass, multiple: int) -> Iterator[Json]:
        base, span = members.base, members.span
        own = gcd(multiple, base ** multiple.bit_length())
        far = next(span.at(j) for j in count() if span.at(j) * (base.bit_length() - 1) >= 48)
        late = Span(base**far, 0)
        size = base ** (2 * far // 3)
        offset = _centred(members.residue_of_term("a member", members.term, size, late), size)
        if not isinstance(offset, int) or offset**2 > size:
            return
        strides = [
            s for s in range(1, 9) if span.step % s == 0 and (s == 1 or base**s <= _MAX_RATIO)
        ]
        for inner in (d for d in range(1, min(own * base**2, 64) + 1) if own * base**2 % d == 0):
            for stride in strides:
                yield {
                    "source": "induction",
                    "unit": _line(VARIABLE * Fraction(own, inner)),
                    "offset": offset,
                    "inner": inner,
                    "start": span.start,
                    "step": stride,
                    "times": multiple // own,
                }

    def _remainders(self, term: Term, modulus: Term, span: Span) -> Iterator[Json]:
        top, size = self.lemmas.values(term), self.lemmas.values(modulus)
        for wide in wider(span, (1, 2, 4)):
            with suppress(Rejected, ZeroDivisionError):
                late = [_centred(top(t), size(t)) for t in map(wide.at, range(24, 28))]
                if not all(late):
                    continue
                side = 1 if late[0] > 0 else -1

                def remainder(t: int, side: int = side) -> Number:
                    return side * top(t) % size(t)

                if (formula := self.lemmas.express(remainder, wide)) is not None:
                    yield {"remainder": formula, "side": side}


def _samples(span: Span, least: int, number: int) -> list[int]:
    """Indices of moderate size that are like those of the span modulo small numbers."""
    step = gcd(span.step, 24)
    return list(islice(count(least + (span.start - least) % step, step), number))


def _centred(x: Number, modulus: Number) -> Number:
    rest = x % modulus
    return rest - modulus if 2 * rest > modulus else rest


def _line(form: Polynomial) -> tuple[Number, Number]:
    return form.constant, form.slope


def _whole(values: tuple[Number, ...]) -> list[int]:
    return list(map(int, values))
