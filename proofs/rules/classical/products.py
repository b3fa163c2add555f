"""Rules "fermat" and "coprime factors": a modulus that is a constant times prime linear forms.

Fermat's theorem gives the clause's value modulo each prime. If the primes are distinct, stand to
the first power and do not divide the constant, the product of all divides whatever each divides.
"""

from dataclasses import dataclass

from proofs.fileformat import Json, Rejected, require
from proofs.kernel.goals import given_term
from proofs.language.formulas import Atom, Not, divides
from proofs.language.terms import Term
from proofs.rules.classical.classes import AtomRule, MemberClass, Truth, integral, sides
from proofs.rules.classical.fermat import TermResidue, outcomes
from proofs.rules.classical.polynomials import Polynomial, as_polynomial
from proofs.rules.classical.spans import Span
from proofs.rules.classical.symbols import Symbol


@dataclass(frozen=True)
class AtPrime(Truth):
    prime: Polynomial
    outcomes: tuple[TermResidue, ...]
    value: Term
    symbol: Symbol | None


@dataclass(frozen=True)
class PrimeProduct:
    """A positive integer times powers of prime forms."""

    multiplier: int
    exponents: dict[Polynomial, int]

    def factors(self, variable: str) -> list[Term]:
        """The multiplier, unless it is 1 and there are forms; and each form once."""
        constant = [self.multiplier] if self.multiplier > 1 or not self.exponents else []
        return [*constant, *(form.term(variable) for form in self.exponents)]


def factored(term: Term, members: MemberClass) -> PrimeProduct | None:
    polynomial = members.expanded(term)
    if polynomial is None and members.division:  # the quotient may be a constant
        in_index = as_polynomial(members.modulus(term), "n", members.context)
        polynomial = None if in_index is None or in_index.degree else in_index
    if polynomial is None:
        return None
    exponents: dict[Polynomial, int] = {}
    for form in members.forms:
        bits = polynomial.bits + polynomial.degree * form.bits
        members.work.multiply(20 * (polynomial.degree + 1) ** 2, bits)
        while polynomial.degree and polynomial(form.root) == 0:
            polynomial = divmod(polynomial, form)[0]
            exponents[form] = exponents.get(form, 0) + 1
    rest = polynomial.constant
    if polynomial.degree or not isinstance(rest, int) or rest < 1:
        return None
    return PrimeProduct(rest, exponents)


@AtomRule
def fermat(members: MemberClass, atom: Atom, witness: Json) -> AtPrime:
    """Whether P | u(n), for a prime form P and members that are a polynomial."""
    modulus, term = sides(atom)
    prime, n = members.form(modulus), members.polynomial
    if n is None:
        raise Rejected("the members are no polynomial")
    value, symbol = members.value(term)
    integral(members.residue("the fractional part of the members", 1))
    least = integral(n(members.span.start))
    members.require_above(max(0, least - 1))
    members.integer_recurrence(value, least)
    parts, f = members.lemma("parts", value, Span(least, 1)), members.forms[prime]
    found, varies = outcomes(parts, n, prime, f, members.span, members.work)
    residues = [outcome.residue for outcome in found]
    holds = all(r is not None and not r.known and not r.unknown for r in residues)
    if not holds:
        norms = [residue.norm if residue else 0 for residue in residues]
        if not all(norms):
            raise varies or Rejected("Fermat's theorem does not settle a class")
        members.exclude(prime, (abs(norm.numerator) for norm in norms))
    members.exclude(prime, (number for outcome in found for number in outcome.excluded))
    return AtPrime(members, holds, prime, tuple(found), value, symbol)


@AtomRule
def coprime_factors(members: MemberClass, atom: Atom, witness: Json) -> Truth:
    """M | U, from F | U for each factor F. Or its negation, from that for the "factor" given."""
    modulus, value = sides(atom)
    if (product := factored(modulus, members)) is None:
        raise Rejected("the modulus is no product of the prime forms")
    factors = product.factors(members.variable)
    if "factor" in witness:
        factor = given_term(witness["factor"])
        is_listed = members.expanded(factor) in map(members.expanded, factors)
        require(is_listed, "a term is no factor of the modulus")
        return Truth(members, False, premises=(Not(divides(factor, value)),))
    require(set(product.exponents.values()) <= {1}, "the square of a prime divides the modulus")
    for prime in product.exponents:
        others = (other for other in product.exponents if other.slope != prime.slope)
        shared = (prime((prime - other).root) for other in others)
        members.exclude(prime, (p for p in shared if isinstance(p, int) and p > 1))
        members.exclude(prime, [product.multiplier])
    return Truth(members, True, premises=tuple(divides(factor, value) for factor in factors))
