"""Ways to write the gap of an inequality as a sum of products, for rule "signs".

Each takes a function that proves the inequalities which remain.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from cfinite.tactics.factorisations import factorised
from cfinite.tactics.goals import applications, has_a_sum
from cfinite.tactics.order.expansions import as_term, evident_sum, expanded
from cfinite.tactics.order.samples import is_inequality, looks_true
from cfinite.tactics.search import Search, TooLong
from cfinite.tactics.subgoals import Prove, all_proved
from proofs.building import ALGEBRA, HYPOTHESIS, IDENTITY
from proofs.fileformat import Json, Number, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Formula, Not, at_least
from proofs.language.lines import as_line
from proofs.language.terms import Term, negate, power, sequences, substitute
from proofs.monomials import base_term, clearing
from proofs.rules.polynomials import ONE, Algebra, Monomial, Polynomial, constant
from proofs.rules.signs import gap, signs

Factor = Term | Formula
_UNFOLDING = 4_000_000  # steps, beyond which rule "identity" is the quicker


def positive(term: Term, is_strict: bool) -> Formula:
    """That a term is at least 0, or is above 0."""
    return Not(at_least(0, term)) if is_strict else at_least(term, 0)


def by_signs(goal: Goal, witness: Json, prove: Prove, search: Search) -> Proof | None:
    """Rule "signs", with a proof of each goal that it leaves."""
    try:
        equation, *inequalities = signs(goal, witness, search).premises
    except Rejected:
        return None
    if not (same := of_equation(equation, search)):
        return None
    proofs = all_proved(HYPOTHESIS if x.gives(x.conclusion) else prove(x) for x in inequalities)
    return None if proofs is None else Proof("signs", witness, (same, *proofs))


def of_equation(goal: Goal, search: Search) -> Proof | None:
    with suppress(TooLong), search.at_most(_UNFOLDING):
        if search.accepts(goal, ALGEBRA):
            return ALGEBRA
    return search.accepted(goal, IDENTITY)


def _fraction(goal: Goal, search: Search) -> tuple[Polynomial, Polynomial]:
    """The gap as a quotient with no negative constant exponent."""
    top, bottom = expanded(gap(goal.conclusion).term, goal, search)
    algebra, scale = Algebra(search.work), clearing(top, bottom)
    return algebra.times(top, scale), algebra.times(bottom, scale)


def at_sight(goal: Goal, prove: Prove, search: Search) -> Proof | None:
    """The gap is a sum of what is at least 0, perhaps over a divisor or beside a hypothesis."""
    try:
        top, bottom = _fraction(goal, search)
    except Rejected:
        return None
    witness: Json = {} if bottom == ONE else {"divisor": positive(as_term(bottom, search), True)}
    for rest, used in _less_a_hypothesis(top, goal, search):
        is_strict = gap(goal.conclusion).is_strict and not any(gap(x).is_strict for _, x in used)
        if (total := evident_sum(rest, is_strict, goal, search)) is not None:
            products = [[total]] * (total != 0) + [[c, x][c == 1 :] for c, x in used]
            if found := by_signs(goal, witness | {"products": products}, prove, search):
                return found
    return None


def _less_a_hypothesis(
    f: Polynomial, goal: Goal, search: Search
) -> Iterator[tuple[Polynomial, list[tuple[Term, Formula]]]]:
    """f itself; and f less a multiple of a hypothesis that has a term in common with it."""
    yield f, []
    algebra = Algebra(search.work)
    for hypothesis in filter(is_inequality, goal.hypotheses):
        if as_line(gap(hypothesis).term, search.evaluator) is None:
            h, bottom = expanded(gap(hypothesis).term, goal, search)
            ratios = {Fraction(dict(f).get(monomial, 0)) / c for monomial, c in h}
            for c in sorted(x for x in ratios if x > 0 and bottom == ONE):
                rest = algebra.plus(f, algebra.times(h, constant(-c)))
                yield rest, [(as_term(constant(c), search), hypothesis)]


def without_divisor(goal: Goal, prove: Prove, search: Search) -> Proof | None:
    """A quotient has the sign of its numerator. One with sums or factorials keeps its divisor,
    which its induction needs."""
    term, is_strict = gap(goal.conclusion)
    if has_a_sum(term) or applications(term, "factorial", "binomial"):
        return None
    top, bottom = (as_term(x, search) for x in _fraction(goal, search))
    if bottom == 1:
        return None
    if not looks_true(goal.showing(positive(bottom, True)), search):
        top, bottom = negate(top), negate(bottom)
    witness = {"products": [[positive(top, is_strict)]], "divisor": positive(bottom, True)}
    return by_signs(goal, witness, prove, search)


def by_factors(goal: Goal, prove: Prove, search: Search) -> Proof | None:
    """Each factor keeps one sign, or stands to an even power."""
    term, is_strict = gap(substitute(goal.conclusion, goal.fixed))
    try:
        found = factorised(term, goal, search)
    except Rejected:
        return None
    if sum(e for _, e in found.factors) < 2 or min(e for _, e in found.factors) < 0:
        return None
    factors, number = list[Factor](), found.number
    for x, e in found.factors:
        if e % 2 == 0 and not is_strict:
            factors.append(power(x, e))
        elif prove(goal.showing(positive(x, is_strict))):
            factors += [positive(x, is_strict)] * e
        else:
            factors += [Not(at_least(x, 0)) if is_strict else at_least(0, x)] * e
            number *= (-1) ** e
    return by_signs(goal, {"products": [[number, *factors][number == 1 :]]}, prove, search)


def by_sequences(goal: Goal, search: Search) -> list[Formula]:
    """That each part of the gap is at least 0, where a part has the terms of some sequences."""
    term, is_strict = gap(goal.conclusion)
    top, bottom = expanded(term, goal, search)
    parts = defaultdict[tuple[str, ...], set[tuple[Monomial, Number]]](set)
    for monomial, c in top if bottom == ONE else ():
        names = {sequence.name for x, _ in monomial for sequence in sequences(base_term(x))}
        parts[(*sorted(names),)].add((monomial, c))
    return [positive(as_term(frozenset(parts[x]), search), is_strict) for x in sorted(parts)]
