"""Pools on this machine: threads for code that releases the GIL, and processes for the rest.

The processes are not those of `multiprocessing`, which runs the user's script again in each one
(or forks a process that has threads) and leaves them behind after kill -9.
"""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import TypeVar

ATTEMPTS = 3  # a unit that takes down this many workers is itself the cause
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from families.jobs.worker import serve; serve()"

Unit = TypeVar("Unit")
Result = TypeVar("Result")


class Threads:
    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count)

    def size(self) -> int:
        return self._count

    def submit(self, function: Callable[[Unit], Result], unit: Unit) -> Callable[[], Result]:
        return self._threads.submit(function, unit).result

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)


class Processes(Threads):
    """Each thread hands its units to a process of its own, and waits."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[[Unit], Result], unit: Unit) -> Callable[[], Result]:
        return super().submit(partial(self._call, function), unit)

    def close(self) -> None:
        with self._lock:
            self._closed = True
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
            if self._closed:
                raise ChildProcessError("the pool is closed")
            if thread not in self._workers or self._workers[thread].returncode is not None:
                self._workers[thread] = subprocess.Popen(
                    [sys.executable, "-c", _SERVE, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    process_group=0 if sys.platform != "win32" else None,  # Ctrl-C is ours alone
                )
            return self._workers[thread]


def _bury(worker: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), worker:  # leaving closes the pipes, which may be broken, and waits
        worker.kill()
    worker.wait()
