"""`divisors SEQUENCE` and `divisors EXPRESSION --let a=SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import add_let, definitions, findings, report
from cfinite.cli.publishing import add_proof_options
from cfinite.divisibility import divisors
from cfinite.shell import DONE, note

_USUAL = ("a(n)", "a(2n) - a(n)^2", "a(3n) - a(n)^3")


def configure(parser: ArgumentParser) -> None:
    purpose = f"with --let, an expression; without, a SEQUENCE a, to try {', '.join(_USUAL)}"
    parser.add_argument("subject", metavar="EXPRESSION-or-SEQUENCE", help=purpose)
    add_let(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    names = definitions(args) or {"a": args.subject}
    expressions = (args.subject,) if args.let else _USUAL
    found = [v for text in expressions for v in divisors(text, names, limit=args.limit)]
    if not found:
        note("none: no constant above 1 and no growing power of a prime divides every term")
    report(args, found, findings(found))
    return DONE
