"""M | X from the congruences and equations that are known, by ring algebra.

X is a combination of the known multiples of M; or becomes one when the bases of its powers are
reduced modulo M; or a constant multiple of X is one, and the router is asked to cancel it.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cfinite.tactics.congruences.bases import Replacement, free_letter, in_place, regrouped
from cfinite.tactics.congruences.multiples import Fact, Multiples, parts_with
from cfinite.tactics.points import first_point
from cfinite.tactics.search import Search, TooLong
from cfinite.tactics.subgoals import cited, completed
from proofs.building import after_lemma, from_wider, rewritten
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, Iff, Not, at_least, difference, divides
from proofs.language.terms import (
    Apply,
    Term,
    apply,
    arguments,
    multiply,
    operation,
    power,
    subtract,
    variables,
)

_SHARE = 50  # of the limit
_REDUCED_SHARE = 25  # for a claim whose bases were reduced
_ROUNDS = 3  # of reducing bases


@contextmanager
def attempt(search: Search) -> Iterator[None]:
    """Algebra that takes long, or meets a term that it cannot use, is given up."""
    with suppress(Rejected, TooLong), search.share(_SHARE):
        yield


def decide(goal: Goal, search: Search) -> Proof | None:
    """For a divisibility, a remainder, or an equation that may follow from other equations."""
    relations = {x.relation for x in goal.hypotheses if isinstance(x, Atom)}
    under_way = search.once(search, "congruences", list[Formula])
    if goal.conclusion in under_way:  # a goal that was handed on has come back
        return None
    under_way.append(goal.conclusion)
    try:
        match goal.conclusion:
            case Atom("|", (m, x)) if variables(m) or (m != 1 and relations & {"|", "="}):
                return _divisible(goal, m, x, search)
        with attempt(search):
            match goal.conclusion:
                case Atom("|", (1, Apply("/", (x, m)))) if variables(m):
                    return _quotient(goal, x, m, search)
                case Atom("=", (Apply("mod", (x, m)), r)) if variables(m):
                    return _remainder(goal, x, m, r, search)
                case Atom("=", (left, right)) if "=" in relations:
                    return _equation(goal, difference(left, right), search)
    finally:
        under_way.pop()
    return None


def _divisible(goal: Goal, modulus: Term, value: Term, search: Search) -> Proof | None:
    """If algebra does not show it, the claim with reduced bases may be one for another tactic."""
    reduced = None
    with attempt(search):
        known = Multiples(goal, modulus, [value], search)
        if proof := divisibility(known, value):
            return proof
        reduced = in_place(value, known.ring, known.ideal)
    if not reduced or not variables(modulus):
        return None
    others = tuple(x for x in goal.hypotheses if not any(x == y.formula for y in known.facts))
    wider = Goal(goal.ranges, others, divides(modulus, reduced.new))
    if not (rest := search.proof(wider, _REDUCED_SHARE)):
        return None
    with attempt(search):
        is_same = others == goal.hypotheses
        return _replaced(known, value, reduced, rest if is_same else from_wider(wider, rest))
    return None


def _quotient(goal: Goal, value: Term, modulus: Term, search: Search) -> Proof | None:
    """X/M is whole, from M | X."""
    if not (proof := divisibility(Multiples(goal, modulus, [value], search), value)):
        return None
    claim = divides(modulus, value)
    same = cited(
        goal.showing(Iff(goal.conclusion, claim)), "quotient", (value, modulus), {}, search
    )
    return same and rewritten(claim, [(goal.conclusion, claim, same)], proof)


def _remainder(goal: Goal, value: Term, modulus: Term, rest: Term, search: Search) -> Proof | None:
    """mod(X, M) = R, from M | X - R."""
    gap = difference(value, rest)
    proof = divisibility(Multiples(goal, modulus, [gap], search), gap)
    if not proof and goal.gives(Atom("prime", (modulus,))):
        proof = search.proof(goal.showing(divides(modulus, gap)))
    if not proof:
        return None
    shown: dict[Formula, Proof] = {divides(modulus, gap): proof}
    if operation(rest) == "mod" and arguments(rest)[1] == modulus:
        is_less = Not(at_least(rest, modulus))
        if reason := cited(goal.showing(is_less), "remainder", arguments(rest), {}, search):
            shown[is_less] = reason
    return cited(goal, "least residue", (value, modulus, rest), shown, search)


def _equation(goal: Goal, gap: Term, search: Search) -> Proof | None:
    """Its multipliers may be fractions."""
    known = Multiples(goal, 0, [gap], search)
    c = known.least_multiple(gap)
    multipliers = known.ideal.multipliers(c * known.ring.polynomial(gap))
    return known.combined(goal, {i: x / c for i, x in multipliers.items()}) if multipliers else None


def divisibility(known: Multiples, value: Term) -> Proof | None:
    """That the modulus divides a value. The plainer arguments come first."""
    if proof := known.proof(value):
        return proof
    reduce_facts(known)
    if proof := known.proof(value) or _by_reduction(known, value, _ROUNDS):
        return proof
    _add_powers(known)
    add_gcds(known, value)
    if proof := known.proof(value):
        return proof
    known.ring.relate_ranges()
    return known.proof(value) or _by_cancelling(known, value)


def _by_reduction(known: Multiples, value: Term, rounds: int) -> Proof | None:
    plain = in_place(value, known.ring, known.ideal)
    for replacement in (*filter(None, [plain]), *regrouped(value, known.ring, known.ideal)):
        new = replacement.new
        rest = known.proof(new) or _as_zero(known, new)
        rest = rest or (_by_reduction(known, new, rounds - 1) if rounds > 1 else None)
        if rest and (proof := _replaced(known, value, replacement, rest)):
            return proof
    return None


def _as_zero(known: Multiples, value: Term) -> Proof | None:
    """A value that is 0 for a reason which the polynomials do not show."""
    if known.search.evaluator.value(value, first_point(known.goal)) != 0:
        return None
    return known.combined(known.goal.showing(divides(known.modulus, value)), {})


def _replaced(known: Multiples, value: Term, replacement: Replacement, rest: Proof) -> Proof | None:
    shown: dict[Formula, Proof] = {divides(known.modulus, replacement.new): rest}
    for gap in (difference(old, new) for old, new in replacement.changes.values()):
        if not (proof := known.proof(gap)):
            return None
        shown[divides(known.modulus, gap)] = proof
    goal = known.goal.showing(divides(known.modulus, value))
    return completed(goal, "congruent terms", replacement.witness, shown, known.search)


def reduce_facts(known: Multiples) -> None:
    """Each fact for this modulus holds with its bases reduced too."""
    for fact in [x for x in known.facts if x.formula == divides(known.modulus, x.value)]:
        found = in_place(fact.value, known.ring, known.ideal)
        if found and (proof := _replaced(known, found.new, found.reversed, fact.proof)):
            known.add(Fact(divides(known.modulus, found.new), proof))


def _add_powers(known: Multiples) -> None:
    """A modulus c*x + r gives (c*x)^e = (-r)^e, for each power x^e that cannot be reduced."""
    ring = known.ring
    f = ring.polynomial(known.modulus)
    for base, degrees in list(ring.powers.values()) if len(f) == 2 else ():
        leading = f.context().term(f.leading_coefficient(), f.monomial(0))
        if leading / f.leading_coefficient() == ring.polynomial(base) and variables(base):
            old, new, e = ring.term(leading), ring.term(leading - f), ring.exponent(degrees)
            letter = free_letter({}, known.goal)
            replacement = Replacement(
                subtract(power(letter, e), power(new, e)), {letter: (old, new)}
            )
            gap, rest = subtract(power(old, e), power(new, e)), known.proof(replacement.new)
            if rest and (proof := _replaced(known, gap, replacement, rest)):
                known.add(Fact(divides(known.modulus, gap), proof))


def add_gcds(known: Multiples, value: Term) -> None:
    """What divides c*a and c*b divides c*gcd(a, b). Here c is a number times 1, a, b or a value."""
    for g in (g for g in parts_with("gcd", known.goal) if g != known.modulus):
        a, b = g.arguments
        for factor in (1, value, a, b, 1):
            if _is_known(known, value):
                return
            if c := known.least_multiple(multiply(factor, a)):
                c *= known.least_multiple(multiply(c, factor, b))
            scale = c if factor == 1 else factor if c == 1 else multiply(c, factor)
            if c and not _is_known(known, multiply(scale, g)):
                _add_gcd(known, scale, a, b)


def _is_known(known: Multiples, value: Term) -> bool:
    return known.ideal.multipliers(known.ring.polynomial(value)) is not None


def _add_gcd(known: Multiples, c: Term, a: Term, b: Term) -> None:
    *given, both = (x if c == 1 else multiply(c, x) for x in (a, b, apply("gcd", a, b)))
    proofs = {divides(known.modulus, x): known.proof(x) for x in given}
    shown: dict[Formula, Proof] = {formula: x for formula, x in proofs.items() if x}
    goal = known.goal.showing(formula := divides(known.modulus, both))
    if proof := cited(goal, "greatest divisor", (known.modulus, c, a, b), shown, known.search):
        known.add(Fact(formula, proof))


def _by_cancelling(known: Multiples, value: Term) -> Proof | None:
    """c*X is a multiple, and the router knows that c is prime to the modulus."""
    if not variables(known.modulus) or (c := known.least_multiple(value)) < 2:
        return None
    lemma = divides(known.modulus, multiply(c, value))
    if not variables(value) or not (shown := known.proof(lemma.arguments[1])):
        return None
    rest = known.search.proof(known.goal.showing(divides(known.modulus, value)).assuming(lemma))
    return rest and after_lemma(lemma, shown, rest)
