"""`discover TEST`"""

from argparse import ArgumentParser, Namespace

from cfinite import shell
from cfinite.cli.options import definitions
from cfinite.cli.publishing import add_integer, add_limit, save_certificate
from cfinite.errors import InputError
from families import discovery
from families.cli.verdicts import add_column, add_question, exit_code, print_results
from families.jobs.progress import ProgressBar
from families.questions import Question, as_question, refuse_unused
from families.results import certificate_of


def configure(parser: ArgumentParser) -> None:
    add_question(parser)
    for option, letter, default in (
        ("--max-multiplier", "m", discovery.MAX_MULTIPLIER),
        ("--max-prime", "p", discovery.MAX_PRIME),
        ("--max-exponent", "e", discovery.MAX_EXPONENT),
    ):
        purpose = f"search m*p^e up to this {letter} (default {default})"
        add_integer(parser, option, 1, default=default, metavar=letter.upper(), help=purpose)
    add_integer(parser, "--scan-to", 1, metavar="X", help="start also from each solution up to X")
    purpose = "or from those that a scan wrote to FILE"
    parser.add_argument("--bases", action=shell.Once, metavar="FILE", help=purpose)
    add_column(parser)
    add_integer(parser, "--top", 1, metavar="N", help="keep the N simplest")
    parser.add_argument("--certificate", metavar="FILE", help="write the certificate to FILE")
    add_limit(parser)


def run(args: Namespace) -> int:
    if args.column is not None and args.bases is None:
        raise InputError("--column goes with --bases")
    test = as_question(args.test, let := definitions(args))
    refuse_unused(test, let)
    if (reason := discovery.why_none(test)) and (args.scan_to or args.bases is not None):
        shell.note(f"note: the base cases are not needed. {reason}")
    bases = [] if reason else _bases(test, args)
    with ProgressBar("discover", "cases") as bar:
        found = discovery.discover(
            test,
            max_multiplier=args.max_multiplier,
            max_prime=args.max_prime,
            max_exponent=args.max_exponent,
            bases=bases,
            top=args.top,
            limit=args.limit,
            progress=bar,
        )
    results = list(found)
    save_certificate(args.certificate, certificate_of(results))
    if args.json:
        print_results(results, searched=found.searched)
    else:
        print("\n".join(map(str, results)) or "No family found.", flush=True)
        shell.note(found.searched)
    return exit_code(results)


def _bases(test: Question, args: Namespace) -> list[int]:
    bases = []
    if args.bases is not None:
        from families.conjectures import read_numbers

        bases += read_numbers(args.bases, args.column)
    if args.scan_to:
        from families.scanner import scan

        with ProgressBar("scan", "n") as bar:
            bases += scan(test, args.scan_to, progress=bar)
    return bases
