"""`prove IDENTITY --let a=SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import add_let, definitions, print_exact, report
from cfinite.cli.publishing import add_proof_options
from cfinite.proving import prove
from cfinite.shell import DONE, REFUTED
from proofs import Undecided


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "identity",
        metavar="IDENTITY",
        help="'A = B', 'A | B' or 'A = B (mod m)', then conditions: n >= 3, n even, n = 1 mod 3",
    )
    add_let(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    try:
        result = prove(args.identity, definitions(args), limit=args.limit)
    except Undecided:
        if args.json:
            print_exact({"verdict": "undecided"})
        raise
    summary: dict[str, object] = {"verdict": result.verdict, "statement": result.statement}
    if not result:
        summary["counterexample"] = {"n": result.counterexample}
    report(args, [result], summary)
    return DONE if result else REFUTED
