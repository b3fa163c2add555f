"""The proof of a classification. Each prime is told once, with a table of residues and values."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from math import gcd

from proofs.language import printing
from proofs.language.ranges import Box
from proofs.render.exponents import describe
from proofs.render.markup import plain_prose
from proofs.render.mathematics import affine, expression, listing, number, numbers, powers
from proofs.render.parts import Cite, Paragraph, Part, Table
from proofs.render.power_sums import lemmas, places
from proofs.render.power_sums.reading import Classified
from proofs.render.solutions import unmetered
from proofs.render.statements import member, shown
from proofs.rules.power_sums.depth import FixedPoint, NormBound, Place
from proofs.shapes import Shape, corner

_CELL = 160  # characters in a description of exponents that still suits a table
_NAMED = 8  # residues that an outline names


@dataclass
class _Case:
    """Boxes on which m takes the same residues, with the same outcome at one prime.

    Each residue comes with the greatest e that it meets if they pass, and the least if they fail.
    """

    passes: bool
    divisors: tuple[int, ...]  # the values of gcd(m, N) at which the depth is infinite
    residues: dict[int, int]
    boxes: list[Box] = field(default_factory=list)


def argument(result: Classified, cite: Cite) -> list[Part]:
    shape, parts = shown(result.shape), list[Part]()
    tabled = []
    for place in _places(result):
        if _always_passes(place, shape):
            parts += places.orbit(place, {}, shape.box, shape.variables, cite)
        elif cases := _cases(result, place):
            parts += _prime(shape, place, cases, cite)
            tabled.append(place)
    opening = [("", _method(shape, tabled, cite))] if tabled else []
    return [*opening, *parts, ("Conclusion", _conclusion(result, shape))]


def _method(shape: Shape, tabled: list[Place], cite: Cite) -> str:
    """How to read the tables."""
    p, c1 = printing.letters(["p"], shape.variables)["p"], number(tabled[0].sums.test[0])
    if all(place.own.constant == 1 and not any(place.own.slopes) for place in tabled):
        rule = rf"if $n = {p}m$, then $a(n) \equiv a(r) \pmod{{{p}}}$ by {lemmas.period(cite)}"
    else:
        rule = (
            rf"if $n = {p}^v m$ and $1 \le d \le v$, then "
            rf"$a(n) \equiv a(r\cdot {p}^{{d-1}}) \pmod{{{p}^d}}$ by {lemmas.limit(cite)}"
        )
    return (
        rf"Say that $n$ passes at a prime ${p}$ if $a(n) \equiv {c1}$ modulo the power of ${p}$ in "
        f"$n$. It is a pseudoprime exactly when it is composite and passes at each of its primes. "
        rf"One term decides this: {rule}, where $r \equiv m \pmod{{N}}$ and $1 \le r \le N$. "
        f"For classes of members that ${p}$ divides, a table gives each $r$ and its term."
    )


def outline(result: Classified) -> list[Paragraph]:
    """What each prime decides, without the tables."""
    shape, paragraphs = shown(result.shape), []
    for place in _places(result):
        heading, p = f"The prime {number(place.p)}", f"${number(place.p)}$"
        if _always_passes(place, shape):
            rules = _rules(places.reasons_on(place, shape.box))
            paragraphs.append((heading, f"Every member passes at {p}, by {rules}."))
        elif cases := _cases(result, place):
            paragraphs.append((heading, _sketch(shape, place, cases)))
    opening = (
        "A member passes if it does so at each of its primes. "
        "The formats latex, markdown and html give the lemmas and all the values."
    )
    return [("Outline", opening), *paragraphs, ("Conclusion", _conclusion(result, shape))]


def _places(result: Classified) -> list[Place]:
    """Those of the primes that divide some member."""
    return [
        place for place in result.places.values() if place.own.constant or any(place.own.slopes)
    ]


def _always_passes(place: Place, shape: Shape) -> bool:
    return place.settled(place.start(shape.box)[0], place.moves(shape.box))


def _cases(result: Classified, place: Place) -> list[_Case]:
    cases: dict[tuple[object, ...], _Case] = {}

    def add(box: Box, passes: bool, divisors: tuple[int, ...], residues: dict[int, int]) -> None:
        key = passes, divisors, frozenset(residues)
        case = cases.setdefault(key, _Case(passes, divisors, dict(residues)))
        for m, e in residues.items():
            case.residues[m] = (max if passes else min)(e, case.residues[m])
        case.boxes.append(box)

    for orbit in (orbit for orbit in result.passing if orbit.place.p == place.p):
        box = orbit.box
        occurs = place.start(box)[1] or any(rise for _, rise in place.moves(box))
        if occurs:
            divisors = (gcd(reason.at, place.period) for reason in places.reasons_on(place, box))
            add(box, True, tuple(sorted(divisors)), orbit.residues)
    for orbit in sorted(result.failing, key=lambda orbit: orbit.box):
        if orbit.place.p == place.p:
            add(orbit.box, False, (), orbit.residues)
    return list(cases.values())


def _prime(shape: Shape, place: Place, cases: list[_Case], cite: Cite) -> list[Part]:
    p, own = number(place.p), place.own
    exponent = expression(affine(own.constant, own.slopes, shape.variables))
    divisors = sorted({d for case in cases for d in case.divisors})
    sentences = [places.splitting(place, shape.variables), places.period(place)]
    if divisors:
        reasons = [place.vanishing[d] for d in divisors]
        sentences.append(places.limits(place, reasons, cite))
        sentences.append(
            rf"By {lemmas.limit(cite)}, $n$ passes at ${p}$ whenever $\gcd(r, N)$ is "
            f"{numbers(divisors, 'or')}."
        )
    rising = any(own.slopes)
    header = ("exponents", "$r$", *[f"${exponent}$"] * rising, "value", f"at ${p}$")
    rows = islice((row for case in cases for row in _rows(shape, place, case)), places.ROWS)
    parts: list[Part] = [(f"The prime {p}", " ".join(sentences)), Table(header, tuple(rows))]
    left_out = sum(len(case.divisors) + len(case.residues) for case in cases) - places.ROWS
    if left_out > 0:
        parts.append(("", f"The checker computed the other ${left_out}$ rows in the same way."))
    return parts


def _rows(shape: Shape, place: Place, case: _Case) -> Iterator[tuple[str, ...]]:
    """Only a case's first row names its exponents."""
    rising, label = any(place.own.slopes), _exponents(shape, case.boxes)
    for d in case.divisors:
        value = f"$L(r) = {number(place.sums.test[0])}$"
        yield label, rf"$\gcd(r, N) = {number(d)}$", *["any"] * rising, value, "passes"
        label = ""
    for m, e in case.residues.items():
        decisive = e if case.passes else place.depth(m, e) + 1
        bound = rf"$\le {number(e)}$" if case.passes else rf"$\ge {number(e)}$"
        value = places.witness(place, m, decisive) if decisive else "none is needed"
        outcome = "passes" if case.passes else "fails"
        yield label, f"${number(places.positive(place, m))}$", *[bound] * rising, value, outcome
        label = ""


def _exponents(shape: Shape, boxes: list[Box]) -> str:
    if len(plain_prose(text := describe(shape, boxes))) <= _CELL or len(boxes) == 1:
        return text
    return f"{describe(shape, boxes[:1])}, and ${len(boxes) - 1}$ more classes in the certificate"


def _rules(reasons: list[FixedPoint | NormBound]) -> str:
    names = ("lifting" if isinstance(r, FixedPoint) else "a norm bound" for r in reasons)
    return listing(sorted(set(names)))


def _sketch(shape: Shape, place: Place, cases: list[_Case]) -> str:
    p, rising = f"${number(place.p)}$", any(place.own.slopes)
    cofactor = powers(place.rest, shape.variables)
    deciding = [f"the power of {p} in $n$"] * rising
    if place.period > 1 and any(any(f.slopes) for f in place.rest):
        deciding.append(f"$m = {cofactor}$ modulo $N = {number(place.period)}$")
    sentences = [f"What happens at {p} depends only on {listing(deciding)}."] if deciding else []
    stated = "The listed members pass"
    passing = [case for case in cases if case.passes]
    if passing:
        why = []
        if divisors := {d for case in passing for d in case.divisors}:
            why.append(f"by {_rules([place.vanishing[d] for d in divisors])}")
        if tried := {places.positive(place, m) for case in passing for m in case.residues}:
            values = f"the values at ${len(tried)}$ residues"
            if len(tried) == 1:
                m = min(tried) % place.period
                e = max(case.residues.get(m, 0) for case in passing)
                values = places.witness(place, m, max(e, 1)) if e else values
            elif len(tried) <= _NAMED:
                values = f"the values at the residues {numbers(sorted(tried))}"
            why.append(f"by {values}")
        sentences.append(f"{stated}, {listing(why)}.")
    if failing := [case for case in cases if not case.passes]:
        residues = {m for case in failing for m in case.residues}
        box = failing[0].boxes[0]
        m, e = place.start(box)
        value = places.witness(place, m, place.depth(m, e) + 1)
        if len(residues) > 1:
            sentences.append(
                f"There are ${len(residues)}$ residues with members that fail. For example, "
                f"$n = {member(shape, corner(box))}$ fails, as {value}."
            )
        else:
            which = _exponents(shape, [box for case in failing for box in case.boxes])
            sentences.append(f"Members fail for {which}, as {value}.")
    return " ".join(sentences)


def _conclusion(result: Classified, shape: Shape) -> str:
    if not shape.variables:
        if result.boxes:
            return "So $n$ passes, and it is composite."
        return "$n$ is not composite." if result.not_composite else "So $n$ fails."
    sentences = []
    if result.boxes:
        sentences.append("The listed members pass at every prime, and are composite.")
    others = []
    if primes := sorted({orbit.place.p for orbit in result.failing}):
        others.append(f"fails at {numbers(primes, 'or')}")
    if small := sorted({shape.member(corner(box), unmetered()) for box in result.not_composite}):
        others.append(f"is {numbers(small, 'or')} and so is not composite")
    if others:
        subject = "Every other member" if result.boxes else "Every member"
        sentences.append(f"{subject} {', or '.join(others)}.")
    return " ".join(sentences)
