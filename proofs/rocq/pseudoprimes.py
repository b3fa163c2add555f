"""The theorems about a test: a family of pseudoprimes, one pseudoprime, a counterexample."""

from collections.abc import Sequence

from proofs.powersums import PowerSums
from proofs.pseudoprimes import Conjecture, FamilyProof
from proofs.rocq import algebra, members, syntax
from proofs.rocq.limits import Budget
from proofs.rocq.reasons import Subject
from proofs.rocq.syntax import Theorem, applied, atom
from proofs.shapes import Point, Shape


def _pseudoprime(test: tuple[int, ...], shape: Shape, point: Point | None = None) -> str:
    return f"pseudoprime {atom(test)} {syntax.formula(syntax.members(shape, point), syntax.ATOM)}"


def family(proof: FamilyProof, budget: Budget) -> Theorem:
    test, shape = proof.statement.test, syntax.renamed(proof.statement.family)
    law = algebra.characteristic(test)
    sums = algebra.extend(law, PowerSums(test, budget.work).first(), len(law))
    excess = Subject(algebra.product([-1, 1], law), [a - test[0] for a in sums])
    places = members.places(excess, shape, shape.factors, budget)
    factor = min(power.base for power in proof.powers if power.exponent(shape.starts))
    point = syntax.distances(shape)
    return Theorem(
        remark="",
        statement=syntax.quantifier(shape) + _pseudoprime(test, shape),
        proof=[
            syntax.introduction(shape),
            f"apply (Rules.pseudoprimes data.factors {point} {atom(factor)} data.places);",
            "  [unfold data.factors; Rules.same_powers | Rules.in_range | Rules.computed].",
        ],
        data={"factors": syntax.factors(shape.factors, shape.starts), "places": places.text},
        parts=places.parts | {"Tests"},
    )


def number(statement: Conjecture, hints: Sequence[int], budget: Budget) -> Theorem:
    """The hints are factors, or bases to which the number fails the strong test."""
    test, shape = statement.test, statement.family
    n = members.member(shape, (), budget)
    budget.power(len(test), n.bit_length(), n.bit_length())
    lemma = members.require_composite(n, hints, budget)
    script = f"apply Rules.number_passes; [apply {atom(lemma.text)} |]; Rules.computed."
    return Theorem("", _pseudoprime(test, shape), [script], {}, lemma.parts | {"Numbers"})


def counterexample(claim: Conjecture, point: Point, modulus: int | None, budget: Budget) -> Theorem:
    """The member fails modulo a divisor of it. With no such modulus, it is 1 or a prime."""
    test, shape = claim.test, claim.family
    n = members.member(shape, point, budget)
    if modulus:
        budget.power(len(test), n.bit_length(), modulus.bit_length())
        script = f"apply ({applied('Rules.number_fails', modulus)}). Rules.computed."
        parts = frozenset({"Numbers"})
    else:
        lemma = members.not_composite(n, budget)
        script, parts = f"intros [C _]. revert C. apply {lemma.text}. Rules.computed.", lemma.parts
    statement = f"~ {_pseudoprime(test, shape, point)}"
    return Theorem(syntax.among(shape), statement, [script], {}, parts)
