"""A test or a condition, as a scan sees it: how a number is confirmed, and what engines seek."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.notes import understood
from families.primality import Test
from families.scanner import primes, sieve
from families.scanner.targets import Form, Method, Target
from proofs.language.printing import number

if TYPE_CHECKING:
    from families.conditions import Condition
    from families.questions import Question

LEAST_SIEVED = 4


@dataclass(frozen=True)
class Problem:
    accepts: Callable[[int], bool]  # exact
    description: dict[str, object]  # for a checkpoint
    first: int
    order: int  # on which the cost of `accepts` depends
    targets: tuple[Target, ...]
    regular: int = LEAST_SIEVED  # from here on, each solution belongs to a target
    nature: str = "composite"  # or "prime", or "" for any number
    residue: int = 0
    step: int = 1
    method: Method | None = None  # for the composite numbers, in place of the usual engines
    has_classes: bool = False  # a value is whole on a class only, and releases differ on its form

    @property
    def limit(self) -> int:
        """Past this, each number is tested in turn."""
        return primes.LIMIT if self.nature == "prime" else sieve.LIMIT

    def among(self, numbers: Collection[int]) -> list[int]:
        """Those that it accepts, in order. `accepts` may have a faster way for many."""
        many = getattr(self.accepts, "among", None)
        return sorted(many(numbers) if many else filter(self.accepts, numbers))

    def numbers(self, low: int, high: int) -> range:
        """Those of the problem's class."""
        return range(low + (self.residue - low) % self.step, high + 1, self.step)


def problem_of(question: "Question", sieved: bool = True) -> Problem:
    """A condition that is not to be sieved gets no targets, and may have any modulus."""
    if not isinstance(question, Test):
        return _of_condition(question, sieved)
    c = question.coefficients
    return Problem(question.is_pseudoprime, {"test": c}, 4, len(c), (Target(Form.power_sums(c)),))


def _of_condition(condition: "Condition", sieved: bool) -> Problem:
    from families.scanner.clauses import targets_of
    from families.scanner.confirming import Confirmation
    from families.scanner.stored import stored

    parts = condition.parts
    if condition.own is not None:
        raise InputError("a scan runs over every n, and this condition is about a family of powers")
    if condition.variables:
        names = ", ".join(sorted(condition.variables))
        raise InputError(f"a scan runs over n alone, and nothing gives a value to {names:.40}")
    if not all(condition.runs):
        raise InputError("a scan takes clauses such as n | u(n) or v_p(u(n)) = e, joined by `and`")
    if condition.source and condition.source.sentence.supposes:
        understood(f"the scan lists each n that meets all of: {condition}")
    if condition.first > max(1, condition.least or 1):
        why = "an index there is before its sequence's start, or a term is not an integer"
        understood(f"no n below {number(condition.first)} is tried: {why}")
    targets, regular = targets_of(condition) if sieved else ((), 0)
    return Problem(
        Confirmation(condition) if sieved else condition.holds,
        {"condition": stored(parts)},
        condition.first,
        max(len(run.by_n().initial) or 1 for runs in condition.runs for run in runs.values()),
        targets,
        max(regular, LEAST_SIEVED),
        parts.nature,
        parts.allowed.residue,
        parts.allowed.modulus,
        has_classes=any(run.step > 1 for runs in condition.runs for run in runs.values()),
    )
