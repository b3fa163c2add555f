"""Remainders. An integer sequence, a power and a line are periodic modulo any number, in the end.

If q*X is a polynomial in those with integer coefficients, and a move keeps each of them the same
modulo q*m, then it keeps X the same modulo m.
"""

from collections.abc import Iterator
from itertools import product
from math import lcm, prod

from proofs.fileformat import Number, Rejected, require
from proofs.language.evaluation import Evaluator
from proofs.language.lines import Line, Region, as_line, line
from proofs.language.recurrences import Recurrence, cycle
from proofs.language.surds import Surd
from proofs.language.terms import Apply, Call, Term, arguments, variables

_NOT_PERIODIC = "a floor or a remainder is taken only of a polynomial in integer sequences"
Cycle = tuple[Line, int, int | None]  # an index, its period, and the first index that repeats


class NotYetWhole(Rejected):
    """A sequence or a power under a floor or a remainder may be used before it is whole."""


def cycles(term: Term, modulus: int, region: Region, evaluator: Evaluator) -> list[Cycle]:
    """The term stays the same modulo m when each of these indices gains its period."""
    return list(_cycles(term, modulus * _denominator(term, evaluator), region, evaluator))


def require_whole(term: Term, region: Region, evaluator: Evaluator) -> None:
    """A term is whole if it has no denominator, or if it is so over a period of each variable."""
    found = cycles(term, 1, region, evaluator)
    if _denominator(term, evaluator) == 1:
        return
    names = sorted(variables(term))
    polynomial = all(index in map(Line.of, names) and first is None for index, _, first in found)
    require(polynomial, "an exponent is not shown to be whole")
    period = lcm(*(period for _, period, _ in found))
    evaluator.work.spend(period ** len(names))
    for point in product(range(period), repeat=len(names)):
        evaluator.integer(term, dict(zip(names, point, strict=True)))


def constant_modulus(term: Term, evaluator: Evaluator) -> int:
    is_constant = not variables(term)
    require(is_constant, "a modulus or a divisor that varies needs a quotient in one variable")
    modulus = _constant(term, evaluator)
    require(modulus != 0 and modulus.denominator == 1, "a modulus is 0, or is not whole")
    return abs(modulus.numerator)


def _constant(term: Term, evaluator: Evaluator) -> Number:
    if variables(term) or isinstance(value := evaluator.value(term, {}), Surd | float):
        raise Rejected(_NOT_PERIODIC)
    return value


def _denominator(term: Term, evaluator: Evaluator) -> int:
    evaluator.work.spend(2)
    match term:
        case _ if not variables(term):
            return _constant(term, evaluator).denominator
        case str() | Call() | Apply("floor" | "ceiling"):
            return 1
        case Apply("^", (base, exponent)):
            if variables(exponent):
                return 1
            count, below = evaluator.integer(exponent, {}), _denominator(base, evaluator)
            require(count >= 0, _NOT_PERIODIC)
            evaluator.work.multiply(1, count * (below - 1).bit_length())
            return int(below**count)
        case Apply("/", (top, bottom)):
            divisor = _constant(bottom, evaluator)
            require(divisor, "an expression divides by zero")
            return _denominator(top, evaluator) * abs(divisor.numerator)
        case Apply("+" | "-" | "*" | "mod" as operation, parts):
            each = [_denominator(part, evaluator) for part in parts]
            evaluator.work.multiply(len(each), sum(q.bit_length() for q in each))
            return prod(each) if operation == "*" else lcm(*each)
    raise Rejected(_NOT_PERIODIC)


def _cycles(term: Term, m: int, region: Region, evaluator: Evaluator) -> Iterator[Cycle]:
    evaluator.work.spend(2)
    match term:
        case _ if not variables(term):
            return
        case str():
            yield Line.of(term), m, None
        case Call(sequence, index):
            yield _cycle(sequence, line(index, evaluator), m, region)
        case Apply("^", (base, exponent)) if variables(exponent):
            ratio = _constant(base, evaluator)
            if ratio == -1 and as_line(exponent, evaluator) is None:
                yield from cycles(exponent, 2, region, evaluator)
            else:
                yield _cycle(Recurrence((ratio,), (1,)), line(exponent, evaluator), m, region)
        case Apply("floor" | "ceiling", (inner,)):
            yield from cycles(inner, m, region, evaluator)
        case Apply("mod", (inner, modulus)):
            yield from cycles(inner, constant_modulus(modulus, evaluator), region, evaluator)
        case _:
            for part in arguments(term):
                yield from _cycles(part, m, region, evaluator)


def _cycle(sequence: Recurrence, index: Line, m: int, region: Region) -> Cycle:
    require(sequence.whole, _NOT_PERIODIC)
    first, period = cycle(sequence, m, region.work)
    if sequence.whole_backwards:
        return index, period, None
    if not region.at_least(index, sequence.offset):
        raise NotYetWhole("a floor or a remainder is of terms that may not be whole")
    return index, period, first
