"""Numba kernels as machine code that later runs load without Numba.

A kernel is a `cfunc` of 64-bit integers that allocates nothing and raises nothing, so its code
needs no run-time library. Importing Numba and reading its own cache takes ten times as long as
loading that code with llvmlite. The cache is the user's, not the installation's, and is named by
all that the code depends on. A file that is damaged, or cannot be written, costs only time.
"""

import ctypes
import hashlib
import os
import sys
import threading
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from cfinite.errors import InputError
from cfinite.shell import note, write_file

Kernel = Callable[..., int]

_COMPILE = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "from families.scanner.compiler import main; main(*sys.argv[1:3])"
)
_lock = threading.Lock()


def load(module: str, name: str, arguments: int) -> Kernel:
    """The cfunc `name` of `module`, as a function that releases the GIL.

    The kernel may depend on its module and on those of `kernels`, and on no other source.
    """
    with _lock:
        return _function(module, name, arguments)


def address(buffer: "array[int] | array[float]") -> int:
    return buffer.buffer_info()[0]


def is_cached(module: str) -> bool:
    with _lock:
        return any(map(os.path.exists, _files(module)))


def compile_kernels(module: str, form: Literal["object", "assembly"]) -> bytes:
    """In another process, so that Numba's memory and the user's settings for it stay out of it."""
    import subprocess

    settings = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    settings["NUMBA_CPU_NAME"], settings["NUMBA_CPU_FEATURES"] = _processor()
    command = [sys.executable, "-c", _COMPILE, module, form, *map(str, sys.path)]
    done = subprocess.run(command, env=settings | {"NUMBA_OPT": "0"}, capture_output=True)
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip()[-2000:]
        raise ChildProcessError(f"Numba could not compile {module}: {reason}")
    return done.stdout


def machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        *_processor(), opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


def _processor() -> tuple[str, str]:
    """The name and features to compile for: this machine's, unless Numba's variables say other."""
    from llvmlite import binding

    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if name is None and features is None:
        with suppress(RuntimeError):  # not every system tells
            features = binding.get_host_cpu_features().flatten()
    return name or binding.get_host_cpu_name(), features or ""


@cache
def _function(module: str, name: str, arguments: int) -> Kernel:
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * arguments)
    return prototype(_engine(module).get_function_address(name))


@cache  # which also keeps the engine, the owner of the code's memory, alive
def _engine(module: str) -> Any:
    from llvmlite import binding

    code = next(filter(None, map(_read, _files(module))), None)
    if code is None:
        if sys.stderr and sys.stderr.isatty():
            note("compiling for this processor, once: several seconds")
        code = compile_kernels(module, "object")
        any(_write(file, code) for file in _files(module))
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


@cache
def _files(module: str) -> list[Path]:
    from llvmlite import __version__, binding

    spec, here = find_spec(module), Path(__file__)
    assert spec and spec.origin
    sources = {here, here.with_name("compiler.py"), Path(spec.origin)}
    sources.update(here.with_name("kernels").glob("*.py"))
    setting = module, __version__, binding.get_process_triple(), _processor()
    content = b"".join(source.read_bytes() for source in sorted(sources))
    fingerprint = hashlib.sha256(repr(setting).encode() + content).hexdigest()[:32]
    return [folder / f"kernels-{fingerprint}.bin" for folder in _folders()]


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
        if content[:32] == hashlib.sha256(content[32:]).digest():
            return content[32:]
    return None


def _write(file: Path, code: bytes) -> bool:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_file(file, hashlib.sha256(code).digest() + code)
    except (OSError, InputError):
        return False
    return True
