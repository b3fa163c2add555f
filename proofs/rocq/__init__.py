"""Checked claims as one file of theorems that Rocq accepts. docs/rocq.md describes the file."""

from collections.abc import Iterable

from proofs.checker import Checked

__all__ = ["NotFormalised", "export"]


class NotFormalised(ValueError):
    """A claim needs a rule that the Rocq library lacks, or more computing than Rocq can do."""


def export(results: Iterable[Checked]) -> str:
    """The text of a file with one theorem for each result of `proofs.check`."""
    raise NotFormalised("no rule is formalised in Rocq yet")
