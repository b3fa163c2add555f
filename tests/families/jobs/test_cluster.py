"""A real Dask scheduler and two workers, on loopback."""

import json
import logging
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from cfinite.errors import InputError
from families.hunting import Box, hunt
from families.jobs import execute
from families.scanner import scan

distributed = pytest.importorskip("distributed")
cluster = pytest.importorskip("families.jobs.cluster")

ROOT = Path(__file__).parents[3]


@contextmanager
def dask(*words):
    command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def scheduler(folder):
    file = folder / "scheduler.json"
    with dask("scheduler", "--port", "0", "--scheduler-file", file) as process:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        yield process, json.loads(file.read_text())["address"]


def worker(address):
    return dask("worker", address, "--nthreads", "1", "--no-nanny")


def assert_survives_the_loss_of(doomed, address, checkpoint):
    found = []
    for n in scan("perrin", 10**9, scheduler=address, checkpoint=checkpoint):
        doomed.kill()  # at 271441, with later units on both workers
        found.append(n)
    assert (len(found), found[0], found[-1]) == (17, 271441, 970355431)  # OEIS A013998
    assert list(scan("perrin", 10**9, jobs=1, checkpoint=checkpoint)) == found


def assert_failures_are_named(address, monkeypatch):
    for kind, reported, message in [
        ("OSError('the disk is full')", ChildProcessError, "a worker failed.*the disk is full"),
        ("TimeoutError()", ChildProcessError, "a worker failed.*TimeoutError"),
        ("RuntimeError('another scheme')", InputError, "another scheme.*need this version"),
    ]:
        with pytest.raises(reported, match=message):
            list(execute(exec, [f"raise {kind}"], scheduler=address))
    theirs = distributed.__version__
    with monkeypatch.context() as patch:
        patch.setattr(distributed, "__version__", "1.0")
        patch.setattr(distributed.Client, "__init__", lambda *_, **__: 1 / 0)
        with pytest.raises(InputError, match=f"scheduler has Dask {theirs} and this program has 1"):
            list(execute(abs, [1], scheduler=address))
    assert set(cluster._ask(address, cluster._worker_releases)) == {theirs}


def test_a_cluster_from_its_start_to_its_loss(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    with scheduler(tmp_path) as (head, address):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="no worker"):
            patch.setattr(cluster, "DESERTED_SECONDS", 0)
            patch.setattr(cluster, "POLL_SECONDS", 0.1)
            list(execute(abs, [1], scheduler=address))
        with worker(address) as doomed, worker(address):
            with distributed.Client(address) as client:
                client.wait_for_workers(2, timeout=60)
            assert list(execute(len, [(abs, 1), []], scheduler=address)) == [((abs, 1), 2), ([], 0)]
            assert_survives_the_loss_of(doomed, address, tmp_path / "scan.sqlite")
            space = Box(4, 0, 9)
            assert hunt(space, to=10**8, scheduler=address) == hunt(space, to=10**8, jobs=1)
            with pytest.raises(InputError, match="need this version"):
                list(execute(__import__, ["not_installed_there"], scheduler=address))
            assert_failures_are_named(address, monkeypatch)
            with pytest.raises(ConnectionError, match="lost the Dask scheduler"):
                for _ in execute(time.sleep, [0.05] * 1000, scheduler=address):
                    head.kill()
    assert not [record for record in caplog.records if record.exc_info]


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            list(execute(abs, [1], scheduler=address))
