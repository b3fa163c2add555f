"""The goals that a step leaves: parts for the router to decide, and side conditions to prove."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.search import Meaningless, Outcome, Search, Stuck, Tactic, TooLong
from proofs.building import ALGEBRA, BOUNDS, HYPOTHESIS, after_lemma, each, rewritten
from proofs.fileformat import Json
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.language.formulas import And, Atom, Formula, conjuncts
from proofs.language.terms import Term, transform
from proofs.rules import rule_named

_SHARE = 500  # of the limit, for a side condition
Prove = Callable[[Goal], Proof | None]


def by_parts(goal: Goal, rule: str, witness: Json, search: Search) -> Outcome:
    """A rule whose goals have the same conclusion, each with narrower hypotheses.

    A counterexample of a part is one of the whole, though not always the first.
    """
    found = each_decided(rule_named(rule)(goal, witness, search).premises, search)
    if isinstance(found, list):
        return Proof(rule, witness, tuple(found))
    return search.refutation(goal, found[1].point, found[1].proof)


def each_decided(goals: Sequence[Goal], search: Search) -> list[Proof] | tuple[Goal, Refutation]:
    """A proof of each goal, or one that is refuted. That may come after one that is undecided."""
    proofs, reasons = [], []
    for goal in goals:
        try:
            found = search.decide(goal)
        except Meaningless:
            raise
        except (Stuck, TooLong) as reason:
            reasons.append(reason)
            continue
        if isinstance(found, Refutation):
            return goal, found
        proofs.append(found)
    if reasons:
        raise reasons[0]
    return proofs


def by_whether(goal: Goal, formula: Formula, search: Search) -> Outcome:
    return by_parts(goal, "whether", {"formula": formula}, search)


def by_first_value(goal: Goal, variable: str, search: Search) -> Outcome:
    found = by_parts(goal, "cases", {"variable": variable, "head": 1, "classes": 1}, search)
    if isinstance(found, Refutation):
        return found
    first, rest = found.premises
    if rest.rule != "cases" or rest.witness["variable"] != variable:
        return found
    return Proof(
        "cases", rest.witness | {"head": rest.witness["head"] + 1}, (first, *rest.premises)
    )


def by_classes(goal: Goal, variable: str, classes: int, search: Search) -> Outcome:
    return by_parts(goal, "cases", {"variable": variable, "head": 0, "classes": classes}, search)


def carried_back(
    goal: Goal, found: Outcome | None, step: Callable[[Proof], Proof], search: Search
) -> Outcome | None:
    """From the outcome of a goal that it was reduced to. `step` completes a proof of that, and a
    counterexample to that is tried on this one."""
    if isinstance(found, Proof):
        return step(found)
    return found and refuted_at(goal, found.point, search)


def with_lemma(
    goal: Goal, lemma: Formula, reason: Proof, search: Search, tactic: Tactic | None = None
) -> Outcome | None:
    """The goal is decided with a lemma as one more hypothesis, by a tactic or the router."""
    narrower = goal.assuming(lemma)
    found = tactic(narrower, search) if tactic else search.decide(narrower)
    return carried_back(goal, found, partial(after_lemma, lemma, reason), search)


def with_changes(
    goal: Goal, changes: Sequence[tuple[Term, Term, Proof]], search: Search
) -> Outcome | None:
    """The goal is decided with equal terms in its conclusion. Each change is old, new and why."""
    conclusion = transform(goal.conclusion, {old: new for old, new, _ in changes}.get)
    found = search.decide(goal.showing(conclusion))
    return carried_back(goal, found, partial(rewritten, conclusion, changes), search)


def all_proved(attempts: Iterable[Proof | None]) -> tuple[Proof, ...] | None:
    """None as soon as one attempt has failed, so that the later ones are not made."""
    proofs = []
    for proof in attempts:
        if proof is None:
            return None
        proofs.append(proof)
    return tuple(proofs)


def by_rule(goal: Goal, rule: str, witness: Json, prove: Prove, search: Search) -> Proof | None:
    """A step of a rule, if `prove` has a proof for each goal that remains."""
    proofs = all_proved(map(prove, rule_named(rule)(goal, witness, search).premises))
    return None if proofs is None else Proof(rule, witness, proofs)


def by_conjuncts(goal: Goal, prove: Prove) -> Proof | None:
    """A conclusion, if `prove` has a proof for each of its conjuncts."""
    if not isinstance(goal.conclusion, And):
        return prove(goal)
    proofs = all_proved(prove(goal.showing(part)) for part in conjuncts(goal.conclusion))
    return None if proofs is None else each(proofs)


def handed_on(goal: Goal, search: Search) -> Proof | None:
    """The proof of a side condition, which is seldom more than bounds or algebra."""
    is_equation = isinstance(goal.conclusion, Atom) and goal.conclusion.relation == "="
    if proof := search.accepted(goal, *([ALGEBRA] if is_equation else [HYPOTHESIS, BOUNDS])):
        return proof
    if isinstance(goal.conclusion, And):
        return by_conjuncts(goal, partial(handed_on, search=search))
    return search.proof(goal, _SHARE, of_all=True)


def completed(
    goal: Goal, rule: str, witness: Json, shown: dict[Formula, Proof], search: Search
) -> Proof | None:
    """A step of a rule. Each goal that remains is one that was shown, or is handed on."""
    return by_rule(
        goal, rule, witness, lambda x: shown.get(x.conclusion) or handed_on(x, search), search
    )


def cited(
    goal: Goal, theorem: str, terms: Sequence[Term], shown: dict[Formula, Proof], search: Search
) -> Proof | None:
    return completed(goal, "known", {"theorem": theorem, "terms": list(terms)}, shown, search)
