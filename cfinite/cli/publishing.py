"""The options and the output of every command that proves something."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import Any

from cfinite.errors import InputError
from cfinite.grammar import read_integer
from cfinite.shell import write_file
from proofs.fileformat import MAX_BYTES, Json
from proofs.kernel.theorems import Theorem
from proofs.render import FORMATS, render, show
from proofs.rocq import NotFormalised
from proofs.work import DEFAULT_LIMIT


def add_integer(
    parser: ArgumentParser, option: str, low: int | None = None, **settings: Any
) -> None:
    """An option that takes 1000, 1e3 or 10^3."""

    def read(text: str) -> int:
        try:
            return read_integer(text, repr(text[:20]), low)
        except InputError as error:
            raise ArgumentTypeError(str(error).splitlines()[0]) from None

    parser.add_argument(option, type=read, **settings)


def add_limit(parser: ArgumentParser) -> None:
    purpose = f"the work allowed, in steps of about a microsecond (default {DEFAULT_LIMIT:,})"
    add_integer(parser, "--limit", 1, default=DEFAULT_LIMIT, metavar="STEPS", help=purpose)


def add_proof_options(parser: ArgumentParser) -> None:
    parser.add_argument("--certificate", metavar="FILE", help="write the certificate to FILE")
    parser.add_argument("--format", choices=FORMATS, default="terminal", help="how to show proofs")
    add_limit(parser)


def save_certificate(path: str | None, certificate: Json) -> None:
    """One claim a line. Nothing is written without a path, or without a claim."""
    if path is None or not certificate["claims"]:
        return
    head = json.dumps({**certificate, "claims": []}).removesuffix("]}")
    text = head + "\n" + ",\n".join(map(json.dumps, certificate["claims"])) + "\n]}\n"
    if len(text) > MAX_BYTES:
        raise InputError(f"the certificate would pass {MAX_BYTES:,} bytes, the most that is read")
    write_file(path, text)


def publish(args: Namespace, certificate: Json, results: Sequence[Theorem]) -> None:
    """Write the certificate if it was asked for, and show the proofs unless JSON was."""
    shown = results and not args.json
    text = rendered(results, args.format) if shown and args.format != "terminal" else None
    save_certificate(args.certificate, certificate)
    if text is not None:
        print(text, end="")
    elif shown:
        show(results)


def print_proofs(results: Sequence[Theorem], format: str) -> None:
    if format == "terminal":
        show(results)
    else:
        print(rendered(results, format), end="")


def rendered(results: Sequence[Theorem], format: str) -> str:
    try:
        return render(results, format)
    except NotFormalised as error:
        raise InputError(str(error)) from None
