"""A job's results so far, in SQLite.

A position and the results that lead up to it are written in one transaction. So whenever the
program stops, the file describes some earlier moment exactly, and nothing is lost or repeated.

Format 1: the header has APPLICATION_ID, and the format as its user_version. Table `job` has one
row of JSON, which never changes. Table `steps` has a row for each save: a position, a JSON list of
results, and a CRC-32 of both that starts from the CRC of the row before.

A run holds the lock NAME-lock from before it first looks at the file until it has closed it.
"""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PurePath
from typing import Any, Self
from urllib.parse import quote

from cfinite.errors import InputError
from families.jobs.locks import locked

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"PFam")
BUSY_SECONDS = 0.5  # how long to wait for a run that may be just ending
_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE job (description TEXT NOT NULL);
CREATE TABLE steps (
    step INTEGER PRIMARY KEY, position TEXT NOT NULL, results TEXT NOT NULL, crc INTEGER NOT NULL
);
"""


class Checkpoint:
    """Open or create the checkpoint of `job`, which holds whatever the results depend on, as JSON.

    `position` is the last one saved, or None. With no path, nothing is stored.
    """

    def __init__(self, path: str | os.PathLike[str] | None, job: Mapping[str, object]) -> None:
        self.position: int | None = None
        self._path = path
        self._crc = 0
        self._database: sqlite3.Connection | None = None
        self._held = ExitStack()
        if path is None:
            return
        if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
            raise InputError("a checkpoint is the name of a file")
        with self._explained(), self._held:
            self._open(Path(path).resolve(), json.dumps(job, sort_keys=True))
            self._held = self._held.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._held.close()

    def results(self) -> Iterator[Any]:
        """Every saved result, oldest first."""
        with self._explained():
            for _, results, _ in self._steps():
                yield from json.loads(results)

    def save(self, position: int, results: Sequence[object], *, replace: bool = False) -> None:
        """Move to `position`, adding these results to the earlier ones, or replacing them."""
        if self._database:
            text = json.dumps(results, separators=(",", ":"))
            crc = _crc(str(position), text, 0 if replace else self._crc)
            with self._explained(), self._database as database:
                if replace:
                    database.execute("DELETE FROM steps")
                row = str(position), text, crc
                database.execute("INSERT INTO steps VALUES (NULL, ?, ?, ?)", row)
            self._crc = crc
        self.position = position

    def _open(self, file: Path, job: str) -> None:
        if file.exists() and not file.is_file():
            raise InputError(f"{self._path} is not a checkpoint: it is not a regular file")
        self._held.enter_context(locked(Path(f"{file}-lock"), BUSY_SECONDS))
        if file.exists() and file.stat().st_size:
            self._recognise(file, job)
        else:
            _create(file, job)
        self._database = sqlite3.connect(file, timeout=BUSY_SECONDS, check_same_thread=False)
        self._held.callback(self._database.close)
        self._database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        for position, results, crc in self._steps():
            if crc != _crc(position, results, self._crc):
                raise sqlite3.DatabaseError("a checksum is wrong")
            self.position, self._crc = int(position), crc

    def _recognise(self, file: Path, job: str) -> None:
        """Refuse what is not ours, without letting SQLite write, as even a reader may do."""
        with file.open("rb") as stream:
            header = stream.read(72)
        if header[:16] != b"SQLite format 3\0" or int.from_bytes(header[68:]) != APPLICATION_ID:
            raise InputError(f"{self._path} is not a checkpoint; it was left as it is")
        if (version := int.from_bytes(header[60:64])) != FORMAT:
            raise InputError(
                f"the checkpoint {self._path} has format {version}; this release reads {FORMAT}"
            )
        with closing(sqlite3.connect(f"{_uri(file)}?immutable=1", uri=True)) as database:
            # Read on if the header promises pages that a killed commit had not yet written.
            database.execute("PRAGMA writable_schema = ON")
            (saved,) = database.execute("SELECT max(description) FROM job").fetchone()
        if saved != job:
            raise InputError(
                f"{self._path} is the checkpoint of another job, and was left as it is: "
                f"{saved!s:.300}"
            )

    def _steps(self) -> Iterator[tuple[str, str, int]]:
        if self._database:
            yield from self._database.execute(
                "SELECT position, results, crc FROM steps ORDER BY step"
            )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BlockingIOError:
            raise InputError(f"the checkpoint {self._path} is in use by another run") from None
        except OSError as error:
            raise InputError(f"cannot use the checkpoint {self._path}: {error.strerror}") from None
        except (sqlite3.Error, UnicodeDecodeError) as error:
            code = getattr(error, "sqlite_errorname", "")
            if code.startswith("SQLITE_BUSY"):
                problem = "is in use by another run"
            elif code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                problem = f"cannot be written ({error}); make room, and the same command resumes"
            elif code.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
                problem = f"cannot be written ({error})"
            else:
                problem = f"is damaged ({error!s:.100})"
            raise InputError(f"the checkpoint {self._path} {problem}") from None


def _create(file: Path, job: str) -> None:
    # SQLite would replay into the new file a journal left by a checkpoint that was deleted.
    Path(f"{file}-journal").unlink(missing_ok=True)
    scratch = file.with_name(f".{file.name}.part")
    scratch.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(scratch)) as database, database:
            database.executescript(f"PRAGMA journal_mode = MEMORY; BEGIN; {_SCHEMA}")
            database.execute("INSERT INTO job VALUES (?)", (job,))
        scratch.replace(file)
    finally:
        scratch.unlink(missing_ok=True)


def _uri(file: PurePath) -> str:
    """SQLite takes no host in a URI, so the server of a Windows share goes into the path."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(os.fsencode(path), safe='/:')}"


def _crc(position: str, results: str, previous: int) -> int:
    return zlib.crc32(f"{position} {results}".encode(), previous)
