"""From a parsed sentence to its statement."""

from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from cfinite.grammar import Sentence, tree
from cfinite.grammar.ambiguities import is_noun
from cfinite.grammar.roles import defined_name, is_linear, require_supposed, varies
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from cfinite.reading.existence import refuse_existence
from cfinite.reading.hypotheses import read_hypotheses
from cfinite.reading.relations import FRACTION, FormulaReader, TestReader
from cfinite.reading.scope import blaming
from cfinite.reading.starts import Starts
from cfinite.reading.terms import Names, TermReader
from cfinite.summaries import is_about_sequences, is_narrow
from cfinite.tactics.points import points
from proofs import Rejected, Undecided
from proofs.kernel.goals import Context
from proofs.kernel.theorems import goal_of
from proofs.language import printing
from proofs.language.encoding import require_distinct_names
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Statement,
    atom,
    atoms,
    conjunction,
    whole,
)
from proofs.language.terms import Apply, Named, Sum, Term, substitute, variables, walk
from proofs.rules.intervals import truth_by_bounds
from proofs.work import Work

NOT_WHOLE = "an index, an exponent or an entry of a binomial is not always a whole number"
_SAMPLE = 200  # first points, at which an index that is not whole is bad input
_SAMPLE_STEPS = 5_000
_CONSTANTS = {"i": "write I for the square root of -1", "e": "Euler's number is out of scope"}


@dataclass(frozen=True)
class Reading:
    """`open` are the variables whose start was not typed. Messages point at `node`."""

    statement: Statement
    open: frozenset[str]
    node: Node
    has_if: bool = False


def read_sentence(
    sentence: Sentence, names: Names, start: int, tests: TestReader | None = None
) -> Reading:
    """A variable with no range starts at `start`, or later."""
    for condition in sentence.unannounced:
        require_supposed(condition, sentence.claims[-1])
    node = sentence.claims[0]
    is_about_a_letter = tree.Name in map(type, tree.children(node))
    if is_noun(node) and is_about_a_letter and sentence.conditions:
        raise node.error("this names a set of numbers: state a claim, as in `if ... then ...`")
    with blaming(node):
        reading, reader = _read(sentence, names, start, tests)
        has_halves = _fraction(reading.statement, reader) is not None
        if has_halves or (
            is_about_sequences(reading.statement) and not is_narrow(reading.statement)
        ):
            reading, reader = _read(
                sentence, names, start, tests, halves=has_halves, one_fraction=True
            )
        statement = reading.statement
        if has_halves and is_about_sequences(statement) and (index := _fraction(statement, reader)):
            raise index.error(NOT_WHOLE)
        _check_letters(statement, reader, sentence)
        refuse_existence(statement, reader)
        _check_congruences(statement, node)
        require_distinct_names(statement)
        _note_idle_floors(statement, reader)
    return reading


def without_starts(statement: Statement, letters: Collection[str]) -> Statement | None:
    """The statement with no lower bounds for these variables, or None if they have none."""
    starts = [
        x
        for x in statement.hypotheses
        if isinstance(x, Atom) and x.relation == ">=" and x.arguments[0] in letters
    ]
    kept = tuple(x for x in statement.hypotheses if x not in starts)
    return replace(statement, hypotheses=kept) if starts else None


def _read(
    sentence: Sentence, names: Names, start: int, tests: TestReader | None, **options: bool
) -> tuple[Reading, TermReader]:
    terms = TermReader.of([*sentence.claims, *sentence.conditions], names, **options)
    reader = FormulaReader(terms, tests, conditions=sentence.conditions)
    claims = [formula for node in sentence.claims for formula in reader.formulas(node)]
    reader.splitting = next(
        (x.coefficients for x in atoms(And(tuple(claims))) if x.coefficients), None
    )
    conditions, values = _definitions(sentence, terms)
    given = read_hypotheses(conditions, reader, sentence.has_if)
    for x in values:
        given.others += given.ranges.pop(x).formulas(x) if x in given.ranges else []
        terms.free.pop(x, None)
    given.others = [substitute(formula, values) for formula in given.others]
    named = {x: Named(x, y) if x == "n" and variables(y) else y for x, y in values.items()}
    claims = [substitute(formula, named) for formula in claims]
    if not named and "n" not in (*terms.free, *terms.used):
        claims = _with_member(claims)
    starts, claim = Starts(terms, given, start), conjunction(claims)
    hypotheses = tuple(starts.hypotheses(claim, is_about_sequences(Statement((), claim))))
    ranges = goal_of(Statement(hypotheses, claim)).ranges
    for x, term in named.items():  # a variable is an integer, and so is its term
        if not variables(term):
            continue
        with suppress(Rejected):
            if truth_by_bounds(whole(term), ranges, terms.evaluator):
                continue
        if sentence.has_if or x not in sentence.variables:
            hypotheses += (atom("whole", values[x]),)
        else:
            claims = [atom("whole", term), *claims]
    statement = Statement(hypotheses, conjunction(claims))
    open_ended = frozenset(starts.open - given.integers)
    return Reading(statement, open_ended, sentence.claims[0], sentence.has_if), terms


def _definitions(sentence: Sentence, terms: TermReader) -> tuple[list[Node], dict[str, Term]]:
    """The conditions other than n = 3^i, x = 1/2 and the like, and the terms that those give."""
    others, values = [], dict[str, Term]()
    for node in sentence.conditions:
        if not (name := _defined_letter(node, sentence, terms)):
            others.append(node)
            continue
        if name in values:
            raise node.error(
                f"{name} has a formula already: give each family in a claim of its own"
            )
        term = substitute(terms.term(tree.children(node)[1]), values)
        if name in variables(term):
            raise node.error(f"this defines {name} by itself")
        values = {x: substitute(old, {name: term}) for x, old in values.items()} | {name: term}
        if name != "n" or not variables(term):
            understood(f"{name} is written out as {printing.expression(term)}")
    return others, values


def _defined_letter(node: Node, sentence: Sentence, terms: TermReader) -> str | None:
    """The letter to write out. A linear equation between the claim's variables is a hypothesis."""
    match node:
        case tree.Relation((tree.Name(name), value), ("=",), None) if not varies(value):
            return None if isinstance(terms.evaluator.value(terms.term(value), {}), int) else name
    if not (letter := defined_name(node)):
        return None
    others = {x.name for x in tree.free_names(node)} - {letter}
    return None if is_linear(node) and others & set(sentence.variables) else letter


def _with_member(claims: list[Formula]) -> list[Formula]:
    """The one claim that a term is a pseudoprime for a test calls that term n."""
    match claims:
        case [Atom("pseudoprime", (term,)) as claim]:
            return [replace(claim, arguments=(Named("n", term),))]
    return claims


def _fraction(statement: Statement, reader: TermReader) -> Node | None:
    """An index or an exponent, outside sums, that is not whole at one of the first points."""
    goal, evaluator = goal_of(statement), reader.evaluator
    for node, index in reader.indices:
        line = reader.line(index)
        if line is None or line.grain == 1 or not line.variables() <= goal.variables:
            continue
        for point in islice(points(goal, Context(evaluator.work, evaluator)), _SAMPLE):
            if line.at(point).denominator != 1 and _may_meet(goal.hypotheses, point, reader):
                return node
    return None


def _may_meet(hypotheses: Iterable[Formula], point: dict[str, int], reader: TermReader) -> bool:
    for hypothesis in hypotheses:
        with suppress(Rejected):
            if reader.evaluator.holds(hypothesis, point) is False:
                return False
    return True


def _check_congruences(statement: Statement, node: Node) -> None:
    """A fraction is congruent to nothing. No verdict is to turn on that, for 1/2 may mean an
    inverse. The first points are tried, up to a counterexample that has no fraction."""
    congruences = (x for x in atoms(statement.claim) if x.relation == "congruent")
    sides = [side for x in congruences for side in x.arguments if _may_be_a_fraction(side)]
    if not sides:
        return
    context, goal = Context(Work(_SAMPLE_STEPS)), goal_of(statement)
    with suppress(Rejected, Undecided):
        holds = context.evaluator.holds
        for point in islice(points(goal, context), _SAMPLE):
            if not holds(And(goal.hypotheses), point):
                continue
            if any(isinstance(context.evaluator.value(x, point), Fraction) for x in sides):
                raise node.error(FRACTION)
            if not holds(goal.conclusion, point):
                return


def _may_be_a_fraction(term: Term) -> bool:
    """Whether it has a division, or an exponent such as -n, outside its member and its floors."""
    match term:
        case Apply("/") | Apply("^", (_, Apply("-", (_,)))):
            return True
        case Apply("+" | "-" | "*" | "^", parts):
            return any(map(_may_be_a_fraction, parts[:1] if term.operation == "^" else parts))
    return False


def _check_letters(statement: Statement, reader: TermReader, sentence: Sentence) -> None:
    claimed = statement.claim.variables
    linked = {x for h in statement.hypotheses if len(h.variables) > 1 for x in h.variables}
    named = Counter(
        x for node in sentence.conditions for x in {y.name for y in tree.free_names(node)}
    )
    if sentence.has_if or claimed <= set(named):  # then a further letter is no slip of the pen
        linked |= {x for x, count in named.items() if count > 1}
    for x, node in reader.free.items():
        if x in reader.used:
            raise node.error(f"{x} is a sequence: give it an index, as in {x}(n)")
        if x not in (claimed or list(reader.free)[:1]) and x not in linked:
            raise node.error(f"{x} stands only in a condition, and in no claim")
    # The letters i and e are variables of an equation only where they count something.
    counting = {x for _, index in reader.indices for x in variables(index)}
    counting |= set(named)
    for part in walk(statement.claim):
        counting |= variables(part.low) | variables(part.high) if isinstance(part, Sum) else set()
    has_equation = any(part.relation == "=" for part in atoms(statement.claim))
    for x, advice in _CONSTANTS.items():
        if has_equation and x in reader.free and x not in counting and len(reader.free) > 1:
            message = f"is {x} a variable? If so, add a condition such as {x} >= 0; {advice}"
            raise reader.free[x].error(message)


def _note_idle_floors(statement: Statement, reader: TermReader) -> None:
    for part in walk(statement.claim):
        match part:
            case Apply("floor" | "ceiling", (term,)) if variables(term):
                if (line := reader.line(term)) and line.grain == 1:
                    understood(
                        f"every variable is an integer, so {printing.expression(part)} is just "
                        f"{printing.expression(term)}; nothing is said of other numbers"
                    )
