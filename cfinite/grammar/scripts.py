"""Subscripts and exponents without braces, where people disagree about how far they reach.

Each check runs just after the script's one token was taken, and refuses with both spellings.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from cfinite.grammar import tree
from cfinite.grammar.cursor import Cursor, two_ways
from cfinite.grammar.tokens import Token
from cfinite.grammar.tree import Node, Place

_SIGNS = ("+", "-")


@dataclass
class Scripts:
    cursor: Cursor
    variables: Collection[str]

    def _is_variable(self, ahead: int) -> bool:
        token = self.cursor.token(ahead)
        return token.kind == "name" and token.text in self.variables

    def check_exponent(self, base: Node, start: Place) -> None:
        """2^2n, 2^ij and 2^2(n+1). But (n+1)^2n is a product, and so is 2^n(n+1)."""
        at = self.cursor
        last, following = at.token(-1), at.token()
        if last.kind not in ("number", "name") or not at.is_tight:
            return
        names = {name.name for name in tree.free_names(base)}
        if self._is_variable(0) and following.text not in names:
            rest, end = following.text, following.place
        elif following.kind == "(" and last.kind == "number" and not names and at.peek(1) != "mod":
            rest, end = "(...)", following.place
        else:
            return
        head, _, exponent = str(at.since(start)).rpartition(
            "^" if "^" in str(at.since(start)) else "**"
        )
        raise two_ways(start.to(end), f"{head}^({exponent}*{rest})", f"{head}^{exponent}*{rest}")

    def check_subscript(self, name: Token) -> None:
        """F_2n, F_mn and F_n+1. But F_n + 1 is a sum, and so is F_n+1 beside F_{n+1}."""
        at = self.cursor
        index, following, after = at.token(-1), at.token(), at.token(1)
        if not at.is_tight:
            return
        f, i = name.text, index.text
        if self._is_variable(0):
            rest = following.text
            raise two_ways(name.place.to(following.place), f"{f}({i}*{rest})", f"{f}({i})*{rest}")
        if following.kind == "(" and index.kind == "number" and at.peek(1) != "mod":
            raise two_ways(name.place.to(following.place), f"{f}({i}*(...))", f"{f}({i})*(...)")
        if following.kind not in (*_SIGNS, "/") or not following.touches(after):
            return
        is_power = at.peek(2) == "^" and at.peek(3) != "number"  # F_n+2^n
        is_shift = self._is_variable(1) or (after.kind == "number" and index.kind == "name")
        if is_shift and not is_power and not self._braces_its_subscripts:
            rest = f"{following.kind}{after.text}"
            raise two_ways(name.place.to(after.place), f"{f}({i}{rest})", f"{f}({i}){rest}")

    def check_limit(self) -> None:
        r"""\sum_{k=0}^2n and \sum_{k=0}^n-1."""
        at = self.cursor
        last, following = at.token(-1), at.token()
        is_factor = last.kind == "number" and self._is_variable(0)
        if at.is_tight and (is_factor or following.kind in (*_SIGNS, "/")):
            rest = following.text + ("" if is_factor else at.token(1).text)
            raise two_ways(following.place, f"^{{{last.text}{rest}}}", f"^{{{last.text}}} {rest}")

    @cached_property
    def _braces_its_subscripts(self) -> bool:
        """Whether the writer braces long subscripts, and does not use spaces to end short ones."""
        tokens, depth, braced = self.cursor.tokens, 0, False
        for i, token in enumerate(tokens[:-1]):
            depth += (token.kind in ("{", "(")) - (token.kind in ("}", ")"))
            if token.kind in _SIGNS and depth == 0 and not token.touches(tokens[i + 1]):
                return False
            kinds = [t.kind for t in tokens[i : i + 4]]
            is_long = kinds[:2] in (["_", "{"], ["_", "("]) and kinds[-1] not in ("}", ")")
            braced |= is_long and tokens[i - 1].kind == "name" and len(tokens[i - 1].text) == 1
        return braced
