"""What the commands that decide families share: their arguments, their output, their exit code."""

from argparse import ArgumentParser, Namespace

from cfinite import shell
from cfinite.cli.publishing import publish
from families.results import Result, certificate_of, checked_of


def add_test(parser: ArgumentParser) -> None:
    purpose = (
        "a name or OEIS number, c1,...,ck, a recurrence, a polynomial or a generating function"
    )
    parser.add_argument("test", metavar="TEST", help=purpose)


def show_proofs(args: Namespace, results: list[Result], most: int | None = None) -> None:
    """Write the certificate of all, and show the proofs of the first `most`."""
    publish(args, certificate_of(results), checked_of(results)[:most])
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
