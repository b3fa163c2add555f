"""A zero by products: a sum of products, each of d factors that vanish, vanishes to order d.

Rule "identity" proves, for a base prime to p and for m = start, start + step, ..., that

    scale * base^m * s(m) = the sum of c * (a product of factors)

    {"rule": "product", "scale", "base", "start", "step", "terms": [[c, [positions of factors]]],
     "factors": [{"coefficients", "initial", "zeros": [the reasons why it vanishes]}]}
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from proofs.fileformat import field, integer, integers, items, require
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import equal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, add, multiply, power
from proofs.primes import valuation
from proofs.ring import Terms
from proofs.rules.identity.rule import along, verify
from proofs.rules.valuations.expansions import read_sequence, terms_of
from proofs.rules.valuations.limit import Limit, read_limit
from proofs.rules.valuations.norm import Norm, read_norm


@dataclass(frozen=True)
class Product:
    """The identity calls the sequence s, and its factors g0, g1, ...."""

    identity: Goal
    factors: tuple[Recurrence, ...]
    start: int
    unit: int  # the part of the identity's step that is prime to p
    terms: tuple[tuple[int, ...], ...]
    zeros: tuple[tuple[Limit | Norm, ...], ...]  # for each factor

    @cached_property
    def steps(self) -> int:
        """The price of `order`."""
        of_factors = sum(1 + sum(zero.steps for zero in reasons) for reasons in self.zeros)
        return of_factors + sum(1 + len(term) // 16 for term in self.terms)

    def order(self, residue: int, modulus: int) -> int:
        if modulus % self.unit or (residue - self.start) % self.unit:
            return 0
        orders = [order_of(reasons, residue, modulus) for reasons in self.zeros]
        return min(sum(orders[position] for position in term) for term in self.terms)


Zero = Limit | Norm | Product


def order_of(zeros: Sequence[Zero], residue: int, modulus: int) -> int:
    """The order to which these reasons show a sequence to vanish on a class."""
    return max((zero.order(residue, modulus) for zero in zeros), default=0)


def read_zero(record: object, terms: Terms, p: int, context: Context) -> Zero:
    if field(record, "rule") == "product":
        return _read_product(record, terms, p, context)
    return _read_simple_zero(record, terms, p, context)


def _read_simple_zero(record: object, terms: Terms, p: int, context: Context) -> Limit | Norm:
    rule = field(record, "rule")
    require(rule in ("limit", "norm"), "the reason for a zero is unknown")
    if rule == "limit":
        return read_limit(record, terms, p)
    return read_norm(record, terms, p, context)


def _read_product(record: object, terms: Terms, p: int, context: Context) -> Product:
    work, scale = terms.work, integer(field(record, "scale"), 1)
    start, step = integer(field(record, "start"), 0), integer(field(record, "step"), 1)
    base = integer(field(record, "base"))
    require(base % p, "the base of a product is not prime to p")
    unit = valuation(step, p, work)[1]
    reaches_high_powers = start % (step // unit) == 0
    require(reaches_high_powers, "a product holds on no high power of p")
    factors, zeros = [], []
    for position, listed in enumerate(items(field(record, "factors"))):
        factors.append(read_sequence(listed, f"g{position}"))
        own, reasons = terms_of(factors[-1], context), items(field(listed, "zeros"))
        zeros.append(tuple(_read_simple_zero(reason, own, p, context) for reason in reasons))
    pairs = (items(pair, 2) for pair in items(field(record, "terms")))
    products = [(integer(c), integers(positions, 0)) for c, positions in pairs]
    require(products, "a product has no terms")
    are_listed = all(position < len(zeros) for _, term in products for position in term)
    require(are_listed, "a factor of a product is not listed")
    right = add(*(multiply(c, *(Call(factors[i], "n") for i in term)) for c, term in products))
    s = Call(Recurrence(terms.coefficients, terms.initial), "n")
    left = multiply(scale, *[power(base, "n")] * (base != 1), s)
    identity = along(equal(left, right), start, step)
    verify(identity, context)
    positions = tuple(term for _, term in products)
    return Product(identity, tuple(factors), start, unit, positions, tuple(zeros))
