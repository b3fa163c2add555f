"""Checked claims as one file of theorems that Rocq accepts. docs/rocq.md describes the file.

Only a claim's statement is used, and where it fails. The witnesses are found anew, in the form that
the library in `library/` checks, so no Python code is trusted once Rocq has accepted the file.
"""

from collections.abc import Iterable

from proofs.checker import Checked
from proofs.rocq.limits import NotFormalised

__all__ = ["NotFormalised", "export"]


def export(results: Iterable[Checked]) -> str:
    """The text of a file with one theorem for each result of `proofs.check`.

    Raises NotFormalised, which names the missing rule, if any of them cannot be exported.
    """
    from proofs.rocq import files, theorems

    return files.assemble(theorems.of_all(list(results)))
