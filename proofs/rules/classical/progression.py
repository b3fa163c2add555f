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

from proofs.fileformat import Json, Number, field, integer, require
from proofs.kernel.goals import given_sequence
from proofs.language.formulas import Atom
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, add, negate, substitute, subtract
from proofs.rules.classical.classes import AtomRule, MemberClass, Truth, integral, sides
from proofs.rules.classical.polynomials import Polynomial
from proofs.rules.classical.positions import Position, locate
from proofs.rules.classical.sequences import SequenceLemma, given_term_in_n
from proofs.rules.classical.symbols import Symbol


@dataclass(frozen=True)
class AlongProgression(Truth):
    position: Position
    value: Term  # u, with its Kronecker symbol filled in
    symbol: Symbol | None
    modulus: Term
    multiples: tuple[SequenceLemma, ...]  # the modulus divides the first terms less the remainder
    remainder: Term  # 0 if the clause holds
    lucas: SequenceLemma | None  # the modulus divides U(m)


@AtomRule
def progression(members: MemberClass, atom: Atom, witness: Json) -> AlongProgression:
    """M | u(n); or, with a "remainder" and its "side", the negation."""
    modulus, (value, symbol) = members.modulus(sides(atom)[0]), members.value(sides(atom)[1])
    span, position, holds = members.indices, locate(members, witness), "remainder" not in witness
    m, r = position.m, position.r
    require(0 <= r.slope <= m.slope, "an offset falls, or grows faster than its period")
    members.require_above(max(0, (r - m)(span.start)))  # so each member is r or lies after it
    law = members.integer_recurrence(value, integral(r(span.start))).recurrence.coefficients
    order = len(law) + (not holds and sum(law) != 1)
    lucas = _scalar(members, witness, law, modulus, m) if "lucas" in witness else None
    terms = [substitute(value, {"n": (r + m * j).term()}) for j in range(1 if lucas else order)]
    remainder: Term = 0
    if not holds:
        size, side = given_term_in_n(witness["remainder"]), integer(field(witness, "side"))
        require(side in (1, -1), "the side of a remainder is 1 or -1")
        members.exceeds(size, 0, span)
        members.exceeds(subtract(modulus, size), 0, span)
        remainder = size if side == 1 else negate(size)
        terms = [subtract(term, size) if side == 1 else add(term, size) for term in terms]
    multiples = tuple(members.divides(modulus, term) for term in terms)
    return AlongProgression(
        members, holds, position, value, symbol, modulus, multiples, remainder, lucas
    )


def _scalar(
    members: MemberClass, witness: Json, law: tuple[Number, ...], modulus: Term, m: Polynomial
) -> SequenceLemma:
    """That M divides U(m), once it is seen that a shift by m then multiplies u by a unit."""
    lucas = given_sequence(witness["lucas"])
    require("remainder" in witness, "a Lucas sequence serves only a clause that fails")
    require(len(law) == 2 and law[1], "the value of a clause does not have order 2")
    require(lucas == Recurrence(law, (0, 1), name=lucas.name), "a Lucas sequence is another")
    norm = abs(integral(law[1]))
    residue = integral(members.residue_of_term("a modulus", modulus, norm, members.indices))
    require(gcd(residue, norm) == 1, "a modulus has a factor in common with a recurrence")
    return members.divides(modulus, Call(lucas, m.term()))
