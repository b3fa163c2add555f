"""The members of a family with one variable, which is given by a term and by hypotheses."""

from collections.abc import Iterable, Iterator
from itertools import count

from flint import fmpq_poly

from cfinite.errors import InputError
from cfinite.rationals import all_to_flint
from cfinite.tactics.classical.covering import Covering
from cfinite.tactics.search import Search
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language import printing
from proofs.language.formulas import Formula, whole
from proofs.language.terms import Named, Term, unnamed
from proofs.rules.classical.polynomials import as_polynomial
from proofs.rules.classical.spans import Span
from proofs.work import DEFAULT_LIMIT, Undecided, Work


def member_at(term: Term, hypotheses: Iterable[Formula], value: int | None = None) -> int:
    """The member at a value of the variable, or the first.

    >>> from proofs.language.formulas import at_least, atom
    >>> from proofs.language.terms import power, subtract
    >>> member_at(subtract(power(2, "p"), 1), [atom("prime", "p"), at_least("p", 8)])
    2047
    """
    try:
        family = _family(term, hypotheses, DEFAULT_LIMIT // 10 if value is None else DEFAULT_LIMIT)
        if value is None:
            value = next(filter(family.values.is_member, count(*family.span)))
        is_member, point = family.values.is_member(value), {family.variable: value}
        n = family.search.evaluator.value(term, point) if is_member else None
    except Undecided:
        raise InputError("that member is too far out, or has too many digits to write") from None
    except Rejected as error:
        raise InputError(str(error)) from None
    if not isinstance(n, int):
        raise InputError(f"this value gives no whole member of {printing.tight(unnamed(term))}")
    return n


def contains(term: Term, hypotheses: Iterable[Formula], n: int) -> bool:
    """Whether a number is one of the members."""
    try:
        return any(_solutions(_family(term, hypotheses, DEFAULT_LIMIT), term, n))
    except (Undecided, Rejected) as error:
        family = printing.tight(unnamed(term))
        raise InputError(f"cannot tell whether that is a member of {family}: {error}") from None


def _family(term: Term, hypotheses: Iterable[Formula], steps: int) -> Covering:
    member = Named("n", unnamed(term))
    return Covering(Goal.of(hypotheses, whole(member)), member, Search(Work(steps)))


def _solutions(family: Covering, term: Term, n: int) -> Iterator[bool]:
    """For each value at which the term is n, whether it gives a member."""
    is_member = family.values.is_member
    if polynomial := as_polynomial(term, family.variable, family.search):
        roots = fmpq_poly(all_to_flint((polynomial - n).coefficients)).roots()
        yield from (is_member(int(root.p)) for root, _ in roots if root.q == 1)
        return
    for t in filter(is_member, count(*family.span)):
        if (value := family.search.evaluator.rational(term, {family.variable: t})) == n:
            yield True
        elif value > n and family.settler.stays_above(Span(t, family.span.step), n):
            return
