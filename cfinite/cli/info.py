"""`info SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite import display
from cfinite.cli.options import SEQUENCE, describe, print_exact
from cfinite.reading import as_sequence
from cfinite.shell import DONE
from cfinite.symbolic import MAX_CLOSED_ORDER


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("sequence", metavar="SEQUENCE", help=SEQUENCE)


def run(args: Namespace) -> int:
    sequence = as_sequence(args.sequence)
    function = display.quotient(*sequence.generating_function())
    closed = None
    if sequence.order <= MAX_CLOSED_ORDER:
        closed = str(sequence.to_sympy()).replace("**", "^")
    if args.json:
        print_exact(describe(sequence) | {"generating_function": function, "closed_form": closed})
    else:
        print(f"recurrence:  {sequence}")
        print(f"g.f.:        {function}")
        print(f"closed form: {closed or f'found only up to order {MAX_CLOSED_ORDER}'}")
    return DONE
