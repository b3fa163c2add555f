"""`scan` to 10^10 as a whole process: against its peers, on two cores, and where its time goes.

The peers are Debian's libmath-prime-util-perl and pari-gp. Each is timed on windows spread over the
range, and scaled. They get only the composites, and their start and bare loop are not counted.
PARI/GP is three times slower past 32 bits, so there is also a ratio to each peer's pace near 10^9.
"""

import ctypes
import time
from collections import Counter
from dataclasses import fields
from statistics import median
from unittest.mock import patch

from benchmarks.process import Cost, measure, python
from families.notation import as_test
from families.scanner import native, scan
from families.scanner.kernels.layout import Call

TO, RUNS = 10**10, 5
SPREAD, EARLY = range(TO // 20, TO, TO // 10), range(10**9, 11 * 10**8, 10**7)
COUNTS = {"perrin": 42, "db_z": 5}  # Jacobsen's count, and OEIS A364701


def whole_scan(name: str, to: int, jobs: int) -> Cost:
    cost = python("-m", "families", "scan", name, "--to", str(to), "--jobs", str(jobs))
    if cost.code:
        raise SystemExit(f"the scan of {name} failed")
    return cost


def _perl(body: str, starts: range, width: int) -> float:
    loops = "".join(f"forcomposites {{ {body} }} {n}, {n + width - 1};" for n in starts)
    return finished(measure("perl", "-MMath::Prime::Util=:all", "-e", f"{loops} print 'done'"))


def _gp(body: str, starts: range, width: int) -> float:
    c = list(as_test("db_z").coefficients)
    script = f"c = {c}; f = x^#c - Pol(c); hits = 0;\n"
    script += "".join(f"forcomposite(n = {n}, {n + width - 1}, {body}); " for n in starts)
    return finished(measure("gp", "-q", "-f", stdin=f'{script} print("done")\n'))


def finished(cost: Cost) -> float:
    """The CPU time of a peer's script, which ends by printing "done"."""
    if cost.output.strip() != "done":
        raise SystemExit("a peer did not run")
    return cost.cpu


def peer_seconds(name: str, starts: range) -> float:
    """What the peer would take to reach TO, at its pace in windows from these starts."""
    if name == "perrin":
        width = 2 * 10**6
        spent = _perl("$hits++ if is_perrin_pseudoprime($_)", starts, width) - _perl(
            "", starts, width
        )
    else:
        width = 5 * 10**4
        body = "hits += trace(Mod(Mod(1, n) * x, f)^n) == c[1]"
        spent = _gp(body, starts, width) - _gp("", starts, width)
    return spent * TO / (width * len(starts))


def work_done(name: str) -> Counter[str]:
    """The kernel's own counts, and its nanoseconds by kind of witness, for a scan on one core."""
    totals: Counter[str] = Counter()
    load = native.load

    def watched(module: str, function: str, arguments: int) -> native.Kernel:
        kernel = load(module, function, arguments)

        def walk(address: int) -> int:
            start, result = time.process_time_ns(), kernel(address)
            call = Call(*(ctypes.c_int64 * len(fields(Call))).from_address(address))
            totals[("primes", "products", "cofactors")[call.kind]] += time.process_time_ns() - start
            totals.update(terms=call.terms, screened=call.screened)
            return result

        return walk if function == "walk" else kernel

    with patch.object(native, "load", watched):
        list(scan(name, TO, jobs=1))
    return totals


def main() -> None:
    start = median(whole_scan("perrin", 10**6, 1).cpu for _ in range(RUNS))  # this compiles, too
    print(f"a process that scans to 10^6: {start:.2f} s of CPU; each figure is a median of {RUNS}")
    for name, peer in (("perrin", "Math::Prime::Util"), ("db_z", "PARI/GP")):
        short = [whole_scan(name, 10**9, 2) for _ in range(RUNS)]
        runs = [(whole_scan(name, TO, 1), peer_seconds(name, SPREAD)) for _ in range(RUNS)]
        if any(len(cost.output.split()) != COUNTS[name] for cost, _ in runs):
            raise SystemExit(f"the count of {name} is wrong")
        ours, theirs = median(cost.cpu for cost, _ in runs), median(s for _, s in runs)
        print(f"{name} to 10^9 on two cores: {median(cost.wall for cost in short):.2f} s")
        print(
            f"{name} to 10^10: {ours:.2f} s of CPU; {peer}: {theirs / TO * 1e9:,.0f} ns for each n"
        )
        print(f"  ratio {theirs / ours:,.0f}")
        early = peer_seconds(name, EARLY)
        print(f"  at its pace near 10^9, {early / TO * 1e9:,.0f} ns: ratio {early / ours:,.0f}")
        work = work_done(name)
        print(f"  for each n: {work['terms'] / TO:.2f} terms, {work['screened'] / TO:.1e} screened")
        kinds = (f"{kind} {work[kind] / 1e9:.2f} s" for kind in ("primes", "products", "cofactors"))
        print(f"  in the kernel: {', '.join(kinds)}")
        for power in (10, 11):
            pairs = [[whole_scan(name, 10**power, jobs).wall for jobs in (1, 2)] for _ in range(3)]
            one, two = map(median, zip(*pairs, strict=True))
            print(f"  to 10^{power}, median of 3: one core {one:.2f} s, two {two:.2f} s,", end=" ")
            print(f"ratio {one / two:.2f}")


if __name__ == "__main__":
    main()
