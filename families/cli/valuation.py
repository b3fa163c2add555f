"""`valuation EXPRESSION [FAMILY] --prime P`"""

from argparse import ArgumentParser, Namespace

from cfinite import shell
from cfinite.cli.options import add_let, definitions
from cfinite.cli.publishing import add_integer, add_proof_options
from families.cli.verdicts import exit_code, show_proofs
from families.verbs import valuation


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPRESSION", help='in n, such as "3^n-1"')
    purpose = 'such as "2^i" or "2^i*(2j+1)"; by default all n >= 1'
    parser.add_argument("family", metavar="FAMILY", nargs="?", help=purpose)
    add_integer(parser, "--prime", 2, required=True, metavar="P", help="the prime")
    add_let(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    let = definitions(args)
    result = valuation(args.expression, args.family, prime=args.prime, let=let, limit=args.limit)
    show_proofs(args, [result])
    if args.json:
        shell.print_json(result.as_json())
    return exit_code([result])
