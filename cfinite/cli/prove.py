"""`prove IDENTITY --let a=SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import add_let, definitions, print_exact, report
from cfinite.cli.publishing import add_proof_options
from cfinite.notes import understood
from cfinite.proving import prove
from cfinite.shell import DONE, REFUTED
from cfinite.statements.hints import hints
from cfinite.statements.reach import OutOfScope
from proofs import Undecided


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "identity",
        metavar="IDENTITY",
        help="'A = B', 'A = B = C', 'A | B' or 'A = B (mod m)' in up to four variables, with sums "
        "such as Sum_{k=0..n} (F(k)); then conditions: n >= 3, m >= k, n even, n = 1 mod 3",
    )
    add_let(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    try:
        result = prove(args.identity, definitions(args), limit=args.limit)
    except Undecided as error:
        if args.json:
            reason = {"reason": str(error)} if isinstance(error, OutOfScope) else {}
            print_exact({"verdict": "undecided"} | reason)
        raise Undecided(str(error)) from None
    summary: dict[str, object] = {"verdict": result.verdict, "statement": result.statement}
    if result.conventions:
        summary["conventions"] = result.conventions
    if not result:
        summary["counterexample"] = result.point
        for hint in hints(result):
            understood(hint)
    report(args, [result], summary)
    return DONE if result else REFUTED
