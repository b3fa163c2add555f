"""A question about sequences: the checker's Statement, with the places that its parts came from."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

from cfinite.grammar import tree
from cfinite.grammar.tree import Node
from cfinite.sequence import Sequence
from cfinite.statements import reach
from cfinite.statements.domain import Domain
from cfinite.statements.linear import written
from cfinite.statements.terms import Terms
from cfinite.translation import MAX_CASES, PLANNING
from proofs import Rejected, Undecided
from proofs.identities import Clause, Evaluator, Relation, Statement, Variable
from proofs.identities.lines import Line, line
from proofs.identities.scope import points
from proofs.identities.statements import is_narrow
from proofs.identities.trees import operation, substituted, variables, walk
from proofs.identities.values import Values
from proofs.work import Work

Names = Mapping[str, Sequence]
_NOT_WHOLE = "an index, an exponent or an entry of a binomial is not always a whole number"
_SAMPLE = 200  # first points, at which an index that is not whole is bad input
_CONSTANTS = {"i": "write I for the square root of -1", "e": "Euler's number is out of scope"}


@dataclass(frozen=True)
class Question:
    """`open` are the variables that were given no bound. `relation` is the form of version 1."""

    statement: Statement
    terms: Terms
    node: Node
    open: frozenset[str]
    relation: Relation | None = None

    def values(self, work: Work) -> Values:
        return Values(dict(self.statement.sequences), work, wide=True)


@contextmanager
def blaming(node: Node) -> Iterator[None]:
    """What the checker rejects in a statement is bad input."""
    try:
        yield
    except Rejected as error:
        reason = str(error).removeprefix("claim 1: ")
        raise node.error(_NOT_WHOLE if "an integer is missing" in reason else reason) from None


def ask(claims: Iterable[Node], conditions: Iterable[Node], names: Names) -> Question:
    """A claim that is a bare expression is taken as `expression = 0`."""
    claims, conditions = list(claims), list(conditions)

    def read(narrow: bool, halves: bool) -> Question:
        terms = Terms.of([*claims, *conditions], names, narrow, halves)
        clauses = [clause for claim in claims for clause in _claims(claim, terms)]
        domain = Domain(terms)
        statement = domain.statement(clauses, conditions)
        return Question(statement, terms, claims[0], frozenset(domain.open))

    try:
        with blaming(claims[0]):
            question = read(narrow=True, halves=False)
            _require_variables(question, conditions)
            has_halves = _fraction(question) is not None
            if not has_halves and (relation := narrowed(question.statement)):
                return replace(question, relation=relation)
            question = read(narrow=False, halves=has_halves)
            if node := _fraction(question):
                raise node.error(_NOT_WHOLE)
    except reach.OutOfScope:
        raise
    except Undecided:
        raise claims[0].error("the expression is too large to read") from None
    return question


def _claims(node: Node, terms: Terms) -> list[Clause]:
    if isinstance(node, tree.Property):
        raise reach.outside(node, f'"{node.word}" is no identity; `families` speaks of primes')
    if not isinstance(node, tree.Relation):
        return [Clause(terms.translate(node), "=", 0)]
    if set(node.operators) not in ({"="}, {"|"}):
        raise reach.outside(node, "a claim is an identity A = B, or a divisibility A | B")
    return terms.clauses(node)


def _require_variables(question: Question, conditions: list[Node]) -> None:
    """The letters i and e are variables only where they count something."""
    terms = question.terms
    counting = {x for _, index, _ in terms.lines for x in variables(index, terms.work)}
    counting |= {name.name for node in conditions for name in tree.free_names(node)}
    sides = (side for claim in question.statement.claims for side in (claim.left, claim.right))
    for part in (part for side in sides for part in walk(side, terms.work)):
        if operation(part) == "sum":
            counting |= variables(("+", *part[2:4]), terms.work)
    for name, advice in _CONSTANTS.items():
        if name in terms.free and name not in counting and len(terms.free) > 1:
            message = f"is {name} a variable? If so, add a condition such as {name} >= 0; {advice}"
            raise terms.free[name].error(message)


def _fraction(question: Question) -> Node | None:
    """An index or an exponent, outside sums, that is not whole at one of the first points."""
    statement, values = question.statement, question.terms.values
    names = {variable.name for variable in statement.variables}
    for node, index, _ in question.terms.lines:
        found = question.terms.line(index)
        if found is None or found.grain == 1 or not found.variables() <= names:
            continue
        for point in islice(points(statement, values), _SAMPLE):
            if found.at(point).denominator != 1 and all(
                values.holds(c, point) for c in statement.conditions if c.relation != "!="
            ):
                return node
    return None


def narrowed(statement: Statement) -> Relation | None:
    """The same statement in the kind of version 1, if that can express it."""
    (claim, *other_claims), (variable, *others) = statement.claims, statement.variables
    if other_claims or others or statement.conditions or variable.start is None:
        return None
    work = Work(PLANNING)
    evaluator = Evaluator(dict(statement.sequences), work)
    try:
        parts = list(walk(("-", claim.left, claim.right), work))
        if not is_narrow(parts[0], work):
            return None
        left, right = (substituted(x, variable.name, "n") for x in (claim.left, claim.right))
        evaluator.bound(("-", left, right))
        values = Values(evaluator.sequences, work, wide=False)
        first = [
            variable.start + variable.step * t for t in range(min(evaluator.period, MAX_CASES))
        ]
        for _, key, index in (part for part in parts if operation(part) == "call"):
            found = line(index, values)
            if any(found.at({variable.name: n}) < values.sequences[key].offset for n in first):
                return None
    except (Rejected, Undecided):
        return None
    return Relation(statement.sequences, left, claim.relation, right, variable.start, variable.step)


def for_all_integers(question: Question) -> Statement | None:
    """The statement with no start for each variable that was given none, if that is different."""
    statement = question.statement
    chosen = [v for v in statement.variables if v.name in question.open and v.start is not None]
    if not chosen:
        return None
    congruences = [
        Clause(step, "|", written(Line.of(name) - start % step))
        for name, start, step in chosen
        if step > 1
    ]
    unbounded = (Variable(v.name, None) if v in chosen else v for v in statement.variables)
    conditions = (*congruences, *statement.conditions)
    return replace(statement, variables=tuple(unbounded), conditions=conditions)
