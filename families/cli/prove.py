"""`prove TEST [FAMILY ...]`"""

from argparse import ArgumentParser, Namespace

from cfinite import shell
from cfinite.cli.publishing import add_proof_options
from families.cli.verdicts import add_test, exit_code, print_results, show_proofs
from families.family import Family, known_families
from families.notation import as_test
from families.primality import Test
from families.results import Result
from families.verbs import prove

_SHOWN = 3  # proofs of discovered families that a terminal shows; there may be hundreds


def configure(parser: ArgumentParser) -> None:
    add_test(parser)
    purpose = 'such as "2^i*3^j, i>=3"; by default the catalogue\'s, or else those discovered'
    parser.add_argument("families", metavar="FAMILY", nargs="*", help=purpose)
    add_proof_options(parser)


def run(args: Namespace) -> int:
    test = as_test(args.test)
    asked = list(map(Family, args.families)) or list(known_families(test))
    found = [] if asked else _discovered(test, args.limit)
    cut = args.format == "terminal" and len(found) > _SHOWN
    asked += [result.family for result in found[: _SHOWN if cut else None]]
    results = [prove(test, family, limit=args.limit) for family in asked]
    results += found[_SHOWN:] if cut else []
    show_proofs(args, results, _SHOWN if cut else None)
    if args.json:
        print_results(results)
    elif cut:
        print(f"\nThe other {len(results) - _SHOWN}; name one to read its proof:")
        print(*results[_SHOWN:], sep="\n")
    return exit_code(results)


def _discovered(test: Test, limit: int) -> list[Result]:
    from families.discovery import discover
    from families.jobs.progress import ProgressBar

    with ProgressBar("discover", "cases") as bar:
        found = discover(test, limit=limit, progress=bar)
    shell.note(found.searched if found else f"No family to prove. {found.searched}")
    return list(found)
