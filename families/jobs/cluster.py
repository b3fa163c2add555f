"""A pool on a Dask scheduler, which itself gives a dead worker's units to the other workers."""

import asyncio
import logging
import pickle
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import distributed

from cfinite.errors import InputError
from proofs.work import Undecided

CONNECT_SECONDS = 5.0
DESERTED_SECONDS = 120.0  # how long to wait on a cluster that has no worker
POLL_SECONDS = 1.0

Unit = TypeVar("Unit")
Result = TypeVar("Result")
_dask: Any = distributed  # most of it has no annotations


@dataclass(frozen=True)
class _Call:
    """Unpickling it makes the call. The scheduler sees only bytes, so it needs none of our code."""

    function: Callable[[Any], Any]
    unit: object

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, (self.unit,)


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        try:
            self._mismatch = _mismatch("the scheduler", [_ask(address, _scheduler_release)])
        except Exception as error:  # whatever else listens there, Dask may misread in any way
            cause = str(error) or "timed out"
            raise InputError(f"no Dask scheduler answers at {address}: {cause:.200}") from None
        self._client = _dask.Client.__new__(_dask.Client)
        try:
            self._client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            self._client.status = "closed"  # or collecting it would wait, and print a traceback
            cause = self._mismatch or f": {str(error) or 'timed out':.200}"
            raise InputError(f"cannot use the Dask scheduler at {address}{cause}") from None
        names = [name for name in logging.root.manager.loggerDict if name.startswith("distributed")]
        self._logs = [logging.getLogger(name) for name in names]
        for log in self._logs:
            log.addFilter(_without_traceback)
        self._mismatch = self._workers_mismatch()  # now, as such a worker may die of its first unit
        self._threads = 0
        self._counted = -POLL_SECONDS

    def size(self) -> int:
        return max(1, self._count_threads())

    def submit(self, function: Callable[[Unit], Result], unit: Unit) -> Callable[[], Result]:
        self._check_connection()
        future = self._client.submit(pickle.loads, pickle.dumps(_Call(function, unit)), pure=False)
        return partial(self._wait, future)

    def close(self) -> None:
        try:
            self._client.close()
        finally:
            for log in self._logs:
                log.removeFilter(_without_traceback)

    def _wait(self, future: Any) -> Any:
        staffed = time.monotonic()
        while True:
            try:
                return future.result(timeout=POLL_SECONDS)
            except (Exception, CancelledError) as error:
                # The type alone does not tell: a worker may raise TimeoutError or OSError too.
                if future.status == "error":
                    raise self._failed(future.exception()) from None
                if not isinstance(error, TimeoutError):
                    raise self._lost() from None
            self._check_connection()
            if self._count_threads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > DESERTED_SECONDS:
                raise InputError(
                    f"the scheduler has had no worker for {DESERTED_SECONDS:g} seconds; "
                    f"start one, under Dask {_dask.__version__}, with: "
                    f"dask worker {self._address}{self._mismatch}"
                )

    def _count_threads(self) -> int:
        if time.monotonic() - self._counted >= POLL_SECONDS:
            self._check_connection()
            try:
                self._threads = sum(self._client.nthreads().values())
            except (OSError, RuntimeError):
                raise self._lost() from None
            self._counted = time.monotonic()
        return self._threads

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"lost the Dask scheduler at {self._address}{self._mismatch}")

    def _failed(self, error: BaseException) -> Exception:
        """What a worker raised, as an error that a command reports in one line."""
        if isinstance(error, InputError | Undecided):
            return error
        if isinstance(error, distributed.KilledWorker):
            cause = self._workers_mismatch()
            return ChildProcessError(f"several workers died on one unit of work{cause}")
        failure = f"a worker failed ({type(error).__name__}: {error!s:.300})"
        if isinstance(error, OSError | MemoryError):
            return ChildProcessError(failure)
        advice = self._workers_mismatch() or "; they all need this version of perrin-families"
        return InputError(failure + advice)

    def _workers_mismatch(self) -> str:
        with suppress(Exception):
            return self._mismatch or _mismatch("a worker", _ask(self._address, _worker_releases))
        return ""


def _mismatch(who: str, releases: list[str]) -> str:
    """The end of a message, if another release of Dask may be the cause. Near ones can work."""
    ours = _dask.__version__
    for release in set(releases) - {ours}:
        return f"; {who} has Dask {release} and this program has {ours}, but they need the same"
    return ""


def _ask(address: str, question: Callable[[Any], Awaitable[Result]]) -> Result:
    """A Client alone would wait for ever on a port that accepts and then says nothing."""

    async def ask() -> Result:
        security = _dask.Security().get_connection_args("client")
        async with (
            asyncio.timeout(CONNECT_SECONDS),
            _dask.rpc(address, connection_args=security, timeout=CONNECT_SECONDS) as peer,
        ):
            return await question(peer)

    with ThreadPoolExecutor(1) as thread:  # in a notebook, this thread has a loop already
        return thread.submit(asyncio.run, ask()).result()


async def _scheduler_release(peer: Any) -> str:
    if (kind := (await peer.identity())["type"]) != "Scheduler":
        raise ConnectionError(f"it is a {kind}")
    return str((await peer.versions())["packages"]["distributed"])


async def _worker_releases(peer: Any) -> list[str]:
    answers = await peer.broadcast(msg={"op": "versions"}, on_error="ignore")
    return [answer["packages"]["distributed"] for answer in answers.values()]


def _without_traceback(record: logging.LogRecord) -> bool:
    """Dask logs tracebacks when it loses a connection, which we report in one line."""
    return not record.exc_info
