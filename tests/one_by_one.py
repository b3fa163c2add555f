"""Families with one parameter, judged a member at a time by arithmetic that the checker lacks."""

from fractions import Fraction
from functools import cache
from itertools import islice
from math import prod

import direct
from flint import fmpz, fmpz_mod_ctx, fmpz_mod_mat, nmod_poly


def is_prime(x):
    return x.denominator == 1 and x > 1 and bool(fmpz(int(x)).is_probable_prime())


def kronecker(d, n):
    twos = (n & -n).bit_length() - 1
    return [0, 1, 0, -1, 0, -1, 0, 1][d % 8] ** twos * int(fmpz(d).jacobi(n >> twos))


@cache
def term(sequence, index, modulus):
    """By a power of the companion matrix."""
    c, initial, ring = sequence.coefficients, sequence.initial, fmpz_mod_ctx(modulus)
    k, steps = len(c), index - sequence.offset - len(initial) + 1
    if steps <= 0:
        return initial[steps - 1]
    step = fmpz_mod_mat([list(c)] + [[int(j == i) for j in range(k)] for i in range(k - 1)], ring)
    power = step
    for bit in bin(steps)[3:]:
        power = power * power * step if bit == "1" else power * power
    return sum(int(power[0, j]) * initial[-1 - j] for j in range(k))


def value(node, sequences, n, modulus=None):
    """The value of a clause, modulo the modulus where a term or a power is taken."""
    if not isinstance(node, tuple):
        return n if node == "n" else node
    if node[0] == "kronecker":
        return kronecker(node[1], n)
    if node[0] == "call":
        return term(sequences[node[1]], value(node[2], sequences, n), modulus)
    if node[0] == "^":
        return pow(value(node[1], sequences, n, modulus), value(node[2], sequences, n), modulus)
    first, *others = (value(part, sequences, n, modulus) for part in node[1:])
    if node[0] == "-":
        return first - others[0] if others else -first
    return {"+": sum, "*": prod}[node[0]]([first, *others])


def meets(condition, n):
    sequences = dict(condition.sequences)
    for clause in condition.clauses:
        modulus = abs(int(direct.evaluate(clause.modulus, {}, n)))
        if modulus > 1 and value(clause.value, sequences, n, modulus) % modulus:
            return False
        if modulus == 0 and direct.evaluate(clause.value, sequences, n):
            return False
    nature = "prime" if is_prime(n) else "composite" if n > 1 else "neither"
    return n % condition.step == condition.residue and condition.nature in ("", nature)


def is_member(statement, t):
    family = statement.family

    def at(tree):
        return direct.evaluate(tree, dict(family.sequences), t)

    def splits(p):
        f = nmod_poly([*(-c for c in reversed(statement.f)), 1], int(p))
        return len(f.roots()) == len(statement.f)

    return (
        t in range(family.start, t + 1, family.step)
        and t not in family.without
        and all(is_prime(at(tree)) for tree in family.primes)
        and all(splits(at(tree)) for tree in family.splits)
        and all(at(tree) > 3 and not is_prime(at(tree)) for tree in family.composites)
        and (not family.given or meets(family.given, t))
    )


def member(family, t):
    return direct.evaluate(
        family.term, dict(family.sequences), family.base**t if family.base else t
    )


def passes(statement, n):
    if Fraction(n).denominator > 1 or n < 1:
        return False
    if statement.test:
        return direct.is_pseudoprime(statement.test, int(n))
    return meets(statement.condition, int(n))


def verdicts(statement, count, bits, reach=3000):
    """(t, whether it passes) for the first members, until they grow longer than so many bits."""
    family = statement.family
    values = range(family.start, family.start + reach * family.step, family.step)
    for t in islice((t for t in values if is_member(statement, t)), count):
        if family.base and family.base**t > bits:
            return
        n = member(family, t)
        if n.numerator.bit_length() > bits:
            return
        yield t, passes(statement, n)


def assert_true(result, count=12, bits=250, reach=400):
    """What the checker returned agrees with each of the first members."""
    seen = dict(verdicts(result.statement, count, bits, reach))
    exact = result.repair if result.verdict == "refuted" else result
    if result.verdict == "refuted":
        (first,) = result.point
        assert is_member(result.statement, first) and not seen.get(first)
        assert not result.smallest or all(passed for t, passed in seen.items() if t < first)
    if result.verdict == "proved":
        assert all(seen.values())
    elif exact:
        for t, passed in seen.items():
            listed = t % exact.modulus in exact.residues and t not in exact.without
            assert passed == direct.in_boxes((t,), exact.boxes) == (listed or t in exact.extra), t
    return seen
