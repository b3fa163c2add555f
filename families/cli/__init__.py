"""The `families` command line: one module a command, each of which parses, calls and prints."""

from collections.abc import Sequence

from cfinite.shell import dispatch

COMMANDS = {
    "prove": "prove or refute a test or a condition on families, and show the proof",
    "check": "the verdict alone, on families or single numbers",
    "verify": "replay a certificate",
    "classify": "exactly the members of a family that pass",
    "valuation": "the exponent of a prime in a sequence, as a proved formula",
    "discover": "find and prove families, with no hint",
    "scan": "every pseudoprime or solution in a range",
    "hunt": "rank tests by their first pseudoprime",
    "words": "the test that counts circular words which avoid patterns",
    "info": "about one test",
    "list": "the catalogue of named tests",
}


def main(argv: Sequence[str] | None = None) -> int:
    summary = "Prove, refute, find and scan pseudoprimes, and solutions of n | u(n)."
    return dispatch("families", summary, COMMANDS, argv)
