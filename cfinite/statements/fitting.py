"""The recurrence of an expression: guessed from its values, and then proved."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count

from cfinite.errors import InputError
from cfinite.grammar import affine, tree
from cfinite.grammar.tree import Node
from cfinite.rationals import Rational, all_to_flint
from cfinite.reading.formulas import MAX_FORMULA_STEPS, is_number
from cfinite.sequence import MAX_ORDER, Sequence, fit
from cfinite.statements import reach
from cfinite.statements.asking import Question, ask, blaming, narrowed
from cfinite.statements.deciding import obstruction
from cfinite.statements.terms import CONSTANTS
from cfinite.translation import PLANNING, as_recurrence
from cfinite.verdicts import Verdict, certify
from proofs import Rejected, Undecided
from proofs.identities import Clause, Statement
from proofs.identities.scope import Scope
from proofs.identities.surds import Surd
from proofs.identities.trees import operation, walk
from proofs.work import Work

_SPARE = 4  # terms that must confirm a guess before the checker is asked


def fresh_name(taken: Collection[str]) -> str:
    names = (f"{letter}{i or ''}" for i in count() for letter in "bcdefghuvw")
    return next(name for name in names if name not in taken)


def equation(question: Question, sequence: Sequence, limit: int) -> Verdict:
    """The proof that the expression of a question is this sequence."""
    statement = question.statement
    (claim,), (variable,) = statement.claims, statement.variables
    bound = {part[1] for part in walk(claim.left, Work()) if operation(part) == "sum"}
    name = fresh_name({*dict(statement.sequences), *bound, variable.name})
    sequences = tuple(sorted([*statement.sequences, (name, as_recurrence(sequence))]))
    claims = (Clause(claim.left, "=", ("call", name, variable.name)),)
    statement = replace(statement, sequences=sequences, claims=claims)
    return certify(narrowed(statement) or statement, limit)


def start_of(question: Question) -> int:
    """Where the sequence of an expression starts. Nothing else may be said of its variable."""
    statement: Statement = question.statement
    first, *others = statement.variables
    if others:
        names = " and ".join(variable.name for variable in statement.variables)
        raise question.node.error(f"a sequence has one variable, and this has {names}")
    only_divisors = all(c.relation == "!=" and c.right == 0 for c in statement.conditions)
    if not isinstance(first.start, int) or first.step > 1 or not only_divisors:
        raise question.node.error(f"the only condition here is a lower bound on {first.name}")
    return first.start


def fitted(question: Question, limit: int) -> tuple[Sequence, Verdict]:
    """Twice the order bound in terms is enough. Fewer mostly are, and so they are tried first."""
    statement, start, work = question.statement, start_of(question), Work(limit)
    node, name, values = (
        statement.claims[0].left,
        statement.variables[0].name,
        question.values(work),
    )
    try:
        scope = Scope(statement.variables, statement.conditions, question.values(Work(PLANNING)))
        enough = 2 * (min(scope.bounds(node)[0].side, MAX_ORDER) + _SPARE)
    except Rejected as obstacle:
        raise obstruction(question, obstacle) from None
    terms: list[Rational] = []
    while len(terms) < enough:
        for n in range(start + len(terms), start + min(enough, max(16, 2 * len(terms)))):
            with blaming(question.node):
                value = values.at(node, {name: n})
            if isinstance(value, Surd):
                raise question.node.error("this takes values that are not rational")
            terms.append(value)
        if found := fit(all_to_flint(terms), (len(terms) - _SPARE) // 2, start, work):
            with suppress(Rejected):
                return found, equation(question, found, limit)
    reason = f"its first {len(terms):,} values show no recurrence; a quotient need not be C-finite"
    raise reach.outside(question.node, reason)


def beyond_closure(node: Node) -> bool:
    """Whether a formula has a part that the operations on a Sequence do not build."""
    for part in tree.walk(node):
        match part:
            case tree.Summation() | tree.Dots():
                return True
            case tree.Call("factorial" | "round" | "RootSum" | "KroneckerDelta" | "cos" | "sin"):
                return True
            case tree.Call("binomial", (_, bottom)) if not is_number(bottom):
                return True
            case tree.Name(name) if name in CONSTANTS:
                return True
            case tree.Call(name, (index,)) if name not in tree.FUNCTIONS:
                with suppress(InputError):
                    if min(affine(index)[0].values(), default=0) < 0:
                        return True
    return False


def sequence_by_bound(
    node: Node, conditions: list[Node], names: Mapping[str, Sequence]
) -> Sequence:
    """The sequence of such a formula."""
    try:
        return fitted(ask([node], conditions, names), MAX_FORMULA_STEPS * 4)[0]
    except reach.OutOfScope:
        raise
    except Undecided:
        raise node.error("this formula is too long to expand: give its recurrence") from None
