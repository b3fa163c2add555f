"""The formula within a line of the OEIS.

Words are set aside only where they cannot change the meaning: a signature, a title before a
formula that names its own sequence, a closing remark. A note quotes them. Any others reach the
grammar, which points at them.
"""

import re

from cfinite.grammar.parser import whole
from cfinite.grammar.tree import Place
from cfinite.notes import understood
from cfinite.reading.programs import Program, program

_TAG = re.compile(
    r"\s*(%[A-Za-z] A[0-9]{6}|A[0-9]{6}:)?\s*(\((PARI|Maple|Mathematica|Magma)\))?\s*"
)
_SIGNATURE = re.compile(
    r"\s[-–—] _[A-Z]|\. [-–—] [A-Z][^=]{0,80}[12][0-9]{3}\s*$|\[[Ff]rom |\(End\)"
    r"|\\\\ _[A-Z]|\(\*[^*]*\*\)\s*$|/\*[^*]*\*/\s*$|\s# "
)
_GENERATING = re.compile(
    r"((conjectur(e|ed|al)|empirical|theorem)[:,]?\s*)?"
    r"((o\.?\s?)?g\.?\s?f\b\.?|(ordinary )?generating function|expansion of( g\.f\.)?)"
    r"\s*(is\b)?\s*[:=]?",
    re.IGNORECASE,
)
_OTHER_SERIES = re.compile(r"\b([edl]\.?g\.?f|(exponential|dirichlet) g)", re.IGNORECASE)
_POWERS_OF = re.compile(r"\sin powers of ([a-z])\W*$")
_TITLE = re.compile(r"[^=<>≤≥≡]{0,300}[:,]")
_REMARK = re.compile(
    r"(\.\s+[A-Z][a-z]+ [^=<>≤≥≡0-9]{0,300}"
    r"|\s\[_?[A-Za-z]{3}[^\[\]=<>≤≥≡^*/+()]{0,300}\]\.?"
    r"|\s\([A-Za-z]{3}[A-Za-z ][^()=<>≤≥≡^*/+]{0,300}\)\.?)\s*$"
)
_PERSON = re.compile(r"_[A-Z][^_]{0,60}_|\b[A-Z]\.|['’]s\b|\b(pp?\.|eq\.) ?[0-9]+")
_MEANINGFUL = re.compile(
    r"\b([b-z]|even|odd|primes?|not|false|except|but|only|mod|modulo|if|sums?|differences?|apart"
    r"|unless|wrong|incorrect|offset|shifted|signs?|signed|unsigned|negated|doubled|twice|times"
    r"|plus|minus|divided|squared?|omit\w*|without|prepend\w*|initial|leading|bisection"
    r"|first terms?|repeated|interleav\w*|interspers\w*|alternat(e|ing|ely)|absolute)\b"
    r"|[=<>≤≥≡]",
    re.IGNORECASE,
)


def formula(text: str) -> tuple[Place, bool]:
    """Where the formula is, and whether it is labelled as a generating function."""
    found = excerpt(text)
    return found.place, found.is_series


def excerpt(text: str) -> Program:
    """The formula, with all that the words or the program around it say."""
    whole(text)
    start = tag.end() if (tag := _TAG.match(text)) else 0
    if other := _OTHER_SERIES.search(text):
        message = "only an ordinary generating function can be read"
        raise Place(text, *other.span()).error(message)
    end = _end(text, start)
    if wrapped := program(Place(text, start, end)):
        return wrapped
    if label := _GENERATING.match(text, start, end):
        powers = _POWERS_OF.search(text, label.end(), end)
        place = Place(text, label.end(), powers.start() if powers else end)
        if powers and powers[1] not in str(place):
            raise place.error(f"expected a formula in {powers[1]}")
        return Program(place, True)
    title = _TITLE.match(text, start, end)
    is_prose = title and re.search("[a-z]{4}[ :,]", title[0]) and _is_idle(title[0])
    if title and is_prose and re.match(r"\s*\w+\([^()]*\)\s*=", text[title.end() : end]):
        _set_aside("title", title[0])
        start = title.end()
    return Program(Place(text, start, end), False)


def _end(text: str, start: int) -> int:
    """Where the signature and the closing remarks begin."""
    end = len(text)
    if signature := _SIGNATURE.search(text, start):
        end = signature.start()
        if not _is_idle(text[end:].replace("(End)", "")):
            raise Place(text, end, len(text)).error("this may change the formula: leave it out")
    for _ in range(3):
        remark = _REMARK.search(text, max(start, end - 400), end)
        if (
            remark
            and _is_idle(remark[0])
            and not re.search(r"[-+*/^=,]\s*$", text[: remark.start()])
        ):
            end = remark.start()
    if end < len(text):
        _set_aside("remark", text[end:])
    return end


def _is_idle(words: str) -> bool:
    return not _MEANINGFUL.search(_PERSON.sub("", words))


def _set_aside(what: str, words: str) -> None:
    words = words.lstrip(". ").strip()
    understood(f"skipped the {what} {words[:80] + '...' * (len(words) > 80)!r}")
