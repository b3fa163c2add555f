"""The results about a condition in words: a proof, a counterexample, a classification, formulas."""

from collections import defaultdict
from dataclasses import replace

from proofs.congruences.cases import Case, Fault, Holding
from proofs.congruences.claims import (
    ConditionClassification,
    ConditionProof,
    ConditionRefutation,
    Established,
    Valuations,
)
from proofs.congruences.members import Members
from proofs.congruences.values import Value
from proofs.render.congruences import cases, exactly
from proofs.render.congruences.findings import passes
from proofs.render.congruences.words import Words, unmetered
from proofs.render.exponents import Grid, grid
from proofs.render.identities import CONVENTIONS
from proofs.render.lemmas import Cite, Lemma
from proofs.render.mathematics import listing, number, recurrence
from proofs.render.parts import Paragraph, Part, Setting, counted
from proofs.render.statements import assignment
from proofs.shapes import corner

_ON_A_SCREEN = 12  # a terminal outlines a proof with more cases than this
_IN_FULL = "The formats latex, markdown and html state and prove the lemmas named here."
_WRONG = {
    "one": "is neither prime nor composite",
    "prime": "is prime",
    "composite": "is composite",
    "residue": "is not in the residue class",
    "fails": "fails",
}


def fault(reason: str, prime: int | None) -> str:
    """What is wrong with a counterexample, as the rest of a sentence about it."""
    return _WRONG[reason] + (f" at the prime ${number(prime)}$" if prime else "")


def setting(result: Established) -> Setting | None:
    named = Words(result.statement).condition.sequences
    text = " ".join(f"Let {recurrence(letter, sequence)}." for letter, sequence in named)
    return Setting("The sequence" + "s" * (len(named) > 1), text) if named else None


def sentence(result: Established) -> str:
    meanings = "; ".join(CONVENTIONS[key] for key in result.statement.conventions())
    return _claimed(result) + f" Here {meanings}." * bool(meanings)


def _claimed(result: Established) -> str:
    words = Words(result.statement)
    members, every = words.members(), "every " * bool(words.shape.variables)
    if isinstance(result, Valuations):
        boxes = defaultdict(list)
        for clause, holding in result.pieces:
            position = result.statement.condition.clauses.index(clause)
            boxes[words.condition.clauses[position]].append(holding.box)
        if len(boxes) == 1:
            return f"For {every}{members}, {words.clause(*boxes)}."
        pieces = (
            f"{words.clause(clause)} for {words.where(some)}" for clause, some in boxes.items()
        )
        return f"Let {members}. Then {'; '.join(pieces)}."
    claim = words.claim()
    if isinstance(result, ConditionRefutation):
        wrong = fault(result.reason, result.prime)
        if not every:
            return f"For {members}, it is false that {claim}: the number {wrong}."
        at = "" if words.shape.is_n else f"has {assignment(words.shape, result.point)}: "
        example = f"{at or 'is '}{words.member(result.point)}{'' if at else ', which'} {wrong}"
        text = (
            f"It is false that {claim} for every {members}. "
            f"{'The smallest' if result.smallest else 'A'} counterexample {example}."
        )
        if not result.repair:
            return text
        found = result.repair.boxes
        return (
            f"{text} It holds {f'exactly for {words.where(found)}' if found else 'for no member'}."
        )
    if isinstance(result, ConditionProof) or words.shape.box in result.boxes:
        return f"For {every}{members}, {claim}."
    if not result.boxes:
        return f"For no {members} is it true that {claim}."
    return f"Let {members}. Then {claim} exactly for {words.where(result.boxes)}."


def _holdings(result: Established) -> list[Holding]:
    if isinstance(result, Valuations):
        return [holding for _, holding in result.pieces]
    if isinstance(result, ConditionClassification):
        return list(result.holdings)
    return [result.holding] if isinstance(result, ConditionProof) else []


def _faults(result: Established) -> list[Fault]:
    if isinstance(result, ConditionRefutation):
        return [result.fault]
    return list(result.faults) if isinstance(result, ConditionClassification) else []


def _cases(result: Established) -> list[Case]:
    passing = (case for holding in _holdings(result) for case in holding.cases)
    return cases.needed([*passing, *(fault.case for fault in _faults(result) if fault.case)])


def _merged(holding: Holding, words: Words) -> list[Case]:
    """Where one base case gives an exact valuation on the whole box, it replaces the others."""
    found = list(holding.cases)
    for case in holding.cases:
        if case in found and exactly.find(whole := replace(case, box=holding.box), words):
            found = [other for other in found if other.clause != case.clause] + [whole]
    return found


def argument(result: Established, cite: Cite) -> list[Part]:
    words, found = Words(result.statement), _cases(result)
    if isinstance(result, ConditionRefutation):
        if not found:
            return [("", f"The number {words.member(result.point)} {fault(result.reason, None)}.")]
        if isinstance(found[0].evidence, Value):
            return [("", f"At {words.member(result.point)}, {cases.value_at(found[0], words)}.")]
        return cases.tell(found, words, cite)
    passing = (case for holding in _holdings(result) for case in _merged(holding, words))
    found = [*passing, *(fault.case for fault in _faults(result) if fault.case)]
    return [*cases.tell(found, words, cite), *_about_n(result, words), _conclusion(result, words)]


def _about_n(result: Established, words: Words) -> list[Paragraph]:
    """What the condition asks of the members themselves."""
    condition, sentences = words.condition, []
    if condition.step > 1 and _holdings(result):
        sentences.append("The members that pass lie in the residue class that is asked.")
    natures = defaultdict(list)
    for holding in _holdings(result) if condition.nature else ():
        natures[_nature(holding, words)].append(holding.box)
    sentences += [f"For {words.where(boxes)}, {why}." for why, boxes in natures.items()]
    others = defaultdict(list)
    for found in _faults(result):
        if not found.case:
            others[found.reason].append(found.box)
    sentences += [f"For {words.where(b)}, $n$ {fault(why, None)}." for why, b in others.items()]
    return [("The members", " ".join(sentences))] if sentences else []


def _nature(holding: Holding, words: Words) -> str:
    if (witness := holding.witness) is None:
        return "$n$ is prime"
    members = Members(words.shape, holding.box, unmetered())
    if members.in_class(0, witness):
        return f"$n$ has the proper factor ${number(witness)}$"
    subject = "the least member divides the others, and it" if members.moving else "$n$"
    return f"{subject} fails the strong test to the base ${number(witness)}$, so $n$ is composite"


def _conclusion(result: Established, words: Words) -> Paragraph:
    listed = [case for holding in _holdings(result) for case in holding.cases if case.prime]
    reason = ""
    if not _cases(result):
        reason = "The value is an integer, and no more is asked. " * bool(_holdings(result))
    elif not all(cases.needed([case]) for case in listed):
        reason = "In the remaining cases it is enough that the value is an integer. "
    if not isinstance(result, ConditionProof):
        return "Conclusion", f"{reason}These cases cover the family."
    every = " for every member" * bool(words.shape.variables)
    return "Conclusion", f"{reason}So {words.claim()}{every}."


def outline(result: Established, cite: Cite) -> list[Part]:
    if repair := sequel(result):
        (_, opening), *rest = _outline(repair)
        return [*argument(result, cite), ("The rest, in outline", opening), *rest]
    is_long = len(_cases(result)) > _ON_A_SCREEN or isinstance(result, ConditionClassification)
    if is_long:
        return [*_outline(result)]
    cited = []

    def noting(lemma: Lemma) -> str:
        cited.append(lemma.title)
        return cite(lemma)

    told = argument(result, noting)
    is_general = bool({"step", "norm bound", "first term"} & set(cited))
    return [*told[:-1], ("", _IN_FULL), told[-1]] if is_general else told


def _outline(result: Established) -> list[Paragraph]:
    words = Words(result.statement)
    opening = "The cases go prime by prime. The formats latex, markdown and html give them in full."
    paragraphs = [("Outline", opening)]
    for (_, p), group in cases.by_prime(_cases(result), words).items():
        passing = [case for case in group if passes(case, words)]
        failing = [case for case in group if not passes(case, words)]
        sentences = [f"{_some(passing, words)} passes, {_rules(passing)}."] if passing else []
        if failing:
            least = words.member(corner(min(case.box for case in failing)))
            sentences.append(
                f"{_some(failing, words)} fails, {_rules(failing)}: for example {least}."
            )
        paragraphs.append((cases.heading(p), " ".join(sentences)))
    return [*paragraphs, *_about_n(result, words), _conclusion(result, words)]


def _some(group: list[Case], words: Words) -> str:
    if len(text := words.where([case.box for case in group])) <= 120:
        return "Each member" if text.startswith("all") else f"Each member with {text}"
    return f"Each member of ${len(group)}$ classes"


def _rules(group: list[Case]) -> str:
    def rule(case: Case) -> str:
        if isinstance(case.evidence, Value):
            return "its value"
        table = case.evidence.table
        return "a factor" if not table else "lifting the exponent" if table.step else "a period"

    return f"by {listing(sorted(set(map(rule, group))), 'or')}"


def sequel(result: Established) -> ConditionClassification | None:
    return result.repair if isinstance(result, ConditionRefutation) else None


def picture(result: Established) -> Grid | None:
    if not isinstance(result, ConditionProof | ConditionClassification):
        return None
    exact, shape = isinstance(result, ConditionClassification), Words(result.statement).shape
    drawn = grid(shape, [holding.box for holding in _holdings(result)], exact)
    return drawn and replace(drawn, marked="holds", legend="fails" if exact else drawn.legend)


def checked(result: Established) -> list[str]:
    if isinstance(result, ConditionRefutation):
        smallest = result.smallest and bool(result.statement.family.variables)
        done = ["the counterexample", *["that it is the smallest"] * smallest]
        return done + ["the repair in both directions"] * bool(result.repair)
    done = ["the recurrence", *counted(len(_cases(result)), "case"), "each rule's conditions"]
    return done + ["that the cases cover the family"] * (not isinstance(result, ConditionProof))
