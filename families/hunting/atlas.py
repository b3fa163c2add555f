"""The simplest proved family of products of powers for each test in a space.

A test is degenerate if each root is 0 or a root of unity. Its a(n) is then periodic, its families
say nothing, and the atlas leaves it out.
"""

import os
from collections.abc import Generator
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import partial
from typing import NamedTuple

from flint import fmpz_poly

from cfinite.errors import InputError
from families.discovery import discover, why_none
from families.hunting.route import Route, coefficients
from families.jobs import Checkpoint, Progress, check_workers, execute
from families.primality import Test
from families.scanner import scan
from families.verbs import check

UNIT = 4  # tests; each takes a tenth of a second or so


class Entry(NamedTuple):
    test: tuple[int, ...]
    family: str | None
    degenerate: bool
    irreducible: bool


@dataclass(frozen=True)
class Search:
    """The bounds of discovery, which also starts from the pseudoprimes up to `to`."""

    max_multiplier: int
    max_prime: int
    to: int


def atlas(
    route: Route,
    search: Search,
    *,
    jobs: int | None,
    checkpoint: str | os.PathLike[str] | None,
    scheduler: str | None,
    progress: Progress,
) -> Generator[Entry, None, None]:
    """An entry for each place on the route, in order."""
    check_workers(jobs, scheduler)
    job = {"command": "hunt --families", **route.description(), **asdict(search)}
    with Checkpoint(checkpoint, job) as file:
        for test, family, *rest in file.results():
            if family and not check(test, family):  # only the checker may call it proved
                raise InputError(f"the checkpoint {checkpoint} has an unproved family, {family}")
            yield Entry(tuple(test), family, *rest)
        starts = range(file.position or 0, route.length, UNIT)
        progress(starts.start, route.length)
        survey = partial(_survey, route, search)
        with closing(execute(survey, starts, jobs=jobs, scheduler=scheduler)) as results:
            for start, entries in results:
                file.save(start + len(entries), entries)
                yield from entries
                progress(start + len(entries), route.length)


def _survey(route: Route, search: Search, start: int) -> list[Entry]:
    table = route.table(start, min(start + UNIT, route.length))
    return [_entry(Test(coefficients(column) or [0]), search) for column in table.T]


def _entry(test: Test, search: Search) -> Entry:
    _, factors = fmpz_poly([*(-c for c in reversed(test.coefficients)), 1]).factor()
    degenerate = all(f.is_cyclotomic() or f == fmpz_poly([0, 1]) for f, _ in factors)
    family = None
    if not degenerate and not why_none(test):
        found = discover(
            test,
            max_multiplier=search.max_multiplier,
            max_prime=search.max_prime,
            bases=scan(test, search.to, jobs=1),
            top=1,
        )
        proved = (result.family for result in found if result.verdict == "proved")
        family = next((str(f) for f in proved if f and f.shape), None)
    return Entry(test.coefficients, family, degenerate, [e for _, e in factors] == [1])
