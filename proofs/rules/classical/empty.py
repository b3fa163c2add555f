"""Rules "no prime" and "no solution": a class holds no member, so any conclusion follows."""

from dataclasses import dataclass
from math import gcd

from proofs.fileformat import Json, field, integer, require
from proofs.kernel.goals import Context, Goal, Inference, given_term
from proofs.language.terms import Term
from proofs.rules.classical.classes import MemberClass, read_class
from proofs.rules.classical.hypotheses import given_divisibility
from proofs.rules.classical.polynomials import Polynomial
from proofs.rules.classical.spans import TooEarly, residue_of


@dataclass(frozen=True)
class Empty:
    """The divisor divides this form all along the class; with 0, the form is never whole.

    If the form is the modulus of a hypothesis, the divisor does not divide that one's `value`.
    """

    members: MemberClass
    form: Polynomial
    divisor: int
    value: Term | None = None


def no_prime(goal: Goal, witness: Json, context: Context) -> Inference:
    """A "form" that a hypothesis calls prime is never whole, or has a fixed proper divisor."""
    return Inference(facts=without_prime(read_class(goal, witness, context), witness))


def no_solution(goal: Goal, witness: Json, context: Context) -> Inference:
    """A "divisor" divides the modulus of the "hypothesis" at a position, and not its value."""
    return Inference(facts=without_solution(read_class(goal, witness, context), witness))


def without_prime(members: MemberClass, witness: Json) -> Empty:
    form, span = members.form(given_term(field(witness, "form"))), members.span
    if residue_of("the fractional part of a prime", form, 1, span, members.work):
        return Empty(members, form, 0)
    first = int(form(span.start))
    divisor = gcd(first, int(form(span.at(1))))
    require(divisor > 1 and span.step, "a form has no fixed divisor")
    if first <= divisor:
        raise TooEarly("a form may be its fixed divisor")
    return Empty(members, form, divisor)


def without_solution(members: MemberClass, witness: Json) -> Empty:
    modulus, value = given_divisibility(members, witness)
    divisor, span = integer(field(witness, "divisor"), 2), members.span
    divides = residue_of("a modulus", modulus, divisor, span, members.work) == 0
    require(divides, "a number does not divide the modulus of a hypothesis")
    residue = members.residue_of_term("the value of a hypothesis", value, divisor, span)
    require(residue, "a hypothesis may hold")
    return Empty(members, modulus, divisor, value)
