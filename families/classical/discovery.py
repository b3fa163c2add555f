"""Families of quotients for a test of order 1, or of order 2 whose roots are units.

Modulo a(cp)/a(c) the roots have a period that divides 4cp, and by Fermat's theorem the quotient is
1 modulo p. So it passes on the classes of p where it is also 1 modulo 4c, as it is for p = 1. It is
composite if c has an odd factor, as a(p) divides a(3p). At order 1 the quotient is Cipolla's.
"""

from contextlib import suppress
from itertools import count

from cfinite.grammar import parse_sentence
from families.classical.deciding import classify
from families.classical.reading import read_family
from families.primality import Test, is_prime
from proofs import Undecided
from proofs.classical.claims import check
from proofs.classical.results import Classification
from proofs.printing import number
from proofs.work import DEFAULT_LIMIT, Work

_STRIDES = (3, 6, 12)


def discover(test: Test, limit: int = DEFAULT_LIMIT) -> list[str]:
    """Texts of families that the rules prove. In them `a` is the test's own sequence.

    >>> discover(Test([2]))
    ['(4^p-1)/3, p prime, p>=5']
    """
    let = {"a": f"powersum({test})"} if test.order == 2 else {}
    found: list[tuple[int, str]] = []
    for stride, quotient in _quotients(test):
        family = read_family(parse_sentence(f"{quotient}, p prime, p>=3", sequences=let), let)
        with suppress(Undecided):
            exact = check(classify(test, family, Work(limit)), Work(limit))
            assert isinstance(exact, Classification)
            if not exact.residues:
                continue
            p, residue = min((_first_prime(exact, r), r) for r in exact.residues)
            if exact.modulus == 1:
                found.append((stride * p, f"{quotient}, p prime, p>={number(p)}"))
                break
            if not found:
                clause = f"p = {residue} mod {exact.modulus}"
                found.append((stride * p, f"{quotient}, p prime, {clause}, p>={number(p)}"))
    return [text for _, text in sorted(found)]


def _quotients(test: Test) -> list[tuple[int, str]]:
    c1, *others = test.coefficients
    if not others and abs(c1) >= 2:
        return [(2, f"({number(c1 * c1)}^p-1)/{number(c1 * c1 - 1)}")]
    if others not in ([1], [-1]) or c1 == 0 or c1 * c1 + 4 * others[0] <= 0:
        return []
    name, a = "L" if test.coefficients == (1, 1) else "a", test.terms(max(_STRIDES) + 1)
    return [(c, f"{'-' * (a[c] < 0)}{name}({c}*p)/{number(abs(a[c]))}") for c in _STRIDES]


def _first_prime(exact: Classification, residue: int) -> int:
    """The first prime of the class after all that fail."""
    low = max((2, *(p for p in exact.without if p % exact.modulus == residue))) + 1
    return next(filter(is_prime, count(low + (residue - low) % exact.modulus, exact.modulus)))
