"""Search for the evidence that settles a statement: none, a quotient or a counterexample."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from math import prod

from cfinite.errors import InputError
from cfinite.rationals import Rational, all_to_flint
from cfinite.sequence import MAX_ORDER, Sequence, fit, require_order
from cfinite.statements import reach
from cfinite.statements.asking import Question, blaming, for_all_integers
from cfinite.translation import MAX_CASES, PLANNING
from cfinite.verdicts import Verdict, certify
from proofs import Rejected, Undecided
from proofs.fileformat import size
from proofs.identities import Recurrence, Relation, Statement, Variable
from proofs.identities.rule import difference, failing
from proofs.identities.scope import Scope, points
from proofs.identities.trees import operation, varies, walk
from proofs.identities.values import Values, rational
from proofs.work import Work

MAX_BOX = 1_000_000  # the cases of an identity in several variables
_UNUSABLE = (
    "it does not hold without a condition that no proof can use; those are congruences, X != 0, "
    "bounds by numbers, and one lower bound for each variable in terms of the others"
)
_EARLY = 10  # first values, at most, at which a power under a floor may be a fraction
_SEARCH = 100  # where no proof is possible, one part in this many of the limit goes to a search


def decide(question: Question, limit: int) -> Verdict:
    statement = question.relation or question.statement
    by_quotient = _takes_a_quotient(question.statement, isinstance(statement, Relation))
    with blaming(question.node):
        try:
            exact = _plan(question.statement, by_quotient)
        except (Rejected, Undecided) as obstacle:
            if "may not be whole" in str(obstacle) and (later := _whole_later(question, limit)):
                return decide(later, limit)
            return _refute_only(question, statement, obstacle, limit)
        if by_quotient:
            return _divides(question, statement, limit)
        if isinstance(statement, Statement) and (everywhere := for_all_integers(question)):
            with suppress(Rejected, Undecided):
                _plan(everywhere, by_quotient)
                return certify(everywhere, limit)
        try:
            return certify(statement, limit)
        except Rejected as error:
            if "an identity fails" not in str(error):
                raise
        if not exact:
            return _refute_only(question, statement, Rejected(_UNUSABLE), limit)
        point = next(filter(None, _failures(question, Work(limit))))
        return _refuted(statement, point, limit)


def _whole_later(question: Question, limit: int) -> Question | None:
    """With floor(2^(n-1)/3), a start that was not given moves on, but past no counterexample."""
    (name, start, step), *others = question.statement.variables
    if others or name not in question.open or not isinstance(start, int):
        return None
    with suppress(Undecided):
        for skipped, failure in enumerate(_failures(question, Work(limit // _SEARCH)), 1):
            if failure or skipped > _EARLY:
                break
            variable = Variable(name, start + skipped * step, step)
            statement = replace(question.statement, variables=(variable,))
            with suppress(Rejected):
                _plan(statement, _takes_a_quotient(statement, is_narrow=False))
                return replace(question, statement=statement, open=frozenset())
    return None


def _takes_a_quotient(statement: Statement, is_narrow: bool) -> bool:
    """A divisibility in one variable. A constant divisor can also be met by remainders."""
    (claim, *other_claims), (variable, *others) = statement.claims, statement.variables
    alone = not (other_claims or others or statement.conditions) and variable.start is not None
    if claim.relation != "|" or not alone:
        return False
    parts = {operation(part) for part in walk(claim.right, Work())}
    return is_narrow or varies(claim.left, Work()) or bool(parts & {"sum", "binomial", "sqrt", "/"})


def _plan(statement: Statement, by_quotient: bool) -> bool:
    """Raise what stands in the way of a proof. Otherwise, say whether it uses every condition."""
    values = Values(dict(statement.sequences), Work(2 * PLANNING), wide=True)
    scope = Scope(statement.variables, statement.conditions, values)
    for claim in statement.claims:
        asked = claim._replace(relation="=") if by_quotient else claim
        sides = [bound.side for bound in scope.bounds(difference(asked, "", False))]
        if max(sides) > MAX_CASES or prod(sides) > MAX_BOX:
            raise Undecided
    return len(scope.used) == len(statement.conditions)


def _failures(question: Question, work: Work) -> Iterator[tuple[int, ...] | None]:
    """For each point in order: the point if the statement fails there, and else None."""
    values = question.values(work)
    for point in points(question.statement, values):
        yield tuple(point.values()) if failing(question.statement, point, values) else None


def _refuted(statement: Relation | Statement, point: tuple[int, ...], limit: int) -> Verdict:
    stated = point[0] if isinstance(statement, Relation) else point
    return certify(statement, limit, counterexample=stated)


def _refute_only(
    question: Question, statement: Relation | Statement, obstacle: Exception, limit: int
) -> Verdict:
    """No proof is possible, but a counterexample still settles the matter."""
    tried, point = 0, None
    with suppress(Undecided):
        for point in _failures(question, Work(limit // _SEARCH)):
            if point:
                break
            tried += 1
    if point:
        return _refuted(statement, point, limit)
    searched = f". None of the first {tried:,} cases is a counterexample; --limit tries more"
    searched *= tried > 0
    if isinstance(obstacle, Undecided):
        most = f"{MAX_CASES:,} cases in a variable and {MAX_BOX:,} in all"
        raise InputError(f"the expression is too large: a proof has at most {most}{searched}")
    raise obstruction(question, obstacle, searched)


def obstruction(question: Question, obstacle: Exception, more: str = "") -> InputError:
    """The error that names what is out of scope, at its place if it has one."""
    values = question.values(Work())
    if command := reach.family_command(question.statement, values):
        let = ", with the same --let" if set(question.terms.used) & {*question.terms.names} else ""
        reason = "an index that grows as a power is not linear, and makes a family of numbers"
        return InputError(f"out of scope: {reason}{more}.\nThe command for it{let}: {command}")
    for node, index, _ in question.terms.lines:
        if "not linear" in str(obstacle) and (reason := reach.nonlinear(index, values) or ""):
            return reach.outside(node, reason + more)
    return reach.outside(None, f"{obstacle}{more}")


def _divides(question: Question, statement: Relation | Statement, limit: int) -> Verdict:
    """Divide term by term, until a term fails or the quotients show their recurrence."""
    (claim,), ((name, start, step),) = question.statement.claims, question.statement.variables
    work = Work(limit)
    values = question.values(work)
    remaining = points(question.statement, values)
    quotients: list[Rational | None] = []  # None where 0 divides 0
    require_order(step)
    while True:
        for point in islice(remaining, max(16, len(quotients))):
            left, right = (rational(values.at(x, point)) for x in (claim.left, claim.right))
            work.multiply(1, size(left) + size(right))
            quotient, rest = divmod(right, left) if left else (None, right)
            if rest:
                return _refuted(statement, (point[name],), limit)
            quotients.append(quotient)
        if len(quotients) < 4 * MAX_ORDER and (guess := _quotient(quotients, work)):
            spread = guess.interlace(*[Sequence([], [])] * (step - 1))
            evidence = Recurrence(spread.coefficients, spread.initial, start)
            with suppress(Rejected):
                return certify(statement, limit, quotient=evidence.as_json())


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
