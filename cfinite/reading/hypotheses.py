"""The conditions of a sentence, sorted into the ranges of its variables and all the others."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor

from cfinite.grammar.tree import Node
from cfinite.reading.relations import FormulaReader
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import (
    Atom,
    Formula,
    Iff,
    Implies,
    Or,
    at_least,
    atoms,
    divides,
    normal,
)
from proofs.language.lines import as_line
from proofs.language.ranges import ALL, EMPTY, Range
from proofs.language.terms import Apply, add, subtract, walk
from proofs.rules.identity.variables import gap_of

_EMPTY = "no number meets these conditions"


@dataclass
class Hypotheses:
    """`integers` are the variables that were said to take values of either sign."""

    ranges: dict[str, Range] = field(default_factory=dict)
    others: list[Formula] = field(default_factory=list)
    integers: set[str] = field(default_factory=set)


def read_hypotheses(nodes: Iterable[Node], reader: FormulaReader, has_if: bool) -> Hypotheses:
    """Empty ranges are refused. But after `if`, a congruence may well never hold."""
    found, evaluator = Hypotheses(), reader.terms.evaluator
    for node in nodes:
        for formula in reader.formulas(node):
            match formula:
                case Atom("whole", (str(variable),)):
                    found.integers.add(variable)
                    continue
            if not formula.variables and evaluator.holds(formula, {}) is False:
                raise node.error("this condition is false, whatever the variables are")
            if pair := linear_range(formula, evaluator):
                variable, allowed = pair
                before = found.ranges.get(variable, ALL)
                if before & allowed != EMPTY:
                    found.ranges[variable] = before & allowed
                elif has_if and before.modulus * allowed.modulus > 1:
                    found.others.append(formula)
                else:
                    raise node.error(_EMPTY)
            else:
                found.others.append(_weak(formula, evaluator))
    return found


def linear_range(formula: Formula, evaluator: Evaluator) -> tuple[str, Range] | None:
    """A variable and its range, from 2n + 7 > 0, n = 3, n odd, n mod 4 = 1 or the like."""
    formula = normal(formula)
    if len(formula.variables) != 1:
        return None
    (x,) = formula.variables
    if (gap := gap_of(formula, evaluator)) and (slope := dict(gap.terms).get(x)):
        end = -Fraction(gap.constant) / slope
        allowed = Range(low=ceil(end)) if slope > 0 else Range(high=floor(end))
        return (x, allowed) if len(gap.terms) == 1 else None
    match formula:
        case Atom("=", (Apply("mod", (term, int(m))), int(r))) if m > 0:
            if term == x and not 0 <= r < m:
                return x, EMPTY
            return linear_range(divides(m, subtract(term, r)), evaluator) if term == x else None
        case Atom("=", (left, right)) if x in (left, right):
            term, modulus = subtract(left, right), None
        case Atom("|", (divisor, term)) if (d := as_line(divisor, evaluator)) and not d.terms:
            modulus = d.constant
        case _:
            return None
    line = as_line(term, evaluator)
    if line is None or line.grain > 1 or dict(line.terms) not in ({x: 1}, {x: -1}):
        return None
    root = int(-line.constant * dict(line.terms)[x])
    if modulus is None:
        return x, Range(root, root)
    if isinstance(modulus, int) and modulus > 0:
        return x, Range(residue=root % modulus, modulus=modulus)
    return None


def lowest_cases(formula: Formula, evaluator: Evaluator) -> dict[str, int]:
    """The least value that a part of an `or`, an `iff` or an `only if` names for each variable.

    That is 0 for n = 0 and for n >= 0. A part such as n <= 0 names the negative values too.
    """
    found = dict[str, int]()
    joined = (x for x in walk(formula) if isinstance(x, Or | Iff | Implies))
    for part in (x for connective in joined for x in atoms(connective)):
        is_bare = part.relation in ("=", "<", "<=", ">", ">=") and str in map(type, part.arguments)
        if is_bare and (pair := linear_range(part, evaluator)):
            x, allowed = pair
            least = allowed.low if allowed.low is not None else (allowed.high or -1)
            found[x] = min(least, found.get(x, least))
    return found


def _weak(formula: Formula, evaluator: Evaluator) -> Formula:
    """A linear inequality as A >= B, and a remainder that is given as a divisibility."""
    match formula:
        case Atom("<=", (left, right)):
            return at_least(right, left)
        case Atom("<", (right, left)) | Atom(">", (left, right)):
            if gap := as_line(subtract(left, right), evaluator):
                least = 1 if gap.grain == 1 else Fraction(1, gap.grain)
                return at_least(
                    left, right + least if isinstance(right, int) else add(right, least)
                )
        case Atom("=", (Apply("mod", (term, int(m))), int(r))) if 0 <= r < m:
            return divides(m, subtract(term, r) if r else term)
    return formula
