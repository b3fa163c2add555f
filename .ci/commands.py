"""Run the main commands of the installed package in this folder, and check their answers."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

from distributed import LocalCluster


def run(line: str, code: int = 0) -> str:
    print(f"python -m {line}", flush=True)
    command = [sys.executable, "-m", *shlex.split(line)]
    done = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", timeout=600)
    assert done.returncode == code, f"exit code {done.returncode}: {done.stdout}"
    return done.stdout


def scanned(words: str, key: str = "pseudoprimes") -> list[int]:
    return [int(n) for n in json.loads(run(f"families scan {words} --json"))[key]]


def main() -> None:
    assert "Theorem" in run("families prove companion_pell --certificate proof.json")
    run("proofs proof.json")
    for form in "latex", "markdown", "html":
        assert "Lemma" in run(f"families prove companion_pell --format {form}")
    assert "proved" in run("families check companion_pell '2^i*3^j, i>=3'")
    assert "refuted" in run("families check perrin '7*2^i, i>=1'", code=1)
    assert "proved" in run("families check 'n | 2^n+1' '3^i'")

    perrin = scanned("perrin --to 1e9 --checkpoint scan.sqlite --plot scan.png")
    assert (len(perrin), perrin[0], perrin[-1]) == (17, 271441, 970355431)  # OEIS A013998
    # Wide enough for the search by residue classes, which has kernels of its own. OEIS A050259.
    assert scanned("'2^n = 3 (mod n)' --to 1e10", "solutions") == [1, 4700063497]
    assert len(scanned("'n^2+1 is prime' --to 1e6", "solutions")) == 54110  # OEIS A206709
    assert "1022134" in run("families hunt --order 4 --coefficients 0..9 --to 1e7 --top 1")
    run("families hunt --order 2 --coefficients -5..5 --plot hunt.png")
    for picture in "scan.png", "hunt.png":
        assert Path(picture).read_bytes().startswith(b"\x89PNG")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        assert scanned(f"perrin --to 1e9 --scheduler {cluster.scheduler_address}") == perrin

    assert "a(n-1) + a(n-2)" in run("cfinite guess 0,1,1,2,3,5,8")
    assert "sqrt(5)" in run("cfinite info 'x/(1-x-x^2)'")
    assert "60" in run("cfinite period 'x/(1-x-x^2)' --mod 10")
    run("cfinite prove 'F(n+1)F(n-1) - F(n)^2 = (-1)^n'")
    run("cfinite prove 'F(2n) = F(n)^2'", code=1)


if __name__ == "__main__":
    main()
