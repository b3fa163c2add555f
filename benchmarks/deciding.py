"""Decide 1,000 seeded conjectures: order up to 8, primes below 100, up to three variables.

A third are built to be true, a third are true ones slightly damaged, a third are drawn blindly.
Each verdict is then audited with direct arithmetic, which is also the peer that is timed.
"""

import heapq
import random
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from math import gcd, lcm, prod
from statistics import median
from typing import TypeVar

from flint import fmpz_poly

from cfinite.tactics.orders import order, period_modulo
from families import Family, Result, Test, check, discover, prove
from families.primality import is_prime
from proofs.shapes import Power, Shape, Values
from proofs.work import Work

COUNT, PROVED, SEED = 1000, 200, 2023  # `prove` gets the first few, for a repair may take seconds
AUDITED, AUDIT_BITS = 8, 1200  # the least members that are tried directly, if this short
PRIMES = [p for p in range(100) if is_prime(p)]
Conjecture = tuple[Test, Family]
T = TypeVar("T")


def _prime(rng: random.Random) -> int:
    return rng.choice(PRIMES[: rng.choice((4, 10, 25))])


def _family(multiplier: int, powers: list[Power], starts: Values) -> Family:
    letters, box = tuple("ijk"[: len(starts)]), tuple((start, 1) for start in starts)
    return Family(str(Family(Shape(multiplier, tuple(powers), letters, box))))


def blind(rng: random.Random) -> Conjecture:
    k, count = rng.randint(1, 8), rng.randint(1, 3)
    powers = [
        Power(_prime(rng), rng.randint(0, 5), tuple(rng.randint(u == v, 3) for u in range(count)))
        for v in range(count)
    ]
    starts = tuple(rng.randint(0, 3) for _ in range(count))
    test = Test(rng.randint(-9, 9) for _ in range(k))
    return test, _family(rng.choice((1, _prime(rng))), powers, starts)


def constructed(rng: random.Random) -> Conjecture:
    """f is a fixed point modulo each growing prime, and m stays 1 modulo a fixed prime's period."""
    k, q = rng.randint(1, 8), rng.choice((1, _prime(rng)))
    growing = sorted({_prime(rng) for _ in range(rng.randint(1, 3))} - {q}) or [2 + (q == 2)]
    fixed = fmpz_poly([1])
    while fixed.degree() < k:
        d = rng.choice((0, 1, 1, 2, 3, 4, 5, 6))
        factor = fmpz_poly.cyclotomic(d) if d else fmpz_poly([0, 1])
        if (not d or gcd(d, q * prod(growing)) == 1) and (fixed * factor).degree() <= k:
            fixed *= factor
    c = [-int(x) for x in reversed(fixed.coeffs()[:-1])]
    test = Test([c[0], *(x + prod(growing) * rng.randint(-3, 3) for x in c[1:])])
    period = period_modulo(test.coefficients, q) if q > 1 else 1
    if gcd(period, prod(growing)) > 1:
        return constructed(rng)
    count, steps = len(growing), [order(p, period, Work()) for p in growing]
    powers = [
        Power(p, 0, tuple(step * rng.randint(u == v, 1) for u in range(count)))
        for v, (p, step) in enumerate(zip(growing, steps, strict=True))
    ]
    return test, _family(q, powers, (2, *(rng.randint(0, 2) for _ in growing[1:])))


def _is_small(shape: Shape | None) -> bool:
    return shape is not None and len(shape.variables) <= 3


def discovered(rng: random.Random) -> Conjecture:
    """One of the families that a random test happens to have."""
    while True:
        k = rng.randint(2, 8)
        test = Test([rng.randint(-2, 2), *(rng.randint(-9, 9) for _ in range(k - 1))])
        found = discover(test, max_multiplier=rng.choice((12, 40)), max_prime=100, top=10)
        if fitting := [r.family for r in found if r.family and _is_small(r.family.shape)]:
            return test, rng.choice(fitting)


def true(rng: random.Random) -> Conjecture:
    return rng.choice((constructed, discovered))(rng)


def damaged(rng: random.Random) -> Conjecture:
    """With one more growing prime, or with c1 changed so deep that the first members pass."""
    test, family = true(rng)
    shape = family.shape
    assert shape
    last = shape.powers[-1]
    if rng.random() < 0.5:
        depth = min(last.exponent(shape.starts), 60) + rng.choice((1, 3, 20, 200))
        shift = shape.multiplier * lcm(*(power.base for power in shape.powers)) ** depth
        return Test([test.coefficients[0] + shift, *test.coefficients[1:]]), family
    extra = Power(_prime(rng), -shape.starts[-1], (0,) * (len(shape.starts) - 1) + (1,))
    return test, _family(shape.multiplier, [*shape.powers, extra], shape.starts)


def _ascending(shape: Shape) -> Iterator[tuple[int, Values]]:
    """The members that are short enough to try."""
    waiting, seen = [(0, shape.starts)], set()
    while waiting:
        n, point = heapq.heappop(waiting)
        after = [(*point[:v], point[v] + 1, *point[v + 1 :]) for v in range(len(point))]
        if n:
            yield n, point
        for new in after if n else [point]:
            if new not in seen and shape.bits(new) <= AUDIT_BITS:
                seen.add(new)
                heapq.heappush(waiting, (shape.member(new, Work()), new))


def audit(result: Result) -> tuple[bool, bool]:
    """Whether direct arithmetic agrees as far as it goes, and whether it could try anything."""
    assert result.family
    shape, example = result.family.shape, result.counterexample
    assert result.test and shape
    point = tuple(example.variables.values()) if example else None
    bad = shape.member(point, Work()) if point and shape.bits(point) <= AUDIT_BITS else None
    tried = [n for n, _ in islice(_ascending(shape), AUDITED) if bad is None or n < bad]
    agrees = all(map(result.test.is_pseudoprime, tried))
    return agrees and not (bad and result.test.is_pseudoprime(bad)), bool(tried or bad)


def _timed(
    action: Callable[..., T], cases: Iterable[tuple[object, ...]]
) -> tuple[list[T], list[float]]:
    """Each answer, and the milliseconds of CPU that it took."""
    answers, times = [], []
    for case in cases:
        start = time.process_time()
        answers.append(action(*case))
        times.append(1000 * (time.process_time() - start))
    return answers, times


def main() -> None:
    rng = random.Random(SEED)
    kinds = [(true, damaged, blind)[i % 3] for i in range(COUNT)]
    conjectures = [kind(rng) for kind in kinds]
    prove("companion_pell", "2^i, i>=2")  # imports are not part of a decision
    for verb, count in ((check, COUNT), (prove, PROVED)):
        period_modulo.cache_clear()
        results, times = _timed(verb, conjectures[:count])
        audits, direct = _timed(audit, zip(results))
        wrong = sum(
            not agrees or (kind is true and result.verdict == "refuted")
            for (agrees, _), kind, result in zip(audits, kinds[:count], results, strict=True)
            if result.verdict != "undecided"
        )
        print(f"{verb.__name__}: {dict(Counter(result.verdict for result in results))}")
        print(
            f"  wrong {wrong}; {sum(tried for _, tried in audits)} had members short enough to try"
        )
        print(f"  refutations with a repair: {sum(r.holds_for is not None for r in results)}")
        high = sorted(times)[-count // 100]
        print(f"  CPU: median {median(times):.1f} ms, 99th percentile {high:.0f} ms")
        print(f"  all: {sum(times) / sum(direct):.2f} of the time that the audit took")
        for spent, result in heapq.nlargest(
            2, zip(times, results, strict=True), key=lambda x: x[0]
        ):
            print(f"  slowest: {spent:.0f} ms, test {result.test!s:.50}, {result!s:.250}")


if __name__ == "__main__":
    main()
