"""What is found on a box: it is settled, or it is to be split in one of these ways."""

from collections.abc import Callable
from dataclasses import dataclass
from math import gcd

from cfinite.factoring import quick_factors
from cfinite.tactics.orders import order
from cfinite.tactics.search import Stuck
from cfinite.tactics.splitting import Split
from proofs.kernel.steps import Proof
from proofs.rules.powers import Members, symbol_period

_TWOS = 2**12  # a symbol that still varies on the multiples of this is taken to go on so
_NO_PERIOD = "the Kronecker symbol has no period on even numbers: write them as 2^i*(2j+1), i>=1"


@dataclass(frozen=True)
class Settled:
    """A part of a condition holds on the whole box, or fails on all of it.

    `proof` builds the proof of that part, or of the negation of the whole condition.
    """

    holds: bool
    proof: Callable[[], Proof]


Finding = Settled | Split


class Indivisible(Stuck):
    """No rule settles a box, and it has no parts."""


def peel(members: Members, variable: int | None = None, doubt: str = "") -> Split:
    """Take the first value off a variable: by default the one in which members grow slowest."""
    if not members.moving:
        raise Indivisible(doubt or "a member is too large to compute with")
    if variable is None:
        shape, variable = members.shape, members.moving[0]
        for v in members.moving[1:]:
            if shape.compare(members.after(v), members.after(variable), members.work) < 0:
                variable = v
    return Split(1, 1, variable, doubt)


def towards_class(members: Members, modulus: int) -> Split:
    """A step towards boxes whose members agree modulo a number, which these do not yet."""
    splits, first = [], members.first(modulus)
    for v in members.moving:
        rise = members.rise(v, modulus)
        if not rise:
            continue
        if v not in members.raising:
            period = modulus // gcd(rise, modulus)
        elif gcd(first + rise, modulus) != gcd(first, modulus):
            return Split(1, 1, v)
        else:
            period = order(members.factor(v, modulus), modulus // gcd(first, modulus), members.work)
        splits.append((period, Split(quick_factors(period)[0][0], 0, v)))
    return min(splits)[1]


def towards_sign(members: Members, d: int) -> Split:
    """A step towards boxes on which kronecker(d, n) is constant, which it is not on this one."""
    for v in members.raising:
        if gcd(members.factor(v, abs(d)), d) > 1:
            return Split(1, 1, v)
    period = symbol_period(d, members.linear)
    if (line := members.shape.line) and members.linear_step % period:
        rest = period // gcd(period, members.linear_step)
        is_endless = d % 4 == 3 and members.linear % _TWOS == 0
        return Split(quick_factors(rest)[0][0], 0, line.variable, _NO_PERIOD * is_endless)
    odd = (v for v in members.raising if any(rise % 2 for rise in members.rises(v)))
    return Split(2, 0, next(odd))
