"""`guess TERMS-or-FILE`."""

import os
import re
from argparse import ArgumentParser, Namespace

from cfinite import display
from cfinite.cli.options import describe, print_exact
from cfinite.cli.publishing import add_integer, add_limit
from cfinite.files import file_name, read_text
from cfinite.guessing import guess, longest_guess
from cfinite.shell import DONE, REFUTED
from cfinite.termfiles import read_terms

_NEXT = 3


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "terms",
        nargs="+",
        metavar="TERMS-or-FILE",
        help="a list of terms, or a b-file, CSV table or list in a file; - is standard input",
    )
    parser.add_argument("--column", help="the column of a table, by title or by number from 1")
    add_integer(parser, "--offset", metavar="N", help="the index of the first term")
    add_limit(parser)


def run(args: Namespace) -> int:
    text = " ".join(args.terms)
    looks_like_path = re.fullmatch(r"[^,;\sA-Za-z]*[A-Za-z][^,;\s]*|[^,]*\.[A-Za-z]+", text)
    if text == "-" or (looks_like_path and "=" not in text) or os.path.exists(text):
        offset, terms = read_terms(read_text(text), args.column, file_name(text))
    else:
        offset, terms = read_terms(text, args.column)
    offset = offset if args.offset is None else args.offset
    found = guess(terms, offset, limit=args.limit)
    if found is None:
        reason = _why_not(len(terms))
        print_exact({"found": False, "reason": reason}) if args.json else print(reason)
        return REFUTED
    sequence, spare = found.sequence, found.spare_terms
    if args.json:
        print_exact({"found": True, **describe(sequence), "spare_terms": spare})
        return DONE
    print(sequence)
    print(f"g.f.: {display.quotient(*sequence.generating_function())}")
    if len(terms) <= 100:
        print("next:", ", ".join(map(display.number, sequence.terms(_NEXT, offset + len(terms)))))
    confirm = "term confirms" if spare == 1 else "terms confirm"
    print(f"A guess from {len(terms):,} terms, not a proof: {spare:,} spare {confirm} it.")
    return DONE


def _why_not(count: int) -> str:
    if count < 3:
        return "none: the list is too short; even a recurrence of order 1 needs 3 terms"
    return (
        f"none: no recurrence with order + pre-period <= {longest_guess(count):,} fits these "
        f"{count:,} terms"
    )
