"""Facts about the terms of Lucas sequences in a goal, from the plainest to the least plain."""

from collections import Counter
from contextlib import suppress
from itertools import combinations, permutations, product

from cfinite.tactics.arithmetic.facts import Facts
from cfinite.tactics.arithmetic.sequences import LucasTerm
from cfinite.tactics.arithmetic.solver import Model
from cfinite.tactics.arithmetic.sums import sums
from cfinite.tactics.factorisations import number_in
from cfinite.tactics.goals import everything
from proofs.fileformat import Rejected
from proofs.language.formulas import Atom, at_least, atoms, divides
from proofs.language.terms import Apply, Term, add, apply, multiply, subtract, valuation, variables
from proofs.rules.arithmetic.lucas import Pair
from proofs.rules.polynomials import as_number

_DEGREES = range(3, 33)  # of the x^k - 1 that are tried for a polynomial
_LATEST_RANK = 200  # the index up to which the first multiple of a prime is looked for


def families(facts: Facts) -> dict[Pair, list[LucasTerm]]:
    """The pairs that were chosen, or have a term with a variable index, each with its terms."""
    numbers = facts.numbers
    usable = {
        s: [x for x in terms if x.term in numbers.spelled]
        for s, terms in numbers.lucas_terms.items()
    }
    return {
        s: terms
        for s, terms in usable.items()
        if s in facts.pairs or any(variables(x.index) for x in terms)
    }


def bring_in(facts: Facts, value: LucasTerm) -> LucasTerm | None:
    with suppress(Rejected):
        return facts.numbers.lucas_term(value)
    return None


def cyclotomic(facts: Facts) -> tuple[str, int] | None:
    """x and k, if the goal has a prime that divides a factor of x^k - 1, such as x^2 + x + 1."""
    goal = facts.sides.goal
    for atom in atoms(everything(goal)):
        if atom.relation == "|" and goal.gives(Atom("prime", atom.arguments[:1])):
            p, term = atom.arguments
            powers = [power for x, _ in facts.algebra.polynomial(term) for power in x]
            bases = {base for base, _ in powers}
            x = bases.pop() if len(bases) == 1 and all(as_number(e) for _, e in powers) else None
            if isinstance(x, str) and x not in variables(p):
                degrees = (k for k in _DEGREES if facts.numbers.is_a_factor(term, Pair(x, 1).u(k)))
                return next(((x, k) for k in degrees), None)
    return None


def of_polynomials(facts: Facts) -> None:
    if found := cyclotomic(facts):
        pair, k = Pair(found[0], 1), found[1]
        facts.pairs.add(pair)
        for index in (d for d in range(1, k + 1) if k % d == 0):
            bring_in(facts, LucasTerm(pair, False, index))


def lifting(facts: Facts) -> None:
    """For each two terms of one sequence: when one divides the other, and lifting the exponent."""
    for pair, terms in families(facts).items():
        for a, b in permutations(terms, 2):
            m, n = a.index, b.index
            if a.second_kind == b.second_kind and variables(a.term) | variables(b.term):
                is_first = terms.index(a) < terms.index(b)
                facts.cite("odd multiples" if a.second_kind else "multiples", m, n, pair=pair)
                if is_first or not a.second_kind:
                    facts.cite_of_lucas_terms("lifting" + " sums" * a.second_kind, pair, m, n)


def first_terms(facts: Facts) -> None:
    """The terms at 1, at the number in each index, and at the first multiple of each prime."""
    facts.is_deep = True
    _exponents(facts)
    for pair, terms in families(facts).items():
        if facts.numbers.has(pair.norm):
            for term in terms:
                facts.cite_of_lucas_terms("primes of the norm", pair, term.index)
        for term in (x for x in terms if variables(x.index) or pair in facts.pairs):
            number = number_in(facts.algebra.polynomial(term.index)).numerator
            ranks = [index for p in facts.primes for index in _rank(facts, term, p)]
            for index in sorted({1, number, *ranks}):
                bring_in(facts, term.at(index))
    lifting(facts)


def _exponents(facts: Facts) -> None:
    """2^n has more factors 2 than n has."""
    for term in list(facts.numbers.spelled):
        match term:
            case Apply("^", (_, e)) if variables(e) and facts.is_new("below", e):
                if facts.sides.is_plain(at_least(e, 1)) and facts.numbers.has(e):
                    facts.numbers.cite_at_primes("below", e, weight=3)


def _rank(facts: Facts, value: LucasTerm, p: int) -> list[int]:
    """The first index whose term is a multiple of a prime, and for 2 also twice that index."""
    if variables(value.at(1).term):
        return [2] * (p == 2 and not value.second_kind)
    for index in range(1, min(p + 1, _LATEST_RANK) + 1):
        if facts.sides.search.evaluator.holds(divides(p, value.at(index).term), {}):
            return [index, 2 * index] if p == 2 and not value.second_kind else [index]
    return []


def apparition(facts: Facts, primes: list[Term]) -> None:
    """v(n) as u(2n)/u(n), and the terms that Fermat's theorem makes multiples of the primes."""
    for pair, terms in families(facts).items():
        for term in (x for x in terms if x.second_kind and variables(x.term)):
            _doubled(facts, term)
        is_known = not pair.letters or facts.numbers.has(pair.discriminant)
        for p in primes if is_known and facts.numbers.has(pair.norm) else ():
            indices = [subtract(p, 1), *(p, add(p, 1)) * bool(pair.letters)]
            if all(bring_in(facts, LucasTerm(pair, False, n)) for n in indices):
                facts.cite("apparition", p, pair=pair, weight=4)
    sums(facts)
    first_terms(facts)


def _doubled(facts: Facts, v: LucasTerm) -> None:
    u, twice = LucasTerm(v.pair, False, v.index), LucasTerm(v.pair, False, multiply(2, v.index))
    if facts.is_new("doubled", v) and bring_in(facts, u) and bring_in(facts, twice):
        with suppress(Rejected):
            facts.numbers.add(twice.term)
            facts.numbers.product(twice.term, Counter([u.term, v.term]), v.index)
        facts.numbers.add(2)
        facts.cite_of_lucas_terms("nearly coprime", v.pair, v.index)


def common_divisors(facts: Facts, primes: list[Term], model: Model) -> bool:
    """Where a model has a prime in two terms more often than in a third. False if that is old."""
    count = len(facts.on_lucas_terms)
    for (pair, terms), p in product(families(facts).items(), primes):
        times = {
            x.index: model.values.get(valuation(p, x.term), 0) for x in terms if not x.second_kind
        }
        for (k, m), n in product(combinations(times, 2), times):
            is_implied = any(model.truths.get(divides(x, y)) for x, y in permutations((k, m)))
            if times[n] < min(times[k], times[m]) and not is_implied and variables(add(k, m)):
                supposed = divides(apply("gcd", k, m), n)
                if facts.take_in(supposed):
                    facts.cite_of_lucas_terms("common divisors", pair, k, m, n)
    return len(facts.on_lucas_terms) > count
