"""The formula within a line of the OEIS.

Words are dropped only where they cannot change the meaning: a signature, a title before a formula
that names its own sequence, a closing remark. Any others reach the grammar, which points at them.
"""

import re

from cfinite.grammar.parser import whole
from cfinite.grammar.tree import Place

_TAG = re.compile(r"\s*(%[A-Za-z] A[0-9]{6}|A[0-9]{6}:)?\s*")
_SIGNATURE = re.compile(
    r"\s[-–—] _[A-Z]|\. [-–—] [A-Z][^=]{0,80}[12][0-9]{3}\s*$|\[[Ff]rom |\(End\)"
)
_GENERATING = re.compile(
    r"((conjectur(e|ed|al)|empirical|theorem)[:,]?\s*)?"
    r"((o\.?\s?)?g\.?\s?f\b\.?|(ordinary )?generating function|expansion of( g\.f\.)?)"
    r"\s*(is\b)?\s*[:=]?",
    re.IGNORECASE,
)
_OTHER_SERIES = re.compile(r"\b([edl]\.?g\.?f|(exponential|dirichlet) g)", re.IGNORECASE)
_POWERS_OF = re.compile(r"\sin powers of [a-z]\W*$")
_TITLE = re.compile(r"[^=<>≤≥≡]{0,300}[:,]")
_REMARK = re.compile(r"\.\s+[A-Z][a-z]+ [^=<>≤≥≡0-9]{0,300}$")
_MEANINGFUL = re.compile(
    r"\b([b-z]|even|odd|primes?|not|false|except|but|only|mod|modulo|if|sums?|differences?)\b",
    re.IGNORECASE,
)


def formula(text: str) -> tuple[Place, bool]:
    """Where the formula is, and whether it is labelled as a generating function."""
    whole(text)
    start, end = 0, len(text)
    if tag := _TAG.match(text):
        start = tag.end()
    if other := _OTHER_SERIES.search(text):
        message = "only an ordinary generating function can be read"
        raise Place(text, *other.span()).error(message)
    if signature := _SIGNATURE.search(text, start):
        end = signature.start()
    remark = _REMARK.search(text, start, end)
    if remark and not _MEANINGFUL.search(remark[0]):
        end = remark.start()
    if label := _GENERATING.match(text, start, end):
        powers = _POWERS_OF.search(text, label.end(), end)
        return Place(text, label.end(), powers.start() if powers else end), True
    title = _TITLE.match(text, start, end)
    is_prose = title and re.search("[a-z]{4}[ :,]", title[0]) and not _MEANINGFUL.search(title[0])
    if title and is_prose and re.match(r"\s*\w+\([^()]*\)\s*=", text[title.end() : end]):
        start = title.end()
    return Place(text, start, end), False
