"""Which clauses are ranges, and which could as well be claims. What is unclear is refused."""

import re

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.items import ORDERS, Item
from cfinite.grammar.tree import Node

_LINEAR_FUNCTIONS = ("floor", "ceiling", "mod")


def varies(node: Node) -> bool:
    return any(tree.free_names(node))


def is_linear(node: Node) -> bool:
    """Whether an expression has no power, sequence, sum or product of its variables."""
    match node:
        case _ if not varies(node):
            return True
        case tree.Product(factors) if sum(map(varies, factors)) > 1:
            return False
        case tree.Call(name) if name not in _LINEAR_FUNCTIONS:
            return False
        case tree.Power() | tree.Summation() | tree.Valuation() | tree.Reciprocal():
            return False
    return all(map(is_linear, tree.children(node)))


def is_range(node: Node) -> bool:
    """Whether a clause says of linear terms how large they are, their residue, or what is prime."""
    match node:
        case tree.Relation((divisor, multiple), ("|",)):
            return not varies(divisor) and is_linear(multiple)
        case tree.Relation(sides, operators, modulus):
            is_fixed = modulus is None or not varies(modulus)
            return is_fixed and "|" not in operators and all(map(is_linear, sides))
        case tree.Property(subject):
            return is_linear(subject)
        case tree.Connective("not" | "and" | "or", parts):
            return all(map(is_range, parts))
    return False


def is_plain_range(item: Item) -> bool:
    """Whether it is a range of bare variables, or a bare variable, as may come before a claim."""
    if item.is_expression:
        return isinstance(item.nodes[0], tree.Name)
    return all(is_range(node) and _has_bare_subject(node) for node in item.nodes)


def _has_bare_subject(node: Node) -> bool:
    if not isinstance(node, tree.Relation) or set(node.operators) <= ORDERS:
        return not isinstance(node, tree.Connective)
    return [type(side) for side in node.sides if varies(side)] == [tree.Name]


def is_inequality(node: Node) -> bool:
    return isinstance(node, tree.Relation) and set(node.operators) <= ORDERS


def is_adjective(node: Node) -> bool:
    """Whether it was written with a word, as `n odd` and `p prime` are."""
    if isinstance(node, tree.Relation):
        return node.modulus is not None and node.modulus.place == node.place
    return isinstance(node, tree.Property)


def is_bound(item: Item) -> bool:
    """Whether it is a range that nobody would claim: a name, an inequality or an adjective."""
    return is_plain_range(item) and (
        item.is_expression or all(is_inequality(x) or is_adjective(x) for x in item.nodes)
    )


def defined_name(node: Node) -> str | None:
    """The n of a clause n = 3^i."""
    match node:
        case tree.Relation((tree.Name(name) as left, value), ("=",), None):
            return name if varies(value) and left not in tree.free_names(value) else None
    return None


def require_supposed(condition: Node, claim: Node) -> None:
    """A clause that follows a claim with no word such as `if` has to be plainly a range."""
    is_an_iff = isinstance(claim, tree.Connective) and claim.word == "iff"
    while isinstance(claim, tree.Connective):
        claim = claim.parts[-1]
    if is_range(condition):
        has_verb = re.search(r"\b(is|are)\b", str(condition.place))
        is_plain = is_inequality(condition) or (is_adjective(condition) and not has_verb)
        is_plain |= _is_residue(condition) > _is_residue(claim)
        is_plain |= bool(defined_name(condition)) > _is_equation(claim)
        shared = {*tree.free_names(condition)} & {*tree.free_names(claim)}
        goes_on = is_an_iff and has_verb and is_adjective(claim)  # iff m is odd, n is odd
        is_clear = is_plain or not (is_range(claim) and (shared or goes_on))
    else:
        is_clear = bool(defined_name(condition)) or (_is_unequal(condition) > _is_unequal(claim))
        is_polynomial = not any(isinstance(x, tree.Call | tree.Power) for x in tree.walk(condition))
        is_clear |= is_polynomial and is_inequality(condition) > is_inequality(claim)
    if not is_clear:
        text = str(condition.place)[:40]
        error = two_ways(condition.place, f"`... and {text}`", f"`... if {text}`")
        raise type(error)(f"is this claimed or supposed? {error}")


def _is_residue(node: Node) -> bool:
    match node:
        case tree.Relation((tree.Name(), tree.Number()), ("=",), tree.Number() | None):
            return not is_adjective(node)
    return False


def _is_equation(node: Node) -> bool:
    return isinstance(node, tree.Relation) and "=" in node.operators and node.modulus is None


def _is_unequal(node: Node) -> bool:
    return isinstance(node, tree.Relation) and node.operators == ("!=",) and node.modulus is None
