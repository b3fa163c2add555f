"""An exact valuation, proved as by hand: one base case, and the lemma on lifting the exponent.

Each premise is computed again here. Where none fits, the proof by a step is told.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import gcd

from proofs.fileformat import Rejected
from proofs.language.terms import Apply, Term, add, apply, multiply
from proofs.primes import valuation
from proofs.render.mathematics import expression, number
from proofs.render.parts import Cite
from proofs.render.solutions import evaluator, unmetered
from proofs.render.valuations import p_adic
from proofs.render.valuations.structure import Case
from proofs.render.valuations.words import Words, call, power
from proofs.ring import Terms, X
from proofs.rules.powers import Members
from proofs.rules.valuations.expansions import Expansion
from proofs.rules.valuations.forms import Form, Valuer
from proofs.rules.valuations.limit import Limit
from proofs.work import Undecided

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
    if not case.estimate or not case.bounds.table or not case.is_exact:
        return None
    bounds, p = case.bounds, case.prime
    assert bounds.table
    expansion, members = bounds.expansion, Members(words.family, case.box, unmetered())
    is_whole = expansion.step == 1 and members.at_least(expansion.start)
    if not (expansion.is_plain and is_whole and expansion.symbol is None):
        return None
    valuer = Valuer(members, evaluator(), p=p)
    units = {zero.unit for zero in bounds.table.zeros if isinstance(zero, Limit)}
    for at in sorted({k * unit * p**h for unit in units for k in (1, 2) for h in range(_LEVELS)}):
        divides = members.spread(at) == at and expansion.index(members.first(at)) % at == 0
        if divides and (exact := _base_case(case.value, expansion, members, at, p)):
            with suppress(Rejected, Undecided):  # the index may be 0 on a wider box
                rest = Form(exact.found - valuation(at, p, members.work)[0])
                found = valuer.of_line(expansion.slope, expansion.shift) + rest
                if found == valuer.formula(case.other):
                    return exact
    return None


def _base_case(
    value: Term, expansion: Expansion, members: Members, at: int, p: int
) -> Exact | None:
    work, modulus = members.work, p ** (2 + _BITS // p.bit_length())
    terms, is_two = Terms(expansion.coefficients, expansion.initial, work), p == 2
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


def _two_powers(value: Term) -> tuple[int, str, int] | None:
    """(b, "+" or "-", c) for b^n + c^n or b^n - c^n, where 1^n is written 1."""
    match value:
        case Apply("+" | "-" as sign, (Apply("^", (int(b), "n")), Apply("^", (int(c), "n")))):
            return b, sign, c
        case Apply("+" | "-" as sign, (Apply("^", (int(b), "n")), 1)):
            return b, sign, 1
    return None


def tell(case: Case, exact: Exact, words: Words, cite: Cite) -> str:
    expansion, p, at = case.bounds.expansion, case.prime, exact.at
    index, v = words.index(expansion), partial(apply, "valuation", p)
    w: Term = index if at == 1 else "w"
    opening = f"Write ${expression(index)} = {expression(multiply(at, 'w'))}$. " * (at > 1)
    total = f"{words.of(v(case.value))} = {expression(add(v(w), exact.found))}"
    formula = words.asked(case)
    ending = f"${total}$" + f", which is ${formula}$" * (not total.endswith(f"= {formula}"))
    if pair := None if exact.depth else _two_powers(case.value):
        b, sign, c = pair
        base = expression(v(apply(sign, apply("^", b, at), apply("^", c, at) if c != 1 else 1)))
        odd = f", and ${expression(w)}$ is odd" * (sign == "+")
        return (
            f"{opening}Now ${base} = {exact.found}${odd}. By {p_adic.two_powers(cite)}, {ending}."
        )
    s, setting = words.ring(expansion, cite)
    congruence = rf"{expression(apply('^', 'x', at))} \equiv {number(exact.scalar)}"
    at_0, base = expression(call(s, 0)), expression(v(call(s, at)))
    return (
        rf"{setting} {opening}Now ${at_0} = 0$, ${congruence} \pmod{{{power(p, exact.depth)}}}$ "
        f"and ${base} = {exact.found}$. By {p_adic.first_term(cite)}, {ending}."
    ).strip()
