"""Derive recurrences, and prove or refute identities and divisibilities.

`cfinite.statements` reads and searches: for a recurrence, a quotient or a counterexample. The
checker decides.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.expressions import definitions
from cfinite.grammar import Sentence, parse_sentence, tree
from cfinite.rationals import whole_number
from cfinite.reading import SequenceLike
from cfinite.reading.formulas import evaluate
from cfinite.sequence import Sequence
from cfinite.statements import reach
from cfinite.statements.asking import ask
from cfinite.statements.deciding import decide
from cfinite.statements.fitting import beyond_closure, equation, fitted, start_of
from cfinite.statements.fitting import fresh_name as fresh_name
from cfinite.verdicts import Verdict
from proofs import Rejected
from proofs.work import DEFAULT_LIMIT, Work

if TYPE_CHECKING:
    import sympy

Names = Mapping[str, SequenceLike]


@dataclass(frozen=True)
class Derivation:
    """The sequence of an expression, and the proof that the two are equal."""

    sequence: Sequence
    proof: Verdict

    def _repr_markdown_(self) -> str:
        return self.proof._repr_markdown_()


def derive(expression: str, let: Names | None = None, *, limit: int = DEFAULT_LIMIT) -> Derivation:
    """The shortest recurrence of an expression in n and the sequences that `let` names.

    >>> derive("a(2n) - a(n)^2", {"a": "powersum(0,-2,-2)"}).sequence.coefficients
    (2, 0, 4)
    >>> derive("Sum_{k=0..n} F(k) L(n-k)").sequence
    Sequence([2, 1, -2, -1], [0, 2, 3, 8])
    """
    sentence, names = _read(expression, let, limit)
    node, *others = sentence.claims
    if others or isinstance(node, tree.Relation | tree.Property):
        raise (others or [node])[0].error("expected an expression; `prove` takes identities")
    question = ask([node], sentence.conditions, names)
    start, variable = start_of(question), question.statement.variables[0].name
    if beyond_closure(node) or not question.relation:
        return Derivation(*fitted(question, limit))
    sequence = evaluate(node, variable, start, names, Work(limit))
    try:
        return Derivation(sequence, equation(question, sequence, limit))
    except Rejected as error:
        raise InputError(f"the recurrence cannot be certified: {error}") from None


def prove(
    statement: "str | sympy.Eq", let: Names | None = None, *, limit: int = DEFAULT_LIMIT
) -> Verdict:
    """Settle identities, divisibilities or congruences, perhaps with conditions on the variables.

    >>> prove("a(2n) = a(n)^2 - 2", {"a": "lucas"})
    <refuted at n = 1: a(2*n) = a(n)^2 - 2, n >= 0>
    >>> prove("a(2n) = a(n)^2 - 2, n even", {"a": "lucas"}).verdict
    'proved'
    >>> prove("F(m+n) = F(m) F(n+1) + F(m) F(n)").counterexample
    {'m': 0, 'n': 1}
    """
    if not isinstance(statement, str) and getattr(statement, "is_Equality", False):
        statement = " = ".join(map(str, statement.args))  # SymPy's, which is read as it prints
    sentence, names = _read(statement, let, limit)
    for claim in sentence.claims:
        if not isinstance(claim, tree.Relation | tree.Property):
            raise claim.error("expected an identity A = B, or a divisibility A | B")
    if second := next(filter(_reads_as_claim, sentence.loose), None):
        raise second.error("is this claimed or supposed? Put `and` or `if` before it")
    return decide(ask(sentence.claims, sentence.conditions, names), limit)


def _reads_as_claim(node: tree.Node) -> bool:
    """Whether it is an equation or a divisibility that has a sequence, a sum or a power in it."""
    if not isinstance(node, tree.Relation) or not set(node.operators) <= {"=", "|"}:
        return False
    return any(
        isinstance(part, tree.Power | tree.Summation)
        or (isinstance(part, tree.Call) and part.name not in ("floor", "ceiling", "mod"))
        for part in tree.walk(node)
        if any(tree.free_names(part))
    )


def _read(text: str, let: Names | None, limit: int) -> tuple[Sentence, dict[str, Sequence]]:
    whole_number(limit, "the limit", 1)
    if not isinstance(let, Mapping | None):
        raise InputError("let maps names to sequences")
    try:
        names = definitions(let or {})
    except InputError as error:
        raise reach.symbolic(let or {}) or error from None
    return parse_sentence(text, divides=True, sequences=tuple(names)), names
