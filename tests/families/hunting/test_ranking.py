import json
import shutil
import subprocess
import sys
from collections import deque
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfinite.errors import InputError
from families.hunting import Box, Compositions, Patterns, hunt, stages
from families.hunting.race import Race
from families.hunting.route import Route, coefficients
from families.primality import Test, is_prime

ROOT = Path(__file__).parents[3]
SPACES = [Box(2, -4, 4), Box(1, 0, 2, 4), Box(1, 1, 1), Compositions(7), Patterns("01", 2, 3)]


@cache
def pseudoprimes(test):
    a = Test(test).terms(1001)
    return [n for n in range(4, 1001) if (a[n] - a[1]) % n == 0 and not is_prime(n)]


def plain_ranking(route, to, top, fewest):
    rows = []
    for test in dict.fromkeys(filter(None, map(coefficients, route.table(0, route.length).T))):
        found = [n for n in pseudoprimes(test) if n <= to]
        rows.append((test, min(found, default=None), len(found) if fewest else None))
    return sorted(rows, key=lambda row: (row[2] or 0, -(row[1] or to + 1)))[:top]


def brief(ranking):
    return [(r.test.coefficients, r.first_pseudoprime, r.count) for r in ranking]


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("by", ["first", "fewest"])
@pytest.mark.parametrize(("to", "top"), [(4, 5), (128, 3), (1000, 1000)])
def test_against_a_plain_ranking(space, by, to, top):
    expected = plain_ranking(Route.through(space, None, 0), to, top, by == "fewest")
    assert brief(hunt(space, to=to, top=top, by=by, jobs=1)) == expected


@settings(max_examples=100)
@given(
    st.sampled_from(SPACES),
    st.builds(stages.Goal, st.integers(4, 1000), st.integers(1, 12), st.booleans()),
    st.none() | st.integers(1, 60),
    st.randoms(use_true_random=True),
)
def test_no_timing_or_crash_changes_the_ranking(space, goal, sample, random):
    """The stages are shrunk, so that small numbers go through all of them."""
    route = Route.through(space, sample, 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stages, "FIRST_STAGE", (6, 12))
        patch.setattr(stages, "REACH", 200)
        patch.setattr(stages, "CROWD", 4)
        patch.setattr(stages, "WITHIN_SLICE", 40)
        patch.setattr(stages, "scan", plain_scan)
        patch.setattr(type(space), "_slice", random.randint(5, 40))
        race, running = Race(route, goal, 0, []), deque()
        while not race.over():
            while not running or random.random() < 0.6:
                if not (unit := next(race.units())):
                    break
                running.append(unit)
            unit = running.popleft()
            race.record(unit, unit())
            if random.random() < 0.1:
                saved = json.loads(json.dumps(race.state()))
                race, running = Race(route, goal, race.position, saved), deque()
    found = [
        (c.coefficients, c.first or None, c.count if goal.fewest else None) for c in race.ranking
    ]
    assert found == plain_ranking(route, goal.to, goal.top, goal.fewest)


def plain_scan(test, to, start, jobs):
    return (n for n in pseudoprimes(test) if start <= n <= to)


def test_the_leaders_of_two_boxes():
    assert brief(hunt(Box(3, 0, 9), to=10**7, top=1, jobs=1)) == [((0, 1, 1), 271441, None)]
    assert brief(hunt(Box(4, 0, 9), to=10**7, top=1, jobs=2)) == [((2, 0, 3, 2), 1022134, None)]


def test_counts_from_every_stage_add_up():
    ranking = hunt(Compositions(2, order=3), to=10**8, top=1, by="fewest", jobs=1)
    assert brief(ranking) == [((0, 1, 1), 271441, 7)]  # OEIS A013998


def test_a_hunt_stops_once_nothing_can_enter_its_ranking():
    (best,) = hunt(Box(20, -9, 9), sample=10**18, to=1000, top=1, jobs=1)
    assert best.first_pseudoprime is None
    assert not pseudoprimes(best.test.coefficients)


def test_a_killed_hunt_resumes_to_the_same_ranking(tmp_path):
    path = tmp_path / "hunt.sqlite"
    script = (
        "import os, sys; from families.hunting import Box, hunt, ranking\n"
        "ranking.SAVE_SECONDS = 0\n"
        "hunt(Box(4, -12, 12), to=10**5, top=300, jobs=2, checkpoint=sys.argv[1],\n"
        "     progress=lambda done, total: done > total / 2 and os.kill(os.getpid(), 9))"
    )
    assert subprocess.run([sys.executable, "-c", script, path], cwd=ROOT).returncode == -9
    done = []
    options = {"to": 10**5, "top": 300, "jobs": 1}
    resumed = hunt(
        Box(4, -12, 12), checkpoint=path, progress=lambda n, _: done.append(n), **options
    )
    assert 0 < done[0] < Box(4, -12, 12).size
    assert resumed == hunt(Box(4, -12, 12), **options)
    assert resumed == hunt(Box(4, -12, 12), checkpoint=path, **options)
    with pytest.raises(InputError, match="another job"):
        hunt(Box(4, -12, 11), checkpoint=path, **options)


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    """It was saved with Perrin's test open, and its first pseudoprime counted."""
    path = shutil.copy(ROOT / "tests/fixtures/hunt-1.sqlite", tmp_path)
    options = {"to": 3 * 10**7, "top": 2, "by": "fewest", "sample": 15, "seed": 1, "jobs": 1}
    assert hunt(Box(3, 0, 2), checkpoint=path, **options) == hunt(Box(3, 0, 2), **options)


@pytest.mark.parametrize(
    "options",
    [
        {"space": (3, 0, 9)},
        {"space": Box(20, 0, 9)},
        {"to": 3},
        {"to": 1e6},
        {"top": 0},
        {"by": "last"},
        {"sample": 0},
        {"seed": -1},
        {"jobs": 0},
        {"progress": True},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        hunt(**{"space": Box(2, 0, 1), "to": 100} | options)
