"""The truth of a formula at many numbers. Each atom is asked where the evaluator would ask it."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from families.scanner.arrays import functions
from families.scanner.arrays.integers import (
    Integers,
    Mask,
    TooMany,
    Unusual,
    array,
    minus,
    reduced,
    require,
)
from families.scanner.arrays.points import Points
from families.scanner.evaluation import ScanEvaluator
from proofs.language.formulas import And, Atom, Formula, Iff, Implies, Not
from proofs.language.terms import Term, divide, subtract

Truths = NDArray[np.int8]

FALSE, NO_VALUE, TRUE = map(np.int8, (-1, 0, 1))  # so `and` is the least, and `or` the greatest
_LONGEST_PERIOD = 16  # that is worth a table, for each number asked about


def meeting(formula: Formula, numbers: Iterable[int], period: range = range(0)) -> list[int]:
    """Those at which a formula in normal form is true. From a period's start on, that repeats."""
    listed = array(numbers)
    if 0 < len(period) <= _LONGEST_PERIOD * len(listed) and listed.min() >= period.start:
        places = reduced(minus(listed, array([period.start])), array([len(period)]))
        truths = _of_period(formula, period)[places]
    else:
        truths = _truths(formula, listed, ScanEvaluator())
    return listed[truths == TRUE].tolist()  # type: ignore[no-any-return]


@lru_cache(maxsize=4)
def _of_period(formula: Formula, period: range) -> Truths:
    return _truths(formula, array(period), ScanEvaluator())


def _truths(formula: Formula, numbers: Integers, evaluator: ScanEvaluator) -> Truths:
    if not len(numbers):
        return np.empty(0, np.int8)
    match formula:
        case Atom():
            return _of_atom(formula, numbers, evaluator)
        case Not(inner):
            return -_truths(inner, numbers, evaluator)
        case Iff(left, right):
            return _truths(left, numbers, evaluator) * _truths(right, numbers, evaluator)
        case Implies(hypothesis, conclusion):
            applies = _truths(hypothesis, numbers, evaluator) == TRUE
            found = np.full(len(numbers), TRUE)
            found[applies] = _truths(conclusion, numbers[applies], evaluator)
            return found
    combined, deciding = (np.minimum, FALSE) if isinstance(formula, And) else (np.maximum, TRUE)
    if not formula.parts:
        return np.full(len(numbers), -deciding)
    found = _truths(formula.parts[0], numbers, evaluator)
    for part in formula.parts[1:]:
        places = np.flatnonzero(found != deciding)
        found[places] = combined(found[places], _truths(part, numbers[places], evaluator))
    return found


def _of_atom(atom: Atom, numbers: Integers, evaluator: ScanEvaluator) -> Truths:
    try:
        return _holds(atom, Points({"n": numbers}, len(numbers))).view(np.int8) * np.int8(2) - TRUE
    except TooMany:
        if len(numbers) > 1:
            return np.concatenate(
                [_of_atom(atom, x, evaluator) for x in np.array_split(numbers, 2)]
            )
        unusual = np.ones(1, np.bool_)
    except Unusual as error:
        unusual = error.places
    found, named = np.empty(len(numbers), np.int8), {False: FALSE, None: NO_VALUE, True: TRUE}
    found[unusual] = [named[evaluator.at(atom, n)] for n in numbers[unusual].tolist()]
    found[~unusual] = _truths(atom, numbers[~unusual], evaluator)
    return found


def _holds(atom: Atom, points: Points) -> Mask:
    match atom.relation, atom.arguments:
        case "|", (modulus, term):
            return points.is_whole(divide(term, modulus))
        case "=", (left, right):
            floors, is_whole = points.floor(subtract(left, right))
            return is_whole & (floors == 0)  # type: ignore[no-any-return]
        case ">=", (left, right):
            return points.floor(subtract(left, right))[0] >= 0
        case "prime", (term,):
            return functions.are_prime(_candidates(term, points))
        case "composite", (term,):
            return ((x := _candidates(term, points)) > 1) & ~functions.are_prime(x)
        case "strong probable prime", (term, base):
            return functions.are_strong(_candidates(term, points), points.value(base))
        case "carmichael", (term,):  # the evaluator gets the few that pass Fermat's test
            x = np.maximum(_candidates(term, points), 2)
            passes = functions.modular_powers(2 % x, x, x) == 2
            require(functions.are_prime(np.where(passes, x, 2)))
            return np.zeros(points.count, np.bool_)
    raise Unusual(np.ones(points.count, np.bool_))


def _candidates(term: Term, points: Points) -> Integers:
    """The values, with 0 for each that is no integer."""
    floors, is_whole = points.floor(term)
    return floors if is_whole.all() else np.where(is_whole, floors, 0)
