"""Units of work go out to a pool, a few ahead, and their results come back in order.

Because results are in order, one position says all that is done, and that is what a checkpoint
stores. Because the look-ahead is bounded, memory does not depend on the number of units.
"""

import os
import re
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Protocol, TypeVar

from cfinite.errors import InputError
from cfinite.rationals import whole_number

MAX_JOBS = 1024
AHEAD = 4  # units in flight for each worker: one slow unit should not leave the others idle

Unit = TypeVar("Unit")
Result = TypeVar("Result")


class Pool(Protocol):
    def size(self) -> int:
        """How many units can run at once, just now."""

    def submit(self, function: Callable[[Unit], Result], unit: Unit) -> Callable[[], Result]:
        """Start a unit. Calling what is returned waits for its result."""

    def close(self) -> None:
        """Drop the units that are left, and free the workers."""


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    """Refuse a bad choice of workers. A generator calls this early, before its first result."""
    if jobs is not None:
        whole_number(jobs, "the number of jobs", 1, MAX_JOBS)
    if scheduler is None:
        return
    if jobs is not None:
        raise InputError("give a number of jobs or a scheduler, not both: a cluster has its own")
    # Dask would fill in a missing host or port, or start a cluster of its own.
    pattern = r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})"
    address = re.fullmatch(pattern, scheduler) if isinstance(scheduler, str) else None
    if not address or not 0 < int(address[4]) < 2**16:
        raise InputError(f"a scheduler's address is tcp://HOST:PORT, not {scheduler!r}")


def cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def execute(
    function: Callable[[Unit], Result],
    units: Iterable[Unit | None],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    threads: bool = False,
) -> Generator[tuple[Unit, Result], None, None]:
    """Each unit with function(unit), in the order of the units, which are drawn only as needed.

    The work is done on a Dask cluster if `scheduler` is given, and otherwise on `jobs` cores, by
    default all. One job, or a single unit, stays in this process. `threads` is for a function that
    releases the GIL; without it, the function and the units must pickle. A unit may run twice if
    its worker dies. Closing the generator stops the workers.

    Units that depend on earlier results may put None in the stream, to be asked again after the
    next result. If none is due, that ends the stream.
    """
    check_workers(jobs, scheduler)
    jobs, rest = int(jobs or cores()), iter(units)
    alone = scheduler is None and jobs == 1
    first = list(islice(rest, 1 if alone else 2))
    rest = chain(first, rest)
    if not first or first[0] is None or (scheduler is None and len(first) == 1):
        yield from ((unit, function(unit)) for unit in _ready(rest))
        return
    with closing(_pool(jobs, scheduler, threads)) as pool:
        running: deque[tuple[Unit, Callable[[], Result]]] = deque()
        while True:
            for unit in _ready(islice(rest, max(0, AHEAD * pool.size() - len(running)))):
                running.append((unit, pool.submit(function, unit)))
            if not running:
                return
            unit, wait = running.popleft()
            yield unit, wait()


def _ready(units: Iterator[Unit | None]) -> Iterator[Unit]:
    for unit in units:
        if unit is None:
            return
        yield unit


def _pool(jobs: int, scheduler: str | None, threads: bool) -> Pool:
    if scheduler is None:
        from families.jobs.local import Processes, Threads

        return Threads(jobs) if threads else Processes(jobs)
    try:
        from families.jobs.cluster import Cluster
    except ImportError:
        raise InputError(
            "a scheduler needs Dask (the extra cluster): pip install distributed"
        ) from None
    return Cluster(scheduler)
