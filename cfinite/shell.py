"""What both command lines share: dispatch, exit codes, JSON output and atomic files."""

import argparse
import importlib
import io
import json
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from cfinite import notes
from cfinite.errors import InputError
from proofs.fileformat import Rejected
from proofs.work import Undecided

DONE, REFUTED, BAD_INPUT, UNDECIDED, INTERRUPTED, CUT_OFF = 0, 1, 2, 3, 130, 141
DISTRIBUTION, VERSION = "perrin-families", "0.1.0"  # as in pyproject.toml


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def _parse_optional(self, arg_string: str) -> Any:
        # Options are long, so -1,1,-1,0,1 and -x/(1-x) are values and need no "--" before them.
        if arg_string == "-h" or re.match(r"--[a-z]", arg_string):
            return super()._parse_optional(arg_string)
        return None


class Once(argparse.Action):
    """For an option that holds input, of which a second would silently replace the first."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        if getattr(namespace, self.dest, None) not in (None, values):
            parser.error(f"{option_string} can be given only once")
        setattr(namespace, self.dest, values)


def dispatch(
    package: str, summary: str, commands: Mapping[str, str], argv: Sequence[str] | None
) -> int:
    """Run one command and return its exit code.

    Command NAME is the module PACKAGE.cli.NAME, with `configure(parser)` and `run(args) -> int`.
    Only that module is imported. Every command takes --json.
    """
    words = list(sys.argv[1:] if argv is None else argv)
    sys.set_int_max_str_digits(0)  # input is bounded where it is read
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = _Parser(prog=package, description=summary, allow_abbrev=False)
    parser.add_argument("--version", action="store_true", help="print the version")
    choices = parser.add_subparsers(metavar="COMMAND", required=True)
    try:
        if words == ["--version"]:
            print(f"{package} ({DISTRIBUTION}) {VERSION}")
            return DONE
        for name, purpose in commands.items():
            sub = choices.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
            if words[:1] == [name]:
                module = importlib.import_module(f"{package}.cli.{name}")
                module.configure(sub)
                sub.add_argument("--json", action="store_true", help="print one JSON object")
                with notes.listening(lambda text: note(f"note: {text}")):
                    code: int = module.run(sub.parse_intermixed_args(words[1:]))
                sys.stdout.flush()
                return code
        parser.parse_args(words or ["--help"])
        parser.error("the command comes first")
    except InputError as error:
        return _stop(f"error: {error}", BAD_INPUT)
    except Undecided as error:
        return _stop(f"undecided: {error}", UNDECIDED)
    except Rejected as error:  # a fault in a tactic, which never becomes a verdict
        return _stop(f"undecided: the checker rejected the proof found: {error}", UNDECIDED)
    except KeyboardInterrupt:
        return _stop("interrupted", INTERRUPTED)
    except BrokenPipeError:  # as from `head`: no message, but no verdict either
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CUT_OFF
    except OSError as error:
        return _stop(f"error: {error}", BAD_INPUT)


def _stop(message: str, code: int) -> int:
    note(message)
    return code


def note(message: str) -> None:
    """Tell the user something that is not a result."""
    print(message, file=sys.stderr)


def print_json(value: Mapping[str, object]) -> None:
    print(json.dumps(value))


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one whole."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        scratch = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with scratch.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
