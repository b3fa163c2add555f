"""Long scans on two cores: the published lists and counts to 10^12, with time and memory.

Name tests as arguments to run only those. All of them take about ten minutes.
"""

import sys

from benchmarks.process import python
from benchmarks.scanning import whole_scan

JOBS = 2
# Below 10^9, ..., 10^12: Dana Jacobsen, ntheory.org/pseudoprimes.html. Base 2 counts odd numbers.
COUNTS = {
    "perrin": [17, 42, 116, 285],
    "lucas": [2365, 6285, 16554, 43039],
    "fermat2": [5597, 14884, 38975, 101629],
}
DB_Z = [1531398, 114009582, 940084647, 4206644978, 7962908038, 20293639091, 41947594698]  # A364701
DB_KAUERS = [4715203585, 8517148150]  # all below 5 * 10^10


def agrees(name: str, found: list[int]) -> bool:
    if name in COUNTS:
        counted = [n for n in found if n % 2 or name != "fermat2"]
        return [sum(n < 10**power for n in counted) for power in range(9, 13)] == COUNTS[name]
    return found == DB_Z if name == "db_z" else [n for n in found if n < 5 * 10**10] == DB_KAUERS


def main(names: list[str]) -> None:
    whole_scan("perrin", 10**6, 1)  # to compile
    for name in names or ["perrin", "db_z", "db_kauers", "lucas", "fermat2"]:
        near, far = whole_scan(name, 10**11, JOBS), whole_scan(name, 10**12, JOBS)
        found = [int(line) for line in far.output.split()]
        if not agrees(name, found):
            raise SystemExit(f"{name} differs from what is published")
        print(
            f"{name} to 10^12: {len(found):,}, and no conflict with what is published",
            found if len(found) < 10 else "",
        )
        print(f"  {far.wall:.0f} s; {far.cpu / 1e3:.3f} ns of CPU for each n,", end=" ")
        print(f"and {near.cpu / 1e2:.3f} to 10^11: ratio {far.cpu / near.cpu / 10:.2f}")
        print(f"  largest of {JOBS + 1} processes: {far.megabytes:.0f} MB")
        sys.stdout.flush()
    for width in (10**6, 10**9, 10**11):
        window = "--from", str(10**16), "--to", str(10**16 + width), "--jobs", "1"
        cost = python("-m", "families", "scan", "perrin", *window)
        print(f"perrin, {width:.0e} numbers from 10^16: {cost.cpu:.1f} s, {cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main(sys.argv[1:])
