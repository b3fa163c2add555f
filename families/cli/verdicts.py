"""What the commands that decide families share: their arguments, their output, their exit code."""

from argparse import ArgumentParser, Namespace
from functools import partial

from cfinite import shell
from cfinite.cli.options import add_let, definitions
from cfinite.cli.publishing import publish
from families.conjectures import read_arguments, read_conjectures
from families.family import Family
from families.pairing import read_family
from families.questions import Question
from families.results import Result, certificate_of, theorems_of


def add_test(parser: ArgumentParser) -> None:
    purpose = (
        "a name or OEIS number, c1,...,ck, a recurrence, a polynomial or a generating function"
    )
    parser.add_argument("test", metavar="TEST", help=purpose)


def add_question(parser: ArgumentParser, sentences: bool = False, optional: bool = False) -> None:
    purpose = (
        "a name, OEIS number, c1,...,ck, recurrence, polynomial or generating function; "
        'or a condition such as "n | 2^n+1"'
    )
    if sentences:
        purpose += '; or, alone, a sentence such as "7 does not divide 2^n+1", or - to read one'
    parser.add_argument("test", metavar="TEST", nargs="?" if optional else None, help=purpose)
    add_let(parser)


def add_given(parser: ArgumentParser) -> None:
    purpose = 'a hypothesis about the family\'s variable, such as "k | 2^k-2"'
    parser.add_argument("--given", action=shell.Once, metavar="CONDITION", help=purpose)


def add_column(parser: ArgumentParser) -> None:
    purpose = "the column of FILE, by its title or by its number from 1"
    parser.add_argument("--column", action=shell.Once, help=purpose)


def read_families(args: Namespace, question: Question, path: str | None = None) -> list[Family]:
    """Those of the command line, and then those of a file."""
    read = partial(read_family, question, let=definitions(args), given=args.given)
    listed = read_arguments(args.families, read)
    return listed + ([] if path is None else read_conjectures(path, args.column, read))


def show_proofs(args: Namespace, results: list[Result], most: int | None = None) -> None:
    """Write the certificate of all, and show the proofs of the first `most`."""
    publish(args, certificate_of(results), theorems_of(results)[:most])
    for result in results:
        if result.message:
            shell.note(str(result) if result.verdict == "undecided" else result.message)


def exit_code(results: list[Result]) -> int:
    """One refuted family settles that not all are true, whatever else is undecided."""
    verdicts = {result.verdict for result in results}
    if "refuted" in verdicts:
        return shell.REFUTED
    return shell.UNDECIDED if "undecided" in verdicts else shell.DONE


def print_results(results: list[Result], **more: object) -> None:
    shell.print_json({"results": [result.as_json() for result in results], **more})
