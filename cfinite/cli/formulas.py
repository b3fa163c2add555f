"""`formulas SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import SEQUENCE, findings, report
from cfinite.cli.publishing import add_integer, add_proof_options
from cfinite.multiplication import multiplication_formula
from cfinite.reading import as_sequence
from cfinite.shell import DONE


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("sequence", metavar="SEQUENCE", help=SEQUENCE)
    purpose = "find a(Pn); may be repeated (default 2 and 3)"
    add_integer(parser, "--multiple", 2, action="append", metavar="P", help=purpose)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    sequence = as_sequence(args.sequence)
    found = [multiplication_formula(sequence, p, limit=args.limit) for p in args.multiple or (2, 3)]
    report(args, found, findings(found))
    return DONE
