"""The results about a test in words: a family, a number, a counterexample, a classification."""

from proofs.checker import Checked
from proofs.identities import IdentityProof, IdentityRefutation, Recurrence
from proofs.powersums import PowerSums
from proofs.pseudoprimes import Classification, FamilyProof, NumberProof, Refutation
from proofs.render.arguments import Paragraph, argument
from proofs.render.exponents import Grid, grid
from proofs.render.lemmas import Cite
from proofs.render.mathematics import number, polynomial, recurrence
from proofs.render.parts import Setting, counted
from proofs.render.statements import sentence, shown, signature
from proofs.work import Work

__all__ = ["argument", "checked", "outline", "picture", "sentence", "sequel", "setting"]


def outline(result: Checked, cite: Cite) -> list[Paragraph]:
    return [] if isinstance(result, Classification) else argument(result, cite)


def sequel(result: Checked) -> Classification | None:
    return result.repair if isinstance(result, Refutation) else None


def setting(result: Checked) -> Setting | None:
    test = getattr(result.statement, "test", None)
    return the_test(test) if test else None


def picture(result: Checked) -> Grid | None:
    return _extras(result)[0]


def checked(result: Checked) -> list[str]:
    return _extras(result)[1]


def the_test(test: tuple[int, ...]) -> Setting:
    sequence = recurrence("a", Recurrence(test, tuple(PowerSums(test, Work(2**63)).first())))
    text = (
        f"Let {sequence}: the sum of the $n$-th powers of the roots of $f = {polynomial(test)}$. "
        f"A pseudoprime for the test {signature(test)} is a composite $n$ with "
        rf"$a(n) \equiv {number(test[0])} \pmod{{n}}$."
    )
    return Setting("The test", text)


def _extras(claim: Checked) -> tuple[Grid | None, list[str]]:
    """The picture of a claim, and what the checker did for it."""
    if isinstance(claim, IdentityProof):
        return None, (["the order bound", *counted(claim.classes * claim.terms, "case")])
    if isinstance(claim, IdentityRefutation):
        return None, (["the counterexample", "each case before it"])
    if isinstance(claim, NumberProof):
        return None, (["the congruence", "that the number is composite"])
    shape = shown(claim.statement.family)
    if isinstance(claim, Refutation):
        done = ["the counterexample"]
        done += ["that it is the smallest"] * (claim.smallest and bool(shape.variables))
        return None, (done + ["the repair in both directions"] * bool(claim.repair))
    if isinstance(claim, Classification):
        done = counted(len(claim.boxes), "family that passes", "families that pass")
        done += counted(len(claim.failing), "class that does not", "classes that do not")
        return grid(shape, claim.boxes, True), ([*done, "that they cover all exponents"])
    return grid(shape, [shape.box], False), (_family_checks(claim))


def _family_checks(claim: FamilyProof) -> list[str]:
    identities, cases = len(claim.formulas), sum(len(p.vanishing) for p, _ in claim.orbits)
    if induction := claim.induction:
        identities += len(induction.factors) + len(induction.remainder or ())
        cases += len(induction.cases)
    return [
        *counted(identities, "identity", "identities"),
        *counted(cases, "base case"),
        *counted(sum(len(tried) for _, tried in claim.orbits), "residue"),
        "each rule's conditions",
        *counted(len(claim.powers), "prime"),
        "that the members are composite",
    ]
