"""Shares of the limit on work, so that one hopeless attempt does not end a search."""

from collections.abc import Iterator
from contextlib import contextmanager

from proofs import Rejected, Undecided
from proofs.work import Work


class TooLong(Rejected):
    """An attempt used up its share."""


@contextmanager
def share(work: Work, steps: int) -> Iterator[None]:
    """Allow at most so many steps. Steps that were refused are not counted."""
    limit, before = work.limit, work.spent
    work.limit = min(limit, before + steps)
    try:
        yield
    except Undecided:
        if work.limit == limit:
            raise
        work.spent = min(work.spent, work.limit)
        raise TooLong("the rules reached their share of the limit") from None
    finally:
        work.limit = limit
