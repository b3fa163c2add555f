"""Decide or classify a formula whose relations are comparisons."""

from contextlib import suppress

from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.goals import applications, everything, moving
from cfinite.tactics.order.cells import Cells, with_lemmas
from cfinite.tactics.order.comparisons import OF_DIVISORS, compared, is_comparison, prover_of
from cfinite.tactics.order.samples import in_indices, looks_true
from cfinite.tactics.points import first_point
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_whether
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification, Refutation, classifying_goal
from proofs.language.formulas import And, Atom, Formula, Not, at_least, atoms, literal, normal
from proofs.language.lines import as_line
from proofs.language.ranges import as_range
from proofs.language.terms import named_member, subtract
from proofs.rules.intervals import tightened, truth_by_bounds

_SHARE = 30  # of the limit, for a goal in several variables
_NO_PROOF = (
    "no induction along a recurrence, and no shift of the variables that leaves only positive "
    "coefficients, was found for this comparison"
)


def decide(goal: Goal, search: Search) -> Outcome | None:
    """A != B waits for `unequal`, since a remainder may tell the sides apart more simply."""
    return None if _denies_an_equation(goal.conclusion) else _decide(goal, search)


def unequal(goal: Goal, search: Search) -> Outcome | None:
    return _decide(goal, search) if _denies_an_equation(goal.conclusion) else None


def _denies_an_equation(formula: Formula) -> bool:
    return isinstance(formula, Not) and getattr(formula.formula, "relation", "") == "="


def _open_comparisons(goal: Goal, search: Search) -> list[Atom]:
    """Those that are left to prove, or to disprove among the hypotheses."""
    asked = atoms(goal.conclusion)
    found = [x for x in asked if is_comparison(x) and not as_range(x)]
    if all(x.relation == "=" for x in found) and goal.conclusion in (And((*found,)), *found):
        found = []  # these are identities
    found = [x for x in found if not (goal.gives(x) or goal.gives(Not(x)))]
    if not found and all(is_comparison(x) and _is_linear(x, search) for x in asked):
        given = filter(is_comparison, atoms(And(goal.hypotheses)))
        found = [x for x in given if not _is_linear(x, search)]
    return found


def _is_linear(comparison: Atom, search: Search) -> bool:
    return as_line(subtract(*comparison.arguments), search.evaluator) is not None


def _decide(goal: Goal, search: Search) -> Outcome | None:
    if not any(x.relation in ("=", ">=") for x in atoms(goal.conclusion)):
        return None
    if isinstance(goal.conclusion, And) and named_member(goal.conclusion):
        return None  # the parts of a claim about a family are taken one by one
    if not (comparisons := _open_comparisons(goal, search)):
        return None
    names, reasons = moving(And((goal.conclusion, *comparisons)), goal), prover_of(search).reasons
    reasons.clear()
    is_literal = literal(goal.conclusion) is not None and comparisons == atoms(goal.conclusion)
    found: Outcome | None = None
    if len(names) == 1:
        found = _by_cells(goal, names[0], search)
    if not found and names:
        with suppress(Rejected, TooLong), search.share(_SHARE, of_all=True):
            found = compared(goal, search) if is_literal else None
            found = found or (_by_parts(goal, comparisons, search) if len(names) > 1 else None)
    if not found and is_literal and len(names) > 1:
        found = _along_an_edge(goal, search)
    if isinstance(found, Proof) and not search.accepts(goal, found):
        found = None
    if found is None and names and _is_about_sizes(goal) and (reasons or is_literal):
        raise reasons[0] if reasons else Stuck(_NO_PROOF)
    return found


def _by_cells(goal: Goal, n: str, search: Search) -> Outcome | None:
    if goal.range(n).low is None:
        return None
    try:
        cells = Cells(goal, n, search)
        found = cells.outcome()
        return found if found or cells.is_exact else Cells(goal, n, search, True).outcome()
    except Stuck as reason:
        prover_of(search).reasons.append(reason)
    except Rejected:
        pass
    return None


def _along_an_edge(goal: Goal, search: Search) -> Refutation | None:
    """A late failure in one index, with the other variables at their first values."""
    first = first_point(goal)
    for n in in_indices(goal.conclusion):
        edge = goal.at({x: value for x, value in first.items() if x != n})
        with suppress(Stuck, Rejected, TooLong), search.share(4):
            if edge.range(n).low is not None and (at := Cells(edge, n, search).first_failure()):
                return refuted_at(goal, at, search)
    return None


def _is_about_sizes(goal: Goal) -> bool:
    """Whether the reason why this tactic failed is the one to give."""
    formulas = everything(goal)
    has_divisors = applications(formulas, *OF_DIVISORS)
    return not has_divisors and all(x.relation in ("=", ">=") for x in atoms(formulas))


def _by_parts(goal: Goal, comparisons: list[Atom], search: Search) -> Outcome | None:
    """The order of the variables is split until each other comparison has one truth value."""
    ranges = tightened(goal, search.evaluator)
    stated = [
        *atoms(goal.conclusion),
        *atoms(And(tuple(filter(_denies_an_equation, goal.hypotheses)))),
    ]
    linear = [
        x for x in stated if is_comparison(x) and _is_linear(x, search) and len(x.variables) > 1
    ]
    for atom in linear:
        for sides in (atom.arguments, atom.arguments[::-1])[: 1 + (atom.relation == "=")]:
            if truth_by_bounds(at_least(*sides), ranges, search.evaluator) is None:
                return by_whether(goal, at_least(*sides), search)
    known = list[Formula]()
    for atom in dict.fromkeys([*linear, *comparisons]):
        plain = Goal(goal.ranges, tuple(x for x in goal.hypotheses if atom not in atoms(x)), atom)
        options = (x for x in (atom, Not(atom)) if looks_true(plain.showing(x), search))
        known += [x for x in options if not goal.gives(x) and compared(goal.showing(x), search)][:1]
    return with_lemmas(goal, known, search) if known else None


def classify(goal: Goal, search: Search) -> Classification | None:
    """The ranges on which a formula of comparisons in one variable holds."""
    names = moving(goal.conclusion, goal)
    if len(names) != 1 or not all(map(is_comparison, atoms(goal.conclusion))):
        return None
    if goal.range(names[0]).low is None:
        raise Stuck(f"give {names[0]} a least value, from which the comparison is classified")
    formula = Cells(goal, names[0], search).formula()
    asked = classifying_goal(goal, normal(formula))
    if (proof := Cells(asked, names[0], search).proof(asked)) is None:
        raise Stuck(_NO_PROOF)
    return Classification(formula, proof)
