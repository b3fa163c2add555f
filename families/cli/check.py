"""`check TEST FAMILY-or-NUMBER ...`"""

from argparse import ArgumentParser, Namespace

from cfinite.cli.publishing import add_limit, save_certificate
from cfinite.errors import InputError
from families.cli.verdicts import add_test, exit_code, print_results
from families.family import Family
from families.notation import as_test
from families.results import certificate_of
from families.verbs import check


def configure(parser: ArgumentParser) -> None:
    add_test(parser)
    parser.add_argument("families", metavar="FAMILY", nargs="*", help="a family, or a number")
    purpose = "more of them, one a line, or a b-file or CSV column of numbers; - is standard input"
    parser.add_argument("--file", metavar="FILE", help=purpose)
    parser.add_argument("--certificate", metavar="FILE", help="write the certificate to FILE")
    add_limit(parser)


def run(args: Namespace) -> int:
    test, asked = as_test(args.test), list(map(Family, args.families))
    if args.file is not None:
        from families.conjectures import read_conjectures

        asked += read_conjectures(args.file)
    if not asked:
        raise InputError("give a family or a number to check, or --file")
    results = []
    for family in asked:
        results.append(check(test, family, limit=args.limit))
        if not args.json:
            print(results[-1])
    save_certificate(args.certificate, certificate_of(results))
    if args.json:
        print_results(results)
    return exit_code(results)
