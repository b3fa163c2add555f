"""A residue that is the same all along an arithmetic progression.

Along a progression, an integer recurrence of order d obeys a monic recurrence of order d again, and
so do its differences. If d + 1 terms in a row agree modulo a number, all do.
"""

from collections.abc import Callable
from typing import NamedTuple

from proofs.fileformat import Number, Rejected, field, integer
from proofs.language.arithmetic import simplest
from proofs.rules.classical.polynomials import Polynomial
from proofs.shapes import within
from proofs.work import Work


class Span(NamedTuple):
    """The Progression start, start + step, ... A step of 0 makes it the one value."""

    start: int
    step: int

    def at(self, j: int) -> int:
        return self.start + self.step * j

    def within(self, other: "Span") -> bool:
        return within((self,), (other,))

    def has(self, t: int) -> bool:
        return within(((t, 0),), (self,))


class Varies(Rejected):
    """What a rule needs to be constant is not. `order` values in a row determine the later ones."""

    def __init__(self, what: str, value: Callable[[int], Number], order: int, span: Span) -> None:
        super().__init__(f"{what} is not the same throughout a class")
        self.value, self.order, self.span = value, order, span


class TooEarly(Rejected):
    """A rule applies only from a later value of the class on."""


def read_span(record: object) -> Span:
    return Span(integer(field(record, "start")), integer(field(record, "step"), 1))


def constant(what: str, value: Callable[[int], Number], order: int, span: Span) -> Number:
    """The one value on the span of a recurrence of this order, reduced modulo some number."""
    first = value(span.start)
    if span.step and any(value(span.at(j)) != first for j in range(1, order + 1)):
        raise Varies(what, value, order, span)
    return simplest(first)


def residue_of(what: str, polynomial: Polynomial, modulus: int, span: Span, work: Work) -> Number:
    """A fraction, if the polynomial's values are not whole."""
    bits = polynomial.bits + polynomial.degree * (abs(span.start) + span.step).bit_length()
    work.multiply(20 * (polynomial.degree + 2) ** 2, bits + modulus.bit_length())
    return constant(what, lambda t: polynomial(t) % modulus, polynomial.degree + 1, span)
