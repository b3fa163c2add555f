"""`check SENTENCE`, `check --file SENTENCES` or `check TEST-or-CONDITION FAMILY-or-NUMBER ...`"""

from argparse import ArgumentParser, Namespace

from cfinite.cli.options import definitions, sentence_text
from cfinite.cli.publishing import add_limit, save_certificate
from cfinite.errors import InputError
from cfinite.files import file_name, read_text
from cfinite.shell import Once
from families.cli import verdicts
from families.pairing import Asked, paired
from families.questions import Names, as_question
from families.results import certificate_of
from families.verbs import ask, decide, is_a_sentence


def configure(parser: ArgumentParser) -> None:
    verdicts.add_question(parser, sentences=True, optional=True)
    parser.add_argument("families", metavar="FAMILY", nargs="*", help="a family, or a number")
    purpose = (
        "more of them, one a line, or a b-file or CSV column of numbers; with no TEST, one "
        "sentence a line; - is standard input"
    )
    parser.add_argument("--file", action=Once, metavar="FILE", help=purpose)
    verdicts.add_column(parser)
    verdicts.add_given(parser)
    parser.add_argument("--certificate", metavar="FILE", help="write the certificate to FILE")
    add_limit(parser)


def run(args: Namespace) -> int:
    if args.column is not None and (args.file is None or args.test is None):
        raise InputError("--column goes with a test and --file")
    results = []
    for asked in _read(args):  # all is read first, so that bad input stops the command at once
        results.append(decide(asked, args.limit, readable=False))
        if not args.json:
            print(results[-1])
    save_certificate(args.certificate, certificate_of(results))
    if args.json:
        verdicts.print_results(results)
    return verdicts.exit_code(results)


def _read(args: Namespace) -> list[Asked]:
    let = definitions(args)
    if args.test is None:
        if args.file is None:
            raise InputError("give a sentence, a test and a family, or --file")
        return _sentences(args, let)
    if not args.families and args.file is None:
        if not is_a_sentence(text := sentence_text(args.test), let):
            as_question(text, let)
            raise InputError("give a family or a number to check, or --file")
        return [ask(text, None, let, args.given)]
    question = as_question(args.test, let)
    families = verdicts.read_families(args, question, args.file)
    return [paired(question, family, None, None) for family in families]


def _sentences(args: Namespace, let: Names) -> list[Asked]:
    """Blank lines, and those that begin with #, are skipped."""
    from families.sentences import read_sentence  # a test starts without it

    found, name = [], file_name(args.file)
    for number, line in enumerate(read_text(args.file).splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                found.append(read_sentence(line.strip(), let, args.given))
            except InputError as error:
                raise InputError(f"{name}: line {number}: {error}") from None
    if not found:
        raise InputError(f"{name} holds no sentences")
    return found
