"""Facts that lead from divisibility to size: for equations, and for primes and composites."""

from contextlib import suppress
from functools import partial
from itertools import permutations

from cfinite.tactics.arithmetic import lucas
from cfinite.tactics.arithmetic.deduction import Fact, proved
from cfinite.tactics.arithmetic.facts import Facts
from cfinite.tactics.arithmetic.sequences import LucasTerm
from cfinite.tactics.goals import applications
from cfinite.tactics.order.comparisons import compared
from cfinite.tactics.search import Search, Stuck, TooLong
from cfinite.tactics.subgoals import all_proved
from proofs.building import assumed, cases, from_wider
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Implies,
    Not,
    at_least,
    atoms,
    divides,
    equal,
)
from proofs.language.terms import Term, apply, divide, factors, substitute, variables, walk
from proofs.rules import rule_named
from proofs.rules.arithmetic.known import Citation

_SHARE = 300  # of the limit, for one inequality
_STARTS = range(1, 5)  # the indices from which a sequence may be above its earlier terms


def of_the_claim(facts: Facts, claim: Formula) -> None:
    """Two positive numbers are equal if each divides the other. A composite has a divisor."""
    for atom in atoms(claim):
        match atom:
            case Atom("=" | ">=", (a, b)) if applications(atom, "gcd", "lcm") and not applications(
                atom, "valuation"
            ):
                _equation(facts, a, b)
            case Atom("prime" | "composite" as nature, (a,)) if facts.numbers.has(a):
                if nature == "composite" or not facts.sides.goal.gives(atom):
                    facts.cite("prime or composite", a)
                    _proper_divisor(facts, a)


def _greatest_divisor(a: Term) -> Term:
    return divide(a, apply("lpf", a))


def _proper_divisor(facts: Facts, a: Term) -> None:
    if isinstance(a, str) and facts.sides.is_plain(at_least(a, 1)):
        is_whole, *others = facts.sides.cited(Citation("greatest proper divisor", (a,)), 2)
        facts.sides.ways |= {fact.formula: fact.proof for fact in (is_whole, *others)}
        facts.add(*others)


def _equation(facts: Facts, a: Term, b: Term) -> None:
    """What it takes to show that two numbers are equal, and to use that they are."""
    if facts.is_new("equation", a, b) and facts.numbers.has(a) and facts.numbers.has(b):
        facts.equations.append(equal(a, b))
        facts.numbers.cite_at_primes("same number", a, b)
        for pair in ((a, b), (b, a)):
            facts.add_positive(pair[0])
            facts.cite("size of a divisor", *pair)
            facts.asked.add(divides(*pair))


def of_divisors(facts: Facts, claim: Formula) -> None:
    """The sizes of all divisors, and of the terms of a sequence that rises."""
    natures = [x.arguments[0] for x in atoms(claim) if x.relation in ("prime", "composite")]
    for atom in atoms(claim):
        if atom.relation == "=" and not applications(atom, "valuation"):
            _equation(facts, *atom.arguments)
    _at_divisors(facts, claim, natures)
    for subject in natures:
        facts.cite("prime or composite", subject)
    for atom in list(facts.divisibilities):
        facts.cite("size of a divisor", *atom.arguments)
        if atom.arguments[1] in natures:
            facts.cite("divisor of a prime", *atom.arguments)
    match facts.sides.goal.conclusion:
        case Not(Atom("|", (modulus, value))):
            _too_small(facts, modulus, value)
    compared_indices = {equation.arguments[0] for equation in facts.equations}
    for terms in lucas.families(facts).values():
        is_a_subject = any(facts.numbers.spelled.get(x) in [t.term for t in terms] for x in natures)
        for a, b in permutations(terms, 2):
            is_needed = is_a_subject or {a.index, b.index} & compared_indices
            if a.second_kind == b.second_kind and variables(b.index) and is_needed:
                _rising(facts, a, b)
    for term, same in list(facts.numbers.spelled.items()):
        if term != same:
            facts.add(Fact(equal(term, same), partial(facts.sides.prove, equal(term, same)), 0))


def _too_small(facts: Facts, modulus: Term, value: Term) -> None:
    """A number may be positive and below the modulus."""
    goal, search = facts.sides.goal, facts.sides.search
    with suppress(TooLong, Stuck), search.share(_SHARE, of_all=True):
        for claim in (Not(at_least(value, modulus)), at_least(value, 1)):
            if not (proof := compared(goal.showing(claim), search)):
                return
            facts.add(proved(claim, from_wider(goal.showing(claim), proof), 3))


def _at_divisors(facts: Facts, claim: Formula, natures: list[Term]) -> None:
    """Brings in the terms at divisors of the indices, for a modulus and for a prime term."""
    asked = [x.arguments[0] for x in atoms(claim) if x in facts.divisibilities]
    moduli = {same for x, same in facts.numbers.spelled.items() if any(x in walk(y) for y in asked)}
    for terms in lucas.families(facts).values():
        for a, b in permutations((x for x in terms if not x.second_kind), 2):
            if a.term in moduli and variables(b.index):
                _at_the_gcd(facts, a, b)
            indices, values = apply("gcd", a.index, b.index), apply("gcd", a.term, b.term)
            if {indices, values} <= facts.numbers.spelled.keys() and lucas.bring_in(
                facts, a.at(indices)
            ):
                facts.cite("size of a divisor", a.at(indices).term, values)
                facts.asked.add(divides(a.at(indices).term, values))
        for value in terms if natures else ():
            if (greatest := _greatest_divisor(value.index)) in facts.numbers.spelled:
                lucas.bring_in(facts, value.at(greatest))
            for d in factors(value.index):
                if variables(d) and d != value.index and lucas.bring_in(facts, value.at(d)):
                    _equation(facts, d, value.index)
    lucas.lifting(facts)


def _at_the_gcd(facts: Facts, a: LucasTerm, b: LucasTerm) -> None:
    """If u(m) divides u(n), it divides u(gcd(m, n)). So that is no smaller."""
    if shared := lucas.bring_in(facts, a.at(apply("gcd", a.index, b.index))):
        facts.cite("size of a divisor", a.term, shared.term)
        facts.asked.add(divides(a.term, shared.term))
        _equation(facts, shared.index, a.index)


def _rising(facts: Facts, a: LucasTerm, b: LucasTerm) -> None:
    """A later term is greater, or at least no smaller, from the first index at which that is so."""
    sides, letters = facts.sides, facts.sides.letters("xyzwtu")
    x, y = next(letters), next(letters)
    early, late, values = a.at(x).term, a.at(y).term, {x: a.index, y: b.index}
    weakly = at_least(y, x), at_least(late, early)
    strictly = Not(at_least(x, y)), Not(at_least(early, late))
    for in_order, claim in (strictly, weakly):
        for start in _STARTS:
            general = Implies(And((at_least(x, 1), at_least(y, start), in_order)), claim)
            if sides.in_general(general, [], values, partial(_compared, x, start, sides.search)):
                for term in (early, late):
                    facts.numbers.has(substitute(term, values))
                prove = partial(sides.as_instance, general, [], values)
                facts.add(Fact(substitute(general, values), prove, 3))
                break


def _compared(x: str, start: int, search: Search, goal: Goal) -> Proof | None:
    """An implication between inequalities, with the values of x below the start one by one."""
    (inner,) = rule_named("assume")(goal, {}, search).premises
    witness = {"variable": x, "head": start - 1, "classes": 1}
    with suppress(TooLong, Stuck), search.share(_SHARE, of_all=True):
        parts = reversed(rule_named("cases")(inner, witness, search).premises)
        if proofs := all_proved(compared(part, search) for part in parts):
            return assumed(cases(x, start - 1, proofs[::-1]) if start > 1 else proofs[0])
    return None
