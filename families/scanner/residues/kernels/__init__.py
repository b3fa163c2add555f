"""The Numba code of the path by residue classes. Python imports only `layout` from here."""

ENTRIES = "families.scanner.residues.kernels.entries"
