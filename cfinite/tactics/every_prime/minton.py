"""A sequence as a sum of parts, each of which a law reduces modulo a prime.

By Minton (Proc. AMS 142, 2014), a recurrence with u(p) = u(1) modulo almost all primes is in
essence a rational combination of power sums. Partial fractions find the combination.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import lcm

from cfinite.sequence import Sequence
from cfinite.tactics.classical.fitting import guesses, padded, parts_of
from cfinite.tactics.every_prime.conditions import Conditions
from cfinite.tactics.goals import applications
from cfinite.tactics.reductions import instance
from cfinite.tactics.search import TooLong
from proofs.building import IDENTITY, each, from_wider
from proofs.fileformat import Json, Number, Rejected
from proofs.kernel.goals import Goal
from proofs.language.formulas import at_least, equal, power_sums, whole
from proofs.language.printing import letters
from proofs.language.ranges import Range
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    Sum,
    Term,
    add,
    combination,
    multiply,
    operation,
    power,
    substitute,
    variables,
    walk,
)
from proofs.rules.classical.spans import Span

_MOST_TERMS = 48  # from which the recurrence of a sum is guessed
_FARTHEST = 1000  # shift of an index
_SHARE = 100  # of the limit, for a guess
Summand = tuple[Number, Term | None]


def in_parts(call: Call, shift: int, names: Iterator[str], conditions: Conditions) -> Json | None:
    """The law that writes u(N) as a sum of parts at N - shift, unless u is its own only part."""
    u, sequence = call.sequence, Sequence(call.sequence.coefficients, call.sequence.initial)
    if any(c.denominator != 1 for c in sequence.coefficients) or abs(shift - u.offset) > _FARTHEST:
        return None
    conditions.search.work.spend(200 + len(u.initial) ** 3)
    skipped = max(0, shift - u.offset)
    parts, rest = parts_of(sequence.shift(skipped), u.offset + skipped - shift)
    n = letters(["n"], variables(call.index) - {"n"} | {u.name})["n"]
    index = add(n, -shift) if shift else n
    summands = [_summand(part, index, names) for part in parts]
    if rest:
        weight, term = _whole_part(rest, index, names)
        summands.append((weight, multiply(index, term)))
    total = combination([x for x in summands if x])
    is_itself = any(
        replace(x.sequence, name=u.name) == u for x in walk(total) if isinstance(x, Call)
    )
    if is_itself or not all(summands):
        return None
    first = max(shift, u.offset + len(sequence.initial) - sequence.order)
    general = Goal({n: Range(low=first)}, (), equal(Call(u, n), total))
    needed = [whole(call.index)] * (not isinstance(call.index, str)) + [at_least(call.index, first)]
    applies = each([conditions.proof(formula) for formula in needed])
    value = substitute(total, {n: call.index})
    conditions.known[equal(call, value)] = instance(general, {n: call.index}, IDENTITY, applies)
    return {"law": "equal", "value": value}


def _summand(part: Recurrence, index: Term, names: Iterator[str]) -> Summand | None:
    """None for a part of order 3 or more that is no multiple of power sums."""
    sums = power_sums(tuple(map(int, part.coefficients)))
    weight = Fraction(part.initial[0], len(part.initial))
    if len(part.initial) == 1:
        return weight, None if part.coefficients == (1,) else power(part.coefficients[0], index)
    if all(x == weight * y for x, y in zip(part.initial, sums.initial, strict=True)):
        return weight, Call(replace(sums, name=next(names)), index)
    return _whole_part(part, index, names) if len(part.initial) == 2 else None


def _whole_part(part: Recurrence, index: Term, names: Iterator[str]) -> tuple[Number, Term]:
    scale = lcm(*(value.denominator for value in part.initial))
    initial = tuple(int(value * scale) for value in part.initial)
    return Fraction(1, scale), Call(Recurrence(part.coefficients, initial, 0, next(names)), index)


def needs_a_recurrence(term: Term) -> bool:
    """Whether a term in one variable is a sum, has a square root in it, or joins shifts of one
    sequence of order 3 or more, as 2u(p+1) - u(p) does."""
    if len(variables(term)) != 1 or not isinstance(term, Apply):
        return len(variables(term)) == 1 and isinstance(term, Sum)
    long = {call for call in term.calls if len(call.sequence.coefficients) > 2}
    is_shifted = any(operation(call.index) in ("+", "-") for call in long)
    return (is_shifted and len(long) > 1) or bool(applications(term, "sqrt"))


def as_a_recurrence(term: Term, names: Iterator[str], conditions: Conditions) -> Json | None:
    """The law that writes such a term as one of a sequence."""
    (x,), search, guessed = variables(term), conditions.search, None
    if (first := conditions.goal.range(x).low) is None:
        return None

    def at(n: int) -> Number:
        return search.evaluator.rational(term, {x: n})

    with suppress(Rejected, TooLong), search.share(_SHARE):
        guessed = next(guesses(at, Span(first, 1), search.work, _MOST_TERMS), None)
    if guessed is None:
        return None
    value = Call(replace(padded(guessed), offset=first, name=next(names)), x)
    general = Goal({x: Range(low=first)}, (), equal(term, value))
    if not search.accepts(general, IDENTITY):
        return None
    conditions.known[general.conclusion] = from_wider(general, IDENTITY)
    return {"law": "equal", "value": value}
