"""A worker process: pickled calls arrive on standard input, and results leave on standard output.

However its parent dies, the system closes the parent's end of the pipe. A thread waits for that,
so the worker exits even in the middle of a unit.
"""

import os
import pickle
import sys
import threading
import traceback
from queue import SimpleQueue


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not be taken for a result
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    try:
        while True:
            replies.write(_answer(requests.get()))
            replies.flush()
    finally:
        os._exit(1)


def _listen(requests: SimpleQueue[bytes]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        function, unit = pickle.loads(request)
        return pickle.dumps((None, function(unit)))
    except Exception as error:
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        return pickle.dumps((error, None))
