"""Certificates, and a checker for them that needs nothing but the standard library.

`check` replays a certificate and returns the statements that it established:

>>> claim = {"kind": "number", "test": [0, 1, 1], "witness": 521,
...          "family": {"multiplier": 271441, "powers": [], "variables": [], "starts": []}}
>>> (result,) = check(certificate([claim]))
>>> result.verdict, result.statement.test
('proved', (0, 1, 1))
>>> check(certificate([claim | {"test": [1, 1, 1]}]))
Traceback (most recent call last):
proofs.fileformat.Rejected: claim 1: the number does not pass
"""

from proofs.checker import check
from proofs.fileformat import Rejected, certificate, load
from proofs.work import Undecided

__all__ = ["Rejected", "Undecided", "certificate", "check", "load"]
