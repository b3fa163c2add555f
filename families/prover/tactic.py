"""The tactic for "n is a pseudoprime for a test", where n is a number or a product of powers.

>>> from proofs.language.formulas import Atom, at_least
>>> from proofs.language.terms import Named, power
>>> from proofs.work import Work
>>> claim = Atom("pseudoprime", (Named("n", power(2, "i")),), (2, 1))
>>> decide(Goal.of([at_least("i", 1)], claim), Search(Work())).point
{'i': 1}
"""

from cfinite.tactics.search import Outcome, Search
from families.prover.classification import classification
from families.prover.decide import outcome
from families.prover.places import FastSums
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.theorems import Classification
from proofs.pseudoprime_proofs import PseudoprimeProofs
from proofs.rules.members import shape_in
from proofs.shapes import Shape


def decide(goal: Goal, search: Search) -> Outcome | None:
    """A proof, or the refutation by the smallest member that is no pseudoprime."""
    found = _read(goal, search)
    return outcome(*found, search) if found else None


def classify(goal: Goal, search: Search) -> Classification | None:
    """The boxes of exponents whose members are pseudoprimes."""
    found = _read(goal, search)
    return classification(*found) if found else None


def _read(goal: Goal, search: Search) -> tuple[PseudoprimeProofs, FastSums, Shape] | None:
    """None unless the goal is about a test, and its ranges are just a box of exponents."""
    proofs = None if goal.hypotheses else PseudoprimeProofs.of(goal.conclusion, search.work)
    if not proofs or goal.ranges.keys() != proofs.member.variables:
        return None
    if any(allowed.is_finite and not allowed.is_single for allowed in goal.ranges.values()):
        return None
    try:
        shape = shape_in(goal, proofs.member, search)
    except Rejected:
        return None
    return None if shape.line else (proofs, FastSums(proofs.test, search.work), shape)
