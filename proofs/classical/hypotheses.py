"""The hypothesis m | g of a family on one class, and rule "consequence".

If a clause's modulus is c m, and c g divides its value as a sequence, the clause holds. Its value
is such a sequence when the member is linear, as 3k is.
"""

from dataclasses import dataclass
from fractions import Fraction

from proofs.classical.cases import Case, Finding, conductor, symbol
from proofs.classical.polynomials import VARIABLE, Polynomial, as_polynomial, simplest
from proofs.classical.spans import residue_of, substitute
from proofs.congruences.conditions import Divides, symbol_of, with_symbol
from proofs.fileformat import Json, Rejected, field, integer, require
from proofs.identities import Expression


@dataclass(frozen=True)
class Consequence(Finding):
    modulus: Expression
    sign: int | None  # of the clause's Kronecker symbol


def hypothesis(case: Case, record: Json) -> tuple[Polynomial, Expression]:
    """A clause of `given` on this class: its linear modulus, and its value."""
    clauses = case.family.given.clauses if case.family.given else ()
    i = integer(field(record, "hypothesis"), 0)
    clause = clauses[i] if i < len(clauses) else None
    modulus = as_polynomial(clause.modulus) if isinstance(clause, Divides) else None
    if clause is None or modulus is None or modulus.degree > 1:
        raise Rejected("there is no such hypothesis with a linear modulus")
    if (d := symbol_of(clause.value)) is None:
        return modulus, clause.value
    residue = residue_of("a Kronecker symbol", VARIABLE, conductor(d), case.span, case.work)
    return modulus, with_symbol(clause.value, symbol(d, residue))


def multiple_of_value(case: Case, record: Json, multiple: Polynomial | None) -> Expression:
    """c g, for a multiple c m of the modulus. By the hypothesis, that multiple divides it."""
    require(not case.family.base, "the hypothesis is about the exponent of the index")
    modulus, value = hypothesis(case, record)
    ratio = Fraction(multiple.slope) / modulus.slope if multiple and modulus.slope else 0
    require(ratio and modulus * ratio == multiple, "a form is no multiple of a hypothesis' modulus")
    return value if ratio == 1 else ("*", simplest(ratio), value)


def check_consequence(case: Case, record: Json) -> Consequence:
    i = case.clause(record)
    modulus, (value, sign) = case.modulus(i), case.value(i)
    left = multiple_of_value(case, record, as_polynomial(modulus))
    case.lemmas.divides(left, substitute(value, {"n": case.term}), case.indices)
    return Consequence(("clause", i), True, modulus, sign)
