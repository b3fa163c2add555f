"""Statements that make sense, but that rule "identity" does not reach. Each is named as such."""

import re
from collections.abc import Iterator, Mapping

from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.grammar.tree import FormulaError, Node
from proofs import Undecided, printing
from proofs.identities import Expression, Statement
from proofs.identities.lines import as_line
from proofs.identities.quotients import geometric
from proofs.identities.trees import children, operation, substituted, varies, walk
from proofs.identities.values import Values

_WORDS = re.compile(
    "abs|(?:a|arc)?(?:sin|cos|tan|cot)h?|exp|log|ln|pi|gamma|gcd|lcm|max|min|sign|kronecker"
    "|hypergeom\\w*|chebyshev\\w*|stirling\\w*|catalan|bernoulli|det|prod|product|infinity|oo",
    re.IGNORECASE,
)


class OutOfScope(FormulaError, Undecided):
    """The statement was understood, and no proof of its kind can be found."""


def outside(node: Node | None, reason: str) -> OutOfScope:
    message = f"out of scope: {reason}"
    return OutOfScope(str(node.error(message)) if node else message)


def unknown_word(node: tree.Name | tree.Call) -> InputError | None:
    """The error for a well-known function or constant that no C-finite formula has."""
    if _WORDS.fullmatch(node.name):
        return outside(node, f"{node.name} is none of the operations on C-finite sequences")
    return None


def symbolic(texts: Mapping[str, object]) -> InputError | None:
    """The error for a definition with a letter as a coefficient or as an initial value."""
    for name, text in texts.items():
        if not isinstance(text, str) or not (index := re.match(r"\s*\w+[(\[_{]+([a-z])\b", text)):
            continue
        letters = re.findall(r"(?<![A-Za-z_.])([A-Za-z])(?![\w(\[.])", text)
        others = list(dict.fromkeys(x for x in letters if x != index[1]))
        if others:
            return outside(
                None,
                f"{name[:40]} has symbolic coefficients or initial values ({', '.join(others)}); "
                "an identity can be proved for each choice of numbers",
            )
    return None


def nonlinear(index: Expression, values: Values) -> str | None:
    """Why an index or an exponent is out of reach."""
    if as_line(index, values) is not None:
        return None
    for part in walk(index, values.work):
        if operation(part) == "*" and sum(varies(x, values.work) for x in part[1:]) > 1:
            return "an index or an exponent that multiplies variables, as in a(kn), is not linear"
    return "an index or an exponent is not linear in the variables"


def family_command(statement: Statement, values: Values) -> str | None:
    """For a divisibility at indices such as 5^n: the command that speaks of that family."""
    (claim, *other_claims), (variable, *others) = statement.claims, statement.variables
    if other_claims or others or claim.relation != "|" or not isinstance(variable.start, int):
        return None
    left, right = (substituted(side, variable.name, "i") for side in (claim.left, claim.right))
    member = next(_members(right, False, values), None)
    if member is None:
        return None
    condition = " | ".join(printing.expression(_replaced(x, member)) for x in (left, right))
    family = printing.expression(member)
    if (variable.start, variable.step) != (0, 1):
        stepped = printing.linear([(variable.step, "i"), (variable.start, None)])
        family = f"{family}, i >= {variable.start}"
        if variable.step > 1:
            family = printing.expression(substituted(member, "i", stepped))
            left, right = (substituted(_replaced(x, member), "i", stepped) for x in (left, right))
            condition = f"{printing.expression(left)} | {printing.expression(right)}"
    return f'families prove "{condition}" "{family}"'


def _members(node: Expression, in_index: bool, values: Values) -> Iterator[Expression]:
    """The products of powers that stand in an index or an exponent."""
    if not varies(node, values.work):
        return
    if in_index and geometric(node, values):
        yield node
    for position, child in enumerate(children(node)):
        deeper = operation(node) == "call" or (operation(node) == "^" and position == 1)
        yield from _members(child, in_index or deeper, values)


def _replaced(node: Expression, member: Expression) -> Expression:
    if node == member or not isinstance(node, tuple):
        return "n" if node == member else node
    head = node[: len(node) - len(children(node))]
    return (*head, *(_replaced(child, member) for child in children(node)))
