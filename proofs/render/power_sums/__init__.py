"""The proofs about a test on a product of powers, in words.

reading         what the wording takes from the checked steps
arguments       a family, a number and a counterexample
inductions      the steps from n to pn
classification  the tables of a classification, and their outline
places          one prime
lemmas          lifting, the period, the limit and the norm bound
"""

from collections.abc import Callable

from proofs.kernel.steps import Step
from proofs.language.formulas import atoms
from proofs.language.terms import Named
from proofs.render.parts import Cite, Part, counted
from proofs.render.power_sums import arguments, classification
from proofs.render.power_sums.reading import Classified, Failing, Passing, read
from proofs.render.statements import renaming, shown
from proofs.rules.power_sums.depth import Orbit
from proofs.rules.power_sums.goals import sums_in
from proofs.rules.power_sums.induction import FactorInduction
from proofs.work import Work

__all__ = ["WORDINGS", "checked", "tell", "tests"]

WORDINGS: dict[str, Callable[[Step, Cite], str]] = dict.fromkeys(
    ("orbit", "factor", "remainder"), arguments.at_one_prime
)


def tell(step: Step, cite: Cite, brief: bool) -> list[Part] | None:
    """The argument that members are pseudoprimes, that one is none, or exactly which are."""
    found = read(step)
    if found is None:
        return None
    if isinstance(found, Failing):
        return [("", arguments.refutation(found, cite))]
    letters = dict(zip(found.shape.variables, shown(found.shape).variables, strict=True))
    if isinstance(found, Classified):
        parts = classification.outline(found) if brief else classification.argument(found, cite)
        return [*renaming(letters), *parts]
    if not found.at_primes:
        return [("", arguments.single_number(found))]
    return [*renaming(letters), *arguments.family(found, cite)]


def tests(step: Step) -> list[tuple[int, ...]]:
    """The tests whose a(n) and f the words for a step speak of, if `tell` took it."""
    asked = (a.arguments for a in atoms(step.goal.conclusion) if a.relation == "|")
    found = (sums_in(value, n, Work()) for n, value in asked if isinstance(n, Named))
    return [sums.test for sums in found if sums]


def checked(step: Step) -> list[str]:
    """What follows "The checker verified", for a step that `tell` took."""
    found = read(step)
    if isinstance(found, Classified):
        others = len(found.failing) + len(found.not_composite)
        return [
            *counted(found.boxes, "class of pseudoprimes", "classes of pseudoprimes"),
            *counted(others, "class with no pseudoprime", "classes with no pseudoprime"),
            "that this covers all exponents",
        ]
    if not isinstance(found, Passing):
        return ["the counterexample"]
    if not found.at_primes:
        return ["the congruence", "that the number is composite"]
    identities = cases = residues = 0
    for fact in arguments.facts_of(found):
        if isinstance(fact, Orbit):
            cases, residues = cases + len(fact.place.vanishing), residues + len(fact.residues)
        elif isinstance(fact, FactorInduction):
            identities, cases = identities + len(fact.steps), cases + 1
        else:
            identities, cases = identities + 2, cases + len(fact.cases)
    return [
        *counted(identities, "identity", "identities"),
        *counted(cases, "base case"),
        *counted(residues, "residue"),
        "each rule's conditions",
        *counted(len(found.at_primes), "prime"),
        "that the members are composite",
    ]
