"""`hunt`: rank tests, or list a proved family for each."""

import argparse
from typing import Any

from cfinite.errors import InputError
from cfinite.grammar import read_integer
from cfinite.shell import DONE, print_json
from families.cli.jobs import add_job_options
from families.hunting import Box, Compositions, Patterns, Ranked, hunt
from families.hunting.ranking import MAX_TOP
from families.hunting.spaces import Space
from families.jobs import ProgressBar
from families.plots import check_plot, plot_box

MAX_PLOT_SIDE = 316  # so that a ranking can hold the whole box


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s --order K --coefficients LO..HI [options]"
    add = parser.add_argument_group("which tests: a box, compositions, or patterns").add_argument
    add("--order", metavar="K", help="the order; for a box, also a range such as 2..4")
    add("--coefficients", metavar="LO..HI", help="the box of c1..ck, with ck not 0")
    add("--compositions", metavar="N", help="positive c1..ck with sum N; with --order, also zeros")
    add("--alphabet", metavar="LETTERS", help="circular words in these letters, which avoid")
    add("--patterns", metavar="M", help="up to M patterns (default: 2),")
    add("--length", metavar="L", help="each of up to L letters (default: 3)")
    add("--sample", metavar="N", help="try only N of the tests")
    add("--seed", metavar="S", help="which sample (default: 0)")
    add = parser.add_argument_group("the ranking").add_argument
    add("--to", metavar="X", help="look for pseudoprimes up to X (default: 10^6)")
    add("--top", metavar="N", help="how many tests to show (default: 10)")
    add("--by", choices=["first", "fewest"], help="latest first pseudoprime (default), or fewest")
    add("--plot", metavar="FILE", help="draw the first pseudoprimes over a box of order 2")
    add_job_options(parser)


def run(args: argparse.Namespace) -> int:
    space = _space(args)
    if args.sample is None:
        _refuse(args, "seed", "without --sample")
    shared = {
        "sample": _number(args, "sample", None),
        "seed": _number(args, "seed", 0),
        "jobs": args.jobs,
        "checkpoint": args.checkpoint,
        "scheduler": args.scheduler,
    }
    _rank(args, space, shared)
    return DONE


def _rank(args: argparse.Namespace, space: Space, shared: dict[str, Any]) -> None:
    to, top = _number(args, "to", 10**6), _number(args, "top", 10, 1, MAX_TOP)
    if args.plot is not None:
        if space != Box(2, *_range(args.coefficients or "1", "--coefficients")) or args.sample:
            raise InputError("--plot draws a whole box of --order 2")
        if space.size > MAX_PLOT_SIDE**2:
            raise InputError(f"--plot draws a box with a side of at most {MAX_PLOT_SIDE}")
        check_plot(args.plot)
    with ProgressBar("hunt", "tests") as bar:
        wanted = top if args.plot is None else space.size
        ranking = hunt(space, to=to, top=wanted, by=args.by or "first", progress=bar, **shared)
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
        return Patterns(args.alphabet, _number(args, "patterns", 2), _number(args, "length", 3))
    _refuse(args, "patterns length", "without --alphabet")
    if args.compositions is not None:
        _refuse(args, "coefficients", "with --compositions")
        return Compositions(_number(args, "compositions", 0), _number(args, "order", None))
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


def _number(args: argparse.Namespace, name: str, default: int | None, *limits: int) -> Any:
    text = getattr(args, name)
    return default if text is None else read_integer(text, _flag(name), *limits)


def _refuse(args: argparse.Namespace, names: str, when: str) -> None:
    for name in names.split():
        if getattr(args, name) is not None:
            raise InputError(f"{_flag(name)} has no meaning {when}")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
