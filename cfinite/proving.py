"""Derive recurrences, and prove or refute identities and divisibilities.

This module only searches: for a recurrence, a quotient or a counterexample. The checker decides.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.expressions import Translation, definitions
from cfinite.grammar import Range, parse_clauses, ranges, tree
from cfinite.grammar.parser import whole
from cfinite.grammar.tree import Node
from cfinite.rationals import Rational, all_to_flint, whole_number
from cfinite.reading import SequenceLike
from cfinite.reading.formulas import evaluate, is_number
from cfinite.reading.recurrences import lower_bound
from cfinite.reading.sequences import formula_variable
from cfinite.sequence import MAX_ORDER, Sequence, fit, require_order
from cfinite.verdicts import Verdict, certify
from proofs import Rejected
from proofs.fileformat import size
from proofs.identities import Evaluator, Recurrence, Relation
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
    """
    translation, node, conditions = _read(expression, let, limit)
    if isinstance(node, tree.Relation):
        raise node.error("expected an expression; `prove` takes identities")
    left = translation.translate(node)
    start = translation.start(Range(lower_bound(conditions, translation.variable)))
    translation.cases(left, 1)
    sequence = evaluate(node, translation.variable, start, translation.names, Work(limit))
    name = fresh_name(translation.used)
    translation.used[name] = sequence
    statement = Relation(translation.sequences, left, "=", ("call", name, "n"), start)
    try:
        return Derivation(sequence, certify(statement, limit))
    except Rejected as error:
        raise InputError(f"the recurrence cannot be certified: {error}") from None


def prove(
    statement: "str | sympy.Eq", let: Names | None = None, *, limit: int = DEFAULT_LIMIT
) -> Verdict:
    """Settle an identity, a divisibility or a congruence, perhaps with conditions on n.

    >>> prove("a(2n) = a(n)^2 - 2", {"a": "lucas"})
    <refuted at n = 1: a(2*n) = a(n)^2 - 2, n >= 0>
    >>> prove("a(2n) = a(n)^2 - 2, n even", {"a": "lucas"}).verdict
    'proved'
    """
    if not isinstance(statement, str) and getattr(
        statement, "is_Equality", False
    ):  # SymPy's, which is read as it prints
        statement = " = ".join(map(str, statement.args))
    translation, node, conditions = _read(statement, let, limit)
    if not isinstance(node, tree.Relation) or node.operators not in (("=",), ("|",)):
        raise node.error("expected one identity A = B, or a divisibility A | B")
    (operator,), (left, right) = node.operators, map(translation.translate, node.sides)
    if node.modulus:
        if operator != "=":
            raise node.modulus.error("only an equation has a modulus")
        operator, left, right = "|", translation.translate(node.modulus), ("-", left, right)
    found = ranges(conditions)
    allowed = found.pop(translation.variable, Range())
    if found or allowed.high is not None:
        message = f"a condition is a lower bound or a congruence for {translation.variable}"
        raise conditions[0].error(message)
    start = translation.start(allowed)
    cases = translation.cases(("-", left, right), allowed.modulus)
    relation = Relation(translation.sequences, left, operator, right, start, allowed.modulus)
    try:
        return _identity(relation, cases, limit) if operator == "=" else _divides(relation, limit)
    except Rejected as error:
        raise node.error(str(error).removeprefix("claim 1: ")) from None


def fresh_name(taken: Mapping[str, object]) -> str:
    names = (f"{letter}{i or ''}" for i in count() for letter in "bcdefghuvw")
    return next(name for name in names if name not in taken)


def _read(text: str, let: Names | None, limit: int) -> tuple[Translation, Node, list[Node]]:
    """The formula and its conditions, which may stand before it or after."""
    whole_number(limit, "the limit", 1)
    if not isinstance(let, Mapping | None):
        raise InputError("let maps names to sequences")
    variable = formula_variable(whole(text))
    clauses = parse_clauses(text, variable, divides=True)
    main = next((c for c in clauses if not _is_condition(c)), clauses[0])
    return (
        Translation(variable, definitions(let or {})),
        main,
        [c for c in clauses if c is not main],
    )


def _is_condition(clause: Node) -> bool:
    sides = clause.sides if isinstance(clause, tree.Relation) else (clause,)
    return [type(side) for side in sides if not is_number(side)] == [tree.Name]


def _values(relation: Relation, work: Work) -> Iterator[tuple[int, Rational, Rational]]:
    evaluator = Evaluator(dict(relation.sequences), work)
    for n in count(relation.start, relation.step):
        yield n, evaluator.value(relation.left, n), evaluator.value(relation.right, n)


def _identity(relation: Relation, cases: int, limit: int) -> Verdict:
    try:
        return certify(relation, limit)
    except Rejected:
        for n, left, right in islice(_values(relation, Work(limit)), cases):
            if left != right:
                return certify(relation, limit, counterexample=n)
        raise


def _divides(relation: Relation, limit: int) -> Verdict:
    """Divide term by term, until a term fails or the quotients show their recurrence."""
    work = Work(limit)
    values = _values(relation, work)
    quotients: list[Rational | None] = []  # None where 0 divides 0
    require_order(relation.step)
    while True:
        for n, left, right in islice(values, max(16, len(quotients))):
            work.multiply(1, size(left) + size(right))
            quotient, rest = divmod(right, left) if left else (None, right)
            if rest:
                return certify(relation, limit, counterexample=n)
            quotients.append(quotient)
        if len(quotients) < 4 * MAX_ORDER and (guess := _quotient(quotients, work)):
            spread = guess.interlace(*[Sequence([], [])] * (relation.step - 1))
            evidence = Recurrence(spread.coefficients, spread.initial, relation.start)
            with suppress(Rejected):
                return certify(relation, limit, quotient=evidence.as_json())


def _quotient(quotients: list[Rational | None], work: Work) -> Sequence | None:
    """Where 0 divides 0 any integer will do, and the recurrence run backwards is the simplest."""
    half = len(quotients) // 2
    first = 0 if None in quotients[half:] else half - [*quotients[:half][::-1], None].index(None)
    terms = all_to_flint(q or 0 for q in quotients[first:])
    found = fit(terms, min(MAX_ORDER - first, len(terms) // 2 - 2), 0, work)
    if found is None or not found.is_integral:
        return None
    c, values = found.coefficients, list(found.initial)
    for q in reversed(quotients[:first]):
        if q is None and c:
            later = sum(a * b for a, b in zip(c, reversed(values[: len(c) - 1]), strict=False))
            q = (values[len(c) - 1] - later) // c[-1]
        values.insert(0, q or 0)
    return Sequence(c, values)
