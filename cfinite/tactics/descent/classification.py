"""All the solutions of a condition n^j | u(n): their list, or else their roots and their rule."""

import heapq
from contextlib import suppress

from cfinite.tactics.descent.exploration import Exploration
from cfinite.tactics.descent.recognition import condition_in
from cfinite.tactics.descent.tactic import SHARE, lucas_condition, only_if
from cfinite.tactics.descent.trees import Tree, tree_of
from cfinite.tactics.search import Search, Stuck, TooLong
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification
from proofs.language.formulas import FALSE, Or, conjuncts, equal
from proofs.render.descent.drawing import DRAWN_ROOTS, first_roots
from proofs.rules.descent.generation import generated
from proofs.rules.descent.splitting import Subtree

_MOST_LISTED = 60  # solutions that a list may have, unless the range has an upper end
_DRAWN = 22  # nodes at the top of the tree that are shown
_QUICK_SHARE = 750  # of the limit, for a factorisation that is only shown
_LARGEST = 10**36  # prime that is shown


def classify(goal: Goal, search: Search) -> Classification | None:
    """Classifies a condition n^j | u(n), or a conjunction with one if the solutions are few."""
    conditions = list(filter(None, map(condition_in, conjuncts(goal.conclusion))))
    if not conditions or len(goal.variables) > 1:
        return None
    found = lucas_condition(conditions[0], search)
    lucas, x = found.lucas, found.lucas.variable
    if not goal.range(x).within(lucas.multiples(1)):
        raise Stuck(f"the descent classifies the solutions from {x} = {lucas.multiples(1).low} on")
    tree = tree_of(found, search)
    if (values := _all_solutions(goal, tree, search)) is None:
        if goal.conclusion != lucas.atom:
            raise Stuck("the solutions are not seen to end; classify the divisibility by itself")
        return _by_generation(tree, search)
    listed = Or(tuple(equal(x, value) for value in values))
    each = tuple(search.computed(goal.at({x: value})) for value in values)
    no_other = only_if(goal, goal.conclusion, listed, search)
    if not isinstance(no_other, Proof):
        return None
    return Classification(listed, Proof("iff", {}, (Proof("either", {}, each), no_other)))


def _all_solutions(goal: Goal, tree: Tree, search: Search) -> list[int] | None:
    """The solutions, if the walk comes to an end. It seldom does if the exponents are unbounded."""
    supposed, values = goal.assuming(goal.conclusion, tree.lucas.atom), []
    walk = Exploration(supposed.showing(FALSE), tree, search)
    most = _MOST_LISTED if tree.lucas.power > tree.lucas.degree else _MOST_LISTED // 6
    with suppress(TooLong), search.share(SHARE, of_all=True):
        for value in walk.failures():
            values.append(value)
            if walk.unfactored or (len(values) > most and walk.largest is None):
                return None
        return None if walk.unfactored else values
    return None


def _by_generation(tree: Tree, search: Search) -> Classification:
    try:
        formula = generated(tree.witness, search).formula(search.work)
    except Rejected as reason:
        raise Stuck(
            f"the solutions are not seen to end, and have no known rule: {reason}"
        ) from None
    witness = tree.witness | {"top": _top(tree, search)}
    return Classification(formula, Proof("generation", witness, tree.premises))


def _top(tree: Tree, search: Search) -> list[Json]:
    """The smallest nodes whose children are quickly found."""
    waiting = [(root.m, root.primes) for root in first_roots(tree.roots, DRAWN_ROOTS)]
    records, shown = [], len(waiting)
    while waiting and shown < _DRAWN:
        subtree = Subtree(heapq.heappop(waiting)[1])
        primes = tree.primes(subtree, search.limit // _QUICK_SHARE)
        if primes is None or max(primes, default=1) > _LARGEST:
            continue
        children = list(map(subtree.times, subtree.children(primes, tree.lucas, search)))
        records.append({"node": list(subtree.primes), **tree.record(primes)})
        shown += len(children)
        for child in children:
            heapq.heappush(waiting, (child.m, child.primes))
    return records
