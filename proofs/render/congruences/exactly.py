"""An exact valuation, proved as by hand: one base case, and the lemma on lifting the exponent.

Each premise is computed again here. Where none fits, the proof by rule "step" is told.
"""

from contextlib import suppress
from dataclasses import dataclass
from math import gcd

from proofs.congruences.bounds import Bounds
from proofs.congruences.cases import Case, is_exact, wanted
from proofs.congruences.conditions import symbol_of
from proofs.congruences.expansions import Expansion
from proofs.congruences.forms import Form, Valuer
from proofs.congruences.limit import Limit
from proofs.congruences.members import Members
from proofs.fileformat import Rejected
from proofs.identities import Expression
from proofs.render.congruences import lemmas
from proofs.render.congruences.words import Words, power, unmetered
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, number
from proofs.ring import X
from proofs.shapes import valuation

_LEVELS, _BITS = 4, 64  # factors p in the base case's index, and the precision of that case


@dataclass(frozen=True)
class Exact:
    """The index is a multiple of `at`, where the valuation is `found`. For a value b^n +- c^n
    that is all. Otherwise x^at is the number `scalar` modulo p^depth."""

    at: int
    found: int
    scalar: int = 0
    depth: int = 0


def find(case: Case, words: Words) -> Exact | None:
    """For the case's whole box, which may be wider than that of its evidence."""
    bounds, clause, p = case.evidence, words.condition.clauses[case.clause], case.prime
    if not isinstance(bounds, Bounds) or not bounds.table or not is_exact(clause):
        return None
    expansion, members = bounds.expansion, Members(words.family, case.box, unmetered())
    is_whole = expansion.step == 1 and members.at_least(expansion.start)
    if not (expansion.is_plain and is_whole and symbol_of(clause.value) is None):
        return None
    valuer = Valuer(members, p, [])
    units = {zero.unit for zero in bounds.table.zeros if isinstance(zero, Limit)}
    for at in sorted({k * unit * p**h for unit in units for k in (1, 2) for h in range(_LEVELS)}):
        divides = members.spread(at) == at and expansion.index(members.first(at)) % at == 0
        if divides and (exact := _base_case(clause.value, expansion, members, at, p)):
            with suppress(Rejected):  # the index may be 0 on a wider box
                rest = Form(exact.found - valuation(at, p, members.work)[0])
                if valuer.of_line(expansion.slope, expansion.shift) + rest == wanted(
                    clause, valuer
                ):
                    return exact
    return None


def _base_case(
    value: Expression, expansion: Expansion, members: Members, at: int, p: int
) -> Exact | None:
    work, modulus = members.work, p ** (2 + _BITS // p.bit_length())
    terms, is_two = expansion.terms(work), p == 2
    if not (term := terms.term(at, modulus)):
        return None
    found = valuation(term, p, work)[0]
    if (pair := _two_powers(value)) and (expansion.slope, expansion.shift) == (1, 0):
        b, sign, c = pair
        is_odd_multiple = members.in_class(at, 2 * at)
        applies = b * c % p and found > is_two and (sign == "-" or is_odd_multiple)
        return Exact(at, found) if applies else None
    scalar, *others = terms.power(X, at, modulus)
    depth = valuation(gcd(modulus, *others), p, work)[0]
    if expansion.initial[0] or scalar % p == 0 or found >= 2 * depth - is_two:
        return None
    depth = (found + is_two) // 2 + 1  # no more than is needed
    half = p**depth // 2 - is_two
    return Exact(at, found, (scalar + half) % p**depth - half, depth)


def _two_powers(value: Expression) -> tuple[int, str, int] | None:
    """(b, "+" or "-", c) for b^n + c^n or b^n - c^n, where 1^n is written 1."""
    match value:
        case ("+" | "-" as sign, ("^", int(b), "n"), ("^", int(c), "n")):
            return b, sign, c
        case ("+" | "-" as sign, ("^", int(b), "n"), 1):
            return b, sign, 1
    return None


def tell(case: Case, exact: Exact, words: Words, cite: Cite) -> str:
    assert isinstance(case.evidence, Bounds)
    expansion, p, at = case.evidence.expansion, case.prime, exact.at
    clause, index = words.condition.clauses[case.clause], words.index(expansion)
    w: Expression = index if at == 1 else "w"
    opening = f"Write ${expression(index)} = {expression(('*', at, 'w'))}$. " * (at > 1)
    total = f"{expression(('v', p, clause.value))} = {expression(('+', ('v', p, w), exact.found))}"
    formula = words.asked(clause, p)
    ending = f"${total}$" + f", which is ${formula}$" * (not total.endswith(f"= {formula}"))
    if pair := None if exact.depth else _two_powers(clause.value):
        b, sign, c = pair
        base = expression(("v", p, (sign, ("^", b, at), ("^", c, at) if c != 1 else 1)))
        odd = f", and ${expression(w)}$ is odd" * (sign == "+")
        return (
            f"{opening}Now ${base} = {exact.found}${odd}. By {lemmas.two_powers(cite)}, {ending}."
        )
    s, setting = words.ring(expansion, cite)
    congruence = rf"{expression(('^', 'x', at))} \equiv {number(exact.scalar)}"
    at_0, base = expression(("call", s, 0)), expression(("v", p, ("call", s, at)))
    return (
        rf"{setting} {opening}Now ${at_0} = 0$, ${congruence} \pmod{{{power(p, exact.depth)}}}$ "
        f"and ${base} = {exact.found}$. By {lemmas.first_term(cite)}, {ending}."
    ).strip()
