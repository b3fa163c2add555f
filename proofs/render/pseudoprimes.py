"""The results about a test in words: a family, a number, a counterexample, a classification."""

from proofs.conjectures import Classification, FamilyProof, NumberProof, Refutation
from proofs.induction import as_recurrence
from proofs.render import arguments, classification, places
from proofs.render.exponents import Grid, grid
from proofs.render.lemmas import Cite
from proofs.render.mathematics import number, polynomial, recurrence
from proofs.render.parts import Part, Setting, counted
from proofs.render.statements import Result, shown, signature
from proofs.render.statements import sentence as sentence


def setting(result: Result) -> Setting:
    return the_test(result.statement.test)


def the_test(test: tuple[int, ...]) -> Setting:
    sequence = recurrence("a", as_recurrence(places.unmetered(test)))
    text = (
        f"Let {sequence}: the sum of the $n$-th powers of the roots of $f = {polynomial(test)}$. "
        f"A pseudoprime for the test {signature(test)} is a composite $n$ with "
        rf"$a(n) \equiv {number(test[0])} \pmod{{n}}$."
    )
    return Setting("The test", text)


def argument(result: Result, cite: Cite) -> list[Part]:
    if isinstance(result, FamilyProof):
        return arguments.family(result, cite)
    if isinstance(result, Classification):
        return classification.argument(result, cite)
    if isinstance(result, NumberProof):
        return [("", arguments.single_number(result))]
    return [("", arguments.refutation(result, cite))]


def outline(result: Result, cite: Cite) -> list[Part]:
    if isinstance(result, Classification):
        return [*classification.outline(result)]
    if repair := sequel(result):
        (_, opening), *rest = classification.outline(repair)
        return [*argument(result, cite), ("The rest, in outline", opening), *rest]
    return argument(result, cite)


def sequel(result: Result) -> Classification | None:
    return result.repair if isinstance(result, Refutation) else None


def picture(result: Result) -> Grid | None:
    shape = shown(result.statement.family)
    if isinstance(result, Classification):
        return grid(shape, result.boxes, exact=True)
    return grid(shape, [shape.box], exact=False) if isinstance(result, FamilyProof) else None


def checked(result: Result) -> list[str]:
    if isinstance(result, NumberProof):
        return ["the congruence", "that the number is composite"]
    if isinstance(result, Refutation):
        smallest = result.smallest and bool(result.statement.family.variables)
        done = ["the counterexample", *["that it is the smallest"] * smallest]
        return done + ["the repair in both directions"] * bool(result.repair)
    if isinstance(result, Classification):
        return [
            *counted(len(result.boxes), "class of pseudoprimes", "classes of pseudoprimes"),
            *counted(
                len(result.failing), "class with no pseudoprime", "classes with no pseudoprime"
            ),
            "that this covers all exponents",
        ]
    identities, cases = 0, sum(len(place.vanishing) for place, _ in result.orbits)
    if induction := result.induction:
        identities = len(induction.factors) + len(induction.remainder or ())
        cases += len(induction.cases)
    return [
        *counted(identities, "identity", "identities"),
        *counted(cases, "base case"),
        *counted(sum(len(tried) for _, tried in result.orbits), "residue"),
        "each rule's conditions",
        *counted(len(result.powers), "prime"),
        "that the members are composite",
    ]
