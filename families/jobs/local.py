"""Pools on this machine: threads for code that releases the GIL, and processes for the rest.

The processes are not those of `multiprocessing`, which runs the user's script again in each one
(or forks a process that has threads) and leaves them behind after kill -9.
"""

import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

from families.jobs.worker import READY

ATTEMPTS = 3  # a unit that takes down this many workers is itself the cause
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from families.jobs.worker import serve; serve()"

Unit = TypeVar("Unit")
Result = TypeVar("Result")
_this_thread = threading.local()  # in a pool's thread, `closed` is the event of that pool


def pause(seconds: float) -> None:
    """Sleep, unless the thread's pool closes. Ctrl-C itself reaches only the main thread."""
    if (closed := getattr(_this_thread, "closed", None)) is None:
        time.sleep(seconds)
    elif closed.wait(seconds):
        raise ChildProcessError("the pool is closed")


def apart(function: Callable[[Unit], Result], unit: Unit, settings: Mapping[str, str]) -> Result:
    """One call in a process of its own, with these environment variables. It stops when we do."""
    pause(0)
    with closing(Processes(1, settings)) as pool:
        future = pool._threads.submit(pool._call, function, unit)
        while not wait([future], timeout=0.05).done:
            pause(0)
        return future.result()


class Threads:
    def __init__(self, count: int) -> None:
        self._count = count
        self._closed = threading.Event()
        self._threads = ThreadPoolExecutor(
            count, initializer=partial(setattr, _this_thread, "closed", self._closed)
        )

    def size(self) -> int:
        return self._count

    def submit(self, function: Callable[[Unit], Result], unit: Unit) -> Callable[[], Result]:
        return self._threads.submit(function, unit).result

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)


class Processes(Threads):
    """Each thread hands its units to a process of its own, and waits."""

    def __init__(self, count: int, settings: Mapping[str, str] | None = None) -> None:
        super().__init__(count)
        self._settings = settings
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()

    def submit(self, function: Callable[[Unit], Result], unit: Unit) -> Callable[[], Result]:
        return super().submit(partial(self._call, function), unit)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for worker in self._workers.values():
                worker.kill()
        super().close()
        for worker in self._workers.values():
            _bury(worker)

    def _call(self, function: Callable[[Unit], Result], unit: Unit) -> Result:
        request = pickle.dumps((function, unit))
        for _ in range(ATTEMPTS):
            worker = self._worker()
            assert worker.stdin and worker.stdout
            try:
                pickle.dump(request, worker.stdin)
                worker.stdin.flush()
                error, result = pickle.load(worker.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                _bury(worker)
                continue
            if error is not None:
                raise error
            return result  # type: ignore[no-any-return]
        raise ChildProcessError(f"{ATTEMPTS} workers died on one unit of work; is memory short?")

    def _worker(self) -> subprocess.Popen[bytes]:
        thread = threading.get_ident()
        with self._lock:
            pause(0)
            if thread in self._workers and self._workers[thread].returncode is None:
                return self._workers[thread]
            worker = self._workers[thread] = subprocess.Popen(
                [sys.executable, "-c", _SERVE, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._settings,
                # In a group of its own, so that Ctrl-C is ours alone.
                process_group=0 if sys.platform != "win32" else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        assert worker.stdout
        any(line.endswith(READY) for line in worker.stdout)  # skips what Python's start-up printed
        return worker


def _bury(worker: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), worker:  # leaving closes the pipes, which may be broken, and waits
        worker.kill()
    worker.wait()
