"""Proofs that a term is composite, or is not prime, by rules "proper factor" and "two factors".

A cover is a lemma, that the variable lies in one of some classes, and then a rule for each class.
The first values, at which a factor may be the whole term, are set aside and computed.
"""

from contextlib import suppress
from itertools import islice

from cfinite.tactics.composites.algebraic import Factors
from cfinite.tactics.composites.candidates import likely_factors
from cfinite.tactics.composites.covers import SETTLED, Class, cover
from cfinite.tactics.composites.first_primes import first_prime
from cfinite.tactics.composites.indices import composite_index
from cfinite.tactics.composites.values import Values
from cfinite.tactics.goals import moving
from cfinite.tactics.points import sample
from cfinite.tactics.search import Outcome, Search, Stuck, TooLong
from cfinite.tactics.subgoals import by_first_value, by_whether, each_decided
from proofs.building import ALGEBRA, BOUNDS, TABLE, after_lemma, cases, contradiction, whether
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.formulas import Atom, Formula, Not, Or, at_least, atom, normal
from proofs.language.terms import Term
from proofs.rules import rule_named

_REGULAR = 24  # terms in a row with a proper factor, after which all are taken to have one
_LONGEST_HEAD = 1000
_SAMPLE = 60  # first points, at which a factor in several variables is tried
_ATTEMPTS = 3  # factors that are given to the router
_COVER_SHARE, _PREMISE_SHARE = 20, 30  # parts of the limit
_LONG_SEARCH, _SHORT_SEARCH = 10, 300  # shares, for the first prime


def decide(goal: Goal, term: Term, search: Search) -> Outcome | None:
    """The conclusion is that the term is composite, or that it is not prime."""
    names = moving(term, goal)
    if not names:
        return None
    for x in names:
        is_denied = x != term and Not(atom("prime", x)) in goal.hypotheses
        if is_denied and (found := composite_index(goal, x, search)):
            return found
    if found := _by_factors(goal, term, names, search):
        return found
    if isinstance(goal.conclusion, Atom):
        return None
    composite = goal.showing(atom("composite", term))  # which other tactics may show
    proof = search.proof(composite, 3)
    return proof and _as_asked(goal, term, proof)


def _by_factors(goal: Goal, term: Term, names: list[str], search: Search) -> Outcome | None:
    if len(names) > 1:
        return _in_general(goal, term, names, search)
    allowed = goal.range(names[0])
    if allowed.low is None and allowed.high is None:
        return by_whether(goal, at_least(names[0], 0), search)
    values = Values(term, names[0], goal, search)
    try:
        classes = None if _ends_below_two(values) else _cover(values)
    except (Stuck, Rejected) as obstacle:
        is_alone = goal.variables <= {values.variable, *goal.fixed}
        return _refuted(values, str(obstacle)) if is_alone and values.step > 0 else None
    return _by_size(values) if classes is None else _by_cover(values, classes)


def _cover(values: Values) -> list[Class]:
    with suppress(TooLong), values.search.share(_COVER_SHARE, of_all=True):
        return cover(values)
    raise Stuck("no cover was found")


def _refuted(values: Values, obstacle: str) -> Outcome | None:
    """By the first prime. The search is short where another tactic may yet find a proof."""
    goal, search = values.goal, values.search
    if goal.hypotheses or not values.are_short:
        with suppress(TooLong):
            return first_prime(values, _SHORT_SEARCH)
        return None
    try:
        return first_prime(values, _LONG_SEARCH)
    except TooLong as reached:
        search.notes(goal).add("searched")
        raise TooLong(f"{obstacle}; {reached}") from None


def _ends_below_two(values: Values) -> bool:
    return values.are_short and all(values[j] < 2 for j in (*range(64, 70), _LONGEST_HEAD))


def _by_size(values: Values) -> Outcome:
    """For terms that fall, as k - 2^n does. A hypothesis may end the range instead."""
    head = next((j + 1 for j in reversed(range(_LONGEST_HEAD)) if values[j] >= 2), 0)
    rest, small = values.onwards(head), Not(at_least(values.term, 2))
    if isinstance(rest.conclusion, Not):
        proof = Proof("neither", {"because": small}, (_shown(rest.showing(small), values.search),))
    elif rest.hypotheses:
        excluded = rest.hypotheses[-1]
        denial = _shown(rest.showing(normal(Not(excluded))), values.search)
        proof = contradiction(excluded, denial, BOUNDS)
    else:
        raise Stuck("the terms fall below 2")
    return _after_head(values, head, proof)


def _by_cover(values: Values, classes: list[Class]) -> Outcome:
    search, head = values.search, _head(values, classes)
    rest = values.onwards(head).showing(atom("composite", values.term))
    if len(classes) == 1 and classes[0].modulus == 1:
        proof = _by_factor(rest, classes[0].reason, search)
    else:
        parts = [_in_class(values, found) for found in classes]
        proofs = tuple(
            _by_factor(rest.assuming(part), found.reason, search)
            for part, found in zip(parts, classes, strict=True)
        )
        lemma = Or(tuple(parts))
        covers = _shown(rest.showing(lemma), search) if rest.hypotheses else TABLE
        proof = after_lemma(lemma, covers, Proof("either", {}, proofs))
    return _after_head(values, head, _as_asked(values.goal, values.term, proof))


def _in_class(values: Values, found: Class) -> Formula:
    modulus = abs(values.step) * found.modulus
    residue = values.index(found.residue) % modulus
    return normal(atom("congruent", values.variable, residue, modulus))


def _head(values: Values, classes: list[Class]) -> int:
    """The number of first terms, after which each class has the factors that it should."""

    def is_regular(position: int) -> bool:
        reasons = [found.reason for found in classes if found.has(position)]
        if not reasons:
            return not values.counts(position)
        n = values.if_short(values.term, position)
        if n is None:
            return position >= SETTLED
        return isinstance(n, int) and all(is_proper(x, n, position) for x in reasons)

    def is_proper(reason: int | Factors, n: int, position: int) -> bool:
        if isinstance(reason, int):
            return n > reason and n % reason == 0
        factors = (values.if_short(factor, position) for factor in reason.pair)
        return all(isinstance(x, int) and x > reason.multiplier for x in factors)

    head = position = 0
    while position < head + (_REGULAR if values.are_short else SETTLED):
        position += 1
        head = head if is_regular(position - 1) else position
        if head > _LONGEST_HEAD:
            raise Stuck("the terms of a cover are not seen to exceed its factors")
    return head


def _after_head(values: Values, head: int, rest: Proof) -> Outcome:
    goal, search = values.goal, values.search
    if not head:
        return rest
    before = at_least(values.variable, values.index(head) + 1)  # where the positions run down
    first = [goal.at({values.variable: values.index(j)}) for j in range(head)]
    found = each_decided(first if values.step > 0 else [goal.assuming(before)], search)
    if not isinstance(found, list):
        return search.refutation(goal, found[1].point, found[1].proof)
    if values.step < 0:
        return whether(before, found[0], rest)
    return cases(values.variable, head, [*found, rest])


def _as_asked(goal: Goal, term: Term, composite: Proof) -> Proof:
    if isinstance(goal.conclusion, Atom):
        return composite
    return Proof("neither", {"because": atom("composite", term)}, (composite,))


def _by_factor(goal: Goal, reason: Term | Factors, search: Search) -> Proof:
    """Raises Stuck if the router does not show what the rule leaves."""
    witness: Json = {"factor": reason}
    if isinstance(reason, Factors):
        witness = {"multiplier": reason.multiplier, "factors": list(reason.pair)}
    rule = "two factors" if isinstance(reason, Factors) else "proper factor"
    premises = rule_named(rule)(goal, witness, search).premises
    return Proof(rule, witness, tuple(_shown(premise, search) for premise in premises))


def _shown(goal: Goal, search: Search) -> Proof:
    """By one plain rule if that will do, and otherwise by the router."""
    relation = goal.conclusion.relation if isinstance(goal.conclusion, Atom) else ""
    plain = {"=": (ALGEBRA,), "|": (BOUNDS, TABLE)}.get(relation, (BOUNDS,))
    with suppress(TooLong), search.share(_PREMISE_SHARE, of_all=True):
        if proof := search.accepted(goal, *plain):
            return proof
    if proof := search.proof(goal, _PREMISE_SHARE, of_all=True):
        return proof
    raise Stuck(f"a factor was found, but no rule shows that {printing.formula(goal.conclusion)}")


def _in_general(goal: Goal, term: Term, names: list[str], search: Search) -> Outcome | None:
    """For several variables: a factor at all points, a cover in one of them, or a factor after the
    first value of one."""
    early, obstacles = sample(goal, _SAMPLE, search, term), list[Stuck]()
    whole = goal.showing(atom("composite", term))
    for reason in islice(likely_factors(goal, term, early, search), _ATTEMPTS):
        try:
            return _as_asked(goal, term, _by_factor(whole, reason, search))
        except Stuck as obstacle:
            obstacles.append(obstacle)
    for x in (x for x in names if goal.range(x).low is not None and not obstacles):
        try:
            classes = _cover(values := Values(term, x, goal, search))
        except (Stuck, Rejected):
            continue
        try:
            return _by_cover(values, classes)
        except Stuck as obstacle:
            obstacles.append(obstacle)
    for x in (x for x in names if goal.range(x).low in range(3) and search.depth < 4):
        later = [at for at in early if at[x] != goal.range(x).low]
        if later and any(likely_factors(goal, term, later, search)):
            try:
                return by_first_value(goal, x, search)
            except Stuck as obstacle:
                obstacles.append(obstacle)
                break
    if obstacles:
        raise obstacles[0]
    return None
