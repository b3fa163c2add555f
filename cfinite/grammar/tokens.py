"""Text to tokens. Plain, Unicode and TeX spellings of a symbol all become the same token."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from cfinite.grammar.tree import Place

MAX_TOKENS = 60_000  # enough for a recurrence of the greatest order, with its initial values

# Words that only join clauses. The tokeniser turns each into a comma.
JOINERS = frozenset(
    {"for", "with", "and", "where", "when", "if", "all", "every", "thereafter", "then", "such"}
    | {"that", "initial", "terms", "values", "conditions", "starting"}
)
_WORDS = {"even": "even", "odd": "odd", "mod": "mod", "modulo": "mod", "divides": "|", "is": ""}
_SPELLINGS = {
    "*": r"· ⋅ × ∗ ∙ • \cdot \times \ast",
    "-": "− – — ‐ ‑",
    "/": "÷ ⁄ ∕",
    "^": "** ˆ",
    "=": "== :=",
    "≡": r"\equiv",
    ">=": r"≥ ⩾ ≧ \ge \geq \geqslant",
    "<=": r"≤ ⩽ ≦ \le \leq \leqslant",
    ">": r"\gt",
    "<": r"\lt",
    "!=": r"≠ <> \ne \neq",
    "|": r"∣ \mid \vert",
    "{": r"\{ \lbrace",
    "}": r"\} \rbrace",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "...": r"… ⋯ .. \dots \ldots \cdots",
    "mod": r"% \mod \bmod \pmod",
    "frac": r"\frac \dfrac \tfrac",
    ",": r"; : . ∀ \colon \forall \\",
    "": r"$ & \( \) \[ \] \, \; \: \! \quad \qquad \left \right \big \Big \bigl \bigr \Bigl \Bigr "
    r"\displaystyle",
}
_SYMBOLS = {form: symbol for symbol, forms in _SPELLINGS.items() for form in forms.split()}
_SCRIPTS = {
    "^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ",
    "_": "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ",
}
_TOKEN = re.compile(
    r"(?P<space>(?:[\s~\u200b\u2061\u2062\ufeff]|\\\s)+)"
    # An exponent has no sign, for 2e+1 is 2*e + 1.
    r"|(?P<number>(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][0-9]+)?)"
    # Digits belong to a name (A000045, e1) unless a power follows them (2^i3^j).
    r"|(?P<name>[A-Za-z]{2,}(?:_[A-Za-z]{2,})+"
    rf"|[A-Za-z]+(?:[0-9]++(?!\s*(?:\^|\*\*|[{_SCRIPTS['^']}])))?)"
    rf"|(?P<raised>[{_SCRIPTS['^']}]+)|(?P<lowered>[{_SCRIPTS['_']}]+)"
    r"|\\(?:text|textrm|mathrm|mbox|operatorname)\s*\{(?P<prose>[^{}]*)\}"
    r"|(?P<symbol>\\[A-Za-z]+|\\.|\.\.\.?|\*\*|[<>=!:]=|<>|.)",
    re.DOTALL,
)


@dataclass(frozen=True)
class Token:
    """The kind is "number", "name", "end" or the symbol itself."""

    kind: str
    text: str
    place: Place


def tokenize(place: Place, variables: str) -> list[Token]:
    """The tokens of a text. A word spelt with the letters of `variables` is split: ij is i, j."""
    tokens = list(islice(_scan(place, place.text, variables), MAX_TOKENS + 1))
    if len(tokens) > MAX_TOKENS:
        raise tokens[-1].place.error(f"a formula has at most {MAX_TOKENS:,} numbers and symbols")
    return [*tokens, Token("end", "", Place(place.text, place.end, place.end))]


def _scan(place: Place, plain: str, variables: str) -> Iterator[Token]:
    """Read `plain`, which is the text with any raised or lowered run made level."""
    shift = 0 if plain is place.text else place.start
    for match in _TOKEN.finditer(plain, place.start - shift, place.end - shift):
        kind = str(match.lastgroup)
        text, here = match[kind], Place(place.text, *(i + shift for i in match.span(kind)))
        if kind == "number":
            yield Token(kind, text, here)
        elif kind == "name":
            yield from _word(text, here, variables)
        elif kind == "prose":
            yield from _scan(here, place.text, variables)
        elif kind in ("raised", "lowered"):
            yield Token("^" if kind == "raised" else "_", text, here)
            yield Token("{", text, here)
            yield from _scan(here, unicodedata.normalize("NFKC", text), variables)
            yield Token("}", text, here)
        elif kind == "symbol":
            level = unicodedata.normalize("NFKC", text)  # mathematical italics, wide forms
            if text not in _SYMBOLS and len(level) == 1 and level.isascii() and level.isalpha():
                yield Token("name", level, here)
            elif symbol := _SYMBOLS.get(text, text):
                yield Token(symbol, text, here)


def _word(text: str, place: Place, variables: str) -> Iterator[Token]:
    word = text.lower() if len(text) > 1 else text
    if word in JOINERS:
        yield Token(",", text, place)
    elif word in _WORDS:
        if _WORDS[word]:
            yield Token(_WORDS[word], text, place)
    elif len(text) <= 3 and all(letter in variables for letter in text):
        for i, letter in enumerate(text, place.start):
            yield Token("name", letter, Place(place.text, i, i + 1))
    else:
        yield Token("name", text, place)
