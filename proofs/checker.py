"""The checker's one entry. It replays a certificate, and returns what that established."""

from proofs.fileformat import (
    FORMAT,
    KIND,
    VERSION,
    Json,
    Rejected,
    Unreadable,
    field,
    items,
    require,
)
from proofs.kernel.claims import read_claim
from proofs.kernel.theorems import Claim, Theorem, establish
from proofs.work import DEFAULT_LIMIT, Work


def check(certificate: object, *, limit: int = DEFAULT_LIMIT) -> tuple[Theorem, ...]:
    """One theorem for each claim, with its `statement` and its `verdict`.

    Raises Rejected if any claim is not established, and Undecided past `limit` steps in all.
    """
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Unreadable(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        raise Unreadable(f"this release reads certificates up to version {VERSION} only")
    work, theorems = Work(limit), []
    for position, record in enumerate(items(field(certificate, "claims")), 1):
        try:
            theorems.append(establish(_read(record, limit), work))
        except Rejected as error:
            raise Rejected(f"claim {position}: {error}") from None
        except RecursionError:
            raise Rejected(f"claim {position}: it is nested too deeply") from None
    require(theorems, "the certificate has no claims")
    return tuple(theorems)


def _read(record: Json, limit: int) -> Claim:
    if field(record, "kind") == KIND:
        return read_claim(record)
    from proofs import legacy  # only a certificate of version 1 or 2 waits for it to load

    return legacy.translate(record, Work(limit))
