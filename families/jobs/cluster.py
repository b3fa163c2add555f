"""A pool on a Dask scheduler, which itself gives a dead worker's units to the other workers."""

import asyncio
import logging
import pickle
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import distributed

from cfinite.errors import InputError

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
            with ThreadPoolExecutor(1) as thread:  # in a notebook, this thread has a loop already
                thread.submit(asyncio.run, _greet(address)).result()
            self._client = _dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # whatever else listens there, Dask may misread in any way
            cause = str(error) or "timed out"
            raise InputError(f"no Dask scheduler answers at {address}: {cause:.200}") from None
        names = [name for name in logging.root.manager.loggerDict if name.startswith("distributed")]
        self._logs = [logging.getLogger(name) for name in names]
        for log in self._logs:
            log.addFilter(_without_traceback)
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
            except TimeoutError:
                self._check_connection()
            except distributed.KilledWorker:
                raise ChildProcessError("several workers died on one unit of work") from None
            except (CancelledError, OSError):
                raise self._lost() from None
            except (ImportError, AttributeError) as error:
                raise InputError(
                    f"a worker failed ({error}); they all need this version of perrin-families"
                ) from None
            if self._count_threads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > DESERTED_SECONDS:
                raise InputError(
                    f"the scheduler has had no worker for {DESERTED_SECONDS:g} seconds; "
                    f"start one with: dask worker {self._address}"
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
        return ConnectionError(f"lost the Dask scheduler at {self._address}")


async def _greet(address: str) -> None:
    """A Client alone would wait for ever on a port that accepts and then says nothing."""
    security = _dask.Security().get_connection_args("client")
    async with (
        asyncio.timeout(CONNECT_SECONDS),
        _dask.rpc(address, connection_args=security) as peer,
    ):
        if (kind := (await peer.identity())["type"]) != "Scheduler":
            raise ConnectionError(f"it is a {kind}")


def _without_traceback(record: logging.LogRecord) -> bool:
    """Dask logs tracebacks when it loses a connection, which we report in one line."""
    return not record.exc_info
