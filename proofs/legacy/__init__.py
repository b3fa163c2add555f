"""Claims of versions 1 and 2, translated into statements and proofs of the kernel.

This package is not trusted. It makes no theorem: the kernel checks what it returns, and the
statement that is printed is the one that was checked. It needs only the standard library.
"""

from importlib import import_module

from proofs.fileformat import Json, field, require
from proofs.kernel.theorems import Claim
from proofs.work import Work

# Each kind of claim, with the module of this package and the function that translate it.
_KINDS = {
    "identity": ("identities", "identity"),
    "statement": ("identities", "statement"),
    "family": ("pseudoprimes", "family"),
    "number": ("pseudoprimes", "number"),
    "counterexample": ("pseudoprimes", "counterexample"),
    "classification": ("pseudoprimes", "classification"),
    "condition": ("conditions", "condition"),
    "condition counterexample": ("conditions", "counterexample"),
    "condition classification": ("conditions", "classification"),
    "valuations": ("conditions", "valuations"),
    "classical": ("classical", "classical"),
}


def translate(record: Json, work: Work) -> Claim:
    kind = field(record, "kind")
    require(isinstance(kind, str) and kind in _KINDS, "its kind is unknown")
    module, function = _KINDS[kind]
    claim: Claim = getattr(import_module(f"proofs.legacy.{module}"), function)(record, work)
    return claim
