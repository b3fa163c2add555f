"""`prove SENTENCE --let a=SEQUENCE`."""

from argparse import ArgumentParser, Namespace

from cfinite import summaries
from cfinite.advice import advice
from cfinite.cli.options import add_let, definitions, print_exact, report, sentence_text
from cfinite.cli.publishing import add_proof_options
from cfinite.notes import understood
from cfinite.proving import read, settle
from cfinite.reading.scope import OutOfScope
from cfinite.shell import DONE, REFUTED
from proofs import Undecided


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "identity",
        metavar="SENTENCE",
        help="such as 'F(2n) = F(n)L(n)', '7 does not divide 2^n+1' or '3 | F(n) iff 4 | n', with "
        "ranges such as n >= 3, m >= k or n odd after commas; - is standard input",
    )
    add_let(parser)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    typed: dict[str, object] = {}
    try:
        reading = read(sentence_text(args.identity), definitions(args))
        typed["statement"] = summaries.sentence(reading.statement)
        result = settle(reading, args.limit)
    except Undecided as error:
        if args.json:
            reason = {"reason": str(error)} if isinstance(error, OutOfScope) else {}
            print_exact({"verdict": "undecided"} | reason | typed)
        raise Undecided("; ".join(map(str, [*typed.values(), error]))) from None
    summary: dict[str, object] = {"verdict": result.verdict, "statement": result.statement}
    if result.conventions:
        summary["conventions"] = result.conventions
    statement = result.checked.statement
    if typed["statement"] != result.statement:
        summary["typed"] = typed["statement"]
    if not result:
        is_flat = summaries.is_about_sequences(statement)
        summary["counterexample"] = result.point if is_flat else {"variables": result.point}
    if notes := list(advice(result.checked, reading)):
        summary["notes"] = notes
    for note in notes:
        understood(note)
    report(args, [result], summary)
    return DONE if result else REFUTED
