"""Results about terms of a sequence and products of primes, in words."""

from proofs.classical.results import Classification, Established, Refutation
from proofs.classical.trials import Trial
from proofs.render.classical.argument import argument
from proofs.render.classical.statements import sentence, setting
from proofs.render.parts import counted

__all__ = ["argument", "checked", "sentence", "sequel", "setting"]


def sequel(result: Established) -> Classification | None:
    return result.repair if isinstance(result, Refutation) else None


def checked(result: Established) -> list[str]:
    if isinstance(result, Refutation):
        done = ["the counterexample", *["that it is the first"] * result.smallest]
        return done + ["the repair in both directions"] * bool(result.repair)
    cover = result.cover
    leaves = [*cover.leaves, *(s for s in cover.singles if not isinstance(s, Trial))]
    lemmas = {lemma for leaf in leaves for finding in leaf.findings for lemma in finding.lemmas}
    lemmas.update(lemma for leaf in leaves for lemma in leaf.lemmas)
    return [
        *counted(len(lemmas), "fact about sequences", "facts about sequences"),
        *counted(len(cover.leaves), "class", "classes"),
        *counted(len(cover.singles), "single member"),
        "each rule's conditions",
        "that no member is left out",
    ]
