"""Rules "no prime" and "no solution": a class of the variable holds no member."""

from dataclasses import dataclass
from math import gcd

from proofs.classical.cases import Case, Finding
from proofs.classical.hypotheses import hypothesis
from proofs.classical.polynomials import Polynomial
from proofs.classical.spans import TooEarly, residue_of
from proofs.fileformat import Json, field, integer, require


@dataclass(frozen=True)
class Empty(Finding):
    """The divisor divides this form all along the class; with 0, the form is never whole."""

    form: Polynomial
    divisor: int


def check_no_prime(case: Case, record: Json) -> Empty:
    form, span = case.family.forms[case.form(record)], case.span
    if residue_of("the fractional part of a prime", form, 1, span, case.work):
        return Empty(("member",), False, form, 0)
    first = int(form(span.start))
    divisor = gcd(first, int(form(span.at(1))))
    require(divisor > 1 and span.step, "a form has no fixed divisor")
    if first <= divisor:
        raise TooEarly("a form may be its fixed divisor")
    return Empty(("member",), False, form, divisor)


def check_no_solution(case: Case, record: Json) -> Empty:
    """A number divides the modulus of a hypothesis, and not its value."""
    (modulus, value), divisor = hypothesis(case, record), integer(field(record, "divisor"), 2)
    divides = residue_of("a modulus", modulus, divisor, case.span, case.work) == 0
    require(divides, "a number does not divide the modulus of a hypothesis")
    residue = case.lemmas.residue("the value of a hypothesis", value, divisor, case.span)
    require(residue, "a hypothesis may hold")
    return Empty(("member",), False, modulus, divisor)
