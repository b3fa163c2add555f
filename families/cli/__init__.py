"""The `families` command line: one module a command, each of which parses, calls and prints."""

from collections.abc import Sequence

from cfinite.shell import dispatch

COMMANDS = {
    "prove": "prove or refute families of pseudoprimes, and show the proof",
    "check": "the verdict alone, on families or single numbers",
    "verify": "replay a certificate",
    "classify": "exactly the exponents at which a shape gives pseudoprimes",
    "discover": "find and prove families, with no hint",
    "scan": "every pseudoprime in a range",
    "hunt": "rank tests by their first pseudoprime",
    "words": "the test that counts circular words which avoid patterns",
    "info": "about one test",
    "list": "the catalogue of named tests",
}


def main(argv: Sequence[str] | None = None) -> int:
    summary = "Prove, refute, find and scan the pseudoprimes of Perrin-style primality tests."
    return dispatch("families", summary, COMMANDS, argv)
