"""Counterexamples among the pseudoprimes to a base, which are too far apart to try every number."""

import re
from contextlib import suppress
from math import isqrt

from cfinite.factoring import probably_prime
from cfinite.tactics.counterexamples import fails_at
from cfinite.tactics.orders import order
from cfinite.tactics.pseudoprimes.forms import supposed_base
from cfinite.tactics.search import Search, TooLong
from proofs.kernel.goals import Goal
from proofs.kernel.theorems import Refutation
from proofs.language.formulas import Atom, atom, normal
from proofs.language.printing import NAMED_TESTS

_BOUND, _STEPS = 2_000_000, 400_000  # of the numbers that are listed; the price of that
_SPARE = 10  # times that price has to be left, so that no short attempt spends it
_UNSEEN, _POSSIBLE, _FAILS = range(3)
_SEEN = bytes([_POSSIBLE, _POSSIBLE, _FAILS]).ljust(256, b"\0")


def first_failure(goal: Goal, search: Search) -> Refutation | None:
    """For a goal whose one variable is a composite n with base^n = base modulo n."""
    base = supposed_base(goal)
    if base is None or search.work.limit - search.work.spent < _SPARE * _STEPS:
        return None
    (x,) = goal.variables
    supposed = (y for y in goal.hypotheses if isinstance(y, Atom) and y.relation in NAMED_TESTS)
    is_odd = any(y.arguments[0] == x for y in supposed) or goal.gives(normal(atom("odd", x)))
    listed = search.once(first_failure, (base, is_odd), lambda: _pseudoprimes(base, is_odd, search))
    with suppress(TooLong), search.at_most(_STEPS):
        for n in listed:
            if n in goal.range(x) and fails_at(goal, {x: n}, search):
                return search.refutation(goal, {x: n})
    return None


def _pseudoprimes(base: int, is_odd: bool, search: Search) -> list[int]:
    """If a prime p divides one, it is p modulo p times the order of the base."""
    search.work.spend(_STEPS + base.bit_length() * _STEPS // 1000)
    marks = bytearray([_FAILS if is_odd else _UNSEEN, _UNSEEN]) * (_BOUND // 2)
    for p in filter(probably_prime, range(2, isqrt(_BOUND) + 1)):
        step = p * (order(base % p, p, search.work) if base % p else 1)
        kept = marks[p * p :: step].translate(_SEEN)
        marks[p * p :: p] = bytes([_FAILS]) * len(range(p * p, _BOUND, p))
        marks[p * p :: step] = kept
    possible = (match.start() for match in re.finditer(bytes([_POSSIBLE]), marks))
    return [n for n in possible if pow(base, n, n) == base % n]
