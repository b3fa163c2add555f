"""What the elementary proofs share: side conditions, chains of equations, and inductions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, pairwise
from math import prod

from cfinite.tactics.factorisations import denominator, product
from cfinite.tactics.goals import exponentials
from cfinite.tactics.order.expansions import as_term, expanded, simplified
from cfinite.tactics.order.laws import Coefficients, recurrences
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import Prove, all_proved, completed
from proofs.building import ALGEBRA, BOUNDS, COMPUTE, HYPOTHESIS, TABLE, each
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.formulas import And, Atom, Formula, equal, whole
from proofs.language.terms import (
    E,
    Term,
    add,
    arguments,
    divide,
    multiply,
    negate,
    operation,
    substitute,
    subtract,
    variables,
)
from proofs.monomials import in_order
from proofs.rules.identity.parameters import in_indices, is_polynomial
from proofs.rules.induction import advanced, induction
from proofs.rules.periodicity import one_period
from proofs.rules.polynomials import ONE, Algebra, Polynomial, constant

SHORT_TABLE = 12  # cases that stand on one line
Link = tuple[Term, Proof]  # the next term of a chain, and why it equals the one before
Multiple = tuple[Term, Formula, Proof]  # a multiplier, and a formula with its proof
_DEEPEST = 3  # earlier cases that the step of an induction may use


def sides(goal: Goal) -> tuple[Term, ...]:
    assert isinstance(goal.conclusion, Atom)
    return goal.conclusion.arguments


def length(term: Term) -> int:
    return len(printing.expression(term))


def is_whole(term: Term, goal: Goal, search: Search) -> bool:
    """Whether a reader sees that at once, as with 2^(n-1) but not with (n^3 - n)/6."""
    return not _has_a_fraction(term) and search.accepts(goal.showing(whole(term)), BOUNDS)


def _has_a_fraction(term: Term) -> bool:
    if operation(term) in ("+", "-", "*", "^"):
        return any(map(_has_a_fraction, arguments(term)[: 1 if operation(term) == "^" else None]))
    return isinstance(term, Fraction) or operation(term) == "/"


def multiplied_out(term: Term, goal: Goal, search: Search) -> Term:
    """The term with its definitions applied, and over one denominator."""
    top, bottom = expanded(term, goal, search)
    if bottom != ONE:
        return simplified(term, goal, search)
    if not _has_a_fraction(plain := _by_degrees(top, search)):
        return plain
    below = denominator(top)
    scaled = _by_degrees(Algebra(search.work).times(top, constant(below)), search)
    return plain if below == 1 else divide(scaled, below)


def _by_degrees(f: Polynomial, search: Search) -> Term:
    return in_order(f) if is_polynomial(f) else as_term(f, search)


def quotient(value: Term, modulus: Term, goal: Goal, search: Search) -> Term | None:
    """value/modulus, if it is seen to be whole. A power of the claim keeps the form that it has."""
    ratio = divide(value, modulus)
    with suppress(Rejected):
        if not is_whole(found := multiplied_out(ratio, goal, search), goal, search):
            return None
        for part in exponentials(goal.conclusion):
            rest = multiplied_out(divide(ratio, part), goal, search)
            if isinstance(rest, int) and rest:
                return product([rest, part])
        if printing.expression(found).startswith("-") and not isinstance(found, int):
            return negate(multiplied_out(negate(ratio), goal, search))
        return found
    return None


def combined(
    goal: Goal,
    parts: Sequence[Multiple],
    search: Search,
    rest: Term = 0,
    shown: Mapping[Formula, Proof] | None = None,
) -> Proof | None:
    """Rule "combination", from multiples of formulas and `rest` times the modulus. `shown` has the
    conditions on the multipliers that are more than routine."""
    witness: Json = {"parts": [[c, formula] for c, formula, _ in parts if c != 0]}
    witness |= {"quotient": rest} if rest != 0 else {}
    known = {x: why for _, x, why in parts}
    known |= {And((x,)): each([why]) for x, why in (shown or {}).items()}
    return completed(goal, "combination", witness, known, search)


def directly(goal: Goal, search: Search) -> Proof | None:
    """A claim about numbers; or a divisibility, by a quotient that is seen to be whole."""
    if goal.conclusion.variables <= goal.fixed.keys():
        return search.accepted(goal, COMPUTE)
    match goal.conclusion:
        case Atom("|", (modulus, value)) if modulus != 1:
            modulus, value = (substitute(x, goal.fixed) for x in (modulus, value))
            found = quotient(value, modulus, goal, search)
            return None if found is None else combined(goal, [], search, found)
    return None


def routine(goal: Goal, search: Search) -> Proof | None:
    """A side condition or a first case, which may also take a short table."""
    return directly(goal, search) or tabulated(goal, SHORT_TABLE, search)


def tabulated(goal: Goal, most: int, search: Search) -> Proof | None:
    """Rule "table", if one period has at most so many cases."""
    with suppress(Rejected):
        period = one_period(goal.conclusion, goal, search).values()
        cases = prod((x[-1] - x[0]) // x.step + 1 for x in period)
        return search.accepted(goal, TABLE) if cases <= most else None
    return None


def added_up(parts: Sequence[Multiple]) -> Proof:
    """Rule "combination" for an equation that is, term for term, a sum of multiples of others.
    Its terms have to have values. To multiply it out here would only repeat the checker's work."""
    kept = [part for part in parts if part[0] != 0]
    witness = {"parts": [[c, formula] for c, formula, _ in kept]}
    return Proof("combination", witness, (ALGEBRA, *(why for _, _, why in kept), HYPOTHESIS))


def chained(start: Term, links: Sequence[Link]) -> Proof:
    """An equation, by a chain that leads from its left side to its right."""
    equations = (equal(*pair) for pair in pairwise([start, *(term for term, _ in links)]))
    return added_up([(1, x, why) for x, (_, why) in zip(equations, links, strict=True)])


def later(root: E, n: str, steps: int, goal: Goal) -> E:
    """An expression so many steps along the range of n: downwards, if that has no least value."""
    allowed = goal.range(n)
    return advanced(root, n, steps * allowed.modulus * (-1 if allowed.low is None else 1))


def linear(coefficients: Coefficients, term: Term, n: str, goal: Goal) -> list[Term]:
    """The summands of c1 f(n+d-1) + ... + cd f(n)."""
    earlier = (later(term, n, i, goal) for i in reversed(range(len(coefficients))))
    pairs = zip(coefficients, earlier, strict=True)
    return [negate(x) if c == -1 else product([c, x]) for c, x in pairs if c != 0]


def remainder(coefficients: Coefficients, term: Term, n: str, goal: Goal) -> Term:
    """f(n+d) - c1 f(n+d-1) - ... - cd f(n)."""
    following = later(term, n, len(coefficients), goal)
    return subtract(following, add(0, *linear(coefficients, term, n, goal)))


def supposed(coefficients: Coefficients, n: str, goal: Goal) -> list[Multiple]:
    """The hypotheses of an induction, each with its coefficient."""
    cases = (later(goal.conclusion, n, i, goal) for i in reversed(range(len(coefficients))))
    return [(c, case, HYPOTHESIS) for c, case in zip(coefficients, cases, strict=True)]


def laws(term: Term, n: str, goal: Goal, search: Search) -> Iterator[Coefficients]:
    """The recurrences of a term's parts, and those that two of the parts obey together."""
    try:
        found = recurrences(term, n, goal, search)
    except Rejected:
        found = []
    yield from (x for x in found if len(x) <= _DEEPEST)
    for first, second in combinations(found[:4], 2):
        if len(first) + len(second) <= _DEEPEST:
            summands = [list[Term]([0]) for _ in range(len(first) + len(second) + 1)]
            for i, c in enumerate((-1, *first)):
                for j, d in enumerate((-1, *second)):
                    summands[i + j].append(multiply(-1, c, d))
            yield tuple(simplified(add(*x), goal, search) for x in summands[1:])


def counters(goal: Goal) -> list[str]:
    """The variables on which an induction may run: those in indices, or else all."""
    claim = goal.conclusion
    endless = (x for x in claim.variables if goal.range(x).high is None)
    moving = in_indices(claim) & claim.variables or claim.variables
    return sorted((x for x in endless if x in moving), key=lambda x: (x != "n", x))


def by_induction(
    goal: Goal, n: str, depth: int, first: Prove, step: Prove, search: Search
) -> Proof | None:
    witness: Json = {"variable": n, "depth": depth}
    witness |= {"down": True} if goal.range(n).low is None else {}
    *cases, following = induction(goal, witness, search).premises
    if not ((last := step(following)) and (proofs := all_proved(map(first, cases)))):
        return None
    return Proof("induction", witness, (*proofs, last))


def has(n: str, *terms: Term) -> bool:
    return any(n in variables(term) for term in terms)
