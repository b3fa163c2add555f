"""Words for a split into cases, for the two directions of an equivalence, and for a lemma."""

from collections.abc import Iterator

from proofs.kernel.steps import Step
from proofs.language.formulas import FALSE, Iff, negation
from proofs.render import computations
from proofs.render.computations import point_of
from proofs.render.evident import EVIDENT, SPLITS, core, is_excluded
from proofs.render.forms import Say
from proofs.render.mathematics import listing, within_ranges
from proofs.render.parts import Part, aimed, capital, closed, concluded, joined, opened
from proofs.render.premises import Premises


def cases(step: Step, below: Premises, say: Say) -> list[Part]:
    """Nested splits as one list of cases, in which the computed ones come first."""
    everything = list(_leaves(step, below, set()))
    leaves = [leaf for leaf in everything if not below.is_silent(leaf)]
    leaves = [leaf for leaf in leaves if not is_excluded(leaf, below.is_silent)] or leaves
    computed = (leaf for leaf in leaves if core(leaf).rule == "compute")
    single = dict.fromkeys(leaf for leaf in computed if point_of(leaf) is not None)
    others = [(_case(step, leaf, say), leaf) for leaf in leaves if leaf not in single]
    parts: list[Part] = [("", computations.settled(step.goal, [*single]))] * (len(single) > 2)
    parts = parts or joined(*map(below.tell, single))
    if len(others) == 1:
        ((label, leaf),) = others
        verb = "consider" if leaf.goal.hypotheses == step.goal.hypotheses else "suppose that"
        opening = label and capital(f"{'now ' * bool(parts)}{verb} {label}.")
        parts = joined(parts, opened(opening, below.tell(leaf)))
    else:
        parts += below.in_turn([(x and f"Case {x}", leaf) for x, leaf in others], "cases")
    is_indirect = any(negation(step.goal.conclusion) in x.goal.hypotheses for x in leaves)
    rest = [leaf for leaf in everything if below.is_silent(leaf) and not leaf.goal.is_vacuous]
    if step.rule != "whether" or is_indirect or not rest:
        return parts
    label = _case(step, rest[0], say) if len(rest) == 1 else ""
    closing = f"In the {f'case {label}' if label else 'other cases'} there is nothing to show."
    return concluded(parts, closing)


def _leaves(step: Step, below: Premises, seen: set[Step]) -> Iterator[Step]:
    for premise in (premise for premise in step.premises if premise not in seen):
        seen.add(premise)
        if premise.rule in SPLITS and below.by_a_theory(premise) is None:
            yield from _leaves(premise, below, seen)
        else:
            yield premise


def _case(split: Step, leaf: Step, say: Say) -> str:
    """What sets a leaf apart from the goal that was split, unless its own words say that."""
    goal, part = split.goal, leaf.goal
    excluded = [say.clause(h) for h in part.hypotheses if h not in goal.hypotheses]
    narrower = {x: allowed for x, allowed in part.ranges.items() if allowed != goal.range(x)}
    if (
        core(leaf).rule in EVIDENT
        and narrower.keys() <= core(leaf).goal.conclusion.variables
        and not excluded
    ):
        return ""
    return listing([*filter(None, [within_ranges(narrower)]), *excluded] or [""])


def directions(step: Step, below: Premises, say: Say) -> list[Part]:
    assert isinstance(step.goal.conclusion, Iff)
    left, right = step.goal.conclusion.children
    first, second = step.premises
    backwards = f"For all other values we show that {say(negation(left))}."
    if (
        second.rule == "whether"
        and below.is_silent(second.premises[1])
        and (second.witness["formula"], second.premises[0].rule) == (left, "or")
    ):
        second, backwards = second.premises[0].premises[0], f"Suppose that {say(left)}."
    sufficient, necessary = below.tell(first), below.tell(second)
    if right == FALSE:
        return opened(f"We show that {say(negation(left))}.", necessary)
    forwards = f"Suppose that {say(right)}."
    return [
        *(opened(forwards, sufficient, "If") if sufficient else []),
        *(opened(backwards, necessary, "Only if") if necessary else []),
    ]


def lemma(step: Step, below: Premises, say: Say) -> list[Part]:
    shown, main = step.premises
    if below.is_silent(shown):
        return below.tell(main)
    first = below.with_its_aim(shown)
    if main.goal.is_vacuous or (main.rule == "compute" and not main.facts):
        return closed(first, "That contradicts the hypotheses.")
    if main.rule == "lemma" or below.is_silent(main):
        return first + below.tell(main)
    then = "With that, we show that"
    return first + aimed(say(step.goal.conclusion), below.tell(main), then)
