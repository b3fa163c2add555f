"""`list`"""

from argparse import ArgumentParser, Namespace

from cfinite import shell
from families.catalogue import CATALOGUE


def configure(parser: ArgumentParser) -> None:
    """The command has no arguments of its own."""


def run(args: Namespace) -> int:
    if args.json:
        tests = [
            {"names": e.names, "test": e.test.coefficients, "oeis": e.oeis, "families": e.families}
            for e in CATALOGUE
        ]
        shell.print_json({"tests": tests})
        return shell.DONE
    rows = [("name", "c1,...,ck", "OEIS", "the paper's families")]
    for entry in CATALOGUE:
        first, *others = entry.families or [""]
        oeis = entry.oeis or entry.oeis_pseudoprimes or ""
        rows.append((", ".join(entry.names), str(entry.test), oeis, first))
        rows += [("", "", "", family) for family in others]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return shell.DONE
