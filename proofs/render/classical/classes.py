"""Sets of residue classes, told apart by the least modulus that can."""

from collections.abc import Sequence
from math import gcd, lcm

from proofs.classical.spans import Span
from proofs.render.mathematics import name, number

_LISTED = 48  # residues; the certificate has them all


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


def congruent(letter: str, residues: Sequence[int], modulus: int) -> str:
    """Such as "q = 1, 7, 19 (mod 20)", or "odd p"."""
    if modulus == 2 and len(residues) == 1:
        return f"{('even', 'odd')[residues[0]]} ${name(letter)}$"
    listed = ", ".join(map(number, residues))
    return rf"${name(letter)} \equiv {listed} \pmod{{{number(modulus)}}}$"


def among(letter: str, spans: Sequence[Span], others: Sequence[Span]) -> str:
    """Which of all these classes the spans are; nothing if there are no others."""
    if not others:
        return ""
    modulus, residues = least_modulus(spans, others), set[int]()
    for span in spans:
        step = gcd(span.step, modulus)
        residues.update(range(span.start % step, modulus, step)[: _LISTED + 1])
    if len(residues) <= _LISTED:
        return congruent(letter, sorted(residues), modulus)
    first = min(spans)
    example = congruent(letter, [first.start % first.step], first.step)
    return f"{example} and the {len(spans) - 1} like classes in the certificate"
