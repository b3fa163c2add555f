"""Rule "prime factor": a clause at polynomial members, modulo one of the primes of its modulus.

Rule "fermat" gives the clause's value modulo that prime. If it is 0 for each prime, and these are
distinct, stand to the first power and do not divide the constant factor, their product divides it.
"""

from dataclasses import dataclass

from proofs.classical import fermat
from proofs.classical.cases import Case, Finding, Product, recurrence_of
from proofs.classical.members import linear_forms
from proofs.classical.polynomials import Polynomial
from proofs.classical.spans import Span
from proofs.fileformat import Json, Rejected, require


@dataclass(frozen=True)
class AtPrime(Finding):
    prime: Polynomial
    outcomes: tuple[fermat.Outcome, ...]
    sign: int | None  # of the clause's Kronecker symbol


def check_prime_factor(case: Case, record: Json) -> AtPrime:
    i, j, forms = case.clause(record), case.form(record), case.family.forms
    modulus, n, prime = case.factors_of_modulus(i), case.polynomial, forms[j]
    if not (n and modulus and modulus.exponents[j]):
        raise Rejected("a prime is not a factor of the modulus at a polynomial")
    value, sign = case.value(i)
    least = int(n(case.span.start))
    case.require_above(least - 1)
    recurrence_of(value, least, case)
    parts = case.lemmas.parts(value, Span(least, 1))
    f = case.statement.f if prime in linear_forms(case.family.splits) else None
    outcomes, varies = fermat.outcomes(parts, n, prime, f, case.span, case.work)
    residues = [outcome.residue for outcome in outcomes]
    numbers = {number for outcome in outcomes for number in outcome.excluded}
    holds = all(r is not None and not r.known and not r.unknown for r in residues)
    if holds:
        require(modulus.exponents[j] == 1, "the square of a prime divides the modulus")
        numbers |= {modulus.multiplier, *_coincidences(prime, forms, modulus)}
    else:
        norms = [residue.norm if residue else 0 for residue in residues]
        if not all(norms):
            raise varies or Rejected("Fermat's theorem does not settle a class")
        numbers |= {abs(norm.numerator) for norm in norms}
    excluded = frozenset((prime, number) for number in numbers)
    return AtPrime(("prime", i, j), holds, prime, tuple(outcomes), sign, excluded=excluded)


def _coincidences(prime: Polynomial, forms: tuple[Polynomial, ...], modulus: Product) -> set[int]:
    """The values at which the prime equals another of the modulus."""
    others = (form for form, e in zip(forms, modulus.exponents, strict=True) if e)
    values = (prime((prime - other).root) for other in others if other.slope != prime.slope)
    return {value for value in values if isinstance(value, int) and value > 1}
