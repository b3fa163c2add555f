"""The checker's one entry. It replays a certificate, and returns what that established."""

from importlib import import_module
from typing import Any, Protocol

from proofs.fileformat import FORMAT, VERSION, Rejected, Unreadable, field, items, require
from proofs.work import DEFAULT_LIMIT, Work

# The module and the function that check each kind of claim. Only those that are used are loaded.
_KINDS = {
    "identity": ("proofs.identities", "check_identity"),
    "family": ("proofs.pseudoprimes", "check_family"),
    "number": ("proofs.pseudoprimes", "check_number"),
    "counterexample": ("proofs.pseudoprimes", "check_counterexample"),
    "classification": ("proofs.pseudoprimes", "check_classification"),
    "condition": ("proofs.congruences.claims", "check_condition"),
    "condition counterexample": ("proofs.congruences.claims", "check_counterexample"),
    "condition classification": ("proofs.congruences.claims", "check_classification"),
    "valuations": ("proofs.congruences.claims", "check_valuations"),
    "statement": ("proofs.identities", "check_statement"),
    "classical": ("proofs.classical.claims", "check"),
}


class Checked(Protocol):
    """What the checker established from one claim."""

    @property
    def statement(self) -> Any: ...

    @property
    def verdict(self) -> str: ...

    def plain(self) -> str:
        """The statement in words, by the checker's own printer."""


def check(certificate: object, *, limit: int = DEFAULT_LIMIT) -> tuple[Checked, ...]:
    """One result for each claim, with its `statement` and its `verdict`.

    Raises Rejected if any claim is not established, and Undecided past `limit` steps in all.
    """
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Unreadable(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        raise Unreadable(f"this release reads certificates up to version {VERSION} only")
    work, results = Work(limit), []
    for position, claim in enumerate(items(field(certificate, "claims")), 1):
        try:
            kind = field(claim, "kind")
            require(isinstance(kind, str) and kind in _KINDS, "its kind is unknown")
            module, function = _KINDS[kind]
            results.append(getattr(import_module(module), function)(claim, work))
        except Rejected as error:
            raise Rejected(f"claim {position}: {error}") from None
    require(results, "the certificate has no claims")
    return tuple(results)
