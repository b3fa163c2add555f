"""Guessing as files and lists grow tenfold, at high orders, and beside SymPy and PARI/GP."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median

from flint import fmpz

from benchmarks import pari
from benchmarks.pari import SPARE
from benchmarks.process import Cost, python
from cfinite import Sequence, guess
from cfinite.rationals import Rational


def _seconds(find: Callable[[], list[Rational]], expected: Sequence, runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        found = find()
        times.append(time.process_time() - start)
        if tuple(found) != expected.coefficients:
            raise SystemExit("a guess is wrong")
    return median(times)


def _ours(terms: list[Rational]) -> list[Rational]:
    found = guess(terms)
    return list(found.sequence.coefficients) if found else []


def _sympys(terms: list[Rational]) -> list[Rational]:
    import sympy

    sympy.core.cache.clear_cache()
    listed = sympy.SeqPer(tuple(terms), (sympy.Symbol("n"), 0, len(terms)))
    return [int(c) for c in listed.find_linear_recurrence(len(terms))]


def orders() -> None:
    print("order  digits of c  terms  CPU seconds")
    for order, digits in ((300, 30), (3000, 1)):
        sequence = Sequence(*pari.random_lists(order, digits))
        terms = sequence.terms(2 * order + SPARE)
        seconds = _seconds(partial(_ours, terms), sequence, 5)
        print(f"{order:5}  {digits:11}  {len(terms):5}  {seconds:11.4f}")
    sequence = Sequence(*pari.random_lists(30))
    terms = sequence.terms(60 + SPARE)
    peer = _seconds(partial(_sympys, terms), sequence, 3)
    ours = _seconds(partial(_ours, terms), sequence, 21)
    print(f"order 30: SymPy {peer:.2f} s, ours {ours * 1000:.2f} ms")
    print(f"ratio {peer / ours:,.0f}")


def _long_terms() -> Iterator[object]:
    a, b = fmpz(0), fmpz(1)
    while True:
        yield a
        a, b = b, a + b


def _short_terms() -> Iterator[object]:
    return (n * n // 4 for n in count())


def _report(job: str, cost: Cost) -> None:
    if cost.code:
        raise SystemExit(f"{job} failed")
    print(f"{job:52} {cost.cpu:6.2f} s {cost.megabytes:6.0f} MB")


def growth() -> None:
    """Whole processes. This runs first, for a child starts with its parent's peak memory."""
    _report("guess, 5 terms", python("-m", "cfinite", "guess", "0,1,1,2,3"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "b.txt")
        for name, terms in (("Fibonacci", _long_terms), ("floor(n^2/4)", _short_terms)):
            for megabytes in (5, 50):
                size, rows, source = 0, 0, terms()
                with path.open("w") as stream:
                    while size < megabytes * 10**6:
                        size += stream.write(f"{rows} {next(source)}\n")
                        rows += 1
                job = f"guess, {megabytes} MB b-file, {rows:,} terms of {name}"
                _report(job, python("-m", "cfinite", "guess", str(path)))
    for amount in (10**5, 10**6):
        cost = python("-m", "cfinite", "terms", "floor(n^2/4)", "--count", str(amount))
        _report(f"terms, {amount:,} of floor(n^2/4)", cost)


if __name__ == "__main__":
    growth()
    orders()
    if shutil.which("gp"):
        pari.compare()
    else:
        print("PARI/GP is not installed, so its comparison was left out")
