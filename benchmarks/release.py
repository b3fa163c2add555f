"""This tree beside a checkout of a release: start-up, the atlas and the median decision.

`python -m benchmarks.release FOLDER [ROUNDS]`. The two trees take turns, each in processes of its
own and on the same claims. Times are of CPU. It stops if a verdict differs.
"""

import json
import random
import re
import sys
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks import conditions, deciding
from benchmarks.process import Cost, measure, python

HERE = Path(__file__).parents[1]
ROUNDS, STARTS, COUNT = 3, 7, 150  # each round has so many start-ups; COUNT is of each kind
ATLAS = "hunt --families --order 2..4 --coefficients -1..2 --max-multiplier 60 --max-prime 250"

Call = tuple[str, str, list[Any], dict[str, str]]  # a package, its function, arguments and `let`

# It runs in either tree, so it uses the public interface alone. The first call pays for imports.
DECIDE = """
import importlib, json, sys, time
calls, answers = json.load(sys.stdin), []
for package, verb, arguments, let in calls[:3] + calls:
    decide = getattr(importlib.import_module(package), verb)
    start = time.process_time()
    verdict = decide(*arguments, let=let or None).verdict
    answers.append([verdict, time.process_time() - start])
print(json.dumps(answers[-len(calls):]))
"""
IDENTITIES = (
    "F({a}n+{b}) = F({b})*F({a}n+1) + F({b}-1)*F({a}n)",
    "L({a}n)^2 - 5*F({a}n)^2 = {b}*(-1)^({a}n)",
    "F(n+{a})*F(n+{b}) - F(n)*F(n+{a}+{b}) = (-1)^n*F({a})*F({b})",
    "F(m+n+{a}) = F(m+{a})*F(n+1) + F(m+{a}-1)*F(n)",
    "Sum_{{k=0..n}} (F(k+{a})*{b}) = {b}*(F(n+{a}+2) - F({a}+1))",
    "{b} | F({a}n)",
)


def claims(count: int) -> dict[str, list[Call]]:
    rng = random.Random(deciding.SEED)
    tests, congruences, identities = list[Call](), list[Call](), list[Call]()
    for i in range(count):
        test, family = (deciding.true, deciding.damaged, deciding.blind)[i % 3](rng)
        tests.append(("families", "check", [list(test.coefficients), str(family)], {}))
        case = (conditions.true, conditions.trapped, conditions.blind)[i % 3](rng)
        condition, members, let = case.texts
        congruences.append(("families", "check", [condition, members], let))
        text = IDENTITIES[i % len(IDENTITIES)].format(a=rng.randint(1, 6), b=rng.randint(2, 5))
        identities.append(("cfinite", "prove", [f"{text}, n >= 0"], {}))
    atlas = re.findall(r"\| ([-\d,]+) \| `([^`]+)`", (HERE / "docs/atlas.md").read_text("utf-8"))
    return {
        "median decision, tests": tests,
        "median decision, conditions": congruences,
        "median decision, identities": identities,
        "median proof in the atlas": [("families", "prove", [*row], {}) for row in atlas[:count]],
    }


def _succeeded(cost: Cost) -> Cost:
    if cost.code:
        raise SystemExit(f"a run in {Path.cwd()} ended with the code {cost.code}")
    return cost


def start_up() -> tuple[float, object]:
    return _succeeded(python("-m", "families", "prove", "companion_pell")).cpu, None


def whole_atlas() -> tuple[float, object]:
    cost = _succeeded(python("-m", "families", *ATLAS.split(), "--jobs", "1", "--json"))
    return cost.cpu, json.loads(cost.output)["tests"]


def decisions(calls: list[Call]) -> Callable[[], tuple[float, object]]:
    def job() -> tuple[float, object]:
        cost = _succeeded(measure(sys.executable, "-c", DECIDE, stdin=json.dumps(calls)))
        verdicts, seconds = zip(*json.loads(cost.output), strict=True)
        return median(seconds), verdicts

    return job


def compare(title: str, job: Callable[[], tuple[float, object]], release: Path, runs: int) -> None:
    """A job returns its seconds and its answers. It imports the packages of the current folder."""
    seconds: dict[Path, list[float]] = {release: [], HERE: []}
    answers = []
    for _ in range(runs):
        for tree, times in seconds.items():
            with chdir(tree):
                spent, answer = job()
            times.append(spent)
            answers.append(answer)
    before, now = median(seconds[release]), median(seconds[HERE])
    print(f"{title:30}{1000 * before:12.2f}{1000 * now:12.2f}{now / before:8.2f}", flush=True)
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"{title}: the answers differ")


def main() -> None:
    if not sys.argv[1:] or not (Path(sys.argv[1]) / "families").is_dir():
        raise SystemExit("usage: python -m benchmarks.release FOLDER [ROUNDS]")
    release, rounds = Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else ROUNDS
    print(f"{'':30}{'release, ms':>12}{'here, ms':>12}{'ratio':>8}")
    compare("start-up", start_up, release, STARTS * rounds)
    for title, calls in claims(COUNT).items():
        compare(title, decisions(calls), release, rounds)
    compare("the whole atlas", whole_atlas, release, rounds)


if __name__ == "__main__":
    main()
