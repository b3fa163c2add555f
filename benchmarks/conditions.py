"""Decide 1,000 seeded conditions: order up to 6, primes below 100, up to three variables.

A third are built to be true. A third are true ones with a trap, most of them a coefficient changed
60 digits down in base p. A third are drawn blindly. Each verdict, counterexample and repair is
audited by matrix powers, which share nothing with the prover and are also the peer that is timed.
"""

import heapq
import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from math import gcd, prod
from statistics import median

from flint import fmpz_mat, fmpz_poly

from families import Result, check, prove
from families.primality import is_prime
from proofs.language.ranges import Range

COUNT, SEED = 1000, 2024
REPAIRED = 45  # the first so many also go to `prove`, which looks for the repair of each false one
AUDITED, AUDIT_BITS, TRAP = 12, 1000, 60
PRIMES = [p for p in range(100) if is_prime(p)]

Point = tuple[int, ...]


@dataclass(frozen=True)
class Case:
    """About u(n) - constant, on multiplier * the product of base^variable * (slope * j + shift).

    With a `prime` it asks for the valuation rise * (the first variable) + level; exactly, or at
    least. Without, it asks that factor * n^rise divide.
    """

    coefficients: tuple[int, ...]
    initial: tuple[int, ...]
    constant: int
    multiplier: int
    bases: tuple[int, ...]
    starts: Point
    line: tuple[int, int] | None = None
    factor: int = 1
    rise: int = 1
    prime: int = 0
    level: int = 0
    exact: bool = False

    @property
    def texts(self) -> tuple[str, str, dict[str, str]]:
        law = "+".join(f"({c})*a(n-{j})" for j, c in enumerate(self.coefficients, 1))
        values = ", ".join(f"a({j})={x}" for j, x in enumerate(self.initial))
        value, formula = f"u(n)-({self.constant})", f"{self.rise}*i+({self.level})"
        condition = f"{self.factor}*n^{self.rise} | {value}"
        if self.prime:
            condition = f"v_{self.prime}({value}) {'=' if self.exact else '>='} {formula}"
        factors = [f"{base}^{v}" for base, v in zip(self.bases, "ijk", strict=False)]
        if self.line:
            factors.append(f"({self.line[0]}*{'ijk'[len(self.bases)]}+{self.line[1]})")
        ranges = (f"{v}>={start}" for v, start in zip("ijk", self.starts, strict=False))
        family = ", ".join(["*".join([str(self.multiplier), *factors]), *ranges])
        return condition, family, {"u": f"a(n)={law}, {values}"}

    def member(self, point: Point) -> int:
        linear = self.line[0] * point[-1] + self.line[1] if self.line else 1
        return int(self.multiplier * linear * prod(map(pow, self.bases, point)))

    def value(self, n: int, modulus: int) -> int:
        k = len(self.coefficients)
        rows = [[int(j == i + 1) for j in range(k)] for i in range(k - 1)]
        step, state = (
            fmpz_mat([*rows, [*reversed(self.coefficients)]]),
            fmpz_mat(k, 1, [*self.initial]),
        )
        while n:
            if n % 2:
                state = fmpz_mat(k, 1, [x % modulus for x in (step * state).entries()])
            step, n = fmpz_mat(k, k, [x % modulus for x in (step * step).entries()]), n // 2
        return (int(state[0, 0]) - self.constant) % modulus

    def holds(self, point: Point) -> bool:
        n = self.member(point)
        if not self.prime:
            return self.value(n, self.factor * n**self.rise) == 0
        wanted = self.rise * point[0] + self.level
        if wanted < 0:
            return not self.exact
        residue = self.value(n, self.prime ** (wanted + 1))
        return residue % self.prime**wanted == 0 and not (self.exact and residue == 0)

    def points(self) -> Iterator[Point]:
        """Those of the members that are short enough to try, in ascending order."""
        waiting, seen = [(self.member(self.starts), self.starts)], set()
        while waiting and waiting[0][0].bit_length() <= AUDIT_BITS:
            _, point = heapq.heappop(waiting)
            yield point
            for v in range(len(point)):
                if (later := (*point[:v], point[v] + 1, *point[v + 1 :])) not in seen:
                    seen.add(later)
                    heapq.heappush(waiting, (self.member(later), later))


def _prime(rng: random.Random) -> int:
    return rng.choice(PRIMES[: rng.choice((3, 8, 25))])


def blind(rng: random.Random) -> Case:
    k, count = rng.randint(1, 6), rng.randint(1, 3)
    line = (rng.randint(1, 12), rng.randint(1, 12)) if rng.random() < 0.25 and count > 1 else None
    bases = tuple(dict.fromkeys(_prime(rng) for _ in range(count - bool(line))))
    case = Case(
        coefficients=tuple(rng.randint(-9, 9) for _ in range(k)),
        initial=tuple(rng.randint(-9, 9) for _ in range(k)),
        constant=rng.randint(-2, 2),
        multiplier=rng.choice((1, _prime(rng))),
        bases=bases,
        starts=tuple(rng.randint(0, 3) for _ in range(len(bases) + bool(line))),
        line=line,
        factor=rng.choice((1, 1, 2, _prime(rng))),
        rise=rng.choice((0, 1, 1, 1, 2)),
    )
    if rng.random() < 0.3:
        return replace(case, prime=bases[0], level=rng.randint(-1, 2), exact=rng.random() < 0.5)
    return case


def true(rng: random.Random) -> Case:
    """Modulo every prime of n, the roots are 0 or have an order that divides the multiplier.

    So x^n tends to 1, or to 0 on the roots 0, and the constant is the limit of u that this gives.
    """
    k, period = rng.randint(1, 6), rng.choice((1, 1, 2, 3, 4, 6))
    bases = tuple(dict.fromkeys(_prime(rng) for _ in range(rng.randint(1, 3))))
    modulus, sums = prod({*bases, *(q for q in (2, 3) if period % q == 0)}), rng.random() < 0.3
    reduced, zeros = fmpz_poly([1]), rng.randrange(k) if sums else 0
    while reduced.degree() < k - zeros:
        piece = fmpz_poly.cyclotomic(rng.choice([d for d in (1, 2, 3, 4, 6) if period % d == 0]))
        reduced *= piece if (reduced * piece).degree() <= k - zeros else 1
    top = [-int(x) for x in reversed(reduced.coeffs()[:-1])] + [0] * zeros
    coefficients = tuple(c + modulus * rng.randint(-2, 2) for c in top)
    initial = [rng.randint(-9, 9) for _ in range(k)] if not sums else [k]
    for n in range(1, k if sums else 0):
        initial.append(
            n * coefficients[n - 1] + sum(map(int.__mul__, coefficients, initial[:0:-1]))
        )
    # Repeated roots modulo p lose a factor that the initial values make up for.
    scale = 1 if sums else prod(q for q in PRIMES[:3] if modulus % q == 0) ** 2
    constant = k - zeros if sums else initial[0]
    case = Case(
        coefficients=coefficients,
        initial=tuple(scale * x for x in initial),
        constant=scale * constant,
        multiplier=period,
        bases=bases,
        starts=tuple(rng.randint(0, 2) for _ in bases),
    )
    style = rng.random()
    if style < 0.15 and len(bases) < 3:
        line = rng.choice(((1, 1), (bases[0], 1)))
        case = replace(case, line=line, starts=(*case.starts, 0), prime=bases[0])
    elif style < 0.3:
        case = replace(case, rise=0, factor=modulus if gcd(modulus, period) == 1 else bases[0])
    elif style < 0.5:
        case = _with_exact_valuation(replace(case, starts=(4, *case.starts[1:]), prime=bases[0]))
    return case if all(map(case.holds, islice(case.points(), 6))) else true(rng)


def _with_exact_valuation(case: Case) -> Case:
    """Read off two members far apart, where the valuation has become linear."""
    far = [(e, *case.starts[1:]) for e in (20, 21)]
    values = [case.value(case.member(point), case.prime**200) for point in far]
    first, second = (
        next(e for e in range(201) if e == 200 or x % case.prime ** (e + 1)) for x in values
    )
    rise = second - first
    return replace(case, rise=rise, level=first - 20 * rise, exact=True) if rise == 1 else case


def trapped(rng: random.Random) -> Case:
    """A true case with a change that its first members do not show."""
    case, style = true(rng), rng.random()
    depth = prod({*case.bases, case.multiplier}) ** 2 * case.bases[0] ** TRAP
    depth *= prod(case.bases[1:]) ** (2 * TRAP)
    if style < 0.4:
        return replace(case, constant=case.constant + depth)
    if style < 0.7:
        return replace(case, initial=(case.initial[0] + depth, *case.initial[1:]))
    if style < 0.8:
        return replace(case, coefficients=(case.coefficients[0] + depth, *case.coefficients[1:]))
    if style < 0.9:
        return replace(case, rise=case.rise + 1, level=case.level - 8)
    return replace(case, bases=(*case.bases[:-1], case.bases[-1] * _prime(rng)))


def audit(case: Case, result: Result) -> bool:
    """Whether direct arithmetic agrees, on the least members and around the counterexample."""
    points, example = list(islice(case.points(), AUDITED)), result.counterexample
    bad = tuple(example.variables.values()) if example else None
    points += [(e, *case.starts[1:]) for e in (case.starts[0] + 9, TRAP + 9)]
    if bad:
        before = (
            (*bad[:v], bad[v] - 1, *bad[v + 1 :])
            for v in range(len(bad))
            if bad[v] > case.starts[v]
        )
        points += [bad, *before]
    for point in points:
        if case.member(point).bit_length() > 2 * AUDIT_BITS:
            continue
        holds = case.holds(point)
        if holds == (point == bad) and (not bad or case.member(point) < case.member(bad) or holds):
            return False
        if result.holds_for is not None and holds != any(
            has(box, point) for box in result.holds_for
        ):
            return False
    return True


def has(box: dict[str, dict[str, int]], point: Point) -> bool:
    pairs = zip(point, box.values(), strict=True)
    return all(x in Range.of(s["start"], s["step"]) & Range(high=s.get("end")) for x, s in pairs)


def measure(verb: Callable[..., Result], cases: list[Case]) -> None:
    results, times, direct, wrong = [], [], 0.0, 0
    for case in cases:
        condition, family, let = case.texts
        start = time.process_time()
        results.append(verb(condition, family, let=let))
        times.append(1000 * (time.process_time() - start))
        wrong += results[-1].verdict != "undecided" and not audit(case, results[-1])
        direct += 1000 * (time.process_time() - start) - times[-1]
    verdicts = dict(Counter(result.verdict for result in results))
    slow = sorted(times)[-max(1, len(cases) // 100)]
    slowest = max(range(len(cases)), key=times.__getitem__)
    print(f"{verb.__name__}: {verdicts}; wrong {wrong}")
    print(f"  refutations with a repair: {sum(r.holds_for is not None for r in results)}")
    print(f"  CPU: median {median(times):.1f} ms, 99th percentile {slow:.0f} ms")
    print(f"  all: {sum(times) / 1000:.0f} s, {sum(times) / direct:.2f} of the audit's time")
    print(f"  slowest: {times[slowest]:.0f} ms, {results[slowest]!s:.150}", flush=True)


def main(count: int = COUNT) -> None:
    rng = random.Random(SEED)
    cases = [(true, trapped, blind)[i % 3](rng) for i in range(count)]
    prove("n | F(n)", "2^i")  # imports are not part of a decision
    measure(check, cases)
    measure(prove, cases[:REPAIRED])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
