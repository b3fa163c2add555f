"""`words`: the test of circular words that avoid some patterns."""

import argparse
from itertools import islice

from cfinite import Sequence, display
from cfinite.cli.publishing import add_integer
from cfinite.shell import DONE, print_json
from families.catalogue import entry_of
from families.circular import words
from families.jobs import ProgressBar
from families.scanner import scan

SHOWN = 10


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--alphabet", required=True, metavar="LETTERS", help="one character a letter, such as 01")
    add("--avoid", action="append", metavar="PATTERNS", help="forbidden patterns, such as 000,11")
    purpose = "look for pseudoprimes up to X (default 10^6)"
    add_integer(parser, "--to", 1, default=10**6, metavar="X", help=purpose)


def run(args: argparse.Namespace) -> int:
    to, test = args.to, words(args.alphabet, ",".join(args.avoid or []))
    with ProgressBar("words", "n") as bar:
        pseudoprimes = list(islice(scan(test, to, progress=bar), SHOWN))
    initial = ", ".join(display.values(test.terms(test.order), 0))
    since = "" if test.coefficients[-1] else f" for n >= {test.order}"
    recurrence = f"{display.recurrence(test.coefficients)}{since}, {initial}"
    function = display.quotient(*Sequence.power_sums(test.coefficients).generating_function())
    congruence = f"a(p) = {test.coefficients[0]} (mod p)"
    counts = test.terms(SHOWN + 1)[1:]
    if args.json:
        print_json(
            {
                "test": test.coefficients,
                "recurrence": recurrence,
                "generating_function": function,
                "counts": counts,
                "congruence": congruence,
                "pseudoprimes": pseudoprimes,
            }
        )
        return DONE
    entry = entry_of(test)
    found = ", ".join(map(str, pseudoprimes)) or "none"
    rows = {
        "test": f"{test}  ({entry.names[0]})" if entry else str(test),
        "recurrence": recurrence,
        "generating function": function,
        "words of length 1, 2, ...": ", ".join(map(str, counts)) + ", ...",
        "at every prime p": congruence,
        "first pseudoprimes": found + (", ..." if len(pseudoprimes) == SHOWN else f" (to {to:,})"),
    }
    for label, text in rows.items():
        print(f"{label:<27}{text}")
    if not any(test.coefficients):
        print("No circular word avoids these patterns, so every number passes.")
    return DONE
