"""Proofs about terms of a sequence and products of primes, in words."""

from collections.abc import Callable

from proofs.kernel.steps import Step
from proofs.render.classical.argument import argument
from proofs.render.classical.cover import read_cover
from proofs.render.classical.rules import alone
from proofs.render.parts import Cite, Part, counted
from proofs.rules import RULES

WORDINGS: dict[str, Callable[[Step, Cite], str]] = {
    rule: alone for rule, place in RULES.items() if place.startswith("classical.")
}


def tell(step: Step, cite: Cite, brief: bool) -> list[Part] | None:
    """The argument is short enough for a screen as it is."""
    cover = read_cover(step)
    return argument(cover, cite) if cover else None


def checked(step: Step) -> list[str]:
    cover = read_cover(step)
    assert cover
    facts = (below.facts for below in step.steps() if below.rule in WORDINGS)
    lemmas = {lemma for fact in facts for lemma in fact.members.used}
    return [
        *counted(len(lemmas), "fact about sequences", "facts about sequences"),
        *counted(len(cover.classes) + len(cover.empty), "class", "classes"),
        *counted(len(cover.singles), "single member"),
        "each rule's conditions",
        "that no member is left out",
    ]
