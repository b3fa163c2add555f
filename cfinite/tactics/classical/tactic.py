"""Decide or classify a conjunction of atoms about the members of a family with one variable.

The classes come first, since one that fails, or a prime that they exclude, says where to look for a
counterexample. In the classes that no rule settles, members are tried in order. Writing a proof
down repeats some of the checker's work, and like the checker it has a limit of its own.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count, islice
from math import gcd, lcm

from cfinite.factoring import factor, probably_prime, quick_factors
from cfinite.tactics.classical.covering import Covering, Partition
from cfinite.tactics.classical.settling import GAVE_UP
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.sieve import Sieve
from proofs.covers.trees import Tree, TreeProofs
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Context, Goal
from proofs.kernel.steps import Proof, Replay
from proofs.kernel.theorems import Classification, Refutation, smallest_goal
from proofs.language import printing
from proofs.language.formulas import Atom, atoms, conjuncts
from proofs.language.ranges import Range, in_ranges
from proofs.language.terms import Apply, Named, named_member, variables, walk
from proofs.primes import EXACT_BELOW
from proofs.rules.classical.spans import Span
from proofs.work import Undecided, Work

_FIRST = 40  # values that are tried before any rule
_PART_SHARE = 50
_TRIAL_SHARE = 10  # members are tried in order for a tenth of the limit
_SHARE_USED = "the rules reached their share of the limit"


def decide(goal: Goal, search: Search) -> Outcome | None:
    """A proof, or the first counterexample. A readable proof also shows the first member."""
    with _stuck_if_rejected():
        covering = covering_of(goal, search)
        return None if covering is None else _decide(covering)


def classify(goal: Goal, search: Search) -> Classification | None:
    """The residue classes of the variable whose members pass, and the exceptions."""
    with _stuck_if_rejected():
        if (covering := covering_of(goal, search)) is None:
            return None
        partition, step = _partition(covering), covering.span.step or 1
        modulus = lcm(partition.modulus, step)
        spans = partition.spans(True) + partition.spans(False)
        if any(span.step % modulus for span in spans) and not partition.open:
            partition = covering.partition(modulus)
        if partition.open:
            raise _undecided(partition, _unsettled(covering, partition))
        return _writer(covering, partition.tree).classification(modulus)


def covering_of(goal: Goal, search: Search) -> Covering | None:
    """None unless the goal is about such a family. With no named member, that is the variable."""
    parts = conjuncts(goal.conclusion)
    if len(goal.variables) != 1 or not parts or not all(isinstance(x, Atom) for x in parts):
        return None
    (t,) = goal.variables
    member = named_member(goal.conclusion)
    if member is None and goal.hypotheses and {getattr(x, "relation", "") for x in parts} == {"|"}:
        member = Named("n", t)
    allowed = goal.range(t)
    is_a_progression = allowed.low is not None and (allowed.high is None or allowed.is_single)
    if member is None or not member.variables or not is_a_progression:
        return None
    natures = (x for x in atoms(goal.conclusion) if x.relation in ("prime", "composite"))
    if any(x.arguments != (member,) for x in natures):
        return None
    key = allowed, goal.hypotheses, goal.conclusion
    return search.once(Covering, key, lambda: Covering(goal, member, search))


@contextmanager
def _stuck_if_rejected() -> Iterator[None]:
    """A member that has no value leaves the question open."""
    try:
        yield
    except Rejected as error:
        raise Stuck(str(error)) from None


def _partition(covering: Covering) -> Partition:
    t = covering.span.start
    if covering.span.step:
        return covering.partition()
    return Partition(singles={t: covering.passes(t)} if covering.values.is_member(t) else {})


def _decide(covering: Covering) -> Outcome:
    steps = covering.search.steps(_TRIAL_SHARE)
    if (first := _early_failure(covering, steps // 10)) is not None:
        return _refutation(covering, None, first, True)
    try:
        with covering.search.at_most(6 * steps):
            partition = _partition(covering)
    except TooLong as error:
        partition = Partition(open=[(covering.span, error)])
    known = [t for t, passes in partition.singles.items() if not passes]
    if not (partition.open or known or partition.spans(False)):
        return _proof(covering, partition, steps)
    known += _at_denominators(covering, steps) if partition.open else []
    if not known:  # a part of a claim gets a shorter trial than the whole
        steps //= _PART_SHARE ** min(2, max(0, covering.search.depth - 1))
    first, is_smallest = _first_failure(covering, partition, min(known, default=None), steps)
    return _refutation(covering, partition.tree, first, is_smallest)


def _values(spans: Iterable[Span]) -> Iterator[int]:
    return heapq.merge(*(count(*span) if span.step else [span.start] for span in spans))


def _early_failure(covering: Covering, steps: int) -> int | None:
    with suppress(*GAVE_UP), covering.search.at_most(steps):
        for t in islice(_values([covering.span]), _FIRST):
            if not covering.is_short(t):
                break
            if covering.values.is_member(t) and not covering.passes(t):
                return t
    return None


def _at_denominators(covering: Covering, steps: int) -> list[int]:
    """The values that fail among those at which a prime form divides a denominator."""
    failing, search = [], covering.search
    with suppress(*GAVE_UP), search.at_most(steps):
        forms = covering.settler.classes.members(covering.span).forms
        for part in walk(covering.term):
            match part:
                case Apply("/", (_, divisor)) if not variables(divisor):
                    number = abs(search.evaluator.rational(divisor, {}).numerator) or 1
                    roots = ((x - p).root for p in factor(number, search.work) for x in forms)
                    for t in sorted({int(root) for root in roots if root.denominator == 1}):
                        if covering.values.is_member(t) and not covering.passes(t):
                            failing.append(t)
    return failing


def _first_member(
    is_member: Callable[[int], bool], spans: list[Span], skip: Iterable[int], below: int | None
) -> int | None:
    skipped = set(skip)
    for t in _values(spans):
        if below is not None and t >= below:
            break
        if t not in skipped and is_member(t):
            return t
    return below


def _first_failure(
    covering: Covering, partition: Partition, known: int | None, steps: int
) -> tuple[int, bool]:
    """A value that fails, and whether all before it were seen to pass."""
    spans, failing, values = [x for x, _ in partition.open], partition.spans(False), covering.values
    sieve = Sieve(values.goal, covering.variable, covering.search)

    def is_member(t: int) -> bool:
        return not sieve.refuses(t) and values.is_member(t)

    try:
        if spans:
            with covering.search.at_most(steps):
                known = _first_member(is_member, failing, partition.singles, known)
        else:  # one walk will do
            spans = failing
    except GAVE_UP:  # perhaps they have no members, so the walk below has to go through them too
        spans += failing
    reached, tried = min(span.start for span in spans) - 1 if spans else 0, 0
    try:
        with covering.search.at_most(steps):
            for t in _values(spans):
                if known is not None and t >= known:
                    break
                if t not in partition.singles and is_member(t):
                    if not partition.open or not values.passes(t):
                        return t, True
                    tried += 1
                reached = t
    except GAVE_UP as error:
        if known is not None:
            return known, False
        passing = f"every member with {covering.variable} <= {printing.number(reached)} passes"
        passing += f" ({tried:,} tried)" * bool(tried)
        how_far = passing if reached >= covering.span.start else "no member could be tried"
        obstacle = f"; at the next, {error}" * isinstance(error, Rejected)
        message = f"{_unsettled(covering, partition)}; {how_far}{obstacle}"
        raise _undecided(partition, message) from None
    assert known is not None
    return known, True


def _undecided(partition: Partition, message: str) -> Undecided:
    """More work could give a proof only if each class that is open ran out of it."""
    if partition.open and all(isinstance(error, TooLong) for _, error in partition.open):
        return TooLong(f"{message}; --limit raises it")
    return Stuck(message)


def _unsettled(covering: Covering, partition: Partition) -> str:
    def where(span: Span) -> str:
        return printing.formula(in_ranges({covering.variable: Range.of(*span)}))

    if not partition.open:
        return f"a member with {where(min(partition.spans(False)))} would fail, but none was found"
    span, error = min(partition.open, key=lambda pair: pair[0])
    reason = _SHARE_USED if isinstance(error, TooLong) else str(error)
    return reason if span == covering.span else f"{reason} for {where(span)}"


def _writer(covering: Covering, tree: Tree) -> TreeProofs:
    return TreeProofs(tree, covering.values, covering.computed)


def _proof(covering: Covering, partition: Partition, steps: int) -> Proof:
    writer = _writer(covering, partition.tree)
    proof = writer.proof()
    if covering.search.readable:
        with suppress(*GAVE_UP), covering.search.at_most(steps):
            below = min(partition.singles, default=None)
            t = _first_member(covering.values.is_member, partition.spans(True), (), below)
            if t is not None and covering.is_short(t):
                shown = writer.with_example(proof, t, is_first=True)
                lemma = covering.goal.showing(shown.witness["formula"])
                if _is_affordable(lemma, shown.premises[0], steps):
                    return shown
    return proof


def _refutation(covering: Covering, tree: Tree, t: int, is_smallest: bool) -> Refutation:
    """With the proof that no smaller value fails, if the checker can afford that."""
    goal, point, limit = covering.goal, {covering.variable: t}, covering.work.limit
    covering.passes(t)
    proof = covering.values.proof(t, covering.computed, _failing_prime(covering, t))
    admissible = covering.computed(goal.at(point).showing(covering.values.hypotheses), False)
    refutation = Refutation(point, admissible, proof)
    if is_smallest:
        with suppress(Undecided):
            smallest = _writer(covering, tree).smallest(t)
            its_goal = smallest_goal(goal, covering.variable, point)
            if _is_affordable(its_goal, smallest, 2 * limit // _TRIAL_SHARE):
                return replace(refutation, size=covering.variable, smallest=smallest)
    return refutation


def _is_affordable(goal: Goal, proof: Proof, steps: int) -> bool:
    """Whether the checker accepts a proof in so many steps. Its arithmetic is the slower one."""
    try:
        Replay(Context(Work(steps))).check(goal, proof)
    except (Rejected, Undecided):
        return False
    return True


def _failing_prime(covering: Covering, t: int) -> Json | None:
    """The least prime at which a computed member fails a divisibility, if it is easy to find."""
    values, classes = covering.values, covering.settler.classes
    fault = None if t in values.ruled else values.fault(t)
    if not fault or fault[0] not in classes.clauses or fault[0] == classes.residue:
        return None
    if fault[0].relation != "|":
        return None
    (left, right), point = fault[0].arguments, {covering.variable: t}
    evaluator = Search(Work(covering.work.limit)).evaluator
    modulus = abs(getattr(evaluator.value(left, point), "numerator", 0))
    residue = evaluator.remainder(right, point, modulus) if modulus else 0
    if not (isinstance(residue, int) and residue):
        return None
    p = quick_factors(modulus // gcd(modulus, residue))[0][0]
    return {"prime": p} if p < EXACT_BELOW and probably_prime(p) else None
