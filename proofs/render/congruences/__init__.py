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
from proofs.congruences.values import Value
from proofs.render.congruences import cases
from proofs.render.congruences.words import Words
from proofs.render.exponents import Grid, grid
from proofs.render.lemmas import Cite
from proofs.render.mathematics import listing, number, recurrence
from proofs.render.parts import Paragraph, Part, Setting, counted
from proofs.render.statements import assignment
from proofs.shapes import corner

_ON_A_SCREEN = 12  # a terminal outlines a proof with more cases than this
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
    named = result.statement.condition.sequences
    text = " ".join(f"Let {recurrence(letter, sequence)}." for letter, sequence in named)
    return Setting("The sequence" + "s" * (len(named) > 1), text) if named else None


def sentence(result: Established) -> str:
    words = Words(result.statement)
    members, every = words.members(), "every " * bool(words.shape.variables)
    if isinstance(result, Valuations):
        boxes = defaultdict(list)
        for clause, holding in result.pieces:
            boxes[clause].append(holding.box)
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


def argument(result: Established, cite: Cite) -> list[Part]:
    words, found = Words(result.statement), _cases(result)
    if isinstance(result, ConditionRefutation):
        if not found:
            return [("", f"The number {words.member(result.point)} {fault(result.reason, None)}.")]
        if isinstance(found[0].evidence, Value):
            return [("", f"At {words.member(result.point)}, {cases.value_at(found[0], words)}.")]
        return cases.tell(found, words, cite)
    return [*cases.tell(found, words, cite), *_about_n(result, words), _conclusion(result, words)]


def _about_n(result: Established, words: Words) -> list[Paragraph]:
    """What the condition asks of the members themselves."""
    condition, sentences = words.condition, []
    if condition.step > 1 and _holdings(result):
        sentences.append("The members that pass lie in the residue class that is asked.")
    witnesses = defaultdict(list)
    for holding in _holdings(result):
        witnesses[holding.witness].append(holding.box)
    for witness, boxes in witnesses.items() if condition.nature else ():
        why = (
            "is prime" if witness is None else f"is composite, with the witness ${number(witness)}$"
        )
        sentences.append(f"For {words.where(boxes)}, $n$ {why}.")
    others = defaultdict(list)
    for found in _faults(result):
        if not found.case:
            others[found.reason].append(found.box)
    sentences += [f"For {words.where(b)}, $n$ {fault(why, None)}." for why, b in others.items()]
    return [("The members", " ".join(sentences))] if sentences else []


def _conclusion(result: Established, words: Words) -> Paragraph:
    if not isinstance(result, ConditionProof):
        return "Conclusion", "These cases cover the family."
    reason = "The value is an integer, and no more is asked. " * (not _cases(result))
    every = " for every member" * bool(words.shape.variables)
    return "Conclusion", f"{reason}So {words.claim()}{every}."


def outline(result: Established, cite: Cite) -> list[Part]:
    if repair := sequel(result):
        (_, opening), *rest = _outline(repair)
        return [*argument(result, cite), ("The rest, in outline", opening), *rest]
    is_long = len(_cases(result)) > _ON_A_SCREEN or isinstance(result, ConditionClassification)
    return [*_outline(result)] if is_long else argument(result, cite)


def _outline(result: Established) -> list[Paragraph]:
    words = Words(result.statement)
    opening = "The cases go prime by prime. The formats latex, markdown and html give them in full."
    paragraphs = [("Outline", opening)]
    for (_, p), group in cases.by_prime(_cases(result), words).items():
        passing = [case for case in group if cases.passes(case, words)]
        failing = [case for case in group if not cases.passes(case, words)]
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
