import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from itertools import count, islice
from operator import mul
from pathlib import Path

import pytest

from cfinite.errors import InputError
from families.jobs import check_workers, execute
from families.jobs.ordered import AHEAD

ROOT = Path(__file__).parents[3]
POOLS = [{"jobs": 1}, {"jobs": 2}, {"jobs": 2, "threads": True}]


def script(tmp_path, text):
    """Start a script that has no __main__ guard, in a process group of its own."""
    (tmp_path / "script.py").write_text(f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{text}")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-u", "script.py"]
    return subprocess.Popen(command, cwd=tmp_path, text=True, process_group=0, **pipes)


@pytest.mark.parametrize("pool", POOLS)
def test_results_keep_the_order_of_the_units(pool):
    delays = [0.05, 0, 0.02, 0, 0.001]
    assert list(execute(time.sleep, delays, **pool)) == [(delay, None) for delay in delays]
    assert list(execute(abs, [], **pool)) == []


@pytest.mark.parametrize("pool", POOLS)
def test_an_endless_stream_is_drawn_only_a_little_ahead(pool):
    units = count()
    with closing(execute(str, units, **pool)) as results:
        assert list(islice(results, 20)) == [(n, str(n)) for n in range(20)]
    assert next(units) <= 20 + 2 * AHEAD


@pytest.mark.parametrize("pool", POOLS)
def test_an_error_arrives_in_its_turn(pool):
    results = execute(int, ["1", "x", "3"], **pool)
    assert next(results) == ("1", 1)
    with pytest.raises(ValueError, match="invalid literal"):
        next(results)


@pytest.mark.parametrize("pool", POOLS)
def test_a_unit_may_wait_for_the_result_before_it(pool):
    ready = [1]
    units = (ready.pop() if ready else None for _ in count())
    for _, result in execute(partial(mul, 2), units, **pool):
        ready += [result] * (result < 1000)
    assert result == 1024


def test_a_print_in_a_worker_is_no_result():
    assert list(execute(print, "ab", jobs=2)) == [("a", None), ("b", None)]


def test_what_python_prints_as_it_starts_is_no_result(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('hello\\nworld', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert list(execute(abs, [-1, -2], jobs=2)) == [(-1, 1), (-2, 2)]


def test_a_worker_does_not_listen_on_standard_input():
    # On Windows that would hang the import of NumPy.
    assert all(
        os.path.samestat(s, os.stat(os.devnull)) for _, s in execute(os.stat, [0, 0], jobs=2)
    )


def test_a_unit_that_kills_every_worker_is_reported():
    with pytest.raises(ChildProcessError, match="3 workers died"):
        list(execute(os._exit, [1, 1], jobs=2))


def test_a_dead_worker_is_replaced(tmp_path):
    (tmp_path / "fragile.py").write_text(
        "import os\n"
        "def square(n):\n"
        "    if n == 3 and not os.path.exists('died'):\n"
        "        open('died', 'w').close()\n"
        "        os.kill(os.getpid(), 9)\n"
        "    return n * n\n"
    )
    text = "from families.jobs import execute; from fragile import square\n"
    child = script(tmp_path, text + "print([r for _, r in execute(square, range(6), jobs=2)])")
    assert child.communicate(timeout=60) == ("[0, 1, 4, 9, 16, 25]\n", "")
    assert (tmp_path / "died").exists()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_no_worker_outlives_its_parent(tmp_path, blow):
    child = script(
        tmp_path,
        "import time; from families.jobs import execute\n"
        "for _ in execute(time.sleep, [0, 100, 100], jobs=2): print('started')",
    )
    assert child.stdout.readline() == "started\n"
    os.killpg(child.pid, blow)
    _, errors = child.communicate(timeout=20)  # a worker would hold standard error open
    assert errors.count("KeyboardInterrupt") == (blow == signal.SIGINT)


@pytest.mark.parametrize(
    "options",
    [
        {"jobs": 0},
        {"jobs": 10**6},
        {"jobs": 1.5},
        {"scheduler": ""},
        {"scheduler": "tcp://"},
        {"scheduler": "127.0.0.1"},
        {"scheduler": "127.0.0.1:99999"},
        {"scheduler": 8786},
    ],
)
def test_a_bad_choice_of_workers_is_refused(options):
    with pytest.raises(InputError):
        check_workers(**{"jobs": None, "scheduler": None} | options)


def test_a_missing_dask_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "families.jobs.cluster", raising=False)
    with pytest.raises(InputError, match="pip install distributed"):
        list(execute(abs, [1], scheduler="tcp://127.0.0.1:1"))
