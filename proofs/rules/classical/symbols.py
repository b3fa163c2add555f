"""The Kronecker symbol (d/n) in a clause. For n > 0 it is fixed by the residue of n."""

from collections.abc import Callable
from typing import NamedTuple

from proofs.fileformat import Number, Rejected
from proofs.kronecker import paid_kronecker
from proofs.language.terms import Apply, Term, transform, walk
from proofs.work import Work


class Symbol(NamedTuple):
    """(d/n) is this sign."""

    d: int
    sign: int


def _top(value: Term) -> int | None:
    """The d of the first symbol (d/n) in a term."""
    for part in walk(value):
        match part:
            case Apply("kronecker", (int(d), "n")) if d:
                return d
    return None


def with_sign(
    value: Term, residue: Callable[[int], Number], work: Work
) -> tuple[Term, Symbol | None]:
    """The term with a sign for its symbol, and that symbol, for the positive n with these residues.

    The period is |d| or 4|d|; for d = 3 modulo 4, only on the odd n.
    """
    if (d := _top(value)) is None:
        return value, None
    period = abs(d) if d % 4 < 2 else 4 * abs(d)
    r = residue(period)
    if not isinstance(r, int) or (d % 4 == 3 and r % 2 == 0):
        raise Rejected("a residue does not fix a Kronecker symbol")
    sign, symbol = paid_kronecker(d, r + period, work), Apply("kronecker", (d, "n"))
    return transform(value, lambda part: sign if part == symbol else None), Symbol(d, sign)
