"""A modulus as a power of a prime, times a cofactor."""

from collections.abc import Iterator
from typing import NamedTuple

from cfinite.factoring import probably_prime, quick_factors
from cfinite.tactics.factorisations import product, tidy, written
from cfinite.tactics.goals import given_primes, moving
from proofs.fileformat import size
from proofs.kernel.goals import Goal
from proofs.language.terms import Apply, Term, add, factors, substitute, variables
from proofs.primes import EXACT_BELOW
from proofs.rules.polynomials import Algebra

_WORD = 64  # bits of a number that is factored


class Modulus(NamedTuple):
    prime: Term
    exponent: Term = 1
    cofactor: Term = 1


def supposed_primes(goal: Goal) -> list[Term]:
    """The terms that a hypothesis says are prime, and that have more than one value."""
    return [term for term in dict.fromkeys(given_primes(goal)) if moving(term, goal)]


def at_supposed_primes(modulus: Term, goal: Goal, algebra: Algebra) -> Iterator[Modulus]:
    """The modulus as a power and a cofactor, for each prime of the hypotheses among its factors."""
    for prime in supposed_primes(goal):
        if variables(prime) <= variables(modulus):
            yield from _power_of(prime, modulus, algebra)


def at_a_number(modulus: Term, goal: Goal, algebra: Algebra) -> Iterator[Modulus]:
    """A modulus such as 25 or 3^(k+1) as a prime power. A fixed variable counts as its value."""
    fixed = substitute(modulus, goal.fixed)
    listed = algebra.polynomial(fixed)
    if len(listed) != 1:
        return
    ((monomial, c),) = listed
    if c < 0 or size(c) > _WORD:
        return
    exponents: dict[object, Term] = {**dict(quick_factors(c.numerator))}
    exponents |= {p: -e for p, e in quick_factors(c.denominator)}
    for base, e in monomial:
        exponents[base] = add(written(e, algebra), exponents.get(base, 0))
    match list(exponents.items()):
        case [(int(p), exponent)] if p < EXACT_BELOW and probably_prime(p):
            yield Modulus(p, tidy(exponent, algebra))


def _power_of(prime: Term, modulus: Term, algebra: Algebra) -> Iterator[Modulus]:
    exponents, others = list[Term](), list[Term]()
    for factor in factors(modulus):
        match factor:
            case _ if algebra.are_equal(factor, prime):
                exponents.append(1)
            case Apply("^", (base, exponent)) if algebra.are_equal(base, prime):
                exponents.append(exponent)
            case _:
                others.append(factor)
    if exponents:
        yield Modulus(prime, tidy(add(*exponents), algebra), product(others))
    elif algebra.are_equal(modulus, prime):
        yield Modulus(prime)
