"""Prose with $mathematics$ in it, taken apart; and that mathematics as plain text or as HTML."""

import re
from collections.abc import Callable, Iterator
from html import escape

_TOKEN = re.compile(r"\\not\\equiv|\\[A-Za-z]+|\\.|[0-9]+|.", re.DOTALL)
_SYMBOLS = {  # Unicode, ASCII
    r"\equiv": ("≡", "=="),
    r"\not\equiv": ("≢", "!="),
    r"\ge": ("≥", ">="),
    r"\le": ("≤", "<="),
    r"\cdot": ("·", "*"),
    r"\dots": ("…", "..."),
    r"\omega": ("ω", "w"),
    r"\varphi": ("φ", "phi"),
    r"\lfloor": ("⌊", "floor("),
    r"\rfloor": ("⌋", ")"),
    r"\gcd": ("gcd", "gcd"),
    r"\,": (" ", " "),
    r"\_": ("_", "_"),
}
Tree = list["str | Tree"]


def pieces(text: str) -> Iterator[tuple[str, str]]:
    """("prose" | "inline" | "display", its content), in order."""
    for index, piece in enumerate(re.split(r"\s*\$\$(.+?)\$\$\s*|\$(.+?)\$", text)):
        if piece:
            yield ("prose", "display", "inline")[index % 3], piece


def _parse(tex: str) -> Tree:
    stack: list[Tree] = [[]]
    for token in _TOKEN.findall(re.sub(r"(\\cdot|\\[lr]floor) ", r"\1{}", tex)):
        if token == "{":
            stack.append([])
        elif token == "}":
            group = stack.pop()
            stack[-1] += [group] if group else []
        else:
            stack[-1].append(token)
    return stack[0]


def _convert(tex: str, symbol: Callable[[str], str], script: Callable[[str, str], str]) -> str:
    """`symbol` writes one token, and `script` the converted text that follows a ^ or an _."""

    def text(node: str | Tree) -> str:
        if isinstance(node, str):
            return symbol(node)
        result, parts = "", iter(node)
        for part in parts:
            if isinstance(part, str) and part in ("^", "_"):
                result += script(part, text(next(parts)))
            elif part == r"\pmod":
                result += f"(mod {text(next(parts))})"
            else:
                result += text(next(parts) if part == r"\mathit" else part)
        return result

    return text(_parse(tex))


def plain(tex: str, unicode: bool) -> str:
    """Powers keep their ^, so that a formula can be pasted back in as input."""

    def symbol(token: str) -> str:
        return _SYMBOLS.get(token, (token, token))[not unicode or "floor" in token]

    def script(mark: str, text: str) -> str:
        simple = re.fullmatch(r"[0-9]+|\w|floor\([^()]*\)", text)
        return f"{mark}{text}" if simple else f"{mark}({text})"

    return _convert(tex, symbol, script)


def plain_prose(text: str, unicode: bool = False) -> str:
    """A paragraph on one line."""
    forms = {"prose": "{}", "inline": "{}", "display": " {} "}
    parts = (
        forms[kind].format(piece if kind == "prose" else plain(piece, unicode))
        for kind, piece in pieces(text)
    )
    return "".join(parts).strip()


def html(tex: str) -> str:
    def symbol(token: str) -> str:
        if token.isalpha():
            return f"<i>{token}</i>"
        return {"-": "−", r"\,": "\u2009"}.get(token) or escape(_SYMBOLS.get(token, [token])[0])

    def script(mark: str, text: str) -> str:
        return f"<sup>{text}</sup>" if mark == "^" else f"<sub>{text}</sub>"

    return _convert(tex, symbol, script)
