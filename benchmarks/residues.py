"""The search by residue classes, as whole processes, against `perrin` in the same run.

`python -m benchmarks.residues` scans to 10^12 and 10^13, in two or three minutes, nearly all of
them for `perrin`. `--power 10` takes seconds. `--far` adds n | 2^n - 3 to 10^15: two minutes more.
"""

import argparse

from benchmarks.process import Cost, python

# Dana Jacobsen's counts below powers of ten, at ntheory.org/pseudoprimes.html. Of base 2, the odd.
COUNTS = {
    "perrin": {10: 42, 11: 116, 12: 285},
    "fermat2": {10: 14884, 11: 38975, 12: 101629},
    "lucas": {10: 6285, 11: 16554, 12: 43039},
}
CONDITION, SOLUTIONS = "n | 2^n-3", [1, 4700063497]  # OEIS A050259, whose next is above 3 * 10^15


def scanned(question: str, power: int) -> tuple[Cost, list[int]]:
    cost = python("-m", "families", "scan", question, "--to", f"1e{power}", "--jobs", "1")
    if cost.code:
        raise SystemExit(f"the scan of {question} failed")
    return cost, [int(line) for line in cost.output.split()]


def time_test(name: str, power: int) -> Cost:
    cost, found = scanned(name, power)
    if sum(n % 2 or name != "fermat2" for n in found) != COUNTS[name][power]:
        raise SystemExit(f"the count of {name} is wrong")
    print(f"{name} to 10^{power}: {cost.cpu:.1f} s of CPU, {cost.megabytes:.0f} MB")
    return cost


def time_condition(power: int) -> Cost:
    cost, found = scanned(CONDITION, power)
    if found != SOLUTIONS:
        raise SystemExit(f"the solutions of {CONDITION} are wrong: {found}")
    print(f"{CONDITION} to 10^{power}: {cost.cpu:.1f} s of CPU, {cost.megabytes:.0f} MB")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--power", type=int, choices=(10, 11, 12), default=12)
    parser.add_argument("--far", action="store_true")
    options = parser.parse_args()
    scanned(CONDITION, 10)  # this compiles
    perrin = time_test("perrin", options.power).cpu
    for name in ("fermat2", "lucas"):
        ratio = time_test(name, options.power).cpu / perrin
        print(f"  {ratio:.3f} times perrin's")
    for power in (options.power + 1, 15)[: 1 + options.far]:
        ratio = time_condition(power).cpu / perrin * 10 ** (options.power - power)
        print(f"  {ratio:.4f} times perrin's for each n")


if __name__ == "__main__":
    main()
