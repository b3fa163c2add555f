r"""Sums over a range, as the OEIS, TeX and the computer algebra systems write them.

    Sum_{k=0..n} F(k)     \sum_{k=0}^n F_k      Sum_{0<=k<=n} F(k)
    sum(F(k), k=0..n)     sum(k=0, n, F(k))     Sum[F[k], {k, 0, n}]     sum(F(k), k, 0, n)

Without brackets around it, a sum takes in the product that follows, up to the next + or -.
"""

from typing import TYPE_CHECKING

from cfinite.grammar import tree
from cfinite.grammar.cursor import Cursor, two_ways
from cfinite.grammar.tree import Node

if TYPE_CHECKING:
    from cfinite.grammar.arithmetic import Arithmetic

_Range = tuple[str, Node, Node]
_OPENERS = ("_", "^", "(", "[")
_SUBSCRIPTS = (("_", "number"), ("_", "{", "number", "}"))
_CLOSERS = {"(": ")", "{": "}", "[": "]"}


def begins(at: Cursor) -> bool:
    if at.token().text.lower() in ("product", "prod", "\\prod", "∏") and at.peek(1) in _OPENERS:
        raise at.here.error("a product over a range cannot be read, for it is rarely C-finite")
    is_word = at.peek() == "name" and at.token().text.lower() in ("sum", "add")
    return at.peek() == "sum" or (is_word and at.peek(1) in _OPENERS)


def summation(at: "Arithmetic") -> Node:
    start = at.take().place
    if at.peek() in ("(", "["):
        span, body = _arguments(at)
        return tree.Summation(*span, body, place=at.since(start))
    span = _scripts(at)
    is_bracketed, body = at.peek() == "(", at.factors()
    has_three_bars = any(token.kind == "≡" or token.text == "==" for token in at.tokens)
    if at.peek() == "%" or (at.peek() == "mod" and not has_three_bars):
        raise two_ways(at.here, f"(Sum ...) {at.here} m", f"Sum (... {at.here} m)")
    outside: tuple[Node, ...] = ()
    if is_bracketed and isinstance(body, tree.Product) and at.token(-1).place.end == body.place.end:
        first, *rest = body.factors  # in Sum (...)/2^n the last factor is the same in every term
        if body.place.start < first.place.start and not _mention(rest, span[0]):
            body, outside = first, tuple(rest)
    total = tree.Summation(*span, body, place=at.since(start))
    return tree.Product((total, *outside), place=total.place) if outside else total


def _mention(nodes: list[Node], variable: str) -> bool:
    return any(tree.Name(variable) in tree.free_names(node) for node in nodes)


def _closer(at: Cursor) -> str:
    if at.peek() not in _CLOSERS:
        raise at.unexpected("a range such as {k=0..n}")
    return _CLOSERS[at.take().kind]


def _scripts(at: "Arithmetic") -> _Range:
    high = _upper_limit(at)
    at.expect("_")
    closer = _closer(at)
    if high is None and not _sees_variable(at):
        span = _inequalities(at)
        at.expect(closer)
        return span
    variable = _variable(at)
    low = at.sum()
    if high is None and at.accept("..."):
        high = at.sum()
    at.expect(closer)
    if (high := high or _upper_limit(at)) is None:
        raise at.unexpected("the sum's upper limit")
    return variable, low, high


def _variable(at: Cursor) -> str:
    name = _letter(at)
    at.expect("=")
    return name


def _letter(at: Cursor) -> str:
    """k, k1, k_1 or k_{1}."""
    name = at.expect("name").text
    for kinds in _SUBSCRIPTS:
        if at.sees(*kinds):
            name += at.token(kinds.index("number")).text
            at.accept(*kinds)
    return name


def _sees_variable(at: Cursor) -> bool:
    return any(at.sees("name", *subscript, "=") for subscript in ((), *_SUBSCRIPTS))


def _upper_limit(at: "Arithmetic") -> Node | None:
    if not at.accept("^"):
        return None
    is_bare, high = at.peek() in ("name", "number"), at.script()
    if is_bare:
        at.scripts.check_limit()
    return high


def _inequalities(at: "Arithmetic") -> _Range:
    """0 <= k < n."""

    def strict() -> bool:
        if at.peek() not in ("<", "<="):
            raise at.unexpected("a range with both ends, such as k=0..n")
        return at.take().kind == "<"

    low, one = at.sum(), tree.Number(1)
    if strict():
        low = tree.Sum((low, one), place=low.place)
    variable, is_strict, high = _letter(at), strict(), at.sum()
    return (
        variable,
        low,
        tree.Sum((high, tree.Negative(one)), place=high.place) if is_strict else high,
    )


def _arguments(at: "Arithmetic") -> tuple[_Range, Node]:
    closer = _closer(at)
    if _sees_variable(at):
        span = _range(at)
        at.expect(",")
        body = at.value()
    else:
        body = at.value()
        at.expect(",")
        inner = _closer(at) if at.peek() in _CLOSERS else None
        span = _range(at)
        if inner:
            at.expect(inner)
    at.expect(closer)
    return span, body


def _range(at: "Arithmetic") -> _Range:
    """k=0..n, or k=0, n, or k, 0, n."""
    variable = _letter(at)
    if not at.accept(","):
        at.expect("=")
    low = at.sum()
    if not (at.accept("...") or at.accept(",")):
        raise at.unexpected("the sum's upper limit")
    return variable, low, at.sum()
