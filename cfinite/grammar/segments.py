"""Where one sentence ends and the next begins, as in `A for even n and B for odd n`."""

from dataclasses import replace
from itertools import takewhile

from cfinite.grammar import tree
from cfinite.grammar.ambiguities import names_in
from cfinite.grammar.connectives import Bracket
from cfinite.grammar.items import Item
from cfinite.grammar.roles import is_bound, is_inequality, is_plain_range, is_range


def segments(items: list[Item]) -> list[list[Item]]:
    """The items of each sentence. Each claim owns the `for` or the `if` that follows it."""
    are_joined = all(is_joined(item) for item in items[1:]) and not items[0].word
    if are_joined and any(map(_bracket, items)):
        inside = (list(x.items) if (x := _bracket(item)) else [_opening(item)] for item in items)
        return [segment for part in inside for segment in segments(part)]
    word = ""  # the one that opens the conditions after the first claim
    for i, item in enumerate(items):
        later = [other.word for other in items[i + 1 :] if other.word]
        opens_again = item.has_and and item.word == "if" == items[0].word and "then" in later[:1]
        has_ended = any(other.word == "then" for other in items[:i])
        follows = next((other for other in items[i + 1 :] if not is_joined(other)), None)
        owns_one = is_joined(item) and word and follows and follows.word == word
        if (opens_again and has_ended) or (owns_one and not is_bound(item)):
            if owns_one and word == "for" and all(map(is_range, item.nodes)) and not item.mark:
                raise item.link.error("is this a second claim? If so, put a comma before `and`")
            first, rest = items[:i], [_opening(item), *items[i + 1 :]]
            later_ones = (_with_shared(x, _opening_ranges(first)) for x in segments(rest))
            return [_with_shared(first, _closing_ranges(rest)), *later_ones]
        if i and not word and item.word in ("for", "if") and (has_ended or "then" not in later):
            word = item.word
    return [items]


def _bracket(item: Item) -> Bracket | None:
    match item.nodes:
        case (tree.Connective("", (Bracket() as bracket,)),):
            return bracket
    return None


def _opening_ranges(items: list[Item]) -> list[Item]:
    return list(takewhile(is_bound, items)) if items[0].word == "for" else []


def _closing_ranges(items: list[Item]) -> list[Item]:
    return list(takewhile(lambda item: item.is_after_mark and is_plain_range(item), items[::-1]))


def _with_shared(items: list[Item], ranges: list[Item]) -> list[Item]:
    """Ranges that open or close a text hold for each sentence that has none in that place."""
    shared = [x for x in ranges if not x.is_expression and names_in([x]) <= names_in(items)]
    if _closing_ranges(items):
        return items
    bounds = [item for item in items[1:] if all(map(is_inequality, item.nodes))]
    for item in shared:
        if not all(map(is_inequality, item.nodes)) or names_in([item]) & names_in(bounds):
            raise item.nodes[0].error("is this for each claim? Put each sentence in brackets")
    return [*items, *(Item(item.nodes, item.link, mark=",") for item in shared)]


def is_joined(item: Item) -> bool:
    return item.has_and and not item.word and not item.has_all


def _opening(item: Item) -> Item:
    return replace(item, mark="", has_and=False)
