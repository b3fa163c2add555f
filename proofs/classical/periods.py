"""Rules "whole", "residue" and "period": what follows from the members modulo a fixed number."""

from dataclasses import dataclass

from proofs.classical.cases import Case, Finding, recurrence_of, whole
from proofs.fileformat import Json, Number, Rejected, field, integer, require


@dataclass(frozen=True)
class Congruent(Finding):
    """The members are `residue` modulo `modulus`."""

    modulus: int
    residue: Number


@dataclass(frozen=True)
class Periodic(Finding):
    """The members are `residue` modulo a period of the clause's value, which is `value` there."""

    modulus: int
    period: int
    start: int
    residue: int
    value: Number
    sign: int | None


def check_whole(case: Case, record: Json) -> Congruent:
    """The members are positive integers, or none is an integer."""
    fraction = case.residue("the fractional part of the members", 1)
    if fraction == 0:
        case.require_above(0)
    return Congruent(("whole",), fraction == 0, 1, fraction)


def check_residue(case: Case, record: Json) -> Congruent:
    step = case.question.step
    residue = case.residue("the residue of the members", step)
    return Congruent(("residue",), residue == case.question.residue, step, residue)


def check_period(case: Case, record: Json) -> Periodic:
    """The constant factor of a modulus. From "start" on, the value has this "period" modulo it."""
    i = case.clause(record)
    if (product := case.factors_of_modulus(i)) is None:
        raise Rejected("a modulus has no constant factor to take apart")
    modulus, (value, sign) = product.multiplier, case.value(i)
    start, period = integer(field(record, "start"), 1), integer(field(record, "period"), 1)
    u = recurrence_of(value, start, case)

    def at(n: int) -> Number:
        return case.lemmas.term(u, n, modulus)

    repeats = all(at(n + period) == at(n) for n in range(start, start + u.order))
    require(repeats, "a period is none")
    case.require_above(start - 1)
    residue = whole(case.residue("the members modulo a period", period))
    found = at(start + (residue - start) % period)
    return Periodic(("constant", i), found == 0, modulus, period, start, residue, found, sign)
