"""`classify TEST SHAPE`"""

from argparse import ArgumentParser, Namespace

from cfinite import shell
from cfinite.cli.options import definitions
from cfinite.cli.publishing import add_proof_options
from cfinite.errors import InputError
from families.cli.verdicts import add_given, add_question, exit_code, show_proofs
from families.pairing import paired
from families.questions import as_question
from families.results import Result
from families.verbs import classify
from proofs.shapes import single, within

_WIDTH = {1: 64, 2: 32}  # exponents on each axis of a plot, by the number of variables


def configure(parser: ArgumentParser) -> None:
    add_question(parser)
    parser.add_argument("shape", metavar="SHAPE", nargs="?", help='such as "13*2^e" or "2^i*3^j"')
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the grid of exponents (.png, .pdf, .svg)"
    )
    add_given(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    let = definitions(args)
    question = as_question(args.test, let)
    if args.plot:
        from families.plots import check_plot

        family = paired(question, args.shape, let, args.given).family
        if not family or not family.shape or len(family.starts) not in _WIDTH:
            raise InputError("--plot draws a product of powers with one or two variables")
        check_plot(args.plot)
    result = classify(question, args.shape, let=let, given=args.given, limit=args.limit)
    show_proofs(args, [result])
    if args.json:
        shell.print_json({"holds_for": None, **result.as_json()})
    if args.plot and result:
        _plot(args.plot, result)
    return exit_code([result])


def _plot(path: str, result: Result) -> None:
    from families.plots import plot_grid

    assert result.family
    starts = result.family.starts
    boxes = [tuple((r["start"], r["step"]) for r in box.values()) for box in result.holds_for or []]
    plot_grid(
        path,
        f"{result.family} for {f'the test {result.test}' if result.test else result.condition}",
        {name: range(start, start + _WIDTH[len(starts)]) for name, start in starts.items()},
        lambda *point: any(within(single(point), box) for box in boxes),
    )
