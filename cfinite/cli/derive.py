"""`derive EXPRESSION --let a=SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import add_let, definitions, describe, report
from cfinite.cli.publishing import add_proof_options
from cfinite.proving import derive
from cfinite.shell import DONE


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPRESSION", help="such as 'a(2n) - a(n)^2'")
    add_let(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    derived = derive(args.expression, definitions(args), limit=args.limit)
    report(args, [derived.proof], describe(derived.sequence))
    return DONE
