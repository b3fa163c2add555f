"""What a condition asks of n itself on a box: its residue class, and to be prime or composite."""

from functools import partial
from math import gcd

from cfinite.factoring import probably_prime, quick_factors
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.splits import Finding, Settled, peel, towards_class
from proofs.building import COMPUTE, failing
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, Not, at_least, atom
from proofs.primes import EXACT_BELOW
from proofs.rules.powers import Members


def in_class(problem: Problem, members: Members) -> Finding:
    assert problem.residue
    residue, step, proof = problem.allowed.residue, problem.allowed.modulus, Proof("residues")
    if members.in_class(residue, step):
        return Settled(True, lambda: proof)
    if residue not in members.residues(step):
        return Settled(
            False, partial(failing, problem.goal.conclusion, problem.residue.stated, proof)
        )
    return towards_class(members, step)


def of_nature(problem: Problem, members: Members, asked: Atom) -> Finding:
    """`asked` says that the member is prime, or that it is composite."""
    because: Formula
    if witness := _composite_witness(problem, members):
        because = atom("composite", problem.member)
    elif members.moving:
        endless = members.linear_step and members.at_least(2**16)
        return peel(members, doubt="the primes follow no finite pattern" if endless else "")
    elif members.at_least(2):
        because = atom("prime", problem.member)
    else:
        because = Not(at_least(problem.member, 2 if asked.relation == "prime" else 4))

    def proof() -> Proof:
        found = Proof("composite members", {"witness": witness}) if witness else COMPUTE
        if not witness and members.at_least(EXACT_BELOW):
            found = Proof("compute", {"primes": [problem.prime_record(members.values()["n"])]})
        if because == asked:
            return found
        denied = Proof("neither", {"because": because}, (found,))
        return failing(problem.goal.conclusion, asked, denied)

    return Settled(because == asked, proof)


def _composite_witness(problem: Problem, members: Members) -> int | None:
    """A proper factor of all members, or a witness for the least where that divides the others."""
    shape, values = members.shape, members.corner
    divisors = [f.base for f in shape.factors if f.exponent(values)]
    divisors.append(gcd(shape.linear_factor(values), members.linear_step))
    for divisor in sorted(quick_factors(d)[0][0] for d in divisors if d > 1):
        if members.at_least(divisor + 1):
            return divisor
    if members.linear_step or (n := members.values()["n"]) == 1:
        return None
    members.work.multiply(n.bit_length() // 8, n.bit_length())
    return None if probably_prime(n) else problem.search.witness(n)
