"""Decide or classify a family with one parameter, and write the claim.

The classes come first, since one that fails, or a prime that they exclude, says where to look for a
counterexample. In the classes that no rule settles, members are tried in order. Writing the claim
repeats the checker's work, and like the checker it has the whole limit to itself.
"""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count, islice
from math import gcd, lcm
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.factoring import probably_prime, quick_factors
from families.classical.covering import Covering, Partition
from families.classical.effort import TooLong, share
from families.classical.trials import RecordedPrimes
from families.primality import Test
from proofs import Rejected, Undecided, printing
from proofs.classical.claims import conclude
from proofs.classical.members import Members, Statement, read_statement
from proofs.classical.spans import Span
from proofs.classical.trials import Trial, Trials
from proofs.congruences.conditions import parts
from proofs.fileformat import Json
from proofs.primes import EXACT_BELOW
from proofs.ring import Terms
from proofs.work import Work

if TYPE_CHECKING:
    from families.questions import Question

_FIRST = 40  # values that are tried before any rule
_TRIAL_SHARE = 10  # members are tried in order for a tenth of the limit, and a repair takes as much


def decide(question: "Question", family: Members, work: Work, readable: bool) -> Json:
    """A proof, or the first counterexample. `readable` adds an example, or the repair."""
    with _undecided():
        return _decide(Covering(_statement(question, family), work), readable)


def classify(question: "Question", family: Members, work: Work) -> Json:
    """The residue classes of the variable whose members pass, and the exceptions."""
    with _undecided():
        search = Covering(_statement(question, family), work)
        classes = _classes(search, search.partition())
        work.spent = 0
        return _claim(search, {"verdict": "classified", **classes})


@contextmanager
def _undecided() -> Iterator[None]:
    """A member that has no value, or takes too long, leaves the question open."""
    try:
        yield
    except Rejected as error:
        hint = "; --limit raises it" * ("of the limit" in str(error))
        raise Undecided(f"{error}{hint}") from None


def _decide(search: Covering, readable: bool) -> Json:
    work = search.work
    steps, partition = work.limit // _TRIAL_SHARE, Partition(open=[(search.family.span, "")])
    first = _early_failure(search, steps // 10)
    with suppress(Rejected):
        if first is None or readable:
            with share(work, steps if first is not None else 6 * steps):
                partition = search.partition()
    failing = [leaf.span for leaf in partition.leaves if not leaf.passes and not leaf.empty]
    known = [t for t, single in partition.singles.items() if not single.passes]
    if first is None and not (partition.open or failing or known):
        return _proof(search, partition, readable)
    smallest = True
    if first is None:
        known += _at_denominators(search, steps) if partition.open else []
        first, smallest = _first_failure(
            search, partition, failing, min(known, default=None), steps
        )
    return _refutation(search, partition, first, smallest, readable)


def _statement(question: "Question", family: Members) -> Statement:
    if isinstance(question, Test):
        statement = Statement(family, question.coefficients, None)
    else:
        statement = Statement(family, None, question.statement)
    if family.splits and not statement.f:
        raise InputError('"splits" needs a test, or a condition with one integer recurrence in it')
    try:
        return read_statement(statement.as_json())
    except Rejected as error:
        raise InputError(str(error)) from None


def _values(spans: Iterable[Span]) -> Iterator[int]:
    return heapq.merge(*(count(span.start, span.step) for span in spans))


def _early_failure(search: Covering, steps: int) -> int | None:
    with suppress(Rejected), share(search.work, steps):
        for t in islice(_values([search.family.span]), _FIRST):
            if not search.is_short(t):
                break
            if search.trials.is_member(t) and not search.judge(t).passes:
                return t
    return None


def _at_denominators(search: Covering, steps: int) -> list[int]:
    """The values that fail among those at which a prime form divides the term's denominator."""
    family, failing = search.family, []
    divisors = (x[2] for x in parts(family.term) if isinstance(x, tuple) and x[0] == "/")
    with suppress(Rejected), share(search.work, steps):
        for divisor in (x for x in divisors if "n" not in parts(x)):
            primes = search.trials.primes.factors(abs(search.trials.value(divisor, 0).numerator), 2)
            roots = ((form - p).root for form in family.forms for p in primes)
            for t in sorted({int(root) for root in roots if root.denominator == 1}):
                if search.trials.is_member(t) and not search.judge(t).passes:
                    failing.append(t)
    return failing


def _first_member(
    search: Covering, spans: list[Span], skip: Iterable[int], below: int | None
) -> int | None:
    skipped = set(skip)
    for t in _values(spans):
        if below is not None and t >= below:
            break
        if t not in skipped and search.trials.is_member(t):
            return t
    return below


def _first_failure(
    search: Covering, partition: Partition, failing: list[Span], known: int | None, steps: int
) -> tuple[int, bool]:
    """A value that fails, and whether all before it were seen to pass."""
    spans = [span for span, _ in partition.open]
    try:
        with share(search.work, steps):
            known = _first_member(search, failing, partition.singles, known)
    except Rejected:  # perhaps they have no members, so the walk below has to go through them too
        spans += failing
    reached, tried = min(span.start for span in spans) - 1 if spans else 0, 0
    try:
        with share(search.work, steps):
            for t in _values(spans):
                if known is not None and t >= known:
                    break
                if t not in partition.singles and search.trials.is_member(t):
                    if not search.trials.trial(t).passes:
                        return t, True
                    tried += 1
                reached = t
    except Rejected as error:
        if known is not None:
            return known, False
        obstacle = "--limit raises that" if isinstance(error, TooLong) else f"at the next, {error}"
        how_far = _how_far(search.family, reached, tried)
        raise Undecided(f"{_unsettled(search, partition)}; {how_far}; {obstacle}") from None
    assert known is not None
    return known, True


def _how_far(family: Members, reached: int, tried: int) -> str:
    if reached < family.start:
        return "no member could be tried"
    passing = f"every member with {family.variable} <= {printing.number(reached)} passes"
    return f"{passing} ({tried:,} tried)" if tried else passing


def _unsettled(search: Covering, partition: Partition) -> str:
    if not partition.open:
        span = min(leaf.span for leaf in partition.leaves if not leaf.passes and not leaf.empty)
        where = printing.progression(search.family.variable, span.start, span.step)
        return f"a member with {where} would fail, but none was found"
    span, reason = min(partition.open)
    if span == search.family.span:
        return reason or "the rules reached their share of the limit"
    return f"{reason} for {printing.progression(search.family.variable, span.start, span.step)}"


def _classes(search: Covering, partition: Partition) -> Json:
    modulus = lcm(partition.modulus, search.family.step)
    uneven = any(leaf.span.step % modulus for leaf in partition.leaves if not leaf.empty)
    if uneven and not partition.open:
        partition = search.partition(modulus)
    if partition.open:
        raise Rejected(_unsettled(search, partition))
    return {"tree": partition.tree, "modulus": modulus}


def _proof(search: Covering, partition: Partition, readable: bool) -> Json:
    fields = {"verdict": "proved", "tree": partition.tree}
    search.work.spent = 0
    if readable:
        with suppress(Rejected), share(search.work, search.work.limit // _TRIAL_SHARE):
            spans = [leaf.span for leaf in partition.leaves if leaf.passes]
            t = _first_member(search, spans, (), min(partition.singles, default=None))
            if t is not None and search.is_short(t):
                return _claim(search, fields | {"example": t})
    return _claim(search, fields)


def _refutation(
    search: Covering, partition: Partition, t: int, smallest: bool, repair: bool
) -> Json:
    """With as much as the limit allows: the repair, and that no smaller value fails."""
    search.work.spent = 0
    failure = search.judge(t)
    fields: Json = {"verdict": "refuted", "at": t, "smallest": smallest, "tree": partition.tree}
    if isinstance(failure, Trial) and (value := failure.value) and value.modulus and value.residue:
        unmatched = value.modulus // gcd(value.modulus, value.residue)
        p = quick_factors(unmatched)[0][0]
        fields |= {"prime": p} if p < EXACT_BELOW and probably_prime(p) else {}
    steps = search.work.limit // _TRIAL_SHARE
    if repair and not partition.open:
        with suppress(Rejected), share(search.work, 2 * steps):
            return _claim(search, fields | _classes(search, partition))
    with suppress(Rejected), share(search.work, 2 * steps):
        return _claim(search, fields)
    return _claim(search, fields | {"smallest": False, "tree": None})


def _claim(search: Covering, fields: Json) -> Json:
    """Go through the checker's steps, and keep the lemmas and primes that they use."""
    statement, lemmas = search.statement, search.lemmas
    primes = RecordedPrimes(search.trials.primes, search.work)
    claim = {"kind": "classical", **statement.as_json(), **fields}
    claim["singles"] = [search.records[t] for t in sorted(search.records)]
    lemmas.used.clear()
    lemmas.arithmetic, quick = Terms, lemmas.arithmetic
    try:
        conclude(statement, claim, Trials(statement, lemmas, primes))
    finally:
        lemmas.arithmetic = quick
    used = set(lemmas.used)
    kept = [lemma for lemma in lemmas.records if lemma in used]
    trees = (part for lemma in kept for part in parts(("+", lemma.left, lemma.right)))
    names = {part[1] for part in trees if isinstance(part, tuple) and part[0] == "call"}
    return claim | {
        "sequences": {
            key: lemmas.sequences[key].as_json() for key in sorted(names - lemmas.stated.keys())
        },
        "lemmas": [lemmas.records[lemma] for lemma in kept],
        "primes": primes.records,
        "witnesses": primes.witnesses,
    }
