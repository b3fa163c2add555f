"""Arguments and output that several commands share."""

import json
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.rationals import decimal

if TYPE_CHECKING:  # `families` takes --let from here, and starts without the sequence engine
    from cfinite.sequence import Sequence
    from cfinite.verdicts import Verdict

SEQUENCE = (
    "a recurrence with initial values, a generating function, a closed form, "
    "a name such as fibonacci, or powersum(0,1,1)"
)


def add_let(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--let",
        action="append",
        default=[],
        metavar="NAME=SEQUENCE",
        help=f"define a sequence by {SEQUENCE}; may be repeated",
    )


def definitions(args: Namespace) -> dict[str, str]:
    """Besides a=fibonacci, `--let` takes a definition that names itself: a(n) = ...."""
    names: dict[str, str] = {}
    for item in args.let:
        match = re.match(r"\s*([^\W_]+)\s*(?::?=(.*)|[(\[_₀-ₜᵢⱼ].*=)", item, re.DOTALL)
        if not match:
            raise InputError(f"--let takes NAME=SEQUENCE, not {item[:40]!r}")
        if match[1] in names:
            raise InputError(f"--let defines {match[1][:40]} twice")
        names[match[1]] = item if match[2] is None else match[2]
    return names


def sentence_text(argument: str) -> str:
    """The argument itself, or for - what standard input holds."""
    from cfinite.files import read_text  # few commands need it

    return read_text(argument).strip() if argument == "-" else argument


def describe(sequence: "Sequence") -> dict[str, object]:
    return {
        "coefficients": sequence.coefficients,
        "valid_from": sequence.valid_from,
        "offset": sequence.offset,
        "initial": sequence.initial,
    }


def print_exact(record: Mapping[str, object]) -> None:
    """One JSON object. A fraction is a string, and FLINT writes the digits of long integers."""

    def encode(value: object) -> str:
        if isinstance(value, Mapping):
            return "{" + ", ".join(f"{encode(k)}: {encode(v)}" for k, v in value.items()) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(encode, value)) + "]"
        if isinstance(value, Fraction | int) and not isinstance(value, bool):
            return decimal(value) if value.denominator == 1 else f'"{decimal(value)}"'
        return json.dumps(value)

    print(encode(record))


def report(args: Namespace, verdicts: list["Verdict"], summary: Mapping[str, object]) -> None:
    """The proofs and their one certificate, or the summary as JSON."""
    import proofs
    from cfinite.cli.publishing import publish

    claims = [claim for verdict in verdicts for claim in verdict.certificate["claims"]]
    publish(args, proofs.certificate(claims), [verdict.checked for verdict in verdicts])
    if args.json:
        print_exact(summary)


def findings(verdicts: Iterable["Verdict"]) -> dict[str, object]:
    """Each statement, with the sequences that it names."""

    def record(verdict: "Verdict") -> dict[str, object]:
        named = verdict.checked.statement.sequences
        fields = ("coefficients", "initial", "offset")
        sequences = {s.name: {key: getattr(s, key) for key in fields} for s in named}
        return {"statement": verdict.statement, "verdict": verdict.verdict, "sequences": sequences}

    return {"results": [record(verdict) for verdict in verdicts]}
