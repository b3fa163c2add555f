"""What a condition asks of n itself on a box: its residue class, and to be prime or composite."""

from itertools import count
from math import gcd

from cfinite.factoring import probably_prime, quick_factors
from families.congruences.search import Search
from families.congruences.splits import Outcome, Settled, peel, towards_class
from families.prover.curves import primality
from proofs.congruences.members import Members
from proofs.primes import shows_composite


def in_class(search: Search, members: Members) -> Outcome:
    residue, step = search.statement.residue, search.statement.step
    if members.in_class(residue, step):
        return Settled(True, {})
    if residue not in members.residues(step):
        return Settled(False, "residue")
    return towards_class(members, step)


def of_nature(search: Search, members: Members) -> Outcome:
    nature = search.statement.nature
    if witness := composite_witness(members):
        return Settled(nature == "composite", {"witness": witness})
    if members.moving:
        endless = members.linear_step and members.at_least(2**16)
        return peel(members, doubt="the primes follow no finite pattern" if endless else "")
    n = members.values()["n"]
    if n == 1:
        return Settled(False, "one")
    return Settled(nature == "prime", {"chain": [], **primality(n, search.work)})


def composite_witness(members: Members) -> int | None:
    """A proper factor of all members, or a witness for the least where that divides the others."""
    shape, point = members.shape, members.corner
    divisors = [f.base for f in shape.factors if f.exponent(point)]
    divisors.append(gcd(shape.linear_factor(point), members.linear_step))
    for divisor in sorted(quick_factors(d)[0][0] for d in divisors if d > 1):
        if members.at_least(divisor + 1):
            return divisor
    if members.linear_step or (n := members.values()["n"]) == 1:
        return None
    members.work.multiply(n.bit_length() // 8, n.bit_length())
    if probably_prime(n):
        return None
    return next(base for base in count(2) if shows_composite(base, n, members.work))
