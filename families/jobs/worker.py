"""A worker process: pickled calls arrive on standard input, and results leave on standard output.

However its parent dies, the system closes the parent's end of the pipe. A thread waits for that,
so the worker exits even in the middle of a unit.
"""

import os
import pickle
import threading
import traceback
from queue import SimpleQueue
from typing import BinaryIO

READY = b"\0a worker of perrin-families is ready\n"  # what comes before is start-up output


def serve() -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    calls, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, importing NumPy hangs for as long as a thread is reading standard input.
    os.dup2(nothing, 0)
    os.dup2(2, 1)  # a stray print must not be taken for a result
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls, requests), daemon=True).start()
    try:
        replies.write(READY)
        replies.flush()
        while True:
            replies.write(_answer(requests.get()))
            replies.flush()
    finally:
        os._exit(1)


def _listen(calls: BinaryIO, requests: SimpleQueue[bytes]) -> None:
    try:
        while True:
            requests.put(pickle.load(calls))
    finally:
        os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        function, unit = pickle.loads(request)
        return pickle.dumps((None, function(unit)))
    except Exception as error:
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        return pickle.dumps((error, None))
