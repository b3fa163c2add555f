"""The checker's lines, written back as expressions."""

from proofs import printing
from proofs.identities import Expression
from proofs.identities.lines import Line


def written(line: Line) -> Expression:
    """Rising terms come first, and then the alphabet decides."""
    if line.grain > 1 and line.terms:
        return ("/", written(line * line.grain), line.grain)
    terms = [(c, key if isinstance(key, str) else ("floor", written(key))) for key, c in line.terms]
    terms.sort(key=lambda term: (term[0] < 0, printing.expression(term[1])))
    everything = [*terms, (line.constant, None)]
    return printing.linear((c.numerator if c.denominator == 1 else c, x) for c, x in everything)
