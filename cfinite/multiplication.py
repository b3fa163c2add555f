"""Find a(pn) as a polynomial in a(n) and its companions, by linear algebra on terms.

The companions are the elementary symmetric functions e_j(n) of the n-th powers of the roots. By
Newton's identities they suffice for power sums. Any other a(pn) is a form of degree p in a(n),
a(n+1), ..., so those are the last resort. The checker proves whatever is found.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from cfinite.expressions import as_recurrence
from cfinite.rationals import Rational, all_to_flint, from_flint, whole_number
from cfinite.reading import SequenceLike, as_sequence
from cfinite.sequence import MAX_ORDER, Sequence, recover
from cfinite.verdicts import Verdict, certify
from proofs import Rejected, identities
from proofs.identities import Evaluator, Expression, Relation
from proofs.work import DEFAULT_LIMIT, Work

MAX_MULTIPLE = 100
_SPARE_ROWS = 6
Polynomial = dict[tuple[int, ...], Rational]  # the coefficient of each tuple of exponents


class _Generator(NamedTuple):
    expression: Expression
    weight: int = 1
    definition: tuple[str, Sequence] | None = None


def express(
    target: Sequence, generators: Iterable[Sequence], degree: int, *, limit: int = DEFAULT_LIMIT
) -> Polynomial | None:
    """A polynomial in the generators, of least degree, that equals the target; or None.

    >>> lucas = as_sequence("lucas")
    >>> express(lucas.subsequence(2), [lucas, Sequence.geometric(-1)], 2)
    {(0, 1): -2, (2, 0): 1}
    """
    named = [(f"g{i}", as_sequence(generator)) for i, generator in enumerate(generators)]
    basis = [_Generator(("call", name, "n"), 1, (name, value)) for name, value in named]
    degree = whole_number(degree, "the degree", 0, MAX_MULTIPLE)
    work = Work(whole_number(limit, "the limit", 1))
    a = as_sequence(target)
    start = max(0, a.offset, *(value.offset for _, value in named))
    found = _solve(a, ("call", "a", "n"), basis, degree, start, work)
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
    for basis in _bases(a.starting_at(start), p, work):
        if found := _solve(a, ("call", "a", ("*", p, "n")), basis, p, start, work):
            return certify(found[1], limit)
    raise AssertionError("the shifts always suffice")


def _bases(a: Sequence, p: int, work: Work) -> Iterator[list[_Generator]]:
    basis, k = [_Generator(("call", "a", "n"))], a.order
    yield basis
    norm = (-1) ** (k + 1) * a.coefficients[-1] if k else 1
    if norm != 1 and k <= p:
        basis = [*basis, _Generator(("^", norm, "n"), k)]
        yield basis
    sums = Sequence.power_sums(a.coefficients)
    is_sums = sums.starting_at(a.offset) == a
    if is_sums or k <= 2:
        for j in range(1 + is_sums, min(p + 1, k)):
            if math.comb(k, j) > MAX_ORDER:
                break
            work.spend(j * j * math.comb(k, j) * 4)
            name = f"e{j}" if k > 3 else "b"
            basis = [*basis, _Generator(("call", name, "n"), j, (name, _elementary(sums, k, j)))]
            yield basis
    later = range(1, len(a.initial))
    yield [basis[0], *(_Generator(("call", "a", ("+", "n", i))) for i in later)]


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
    a: Sequence, target: Expression, basis: list[_Generator], degree: int, start: int, work: Work
) -> tuple[Polynomial, Relation] | None:
    """Take more terms until the linear system has no solution, or has one that can be proved."""
    defined = {"a": a} | dict(g.definition for g in basis if g.definition)
    sequences = {name: as_recurrence(value) for name, value in sorted(defined.items())}
    monomials = _monomials([g.weight for g in basis], degree, work)
    evaluator, rows, width = Evaluator(sequences, work), list[list[fmpq]](), len(monomials)
    while True:
        for n in range(start + len(rows), start + max(2 * len(rows), width + _SPARE_ROWS)):
            x = all_to_flint(evaluator.value(g.expression, n) for g in basis)
            row = [math.prod(map(pow, x, m), start=fmpq(1)) for m in monomials]
            rows.append([*row, *all_to_flint([evaluator.value(target, n)])])
            bits = max(value.height_bits() for value in rows[-1])
            work.spend(width * (len(basis) + (width + 20) * (100 + bits) // 10_000))
        reduced, rank = fmpq_mat(rows).rref()
        pivots = [next(j for j in range(i, width + 1) if reduced[i, j]) for i in range(rank)]
        if width in pivots:
            return None
        values = (from_flint(reduced[i, width]) for i in range(rank))
        polynomial = {monomials[j]: c for j, c in zip(pivots, values, strict=True) if c}
        used = {"a"} | {
            g.definition[0]
            for i, g in enumerate(basis)
            if g.definition and any(m[i] for m in polynomial)
        }
        needed = tuple(pair for pair in sequences.items() if pair[0] in used)
        statement = Relation(needed, target, "=", _as_expression(polynomial, basis), start)
        with suppress(Rejected):
            identities.prove(statement, None, work)
            return polynomial, statement


def _as_expression(polynomial: Polynomial, basis: list[_Generator]) -> Expression:
    terms = []
    for monomial, c in sorted(polynomial.items(), reverse=True):
        powers = [_power(g.expression, e) for g, e in zip(basis, monomial, strict=True) if e]
        powers.sort(key=lambda factor: factor[0] != "^" or isinstance(factor[1], tuple))
        factors = [abs(c)] * (abs(c) != 1 or not powers) + powers
        product = factors[0] if len(factors) == 1 else ("*", *factors)
        terms.append(product if c > 0 else ("-", product))
    return ("+", *terms) if len(terms) > 1 else next(iter(terms), 0)


def _power(base: Expression, e: int) -> Expression:
    if base[0] == "^":
        return ("^", base[1] ** e, "n") if base[1] ** e != 1 else ("^", base[1], ("*", e, "n"))
    return base if e == 1 else ("^", base, e)
