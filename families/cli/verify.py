"""`verify FILE`"""

from argparse import ArgumentParser, Namespace

import proofs
from cfinite import shell
from cfinite.cli.publishing import add_limit, print_proofs
from cfinite.errors import InputError
from families.results import is_about_a_family, result_of
from proofs.checker import Checked
from proofs.fileformat import Json, Unreadable
from proofs.render import FORMATS
from proofs.render.statements import summary


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate")
    parser.add_argument("--format", choices=FORMATS, help="show the proofs too")
    add_limit(parser)


def run(args: Namespace) -> int:
    try:
        checked = proofs.check(proofs.load(args.file), limit=args.limit)
    except Unreadable as error:
        raise InputError(str(error)) from None
    except (proofs.Rejected, proofs.Undecided) as error:
        rejected = isinstance(error, proofs.Rejected)
        shell.note(f"{'rejected' if rejected else 'undecided'}: {error}")
        if args.json:
            shell.print_json({"results": [], "valid": False, "message": str(error)})
        return shell.REFUTED if rejected else shell.UNDECIDED
    if args.json:
        shell.print_json({"results": list(map(_as_json, checked)), "valid": True})
    elif args.format:
        print_proofs(checked, args.format)
    else:
        print(*map(summary, checked), sep="\n")
    return shell.DONE


def _as_json(checked: Checked) -> Json:
    if is_about_a_family(checked):
        return result_of(checked).as_json()
    return {"statement": summary(checked).partition(": ")[2], "verdict": checked.verdict}
