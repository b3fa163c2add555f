"""Find a(pn) as a polynomial in a(n) and its companions, by linear algebra on terms.

The companions are the elementary symmetric functions e_j(n) of the n-th powers of the roots. By
Newton's identities they suffice for power sums. Any other a(pn) is a form of degree p in a(n),
a(n+1), ..., so those are the last resort. The checker proves whatever is found.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from cfinite.expressions import as_recurrence
from cfinite.rationals import Rational, all_to_flint, from_flint, whole_number
from cfinite.reading import SequenceLike, as_sequence
from cfinite.sequence import MAX_ORDER, Sequence, recover
from cfinite.verdicts import Verdict, certify
from proofs import Rejected
from proofs.building import IDENTITY
from proofs.kernel.goals import Context
from proofs.kernel.theorems import Claim, goal_of
from proofs.language.formulas import Statement, at_least, equal
from proofs.language.terms import Apply, Call, Term, add, multiply, negate, power
from proofs.rules.identity.rule import verify
from proofs.work import DEFAULT_LIMIT, Work

MAX_MULTIPLE = 100
_SPARE_ROWS = 6
Polynomial = dict[tuple[int, ...], Rational]  # the coefficient of each tuple of exponents


class _Generator(NamedTuple):
    term: Term
    weight: int = 1


def _term(name: str, sequence: Sequence, index: Term = "n") -> Call:
    return Call(as_recurrence(sequence, name), index)


def express(
    target: Sequence, generators: Iterable[Sequence], degree: int, *, limit: int = DEFAULT_LIMIT
) -> Polynomial | None:
    """A polynomial in the generators, of least degree, that equals the target; or None.

    >>> lucas = as_sequence("lucas")
    >>> express(lucas.subsequence(2), [lucas, Sequence.geometric(-1)], 2)
    {(0, 1): -2, (2, 0): 1}
    """
    sequences = [as_sequence(generator) for generator in generators]
    basis = [_Generator(_term(f"g{i}", value)) for i, value in enumerate(sequences)]
    degree = whole_number(degree, "the degree", 0, MAX_MULTIPLE)
    work = Work(whole_number(limit, "the limit", 1))
    a = as_sequence(target)
    start = max(0, a.offset, *(value.offset for value in sequences))
    found = _solve(_term("a", a), basis, degree, start, work)
    return found[0] if found else None


def multiplication_formula(
    sequence: SequenceLike, multiple: int, *, limit: int = DEFAULT_LIMIT
) -> Verdict:
    """The proved formula for a(multiple * n), with the fewest companions, past any pre-period.

    >>> multiplication_formula("powersum(2,1)", 3)
    <proved: a(3*n) = a(n)^3 - 3*(-1)^n*a(n), n >= 0>
    """
    a, p = as_sequence(sequence), whole_number(multiple, "the multiple", 2, MAX_MULTIPLE)
    work = Work(whole_number(limit, "the limit", 1))
    start = max(0, a.valid_from - a.order)
    for basis in _bases(a.starting_at(start), _term("a", a), p, work):
        if found := _solve(_term("a", a, multiply(p, "n")), basis, p, start, work):
            return certify(Claim(found[1], IDENTITY), limit)
    raise AssertionError("the shifts always suffice")


def _bases(a: Sequence, call: Call, p: int, work: Work) -> Iterator[list[_Generator]]:
    """Ever longer lists of generators for a sequence with no pre-period, whose term is `call`."""
    basis, k = [_Generator(call)], a.order
    yield basis
    norm = (-1) ** (k + 1) * a.coefficients[-1] if k else 1
    if norm != 1 and k <= p:
        basis = [*basis, _Generator(power(norm, "n"), k)]
        yield basis
    sums = Sequence.power_sums(a.coefficients)
    is_sums = sums.starting_at(a.offset) == a
    if is_sums or k <= 2:
        for j in range(1 + is_sums, min(p + 1, k)):
            if math.comb(k, j) > MAX_ORDER:
                break
            work.spend(j * j * math.comb(k, j) * 4)
            name = f"e{j}" if k > 3 else "b"
            basis = [*basis, _Generator(_term(name, _elementary(sums, k, j)), j)]
            yield basis
    later = range(1, len(a.initial))
    yield [basis[0], *(_Generator(Call(call.sequence, add("n", i))) for i in later)]


def _elementary(sums: Sequence, k: int, j: int) -> Sequence:
    """e_j(n), by Newton's identities on the power sums s(n), s(2n), ..., s(jn)."""

    def terms(count: int) -> list[fmpq]:
        s, values = all_to_flint(sums.terms(j * count)), []
        for n in range(count):
            e = [fmpq(1)]
            for m in range(1, j + 1):
                signed = ((-1) ** (i - 1) * e[m - i] * s[i * n] for i in range(1, m + 1))
                e.append(sum(signed, fmpq(0)) / m)
            values.append(e[j])
        return values

    return recover(terms, math.comb(k, j), 0)


def _monomials(weights: list[int], degree: int, work: Work) -> list[tuple[int, ...]]:
    """Exponents by rising weight, and within one weight those of the earlier generators first."""
    found: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    for w in weights:
        found = [(s + e * w, (*m, e)) for s, m in found for e in range((degree - s) // w + 1)]
        work.spend(len(found) ** 2)
    return [m for _, m in sorted(found, key=lambda pair: (pair[0], pair[1][::-1]))]


def _solve(
    target: Term, basis: list[_Generator], degree: int, start: int, work: Work
) -> tuple[Polynomial, Statement] | None:
    """Take more terms until the linear system has no solution, or has one that can be proved."""
    monomials = _monomials([g.weight for g in basis], degree, work)
    context, rows, width = Context(work), list[list[fmpq]](), len(monomials)
    while True:
        for n in range(start + len(rows), start + max(2 * len(rows), width + _SPARE_ROWS)):
            x = all_to_flint(context.evaluator.rational(g.term, {"n": n}) for g in basis)
            row = [math.prod(map(pow, x, m), start=fmpq(1)) for m in monomials]
            rows.append([*row, *all_to_flint([context.evaluator.rational(target, {"n": n})])])
            bits = max(value.height_bits() for value in rows[-1])
            work.spend(width * (len(basis) + (width + 20) * (100 + bits) // 10_000))
        reduced, rank = fmpq_mat(rows).rref()
        pivots = [next(j for j in range(i, width + 1) if reduced[i, j]) for i in range(rank)]
        if width in pivots:
            return None
        values = (from_flint(reduced[i, width]) for i in range(rank))
        polynomial = {monomials[j]: c for j, c in zip(pivots, values, strict=True) if c}
        statement = Statement((at_least("n", start),), equal(target, _as_term(polynomial, basis)))
        with suppress(Rejected):
            verify(goal_of(statement), context)
            return polynomial, statement


def _as_term(polynomial: Polynomial, basis: list[_Generator]) -> Term:
    terms = []
    for monomial, c in sorted(polynomial.items(), reverse=True):
        present = [(g.term, e) for g, e in zip(basis, monomial, strict=True) if e]
        present.sort(key=lambda pair: isinstance(pair[0], Call))  # a power of the norm comes first
        factors: list[Term] = [max(c, -c)] if abs(c) != 1 or not present else []
        factors += [_power(base, e) for base, e in present]
        product = factors[0] if len(factors) == 1 else multiply(*factors)
        terms.append(product if c > 0 else negate(product))
    return add(*terms) if len(terms) > 1 else next(iter(terms), 0)


def _power(base: Term, e: int) -> Term:
    match base:
        case Apply("^", (int() | Fraction() as norm, _)):
            return power(norm**e, "n") if norm**e != 1 else power(norm, multiply(e, "n"))
    return base if e == 1 else power(base, e)
