"""The hunt: its first stage against PARI/GP, its memory against the box, and kill -9."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.process import measure, python
from families.hunting import Box
from families.hunting.route import Route, coefficients
from families.hunting.stages import Goal, first_stage

BOX = Box(6, -9, 9)
PEER_TESTS, OUR_TESTS = 20_000, 1 << 22  # the peer takes the beginning of our sample
HUNT = "-m", "families", "hunt", "--json"

# The trace of x^n modulo (f, n), for each composite n in turn. Only the loop is timed.
GP = """
first(c, bound) = my(f = Pol(concat(1, -c)), s = polsym(f, #c - 1)); \\
  forcomposite(n = 4, bound, \\
    if(Vecrev(lift(Mod(Mod(1, n) * x, f)^n), #c) * s == c[1], return(n))); 0;
tests = {tests};
start = getabstime(); firsts = [first(c, {bound}) | c <- tests]; print(getabstime() - start);
for(i = 1, #firsts, print(firsts[i]));
"""


def against_pari(bound: int) -> None:
    route = Route.through(BOX, OUR_TESTS, 0)
    tests = [list(coefficients(column)) for column in route.table(0, PEER_TESTS).T]
    peer = measure("gp", "-q", "-f", "-s", "200M", stdin=GP.format(tests=tests, bound=bound))
    milliseconds, *firsts = map(int, peer.output.split())
    everything = first_stage(route, 0, PEER_TESTS, Goal(bound, PEER_TESTS, False), 0)
    if [c.first for c in sorted(everything, key=lambda c: c.place)] != firsts:
        raise SystemExit("the first stage and PARI/GP disagree")
    started = time.process_time()
    for start in range(0, OUR_TESTS, BOX._slice):
        first_stage(route, start, start + BOX._slice, Goal(bound, 10, False), 0)
    ours, theirs = OUR_TESTS / (time.process_time() - started), 1000 * PEER_TESTS / milliseconds
    print(
        f"  to {bound:>7,}: {ours:>9,.0f} against {theirs:>6,.0f}, {ours / theirs:>5,.0f} times; "
        f"{firsts.count(0) / PEER_TESTS:.2%} survive"
    )


def memory(size: int) -> None:
    box = "--order", "6", "--coefficients", f"{-size}..{size}"
    cost = python(
        *HUNT, *box, "--to", "1e6", "--top", "2000", "--jobs", "1"
    )  # too many to end early
    if cost.code:
        raise SystemExit("the hunt failed")
    print(f"  {Box(6, -size, size).size:>10,} tests: {cost.megabytes:.0f} MB, {cost.cpu:.1f} s")


def kill_and_resume() -> None:
    words = *HUNT, "--order", "5", "--coefficients", "-9..9", "--to", "1e9"
    whole, kills = python(*words), 0
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, *words, "--checkpoint", str(Path(folder, "hunt.sqlite"))]
        while True:
            try:  # at the timeout, `run` sends SIGKILL
                last = subprocess.run(
                    command, stdout=subprocess.PIPE, timeout=whole.wall / 4 + kills / 2
                )
                break
            except subprocess.TimeoutExpired:
                kills += 1
    if whole.code or not kills or last.stdout.decode() != whole.output:
        raise SystemExit(f"after {kills} kills, the hunt did not resume to the same ranking")
    print(f"A hunt of order 5 to 10^9, killed {kills} times, resumed to the same ranking.")


def main() -> None:
    python(*HUNT, "--order", "4", "--coefficients", "0..9")  # compiles the kernels, if need be
    # Memory comes first, since a child's peak starts from this process's size.
    print("Peak memory and CPU time of a whole hunt of order 6, to 10^6")
    for size in 3, 5, 7:
        memory(size)
    kill_and_resume()
    print("Tests per CPU second, first stage against PARI/GP, order 6 over -9..9")
    for bound in 10**3, 10**5:
        against_pari(bound)


if __name__ == "__main__":
    main()
