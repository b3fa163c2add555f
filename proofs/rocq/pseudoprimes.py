"""The theorems about a test: a family of pseudoprimes, one pseudoprime, a counterexample."""

from collections.abc import Sequence
from itertools import chain
from math import prod

from proofs.language.printing import ATOM
from proofs.powersums import PowerSums
from proofs.rocq import algebra, members, syntax
from proofs.rocq.limits import Budget
from proofs.rocq.moduli import prime_powers
from proofs.rocq.reasons import Subject
from proofs.rocq.syntax import Exported, applied, atom
from proofs.shapes import Shape, Values


def _pseudoprime(test: tuple[int, ...], shape: Shape, point: Values | None = None) -> str:
    member = shape.term if point is None else syntax.member_at(shape, point)
    return f"pseudoprime {atom(test)} {syntax.formula(member, ATOM)}"


def family(test: tuple[int, ...], shape: Shape, budget: Budget) -> Exported:
    shape = syntax.renamed(shape)
    law = algebra.characteristic(test)
    sums = algebra.extend(law, PowerSums(test, budget.work).first(), len(law))
    excess = Subject(algebra.product([-1, 1], law), [a - test[0] for a in sums])
    places = members.places(excess, shape, shape.factors, budget)
    factor = algebra.divisors_by_trial(
        prod(f.base for f in shape.factors if f.exponent(shape.starts))
    )[0]
    point = syntax.distances(shape)
    return Exported(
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


def number(test: tuple[int, ...], shape: Shape, hints: Sequence[int], budget: Budget) -> Exported:
    """The hints are factors, or bases to which the number fails the strong test."""
    n = members.member(shape, (), budget)
    budget.power(len(test), n.bit_length(), n.bit_length())
    lemma = members.require_composite(n, hints, budget)
    script = f"apply Rules.number_passes; [apply {atom(lemma.text)} |]; Rules.computed."
    return Exported("", _pseudoprime(test, shape), [script], {}, lemma.parts | {"Numbers"})


def counterexample(
    test: tuple[int, ...], shape: Shape, point: Values, prime: int | None, budget: Budget
) -> Exported:
    """The member fails modulo a power of the prime, or modulo itself; or it is 1 or a prime."""
    n, sums = members.member(shape, point, budget), PowerSums(test, budget.work)
    divisors = chain(prime_powers(n, [prime] if prime else []), [n])
    if modulus := next((m for m in divisors if (sums.term(n, m) - test[0]) % m), None):
        budget.power(len(test), n.bit_length(), modulus.bit_length())
        script = f"apply ({applied('Rules.number_fails', modulus)}). Rules.computed."
        parts = frozenset({"Numbers"})
    else:
        lemma = members.not_composite(n, budget)
        script, parts = f"intros [C _]. revert C. apply {lemma.text}. Rules.computed.", lemma.parts
    statement = f"~ {_pseudoprime(test, shape, point)}"
    return Exported(syntax.among(shape), statement, [script], {}, parts)
