"""One holder at a time, among processes and among the threads of one.

The lock is on an empty file of its own, and belongs to the open descriptor. SQLite's locks belong
to the process, which loses them when it closes any descriptor of the database. The system frees a
lock when its holder dies, so a file that is left behind stops nobody.
"""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

POLL_SECONDS = 0.05


@contextmanager
def locked(
    file: Path, seconds: float, pause: Callable[[float], None] = time.sleep
) -> Iterator[None]:
    """Hold the lock `file`, or raise BlockingIOError once another has held it for so long.

    The file is removed at the end, except that a failure leaves one that was there before.
    """
    deadline, tidy = time.monotonic() + seconds, not file.exists()
    while (descriptor := _take(file)) is None:
        if time.monotonic() >= deadline:
            raise BlockingIOError(f"{file} is locked")
        pause(POLL_SECONDS)
    try:
        yield
        tidy = True
    finally:
        _release(file, descriptor, remove=tidy and not os.fstat(descriptor).st_size)


def _take(file: Path) -> int | None:
    descriptor = os.open(file, os.O_RDWR | os.O_CREAT, 0o666)
    # The last holder may have removed the file since it was opened here: then the lock is void.
    with suppress(FileNotFoundError):
        if _try_lock(descriptor) and os.path.samestat(os.fstat(descriptor), file.stat()):
            return descriptor
    os.close(descriptor)
    return None


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a file system that has no locks, on which the work is still to be done
        pass
    return True


def _release(file: Path, descriptor: int, remove: bool) -> None:
    if sys.platform == "win32":  # which removes no file that anyone has open
        os.close(descriptor)
    if remove:
        with suppress(OSError):
            file.unlink()
    if sys.platform != "win32":
        os.close(descriptor)
