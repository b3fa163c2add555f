"""A goal that is split into parts, each of which the router decides."""

from collections.abc import Sequence

from cfinite.tactics.search import Meaningless, Outcome, Search, Stuck, TooLong
from proofs.fileformat import Json
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.language.formulas import Formula
from proofs.rules import rule_named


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
