"""A prime that divides x^2 - D has (D/P) = 1, which by reciprocity leaves it few residues.

So a prime of 2^q - 1 with q odd is 1 or 7 modulo 8, since it divides (2^((q+1)/2))^2 - 2.
"""

from collections.abc import Iterator
from fractions import Fraction

from cfinite.tactics.every_prime.conditions import Conditions
from cfinite.tactics.factorisations import product, written
from cfinite.tactics.letters import Letters
from cfinite.tactics.search import Outcome
from proofs.building import after_lemma, rewritten
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, difference, divides, equal
from proofs.language.terms import (
    Call,
    Term,
    add,
    apply,
    divide,
    power,
    subtract,
    term_of,
    variables,
)
from proofs.rules.every_prime.laws import discriminant, lucas_sequences
from proofs.rules.polynomials import Algebra, Monomial, constant

Root = tuple[Term, Term, Term]  # x, D, and x^2 - D as a multiple of the term in a hypothesis


def square_roots(prime: Term, conditions: Conditions) -> Iterator[Root]:
    """The square roots modulo P that the hypotheses P | H suggest."""
    algebra = Algebra(conditions.search.work)
    for hypothesis in conditions.goal.hypotheses:
        match hypothesis:
            case Atom("|", (modulus, Call() as call)) if modulus == prime:
                yield from _of_a_lucas_term(call, conditions)
            case Atom("|", (modulus, value)) if modulus == prime:
                f = algebra.polynomial(value)
                for monomial, c in f if len(f) == 2 else ():
                    if monomial and isinstance(c, int) and (found := _halved(monomial, conditions)):
                        half, spare = found
                        root = written(algebra.plus([algebra.product(abs(c), half)]), algebra)
                        other = algebra.times(f - {(monomial, c)}, constant(-c * spare))
                        yield root, written(other, algebra), product([c * spare, value])


def _halved(monomial: Monomial, conditions: Conditions) -> tuple[Monomial, int] | None:
    """The square root of a monomial times a number, and that number."""
    algebra, half, spare = Algebra(conditions.search.work), set(), 1
    for base, e in monomial:
        if not conditions.is_whole(divide(written(e, algebra), 2)):
            e = algebra.plus(e, constant(1))
            if not (isinstance(base, int) and conditions.is_whole(divide(written(e, algebra), 2))):
                return None
            spare *= base
        half.add((base, algebra.times(e, constant(Fraction(1, 2)))))
    return frozenset(half), spare


def _of_a_lucas_term(call: Call, conditions: Conditions) -> Iterator[Root]:
    """From V(n)^2 - D U(n)^2 = 4 Q^n, where Q^n is constant."""
    u, n = call.sequence, call.index
    if not (len(u.coefficients) == len(u.initial) == 2 and u.whole_backwards and u.offset == 0):
        return
    first, second = map(Letters(conditions.goal).named, lucas_sequences(u, ["U", "V"]))
    norm, d = -u.coefficients[1], discriminant(u)
    if norm == -1 and not conditions.is_whole(divide(add(n, 1), 2)):
        norm = 1 if conditions.is_whole(divide(n, 2)) else 0
    if norm and isinstance(d, int) and u.initial in (first.initial, second.initial):
        is_first = u.initial == first.initial
        root = term_of(second, n) if is_first else product([d, term_of(first, n)])
        yield root, 4 * norm if is_first else -4 * norm * d, product([d, power(call, 2)])


def by_reciprocity(prime: Term, conditions: Conditions) -> Outcome | None:
    """A conclusion about the residue of the prime, from a table in which (D/P) is 1."""
    goal, search = conditions.goal, conditions.search
    if not (isinstance(prime, str) and goal.conclusion.variables == {prime}):
        return None
    is_odd = divides(2, subtract(prime, 1))
    for root, square, multiple in square_roots(prime, conditions):
        lemma = equal(apply("kronecker", square, prime), 1)
        if variables(square) or goal.gives(lemma):
            continue
        table = Proof("table", {"hypotheses": [len(goal.hypotheses)]})
        if not Conditions(goal.assuming(lemma, is_odd), search).accepted(goal.conclusion, table):
            continue
        if not goal.gives(is_odd):
            return conditions.after(is_odd, conditions.by_rule("odd prime", {}, is_odd))
        gap, plain = difference(power(root, 2), square), divides(prime, multiple)
        if gap != multiple:
            changes = [(gap, multiple, conditions.proof(equal(gap, multiple)))]
            conditions.known[divides(prime, gap)] = rewritten(
                plain, changes, conditions.proof(plain)
            )
        reason = conditions.by_rule("legendre", {"root": root}, lemma)
        return after_lemma(lemma, reason, table)
    return None
