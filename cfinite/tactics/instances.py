"""A claim follows from one in which a variable stands for a term, as x does for 2^n in
L(2^(n+1)) = L(2^n)^2 - 2. The variable gets the bound and the residue class that the term has."""

from contextlib import suppress
from dataclasses import replace

from cfinite.tactics import indices
from cfinite.tactics.goals import exponentials, moving
from cfinite.tactics.reductions import instance
from cfinite.tactics.search import Outcome, Search, TooLong
from cfinite.tactics.subgoals import all_proved, by_classes, by_first_value
from proofs.building import BOUNDS, IDENTITY, TABLE, each, rewritten
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import And, Atom, Formula, conjuncts, divides, equal, normal, whole
from proofs.language.lines import as_line
from proofs.language.ranges import Range, in_ranges
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    ParametricCall,
    Sum,
    Term,
    power,
    substitute,
    subtract,
    transform,
    variables,
    walk,
)
from proofs.names import free_letters
from proofs.rules.enclosures import enclosure
from proofs.rules.identity import parameters

_LETTERS = "mxyztuvw"
_MODULI = (1, 2, 4, 3, 6, 12)  # the residue classes that are tried for a term, in this order
_FIRST_VALUES = 3  # up to this start, a first value may be set aside
_LONGEST_STEP = 2  # up to this step, a variable may be split into two classes
_ATTEMPT_SHARE = 20


def in_indices(goal: Goal, search: Search) -> Outcome | None:
    """A variable takes the place of each index or exponent that is not linear."""
    terms = indices.pieces(goal.conclusion, search.evaluator)
    if not terms or any(isinstance(term, Named) and term.term == "n" for term in terms):
        return None
    if found := _as_instance(goal, terms, search):
        return found
    if not goal.hypotheses:
        return _narrower(goal, search)
    with suppress(TooLong), search.share(_ATTEMPT_SHARE):
        return _narrower(goal, search)
    return None


def further_in(goal: Goal, search: Search) -> Proof | None:
    """A variable takes the place of a part of an index, or of a term that is no index."""
    terms = _innermost(goal.conclusion, search.evaluator)
    if not terms or set(terms) == set(indices.pieces(goal.conclusion, search.evaluator)):
        return None
    return _as_instance(goal, terms, search)


def in_bases(goal: Goal, search: Search) -> Proof | None:
    """A variable takes the place of what a base shares with the indices: the first n of (n+1)^n,
    or the F(m) of F(m)^n."""
    if not isinstance(goal.conclusion, Atom) or goal.conclusion.relation != "=":
        return None
    counted = parameters.in_indices(goal.conclusion) & goal.conclusion.variables
    powers = (x.arguments for x in exponentials(goal.conclusion))
    bases = [base for base, _ in powers if variables(base) & counted]
    shared = list(dict.fromkeys(part for base in bases for part in _operands(base, counted)))
    if not shared or not all(variables(part) <= goal.variables for part in shared):
        return None
    values = dict(zip(free_letters(goal, _LETTERS), shared, strict=False))
    letters: dict[Expression, str] = {part: letter for letter, part in values.items()}

    def outside_indices(part: Expression) -> Expression | None:
        match part:
            case _ if part in letters:
                return letters[part]
            case Apply("^", (base, exponent)):
                return power(transform(base, outside_indices), exponent)
            case Sum():
                return replace(part, body=transform(part.body, outside_indices))
            case Apply("+" | "-" | "*" | "/"):
                return None
        return part if isinstance(part, Apply | Call | ParametricCall | Named) else None

    general = transform(goal.conclusion, outside_indices)
    ranges = {x: _range_of(part, 1, goal, search) for x, part in values.items()}
    ranges |= {x: goal.range(part) for x, part in values.items() if isinstance(part, str)}
    own = {x: r for x, r in goal.ranges.items() if x in general.variables}
    supposed = (transform(x, outside_indices) for x in goal.hypotheses)
    wider = Goal(
        own | ranges, tuple(x for x in supposed if x.variables <= general.variables), general
    )
    if proof := search.proof(wider, _ATTEMPT_SHARE):
        return instance(wider, values, proof, _applies(wider, values, goal, search))
    return None


def _operands(term: Term, counted: frozenset[str]) -> list[Term]:
    """The parts with one of the indices, of which a term is a rational function."""
    match term:
        case _ if variables(term).isdisjoint(counted):
            return []
        case Apply("^", (base, exponent)) if not variables(exponent):
            return _operands(base, counted)
        case Apply("+" | "-" | "*" | "/", parts):
            return [operand for part in parts for operand in _operands(part, counted)]
    return [term]


def _innermost(conclusion: Formula, evaluator: Evaluator) -> list[Term]:
    """The terms that no recurrence gives, with no other such term in them: the k^2 of 3^(k^2), a
    factorial, or the end of a sum if it is not linear."""
    found = list[Term]()
    for part in walk(conclusion):
        match part:
            case Apply("factorial" | "binomial" | "gcd" | "lcm"):
                found.append(part)
            case Sum(_, low, high):
                found += [end for end in (low, high) if as_line(end, evaluator) is None]
            case Apply("^") | Call() | ParametricCall():
                found += indices.pieces(part, evaluator)
    free = {x for x in found if variables(x) and variables(x) <= conclusion.variables}
    return [x for x in dict.fromkeys(found) if x in free and free & set(walk(x)) == {x}]


def _as_instance(goal: Goal, terms: list[Term], search: Search) -> Proof | None:
    units = indices.units(terms, search.evaluator)
    values = dict(zip(free_letters(goal, _LETTERS), units, strict=False))
    general, changes = _generalised(goal.conclusion, values, search)
    if len(indices.pieces(general, search.evaluator)) > 1 or not general.variables & set(values):
        return None
    equations = [(old, new, IDENTITY) for old, new in changes.items()]
    if not all(search.accepts(goal.showing(equal(old, new)), x) for old, new, x in equations):
        return None
    kept = tuple(x for x in goal.hypotheses if x.variables <= general.variables)
    own = {x: r for x, r in goal.ranges.items() if x in general.variables}
    tried = []
    for modulus in _MODULI:
        ranges = {x: _range_of(unit, modulus, goal, search) for x, unit in values.items()}
        if ranges in tried:
            continue
        tried.append(ranges)
        wider = Goal(own | ranges, kept, general)
        if proof := search.proof(wider, _ATTEMPT_SHARE):
            found = instance(wider, values, proof, _applies(wider, values, goal, search))
            return rewritten(substitute(general, values), equations, found) if equations else found
    return None


def _generalised(
    conclusion: Formula, values: dict[str, Term], search: Search
) -> tuple[Formula, dict[Term, Term]]:
    """The conclusion with multiples of the letters for those of their terms; and each multiple as
    it stood, with what it becomes when the terms are put back."""
    changes: dict[Term, Term] = {}

    def change(part: Expression) -> Term | None:
        if not isinstance(part, Apply | Call | ParametricCall | Named | Sum):
            return None
        for letter, unit in values.items():
            if part == unit:
                return letter
            if unit not in walk(part) and (factor := indices.ratio(part, unit, search.evaluator)):
                multiple = indices.times(factor, letter)
                changes[part] = substitute(multiple, {letter: unit})
                return multiple
        return None

    return transform(conclusion, change), changes


def _range_of(term: Term, modulus: int, goal: Goal, search: Search) -> Range:
    """A lower bound of the term, and its residue if that is seen to be constant."""
    low = enclosure(term, goal.ranges, search.evaluator).low
    allowed = Range() if isinstance(low, float) else Range(low=min(-(-low // 1), modulus))
    point = {x: goal.range(x).first() for x in variables(term)}
    with suppress(Rejected):
        residue = search.evaluator.remainder(term, point, modulus)
        if isinstance(residue, int) and modulus > 1:
            congruence = divides(modulus, subtract(term, residue))
            if search.accepts(goal.showing(congruence), TABLE):
                return allowed & Range(residue=residue, modulus=modulus)
    return allowed


def _applies(wider: Goal, values: dict[str, Term], goal: Goal, search: Search) -> Proof:
    """That the terms are whole, and meet the hypotheses of the wider goal."""
    supposed = normal(And((in_ranges(wider.ranges), *wider.hypotheses)))
    asked = conjuncts(And((*map(whole, values.values()), substitute(supposed, values))))
    found = all_proved(search.accepted(goal.showing(x), BOUNDS, TABLE, IDENTITY) for x in asked)
    if found is None:
        raise Rejected("a term is not seen to be whole")
    return BOUNDS if all(x is BOUNDS for x in found) else each(found)


def _narrower(goal: Goal, search: Search) -> Outcome | None:
    """The residue of a term may be constant only after a first value, or on half of the range."""
    names = moving(goal.conclusion, goal)
    if len(names) != 1 or (allowed := goal.range(names[0])).low is None:
        return None
    if allowed.low < _FIRST_VALUES and allowed.modulus == 1:
        return by_first_value(goal, names[0], search)
    return by_classes(goal, names[0], 2, search) if allowed.modulus < _LONGEST_STEP else None
