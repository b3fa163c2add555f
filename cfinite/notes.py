"""What a reader understood, wherever that is more than an echo of what was typed.

A command prints each note once, on standard error. The library is silent.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def understood(text: str) -> None:
    """Say how a text or a file was read, to whoever listens."""
    if listener := _listener.get():
        listener(text)


@contextmanager
def listening(listener: Callable[[str], None] | None) -> Iterator[None]:
    """Pass each distinct note to `listener`. With None, the reading within is silent.

    >>> with listening(print):
    ...     understood("F is fibonacci"), understood("F is fibonacci")
    F is fibonacci
    (None, None)
    """
    said: set[str] = set()

    def once(text: str) -> None:
        if listener and text not in said:
            said.add(text)
            listener(text)

    earlier = _listener.set(once)
    try:
        yield
    finally:
        _listener.reset(earlier)
