"""Certificates, and a checker for them that needs nothing but the standard library.

`check` replays a certificate and returns the statements that it established:

>>> claim = {"kind": "theorem", "sequences": [], "hypotheses": [[">=", "n", 0]],
...          "claim": ["not", ["|", 7, ["+", ["^", 2, "n"], 1]]],
...          "shared": [], "steps": [{"rule": "table"}], "proof": 0}
>>> check(certificate([claim]))
(<proved: For all integers n with n >= 0: 7 does not divide 2^n + 1.>,)
>>> check(certificate([claim | {"claim": ["|", 7, "n"]}]))
Traceback (most recent call last):
proofs.fileformat.Rejected: claim 1: rule "table": the formula is not true at a point
"""

from proofs.checker import check
from proofs.fileformat import Rejected, certificate, load
from proofs.work import Undecided

__all__ = ["Rejected", "Undecided", "certificate", "check", "load"]
