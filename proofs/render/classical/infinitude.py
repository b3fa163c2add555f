"""Whether the members that pass are known to be infinitely many."""

from math import gcd, prod

from proofs.classical.cover import Leaf
from proofs.classical.members import Members
from proofs.classical.results import Established
from proofs.render.mathematics import name


def infinitude(result: Established) -> str:
    family, t = result.statement.family, name(result.statement.letter)
    leaves = [leaf for leaf in result.cover.leaves if leaf.passes and _admissible(family, leaf)]
    if not leaves:
        return (
            "Only finitely many members pass."
            if result.cover.singles
            else "No class has members that pass."
        )
    if not any(_unbounded(leaf) for leaf in leaves):
        return "This proof does not show that the members are infinitely many."
    if family.given or family.composites or len(family.forms) < len(set(family.primes)):
        return (
            f"The family is infinite if infinitely many such ${t}$ meet its hypotheses, which is "
            "not proved here."
        )
    if len(family.forms) > 1:
        split = " Here the primes also have to split." * bool(family.splits)
        return (
            "The family is known to be infinite only if Dickson's conjecture holds, by which "
            f"linear forms with no fixed prime divisor are prime together infinitely often.{split}"
        )
    if family.splits:
        return (
            "The family is infinite if infinitely many such primes split, which is not proved here."
        )
    if family.forms:
        return "The family is infinite, by Dirichlet's theorem on primes in a progression."
    return "The family is infinite, as its members grow."


def _admissible(family: Members, leaf: Leaf) -> bool:
    """No prime divides the product of the forms all along the class."""
    rows = [[form(leaf.span.at(j)) for form in family.forms] for j in range(len(family.forms) + 1)]
    common = 0
    for row in rows:
        common = gcd(common, prod(value.numerator for value in row))
    return common == 1 and all(value.denominator == 1 for row in rows for value in row)


def _unbounded(leaf: Leaf) -> bool:
    whole = next(finding for finding in leaf.findings if finding.goal == ("whole",))
    return not whole.lemmas or any(lemma.strict for lemma in whole.lemmas)
