"""From any formula in n to searches that between them find each of its solutions.

A solution of `A and B` is one of A, and a solution of `A or B` is one of A or one of B. A clause
M | u(n) in which M has the factor m = a*n + b says that m divides u((m - b)/a), and the sieve finds
those m. docs/rules/sieve.md has the proof.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from cfinite.errors import InputError
from cfinite.known import LETTERS
from cfinite.named_tests import RELATIONS, NamedTest
from cfinite.notes import listening
from cfinite.tactics.search import Stuck
from families.condition_reading import Parts
from families.conditions import Condition
from families.scanner.filters import Filter
from families.scanner.named import tuned
from families.scanner.problems import LEAST_SIEVED, Problem, problem_of
from families.scanner.shifts import Shift, in_m, multiples, range_of
from families.scanner.unions import FILTER_SECONDS, Search
from proofs import Rejected
from proofs.language import printing
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Not,
    Or,
    atom,
    conjunction,
    conjuncts,
    divides,
    excess,
    normal,
)
from proofs.language.named_tests import LUCAS_TESTS
from proofs.language.ranges import ALL, EMPTY, Range
from proofs.language.terms import (
    Apply,
    Expression,
    combination,
    power,
    sequences,
    subtract,
    transform,
)

_MOST_SEARCHES = 32
_SAMPLE, _SAMPLE_FROM = 200, 10**6  # numbers that show what share of all a search finds
_NOMINAL = 10**8  # searches are compared up to here, so that the choice does not depend on a range


@dataclass(frozen=True)
class Cover:
    """Searches, and the words for what they find."""

    searches: tuple[Search, ...] = ()
    texts: tuple[str, ...] = ()

    def seconds(self) -> float:
        """Roughly those of the searches, and of testing what they find."""
        total = 0.0
        for search in self.searches:
            total += search.seconds(1, _NOMINAL)
            if problem := search.problem:
                start = problem.first + _SAMPLE_FROM
                sample = islice(problem.numbers(start, start + _SAMPLE * problem.step), _SAMPLE)
                share = sum(map(problem.accepts, sample)) / _SAMPLE
                total += share * _NOMINAL / search.allowed.modulus * FILTER_SECONDS
        return total

    def is_slower_than(self, each: float) -> bool:
        """Whether its sieves take more seconds than that for each n, as with very long numbers."""
        return sum(x.seconds(1, _NOMINAL) for x in self.searches if x.problem) > each * _NOMINAL


def cover_of(formula: Formula) -> Cover | None:
    """The cheapest that is found. None if the formula implies no clause that can be searched."""
    return _cover(_facts(formula), [], True)


def problem_of_test(test: NamedTest, parameters: tuple[int, ...]) -> tuple[Problem, str]:
    """Its `accepts` is the whole test. The text says what its targets find, if it has any."""
    formula, name = conjunction(test.atoms("n", parameters)), test.written(parameters)
    accepts, facts = Filter.of(formula), _facts(formula)
    allowed = range_of(facts)
    problem = Problem(accepts, {"name": name}, LEAST_SIEVED, 2, ())
    problem, text = replace(problem, residue=allowed.residue, step=allowed.modulus), ""
    cover = _sieved((1, 0), facts, allowed & Range(low=1), False)
    if cover and cover.searches and (implied := cover.searches[-1].problem):
        regular, text = max(implied.regular, implied.first), cover.texts[0]
        problem = replace(problem, order=implied.order, targets=implied.targets, regular=regular)
    problem, better = tuned(problem, test, parameters)
    return problem, better or text


def walked(parts: Parts, problem: Problem) -> Parts:
    """The one clause of a plain condition that the sieve searches, with its class and nature."""
    forms = [target.form for target in problem.targets]
    for clause in parts.clauses if len(parts.clauses) > 1 else ():
        alone = _problem(replace(parts, clauses=(clause,)))
        if alone and [target.form for target in alone.targets] == forms:
            return replace(parts, clauses=(clause,))
    return parts


def _facts(formula: Formula) -> list[Formula]:
    return conjuncts(normal(transform(formula, _with_consequences)))


def _with_consequences(part: Expression) -> Formula | None:
    """A test whose definition has no clause in one sequence, together with what it implies."""
    match part:
        case Atom("strong" | "strong probable prime" | "euler" | "euler-jacobi", (x, base)):
            return And((divides(x, subtract(power(base, subtract(x, 1)), 1)), atom("odd", x), part))
        case Atom("carmichael", (x,)):
            fermat_tests = (divides(x, excess((base,), x)) for base in (2, 3, 5))
            return And((*fermat_tests, atom("odd", x), atom("composite", x), part))
        case Atom(relation, (x,)) if relation in LUCAS_TESTS:
            return And((atom("odd", x), atom("composite", x), part))
    return None


def _cover(own: list[Formula], context: list[Formula], is_all: bool) -> Cover | None:
    """For a conjunction. The `context` is true too, and its clauses are searched elsewhere.

    `is_all` says that the two together imply the scan's formula.
    """
    choices = [x for x in own if isinstance(x, Or)]
    facts = [*context, *(x for x in own if x not in choices)]
    if (allowed := range_of(facts) & Range(low=1)) == EMPTY:
        return Cover()
    shifts = dict.fromkeys(found.shift for x in own for found in multiples(x))
    options = [_sieved(shift, facts, allowed, is_all and not choices) for shift in shifts]
    options += [_union(x.parts, facts, is_all and len(choices) == 1) for x in choices]
    options += [_by_test(x, allowed) for x in own]
    if allowed.high is not None:
        text = printing.formula(conjunction(allowed.formulas("n")))
        options.append(Cover((Search(allowed),), (text,)))
    covers = list(filter(None, options))
    return min(covers, key=Cover.seconds) if len(covers) > 1 else next(iter(covers), None)


def _union(parts: Sequence[Formula], context: list[Formula], is_all: bool) -> Cover | None:
    total = Cover()
    for part in parts:
        if (cover := _cover(conjuncts(part), context, is_all)) is None:
            return None
        total = Cover(total.searches + cover.searches, total.texts + cover.texts)
    return total if len(total.searches) <= _MOST_SEARCHES else None


def _by_test(formula: Formula, allowed: Range) -> Cover | None:
    """A Lucas test whose parameters depend on n has searches of its own."""
    match formula:
        case Atom(relation, ("n",)) if relation in LUCAS_TESTS:
            problem, text = problem_of_test(RELATIONS[relation], ())
            return Cover((Search(allowed, problem),), (text,)) if text else None
    return None


def _sieved(shift: Shift, facts: list[Formula], allowed: Range, is_all: bool) -> Cover | None:
    """The search for the m that meet each clause whose modulus is a multiple of m."""
    (a, b), shifted = shift, [in_m(x, shift) for x in facts]
    classes = _class_of(Range.of(a * allowed.residue + b, a * allowed.modulus))
    if (classes := classes & _class_of(range_of(shifted))) == EMPTY:
        return Cover()
    natures = (x for x in ("prime", "composite") if atom(x, "n") in shifted)
    nature = next(natures, "composite" if Not(atom("prime", "n")) in shifted else "")
    implied = dict.fromkeys(y.in_m for x in facts for y in multiples(x) if y.shift == shift)
    parts = Parts(tuple(x for x in implied if _problem(Parts((x,), classes))), classes, nature)
    if not parts.clauses or not (problem := _problem(parts)):
        return None
    searched = (*parts.clauses, atom(nature, "n"))
    is_exact = is_all and all(
        y in searched or range_of([x]) != ALL for x, y in zip(facts, shifted, strict=True)
    )
    # The plain condition may have no value at the smallest m, or leave out 1 as not composite.
    start = -((b - max(problem.first, LEAST_SIEVED)) // a)
    head, rest = allowed & Range(high=start - 1), allowed & Range(low=start)
    searches = Search(head), Search(rest, _with_symbols(problem, shifted), a, b, is_exact)
    chosen = Condition(walked(parts, problem))
    text = re.sub(r"-0\b", "", str(chosen))  # a test whose c1 is 0
    if shift != (1, 0):
        line = printing.expression(combination([(a, "n"), (b, None)]))
        text = re.sub(r"\bn\b", "m", text) + f", where m = {line}"
    hidden = [x for x in sequences(chosen.formula) if x.name not in LETTERS]
    text += "".join(f", with {printing.recurrence(x)}" for x in hidden)
    return Cover(tuple(x for x in searches if x.allowed != EMPTY), (text,))


def _class_of(allowed: Range) -> Range:
    return replace(allowed, low=None, high=None)


def _problem(parts: Parts) -> Problem | None:
    with suppress(InputError, Stuck, Rejected), listening(None):
        return problem_of(Condition(parts))
    return None


def _with_symbols(problem: Problem, facts: list[Formula]) -> Problem:
    """The engines may leave out each n at which a Kronecker symbol has another value than given."""
    for fact in facts:
        match fact:
            case Atom("=", (Apply("kronecker", (int(d), "n")), int(value))) if abs(value) <= 1:
                kept = (x for x in problem.targets if x.symbol != d or x.value == value)
                hinted = (
                    replace(x, symbol=d, value=value) if x.symbol is None else x for x in kept
                )
                problem = replace(problem, targets=tuple(hinted))
    return problem
