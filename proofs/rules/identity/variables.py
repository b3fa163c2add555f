"""Where each variable of a goal starts. A hypothesis such as m >= k gives the start of m."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from proofs.fileformat import Rejected, require
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Atom, Formula, literal, normal
from proofs.language.lines import Line, Region, as_line
from proofs.language.ranges import Range
from proofs.language.terms import subtract
from proofs.work import Work

MAX_VARIABLES = 12


class Variable(NamedTuple):
    """It takes the values start, start + step, ...; and if `both_ways`, start - step, ... too."""

    name: str
    start: Line
    step: int = 1
    both_ways: bool = False


def region_of(variables: Iterable[Variable], work: Work) -> Region:
    return Region(tuple((x.name, None if x.both_ways else x.start, None) for x in variables), work)


def gap_of(formula: Formula, evaluator: Evaluator) -> Line | None:
    """A line that is at least 0 just where a formula is true, if that is a linear inequality."""
    found = literal(formula)
    if found is None or found[0].relation != ">=":
        return None
    try:
        gap = as_line(subtract(*found[0].arguments), evaluator)
    except Rejected:
        return None
    return gap if gap is None or found[1] else -gap - Fraction(1, gap.grain)


def is_bounded(gap: Line, region: Region) -> bool:
    """Whether a line is bounded on one side at least."""
    return region.least(gap) is not None or region.greatest(gap) is not None


def starts(
    ranges: Mapping[str, Range], hypotheses: Iterable[Formula], evaluator: Evaluator
) -> tuple[list[Variable], list[Formula]]:
    """Variables, each after those that it starts from, and the conditions that are left.

    Each point that meets the ranges and the hypotheses is a point of the variables, and meets those
    conditions.
    """
    require(len(ranges) <= MAX_VARIABLES, f"an identity has more than {MAX_VARIABLES} variables")
    work, conditions = evaluator.work, list[Formula]()
    found = [
        Variable(x, Line(constant=allowed.first()), allowed.modulus, allowed.low is None)
        for x, allowed in sorted(ranges.items())
    ]
    for hypothesis in hypotheses:
        gap = gap_of(hypothesis, evaluator)
        is_start = gap is not None and not is_bounded(gap, region_of(found, work))
        later = _started(found, hypothesis, gap) if gap and is_start else None
        found = later or found
        conditions += [] if later else [hypothesis]
    region = region_of(found, work)
    for name, start, _, _ in found:
        rest = ranges[name] if start.terms else Range(high=ranges[name].high)
        if rest.low is not None and region.at_least(start, rest.low):
            rest = replace(rest, low=None)
        conditions += map(normal, rest.formulas(name))
    return found, conditions


def _started(variables: list[Variable], hypothesis: Formula, gap: Line) -> list[Variable] | None:
    """With m >= k, or 2*k <= m, as the start of the one variable that it bounds from below."""
    by_name = {x.name: x for x in variables}
    match hypothesis:
        case Atom(">=", (str(name), _)) if by_name[name].both_ways and (name, 1) in gap.terms:
            rising = [part for part in gap.terms if part[0] == name]
        case _:
            floors = [key for key, c in gap.terms if isinstance(key, Line) and c == 1]
            if len(floors) == 1 and gap.grain == 1:  # floor(x) >= k is x >= k
                gap += floors[0] - Line.of(floors[0])
            rising = [part for part in gap.terms if part[1] > 0]
    if len(rising) != 1 or not isinstance(raised := rising[0][0], str):
        return None
    start = Line.of(raised) - gap * (1 / Fraction(rising[0][1]))
    start = (start + 1 - Fraction(1, start.grain)).floor()  # its ceiling
    if not start.terms or by_name[raised].start.terms:
        return None
    return _in_order([Variable(raised, start) if x.name == raised else x for x in variables])


def _in_order(variables: list[Variable]) -> list[Variable] | None:
    """Each after those that it starts from, or None if the starts go round in a circle."""
    placed: dict[str, Variable] = {}
    while waiting := [x for x in variables if x.name not in placed]:
        ready = {x.name: x for x in waiting if x.start.variables() <= placed.keys()}
        if not ready:
            return None
        placed |= ready
    return list(placed.values())
