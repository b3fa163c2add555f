"""coqc on the export of each of the paper's theorems, against coqc on a file that only imports."""

import tempfile
from contextlib import chdir
from pathlib import Path

from benchmarks.process import Cost, measure, python

THEOREMS = [f"theorem{i}" for i in range(1, 6)]


def compiled(text: str) -> Cost:
    """In a new folder, so that no cache of an earlier run is used."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("Export.v").write_text(text, "ascii")
        cost = measure("timeout", "120", "coqc", "Export.v")
    if cost.code:
        raise SystemExit("coqc failed")
    return cost


def main() -> None:
    print(measure("coqc", "--version").output.splitlines()[0])
    peer = compiled("Require Import ZArith List Lia.\n")
    print(f"the imports alone: {peer.cpu:.2f} s of CPU")
    print(f"{'':10}families  lines  export, s  coqc, s  wall, s   MB  ratio to the imports")
    for name in THEOREMS:
        export = python("-m", "families", "prove", name, "--format", "rocq")
        cost, count = compiled(export.output), export.output.count("\nTheorem theorem_")
        if export.code or cost.output.count("Closed under the global context") != count:
            raise SystemExit(f"{name} is not closed under the global context")
        print(
            f"{name:10}{count:8}{len(export.output.splitlines()):7}{export.cpu:11.2f}"
            f"{cost.cpu:9.1f}{cost.wall:9.1f}{cost.megabytes:5.0f}{cost.cpu / peer.cpu:7.0f}"
        )


if __name__ == "__main__":
    main()
