"""`python -m proofs FILE`: replay a certificate and print what it establishes."""

import argparse
import sys
from collections.abc import Sequence

from proofs.checker import check
from proofs.fileformat import Rejected, Unreadable, load
from proofs.work import DEFAULT_LIMIT, Undecided


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs",
        description="Replay a certificate. Exit: 0 valid, 1 rejected, 2 unreadable, 3 undecided.",
    )
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--limit", type=int, default=DEFAULT_LIMIT, help="steps of work to allow")
    args = parser.parse_args(argv)
    try:
        results = check(load(args.file), limit=args.limit)
    except Unreadable as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"rejected: {error}", file=sys.stderr)
        return 1
    except Undecided as error:
        print(f"undecided: {error}", file=sys.stderr)
        return 3
    for result in results:
        print(f"{result.verdict}: {result.plain()}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
