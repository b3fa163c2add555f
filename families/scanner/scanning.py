"""`scan`: units go out in order, and a window's results come out when its last part is in.

A checkpoint has one record [scheme, low, high, part, parts, solutions] for each unit done. A
part 0 begins a window, and drops any window before it that was left unfinished. So reading the
records again gives the same results in the same order, and ends where the work is to go on.
"""

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, compress
from operator import ne

from cfinite.errors import InputError
from cfinite.notes import understood
from cfinite.rationals import whole_number
from families.jobs import Checkpoint, check_workers, execute
from families.primality import Test
from families.questions import Names, Question, QuestionLike, as_formula, refuse_unused
from families.scanner import units
from families.scanner.problems import problem_of
from families.scanner.unions import Union, perform
from families.scanner.units import Engine, Unit

ENGINES = ("sieve", "reference")
MAX_BOUND = 10**100  # each prime in the range has to be proved prime
MAX_HELD = 1 << 21  # the solutions of a window; one that has more is split
SPLIT = 16
THREAD_SECONDS, THREAD_RESULTS = 20.0, 20_000  # past either, processes repay their start


def scan(
    test: QuestionLike,
    to: int,
    *,
    start: int = 1,
    jobs: int | None = None,
    engine: Engine = "sieve",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    let: Names = None,
) -> Generator[int, None, None]:
    """Every pseudoprime of a test, or solution of a formula in n, from `start` to `to` inclusive.

    They come in ascending order, each confirmed by FLINT. `let` names a condition's sequences.
    The work is done on `jobs` cores, by default all, or on the Dask cluster at `scheduler`. With a
    `checkpoint` file, a later call gives what was saved and then goes on, also to a larger `to`.
    `progress` is called with the numbers done and the numbers in all. The "reference" engine tests
    each number in turn, and so does the sieve past 10^17.

    >>> list(scan("lucas", 4000, start=1000))
    [2465, 2737, 3745]
    >>> list(scan("n | 2^n+1", 200))
    [1, 3, 9, 27, 81, 171]
    >>> list(scan("strong(2)", 5000))
    [2047, 3277, 4033, 4681]
    """
    options = jobs, engine, checkpoint, scheduler, progress
    return _each(scan_by_windows(test, to, start, *options, let))


def _each(windows: Generator[list[int], None, None]) -> Generator[int, None, None]:
    with closing(windows):
        for found in windows:
            yield from found


def scan_by_windows(
    test: QuestionLike,
    to: int,
    start: int,
    jobs: int | None,
    engine: Engine,
    checkpoint: str | os.PathLike[str] | None,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
    let: Names = None,
) -> Generator[list[int], None, None]:
    """The numbers of `scan`, in lists. Where they are dense, that is much quicker to print."""
    question = as_formula(test, let)
    refuse_unused(question, let)
    start = whole_number(start, "a scan's start", 0, MAX_BOUND)
    to = whole_number(to, "a scan's end", 0, MAX_BOUND)
    if start > max(to, 1):
        raise InputError(f"the scan's start, {start}, is past its end, {to}")
    if engine not in ENGINES:
        raise InputError(f"the engine is 'sieve' or 'reference', not {engine!r}")
    if progress is not None and not callable(progress):
        raise InputError("progress is a function of the numbers done and the numbers in all")
    check_workers(jobs, scheduler)
    union = _union_of(question, engine)
    start = max(start, union.first)
    if union.engine == "sieve" and to - start > 10**6 and not union.is_sieved(to - 10**6):
        understood("past 10^17 each number is tested in turn, which is far slower")
    return _Scan(union, engine, start, to, jobs, scheduler, progress).run(checkpoint)


def _union_of(question: Question, engine: Engine) -> Union:
    if isinstance(question, Test):
        return Union.of(problem_of(question), engine)
    from families.scanner.formulas import union_of  # a test starts without it

    return union_of(question, engine)


@dataclass
class _State:
    """What is known so far: all below `position`, and the parts of a window up to `last`."""

    position: int
    last: Unit | None = None
    found: list[int] = field(default_factory=list)  # in sorted runs, which are quick to merge
    count: int = 0  # of the results of all units

    @property
    def end(self) -> int:
        """The last number that a window has been chosen for."""
        return self.last.high if self.last else self.position - 1

    def unfinished(self) -> list[Unit]:
        if self.last is None:
            return []
        low, high, done, parts = self.last
        return [Unit(low, high, part, parts) for part in range(done + 1, parts)]

    def add(self, unit: Unit, found: list[int]) -> list[int]:
        """Take in a unit. Returns the window's solutions if that completes it."""
        if unit.part == 0:
            self.found = []
        self.found += found
        self.last, self.count = unit, self.count + len(found)
        if unit.part + 1 < unit.parts:
            return []
        self.position, self.last = unit.high + 1, None
        self.found.sort()
        return list(compress(self.found, map(ne, self.found, chain([None], self.found))))

    def is_crowded(self, unit: Unit) -> bool:
        """Whether the window's solutions, at the rate of the parts before this, are too many."""
        share = max(1 / SPLIT, unit.part / unit.parts)
        return unit.part > 0 and len(self.found) > MAX_HELD * share

    def reached(self) -> int:
        if self.last is None:
            return self.position
        low, high, part, parts = self.last
        return low + (high - low + 1) * (part + 1) // parts


@dataclass(frozen=True)
class _Scan:
    union: Union
    engine: Engine  # the one that was asked for
    start: int
    to: int
    jobs: int | None
    scheduler: str | None
    progress: Callable[[int, int], None] | None

    def run(self, path: str | os.PathLike[str] | None) -> Generator[list[int], None, None]:
        job = {"command": "scan", "engine": self.engine, "from": self.start}
        state = _State(self.start)
        with Checkpoint(path, job | self.union.description) as file:
            scheme = None
            for record in file.results():
                scheme, *unit, found = record
                yield [n for n in state.add(Unit(*unit), found) if n <= self.to]
                if state.position > self.to:
                    break
            if state.last and (state.last.high > self.to or scheme != self._scheme(state.last)):
                state.last = None
            self._report(state)
            yield from self._advance(state, file, self.to, None)

    def _advance(
        self, state: _State, file: Checkpoint, to: int, widest: int | None
    ) -> Iterator[list[int]]:
        """Go on to `to`. The pool is started anew after a crowded window, or to change its kind."""
        while state.position <= to:
            threads, crowded = self._threads_suffice(state), None
            if not threads and self.scheduler is None:
                self.union.prepare(state.position, to)
            results = execute(
                partial(perform, self.union, units.all_schemes()),
                chain(state.unfinished(), self.union.plan(state.end + 1, to, widest)),
                jobs=self.jobs,
                scheduler=self.scheduler,
                threads=threads,
            )
            with closing(results):
                for unit, found in results:
                    if found is None or state.is_crowded(unit):
                        crowded, state.last = unit, None
                        break
                    ready = state.add(unit, found)
                    file.save(state.position, [[self._scheme(unit), *unit, found]])
                    yield ready
                    self._report(state)
                    if threads and state.count > THREAD_RESULTS:
                        break
            if crowded:
                narrower = (crowded.high - crowded.low) // SPLIT + 1
                # If it is itself a piece of a window, the other pieces are as crowded.
                yield from self._advance(state, file, to if widest else crowded.high, narrower)

    def _scheme(self, unit: Unit) -> object:
        return self.union.scheme(unit.low, unit.high)

    def _threads_suffice(self, state: _State) -> bool:
        """Threads start at once, but only the kernel runs in parallel: FLINT holds the GIL."""
        return (
            self.union.engine == "sieve"
            and self.union.is_sieved(self.to)
            and state.count <= THREAD_RESULTS
            and self.union.seconds(state.position, self.to) < THREAD_SECONDS
        )

    def _report(self, state: _State) -> None:
        if self.progress:
            total = max(0, self.to - self.start + 1)
            self.progress(min(total, state.reached() - self.start), total)
