"""`check TEST-or-CONDITION FAMILY-or-NUMBER ...`"""

from argparse import ArgumentParser, Namespace
from functools import partial

from cfinite.cli.options import definitions
from cfinite.cli.publishing import add_limit, save_certificate
from cfinite.errors import InputError
from cfinite.shell import Once
from families.cli import verdicts
from families.pairing import holds_a_family, paired
from families.questions import as_question
from families.results import certificate_of
from families.verbs import check


def configure(parser: ArgumentParser) -> None:
    verdicts.add_question(parser)
    parser.add_argument("families", metavar="FAMILY", nargs="*", help="a family, or a number")
    purpose = "more of them, one a line, or a b-file or CSV column of numbers; - is standard input"
    parser.add_argument("--file", action=Once, metavar="FILE", help=purpose)
    verdicts.add_column(parser)
    verdicts.add_given(parser)
    parser.add_argument("--certificate", metavar="FILE", help="write the certificate to FILE")
    add_limit(parser)


def run(args: Namespace) -> int:
    if args.column is not None and args.file is None:
        raise InputError("--column goes with --file")
    let = definitions(args)
    question = as_question(args.test, let)
    asked = verdicts.read_families(args, question, args.file)
    if not asked and not holds_a_family(question):
        raise InputError("give a family or a number to check, or --file")
    # All is read before anything is decided, so that bad input stops the command at once.
    for family in asked:
        paired(question, family, None, None)
    own = partial(check, question, let=let, given=args.given)
    results = []
    for decide in [partial(check, question, family) for family in asked] or [own]:
        results.append(decide(limit=args.limit))
        if not args.json:
            print(results[-1])
    save_certificate(args.certificate, certificate_of(results))
    if args.json:
        verdicts.print_results(results)
    return verdicts.exit_code(results)
