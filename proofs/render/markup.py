"""Prose with $mathematics$ in it, taken apart; and that mathematics as plain text or as HTML."""

import re
from collections.abc import Iterator
from html import escape

_TOKEN = re.compile(r"\\not\\equiv|\\[A-Za-z]+|\\.|[0-9]+|.", re.DOTALL)
_SYMBOLS = {  # Unicode, ASCII
    r"\equiv": ("≡", "=="),
    r"\not\equiv": ("≢", "!="),
    r"\ne": ("≠", "!="),
    r"\ge": ("≥", ">="),
    r"\le": ("≤", "<="),
    r"\cdot": ("·", "*"),
    r"\dots": ("…", "..."),
    r"\omega": ("ω", "w"),
    r"\zeta": ("ζ", "z"),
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


def plain(tex: str, unicode: bool) -> str:
    """Powers keep their ^, so that a formula can be pasted back in as input."""

    def text(node: str | Tree) -> str:
        if isinstance(node, str):
            return _SYMBOLS.get(node, (node, node))[not unicode or "floor" in node]
        result, parts = "", iter(node)
        for part in parts:
            if part in ("^", "_"):
                script = text(next(parts))
                simple = re.fullmatch(r"[0-9]+|\w|floor\([^()]*\)", script)
                result += f"{part}{script}" if simple else f"{part}({script})"
            elif part == r"\pmod":
                result += f"(mod {text(next(parts))})"
            else:
                result += text(next(parts) if part == r"\mathit" else part)
        return result

    return text(_parse(tex))


def plain_prose(text: str, unicode: bool = False) -> str:
    """A paragraph on one line."""
    forms = {"prose": "{}", "inline": "{}", "display": " {} "}
    parts = (
        forms[kind].format(piece if kind == "prose" else plain(piece, unicode))
        for kind, piece in pieces(text)
    )
    return "".join(parts).strip()


def html(tex: str) -> str:
    def tags(node: str | Tree) -> str:
        if isinstance(node, str):
            if node.isalpha():
                return f"<i>{node}</i>"
            return {"-": "−", r"\,": "\u2009"}.get(node) or escape(_SYMBOLS.get(node, [node])[0])
        result, parts = "", iter(node)
        for part in parts:
            if part in ("^", "_"):
                tag = "sup" if part == "^" else "sub"
                result += f"<{tag}>{tags(next(parts))}</{tag}>"
            elif part == r"\pmod":
                result += f"(mod {tags(next(parts))})"
            else:
                result += tags(next(parts) if part == r"\mathit" else part)
        return result

    return tags(_parse(tex))
