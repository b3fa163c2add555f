"""Rule "progression": a clause M | u(n) at the members n = w(t), which are r(t) modulo m(t).

If u obeys a monic integer recurrence of order d, so does u(r), u(r + m), u(r + 2m), ... So M
divides all of those terms if it divides the first d. These are divisibilities between sequences
in t, for rule "identity". For u less a "remainder" the order is d + 1, or d if constants obey u's
recurrence. If the remainder lies strictly between 0 and M, or -M and 0, the clause fails.

At order 2 there is a second way to fail. If M divides U(m), where U is the "lucas" sequence of u's
recurrence, then x^m is an integer modulo f and M, and it is a unit if M is prime to c2. So each
term of the progression is u(r) times a unit, and only u(r) needs a remainder.
"""

from dataclasses import dataclass
from math import gcd

from proofs.classical.cases import Case, Finding, recurrence_of, whole
from proofs.classical.members import read_expression
from proofs.classical.polynomials import Polynomial
from proofs.classical.positions import Position, locate
from proofs.classical.spans import substitute
from proofs.fileformat import Json, Number, field, integer, name, require
from proofs.identities import Expression, Recurrence


@dataclass(frozen=True)
class Progression(Finding):
    position: Position
    value: Expression  # u, with its Kronecker symbol filled in
    sign: int | None
    modulus: Expression
    multiples: tuple[Expression, ...]  # the first terms, less the remainder
    remainder: Expression  # 0 if the clause holds
    lucas: Expression | None  # U(m)


def check_progression(case: Case, record: Json) -> Progression:
    i, span = case.clause(record), case.indices
    modulus, (value, sign), position = case.modulus(i), case.value(i), locate(case, record)
    m, r = position.m, position.r
    require(0 <= r.slope <= m.slope, "an offset falls, or grows faster than its period")
    case.require_above(max(0, (r - m)(span.start)))  # so each member is r or lies after it
    law = recurrence_of(value, whole(r(span.start)), case).recurrence.coefficients
    order = len(law) + ("remainder" in record and sum(law) != 1)
    lucas = _scalar(case, record, law, modulus, m) if "lucas" in record else None
    terms = [substitute(value, {"n": (r + m * j).tree}) for j in range(1 if lucas else order)]
    multiples = terms
    remainder: Expression = 0
    if "remainder" in record:
        size = read_expression(record["remainder"], case.lemmas.sequences)
        side = integer(field(record, "side"))
        require(side in (1, -1), "the side of a remainder is 1 or -1")
        case.lemmas.exceeds(size, 0, span)
        case.lemmas.exceeds(("-", modulus, size), 0, span)
        remainder = size if side == 1 else ("-", size)
        multiples = [("-" if side == 1 else "+", term, size) for term in terms]
    for multiple in multiples:
        case.lemmas.divides(modulus, multiple, span)
    return Progression(
        goal=("clause", i),
        holds="remainder" not in record,
        position=position,
        value=value,
        sign=sign,
        modulus=modulus,
        multiples=tuple(multiples),
        remainder=remainder,
        lucas=lucas,
        excluded=position.source.excluded,
    )


def _scalar(
    case: Case, record: Json, law: tuple[Number, ...], modulus: Expression, m: Polynomial
) -> Expression:
    """U(m), once it is seen that a shift by m multiplies u by a unit."""
    lemmas, letter = case.lemmas, name(record["lucas"])
    require("remainder" in record, "a Lucas sequence serves only a clause that fails")
    require(len(law) == 2 and law[1], "the value of a clause does not have order 2")
    require(lemmas.sequences.get(letter) == Recurrence(law, (0, 1)), "a Lucas sequence is another")
    norm = abs(whole(law[1]))
    residue = whole(lemmas.residue("a modulus", modulus, norm, case.indices))
    require(gcd(residue, norm) == 1, "a modulus has a factor in common with a recurrence")
    term = ("call", letter, m.tree)
    lemmas.divides(modulus, term, case.indices)
    return term
