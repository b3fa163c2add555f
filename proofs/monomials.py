"""A polynomial whose exponents are numbers as a flat sum of monomials. Nothing here is trusted.

>>> printing.expression(in_order(from_exponents([([0, 1], -2), ([2, 0], 1), ([0, 0], 3)], "PQ")))
'P^2 - 2*Q + 3'
"""

from collections.abc import Sequence

from proofs.fileformat import Number
from proofs.language import printing
from proofs.language.arithmetic import simplest
from proofs.language.terms import Term, add, divide, multiply, negate, power
from proofs.rules.identity.parameters import Expansion, from_exponents
from proofs.rules.polynomials import ONE, ZERO, Base, Polynomial, Unknown, as_number, constant_term


def to_exponents(f: Polynomial, bases: Sequence[Base]) -> list[tuple[list[Number], Number]]:
    """Each monomial as an exponent for each base, and then its coefficient."""
    return [([constant_term(dict(m).get(x, ZERO)) for x in bases], simplest(c)) for m, c in f]


def in_order(f: Polynomial) -> Term:
    """By falling powers of the first letter, and then of the next."""
    bases = sorted({base for monomial, _ in f for base, _ in monomial}, key=_rank)

    summands: list[Term] = []
    for row, c in sorted(to_exponents(f, bases), reverse=True):
        pairs = zip(map(base_term, bases), row, strict=True)
        factors = [x if e == 1 else power(x, e) for x, e in pairs if e]
        parts = factors if factors and abs(c) == 1 else [max(c, -c), *factors]
        term = parts[0] if len(parts) == 1 else multiply(*parts)
        summands.append(term if c > 0 else negate(term) if factors else c)
    return add(*summands) if len(summands) > 1 else summands[0] if summands else 0


def multiplied_out(term: Term, expansion: Expansion) -> Term:
    """A term whose indices are numbers, as a polynomial or a quotient of two."""
    top, bottom = map(expansion.reduced, expansion.quotient(term))
    top, bottom = (expansion.times(f, clearing(top, bottom)) for f in (top, bottom))
    return in_order(top) if bottom == ONE or not top else divide(in_order(top), in_order(bottom))


def clearing(*polynomials: Polynomial) -> Polynomial:
    """The least monomial that leaves them no negative number as an exponent."""
    highest: dict[Base, Number] = {}
    for base, e in (pair for f in polynomials for monomial, _ in f for pair in monomial):
        highest[base] = max(highest.get(base, 0), -(as_number(e) or 0))
    return from_exponents([([*highest.values()], 1)], [*highest])


def base_term(base: Base) -> Term:
    return base.term if isinstance(base, Unknown) else base


def _rank(base: Base) -> tuple[bool, str]:
    return isinstance(base, Unknown), printing.expression(base_term(base))
