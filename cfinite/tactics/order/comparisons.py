"""One comparison, under whatever hypotheses a goal has. Those that cannot help are set aside."""

from itertools import islice
from math import ceil

from cfinite.tactics.goals import applications, moving
from cfinite.tactics.order.inequalities import Prover
from cfinite.tactics.order.products import of_equation
from cfinite.tactics.order.samples import in_indices, indices, is_inequality, looks_true
from cfinite.tactics.reductions import instance
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import all_proved, by_rule
from proofs.building import BOUNDS, HYPOTHESIS, each, rewritten
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, Atom, Formula, Not, at_least, conjuncts, equal, normal
from proofs.language.lines import as_line
from proofs.language.ranges import ALL, Range, in_ranges
from proofs.language.terms import (
    Term,
    named_member,
    substitute,
    transform,
    unnamed,
    variables,
    walk,
)
from proofs.names import free_letters
from proofs.rules import rule_named
from proofs.rules.enclosures import enclosure
from proofs.rules.intervals import tightened

OF_DIVISORS = ("valuation", "gcd", "lcm", "kronecker", "lpf", "gpf")


def prover_of(search: Search) -> Prover:
    return search.once(search, "prover", lambda: Prover(search))


def is_comparison(atom: Atom) -> bool:
    """An inequality in which no valuation stands, or an equation that is not about divisors."""
    if atom.relation == "=":
        return not applications(atom, *OF_DIVISORS)
    return atom.relation == ">=" and not applications(atom, "valuation")


def compared(goal: Goal, search: Search) -> Proof | None:
    """A proof of a conclusion that is a comparison or its negation."""
    claim = goal.conclusion
    if named_member(claim):
        found = compared(goal.showing(unnamed(claim)), search)
        return found and rewritten(unnamed(claim), [], found)
    if search.accepts(goal, BOUNDS):
        return BOUNDS
    if isinstance(claim, Atom) and claim.relation == "=":
        return of_equation(goal, search) or _of_equal_variables(goal, search)
    names, ranges = claim.variables, tightened(goal, search.evaluator)
    useful = [x for x in goal.hypotheses if x.variables <= names and is_inequality(x)]
    own = {x: ranges[x] for x in sorted(names) if ranges.get(x, ALL) != ALL}
    plain = Goal(own, tuple(x for x in useful if not named_member(x)), claim)
    if plain.hypotheses == goal.hypotheses and goal.variables == names:
        plain = goal
    found = _unequal(plain, search) if not is_inequality(claim) else _inequality(plain, search)
    if found is None or plain is goal:
        return found
    applies = HYPOTHESIS if all(goal.range(x).within(r) for x, r in own.items()) else BOUNDS
    return Proof("instance", {"hypotheses": [in_ranges(own), *plain.hypotheses]}, (found, applies))


def _inequality(goal: Goal, search: Search) -> Proof | None:
    prover = prover_of(search)
    return _with_new_indices(goal, prover) or prover.proof(goal)


def _of_equal_variables(goal: Goal, search: Search) -> Proof | None:
    """An equation whose sides are the same, since its two variables are."""
    if len(names := moving(goal.conclusion, goal)) < 2:
        return None
    for x, y in ((x, y) for x in names for y in names if x < y):
        if search.accepts(goal.showing(equal(x, y)), BOUNDS):
            same = substitute(goal.conclusion, {x: y})
            found = of_equation(goal.showing(same), search)
            return found and rewritten(same, [(x, y, BOUNDS)], found)
    return None


def _unequal(goal: Goal, search: Search, may_split: bool = True) -> Proof | None:
    """One side is the greater: everywhere, or at the even and at the odd values of an index."""
    for witness in ({"greater": True}, {"greater": False}):
        (ordered,) = rule_named("apart")(goal, witness, search).premises
        if looks_true(ordered, search) and (found := _inequality(ordered, search)):
            return Proof("apart", witness, (found,))
    for x in in_indices(substitute(goal.conclusion, goal.fixed)) if may_split else ():
        halves = {"variable": x, "head": 0, "classes": 2}
        if found := by_rule(goal, "cases", halves, lambda y: _unequal(y, search, False), search):
            return found
    return None


def _with_new_indices(goal: Goal, prover: Prover) -> Proof | None:
    """A variable takes the place of each index that is not linear, as in F(m) < F(mn). It keeps
    the index's lower bound, and how it compares with another index or a variable."""
    search, claim = prover.search, goal.conclusion
    everything = [x for x in dict.fromkeys(indices(claim)) if variables(x) & claim.variables]
    bent = [x for x in everything if as_line(substitute(x, goal.fixed), search.evaluator) is None]
    outer = [x for x in bent if not any(x != y and x in walk(y) for y in bent)]
    if not outer or not all(variables(x) <= claim.variables for x in outer):
        return None
    spare = free_letters(goal, "xyzw")
    letters: dict[Term, str] = dict(zip(outer, spare, strict=False))
    general, values = transform(claim, letters.get), {x: term for term, x in letters.items()}
    facts = list[Formula]()
    for term, letter in letters.items():
        low = enclosure(term, tightened(goal, search.evaluator), search.evaluator).low
        facts += [] if isinstance(low, float) else Range(low=ceil(low)).formulas(letter)
        others = (letters.get(x, x) for x in [*everything, *moving(general, goal)])
        for y in dict.fromkeys(x for x in others if variables(x) <= general.variables - {letter}):
            options = Not(at_least(y, letter)), at_least(letter, y)
            true = (x for x in options if prover.proof(goal.showing(substitute(x, values))))
            facts += islice(true, 1)
    wider = Goal(goal.ranges, goal.hypotheses, general).assuming(*facts)
    if (found := compared(wider, search)) is None:
        return None
    supposed = substitute(normal(And((in_ranges(wider.ranges), *wider.hypotheses))), values)
    applies = all_proved(prover.proof(goal.showing(x)) for x in conjuncts(supposed))
    if applies is None:
        return None
    return instance(wider, values, found, each([*[BOUNDS] * len(values), *applies]))
