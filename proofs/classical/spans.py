"""Arithmetic progressions of a parameter, and rule "constant": a residue is the same all along one.

Along a progression, an integer recurrence of order d obeys a monic recurrence of order d again, and
so do its differences. If d + 1 terms in a row agree modulo a number, all do.
"""

from collections.abc import Callable
from dataclasses import dataclass

from proofs import printing
from proofs.classical.polynomials import Polynomial, simplest
from proofs.fileformat import Number, Rejected, field, integer
from proofs.identities import Expression
from proofs.work import Work


@dataclass(frozen=True, order=True)
class Span:
    """start, start + step, ... A step of 0 makes it the one value."""

    start: int
    step: int

    def at(self, j: int) -> int:
        return self.start + self.step * j

    def __contains__(self, t: int) -> bool:
        return t == self.start or (
            t > self.start and self.step > 0 and not (t - self.start) % self.step
        )

    def within(self, other: "Span") -> bool:
        return self.start in other and self.at(1) in other

    def along(self, node: Expression) -> Expression:
        """The expression at the n-th value of the span."""
        return substitute(node, {"n": Polynomial([self.start, self.step]).tree})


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


def substitute(node: Expression, values: dict[str, Expression]) -> Expression:
    """The expression with others in place of its variables."""
    return printing.renamed(node, values)
