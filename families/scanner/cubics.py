"""The engine for a cubic's test at n and at -n together, such as the restricted Perrin test.

Let f have the roots r, whose product is 1. If a prime p divides n, a(n) - a(1) and a(-n) - a(-1),
then r -> r^n permutes the roots modulo p. That leaves n at most six classes modulo the order of x,
and a solution lies in a class of each of its primes. docs/rules/residues.md has the proof.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from math import gcd, isqrt, log

from flint import fmpz, fmpz_mat, nmod_poly

from cfinite.factoring import whole_factorisation
from families.scanner import exact
from families.scanner.classes import Class, meet, members
from families.scanner.targets import Check, Form, Target
from families.scanner.witnesses import primes_to

ENTRIES = exact.ENTRIES
SCHEME = 1  # raise it whenever a change could move a solution from one part to another
NARROWEST, WIDTH_IN_ROOTS = 1 << 31, 1 << 15  # a narrower window does not repay the orders
LARGEST_COEFFICIENT = 1 << 10
PRIME_COST, GCD_SHARE = 4, 32  # a divisor d and each prime tried on it, as 4 and d/32 tests of an n
BATCH = 1 << 14

Cubic = tuple[int, int]  # c1 and c2 of x^3 - c1 x^2 - c2 x - 1


def suits(target: Target, low: int, high: int) -> bool:
    """Whether this engine can take the window, and is likely to be faster than the walk."""
    return high - low >= max(NARROWEST, WIDTH_IN_ROOTS * isqrt(high)) and bool(_cubic_of(target))


def seconds(target: Target, low: int, high: int) -> float:
    """Roughly the CPU time of a window."""
    root = isqrt(high) + 2
    return float(4e-5 * root / log(root) + 5e-8 * (high - low) ** (2 / 3))


def candidates(target: Target, low: int, high: int, part: int, parts: int) -> set[int] | None:
    """The numbers of this part that may be composite solutions. It takes every `parts`-th prime."""
    cubic, primes = _cubic_of(target), primes_to(isqrt(high))
    assert cubic and 4 <= low <= high <= exact.LIMIT
    found, waiting = set[int](), list[int]()

    def test_those_waiting() -> None:
        found.update(exact.passing(Check(target.form), waiting))
        waiting.clear()

    def visit(d: int, multiples: Class, index: int) -> None:
        """Reach the solutions d j whose j has no prime above that of the index, but for one."""
        numbers = members(multiples, low, high)
        if len(numbers) <= PRIME_COST * (index + 4) + d // GCD_SHARE:
            waiting.extend(numbers)
            if len(waiting) > BATCH:
                test_those_waiting()
            return
        waiting.extend(d * j for j in (1, *_last_primes(cubic, d)) if d * j in numbers)
        for smaller in range(index + 1):
            p = primes[smaller]
            if d % p:
                for allowed in classes(cubic, p):
                    if both := meet(multiples, allowed):
                        visit(d * p, both, smaller)
            elif (both := meet(multiples, (0, d * p))) and _passes(cubic, both, _part(d * p, p)):
                visit(d * p, both, smaller)

    for index in range(part, bisect_right(primes, isqrt(high)), parts):
        for allowed in classes(cubic, primes[index]):
            if both := meet(allowed, (target.residue, target.step)):
                visit(primes[index], both, index)
    test_those_waiting()
    return found


@lru_cache(maxsize=16)
def _cubic_of(target: Target) -> Cubic | None:
    match target.form.coefficients:
        case (c1, c2, 1) if max(abs(c1), abs(c2)) <= LARGEST_COEFFICIENT:
            forwards, backwards = _forms((c1, c2))
            is_irreducible = c1 + c2 != 0 and c2 - c1 != 2  # neither 1 nor -1 is a root
            if is_irreducible and target.form == forwards and Check(backwards) in target.checks:
                return c1, c2
    return None


def _forms(cubic: Cubic) -> tuple[Form, Form]:
    """a(n) - a(1) and a(-n) - a(-1)."""
    return Form.power_sums([*cubic, 1]), Form.power_sums([-cubic[1], -cubic[0], 1])


@lru_cache(maxsize=1 << 16)
def classes(cubic: Cubic, p: int) -> list[Class]:
    """The multiples n of p for which r -> r^n permutes the roots modulo p.

    >>> classes((0, 1), 2), classes((0, 1), 5), classes((0, 1), 59)
    ([(8, 14), (2, 14), (4, 14)], [(25, 120), (5, 120)], [(59, 3422)])
    """
    f, x = nmod_poly([-1, -cubic[1], -cubic[0], 1], p), nmod_poly([0, 1], p)
    roots = sorted(int(root) for root, times in f.roots() for _ in range(times))
    if len(roots) == 3:
        found = _permuting(roots, p)
    else:  # the permutation is a power of Frobenius
        order = p * p - 1 if roots else p * p + p + 1
        for q in _primes_of(order):
            while order % q == 0 and x.pow_mod(order // q, f).is_one():
                order //= q
        found = [(n, order) for n in sorted({pow(p, i, order) for i in range(3)})]
    return [multiples for each in found if (multiples := meet(each, (0, p)))]


def _permuting(roots: list[int], p: int) -> list[Class]:
    """Such an n has n^6 = 1 modulo the order of the roots, which is taken a prime at a time."""
    found = [(0, 1)]
    for q in _primes_of(p - 1):
        power = _part(p - 1, q)
        parts = sorted(pow(r, (p - 1) // power, p) for r in roots)
        while power > 1 and all(pow(r, power // q, p) == 1 for r in parts):
            power //= q
        allowed = [(n, power) for n in _sixth_roots(q, power) if _permutes(n, parts, p)]
        found = [both for each in found for other in allowed if (both := meet(each, other))]
    return [(n, order) for n, order in found if _permutes(n, roots, p)]


def _permutes(n: int, roots: list[int], p: int) -> bool:
    return pow(roots[0], n, p) in roots and sorted(pow(r, n, p) for r in roots) == roots


@lru_cache(maxsize=1 << 10)
def _sixth_roots(q: int, power: int) -> list[int]:
    """Of 1, modulo a power of the prime q."""
    if q == 2 or power == 1:
        near = {(half + one) % power for half in (0, power // 2) for one in (1, -1)}
        return sorted(n for n in near if (n * n - 1) % power == 0)
    units, found = power - power // q, {1}
    for a in count(2):
        if len(found) == gcd(units, 6):
            break
        if a % q:
            found.add(pow(a, units // gcd(units, 6), power))
    return sorted(found)


def _values(cubic: Cubic, n: int) -> Iterator[fmpz]:
    """The two forms at n."""
    for form in _forms(cubic):
        power = fmpz_mat([list(form.coefficients), [1, 0, 0], [0, 1, 0]]) ** n
        yield power[0, 0] + power[1, 1] + power[2, 2] - form.constant


@lru_cache(maxsize=1 << 12)
def _last_primes(cubic: Cubic, d: int) -> list[int]:
    """The primes P for which d P may be a solution: a(d P) is a(d) modulo P."""
    forwards, backwards = _values(cubic, d)
    return _primes_of(int(forwards.gcd(backwards)))


def _passes(cubic: Cubic, multiples: Class, modulus: int) -> bool:
    """Whether a prime power divides both forms. On a class of its multiples, one tells for all."""
    for form in _forms(cubic):
        f = nmod_poly([*(-c for c in reversed(form.coefficients)), 1], modulus)
        power = nmod_poly([0, 1], modulus).pow_mod(sum(multiples), f).coeffs()
        if (
            sum(int(c) * v for c, v in zip(power, form.initial, strict=False)) - form.constant
        ) % modulus:
            return False
    return True


def _part(number: int, p: int) -> int:
    """The greatest power of p that divides it."""
    return gcd(number, p ** number.bit_length())


def _primes_of(number: int) -> list[int]:
    return sorted(whole_factorisation(number))
