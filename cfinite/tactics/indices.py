"""The parts of indices and exponents that are not linear, such as the 2^(n+1) of L(2^(n+1) + 3).

Those that are multiples of each other are written as multiples of one unit, which may then be
called the member of a family, or be replaced by a variable.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd, lcm

from proofs.fileformat import Rejected
from proofs.language.evaluation import Evaluator
from proofs.language.lines import as_line
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    ParametricCall,
    Sum,
    Term,
    divide,
    multiply,
    variables,
    walk,
)
from proofs.rules.polynomials import ONE, UNIT, Algebra
from proofs.work import Undecided, Work

_EXPANDING = 5000  # steps; terms that take longer to multiply out count as unrelated


def pieces(root: Expression, evaluator: Evaluator) -> list[Term]:
    """The outermost summands of indices and exponents that are not linear, each once."""
    bound = {part.variable for part in walk(root) if isinstance(part, Sum)}

    def search(part: Expression, is_index: bool) -> Iterator[Term]:
        match part:
            case _ if not variables(part) or isinstance(part, str):
                return
            case Apply("+" | "-", summands) if is_index:
                for summand in summands:
                    yield from search(summand, True)
            case Apply() | Call() | ParametricCall() | Named() | Sum() if is_index:
                if as_line(part, evaluator) is None and bound.isdisjoint(part.variables):
                    yield part
            case Call(_, index) | ParametricCall(_, index):
                yield from search(index, True)
            case Apply("^", (base, exponent)):
                yield from (*search(base, False), *search(exponent, True))
            case _:
                for child in getattr(part, "children", ()):
                    yield from search(child, False)

    return list(dict.fromkeys(search(root, False)))


def units(terms: list[Term], evaluator: Evaluator) -> list[Term]:
    """For each set of terms that are multiples of each other, the greatest that divides them."""
    groups: dict[Term, dict[Fraction, Term]] = {}
    for term in terms:
        ratios = ((first, ratio(term, first, evaluator)) for first in groups)
        first, factor = next(((x, r) for x, r in ratios if r), (term, Fraction(1)))
        groups.setdefault(first, {}).setdefault(factor, term)
    found = []
    for first, multiples in groups.items():
        top, bottom = (
            gcd(*(r.numerator for r in multiples)),
            lcm(*(r.denominator for r in multiples)),
        )
        found.append(multiples.get(Fraction(top, bottom)) or times(Fraction(top, bottom), first))
    return found


def times(factor: Fraction, term: Term) -> Term:
    match term:
        case Apply("*", (int(c), *others)) if factor.denominator > 1:
            factor, term = factor * c, multiply(*others)
    top = multiply(factor.numerator, term) if factor.numerator != 1 else term
    return divide(top, factor.denominator) if factor.denominator > 1 else top


def ratio(term: Term, unit: Term, evaluator: Evaluator, degree: int = 1) -> Fraction | None:
    """The number c with term = c * unit^degree, if the two show it when multiplied out."""
    found = affine_in(term, Apply("^", (unit, degree)), evaluator)
    return found[0] if found and not found[1] else None


def affine_in(term: Term, unit: Term, evaluator: Evaluator) -> tuple[Fraction, Fraction] | None:
    """The numbers c and d with term = c * unit + d, where c is not 0."""
    if variables(term) != variables(unit):
        return None
    algebra = Algebra(Work(_EXPANDING))
    try:
        (f, below), (g, its_below) = algebra.quotient(term), algebra.quotient(unit)
    except (Rejected, Undecided):
        return None
    finally:
        evaluator.work.spend(min(algebra.work.spent, _EXPANDING))
    left, right = dict(f), dict(g)
    d, e = (Fraction(x.pop(UNIT, 0) if below == ONE else 0) for x in (left, right))
    ratios = {Fraction(left.get(monomial, 0)) / c for monomial, c in right.items()}
    if below != its_below or len(ratios) != 1 or left.keys() != right.keys():
        return None
    return (c := ratios.pop()), d - c * e
