"""`hunt`: rank tests, or list a proved family for each."""

import argparse
from functools import partial
from typing import Any

from cfinite.cli.publishing import add_integer
from cfinite.errors import InputError
from cfinite.grammar import read_integer
from cfinite.shell import DONE, print_json
from families.cli.jobs import add_job_options
from families.hunting import Box, Compositions, Patterns, Ranked, hunt
from families.hunting.ranking import MAX_TOP
from families.hunting.route import Route
from families.hunting.spaces import Space
from families.jobs import ProgressBar
from families.plots import check_plot, plot_box


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s --order K --coefficients LO..HI [options]"
    add, number = _group(parser, "which tests: a box, compositions, or forbidden patterns")
    add("--order", metavar="K", help="the order; for a box, also a range such as 2..4")
    add("--coefficients", metavar="LO..HI", help="the box of c1..ck, with ck not 0")
    number("--compositions", 1, metavar="N", help="positive c1..ck with sum N; --order allows 0")
    add("--alphabet", metavar="LETTERS", help="circular words in these letters, which avoid")
    number("--patterns", 1, metavar="M", help="up to M patterns (default 2),")
    number("--length", 1, metavar="L", help="each of up to L letters (default 3)")
    number("--sample", 1, metavar="N", help="try only N of the tests")
    number("--seed", 0, metavar="S", help="which sample (default 0)")
    add, number = _group(parser, "the ranking")
    number("--to", 4, metavar="X", help="look for pseudoprimes up to X (default 10^6)")
    number("--top", 1, metavar="N", help="how many tests to show (default 10)")
    add("--by", choices=["first", "fewest"], help="latest first pseudoprime (default), or fewest")
    add("--plot", metavar="FILE", help="draw the first pseudoprimes over a box of order 2")
    add, number = _group(parser, "an atlas instead (where --to adds base cases)")
    add("--families", action="store_true", help="the simplest proved family of each test")
    number("--max-multiplier", 1, metavar="M", help="as for discover")
    number("--max-prime", 1, metavar="P", help="as for discover")
    add("--format", choices=["plain", "markdown"], help="a test a line (default), or a table")
    add_job_options(parser)


def _group(parser: argparse.ArgumentParser, title: str) -> tuple[Any, Any]:
    group: Any = parser.add_argument_group(title)
    return group.add_argument, partial(add_integer, group)


def run(args: argparse.Namespace) -> int:
    space = _space(args)
    if args.sample is None:
        _refuse(args, "seed", "without --sample")
    workers = {"jobs": args.jobs, "checkpoint": args.checkpoint, "scheduler": args.scheduler}
    if args.families:
        from families.cli.atlas import show_atlas

        _refuse(args, "by plot", "with --families")
        show_atlas(args, Route.through(space, args.sample, args.seed or 0), workers)
    else:
        _refuse(args, "max_multiplier max_prime format", "without --families")
        _rank(args, space, workers)
    return DONE


def _rank(args: argparse.Namespace, space: Space, workers: dict[str, Any]) -> None:
    to, top = args.to or 10**6, args.top or 10
    if args.plot is not None:
        if not isinstance(space, Box) or (space.order, space.max_order) != (2, None) or args.sample:
            raise InputError("--plot draws a whole box of --order 2")
        if space.size > MAX_TOP:
            raise InputError(f"--plot draws a box of at most {MAX_TOP:,} tests")
        check_plot(args.plot)
    with ProgressBar("hunt", "tests") as bar:
        ranking = hunt(
            space,
            to=to,
            top=top if args.plot is None else space.size,
            by=args.by or "first",
            sample=args.sample,
            seed=args.seed or 0,
            progress=bar,
            **workers,
        )
    if args.json:
        print_json({"tests": [_as_json(ranked) for ranked in ranking[:top]], "to": to})
    else:
        _print_table([_as_row(ranked, to) for ranked in ranking[:top]])
    if args.plot is not None:
        plot_box(args.plot, {r.test.coefficients: r.first_pseudoprime for r in ranking}, to)


def _as_json(ranked: Ranked) -> dict[str, object]:
    extra = {"count": ranked.count, "avoid": ranked.avoid}
    row = {"test": ranked.test.coefficients, "first_pseudoprime": ranked.first_pseudoprime}
    return row | {key: value for key, value in extra.items() if value is not None}


def _as_row(ranked: Ranked, to: int) -> dict[str, str]:
    row = {"test": str(ranked.test)}
    if ranked.count is not None:
        row[f"pseudoprimes to {to:,}"] = str(ranked.count)
    row["first pseudoprime"] = str(ranked.first_pseudoprime or f"none to {to:,}")
    return row | ({"avoid": ",".join(ranked.avoid)} if ranked.avoid else {})


def _print_table(rows: list[dict[str, str]]) -> None:
    if not rows:
        print("no test")
        return
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _space(args: argparse.Namespace) -> Space:
    if args.alphabet is not None:
        _refuse(args, "order coefficients compositions", "with --alphabet")
        return Patterns(args.alphabet, args.patterns or 2, args.length or 3)
    _refuse(args, "patterns length", "without --alphabet")
    if args.compositions is not None:
        _refuse(args, "coefficients", "with --compositions")
        parts = None if args.order is None else read_integer(args.order, "--order")
        return Compositions(args.compositions, parts)
    if args.order is None or args.coefficients is None:
        raise InputError(
            "say where to hunt: --order K --coefficients LO..HI, --compositions N, "
            "or --alphabet LETTERS"
        )
    order, last = _range(args.order, "--order")
    low, high = _range(args.coefficients, "--coefficients")
    return Box(order, low, high, None if last == order else last)


def _range(text: str, option: str) -> tuple[int, int]:
    low, dots, high = text.partition("..")
    return read_integer(low, option), read_integer(high if dots else low, option)


def _refuse(args: argparse.Namespace, names: str, when: str) -> None:
    for name in names.split():
        if getattr(args, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} has no meaning {when}")
