"""A hypothesis m | g on one class of the variable, and rule "consequence".

If a clause's modulus is c m, and c g divides its value as a sequence, the clause holds. Its value
is such a sequence when the member is linear, as 3k is.
"""

from dataclasses import dataclass
from fractions import Fraction

from proofs.fileformat import Json, Number, Rejected, field, integer, require
from proofs.language.arithmetic import simplest
from proofs.language.formulas import Atom
from proofs.language.terms import Term, multiply, substitute, unnamed
from proofs.rules.classical.classes import AtomRule, MemberClass, Truth, sides, without_sums
from proofs.rules.classical.indices import in_index
from proofs.rules.classical.polynomials import VARIABLE, Polynomial, as_polynomial
from proofs.rules.classical.sequences import SequenceLemma
from proofs.rules.classical.spans import TooEarly, residue_of
from proofs.rules.classical.symbols import Symbol, with_sign


@dataclass(frozen=True)
class Consequence(Truth):
    modulus: Term
    lemma: SequenceLemma
    value: Term
    symbol: Symbol | None


def given_divisibility(members: MemberClass, witness: Json) -> tuple[Polynomial, Term]:
    """The linear modulus of the "hypothesis" at a position, and its value, in the variable n."""
    position, hypotheses = integer(field(witness, "hypothesis"), 0), members.goal.hypotheses
    modulus = value = None
    match hypotheses[position : position + 1]:
        case (Atom("|", (left, right)),):
            modulus = members.expanded(left)
            value = in_index(without_sums(unnamed(right)), members.variable, 0, members.context)
    if modulus is None or modulus.degree > 1 or value is None:
        raise Rejected("there is no such hypothesis with a linear modulus")

    def residue(period: int) -> Number:
        if members.span.start < 1:
            raise TooEarly("a Kronecker symbol is taken at a value that is not positive")
        return residue_of("a Kronecker symbol", VARIABLE, period, members.span, members.work)

    return modulus, with_sign(value, residue, members.work)[0]


def multiple_of_value(members: MemberClass, witness: Json, multiple: Polynomial | None) -> Term:
    """c g, for a multiple c m of the modulus. By the hypothesis, that multiple divides it."""
    require(not members.base, "the hypothesis is about the exponent of the index")
    modulus, value = given_divisibility(members, witness)
    ratio = Fraction(multiple.slope) / modulus.slope if multiple and modulus.slope else 0
    require(ratio and modulus * ratio == multiple, "a form is no multiple of a hypothesis' modulus")
    return value if ratio == 1 else multiply(simplest(ratio), value)


@AtomRule
def consequence(members: MemberClass, atom: Atom, witness: Json) -> Consequence:
    """M | u(n), from the "hypothesis" at a position."""
    modulus, (value, symbol) = members.modulus(sides(atom)[0]), members.value(sides(atom)[1])
    left = multiple_of_value(members, witness, as_polynomial(modulus, "n", members.context))
    lemma = members.divides(left, substitute(value, {"n": members.term}))
    return Consequence(members, True, modulus, lemma, value, symbol)
