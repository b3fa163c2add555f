"""A prime that divides two numbers divides their sum. So facts come from c = x*a + y*b."""

from fractions import Fraction
from functools import partial
from itertools import combinations, permutations, product

from cfinite.tactics.arithmetic.deduction import Fact
from cfinite.tactics.arithmetic.facts import Facts
from cfinite.tactics.factorisations import tidy, written
from proofs.language import printing
from proofs.language.formulas import at_least
from proofs.language.terms import Apply, Term, multiply, power, subtract, variables
from proofs.rules.arithmetic.known import Citation
from proofs.rules.polynomials import ONE, Algebra, Polynomial, as_number, constant, constant_term

_MOST = 40  # numbers among which relations are looked for


def sums(facts: Facts) -> None:
    """Brings in the two halves of each sum, and relates each two numbers with a common term."""
    numbers, algebra = facts.numbers, facts.algebra
    values = {x.term for terms in numbers.lucas_terms.values() for x in terms if variables(x.index)}
    for term in [x for x in numbers.expansions.values() if x not in values]:
        for half in _halves(algebra.polynomial(term), algebra):
            numbers.has(written(half, algebra))
    moving = [x for x in numbers.expansions.values() if variables(x)][:_MOST]
    for a, b in combinations(moving, 2):
        if variables(a) & variables(b) and facts.is_new("sums", a, b):
            _cancelled(facts, a, b)
            _cancelled(facts, b, a)
            _powers(facts, a, b)


def _scaled(f: Polynomial, c: int, algebra: Algebra) -> Polynomial:
    return algebra.times(f, constant(c))


def _halves(f: Polynomial, algebra: Algebra) -> list[Polynomial]:
    """Those of its terms that are no number, together; or each of two. Neither is negative."""
    halves = [frozenset(x for x in f if x[0])] if constant_term(f) else []
    if len(f) == 2 and not halves:
        halves = [frozenset([summand]) for summand in f]
    halves = [_scaled(x, -1, algebra) if all(c < 0 for _, c in x) else x for x in halves if x]
    return sorted(halves, key=lambda half: printing.expression(written(half, algebra)))


def _cancelled(facts: Facts, a: Term, b: Term) -> None:
    """Multiples of a and b in which a term cancels may leave a constant, or another number."""
    algebra, numbers = facts.algebra, facts.numbers
    f, g = algebra.polynomial(a), algebra.polynomial(b)
    for x, y in _multipliers(facts, f, g):
        rest = algebra.plus(algebra.times(f, x), algebra.times(g, y))
        for sign in (1, -1):
            c = as_number(left := _scaled(rest, sign, algebra))
            known = c if isinstance(c, int) and c > 0 else numbers.expansions.get((left, ONE))
            if known is not None and known not in (a, b) and numbers.has(known):
                multiples = {a: _scaled(x, sign, algebra), b: _scaled(y, sign, algebra)}
                _relate(facts, multiples | {known: constant(-1)})


def _multipliers(facts: Facts, f: Polynomial, g: Polynomial) -> list[tuple[Polynomial, Polynomial]]:
    """Those of f and g that cancel a term: two numbers, or 1 and a product of variables."""
    algebra = facts.algebra
    ratios = sorted({Fraction(c) / d for x, c in f for y, d in g if x and x == y})
    found = [(constant(ratio.denominator), constant(-ratio.numerator)) for ratio in ratios]
    if len(f) == len(g) == 2:
        for x, y in product(f, g):
            if y[0] and y[0] < x[0] and x[1] % y[1] == 0 and all(e == ONE for _, e in x[0]):
                found.append((ONE, frozenset({(x[0] - y[0], -x[1] // y[1])})))
    return sorted(found, key=lambda pair: printing.expression(written(pair[1], algebra)))


def _relate(facts: Facts, multiples: dict[Term, Polynomial]) -> None:
    """These multiples of three numbers add up to 0."""
    algebra = facts.algebra
    if not facts.is_new(frozenset(multiples)):
        return
    for c, unit in multiples.items():
        if (sign := as_number(unit)) not in (1, -1):
            continue
        a, b = (term for term in multiples if term != c)
        x, y = (written(_scaled(multiples[t], -int(sign), algebra), algebra) for t in (a, b))
        facts.numbers.cite_at_primes("sum", a, b, c, x, y, weight=2)
        if x == y == 1:
            facts.numbers.local.append(partial(_parity, facts, Citation("parity", (a, b, c))))


def _parity(facts: Facts, citation: Citation, p: Term) -> list[Fact]:
    return facts.sides.cited(citation, 2) if p == 2 else []


def _powers(facts: Facts, a: Term, b: Term) -> None:
    """Of two powers of one base, the higher is the lower times a power."""
    algebra = facts.algebra
    for low, high in permutations((a, b)):
        match low, high:
            case Apply("^", (base, e)), Apply("^", (same, f)) if base == same and variables(base):
                rest = tidy(subtract(f, e), algebra)
                if facts.sides.is_plain(at_least(rest, 0)):
                    parts = multiply(low, power(base, rest))
                    facts.numbers.also_a_product(high, parts)
