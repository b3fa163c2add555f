"""`info SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite import display
from cfinite.cli.options import SEQUENCE, describe, print_exact
from cfinite.errors import InputError
from cfinite.reading import as_sequence
from cfinite.shell import DONE, note


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("sequence", metavar="SEQUENCE", help=SEQUENCE)


def run(args: Namespace) -> int:
    sequence = as_sequence(args.sequence)
    function = display.quotient(*sequence.generating_function())
    try:
        closed = str(sequence.to_sympy()).replace("**", "^")
    except InputError as error:
        closed = None
        note(str(error))
    if args.json:
        print_exact(describe(sequence) | {"generating_function": function, "closed_form": closed})
    else:
        print(f"recurrence:  {sequence}")
        print(f"g.f.:        {function}")
        if closed:
            print(f"closed form: {closed}")
    return DONE
