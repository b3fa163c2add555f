"""Wheels: classes of n, modulo a small number, that hold no pseudoprime.

If a prime power q divides a pseudoprime n, then a(n) = c1 (mod q). Modulo q = p^e, the sequence is
periodic from n = k e on at the latest. So where the period is short, this rules out whole classes.
"""

from array import array
from dataclasses import dataclass
from functools import lru_cache
from math import lcm, prod
from operator import mul

from families.primality import MAX_ORDER, Test

PRIME_POWERS = {2: (2, 4, 8), 3: (3, 9), 5: (5,), 7: (7,), 11: (11,), 13: (13,)}
PERIODIC_FROM = 3 * MAX_ORDER


@dataclass(frozen=True)
class Tables:
    """A wheel, with the fields of `layout.Wheel`."""

    modulus: int
    density: float
    passable: "array[int]"
    roughness: "array[int]"


@lru_cache(maxsize=16)
def ladder(test: Test | None, largest: int, coprime: bool) -> list[Tables]:
    """Wheels from modulus 1 up to `largest`, each clearly thinner than the one before.

    With no test, they hold for all tests. If `coprime`, they are meant for prime cofactors.
    """
    rules = [(p, _rules(test, p, largest)) for p in PRIME_POWERS]

    def in_force(modulus: int) -> list[bytes]:
        return [next(r for r in reversed(table) if modulus % len(r) == 0) for _, table in rules]

    def density(modulus: int) -> float:
        share = prod(rule.count(1) / len(rule) for rule in in_force(modulus))
        return share * prod(1 - 1 / p for p in PRIME_POWERS if coprime and modulus % p == 0)

    moduli = {1}
    for p, table in rules:
        factors = [len(rule) for rule in table] + [p] * coprime
        moduli |= {both for m in moduli for f in factors if (both := lcm(m, f)) <= largest}
    wheels: list[Tables] = []
    for modulus in sorted(moduli):
        if not wheels or density(modulus) < 0.95 * wheels[-1].density:
            passable = _all_of(in_force(modulus), modulus)
            wheels.append(Tables(modulus, density(modulus), passable, _roughness(modulus)))
    return wheels


@lru_cache(maxsize=64)
def _rules(test: Test | None, p: int, largest: int) -> list[bytes]:
    """Ever stricter tables, by n modulo their length, with 0 where a power of p makes n fail."""
    rules = [b"\1"]
    for q in PRIME_POWERS[p]:
        if test is None or not (period := _period(test, q, largest)):
            break
        size, c1 = lcm(q, len(period)), test.coefficients[0] % q
        if size > largest:
            break
        rule = bytearray(rules[-1] * (size // len(rules[-1])))
        rule[::q] = bytes(rule[n] & (period[n % len(period)] == c1) for n in range(0, size, q))
        rules.append(bytes(rule))
    return rules


def _period(test: Test, q: int, largest: int) -> list[int]:
    """a(n) mod q for large n, listed by n modulo the period. Empty if that is long.

    >>> _period(Test([0, 1, 1]), 2, 100)
    [1, 0, 0, 1, 0, 1, 1]
    """
    k, start = test.order, 3 * test.order
    reduced = Test(c % q for c in test.coefficients)
    terms, backwards = [a % q for a in reduced.terms(start + k)], reduced.coefficients[::-1]
    first = terms[start:]
    for period in range(1, min(largest, 2 * largest // q) + 1):
        terms.append(sum(map(mul, backwards, terms[-k:])) % q)
        if terms[-k:] == first:
            return [terms[start + (n - start) % period] for n in range(period)]
    return []


def _all_of(rules: list[bytes], modulus: int) -> "array[int]":
    passable = -1
    for rule in rules:
        passable &= int.from_bytes(rule * (modulus // len(rule)))
    return array("B", passable.to_bytes(modulus))


def _roughness(modulus: int) -> "array[int]":
    table = bytearray(modulus)
    for rank, p in enumerate(PRIME_POWERS, 1):
        if modulus % p == 0:
            table[::p] = bytes([rank]) * (modulus // p)
    return array("B", table)
