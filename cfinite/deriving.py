"""The recurrence of an expression, with the proof that the two are equal."""

from collections.abc import Sequence as Listed
from contextlib import suppress
from dataclasses import replace

from cfinite.errors import InputError
from cfinite.expressions import as_recurrence
from cfinite.grammar import Sentence, affine, tree
from cfinite.grammar.tree import Node
from cfinite.reading import scope
from cfinite.reading.claims import Reading, read_sentence, without_starts
from cfinite.reading.formulas import MAX_FORMULA_STEPS, evaluate, is_number
from cfinite.reading.terms import CONSTANTS, Function, Names
from cfinite.sequence import Sequence
from cfinite.summaries import is_narrow
from cfinite.tactics.fitting import fitted
from cfinite.tactics.search import Search, Stuck
from cfinite.verdicts import Verdict, certify
from proofs import Rejected, Undecided
from proofs.building import IDENTITY
from proofs.kernel.theorems import Claim, goal_of
from proofs.language.formulas import Atom, Not, at_least, equal
from proofs.language.terms import Call, Parametric, ParametricCall, operation, walk
from proofs.names import fresh_name, names_in
from proofs.rules.identity.parameters import has_parameters, in_indices
from proofs.rules.identity.scope import written_out
from proofs.work import Work


def derivation(
    node: Node, conditions: Listed[Node], names: Names, limit: int
) -> tuple[Sequence | Parametric, Verdict]:
    """By the closure operations if they reach, and else by a guess from the values."""
    is_zero = tree.Relation((node, tree.Number(0)), ("=",), place=node.place)
    reading = read_sentence(Sentence((is_zero,), tuple(conditions)), names, 0)
    statement = reading.statement
    if has_parameters(statement.claim):
        return _with_parameters(reading, limit)
    if not statement.variables:
        statement = replace(statement, hypotheses=(at_least("n", 0),))
    goal, (variable, *others) = goal_of(statement), statement.variables
    if others:
        raise node.error(
            f"a sequence has one variable, and this has {' and '.join(sorted(goal.variables))}"
        )
    allowed, are_divisors = goal.range(variable), all(map(_is_a_divisor, goal.hypotheses))
    if allowed.low is None or allowed.high is not None or allowed.modulus > 1 or not are_divisors:
        raise node.error(f"the only condition here is a lower bound on {variable}")
    assert isinstance(statement.claim, Atom)
    term = statement.claim.arguments[0]
    name = fresh_name(names_in(statement.formula))
    known = {key: value for key, value in names.items() if not isinstance(value, Function)}
    if is_narrow(statement) and not beyond_closure(node) and len(known) == len(names):
        sequence = evaluate(node, variable, allowed.low, known, Work(limit))
        recurrence = as_recurrence(sequence, name)
    else:
        try:
            recurrence, _ = fitted(
                term, variable, allowed, Search(Work(limit)), name, goal.hypotheses
            )
        except Stuck as reason:
            is_bad_input = "not rational" in str(reason) or "divides by zero" in str(reason)
            raise (
                node.error(str(reason)) if is_bad_input else scope.outside(node, str(reason))
            ) from None
        sequence = Sequence(recurrence.coefficients, recurrence.initial, recurrence.offset)
    equation = replace(statement, claim=equal(term, Call(recurrence, variable)))
    try:
        return sequence, certify(Claim(equation, IDENTITY), limit)
    except Rejected as error:
        raise InputError(f"the recurrence cannot be certified: {error}") from None


def _with_parameters(reading: Reading, limit: int) -> tuple[Parametric, Verdict]:
    """The variable of the indices is that of the sequence. The others may be any integers."""
    from cfinite.tactics.symbolic import proved_fit  # most expressions do without it

    statement, node = reading.statement, reading.node
    indices = sorted(in_indices(statement.claim) & statement.claim.variables)
    if len(indices) != 1:
        listed = " and ".join(indices) or "none"
        raise node.error(f"a sequence has one variable in its indices, and this has {listed}")
    (variable,) = indices
    if "n" in statement.claim.variables - {variable}:
        raise node.error("n cannot be a parameter: use another letter")
    if not any(operation(part) == "/" for part in walk(statement.claim)):
        statement = without_starts(statement, reading.open - {variable}) or statement
    goal, allowed = goal_of(statement), goal_of(statement).range(variable)
    if allowed.low is None or allowed.high is not None or allowed.modulus > 1:
        raise node.error(f"the only condition on {variable} here is a lower bound")
    assert isinstance(statement.claim, Atom)
    term, search = statement.claim.arguments[0], Search(Work(limit))
    name, fixed = fresh_name(names_in(statement.formula)), written_out(term, goal, search.work)
    try:
        sequence = proved_fit(fixed, variable, goal, name, search)
    except Stuck as reason:
        raise scope.outside(node, str(reason)) from None
    equation = replace(statement, claim=equal(term, ParametricCall(sequence, variable)))
    return sequence, certify(Claim(equation, IDENTITY), limit)


def _is_a_divisor(hypothesis: object) -> bool:
    match hypothesis:
        case Not(Atom("=", (_, 0))):
            return True
    return False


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


def sequence_by_bound(node: Node, conditions: list[Node], names: Names) -> Sequence:
    """The sequence of such a formula."""
    try:
        sequence = derivation(node, conditions, names, MAX_FORMULA_STEPS * 4)[0]
    except scope.OutOfScope:
        raise
    except Undecided:
        raise node.error("this formula is too long to expand: give its recurrence") from None
    if isinstance(sequence, Parametric):
        raise node.error("this has a parameter, where a sequence of numbers is needed")
    return sequence
