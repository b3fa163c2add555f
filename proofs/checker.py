"""The checker's one entry. It replays a certificate, and returns what that established."""

from collections.abc import Callable

from proofs import identities, pseudoprimes
from proofs.fileformat import FORMAT, VERSION, Json, Rejected, Unreadable, field, items, require
from proofs.work import DEFAULT_LIMIT, Work

Checked = (
    identities.IdentityProof
    | identities.IdentityRefutation
    | pseudoprimes.FamilyProof
    | pseudoprimes.NumberProof
    | pseudoprimes.Refutation
    | pseudoprimes.Classification
)

_KINDS: dict[str, Callable[[Json, Work], Checked]] = {
    "identity": identities.check_identity,
    "family": pseudoprimes.check_family,
    "number": pseudoprimes.check_number,
    "counterexample": pseudoprimes.check_counterexample,
    "classification": pseudoprimes.check_classification,
}


def check(certificate: object, *, limit: int = DEFAULT_LIMIT) -> tuple[Checked, ...]:
    """One result for each claim, with its `statement` and its `verdict`.

    Raises Rejected if any claim is not established, and Undecided past `limit` steps in all.
    """
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Unreadable(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        raise Unreadable(f"this release reads certificates of version {VERSION} only")
    work, results = Work(limit), []
    for position, claim in enumerate(items(field(certificate, "claims")), 1):
        try:
            kind = field(claim, "kind")
            require(isinstance(kind, str) and kind in _KINDS, "its kind is unknown")
            results.append(_KINDS[kind](claim, work))
        except Rejected as error:
            raise Rejected(f"claim {position}: {error}") from None
    require(results, "the certificate has no claims")
    return tuple(results)
