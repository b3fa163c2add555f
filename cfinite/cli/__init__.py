"""The `cfinite` command line: one module a command, each of which parses, calls and prints."""

from collections.abc import Sequence

from cfinite.shell import dispatch

COMMANDS = {
    "terms": "terms of a sequence, near or far, exact or modulo m",
    "info": "a sequence's recurrence, generating function and closed form",
    "period": "the period and pre-period of a sequence modulo m",
    "guess": "the shortest recurrence that given terms over-determine",
    "derive": "the certified shortest recurrence of an expression",
    "prove": "prove or refute an identity or a divisibility",
    "formulas": "find and prove formulas for a(2n), a(3n), ...",
    "divisors": "find and prove constant and growing divisors",
}


def main(argv: Sequence[str] | None = None) -> int:
    summary = "Compute with linear recurrences, guess them, and prove identities between them."
    return dispatch("cfinite", summary, COMMANDS, argv)
