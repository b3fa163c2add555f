"""Rules "member residue", "growth" and "member period": the members modulo a fixed number."""

from dataclasses import dataclass

from proofs.fileformat import Json, Number, Rejected, field, integer, require
from proofs.language.formulas import Atom
from proofs.language.terms import Apply, Term
from proofs.rules.classical.classes import AtomRule, MemberClass, Truth, integral, sides
from proofs.rules.classical.sequences import SequenceLemma
from proofs.rules.classical.symbols import Symbol

_FRACTION = "the fractional part of the members"


@dataclass(frozen=True)
class Congruent(Truth):
    """The members are `residue` modulo `modulus`."""

    modulus: int
    residue: Number


@dataclass(frozen=True)
class Growing(Truth):
    lemma: SequenceLemma | None  # none for a polynomial


@dataclass(frozen=True)
class Periodic(Truth):
    """From `start` on, the `value` has this period modulo the modulus."""

    modulus: int
    period: int
    start: int
    value: Term
    symbol: Symbol | None


def residue_class(atom: Atom, member: Term) -> tuple[int, int] | None:
    """(d, r) if the atom says that the member is r modulo a positive integer d."""
    match atom.relation, atom.arguments:
        case "|", (int(d), x) if d > 0 and x == member:
            return d, 0
        case "|", (int(d), Apply("+" | "-" as sign, (x, int(c)))) if d > 0 and x == member:
            return d, (c if sign == "-" else -c) % d
    return None


@AtomRule
def member_residue(members: MemberClass, atom: Atom, witness: Json) -> Congruent:
    """Whether d | n - r. With d = 1 that is whether the members are whole."""
    if (asked := residue_class(atom, members.member)) is None:
        raise Rejected("the conclusion is not about the residue of the member")
    modulus, wanted = asked
    residue = members.residue("the residue of the members" if modulus > 1 else _FRACTION, modulus)
    return Congruent(members, residue == wanted, modulus, residue)


@AtomRule
def growth(members: MemberClass, atom: Atom, witness: Json) -> Growing:
    """n >= c, as the members are integers above c - 1."""
    match atom.relation, atom.arguments:
        case ">=", (member, int(least)) if member == members.member:
            integral(members.residue(_FRACTION, 1))
            return Growing(members, True, members.require_above(least - 1))
    raise Rejected("the conclusion is no lower bound of the member")


@AtomRule
def member_period(members: MemberClass, atom: Atom, witness: Json) -> Periodic:
    """Whether K | u(n), for a constant K. From "start" on, u has this "period" modulo K."""
    constant, term = members.expanded(sides(atom)[0]), sides(atom)[1]
    if constant is None or constant.degree or not isinstance(constant.constant, int):
        raise Rejected("the modulus is no fixed integer")
    modulus, (value, symbol) = integer(constant.constant, 1), members.value(term)
    start, period = integer(field(witness, "start"), 1), integer(field(witness, "period"), 1)
    u = members.integer_recurrence(value, start)

    def at(n: int) -> Number:
        return members.lemmas.term(u, n, modulus)

    repeats = all(at(n + period) == at(n) for n in range(start, start + u.order))
    require(repeats, "a period is none")
    members.require_above(start - 1)
    residue = integral(members.residue("the members modulo a period", period))
    holds = at(start + (residue - start) % period) == 0
    return Periodic(members, holds, modulus, period, start, value, symbol)
