"""Wheels: classes of n, modulo a small number, that hold no solution.

If a prime power q divides a solution n, then v(n) = c (mod q). Modulo q = p^e, the sequence is
periodic from n = k e on at the latest. So where the period is short, this rules out whole classes.
So do the target's own class and its Kronecker symbol.
"""

from array import array
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from math import lcm, prod

from families.primality import MAX_ORDER
from families.scanner.targets import Form, Target, symbol_table

PRIME_POWERS = {2: (2, 4, 8), 3: (3, 9), 5: (5,), 7: (7,), 11: (11,), 13: (13,)}
PERIODIC_FROM = 3 * MAX_ORDER


@dataclass(frozen=True)
class Tables:
    """A wheel, with the fields of `layout.Wheel`."""

    modulus: int
    density: float
    passable: "array[int]"
    roughness: "array[int]"


@lru_cache(maxsize=32)
def ladder(target: Target | None, largest: int, coprime: bool) -> list[Tables]:
    """Wheels from modulus 1 up to `largest`, each clearly thinner than the one before.

    With no target, they hold for all. If `coprime`, they are meant for prime cofactors.
    """
    rules = [(p, _rules(target.form if target else None, p, largest)) for p in PRIME_POWERS]
    if target:
        rules += [(1, [b"\1", table]) for table in _classes(target, largest)]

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


def _classes(target: Target, largest: int) -> list[bytes]:
    tables = [symbol_table(target.symbol, target.value)]
    if target.step <= largest:
        tables.append(bytes(n == target.residue for n in range(target.step)))
    return [table for table in tables if 1 < len(table) <= largest]


@lru_cache(maxsize=128)
def _rules(form: Form | None, p: int, largest: int) -> list[bytes]:
    """Ever stricter tables, by n modulo their length, with 0 where a power of p makes n fail."""
    rules = [b"\1"]
    for q in PRIME_POWERS[p]:
        if form is None or not (period := _period(form, q, largest)):
            break
        size, c = lcm(q, len(period)), form.constant % q
        if size > largest:
            break
        rule = bytearray(rules[-1] * (size // len(rules[-1])))
        rule[::q] = bytes(rule[n] & (period[n % len(period)] == c) for n in range(0, size, q))
        rules.append(bytes(rule))
    return rules


def _period(form: Form, q: int, largest: int) -> list[int]:
    """v(n) mod q for large n, listed by n modulo the period. Empty if that is long.

    >>> _period(Form.power_sums([0, 1, 1]), 2, 100)
    [1, 0, 0, 1, 0, 1, 1]
    """
    k, start, later = form.order, 3 * form.order, form.terms(q)
    terms = list(islice(later, start + k))
    first = terms[start:]
    for period in range(1, min(largest, 2 * largest // q) + 1):
        terms.append(next(later))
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
