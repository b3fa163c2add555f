"""The connectives. A formula is taken apart until the tactics for its atoms apply."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from math import lcm

from cfinite.tactics import members
from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.goals import everything, moving, varying_moduli
from cfinite.tactics.naming import is_about_members
from cfinite.tactics.points import first_point, points
from cfinite.tactics.reductions import rewriting
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_classes, by_parts, by_whether, carried_back, each_decided
from proofs.building import (
    HYPOTHESIS,
    alternative,
    assumed,
    by_supposing,
    contradiction,
    each,
    failing,
    from_wider,
    if_given,
    modus_ponens,
)
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation, classifying_goal, refuting_goal
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    atoms,
    conjuncts,
    negation,
    normal,
)
from proofs.language.ranges import as_range
from proofs.language.terms import Expression, transform
from proofs.rules import rule_named
from proofs.rules.intervals import require_truth_value
from proofs.rules.periodicity import TooEarly, one_period

_MOST_CLASSES = 64  # into which a congruence on a variable splits a goal
_SAMPLE = 21  # first values, at which alternatives are tried
_ATTEMPT_SHARE = 10  # an alternative that may be false gets this part of the limit
_BRIEF_SHARE = 100


def evident(goal: Goal, search: Search) -> Outcome | None:
    """The conclusion is a hypothesis or says A iff A, or the ranges contradict a hypothesis."""
    if goal.is_vacuous or goal.gives(goal.conclusion):
        return HYPOTHESIS
    if isinstance(goal.conclusion, Iff) and goal.conclusion.left == goal.conclusion.right:
        return _each_direction(goal, search)
    for hypothesis in goal.hypotheses:
        if goal.gives(negation(hypothesis)):
            return contradiction(hypothesis, HYPOTHESIS)
    return None


def without_a_case(goal: Goal, search: Search) -> Proof | None:
    """A hypothesis that none of the first points meets may be false at all of them."""

    for hypothesis in goal.hypotheses:
        others = tuple(x for x in goal.hypotheses if x != hypothesis)
        denial = Goal(goal.ranges, others, negation(hypothesis))
        with suppress(Stuck, TooLong, Rejected):
            with search.share(_BRIEF_SHARE):
                early = islice(points(goal, search), _SAMPLE)
                if any(search.evaluator.holds(hypothesis, point) for point in early):
                    continue
            if proof := search.proof(denial, _BRIEF_SHARE):
                return contradiction(hypothesis, from_wider(denial, proof))
    return None


def implication(goal: Goal, search: Search) -> Outcome | None:
    if not isinstance(goal.conclusion, Implies):
        return None
    inner = goal.assuming(goal.conclusion.hypothesis).showing(goal.conclusion.conclusion)
    return carried_back(goal, search.decide(inner), assumed, search)


def each_part(goal: Goal, search: Search) -> Outcome | None:
    parts = conjuncts(goal.conclusion)
    if parts == [goal.conclusion]:
        return None
    found = each_decided([goal.showing(part) for part in parts], search)
    if isinstance(found, list):
        return each(found)
    part, refutation = found
    if part.variables != goal.variables or not isinstance(goal.conclusion, And):
        return refuted_at(goal, refutation.point, search)
    proof = failing(goal.conclusion, part.conclusion, refutation.proof)
    return Refutation(refutation.point, refutation.admissible, proof)


def on_divisibilities(goal: Goal, search: Search) -> Outcome | None:
    """The parts of a goal, before any long search for a counterexample among the members of a
    family. Where there may be such a search, the parts have little work for now."""
    claim = goal.conclusion
    if len(goal.variables - goal.fixed.keys()) > 1:
        is_an_iff = isinstance(claim, Iff) and all(map(varying_moduli, claim.children))
        return _each_direction(goal, search) if is_an_iff else each_part(goal, search)
    for tactic in (each_part, either_hypothesis, alternatives) if goal.hypotheses else ():
        with suppress(Stuck, TooLong), search.share(_BRIEF_SHARE):
            if found := tactic(goal, search):
                return found
    return None


def without_upper_ends(goal: Goal, search: Search) -> Outcome | None:
    """A claim on a long range may hold beyond it too."""
    ends = {x: r for x, r in goal.ranges.items() if r.is_finite and not r.is_single}
    if not ends:
        return None
    wider = replace(
        goal, ranges={**goal.ranges, **{x: replace(r, high=None) for x, r in ends.items()}}
    )
    with suppress(Stuck), search.share(3):
        found = search.decide(wider)
        if isinstance(found, Proof):
            return from_wider(wider, found)
        if all(found.point[x] in allowed for x, allowed in ends.items()):
            proof = from_wider(refuting_goal(wider, found.point), found.proof)
            return Refutation(found.point, found.admissible, proof)
    return None


def by_residues(goal: Goal, search: Search) -> Outcome | None:
    """Splits a variable until no congruence on it is left open in the formulas."""
    for atom in atoms(everything(goal)):
        found = as_range(atom)
        if not found or goal.gives(atom) or goal.gives(Not(atom)):
            continue
        x, allowed = found
        classes = lcm(allowed.modulus, goal.range(x).modulus) // goal.range(x).modulus
        if 1 < classes <= _MOST_CLASSES:
            return by_classes(goal, x, classes, search)
    return None


def either_hypothesis(goal: Goal, search: Search) -> Outcome | None:
    """A hypothesis A or B gives two goals."""
    chosen = next((x for x in goal.hypotheses if isinstance(x, Or)), None)
    if chosen is None:
        return None
    others = tuple(x for x in goal.hypotheses if x != chosen)
    ordered = Goal(goal.ranges, (*others, chosen), goal.conclusion)
    found = by_parts(ordered, "either", {}, search)
    return carried_back(goal, found, partial(from_wider, ordered), search)


def alternatives(goal: Goal, search: Search) -> Outcome | None:
    """A or B, from one of them; or from B wherever A, which has a value, is false."""
    if not isinstance(goal.conclusion, Or):
        return None
    parts = goal.conclusion.parts
    open_parts = [(i, x) for i, x in enumerate(parts) if not goal.gives(negation(x))]
    if len(open_parts) == 1:
        ((i, part),) = open_parts
        found = search.decide(goal.showing(part))
        return carried_back(goal, found, partial(alternative, [i]), search)
    for i, part in open_parts:
        if proof := search.proof(goal.showing(part), _ATTEMPT_SHARE):
            return alternative([i], proof)
    periodic = (part for _, part in open_parts if _is_periodic(part, goal, search))
    supposable = (part for _, part in open_parts if _is_supposable(part))
    chosen = next(periodic, None) or next(supposable, None)
    return by_whether(goal, chosen, search) if chosen else _in_turns(goal, parts, search)


def _is_supposable(formula: Formula) -> bool:
    """Whether it denies a divisor, or that a term is prime or composite. Rules use the opposite."""
    denied = negation(formula)
    return isinstance(denied, Atom) and denied.relation in ("prime", "composite", "|")


def _in_turns(goal: Goal, parts: Sequence[Formula], search: Search) -> Outcome | None:
    """The first values suggest that each residue class has an alternative of its own."""
    names = moving(goal.conclusion, goal)
    if len(names) != 1 or goal.range(x := names[0]).modulus > 1:
        return None
    first, holds = first_point(goal), search.evaluator.holds
    with search.share(_ATTEMPT_SHARE):
        table = [[holds(y, first | {x: first[x] + i}) for i in range(_SAMPLE)] for y in parts]
    for classes in range(1, _SAMPLE // 3):
        if all(any(all(row[r::classes]) for row in table) for r in range(classes)):
            return by_classes(goal, x, classes, search) if classes > 1 else None
    return None


def equivalence(goal: Goal, search: Search) -> Outcome | None:
    """A iff B, from both or from neither, on each side of a split by one that has a value."""
    if not isinstance(goal.conclusion, Iff):
        return None
    sides = goal.conclusion.children
    for side in sides:
        for is_true in (True, False):
            if goal.gives(side if is_true else negation(side)):
                return _both(goal, is_true, search)
    for is_true in (True, False):
        with suppress(Stuck, TooLong), search.share(_ATTEMPT_SHARE):
            if found := _both(goal, is_true, search):
                return found
    chosen = next((side for side in sides[::-1] if _is_periodic(side, goal, search)), None)
    return by_whether(goal, chosen, search) if chosen else _each_direction(goal, search)


def _each_direction(goal: Goal, search: Search) -> Outcome | None:
    """A from B, and B from A."""
    assert isinstance(goal.conclusion, Iff)
    left, right = goal.conclusion.children
    require_truth_value(goal.conclusion, goal.ranges, search.evaluator)
    directions = goal.assuming(right).showing(left), goal.assuming(left).showing(right)
    found = each_decided(directions, search)
    if not isinstance(found, list):
        return refuted_at(goal, found[1].point, search)
    return Proof("iff", {}, (found[0], by_supposing(left, found[1])))


def _both(goal: Goal, is_true: bool, search: Search) -> Outcome | None:
    witness = {"true": is_true}
    found = each_decided(rule_named("both")(goal, witness, search).premises, search)
    if isinstance(found, list):
        return Proof("both", witness, tuple(found))
    return refuted_at(goal, found[1].point, search)


def _is_periodic(formula: Formula, goal: Goal, search: Search) -> bool:
    """Whether a formula has a value and repeats in the end, so that other rules can use it."""
    try:
        with suppress(TooEarly):
            one_period(formula, goal, search)
        require_truth_value(formula, goal.ranges, search.evaluator)
    except Rejected:
        return False
    return True


def by_classification(goal: Goal, search: Search) -> Outcome | None:
    """Each atom about the members of a family gives way to the ranges on which it holds."""
    moved = [
        x for x in goal.hypotheses if any(_may_be_classified(a, goal, search) for a in atoms(x))
    ]
    has_ends = any(r.is_finite and not r.is_single for r in goal.ranges.values())
    if not (moved or has_ends) and all(isinstance(x, Atom) for x in conjuncts(goal.conclusion)):
        return None
    kept = tuple(x for x in goal.hypotheses if x not in moved)
    whole = Goal(goal.ranges, kept, if_given(moved, goal.conclusion))
    endless = {x: r if r.is_single else replace(r, high=None) for x, r in goal.ranges.items()}
    changes = []
    for atom in atoms(whole.conclusion):
        ranges = {x: r for x, r in endless.items() if x in atom.variables}
        asked = Goal(ranges, tuple(x for x in kept if x.variables <= atom.variables), atom)
        if _may_be_classified(atom, goal, search) and (exact := members.classify(asked, search)):
            formula = normal(exact.formula)
            changes.append((atom, formula, classifying_goal(asked, formula), exact.proof))
    if not changes:
        return None
    equals: dict[Formula, Formula] = {old: new for old, new, _, _ in changes}
    equals |= {Not(old): negation(new) for old, new in equals.items()}

    def replaced(part: Expression) -> Formula | None:
        return equals.get(part) if isinstance(part, Atom | Not) else None

    reduction = rewriting(whole, transform(whole.conclusion, replaced), changes)
    found = reduction.outcome(whole, search.decide(reduction.inner), search)
    if not moved:
        return found
    if isinstance(found, Refutation):
        return refuted_at(goal, found.point, search)
    return modus_ponens(moved, from_wider(whole, found))


def _may_be_classified(atom: Atom, goal: Goal, search: Search) -> bool:
    is_a_clause = atom.relation in ("|", "=", ">=") and is_about_members(atom)
    return is_a_clause and bool(atom.variables) and not _is_periodic(atom, goal, search)
