"""The instances of the theorems on the named tests that may bear on a goal."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpz

from cfinite.factoring import easy_primes, probably_prime, quick_factors
from cfinite.tactics.factorisations import factorised, product
from cfinite.tactics.goals import applications, everything, given_primes
from cfinite.tactics.pseudoprimes.forms import fermat_test, frobenius_tests
from cfinite.tactics.search import Search
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.language.formulas import Atom, Not, atom, atoms, disjuncts
from proofs.language.printing import NAMED_TESTS
from proofs.language.terms import Apply, Expression, Term, factors, multiply, variables, walk
from proofs.rules.arithmetic.known import Citation
from proofs.rules.polynomials import Algebra

_MULTIPLES = range(1, 13)  # of an exponent in a number, which may be the order of the base
_FACTORING = 10_000  # steps for a constant
_LARGEST_ROOT = 64
_OF_ONE_NUMBER = ("from carmichael", "from strong selfridge", "from selfridge", "from extra strong")
_TO_A_BASE = (
    *("carmichael to a base", "carmichael to a unit"),
    *(
        "from strong",
        "from euler-jacobi",
        "from euler",
        "strong by euler",
        "strong by euler-jacobi",
    ),
)


def citations(goal: Goal, search: Search) -> list[Citation]:
    """The theorems to try, for each number that is tested and each base that it is tested to."""
    parts, bases = atoms(everything(goal)), dict[Term, list[Term]]()
    for part in parts:
        if part.relation in NAMED_TESTS:
            bases.setdefault(part.arguments[0], []).extend(part.arguments[1:])
        elif test := fermat_test(part):
            bases.setdefault(test[0], []).append(test[1])
    found = [Citation("from frobenius", terms) for terms in frobenius_tests(goal)]
    for x, own in bases.items():
        found += [Citation(theorem, (x,)) for theorem in _OF_ONE_NUMBER]
        if any(atom(relation, x) in parts for relation in ("selfridge", "strong selfridge")):
            found += [Citation("selfridge at 5", (x,)), Citation("selfridge by 5", (x,))]
        raised = _powers(goal.conclusion)
        found += [Citation("carmichael to a base", (x, b)) for b, e in raised if x in walk(e)]
        primes = _as_primes(x, goal, search)
        found += [Citation("korselt", (x, primes))] if primes else []
        powers = [(c, *root) for c in dict.fromkeys(own) for root in _roots(c)]
        for b in dict.fromkeys([*own, *(b for _, b, _ in powers)]):
            found += _to_a_base(x, b, goal)
            found += [Citation("absolute euler", (x, b, primes))] if primes else []
        found += [Citation("strong to a power", (x, *terms)) for terms in powers]
        found += _of_divisors(x, parts, goal)
    return list(dict.fromkeys(found))


def _to_a_base(x: Term, b: Term, goal: Goal) -> Iterator[Citation]:
    yield from (Citation(theorem, (x, b)) for theorem in _TO_A_BASE)
    exponents = dict.fromkeys(e for _, e in _powers(x) if variables(e))
    multiples = [e if m == 1 else multiply(m, e) for m in _MULTIPLES for e in exponents]
    for e in multiples or (_MULTIPLES if variables(b) & variables(x) else ()):
        yield Citation("strong by -1", (x, b, e))
        yield Citation("strong by 1", (x, b, e))
    if Not(atom("strong probable prime", x, b)) in disjuncts(goal.conclusion):
        yield from (Citation("strong square root", (x, b, e)) for e in multiples[:2])
    if (p := _as_a_power(x)[0]) in given_primes(goal) or (isinstance(p, int) and p != x):
        yield Citation("strong prime power", (x, b, *_as_a_power(x)))


def _powers(root: Expression) -> Iterator[tuple[Term, ...]]:
    """The base and the exponent of each."""
    return (x.arguments for x in applications(root, "^"))


def _as_a_power(x: Term) -> tuple[Term, ...]:
    return x.arguments if isinstance(x, Apply) and x.operation == "^" else (x, 1)


def _roots(c: Term) -> Iterator[tuple[Term, Term]]:
    """Each b and e for which c is plainly b^e or -b^e, other than c itself."""
    match c:
        case Apply("^", (b, e)):
            yield b, e
        case Apply("-", (b,)):
            yield from ((b, 1), *_roots(b))
        case int() if c < -1:
            yield from ((-c, 1), *_roots(-c))
        case int() if c > 1:
            roots = (
                (int(fmpz(c).root(e)), e) for e in range(2, min(c.bit_length(), _LARGEST_ROOT))
            )
            yield from ((b, e) for b, e in roots if b**e == c)


def _as_primes(x: Term, goal: Goal, search: Search) -> Term | None:
    """x as a product of several primes, each a constant or prime by a hypothesis."""
    given, found = given_primes(goal), factors(x)
    if not all(p in given or (isinstance(p, int) and probably_prime(p)) for p in found):
        found, algebra = [], Algebra(search.work)
        with suppress(Rejected):
            number, varying = (y := factorised(x, goal, search)).number, y.factors
            typed = [next((p for p in given if algebra.are_equal(p, f)), 0) for f, _ in varying]
            if given and isinstance(number, int) and number > 0 and all(typed):
                found = [*(easy_primes(number, _FACTORING) or []), *typed]
    elif len(found) > 1:
        return x
    return product(found) if len(found) > 1 else None


def _of_divisors(x: Term, parts: list[Atom], goal: Goal) -> Iterator[Citation]:
    """For the primes that the goal speaks of, and for what it may divide x by."""
    if not any(part.relation == "carmichael" for part in parts):
        return
    moduli = [part.arguments[0] for part in parts if part.relation == "|"]
    moduli += [goal.range(x).modulus] if isinstance(x, str) else []
    divisors, primes = list[Term](), given_primes(goal)
    for term in (factor for whole in (x, *moduli) for factor in factors(whole)):
        if isinstance(term, int) and term > 1:
            primes += [p for p, _ in quick_factors(term)]
        elif isinstance(term, Apply) and term.operation == "^":
            divisors.append(term.arguments[0])
    yield from (Citation("carmichael squarefree", (x, d)) for d in (*divisors, *primes) if d != x)
    yield from (Citation("carmichael at a prime", (x, p)) for p in primes)
    pair = [_as_a_power(factor) for factor in factors(x)]
    if len(pair) <= 2 and all(p in primes for p, _ in pair):
        first, second = (*pair, (2, 0))[:2]
        yield Citation("carmichael three primes", (x, *first, *second))
