"""Rules "product", "supposed", "factors" and "index": whether whole members are composite."""

from dataclasses import dataclass

from proofs.classical.cases import Case, Finding, factored
from proofs.classical.members import read_expression
from proofs.classical.spans import Span, TooEarly
from proofs.fileformat import Json, Rejected, field, integer, items, require
from proofs.identities import Expression


@dataclass(frozen=True)
class Counted(Finding):
    """The family's own clauses say whether the member is composite or prime."""

    composite: bool


@dataclass(frozen=True)
class Factors(Finding):
    multiplier: int
    factors: tuple[Expression, ...]


@dataclass(frozen=True)
class CompositeIndex(Finding):
    start: int  # the sequence is above 1 and rises from this index on


def check_product(case: Case, record: Json) -> Counted:
    if (product := factored(case.polynomial, case.family.forms)) is None:
        raise Rejected("the members are not products of the primes")
    composite = product.multiplier > 1 or sum(product.exponents) > 1
    return Counted(("nature",), composite == (case.question.nature == "composite"), composite)


def check_supposed(case: Case, record: Json) -> Counted:
    family = case.family
    require(family.formula in family.composites + family.primes, "no clause is about the member")
    composite = family.formula in family.composites
    return Counted(("nature",), composite == (case.question.nature == "composite"), composite)


def check_factors(case: Case, record: Json) -> Factors:
    """K w = x y, with integers x and y above K. A prime w would divide one, and the other K."""
    multiplier, lemmas, span = integer(field(record, "multiplier"), 1), case.lemmas, case.indices
    factors = [read_expression(x, lemmas.sequences) for x in items(field(record, "factors"), 2)]
    product = case.term if multiplier == 1 else ("*", multiplier, case.term)
    lemmas.equals(product, ("*", *factors), span)
    for factor in factors:
        require(lemmas.exceeds(factor, multiplier, span).recurrence.whole, "a factor is not whole")
    return Factors(("nature",), case.question.nature == "composite", multiplier, tuple(factors))


def check_index(case: Case, record: Json) -> CompositeIndex:
    """w(0) = 0 at order 2, so w(a) divides w(ab). A composite t has a divisor a with a^2 >= t."""
    family, start = case.family, integer(field(record, "start"), 1)
    require("n" in family.composites and not family.base, "the index is not said to be composite")
    w = case.lemmas.recurrence(case.term, Span(0, 1))
    require(w.recurrence.whole and w.order == 2, "the terms are not integers of order 2")
    require(w.span.start == 0 and w.recurrence.initial[0] == 0, "the terms do not begin with 0")
    require(case.lemmas.exceeds(case.term, 1, Span(start, 1)).strict, "the terms do not rise")
    if case.span.start <= (start - 1) ** 2:
        raise TooEarly("an index may have only small divisors")
    return CompositeIndex(("nature",), case.question.nature == "composite", start)
