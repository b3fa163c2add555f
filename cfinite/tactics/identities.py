"""Equations and divisibilities between C-finite sequences, by rule "identity".

The search is for the rule's one witness, the quotient of a divisibility. Before that, sums may give
way to their closed forms, and first values or a far upper end may be set aside.
"""

from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import count, islice
from math import factorial, prod

from cfinite.rationals import Rational
from cfinite.sequence import MAX_ORDER, Sequence
from cfinite.tactics.counterexamples import first_failure, refuted_at
from cfinite.tactics.fitting import by_quotient, guessed, multiplied_in_indices, reason, spread
from cfinite.tactics.goals import applications, has_a_sum, varying_moduli
from cfinite.tactics.plans import FailsAt, TooLarge, within_limits
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.sums import without_sums
from proofs import building
from proofs.building import IDENTITY
from proofs.fileformat import Rejected, size
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, Atom, conjuncts, equal
from proofs.language.lines import as_line
from proofs.language.ranges import Range, split
from proofs.language.terms import Expression, Node, Sum, variables
from proofs.rules.identity.periods import NotYetWhole
from proofs.rules.identity.rule import Fails, Plan, evaluated, parameters_of, verify
from proofs.rules.identity.scope import written_out
from proofs.work import Undecided

_SHARE = 10  # of the limit, for a divisibility that other tactics may settle sooner
_MANY_SUMMANDS = 20_000  # past so many, the closed forms of the sums make a quicker proof
_EARLY = 10  # first values, at most, at which a power under a floor may be a fraction
_UNUSABLE = (
    "it needs a condition that no proof can use: a proof by recurrences takes "
    "congruences, X != 0, bounds by numbers, and one lower bound for each variable"
)


def at_once(goal: Goal, search: Search) -> Outcome | None:
    """An equation has the whole limit. A divisibility waits for the other tactics if it takes
    long, or if it has another as a hypothesis: then a table is the plainer proof."""
    if any(isinstance(x, Atom) and x.relation == "=" for x in conjuncts(goal.conclusion)):
        with suppress(Stuck) if varying_moduli(*goal.hypotheses) else nullcontext():
            return decide(goal, search)
        return None  # another theory has a better reason
    if not any(isinstance(x, Atom) and x.relation == "|" for x in goal.hypotheses):
        with suppress(TooLong), search.share(_SHARE):
            return decide(goal, search)
    search.notes(goal).add("postponed")
    return None


def at_length(goal: Goal, search: Search) -> Outcome | None:
    return decide(goal, search) if "postponed" in search.notes(goal) else None


def decide(goal: Goal, search: Search) -> Outcome | None:
    """For an equation, a divisibility, or a conjunction of those."""
    claims = conjuncts(goal.conclusion)
    if not claims or not all(isinstance(x, Atom) and x.relation in ("=", "|") for x in claims):
        return None
    try:
        proofs = [_proof(goal.showing(claim), search) for claim in claims]
    except FailsAt as refuted:
        return refuted_at(goal, refuted.point, search)
    except Fails:
        if refutation := first_failure(goal, search):
            return refutation
        raise Undecided("it is false, and --limit may find where it first fails") from None
    except Rejected as obstacle:
        raise Stuck(reason(obstacle, goal.conclusion, search.evaluator)) from None
    return building.each(proofs) if isinstance(goal.conclusion, And) else proofs[0]


def _proof(goal: Goal, search: Search) -> Proof:
    """Raises Fails if the goal is false, and Rejected with the obstacle if it is out of reach."""
    claim = written_out(goal.conclusion, goal, search.work)
    assert isinstance(claim, Atom)
    if parameters_of(claim, goal) or multiplied_in_indices(claim):
        from cfinite.tactics import parameters  # most claims start without it

        if proof := parameters.proved(goal, claim, search):
            return proof
    try:
        plan = _plan(goal, search)
    except Rejected as obstacle:
        if proof := _by_closed_forms(goal, search) or _around(obstacle, goal, search):
            return proof
        raise
    if _summands(plan) > _MANY_SUMMANDS and (proof := _by_closed_forms(goal, search)):
        return proof
    if plan.goal.conclusion != goal.conclusion:
        return _by_division(goal, search)
    try:
        evaluated(plan)
    except Fails:
        if plan.scope.ignored:
            raise Rejected(_UNUSABLE) from None
        raise
    return IDENTITY


def _plan(goal: Goal, search: Search) -> Plan:
    """The box of the goal; or if it needs a quotient, the box of an equation between its sides."""
    if (division := _as_division(goal, search)) is None:
        return within_limits(goal, search)
    try:
        return within_limits(goal.showing(equal(*division.arguments)), search)
    except Rejected:
        if not variables(division.arguments[0]):
            with suppress(Rejected):
                return within_limits(goal, search)
        raise


def _summands(plan: Plan) -> int:
    """Roughly how many terms the sums have on the whole box."""

    def depth(root: Expression) -> int:
        below = max(map(depth, root.children), default=0) if isinstance(root, Node) else 0
        return below + isinstance(root, Sum)

    nested, sides = depth(plan.claim), [bound.side for bound in plan.bounds]
    return prod(sides) * max(sides, default=0) ** nested // factorial(nested + 1) if nested else 0


def _by_closed_forms(goal: Goal, search: Search) -> Proof | None:
    if (found := without_sums(goal, search)) is None:
        return None
    simpler, completed = found
    try:
        return completed(_proof(simpler, search))
    except Fails:
        raise
    except Rejected:
        return None


def _around(obstacle: Rejected, goal: Goal, search: Search) -> Proof | None:
    """A proof without the upper ends that make a box too large, or with first values apart."""
    moving = {x: allowed for x, allowed in goal.ranges.items() if not allowed.is_single}
    endless = {x: replace(r, high=None) for x, r in moving.items() if r.high is not None}
    if isinstance(obstacle, TooLarge) and endless:
        wider = replace(goal, ranges={**goal.ranges, **endless})
        with suppress(Rejected):
            return building.from_wider(wider, _proof(wider, search))
    if not isinstance(obstacle, NotYetWhole) or len(moving) != 1:
        return None
    ((variable, allowed),) = moving.items()
    for head in range(1, _EARLY + 1) if allowed.low is not None else ():
        parts = split(allowed.progression, head, 1)
        goals = [goal.restricted({variable: Range.of(*part)}) for part in parts]
        try:
            _plan(goals[-1], search)
        except Rejected:
            continue
        return building.cases(variable, head, [_proof(part, search) for part in goals])
    return None


def _as_division(goal: Goal, search: Search) -> Atom | None:
    """The conclusion, if it is a divisibility that is best proved by a quotient.

    That takes one variable with a start. A constant divisor can also be met by remainders, which
    are chosen if there are conditions, or floors and remainders of more than lines.
    """
    claim = written_out(goal.conclusion, goal, search.work)
    assert isinstance(claim, Atom)
    if claim.relation != "|" or len(claim.variables) != 1:
        return None
    allowed, (divisor, multiple) = goal.range(*claim.variables), claim.arguments
    if allowed.low is None or allowed.modulus > MAX_ORDER:
        return None
    if variables(divisor):
        return claim
    if goal.hypotheses or allowed.high is not None:
        return None
    if has_a_sum(multiple) or applications(multiple, "binomial", "sqrt", "/"):
        return claim
    rounded = applications(multiple, "floor", "ceiling", "mod")
    return claim if all(as_line(x, search.evaluator) for x in rounded) else None


def _by_division(goal: Goal, search: Search) -> Proof:
    """Divide term by term, until a term fails or the quotients show their recurrence.

    One of the two happens, by the Hadamard quotient theorem.
    """
    claim = written_out(goal.conclusion, goal, search.work)
    assert isinstance(claim, Atom)
    (variable,), quotients = claim.variables, list[Rational | None]()  # None where 0 divides 0
    start, step = goal.range(variable).progression
    remaining = count(start, step)
    while True:
        for n in islice(remaining, max(16, len(quotients))):
            left, right = (search.evaluator.rational(x, {variable: n}) for x in claim.arguments)
            search.work.multiply(1, size(left) + size(right))
            quotient, rest = divmod(right, left) if left else (None, right)
            if rest:
                is_meant = n in goal.range(variable) and _meets_hypotheses(
                    goal, variable, n, search
                )
                raise Fails("a division leaves a remainder") if is_meant else Rejected(_UNUSABLE)
            quotients.append(quotient)
        if len(quotients) < 4 * MAX_ORDER and (guess := _quotient(quotients, search)):
            with suppress(Rejected):
                witness = spread(guess, start, step, "c")
                verify(goal, search, witness)
                return by_quotient(witness)


def _meets_hypotheses(goal: Goal, variable: str, n: int, search: Search) -> bool | None:
    return search.evaluator.holds(And(goal.hypotheses), {**goal.fixed, variable: n})


def _quotient(quotients: list[Rational | None], search: Search) -> Sequence | None:
    """Where 0 divides 0 any integer will do, and the recurrence run backwards is the simplest."""
    half = len(quotients) // 2
    first = 0 if None in quotients[half:] else half - [*quotients[:half][::-1], None].index(None)
    terms = [q or 0 for q in quotients[first:]]
    found = guessed(terms, min(MAX_ORDER - first, len(terms) // 2 - 2), search)
    if found is None or not found.is_integral:
        return None
    c, values = found.coefficients, list(found.initial)
    for q in reversed(quotients[:first]):
        if q is None and c:
            later = sum(a * b for a, b in zip(c, reversed(values[: len(c) - 1]), strict=False))
            q = (values[len(c) - 1] - later) // c[-1]
        values.insert(0, q or 0)
    return Sequence(c, values)
