"""Numba kernels as machine code that later runs load without Numba.

A kernel is a `cfunc` of 64-bit integers that allocates nothing and raises nothing, so its code
needs no run-time library. Importing Numba and reading its own cache takes ten times as long as
loading that code with llvmlite. The cache is the user's, not the installation's, and is named by
all that the code depends on. A file that is damaged, or cannot be written, costs only time.
"""

import ctypes
import hashlib
import os
import re
import sys
import threading
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cfinite.errors import InputError
from cfinite.shell import note, write_file

Kernel = Callable[..., int]

PATIENCE_SECONDS = 120.0  # with another process that is compiling the same kernels
COMPILE_SECONDS = {
    "families.scanner.kernels.entries": 20,
    "families.scanner.kernels.exact": 5,
    "families.scanner.kernels.numbers": 5,
    "families.scanner.residues.kernels.entries": 30,
}
LOAD_SECONDS = 0.03
_OBJECT_FILES = (b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\x64\x86", b"\x64\xaa")  # ELF, Mach-O, COFF
_IMPORT = re.compile(rb"^(?:from|import) (families[\w.]*)(?: import (\([^)]*|.*))?", re.M)
_lock = threading.Lock()
_seconds_without: defaultdict[str, float] = defaultdict(float)


def load(module: str, name: str, arguments: int) -> Kernel:
    """The cfunc `name` of `module`, as a function that releases the GIL.

    Each module is compiled and cached apart from the others. Its kernels may depend on the modules
    of `families` that it imports at its top, and on no other source.
    """
    require("a kernel")
    with _lock:
        return _function(module, name, arguments)


def address(buffer: "array[int] | array[float]") -> int:
    return buffer.buffer_info()[0]


@cache
def is_available() -> bool:
    """False on a machine for which there is no Numba."""
    return all(find_spec(name) for name in ("numba", "llvmlite"))


def require(purpose: str) -> None:
    if not is_available():
        raise InputError(f"{purpose} needs Numba, which is not installed: pip install numba")


def repays(module: str, seconds: float) -> bool:
    """Whether to use the kernels for a job that takes so long without them.

    Short jobs go without, until together they have taken a good part of what the kernels cost.
    """
    _seconds_without[module] += seconds
    if _seconds_without[module] <= LOAD_SECONDS or not is_available():
        return False
    return _seconds_without[module] > COMPILE_SECONDS[module] / 5 or is_cached(module)


def is_cached(module: str) -> bool:
    with _lock:
        return any(map(os.path.exists, _files(module)))


def prepare(module: str) -> None:
    """Compile the kernels now, unless the cache has them."""
    if not is_cached(module):
        with _lock:
            _engine(module)


def compile_kernels(module: str) -> bytes:
    """In another process, so that Numba's memory and the user's settings for it stay out of it."""
    from families.jobs.local import apart
    from families.scanner.compiler import emit, processor

    settings = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    settings["NUMBA_CPU_NAME"], settings["NUMBA_CPU_FEATURES"] = processor()
    return apart(partial(emit, module), "object", settings | {"NUMBA_OPT": "0"})


@cache
def _function(module: str, name: str, arguments: int) -> Kernel:
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * arguments)
    return prototype(_engine(module).get_function_address(name))


@cache  # which also keeps the engine, the owner of the code's memory, alive
def _engine(module: str) -> Any:
    from llvmlite import binding

    from families.scanner.compiler import machine

    code = _stored(module) or _compiled(module)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _stored(module: str) -> bytes | None:
    return next(filter(None, map(_read, _files(module))), None)


def _compiled(module: str) -> bytes:
    """Processes that start together take turns, so that the first compiles for them all."""
    from families.jobs.local import pause
    from families.jobs.locks import locked

    with ExitStack() as turn:
        for file in _files(module):
            with suppress(OSError):  # with no turn to be had, compile without one
                file.parent.mkdir(parents=True, exist_ok=True)
                turn.enter_context(locked(file.with_suffix(".lock"), PATIENCE_SECONDS, pause))
                break
        pause(0)
        if (code := _stored(module)) is None:
            seconds = COMPILE_SECONDS.get(module, 5)
            note(f"compiling kernels for this processor, once: about {seconds} seconds")
            code = compile_kernels(module)
            any(_write(file, code) for file in _files(module))
        return code


@cache
def _files(module: str) -> list[Path]:
    from llvmlite import __version__, binding

    from families.scanner.compiler import processor

    here = Path(__file__)
    sources = [here, here.with_name("compiler.py"), *_sources(module)]
    setting = module, __version__, binding.get_process_triple(), processor()
    content = b"".join(source.read_bytes() for source in sources)
    fingerprint = hashlib.sha256(repr(setting).encode() + content).hexdigest()[:32]
    return [folder / f"kernels-{fingerprint}.bin" for folder in _folders()]


def _sources(module: str) -> list[Path]:
    """The file of the module, and those of `families` that it imports at any remove."""
    root, names, found = Path(__file__).parents[2], [module], []
    for name in names:
        if (file := root / f"{name.replace('.', '/')}.py") not in found and file.is_file():
            found.append(file)
            for source, listed in _IMPORT.findall(file.read_bytes()):
                inside = (source + b"." + word for word in re.findall(rb"\w+", listed))
                names += map(bytes.decode, [source, *inside])
    assert found, f"{module} is not a file of this package"
    return found


def _folders() -> Iterator[Path]:
    """Where code is kept, in order of preference. No shared directory: this is code that we run."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "perrin-families")
        return
    home = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    if os.path.isabs(folder := home or os.path.expanduser("~/.cache")):
        yield Path(folder, "perrin-families")
    yield Path(__file__).with_name("__pycache__")


def _read(file: Path) -> bytes | None:
    with suppress(OSError):
        content = file.read_bytes()
        digest, code = content[:32], content[32:]
        if digest == hashlib.sha256(code).digest() and code.startswith(_OBJECT_FILES):
            return code
    return None


def _write(file: Path, code: bytes) -> bool:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_file(file, hashlib.sha256(code).digest() + code)
    except (OSError, InputError):
        return False
    return True
