"""`period SEQUENCE --mod M`."""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import SEQUENCE, print_exact
from cfinite.cli.publishing import add_integer, add_limit
from cfinite.reading import as_sequence
from cfinite.shell import DONE


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("sequence", metavar="SEQUENCE", help=SEQUENCE)
    add_integer(parser, "--mod", 1, required=True, metavar="M", help="the modulus")
    add_limit(parser)


def run(args: Namespace) -> int:
    sequence = as_sequence(args.sequence)
    preperiod, period = sequence.period(args.mod, limit=args.limit)
    if args.json:
        print_exact({"offset": sequence.offset, "preperiod": preperiod, "period": period})
    else:
        print(f"period {period}, from n = {sequence.offset + preperiod}")
    return DONE
