"""The named tests, and three hard kinds of condition, beside the loop that a user would write.

`python -m benchmarks.scanning_targets` takes about five minutes; words after it choose the rows
whose question has one of them. A scan is a whole process on one core. Its peer, Math::Prime::Util
or PARI/GP, is timed on windows spread over the range, half before the scan and half after, and is
scaled; its start is not counted. On those windows the two must find the same numbers.
"""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from benchmarks.process import Cost, measure, python

WINDOWS = 10
ODD_COMPOSITES = "foroddcomposites {{ print qq($_ ) if {} }} LOW, HIGH;"
WIEFERICH = "n^2 | 2^(n-1)-1, n prime"
WIEFERICH_LOOP = 'forprime(p = LOW, HIGH, if(Mod(2, p^2)^(p-1) == 1, print1(p, " ")));'
HALF_POWER = "n | 2^((n-1)/2)-1, {}, n composite"


class Row(NamedTuple):
    question: str
    high: int
    loop: str  # the peer's, which prints the solutions from LOW to HIGH
    wanted: int  # the least ratio
    published: int | None = None  # the count
    low: int = 1
    width: int = 2 * 10**6  # of the peer's windows


def named(test: str, power: int, call: str, wanted: int, count: int | None) -> Row:
    return Row(test, 10**power, ODD_COMPOSITES.format(call), wanted, count)


# The counts are Dana Jacobsen's, at ntheory.org/pseudoprimes.html, and for the others those of
# OEIS A055551 (Euler and Jacobi) and A055553 (Carmichael).
ROWS = (
    named("strong(2)", 12, "is_strong_pseudoprime($_, 2)", 5000, 22407),
    named("euler-jacobi(2)", 12, "is_euler_pseudoprime($_, 2)", 5000, 53332),
    named("carmichael", 12, "is_carmichael($_)", 5000, 8241),
    named("restricted-perrin", 11, "is_perrin_pseudoprime($_, 1)", 2000, None),
    named("selfridge", 11, "is_lucas_pseudoprime($_)", 500, 42505),
    named("strong-selfridge", 11, "is_strong_lucas_pseudoprime($_)", 500, 9714),
    named("extra-strong-lucas", 11, "is_extra_strong_lucas_pseudoprime($_)", 500, 6235),
    named("frobenius(3,-5)", 11, "is_frobenius_pseudoprime($_, 3, -5)", 500, 604),
    Row(WIEFERICH, 10**14 + 10**8, WIEFERICH_LOOP, 3, 0, 10**14, 10**6),
    Row(WIEFERICH, 2**64 - 1, WIEFERICH_LOOP, 3, 0, 2**64 - 10**8, 10**6),
    Row(
        HALF_POWER.format("n = 1 mod 8"),
        10**8,
        "for (my $n = LOW + (1 - LOW) % 8; $n <= HIGH; $n += 8)"
        " { print qq($n ) if powmod(2, ($n - 1) / 2, $n) == 1 && !is_prime($n) }",
        1,
    ),
    Row(
        "n | F(n)+3",
        10**9,
        "for (LOW..HIGH) { my ($u) = lucas_sequence($_, 1, -1, $_);"
        " print qq($_ ) unless ($u + 3) % $_ }",
        60,
        width=5 * 10**5,
    ),
)


def scanned(question: str, low: int, high: int) -> Cost:
    words = "--from", str(low), "--to", str(high), "--jobs", "1"
    cost = python("-m", "families", "scan", question, *words)
    if cost.code:
        raise SystemExit(f"the scan of {question} failed")
    return cost


def is_gp(loop: str) -> bool:
    return "print1" in loop


def looped(loop: str, windows: list[range]) -> tuple[float, list[int]]:
    """The CPU time of the peer on these windows, without its start, and what it finds."""
    script = "".join(loop.replace("LOW", str(x[0])).replace("HIGH", str(x[-1])) for x in windows)

    def started(text: str) -> Cost:
        if is_gp(loop):
            return measure("gp", "-q", "-f", stdin=f'{text} print("done")\n')
        return measure("perl", "-MMath::Prime::Util=:all", "-e", f"{text} print 'done'")

    cost = started(script)
    if cost.output.split()[-1:] != ["done"]:
        raise SystemExit("a peer did not run")
    return cost.cpu - started("").cpu, [int(word) for word in cost.output.split()[:-1]]


def compare(row: Row) -> None:
    stride = (row.high - row.low) // WINDOWS
    windows = [range(n, n + row.width) for n in range(row.low + stride // 2, row.high, stride)]
    before, early = looped(row.loop, windows[::2])
    ours = scanned(row.question, row.low, row.high)
    after, late = looped(row.loop, windows[1::2])
    found = [int(word) for word in ours.output.split()]
    if sorted(early + late) != [n for window in windows for n in found if n in window]:
        raise SystemExit(f"{row.question}: the peer finds other numbers")
    if row.published not in (None, len(found)):
        raise SystemExit(f"{row.question}: {len(found):,} is not the published count")
    each = (before + after) / (len(windows) * row.width)
    ratio = each * (row.high - row.low + 1) / ours.cpu
    print(
        f"{row.question} to {row.high:.3g}: {len(found):,} in {ours.cpu:.1f} s and "
        f"{ours.megabytes:.0f} MB; {'PARI/GP' if is_gp(row.loop) else 'Perl'} {each * 1e9:.0f} ns "
        f"for each n; ratio {ratio:,.1f}, "
        f"wanted {row.wanted:,}{'' if ratio >= row.wanted else ': MISSED'}",
        flush=True,
    )
    if row.question.startswith(HALF_POWER[:15]):
        odd = scanned(HALF_POWER.format("n odd"), row.low, row.high).cpu
        print(f"  with n odd: {odd:.1f} s; the class takes {ours.cpu / odd:.2f} times as long")


def run(rows: Sequence[Row], words: list[str]) -> None:
    for name in ("PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE"):  # as a user would run it
        os.environ.pop(name, None)
    scanned("selfridge", 10**9, 11 * 10**8)  # these two compile every kernel
    scanned("n^2+1 is prime", 1, 10**7)
    for row in rows:
        if not words or any(word in row.question for word in words):
            with ProcessPoolExecutor(1) as apart:  # or a later scan is charged with this list
                apart.submit(compare, row).result()


if __name__ == "__main__":
    run(ROWS, sys.argv[1:])
