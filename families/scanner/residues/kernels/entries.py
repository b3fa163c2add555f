"""The kernels that Python calls, which are compiled together."""

from families.scanner.residues.kernels.sift import sift_runs
from families.scanner.residues.kernels.tree import search, tabulate

__all__ = ["search", "sift_runs", "tabulate"]
