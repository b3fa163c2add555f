"""Cipolla's family and q(2q-1) for many bases: the time of each, against direct arithmetic.

`python -m benchmarks.classical [LARGEST BASE]`. It stops at the first verdict that differs.
"""

import sys
from collections.abc import Callable, Iterable
from itertools import count, islice
from statistics import median
from time import process_time

from flint import fmpz

import families
from benchmarks.process import python
from proofs.shapes import within

LARGEST_PRIME, PAIRS = 300, 200
PAIR = "q(2q-1), q prime, 2q-1 prime"

Job = tuple[str, str, str]  # the verb, the test or condition, and the family


def is_prime(n: int) -> bool:
    return bool(fmpz(n).is_probable_prime())


def timed(job: Job) -> tuple[float, families.Result]:
    start = process_time()
    result = getattr(families, job[0])(*job[1:])
    return process_time() - start, result


def compare(result: families.Result, values: Iterable[int], passes: Callable[[int], bool]) -> None:
    boxes = [(r["start"], r["step"]) for box in result.holds_for or [] for r in box.values()]
    for t in values:
        if any(within(((t, 0),), (box,)) for box in boxes) != passes(t):
            raise SystemExit(f"direct arithmetic differs at {t}: {result}")


def cipolla(base: int) -> list[tuple[float, Job]]:
    """Classify all primes, and then prove the family from the first after its exceptions."""

    def passes(p: int) -> bool:
        n = fmpz((base ** (2 * p) - 1) // (base**2 - 1))
        return bool(pow(fmpz(base), n, n) == base % n and not n.is_probable_prime())

    members = f"({base}^(2p)-1)/{base**2 - 1}, p prime"
    first = ("classify", str(base), members)
    second = ("prove", str(base), f"{members}, p>{base + 1}")
    (classifying, exact), (proving, proof) = timed(first), timed(second)
    compare(exact, filter(is_prime, range(LARGEST_PRIME)), passes)
    if proof.verdict != "proved":
        raise SystemExit(str(proof))
    return [(classifying, first), (proving, second)]


def pairs(base: int) -> list[tuple[float, Job]]:
    job = ("classify", f"n | {base}^(n-1)-1", PAIR)
    seconds, exact = timed(job)
    values = islice((q for q in count(2) if is_prime(q) and is_prime(2 * q - 1)), PAIRS)
    compare(exact, values, lambda q: pow(base, q * (2 * q - 1) - 1, q * (2 * q - 1)) == 1)
    return [(seconds, job)]


def report(title: str, timings: list[tuple[float, Job]]) -> None:
    seconds, slowest = max(timings)
    whole = median(python("-m", "families", *slowest).cpu for _ in range(5))
    print(f"{title}: {len(timings)} answers, all as direct arithmetic has them")
    print(f"  search and check  median {median(t for t, _ in timings):.3f} s, most {seconds:.3f} s")
    print(f"  the slowest as a whole process  {whole:.2f} s of CPU: {' '.join(slowest)}")


def main() -> None:
    largest = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    timed(("prove", "2", "(4^p-1)/3, p prime, p>=5"))  # imports are counted in the whole process
    report(
        f"Cipolla, bases 2 to {largest}, on the primes below {LARGEST_PRIME}",
        [timing for base in range(2, largest + 1) for timing in cipolla(base)],
    )
    report(
        f"q(2q-1), bases 2 to {min(largest, 30)}, on {PAIRS} pairs",
        [timing for base in range(2, min(largest, 30) + 1) for timing in pairs(base)],
    )
    peer = median(python("-c", "import sympy").cpu for _ in range(5))
    print(f"import sympy  {peer:.2f} s of CPU")


if __name__ == "__main__":
    main()
