"""Decide a goal that supposes a condition n^j | u(n), denies it, or says what it is equivalent to.

>>> from cfinite import prove
>>> prove("if n | 5^n - 2^n then 3 | n, n >= 2").verdict
'proved'
"""

from contextlib import suppress
from dataclasses import replace
from math import lcm

from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.descent.exploration import Exploration
from cfinite.tactics.descent.recognition import Recognised, condition_in, recognised
from cfinite.tactics.descent.trees import tree_of
from cfinite.tactics.goals import everything
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_whether, carried_back
from proofs.building import (
    HYPOTHESIS,
    after_lemma,
    assumed,
    by_supposing,
    computed_below,
    from_wider,
    whether,
)
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.language import printing
from proofs.language.formulas import (
    Atom,
    Formula,
    Iff,
    Implies,
    Not,
    at_least,
    atoms,
    conjuncts,
    disjuncts,
)
from proofs.language.terms import variables
from proofs.rules import rule_named
from proofs.rules.descent.conditions import sides

SHARE = 15  # of the limit, for one walk
_NEAR = 2000  # so many values are simply tried, in a table or before a counterexample


def ahead_of_tables(goal: Goal, search: Search) -> Outcome | None:
    """Decides an equivalence, which a table would cut up, or a goal whose table would be long."""
    if isinstance(goal.conclusion, Iff):
        return _equivalence(goal, search)
    return _decided(goal, search) if _has_long_table(goal) and _is_promising(goal, search) else None


def promising(goal: Goal, search: Search) -> Outcome | None:
    """Decides a claim that may hold on whole subtrees, or whose tree may end."""
    return (
        None if _has_long_table(goal) or not _is_promising(goal, search) else _decided(goal, search)
    )


def any_claim(goal: Goal, search: Search) -> Outcome | None:
    """Tries a claim that `promising` leaves. The tree may yet end, or hold a counterexample."""
    return None if _is_promising(goal, search) else _decided(goal, search)


def _with_moving_modulus(formula: Formula) -> list[Atom]:
    return [atom for atom in atoms(formula) if (pair := sides(atom)) and variables(pair[0])]


def _is_promising(goal: Goal, search: Search) -> bool:
    """Whether the claim has no other divisibility by a variable, or the exponents are bounded."""
    moving = _with_moving_modulus(goal.conclusion)
    if not moving or (len(moving) == 1 and Not(moving[0]) in disjuncts(goal.conclusion)):
        return True
    conditions = filter(None, (recognised(x, search) for x in goal.hypotheses))
    return any(found.lucas.power > found.lucas.degree for found in conditions)


def _has_long_table(goal: Goal) -> bool:
    moduli = (atom.arguments[0] for atom in atoms(goal.conclusion) if atom.relation == "|")
    return lcm(*(m for m in moduli if isinstance(m, int))) > _NEAR


def _decided(goal: Goal, search: Search) -> Outcome | None:
    """By the first condition that settles the goal."""
    denied = [x.formula for x in disjuncts(goal.conclusion) if isinstance(x, Not)]
    reasons: list[Stuck] = []
    for given in (*goal.hypotheses, *denied):
        if (condition := condition_in(given)) and goal.conclusion.variables <= given.variables:
            try:
                if found := _supposing(goal, given, lucas_condition(condition, search), search):
                    return found
            except Stuck as reason:
                reasons.append(reason)
    if reasons:
        raise reasons[0]
    return None


def _supposing(goal: Goal, given: Formula, found: Recognised, search: Search) -> Outcome | None:
    """`given` implies the condition. It is a hypothesis, or an alternative denies it."""
    condition = found.lucas.atom
    supposed = goal if given in goal.hypotheses else goal.assuming(given)
    alone = Goal(goal.ranges, (given,), condition)
    lemma = HYPOTHESIS if given == condition else search.proof(alone, SHARE, of_all=True)
    if not lemma:
        return None
    outcome = _by_descent(supposed.assuming(*[condition] * (given != condition)), found, search)
    if not isinstance(outcome, Proof):
        return outcome and refuted_at(goal, outcome.point, search)
    if given != condition:
        outcome = after_lemma(condition, from_wider(alone, lemma), outcome)
    return outcome if supposed is goal else whether(given, outcome, HYPOTHESIS)


def lucas_condition(condition: Formula, search: Search) -> Recognised:
    """Raises Stuck if it is not of the kind."""
    if found := recognised(condition, search):
        return found
    raise Stuck(
        f"all the solutions of {printing.formula(condition)} are beyond the descent, which takes "
        "n^j | u(n) for a Lucas sequence u, such as a^n - b^n or a^n + b^n; `scan` lists small ones"
    )


def _equivalence(goal: Goal, search: Search) -> Outcome | None:
    """A condition iff a claim about the shape of n, from each direction."""
    assert isinstance(goal.conclusion, Iff)
    moving = _with_moving_modulus(goal.conclusion)
    is_single = len(moving) == len(goal.conclusion.variables) == 1
    if not is_single or not (found := recognised(moving[0], search)):
        return None
    left, right = goal.conclusion.children
    sufficient, necessary = rule_named("iff")(goal, {}, search).premises
    first = search.decide(sufficient)
    if isinstance(first, Refutation):
        return refuted_at(goal, first.point, search)
    is_supposed = found.lucas.atom in conjuncts(left)
    second = only_if(goal, left, right, search) if is_supposed else search.decide(necessary)
    return carried_back(goal, second, lambda proof: Proof("iff", {}, (first, proof)), search)


def only_if(goal: Goal, left: Formula, right: Formula, search: Search) -> Outcome | None:
    """The proof of "right or not left", where left has a condition; or a point where it fails."""
    outcome = _decided(goal.assuming(left).showing(right), search)
    return by_supposing(left, outcome) if isinstance(outcome, Proof) else outcome


def _by_descent(goal: Goal, found: Recognised, search: Search) -> Outcome | None:
    """The condition is a hypothesis. Those about other variables are set aside."""
    lucas, x = found.lucas, found.lucas.variable
    positive = at_least(x, lucas.multiples(1).first())
    if goal.range(x).low is None:
        return None
    if not goal.gives(positive):
        return by_whether(goal, positive, search)
    own = tuple(h for h in goal.hypotheses if h.variables <= {x} and h != lucas.atom)
    narrow = Goal({x: goal.range(x)}, (*own, lucas.atom), goal.conclusion)
    tree, has_ended = tree_of(found, search), False
    walk = Exploration(narrow, tree, search)
    with suppress(TooLong), search.share(SHARE ** (1 + tree.was_too_deep), of_all=True):
        if (failure := next(walk.failures(), None)) is not None:
            return refuted_at(goal, {x: failure}, search)
        has_ended = not walk.unfactored
    if not has_ended:
        tree.was_too_deep = True
        raise Stuck(walk.obstacle())
    return walk.proof() if narrow == goal else from_wider(narrow, walk.proof())


def smallest(goal: Goal, found: Refutation, search: Search) -> Refutation | None:
    """A far counterexample to a claim about a condition, or an earlier one, with the proof that it
    is the first if the descent shows that. None if the goal or the point is of another kind."""
    if len(goal.variables) != 1:
        return None
    (x,) = goal.variables
    if goal.range(x).low is None or found.point[x] - goal.range(x).first() <= _NEAR:
        return None
    conditions = filter(None, map(condition_in, atoms(everything(goal))))
    if not any(recognised(condition, search) for condition in conditions):
        return None
    with suppress(Stuck, TooLong), search.share(8):
        while before := _in_full(goal.assuming(Not(at_least(x, found.point[x]))), search):
            if isinstance(before, Proof):
                return replace(found, size=x, smallest=computed_below(x, found.point, before))
            found = search.refutation(goal, before.point)
    return found


def _in_full(goal: Goal, search: Search) -> Outcome | None:
    """By descent if it applies as the goal stands, since other tactics would try each value."""
    if not isinstance(claim := goal.conclusion, Implies):
        return _decided(goal, search) or search.decide(goal)
    found = _in_full(goal.assuming(claim.hypothesis).showing(claim.conclusion), search)
    return assumed(found) if isinstance(found, Proof) else found
