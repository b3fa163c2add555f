"""A text as clauses, each with the words and the punctuation that link it to the one before.

    text = [link] part {link part} [stop], perhaps in braces
    link = [mark] ["and"] [word] ["all"], of which at least one is there; or [mark] connective
    part = {"not"} (clause | "(" text ")")

What the links mean is for `sentences` to say. A definition needs less, for all its clauses hold.
"""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import islice
from string import ascii_letters

from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.grammar.ambiguities import check_plurals
from cfinite.grammar.arithmetic import CLOSERS, MAX_DIGITS, MAX_NESTING
from cfinite.grammar.clauses import ADJECTIVES, COMPARISONS, Clauses, negated
from cfinite.grammar.connectives import CONNECTIVES, bracketed, folded
from cfinite.grammar.items import ORDERS, Item, spelt_out
from cfinite.grammar.letters import resolve
from cfinite.grammar.tokens import Token, tokenize
from cfinite.grammar.tree import Node, Place

__all__ = ["LETTERS", "MAX_DIGITS", "MAX_NESTING", "parse_clauses", "parse_expression", "whole"]

MAX_LENGTH = 300_000
LETTERS = ascii_letters

_MARKS = (",", ";", ":", ".")
_WORDS = ("for", "if", "then", "implies", "where", "thereafter", "initially")
_LOGICAL = frozenset((*COMPARISONS, *ADJECTIVES, *CONNECTIVES, "is", "not", "multiple"))
_PAUSES = (("initially", ":"), ("thereafter", ","), ("thereafter", ":"), ("then", ","))


def parse_clauses(text: str | Place, variables: str = "n", divides: bool = False) -> list[Node]:
    """The clauses of a definition or a list, all of which hold. A claim needs `parse_sentence`.

    The letters in `variables` multiply what follows them, as in x(1+x); any other name before a
    bracket is a Call. A bar after the first clause means "such that", unless `divides` is set.

    >>> power, bound = parse_clauses(r"\\{3^{4+12i} \\mid i \\geq 0\\}", LETTERS)
    >>> bound
    Relation(sides=(Name(name='i'), Number(value=0)), operators=('>=',), modulus=None)
    """
    items = parse_items(_without_thereafter(whole(text)), variables, divides)
    for i, item in enumerate(items):
        _check_link(item, items[i - 1] if i else None)
    first, later = items[0], [part for i in items[1:] for n in i.nodes for part in tree.walk(n)]
    begins_list = isinstance(first.nodes[0], tree.Name) and later and first.nodes[0] not in later
    leads = first.is_expression and not first.word and not begins_list  # `n, n>=4`, not `i, j>=1`
    declared: list[tree.Name] = []
    clauses = [*first.nodes[:leads], *spelt_out(items[leads:], declared, lists=True)]
    for name in declared:
        if clauses and not any(name in tree.walk(clause) for clause in clauses):
            raise name.error(f"{name.name[:40]} does not occur in the formula")
    return clauses


def _without_thereafter(place: Place) -> Place:
    """`a(0) = 1, a(n) = 2a(n-1) thereafter` says what a definition means in any case."""
    closing = re.search(r",?\s+thereafter\W?\s*$", str(place)[-30:])
    return replace(place, end=place.end - len(closing[0])) if closing else place


def _check_link(item: Item, before: Item | None) -> None:
    """Words link equations and conditions. Before a bare value they may only announce a list."""
    if isinstance(item.nodes[0], tree.Connective):
        raise item.nodes[0].error("expected an equation or a condition, with no logic in it")
    is_value = item.is_expression and not isinstance(item.nodes[0], tree.Name)
    announces = item.word in ("initially", "where") and before and not before.is_expression
    if is_value and (item.has_all or (item.word and not announces)):
        raise item.link.error("expected an equation or a condition after this")
    if before is None and item.word in ("then", "implies", "thereafter"):
        raise item.link.error("nothing comes before this")


def parse_expression(text: str | Place, variables: str = "n") -> Node:
    """A text that is one expression."""
    first, *rest = parse_items(text, variables, divides=True)
    if rest or not first.is_expression or str(first.link):
        raise (rest[0] if rest else first).nodes[0].error("expected one expression")
    return first.nodes[0]


def parse_list(text: str | Place) -> list[Node]:
    """Expressions with commas or semicolons between them, perhaps in brackets."""
    items = parse_items(text, "", divides=True)
    for item in items:
        if str(item.link) not in ("", ",", ";") or not item.is_expression:
            raise (item.link if item.is_expression else item.nodes[0]).error("expected a comma")
    nodes = [item.nodes[0] for item in items]
    return list(nodes[0].items) if len(nodes) == 1 and isinstance(nodes[0], tree.Row) else nodes


def whole(text: str | Place) -> Place:
    """All of a text, if it is short enough to parse."""
    if isinstance(text, Place):
        return text
    if not isinstance(text, str):
        raise InputError(f"expected text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula has at most {MAX_LENGTH:,} characters, not {len(text):,}")
    return Place(text, 0, len(text))


def parse_items(
    text: str | Place, variables: str, divides: bool, sequences: Collection[str] = ()
) -> list[Item]:
    tokens = _without_braces(_without_stop(tokenize(whole(text))))
    if len(tokens) == 1:
        raise InputError("there is nothing to read")
    tokens = _with_mod_calls(_without_articles(_with_asides(tokens)))
    return _items(Clauses(*resolve(tokens, variables, sequences)), "end", divides)


def _items(at: Clauses, closer: str, divides: bool) -> list[Item]:
    items: list[Item] = []
    while at.peek() not in (closer, "end"):
        item = _link(at, is_first=not items)
        items.append(replace(item, nodes=tuple(_part(at, divides or bool(items or item.word)))))
    check_plurals(items)
    return folded(items)


def _part(at: Clauses, divides: bool) -> list[Node]:
    start = at.here
    if not (at.sees("not") or _opens_formula(at.tokens, at.position)):
        return at.clause(divides)
    at.depth += 1
    if at.depth > MAX_NESTING:
        raise start.error(f"brackets and `not` nest at most {MAX_NESTING} deep")
    if at.accept("not"):
        nodes = _part(at, True)
        if not isinstance(nodes[0], tree.FORMULAS):
            raise nodes[0].error("expected something that is true or false after `not`")
        nodes = [negated(nodes, at.since(start))]
    else:
        closer = CLOSERS[at.take().kind]
        items = _items(at, closer, True)
        at.expect(closer)
        nodes = [bracketed(items, at.since(start))]
    at.depth -= 1
    return nodes


def _opens_formula(tokens: list[Token], position: int) -> bool:
    """Whether a bracket stands here that holds a relation, and not only arithmetic."""
    depth = leading = 0
    while tokens[position + leading].kind in ("(", "["):
        leading += 1
    for token in islice(tokens, position, None) if leading else ():
        depth += (token.kind in CLOSERS) - (token.kind in CLOSERS.values())
        if token.kind not in CLOSERS:
            leading = min(leading, depth)  # of the first brackets, those that are still open
        if not leading or (depth == leading and token.kind in _LOGICAL):
            break
    else:
        return False
    return leading > 0


def _link(at: Clauses, is_first: bool) -> Item:
    start, position, mark = at.here, at.position, ""
    if not is_first and at.peek() in (*_MARKS, "|"):
        if at.sees(".", ","):
            at.take()
        if at.peek() == "." and at.token().touches(at.token(1)):
            raise at.unexpected("an operator or a comma")
        mark = at.take().kind
    if not is_first and mark in ("", ",") and at.peek() in CONNECTIVES:
        connective = at.take().kind
        return Item((), at.since(start), mark, connective=connective)
    has_and = not is_first and mark not in (":", "|") and at.accept("and")
    word = at.take().kind if at.peek() in _WORDS else ""
    if (word, at.peek()) in (("where", "initially"), ("then", "if")):
        word = at.take().kind
    if (word, at.peek()) in _PAUSES:
        at.take()
    if word == "thereafter":
        at.accept("for")
    has_all = word not in ("then", "implies") and at.accept("all")
    if at.position > position:
        return Item((), at.since(start), mark, has_and, word, has_all)
    if not is_first:
        raise at.unexpected("an operator or a comma")
    return Item((), replace(start, end=start.start))


def _without_stop(tokens: list[Token]) -> list[Token]:
    has_stop = len(tokens) > 1 and tokens[-2].kind in (".", ";", ",")
    return [*tokens[:-2], tokens[-1]] if has_stop else tokens


def _without_braces(tokens: list[Token]) -> list[Token]:
    """Take off the braces of set notation: a first brace that only the last token closes."""
    depth = 0
    for i, token in enumerate(tokens):
        depth += (token.kind == "{") - (token.kind == "}")
        if depth <= 0:
            is_set = 0 < i == len(tokens) - 2 and all(
                t.kind not in ("choose", "over") for t in tokens
            )
            return [*tokens[1:i], tokens[-1]] if is_set else tokens
    return tokens


def _with_asides(tokens: list[Token]) -> list[Token]:
    """Conditions in brackets at the end, as in `2^i (i >= 3)`, are conditions after `for`."""
    depth, is_condition = 0, False
    for i in range(len(tokens) - 2, 0, -1) if tokens[-2].kind == ")" else ():
        kind = tokens[i].kind
        depth += (kind in CLOSERS.values()) - (kind in CLOSERS)
        is_condition |= depth == 1 and kind in (*ORDERS, *ADJECTIVES)
        if depth == 0:
            is_operand = tokens[i - 1].kind in (*CONNECTIVES, "and", "not", "then", "implies")
            if not is_condition or kind != "(" or is_operand:
                break
            is_linked = tokens[i + 1].kind in _WORDS or tokens[i - 1].kind in _WORDS
            link = [] if is_linked else [replace(tokens[i], kind="for")]
            return [*tokens[:i], *link, *tokens[i + 1 : -2], tokens[-1]]
    return tokens


def _with_mod_calls(tokens: list[Token]) -> list[Token]:
    """Before a bracket that holds a comma, mod is the name of a function."""
    tokens, opened = list(tokens), []
    for i, token in enumerate(tokens):
        if token.kind in CLOSERS:
            opened.append(i)
        elif opened and token.kind in CLOSERS.values():
            opened.pop()
        elif opened and token.kind == "," and tokens[opened[-1] - 1].kind == "mod":
            tokens[opened[-1] - 1] = replace(tokens[opened[-1] - 1], kind="name")
    return tokens


def _without_articles(tokens: list[Token]) -> list[Token]:
    """In `p is a prime` and `p an odd prime` the article is part of the verb."""
    kept: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        is_article = token.text in ("a", "an") and following.kind in (*ADJECTIVES, "multiple")
        if is_article and kept and kept[-1].kind in ("is", "not"):
            continue
        if is_article and kept and kept[-1].kind == "name" and not kept[-1].touches(token):
            token = replace(token, kind="is")
        kept.append(token)
    return kept
