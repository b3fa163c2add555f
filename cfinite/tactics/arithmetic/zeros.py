"""A term that is 0 has no finite valuation. The values at which that happens are set aside, and
there the goal is written out with those values."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from cfinite.tactics.arithmetic.sides import Sides
from cfinite.tactics.factorisations import product
from cfinite.tactics.search import Search
from proofs.building import from_wider, if_given, modus_ponens, rewritten
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    Atom,
    Formula,
    Not,
    atoms,
    conjuncts,
    divides,
    equal,
    negation,
    normal,
)
from proofs.language.terms import (
    Apply,
    Compound,
    Expression,
    ParametricCall,
    Term,
    substitute,
    transform,
    variables,
    walk,
)
from proofs.rules.arithmetic.known import Citation

_FIRST = 3  # values of a variable at which a term may vanish
_ELSEWHERE = 5  # steps that the other variables take meanwhile
_LARGE_PRIME = 10**18 + 9
Change = tuple[Any, Any, Proof]  # a term or a formula, what takes its place, and why


def vanishing(term: Term, goal: Goal, search: Search) -> str | None:
    """A variable at one of whose first values the term is 0, though it is not 0 everywhere."""
    ranges = {x: goal.range(x) for x in sorted(variables(term))}
    steps = enumerate(ranges.items(), _ELSEWHERE)
    later = {x: allowed.first() + i * allowed.modulus for i, (x, allowed) in steps} | goal.fixed

    def is_zero(values: dict[str, int]) -> bool:
        with suppress(Rejected):
            return bool(search.evaluator.holds(divides(_LARGE_PRIME, term), later | values))
        return False

    for x, allowed in ranges.items():
        first = (allowed.first() + i * allowed.modulus for i in range(_FIRST))
        if (
            allowed.low is not None
            and not allowed.is_single
            and any(is_zero({x: t}) for t in first)
        ):
            return None if is_zero({}) else x
    return None


def with_values(goal: Goal, search: Search) -> Proof | None:
    """From the goal with the value of each fixed variable in its place, and with what a 0 then
    makes plain. None if there is nothing to change."""
    moved = [x for x in goal.hypotheses if any(_changes(x, Sides(goal, search)))]
    kept = Goal(goal.ranges, tuple(x for x in goal.hypotheses if x not in moved), goal.conclusion)
    claim = if_given(moved, goal.conclusion)
    if not (changes := list(_changes(claim, Sides(kept, search)))):
        return None
    new: dict[Expression, Expression] = {old: new for old, new, _ in changes}
    new |= {Not(old): negation(new) for old, new, _ in changes if isinstance(old, Atom)}
    simpler = transform(claim, new.get)
    inner = kept.showing(simpler)
    proof = with_values(inner, search) or search.proof(inner)
    return proof and modus_ponens(moved, rewritten(simpler, changes, from_wider(inner, proof)))


def _changes(formula: Formula, sides: Sides) -> Iterator[Change]:
    """The fixed values go in first, and then a gcd or a divisibility with 0 is written out."""
    fixed = sides.goal.fixed
    terms = dict.fromkeys(x for atom in atoms(formula) for x in atom.arguments)
    folded = {x: _folded(substitute(x, fixed), sides) for x in terms if _is_open(x, fixed)}
    if changed := [(old, new) for old, new in folded.items() if old != new]:
        for old, new in changed:
            if proof := sides.prove(equal(old, new)):
                yield old, new, proof
        return
    for part in dict.fromkeys(walk(formula)):
        if isinstance(part, Apply | Atom) and len(part.arguments) == 2 and 0 in part.arguments:
            other = part.arguments[part.arguments[0] == 0]
            for citation in (Citation("zero", (other,)), Citation("gcd with zero", (other,))):
                for claim in conjuncts(normal(citation.statement.claim)):
                    if claim.children[0] == part and (proof := sides.cite(citation, claim)):
                        yield part, claim.children[1], proof


def _is_open(term: Term, fixed: dict[str, int]) -> bool:
    return bool(variables(term) & fixed.keys() or (fixed and 0 in walk(term)))


def _folded(term: Term, sides: Sides) -> Term:
    """With numbers for its parts that have no variable, and without summands 0 and factors 1."""
    if not isinstance(term, Compound):
        return term
    term = term.with_children([_folded(part, sides) for part in term.children])
    if not variables(term):
        value = sides.search.evaluator.value(term, {})
        return value if isinstance(value, int | Fraction) else term
    match term:
        case ParametricCall(sequence, int(n)) if 0 <= n - sequence.offset < len(sequence.initial):
            return sequence.initial[n - sequence.offset]
        case Apply("*", parts):
            return 0 if 0 in parts else product(list(parts))
        case Apply("+", parts) if 0 in parts:
            kept = [x for x in parts if x != 0]
            return kept[0] if len(kept) == 1 else Apply("+", tuple(kept))
        case Apply("-", (x, 0)) | Apply("^" | "/", (x, 1)):
            return x
        case Apply("^", (_, 0) | (1, _)):
            return 1
    return term
