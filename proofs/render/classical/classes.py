"""Sets of residue classes, told apart by the least modulus that can."""

from collections.abc import Sequence
from math import gcd

from proofs.covers.residues import least_modulus
from proofs.render.solutions import congruent
from proofs.rules.classical.spans import Span

_LISTED = 48  # residues; the certificate has them all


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
