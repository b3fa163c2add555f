"""Where a term w(t) lies modulo a linear form m(t): a linear form r(t) with w(t) = r(t) (mod m(t)).

One of four sources gives forms l and r0 and a number K with l | K (w - r0):

    "prime"       l is a prime, and rule "fermat" gives w modulo l
    "given"       l is a multiple of the modulus of a hypothesis, whose value divides K (w - r0)
    "induction"   t is a power, l is a multiple of t, and w(B t) - r0 is a multiple of B (w(t) - r0)
    "value"       the class is a single t

Then m is "times" l. The part of m that is prime to K and to "times" divides w - r0. The other part
is constant on the class, as w is modulo it, and the Chinese remainder theorem joins the two.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import gcd

from proofs import fileformat
from proofs.classical import fermat
from proofs.classical.cases import Case, Excluded, whole
from proofs.classical.hypotheses import multiple_of_value
from proofs.classical.lemmas import Lemma
from proofs.classical.polynomials import VARIABLE, Polynomial, read_line
from proofs.classical.spans import Span, TooEarly, read_span, residue_of, substitute
from proofs.fileformat import Json, Rejected, integer, require
from proofs.identities import Expression


@dataclass(frozen=True)
class Source:
    """unit | scale * (w - offset). The rest is for the reader."""

    name: str
    unit: Polynomial
    offset: Polynomial
    scale: int = 1
    excluded: Excluded = frozenset()
    outcomes: tuple[fermat.Outcome, ...] = field(default=(), compare=False)
    lemma: Lemma | None = None
    base: int | None = None  # the value of the variable at which an induction starts
    stride: int = 0


@dataclass(frozen=True)
class Position:
    """w = r (mod m). Beside the source, this rests on w modulo the number `fixed`."""

    m: Polynomial
    r: Polynomial
    source: Source
    fixed: int = 1
    residue: int = 0


def locate(case: Case, record: Json) -> Position:
    name = fileformat.field(record, "source")
    require(isinstance(name, str) and name in _SOURCES, "the source of a position is unknown")
    times, source = integer(fileformat.field(record, "times"), 1), _SOURCES[name](case, record)
    span, work, m = case.indices, case.work, source.unit * times
    if source.unit(span.start) <= 0:
        raise TooEarly("a period is not positive")
    fixed, spoiled = times, times * source.scale
    if name != "prime":  # a prime that divides "times" is excluded
        require(residue_of("a period", source.unit, 1, span, work) == 0, "a period is not whole")
        first = whole(m(span.start))
        work.multiply(2 * first.bit_length().bit_length(), first.bit_length())
        fixed = gcd(first, pow(spoiled, first.bit_length(), first))
        residue_of(
            "the fixed part of a period", m, fixed * spoiled if spoiled > 1 else 1, span, work
        )
    residue = whole(case.residue("the members modulo the fixed part of a period", fixed))
    gap = whole(residue - residue_of("an offset", source.offset, fixed, span, work)) % fixed
    r = source.offset
    if gap:
        rest = whole(residue_of("the rest of a period", m / fixed, fixed, span, work))
        require(gcd(rest, fixed) == 1, "the two parts of a period have a common factor")
        r += m / fixed * (gap * pow(rest, -1, fixed) % fixed)
    return Position(m, r + m * integer(record.get("laps", 0)), source, fixed, residue)


def _prime(case: Case, record: Json) -> Source:
    require(not case.family.base, "the prime is a form in the exponent of the index")
    prime = case.family.forms[case.form(record)]
    parts = case.lemmas.parts(case.term, case.indices)
    outcomes, varies = fermat.outcomes(parts, VARIABLE, prime, None, case.span, case.work)
    first = outcomes[0].residue
    residues = {r.known if r and not r.unknown else None for r in (o.residue for o in outcomes)}
    if first is None or len(residues) > 1 or None in residues:
        raise varies or Rejected("Fermat's theorem does not give the members modulo a prime")
    numbers = {integer(record["times"]), *(number for o in outcomes for number in o.excluded)}
    excluded = frozenset((prime, number) for number in numbers)
    return Source("prime", prime, Polynomial([whole(first.known)]), 1, excluded, tuple(outcomes))


def _given(case: Case, record: Json) -> Source:
    unit, offset = read_line(fileformat.field(record, "unit")), _offset(record)
    scale = integer(fileformat.field(record, "scale"), 1)
    left = multiple_of_value(case, record, unit)
    right = _times(scale, _less(case.term, offset))
    return Source(
        "given", unit, offset, scale, lemma=case.lemmas.divides(left, right, case.indices)
    )


def _induction(case: Case, record: Json) -> Source:
    """With "inner" = c, the ratio of consecutive quotients (w - r0)/l is 1 modulo c."""
    span, inner = read_span(record), integer(fileformat.field(record, "inner"), 1)
    unit, offset = read_line(fileformat.field(record, "unit")), _offset(record)
    require(case.family.base and span.start >= 0, "the index is not a power")
    require(case.span.within(span), "an induction does not reach all of its class")
    require(unit.constant == 0, "the unit of an induction is not a multiple of the index")
    indices, v = case.family.indices(span, case.work), _less(case.term, offset)
    ratio = case.family.base**span.step
    later = substitute(v, {"n": ("*", ratio, "n")})
    left = _times(inner * ratio, v)
    right = ("-", later, _times(ratio, v)) if inner > 1 else later
    step = case.lemmas.divides(left, right, indices)
    first = whole(unit(indices.start))
    w = case.lemmas.residue("the first member", case.term, inner * first, Span(indices.start, 0))
    quotient, rest = divmod(w - offset.constant, first)
    require(rest == 0, "an induction fails at its start")
    offset += unit * (quotient % inner)
    return Source("induction", unit * inner, offset, lemma=step, base=span.start, stride=span.step)


def _value(case: Case, record: Json) -> Source:
    require(case.span.step == 0, "a class has more than one value")
    unit = read_line(fileformat.field(record, "unit"))
    modulus = whole(unit(case.indices.start))
    require(modulus > 0, "a period is not positive")
    residue = whole(case.residue("a member", modulus))
    return Source("value", unit, Polynomial([residue - modulus * (2 * residue > modulus)]))


_SOURCES: dict[str, Callable[[Case, Json], Source]] = {
    "prime": _prime,
    "given": _given,
    "induction": _induction,
    "value": _value,
}


def _offset(record: Json) -> Polynomial:
    return Polynomial([integer(fileformat.field(record, "offset"))])


def _times(factor: fileformat.Number, tree: Expression) -> Expression:
    return tree if factor == 1 else ("*", factor, tree)


def _less(tree: Expression, offset: Polynomial) -> Expression:
    return ("+", tree, -offset.constant) if offset.constant else tree
