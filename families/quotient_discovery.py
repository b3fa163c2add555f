"""Families of quotients for a test of order 1, or of order 2 whose roots are units.

Modulo a(cp)/a(c) the roots have a period that divides 4cp, and by Fermat's theorem the quotient is
1 modulo p. So it passes on the classes of p where it is also 1 modulo 4c, as it is for p = 1. It is
composite if c has an odd factor, as a(p) divides a(3p). At order 1 the quotient is Cipolla's.
"""

from contextlib import suppress
from itertools import count
from math import gcd

from cfinite.tactics.classical.covering import Covering, Partition
from cfinite.tactics.search import Search
from families.primality import Test, is_prime
from proofs.covers.residues import least_modulus
from proofs.kernel.goals import Goal
from proofs.language.formulas import Atom, at_least, atom, power_sums
from proofs.language.printing import number
from proofs.language.terms import Call, Named, Term, divide, multiply, negate, power, subtract
from proofs.rules.classical.spans import Span
from proofs.work import DEFAULT_LIMIT, Undecided, Work

_STRIDES = (3, 6, 12)
_LARGE = 10**9  # past such a denominator, a second family would start too far out to be of use


def discover(test: Test, limit: int = DEFAULT_LIMIT) -> list[str]:
    """Texts of families that the rules prove. In them `a` is the test's own sequence.

    >>> discover(Test([2]))
    ['(4^p-1)/3, p prime, p>=5']
    """
    found: list[tuple[int, str]] = []
    for stride, denominator, quotient, term in _quotients(test):
        if found and denominator > _LARGE:
            break
        member = Named("n", term)
        claim = Atom("pseudoprime", (member,), test.coefficients)
        goal = Goal.of([atom("prime", "p"), at_least("p", 3)], claim)
        with suppress(Undecided):
            if (
                primes := _earliest(Covering(goal, member, Search(Work(limit))).partition())
            ) is None:
                continue
            residue = f", p = {primes.start % primes.step} mod {primes.step}" * (primes.step > 1)
            text = f"{quotient}, p prime{residue}, p>={number(primes.start)}"
            found += [(stride * primes.start, text)] if not (found and residue) else []
            if not residue:
                break
    return [text for _, text in sorted(found)]


def _quotients(test: Test) -> list[tuple[int, int, str, Term]]:
    """The stride c, the denominator, the text and the term of each."""
    c1, *others = test.coefficients
    if not others and abs(c1) >= 2:
        square = c1 * c1
        text = f"({number(square)}^p-1)/{number(square - 1)}"
        return [(2, square - 1, text, divide(subtract(power(square, "p"), 1), square - 1))]
    if others not in ([1], [-1]) or c1 == 0 or c1 * c1 + 4 * others[0] <= 0:
        return []
    name, a = "L" if test.coefficients == (1, 1) else "a", test.terms(max(_STRIDES) + 1)
    found: list[tuple[int, int, str, Term]] = []
    for c in _STRIDES:
        term = divide(Call(power_sums(test.coefficients, name), multiply(c, "p")), abs(a[c]))
        text = f"{'-' * (a[c] < 0)}{name}({c}*p)/{number(abs(a[c]))}"
        found.append((c, abs(a[c]), text, negate(term) if a[c] < 0 else term))
    return found


def _earliest(partition: Partition) -> Span | None:
    """A widest class that passes, from its first prime after all that fail."""
    passing = partition.spans(True)
    others = partition.spans(False) + [span for span, _ in partition.open]
    modulus = least_modulus(passing, others)
    failing = [t for t, passes in partition.singles.items() if not passes]

    def first(residue: int) -> Span:
        low = 1 + max((2, *(p for p in failing if p % modulus == residue)))
        return Span(
            next(filter(is_prime, count(low + (residue - low) % modulus, modulus))), modulus
        )

    residues = {span.start % modulus for span in passing}
    return min((first(r) for r in residues if gcd(r, modulus) == 1), default=None)
