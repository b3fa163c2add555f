"""What a classification states: residue classes of the variable, give or take some values."""

from collections.abc import Sequence
from math import gcd, lcm

from proofs.language.formulas import And, Or, atom, equal
from proofs.rules.classical.spans import Span


def passing_values(
    t: str, modulus: int, residues: Sequence[int], without: Sequence[int], extra: Sequence[int]
) -> Or:
    """That the variable t is `extra`; or that it has one of the residues and is not `without`."""
    congruent = Or(tuple(atom("congruent", t, r, modulus) for r in residues))
    classes = And((congruent, *(atom("!=", t, x) for x in without)))
    return Or((*(equal(t, x) for x in extra), *[classes] * bool(residues)))


def least_modulus(spans: Sequence[Span], others: Sequence[Span]) -> int:
    """The least modulus at which the spans have no residue in common with the others."""
    starts, rivals = _by_step(spans), _by_step(others)

    def separates(m: int) -> bool:
        return not any(
            {x % common for x in starts[step]} & {x % common for x in rivals[other]}
            for step in starts
            for other in rivals
            for common in [gcd(m, step, other)]
        )

    modulus = rest = lcm(*starts, *rivals)
    p = 2
    while rest > 1:
        while rest % p == 0:
            rest //= p
            modulus //= p if separates(modulus // p) else 1
        p = p + 1 if p * p < rest and p < 10**5 else rest
    return modulus


def _by_step(spans: Sequence[Span]) -> dict[int, list[int]]:
    starts: dict[int, list[int]] = {}
    for span in spans:
        starts.setdefault(span.step, []).append(span.start)
    return starts
