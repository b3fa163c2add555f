"""`hunt --families`: the atlas as a list, a Markdown table or JSON, and how it was counted."""

import argparse
from collections import Counter
from contextlib import closing
from typing import Any

from cfinite.shell import note, print_json
from families import discovery
from families.hunting.atlas import Entry, Search, atlas
from families.hunting.route import Route
from families.jobs import ProgressBar

ACROSS = 3  # entries in a row of the Markdown table


def show_atlas(args: argparse.Namespace, route: Route, workers: dict[str, Any]) -> None:
    search = Search(
        args.max_multiplier or discovery.MAX_MULTIPLIER,
        args.max_prime or discovery.MAX_PRIME,
        args.to or 0,
    )
    proved: dict[tuple[int, ...], Entry] = {}
    counts = Counter({"tests": 0, "degenerate": 0, "without_family": 0, "repeated": 0})
    with (
        ProgressBar("hunt", "tests") as bar,
        closing(atlas(route, search, progress=bar, **workers)) as entries,
    ):
        for entry in entries:
            counts["tests"] += 1
            if not entry.family:
                counts["degenerate" if entry.degenerate else "without_family"] += 1
            elif entry.test in proved:
                counts["repeated"] += 1
            else:
                proved[entry.test] = entry
                if not args.json and args.format != "markdown":
                    bar.clear()
                    print(f"{_name(entry):<15} {entry.family}", flush=True)
                if len(proved) == args.top:
                    break
    irreducible = sum(entry.irreducible for entry in proved.values())
    if args.json:
        rows = [{"test": e.test, "family": e.family, "verdict": "proved"} for e in proved.values()]
        print_json({"tests": rows, "counts": {**counts, "irreducible": irreducible}})
        return
    if args.format == "markdown":
        _print_markdown(list(proved.values()))
    repeated = f", {counts['repeated']} repeat an earlier one" if counts["repeated"] else ""
    note(
        f"Of {counts['tests']} tests, {len(proved)} have a proved family ({irreducible} with an "
        f"irreducible polynomial){repeated}, {counts['degenerate']} are degenerate, and "
        f"{counts['without_family']} gave none for multipliers up to {search.max_multiplier} "
        f"and primes up to {search.max_prime}."
    )


def _print_markdown(entries: list[Entry]) -> None:
    cells = [f" {_name(entry)} | `{entry.family}` |" for entry in entries]
    cells += [" | |"] * (-len(cells) % ACROSS)
    height = len(cells) // ACROSS
    print("|" + " test | family |" * ACROSS)
    print("|" + " --- | --- |" * ACROSS)
    for row in range(height):
        print("|" + "".join(cells[row::height]), flush=True)


def _name(entry: Entry) -> str:
    return ",".join(map(str, entry.test))
