import errno
import fcntl
import resource
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path, PureWindowsPath

import pytest

from cfinite.errors import InputError
from families.jobs import Checkpoint, checkpoint

ROOT = Path(__file__).parents[3]
JOB = {"command": "count"}
COUNT_FOREVER = """
import sys
from families.jobs import Checkpoint
with Checkpoint(sys.argv[1], {"command": "count"}) as file:
    print(flush=True)
    while True:
        start = file.position or 0
        file.save(start + 500, list(range(start, start + 500)))
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "job ?#%.sqlite"


def counter(path, **options):
    command = [sys.executable, "-c", COUNT_FOREVER, path]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=ROOT, text=True, **pipes, **options)


def counted(path):
    with Checkpoint(path, JOB) as file:
        assert list(file.results()) == list(range(file.position or 0))
        return file.position or 0


def assert_refused(path, message, job=JOB):
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(InputError, match=message):
        Checkpoint(path, job)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_results_are_added_or_replaced(path):
    path.touch()  # as mktemp leaves it
    with Checkpoint(path, JOB) as file:
        assert file.position is None
        file.save(5, [1, [2]])
        file.save(10**30, [10**25])
    with Checkpoint(path, JOB) as file:
        assert (file.position, list(file.results())) == (10**30, [1, [2], 10**25])
        file.save(7, ["x"], replace=True)
    with Checkpoint(path, JOB) as file:
        assert (file.position, list(file.results())) == (7, ["x"])


def test_format_1_is_still_read(path):
    shutil.copy(ROOT / "tests/fixtures/checkpoint-1.sqlite", path)
    assert counted(path) == 5


def test_nothing_is_lost_or_repeated_after_kill_9(path):
    positions = []
    for delay in 0.05, 0.013, 0.021, 0.034:
        with counter(path) as child:
            child.stdout.readline()
            time.sleep(delay)
            child.kill()
        assert_refused(path, "another job", {"command": "other"})  # even with a journal beside it
        positions.append(counted(path))
    assert positions == sorted(positions)


def test_a_full_disk_stops_the_job_and_keeps_its_work(path):
    def shrink():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    _, errors = counter(path, preexec_fn=shrink).communicate(timeout=60)
    assert "make room, and the same command resumes" in errors
    assert counted(path) >= 5000


def test_another_job_is_refused(path):
    Checkpoint(path, {"test": [0, 1, 1]}).close()
    assert_refused(path, r"another job.*\[0, 1, 1\]")


@pytest.mark.parametrize("content", [b"my thesis\n", b"x", b"SQLite format 3\0"])
def test_another_file_is_refused(path, content):
    path.write_bytes(content)
    assert_refused(path, "not a checkpoint")


def test_another_database_is_refused(path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE job (description)")
    assert_refused(path, "not a checkpoint")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 2", "format 2"),
        ("UPDATE steps SET results = '[0,9]' WHERE step = 1", "damaged"),
        ("DELETE FROM steps WHERE step = 1", "damaged"),
        ("DROP TABLE job", "damaged"),
    ],
)
def test_a_changed_checkpoint_is_refused(path, change, message):
    shutil.copy(ROOT / "tests/fixtures/checkpoint-1.sqlite", path)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(change)
    assert_refused(path, message)


def test_a_truncated_checkpoint_is_refused(path):
    path.write_bytes((ROOT / "tests/fixtures/checkpoint-1.sqlite").read_bytes()[:9000])
    assert_refused(path, "damaged")


def test_two_runs_cannot_share_a_checkpoint(path):
    with Checkpoint(path, JOB):
        _, errors = counter(path).communicate(timeout=60)
    assert "in use by another run" in errors


def test_a_refusal_in_the_same_process_and_a_copy_leave_the_lock_in_force(path, tmp_path):
    with Checkpoint(path, JOB) as file:
        with pytest.raises(InputError, match="in use by another run"):
            Checkpoint(path, JOB)
        shutil.copy(path, tmp_path / "backup")
        with counter(path) as child:
            opened = child.stdout.readline()
            child.kill()
        assert not opened
        file.save(2, [0, 1])
    assert counted(path) == 2


def test_of_runs_that_start_together_on_a_new_file_one_has_it(path, monkeypatch):
    monkeypatch.setattr(checkpoint, "BUSY_SECONDS", 0)
    together = threading.Barrier(4, timeout=60)

    def start(_):
        together.wait()
        try:
            return Checkpoint(path, JOB)
        except InputError as error:
            assert "in use by another run" in str(error)

    for _ in range(10):
        with ThreadPoolExecutor(4) as threads:
            (winner,) = filter(None, threads.map(start, range(4)))
        with winner:
            winner.save(1, [0])
        assert counted(path) == 1 and list(path.parent.iterdir()) == [path]
        path.unlink()


def test_a_file_system_with_no_locks_of_ours(path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert counted(path) == 0


def test_a_python_that_cannot_serialize(path, monkeypatch):
    plain = type("Plain", (sqlite3.Connection,), {"serialize": None})
    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=plain))
    assert counted(path) == 0


def test_a_windows_share_is_no_host(path):
    share = checkpoint._uri(PureWindowsPath(r"\\server\my share\job"))
    assert share == "file:////server/my%20share/job"
    assert checkpoint._uri(PureWindowsPath(r"C:\runs\job")) == "file:///C:/runs/job"
    counted(path)
    like_a_share = checkpoint._uri(PureWindowsPath(f"/{path}"))  # Linux reads // as /
    with closing(sqlite3.connect(f"{like_a_share}?immutable=1", uri=True)) as database:
        assert database.execute("SELECT count(*) FROM job").fetchone() == (1,)


def test_a_path_that_cannot_be_a_checkpoint(tmp_path):
    for path in tmp_path, tmp_path / "missing" / "file", "", "a\0b", 3:
        with pytest.raises(InputError):
            Checkpoint(path, JOB)
