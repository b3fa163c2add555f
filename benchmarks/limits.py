"""Under a 4 GB cap: how fast input past a limit is refused, and how cost grows below the limits."""

import json
import resource
import tempfile
from collections.abc import Callable
from pathlib import Path

import families
import proofs
from benchmarks.process import Cost, python

CAP = 4 * 2**30


def _written(path: Path, text: str) -> str:
    path.write_text(text)
    return str(path)


def _certificate(count: int) -> str:
    claims = families.prove("companion_pell", "2^i*3^j, i>=3").certificate or {}
    return json.dumps(proofs.certificate(claims["claims"] * count))


def refusals(folder: Path) -> None:
    whole, file = _certificate(1), folder / "input"
    huge = whole.replace("[3, 1], 2", "[3, 1], 1000000000")
    cases: dict[str, Callable[[], list[str]]] = {
        "9^9^9^9": lambda: ["families", "check", "perrin", "9^9^9^9"],
        "5,000 brackets": lambda: ["families", "prove", "perrin", "(" * 5000 + "2" + ")" * 5000],
        "a test of order 10,000": lambda: ["families", "prove", ",".join("1" * 10_000)],
        "a(n)^100000": lambda: ["cfinite", "derive", "a(n)^100000", "--let", "a=fibonacci"],
        "a truncated certificate": lambda: ["proofs", _written(file, whole[:-40])],
        "a nested certificate": lambda: ["proofs", _written(file, "[" * 10**6)],
        "a certificate of 20 MB": lambda: ["proofs", _written(file, " " * 20_000_000)],
        "a certificate with a power 10^9": lambda: ["proofs", _written(file, huge)],
    }
    for name, words in cases.items():
        cost = python("-m", *words())
        print(f"{name:34} exit {cost.code}  {cost.cpu:5.2f} s  {cost.megabytes:4.0f} MB")


def growth(folder: Path) -> None:
    def order(k: int) -> Cost:
        test = ",".join(["1", *(str(7 * (i % 5 - 2) or 7) for i in range(k - 1))])
        return python("-m", "families", "prove", test, "7^i, i>=2")

    def digits(count: int) -> Cost:
        return python("-m", "families", "prove", f"2,10^{count}-1", "10^i, i>=1")

    def conjectures(count: int) -> Cost:
        lines = "\n".join(f"2^i*3^j, i>={3 + n}" for n in range(count))
        return python("-m", "families", "check", "2,1", "--file", _written(folder / "f", lines))

    def claims(count: int) -> Cost:
        return python("-m", "proofs", _written(folder / "c", _certificate(count)))

    for job, size in ((order, 6), (digits, 100), (conjectures, 1000), (claims, 100)):
        usual, large = job(size), job(10 * size)
        if usual.code or large.code:
            raise SystemExit(f"{job.__name__} was not proved")
        print(
            f"{job.__name__:12} {size:5} -> {10 * size:6}"
            f"  CPU {usual.cpu:.2f} s -> {large.cpu:.2f} s"
            f"  memory {usual.megabytes:.0f} MB -> {large.megabytes:.0f} MB"
        )


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    with tempfile.TemporaryDirectory() as folder:
        growth(Path(folder))
        refusals(Path(folder))


if __name__ == "__main__":
    main()
