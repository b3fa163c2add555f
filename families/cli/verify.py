"""`verify FILE`"""

from argparse import ArgumentParser, Namespace

import proofs
from cfinite import shell
from cfinite.cli.publishing import add_limit, print_proofs
from cfinite.errors import InputError
from cfinite.verdicts import Verdict
from proofs.fileformat import Json, Unreadable
from proofs.kernel.theorems import Theorem
from proofs.render import FORMATS


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate")
    parser.add_argument("--format", choices=FORMATS, help="show the proofs too")
    add_limit(parser)


def run(args: Namespace) -> int:
    try:
        theorems = proofs.check(proofs.load(args.file), limit=args.limit)
    except Unreadable as error:
        raise InputError(str(error)) from None
    except (proofs.Rejected, proofs.Undecided) as error:
        rejected = isinstance(error, proofs.Rejected)
        shell.note(f"{'rejected' if rejected else 'undecided'}: {error}")
        if args.json:
            shell.print_json({"results": [], "valid": False, "message": str(error)})
        return shell.REFUTED if rejected else shell.UNDECIDED
    if args.json:
        shell.print_json({"results": list(map(_as_json, theorems)), "valid": True})
    elif args.format:
        print_proofs(theorems, args.format)
    else:
        print(*(f"{theorem.verdict}: {theorem.plain()}" for theorem in theorems), sep="\n")
    return shell.DONE


def _as_json(theorem: Theorem) -> Json:
    """A theorem that does not name its member has its sentence, with any definitions in it."""
    from families.results import result  # only --json needs the readers
    from families.sentences import about_a_family
    from families.valuations import in_pieces

    verdict, asked = Verdict(theorem, {}), about_a_family(theorem.statement)
    found = in_pieces(verdict) if asked.family else None
    data = (result(asked, verdict) if found is None else found).as_json()
    is_a_family = asked.family and theorem.statement.member
    return data if is_a_family else {"statement": theorem.plain()} | data
