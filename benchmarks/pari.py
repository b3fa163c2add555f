"""Guesses, products, far terms and periods beside PARI/GP, whose side is in pari.gp.

Both sides start from plain lists of integers, repeat a job for the same time, and give the least
mean CPU time of three batches. Where GP has two ways, the quicker counts. The answers must agree.
"""

import json
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from flint import fmpz

from cfinite import Sequence, guess
from cfinite.factoring import quick_factors
from cfinite.rationals import Rational

SEED, SPARE, BATCH_MILLISECONDS = 2023, 10, 100
_Lists = tuple[list[int], list[int]]


class Job(NamedTuple):
    name: str
    ours: Callable[..., object]
    theirs: tuple[str, ...]
    arguments: tuple[object, ...]


def random_lists(order: int, digits: int = 1, seed: int = SEED) -> _Lists:
    """Coefficients and initial values."""
    draw, top = random.Random(seed + order).randint, 10**digits - 1
    coefficients = [*(draw(-top, top) for _ in range(order - 1)), draw(1, top)]
    return coefficients, [draw(-9, 9) for _ in range(order)]


def _guess(terms: list[int], _prime: int) -> list[Rational]:
    found = guess(terms)
    return list(found.sequence.coefficients) if found else []


def _product(c1: list[int], v1: list[int], c2: list[int], v2: list[int]) -> list[Rational]:
    return list((Sequence(c1, v1) * Sequence(c2, v2)).coefficients)


def _far_term(c: list[int], v: list[int], n: int, m: int) -> Rational:
    return Sequence(c, v).term(n, modulus=m)


def _period(c: list[int], v: list[int], m: int) -> int:
    quick_factors.cache_clear()
    return Sequence(c, v).period(m).period


def _number(text: str) -> int:
    """Of the forms 7, 10^9 and 10^9+7."""
    power, _, added = text.partition("+")
    base, _, exponent = power.partition("^")
    return int(int(base) ** int(exponent or 1)) + int(added or 0)


def jobs() -> Iterator[Job]:
    for k, digits in (10, 1), (30, 1), (100, 1), (300, 1), (1000, 1), (30, 30), (100, 30):
        terms = Sequence(*random_lists(k, digits)).terms(2 * k + SPARE)
        prime = 2**61 - 1 if digits == 1 else 2**107 - 1
        name = f"guess, order {k}, {digits}-digit coefficients"
        yield Job(name, _guess, ("guessed",), (terms, prime))
    for k in 5, 10, 20, 30:
        lists = *random_lists(k), *random_lists(k, seed=SEED + 1000)
        ways = "product_by_power_sums", "product_by_resultant"
        yield Job(f"product, both of order {k}", _product, ways[: 1 + (k < 30)], lists)
    for k, n, m in (
        *((k, "10^18", "10^9+7") for k in (3, 10, 30, 100, 1000)),
        *((k, "10^1000", "10^9+7") for k in (2, 3, 10, 100)),
        *((k, "10^100", "10^100") for k in (2, 3, 10, 100)),
        *((k, "10^100", "10^1000") for k in (2, 10)),
    ):
        arguments = *random_lists(k), _number(n), _number(m)
        yield Job(f"term {n} modulo {m}, order {k}", _far_term, ("far_term",), arguments)
    for k, m in (
        *((2, m) for m in ("10^18", "10^30+57")),
        *((3, m) for m in ("10^9", "10^9+7", "10^18+3")),
        *((10, m) for m in ("101", "10^6", "10^4+7", "10^6+3", "10^9+7")),
        *((30, m) for m in ("7", "101")),
        (100, "2"),
    ):
        c, v = random_lists(k)
        c[-1] = 1
        yield Job(f"period modulo {m}, order {k}", _period, ("period_modulo",), (c, v, _number(m)))


def _ours(job: Callable[[], object]) -> tuple[object, float]:
    times = []
    for _ in range(3):
        start, runs = time.process_time(), 0
        while (seconds := time.process_time() - start) < BATCH_MILLISECONDS / 1000:
            answer, runs = job(), runs + 1
        times.append(seconds / runs)
    return answer, min(times)


def _theirs(function: str, arguments: tuple[object, ...]) -> tuple[object, float]:
    names = [f"a{i}" for i in range(len(arguments))]
    lines = [f"{name} = {_written(a)};" for name, a in zip(names, arguments, strict=True)]
    lines.append(f"timed(() -> {function}({', '.join(names)}), {BATCH_MILLISECONDS})")
    script = Path(__file__).with_suffix(".gp").read_text() + "\n".join(lines) + "\n"
    command = ["gp", "-q", "-f", "-s", "1G", "--default", "nbthreads=1"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    if done.stderr:
        raise SystemExit(f"GP failed: {done.stderr}")
    answer, seconds = done.stdout.splitlines()
    return json.loads(answer), float(seconds)


def _written(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    assert isinstance(value, int)
    return str(fmpz(value))


def compare(only: str = "") -> None:
    """The jobs whose names contain this text."""
    print(f"{'job':46} {'ours, ms':>10} {'PARI, ms':>10} {'ratio':>6}")
    for job in filter(lambda job: only in job.name, jobs()):
        answer, ours = _ours(partial(job.ours, *job.arguments))
        peers = [_theirs(function, job.arguments) for function in job.theirs]
        if any(other != answer for other, _ in peers):
            raise SystemExit(f"{job.name}: the answers differ")
        theirs = min(seconds for _, seconds in peers)
        row = f"{job.name:46} {1000 * ours:10.3f} {1000 * theirs:10.3f} {ours / theirs:6.2f}"
        print(row, flush=True)


if __name__ == "__main__":
    compare(" ".join(sys.argv[1:]))
