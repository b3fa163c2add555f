"""`scan`: the pseudoprimes of a test or the solutions of a condition, printed as they are found."""

import argparse
import json
import shutil
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator, MutableSequence
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from cfinite.cli.options import add_let, definitions
from cfinite.errors import InputError
from cfinite.grammar import read_integer
from cfinite.shell import DONE, print_json
from families.cli.jobs import add_job_options
from families.jobs import ProgressBar
from families.primality import Test
from families.questions import Question, as_formula, refuse_unused
from families.scanner.scanning import ENGINES, scan_by_windows

FORMATS = ("table", "plain", "bfile", "csv")
SPOOL_BYTES = 1 << 24
BATCH = 1 << 14  # numbers that are printed at a time


def configure(parser: argparse.ArgumentParser) -> None:
    purpose = "a name such as perrin or 'strong(2)', 0,1,1, or a formula in n: 'n | 2^n+1'"
    parser.add_argument("test", metavar="TEST", help=purpose)
    parser.add_argument("--to", required=True, metavar="X", help="the last number: 1e9, 10^9")
    parser.add_argument("--from", dest="start", default="1", metavar="Y", help="the first number")
    parser.add_argument(
        "--format", choices=FORMATS, help="default: table on a terminal, and otherwise plain"
    )
    parser.add_argument("--count", action="store_true", help="print only how many there are")
    parser.add_argument("--plot", metavar="FILE", help="draw count against bound: .png .svg .pdf")
    parser.add_argument(
        "--engine", choices=ENGINES, default="sieve", help="reference tests each number in turn"
    )
    add_let(parser)
    add_job_options(parser)


def run(args: argparse.Namespace) -> int:
    let = definitions(args)
    question = as_formula(args.test, let)
    refuse_unused(question, let)
    start, to = read_integer(args.start, "--from", 0), read_integer(args.to, "--to", 0)
    _check_output(args)
    bounds: MutableSequence[int] = array("Q") if to < 2**64 else []  # 8 bytes each, if they fit
    with ProgressBar("scan", "n") as bar:

        def progress(done: int, total: int) -> None:
            sys.stdout.flush()
            bar(done, total)

        def in_batches(windows: Iterable[list[int]]) -> Iterator[list[int]]:
            for found in windows:
                if args.plot is not None:
                    bounds.extend(found)
                for first in range(0, len(found), BATCH):
                    bar.clear()
                    yield found[first : first + BATCH]

        options = args.jobs, args.engine, args.checkpoint, args.scheduler, progress
        with closing(scan_by_windows(question, to, start, *options)) as windows:
            _print(args, question, start, to, in_batches(windows), bar.clear)
    if args.plot is not None:
        from families.plots import plot_counts

        name = str(question) if isinstance(question, Test) else question.name
        title = f"Pseudoprimes of the test {name:.60}" if name else f"Solutions of {question!s:.60}"
        plot_counts(args.plot, title, bounds, start, max(to, 1), f"{_noun(question)}s")
    return DONE


def _check_output(args: argparse.Namespace) -> None:
    if args.format and (args.json or args.count):
        raise InputError(f"--format does not go with {'--json' if args.json else '--count'}")
    if args.plot is not None:
        from families.plots import check_plot

        check_plot(args.plot)
        if args.checkpoint and Path(args.plot).resolve() == Path(args.checkpoint).resolve():
            raise InputError("the plot would overwrite the checkpoint")


def _noun(question: Question) -> str:
    return "pseudoprime" if isinstance(question, Test) or question.name else "solution"


def _print(
    args: argparse.Namespace,
    question: Question,
    start: int,
    to: int,
    batches: Iterator[list[int]],
    clear: Callable[[], None],
) -> None:
    noun, found = _noun(question), chain.from_iterable(batches)
    head: dict[str, object] = (
        {"test": list(question.coefficients)}
        if isinstance(question, Test)
        else {"condition": str(question)}
    )
    if not isinstance(question, Test) and question.name:
        head["name"] = question.name
    head |= {"from": start, "to": to}
    form = args.format or ("table" if sys.stdout.isatty() else "plain")
    if args.count:
        count = sum(map(len, batches))
        clear()
        if args.json:
            print_json(head | {"count": count})
        else:
            print(count)
    elif args.json:
        _print_object(head, f"{noun}s", batches, clear)
    elif form == "table":
        count = _print_table(question, to, found)
        clear()
        print(f"{count or 'no':{',' if count else ''}} {noun}{'s' * (count != 1)}", end=" ")
        print(f"from {start:,} to {to:,}" if start > 1 else f"up to {to:,}")
    elif form == "csv":
        _print_csv(question, found)
    elif form == "bfile":
        sys.stdout.writelines(f"{index} {n}\n" for index, n in enumerate(found, 1))
    else:
        sys.stdout.writelines("%d\n" * len(batch) % tuple(batch) for batch in batches)


def _print_object(
    head: dict[str, object], key: str, batches: Iterator[list[int]], clear: Callable[[], None]
) -> None:
    """Only when the scan is complete, and without holding its numbers in memory."""
    from tempfile import SpooledTemporaryFile

    with SpooledTemporaryFile(SPOOL_BYTES, "w+") as numbers:
        count = 0
        for batch in batches:
            numbers.write(", " * bool(count) + ", ".join(map(str, batch)))
            count += len(batch)
        clear()
        numbers.seek(0)
        sys.stdout.write(json.dumps(head | {"count": count, key: []})[:-2])
        shutil.copyfileobj(numbers, sys.stdout)
        print("]}")


def _print_table(question: Question, to: int, found: Iterator[int]) -> int:
    noun = _noun(question)
    count, width = 0, max(len(noun), len(str(to)))
    for count, n in enumerate(found, 1):
        if count == 1:
            print(f"{'#':>6}  {noun:>{width}}  factors")
        factors, family = _factors(n), _family(question, n)
        mark = f"  in the family {family}" if family else ""
        print(f"{count:>6}  {n:>{width}}  {factors:<{16 if mark else 0}}{mark}")
    return count


def _print_csv(question: Question, found: Iterator[int]) -> None:
    import csv

    first = list(islice(found, 1))  # so that a refused checkpoint prints nothing
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(("index", _noun(question), "factors", "family"))
    for index, n in enumerate(chain(first, found), 1):
        rows.writerow((index, n, _factors(n), _family(question, n)))


def _family(question: Question, n: int) -> str | None:
    """The catalogue's family that n belongs to. It has families only for tests."""
    if not isinstance(question, Test):
        return None
    from families.family import known_family

    return known_family(question, n)


def _factors(n: int) -> str:
    """With any that was too hard to split in brackets."""
    from cfinite.factoring import quick_factors
    from families.primality import is_prime

    powers = (
        (str(p) if is_prime(p) else f"({p})") + (f"^{e}" if e > 1 else "")
        for p, e in quick_factors(n)
    )
    return " * ".join(powers) or "1"
