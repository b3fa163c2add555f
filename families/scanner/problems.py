"""A test or a condition, as a scan sees it: how a number is confirmed, and the engines' targets.

Every solution from `regular` on belongs to a target. One congruence is walked, and it gives a
target for each value of its Kronecker symbol. The others only thin out what that finds.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from families.primality import MAX_ORDER, Test
from families.scanner.targets import Check, Form, Target, symbol_table

if TYPE_CHECKING:
    from families.conditions import Condition

_IN_TURN = "the reference engine (--engine reference) tests each number in turn"
_LARGE_PRIME = 2**61 - 1


@dataclass(frozen=True)
class Problem:
    accepts: Callable[[int], bool]  # exact, by FLINT
    description: tuple[tuple[str, object], ...]  # for a checkpoint
    first: int
    order: int  # on which the cost of `accepts` depends
    nature: str = "composite"  # or "prime", or "" for any number
    residue: int = 0
    step: int = 1
    regular: int = 4
    targets: tuple[Target, ...] = ()

    def numbers(self, low: int, high: int) -> range:
        """Those of the problem's class."""
        return range(low + (self.residue - low) % self.step, high + 1, self.step)


def problem_of(question: "Test | Condition", sieved: bool = True) -> Problem:
    """Without targets, unless it is to be sieved."""
    if isinstance(question, Test):
        description = (("test", question.coefficients),)
        targets = (Target(Form.power_sums(question.coefficients)),)
        return Problem(question.is_pseudoprime, description, 4, question.order, targets=targets)
    statement = question.statement
    if statement.variables:
        names = ", ".join(sorted(statement.variables))
        raise InputError(f"a scan runs over n alone, and nothing gives a value to {names}")
    sequences = [u for each in question.congruences for u in each.sequences.values()]
    return Problem(
        question.holds,
        (("condition", statement.as_json()),),
        max(1, question.first),
        max((u.order for u in sequences), default=2),
        statement.nature,
        statement.residue,
        statement.step,
        max([4, *(u.valid_from - u.order for u in sequences)]),
        _targets(question) if sieved else (),
    )


@dataclass(frozen=True)
class _Clause:
    symbol: int | None
    checks: dict[int, tuple[Check, ...]]  # by the value of the symbol, or under 0 if there is none


def _targets(condition: "Condition") -> tuple[Target, ...]:
    from families.scanner.reduction import checks_of

    if not condition.congruences:
        raise InputError(f"the sieve needs a modulus such as n, 3*n or n^2; {_IN_TURN}")
    clauses = [
        _Clause(each.symbol, {sign: checks_of(u, each.power) for sign, u in each.sequences.items()})
        for each in condition.congruences
    ]
    clauses = [clause for clause in clauses if all(clause.checks.values())]
    if not clauses:
        raise InputError(f"the sieve takes recurrences up to order {MAX_ORDER}; {_IN_TURN}")
    statement = condition.statement
    walked = min(clauses, key=lambda clause: _cost(clause, statement.nature))
    targets = []
    for sign, (first, *checks) in walked.checks.items():
        for other in clauses:
            if other is not walked and other.symbol in (None, walked.symbol):
                checks += other.checks[0 if other.symbol is None else sign]
        hints = statement.residue, statement.step, walked.symbol, sign
        targets.append(Target(first.form, *hints, tuple(checks)))
    return tuple(filter(_is_possible, targets))


def _cost(clause: _Clause, nature: str) -> tuple[bool, bool, int]:
    """Dearest is a form that is often 0, and then one that many primes may divide."""
    forms = [checks[0].form for checks in clause.checks.values()]
    zeros = [
        [v == form.constant % _LARGE_PRIME for v in islice(form.terms(_LARGE_PRIME), 1, 61)]
        for form in forms
    ]
    often = any(sum(row) > 4 for row in zeros)
    at_primes = nature != "composite" and any(row[0] for row in zeros)
    return often, at_primes, sum(form.order + (not form.invariant) for form in forms)


def _is_possible(target: Target) -> bool:
    """False if no number of the class has the target's value of the symbol."""
    table = symbol_table(target.symbol, target.value)
    return any(table[(target.residue + i * target.step) % len(table)] for i in range(len(table)))
