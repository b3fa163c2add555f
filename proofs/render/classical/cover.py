"""The classes and single values of a checked proof, if it has the form of `proofs.covers`."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from proofs.covers.trees import first_member
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Step
from proofs.language.formulas import FALSE, And, Atom, Formula, Iff, conjuncts, literal, negation
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Named, sequences, walk
from proofs.render.solutions import truth
from proofs.rules.classical.classes import MemberClass, Truth
from proofs.rules.classical.empty import Empty
from proofs.rules.classical.spans import Span

# The general rules that may stand in the proof for one class. None of them adds an assumption.
_GENERAL = ("and", "or", "lemma", "neither", "rewrite", "hypothesis", "compute", "at a prime")


class _OtherForm(Exception):
    """The proof is not one that is worded here."""


@dataclass(frozen=True, eq=False)
class Case:
    """A class or one value, with the proof of its verdict.

    `told` has the steps below that have something to say, each with the conjunct that it serves.
    """

    span: Span
    passes: bool
    proof: Step
    told: tuple[tuple[Step, Atom], ...]

    @property
    def facts(self) -> list[Truth]:
        return [step.facts for step, _ in self.told if isinstance(step.facts, Truth)]


@dataclass
class CheckedCover:
    """`singles` ascend, and leave out the values that are seen to give no member."""

    goal: Goal
    member: Named
    variable: str
    claim: Formula
    classes: list[Case] = field(default_factory=list)
    singles: list[Case] = field(default_factory=list)
    empty: list[Empty] = field(default_factory=list)
    example: tuple[int, bool] | None = None  # a value that gives a member; whether it is the first
    are_members: bool = True  # whether each single value is seen to give a member

    @property
    def is_classification(self) -> bool:
        return isinstance(self.goal.conclusion, Iff)


def read_cover(root: Step) -> CheckedCover | None:
    facts = (step.facts for step in root.steps())
    used = [fact.members for fact in facts if isinstance(fact, Truth | Empty)]
    if not used or not _has_plain_names(root.goal, used):
        return None
    goal, member, t = root.goal, used[0].member, used[0].variable
    claim, allowed, passes = goal.conclusion, goal.range(t), True
    if isinstance(claim, Iff):
        claim = claim.left
    elif allowed.is_single and not _is_conjunction(claim):
        claim, passes = negation(claim), False
    is_a_progression = allowed.low is not None and (allowed.high is None or allowed.is_single)
    if not (goal.variables == {t} and is_a_progression and _is_conjunction(claim)):
        return None
    cover = CheckedCover(goal, member, t, claim)
    if root.rule == "lemma" and type(at := root.witness.get("at")) is int and at in allowed:
        for is_first in (False, True):
            if root.premises[0].goal.conclusion == first_member(goal, t, at, is_first):
                cover.example = at, is_first
    try:
        _gather(root.premises[1] if cover.example else root, cover, passes)
    except _OtherForm:
        return None
    cover.singles.sort(key=lambda single: single.span)
    return cover


def _is_conjunction(formula: Formula) -> bool:
    return all(isinstance(part, Atom) for part in conjuncts(formula))


def _has_plain_names(goal: Goal, used: list[MemberClass]) -> bool:
    """There is one member, called n, and each letter of the argument means one thing."""
    stated, member = And((goal.conclusion, *goal.hypotheses)), used[0].member
    named = {part for part in walk(stated) if isinstance(part, Named)} | {x.member for x in used}
    lemmas = {lemma for members in used for lemma in members.used}
    terms = [stated, *(side for lemma in lemmas for side in (lemma.left, lemma.right))]
    found: set[Recurrence] = {sequence for term in terms for sequence in sequences(term)}
    letters = [*(sequence.name for sequence in found), *{"n", used[0].variable}]
    is_n = member.name == "n" and (used[0].variable != "n" or member.term == "n")
    return is_n and len(set(letters)) == len(letters) and named <= {member}


def _gather(step: Step, cover: CheckedCover, passes: bool) -> None:
    allowed = step.goal.range(cover.variable)
    if step.goal.is_vacuous:
        return
    if step.rule in ("cases", "values") and step.witness["variable"] == cover.variable:
        for premise in step.premises:
            _gather(premise, cover, passes)
        return
    if isinstance(step.facts, Empty):
        cover.empty.append(step.facts)
        return
    if step.rule == "lemma" and step.premises[0].goal.conclusion == FALSE and allowed.is_single:
        return
    if cover.is_classification:
        if step.rule != "both":
            raise _OtherForm
        passes, step = step.witness["true"] is True, step.premises[0]
    span = Span(*allowed.progression)
    case = Case(span, passes, step, tuple(_told(step, None, set())))
    if span.step:
        cover.classes.append(case)
    elif (
        is_member := truth(And(cover.goal.hypotheses), {cover.variable: span.start})
    ) is not False:
        cover.singles.append(case)
        cover.are_members &= is_member is True


def _told(step: Step, clause: Atom | None, seen: set[Step]) -> Iterator[tuple[Step, Atom]]:
    """The steps by the rules for classes, and those that take a member's nature as given."""
    if step in seen:
        return
    seen.add(step)
    is_own, found = isinstance(step.facts, Truth), literal(step.goal.conclusion)
    if not is_own and step.rule not in _GENERAL:
        raise _OtherForm
    if step.rule == "lemma" and not isinstance(step.premises[0].facts, Truth):
        raise _OtherForm
    is_supposed = step.rule == "rewrite" and [x.rule for x in step.premises] == ["hypothesis"]
    if found and (is_own or (is_supposed and found[0].relation in ("prime", "composite"))):
        yield step, clause or found[0]
    inner = found[0] if found and step.rule == "coprime factors" else None
    for premise in step.premises:
        yield from _told(premise, inner, seen)
