"""The kernels as machine code: for other processors, and from a cache that may be at fault."""

import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from families.scanner import native
from families.scanner.kernels.layout import ENTRIES

ROOT = Path(__file__).parents[3]
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 processors")

CHECK = """
import random, sys
sys.path.append("tests")
from families.scanner import scan, sieve
from planting import plant, shapes, target_of
assert sum(1 for _ in scan("lucas", 10**9, jobs=1)) == 2365  # Jacobsen's count
assert list(scan("db_z", 2 * 10**8, jobs=1)) == [1531398, 114009582]
assert list(scan("n^2 | 3^n-2^n-1", 10**6, jobs=1))[-4:] == [49, 179, 619, 17807]
for n in shapes(10**14):
    assert n in sieve.candidates(target_of(plant(n, 7, random.Random(n))), n - 9, n + 9, 0, 1)
assert not {"numba", "numpy"} & set(sys.modules)
"""


def python(script, **settings):
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=os.environ | settings, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert all(line.startswith(b"compiling") for line in done.stderr.splitlines())
    return done.stdout.decode()


def has_avx2():
    from llvmlite import binding

    return binding.get_host_cpu_features().get("avx2", False)


CROSS = """
import gc, os
from families.scanner import compiler, native
from families.scanner.kernels.layout import ENTRIES
gc.disable()
print(compiler.emit(ENTRIES, "assembly").decode())
for os.environ["NUMBA_CPU_NAME"] in ("haswell", "x86-64"):
    if not any(map(native._read, files := native._files.__wrapped__(ENTRIES))):
        code = compiler.emit(ENTRIES, "object")
        assert any(native._write(file, code) for file in files)
"""


@pytest.fixture(scope="module")
def assembly():
    """For AVX-512. The same process fills the cache for two older processors, since Numba's part
    of the work, which is most of it, is the same for all three."""
    return python(CROSS, NUMBA_CPU_NAME="icelake-server", NUMBA_CPU_FEATURES="", NUMBA_OPT="0")


@on_x86
@pytest.mark.slow
@pytest.mark.usefixtures("assembly")
@pytest.mark.parametrize("processor", ["haswell", "x86-64"])
def test_right_without_avx_512_and_without_fma(processor):
    if processor == "haswell" and not has_avx2():
        pytest.skip("this machine cannot run AVX2")
    python(CHECK, NUMBA_CPU_NAME=processor, NUMBA_CPU_FEATURES="")


@on_x86
@pytest.mark.slow
def test_the_inner_loop_uses_vector_instructions(assembly):
    loops = re.findall(r"^(\.LBB\w+):\n((?:\t.*\n)*?)\tj\w+\t\1\n", assembly, re.M)
    for product in ("vpdpwssd|vpmaddwd", "vpmulld"):  # a tile's four, in a loop with no call
        counts = [
            len(re.findall(rf"\t({product})\t.*%zmm", b)) for _, b in loops if "call" not in b
        ]
        assert max(counts) >= 4


@pytest.fixture
def loading(monkeypatch, tmp_path):
    """Loads as a new process would, but "compiles" by copying. Gives the number of compilations."""
    native.load(ENTRIES, "walk", 1)
    code = next(filter(None, map(native._read, native._files(ENTRIES))))
    monkeypatch.setattr(native, "_files", native._files.__wrapped__)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def load():
        calls = []
        monkeypatch.setattr(native, "compile_kernels", lambda *a: calls.append(a) or code)
        assert native._engine.__wrapped__(ENTRIES).get_function_address("walk")
        return len(calls)

    return load


def test_code_is_compiled_once(loading):
    assert not native.is_cached(ENTRIES)
    assert [loading(), loading(), native.is_cached(ENTRIES)] == [1, 0, True]


@pytest.mark.parametrize("damage", [lambda b: b[:-1], lambda b: b"", lambda b: b[:99] + b[100:]])
def test_damaged_code_is_never_run(loading, damage):
    loading()
    (file,) = native._files(ENTRIES)
    file.write_bytes(damage(file.read_bytes()))
    assert [loading(), loading()] == [1, 0]


def test_a_cache_with_start_up_output_in_it_is_replaced(loading):
    loading()
    (file,) = native._files(ENTRIES)
    native._write(file, b"hello\n" + native._read(file))  # so the checksum is right
    assert [loading(), loading()] == [1, 0]


def test_start_up_output_is_no_part_of_the_code(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('early', flush=True); print('late')")
    (tmp_path / "no_kernels.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    clean = native.compile_kernels("no_kernels")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert native.compile_kernels("no_kernels") == clean
    with pytest.raises(ChildProcessError, match="could not compile absent: ModuleNotFoundError"):
        native.compile_kernels("absent")


def test_loaders_that_start_together_compile_once(loading, monkeypatch):
    loading()
    code, calls = native._stored(ENTRIES), []
    native._files(ENTRIES)[0].unlink()
    monkeypatch.setattr(native, "compile_kernels", lambda *a: calls.append(time.sleep(0.2)) or code)
    with ThreadPoolExecutor(3) as threads:  # without the lock of `load`, as processes are
        assert set(threads.map(native._compiled, [ENTRIES] * 3)) == {code}
    assert len(calls) == 1


SLOW = "import os, time; print(os.getpid(), file=open('started', 'a'), flush=True); time.sleep(100)"
INTERRUPTED = """
import sys; sys.path.append(".")
from families.jobs import execute
from families.scanner import native
native._files = lambda module: []
list(execute(lambda _: native.load("slow", "f", 1), range(9), jobs=3, threads=True))
"""


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_ctrl_c_stops_the_compiler_and_starts_no_other(tmp_path, send):
    (tmp_path / "slow.py").write_text(SLOW)
    started, deadline = tmp_path / "started", time.monotonic() + 60
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "process_group": 0}
    child = subprocess.Popen([sys.executable, "-c", INTERRUPTED], stderr=subprocess.PIPE, **options)
    try:
        while not (started.exists() and started.read_text()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        send(child.pid, signal.SIGINT)
        _, errors = child.communicate(timeout=30)  # a compiler would hold standard error open
    finally:
        child.kill()
    assert errors.endswith(b"KeyboardInterrupt\n") and len(started.read_text().split()) == 1


def test_a_cache_that_cannot_be_written_costs_only_time(loading, tmp_path):
    (tmp_path / "cache").write_text("a file where the directory should be")
    assert [loading(), loading()] == [1, 1]


def test_the_cache_is_the_users_so_the_installation_may_be_read_only(
    loading, monkeypatch, tmp_path
):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    assert [loading(), loading()] == [1, 0]
    assert len(list(tmp_path.glob("home/perrin-families/*"))) == 1


def test_other_source_or_another_processor_has_other_code(loading, monkeypatch, tmp_path):
    copy = shutil.copytree(Path(native.__file__).parent, tmp_path / "families" / "scanner")
    monkeypatch.setattr(native, "__file__", str(copy / "native.py"))
    names = native._files(ENTRIES)
    (copy / "kernels" / "ring.py").write_text("changed")
    names += native._files(ENTRIES)
    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    assert len({*names, *native._files(ENTRIES)}) == 3


def test_each_set_of_kernels_depends_on_what_it_imports():
    names = {file.name for file in native._sources("families.hunting.kernel")}
    assert {"kernel.py", "vectors.py", "layout.py"} <= names and "walk.py" not in names


def test_a_small_scan_loads_no_kernel():
    python(
        "import sys, families; assert list(families.scan('lucas', 1000)) == [705];"
        "assert not {'numba', 'numpy', 'llvmlite'} & set(sys.modules)"
    )


def test_only_the_first_run_says_that_it_compiles_and_for_how_long(loading, capsys):
    loading()
    assert re.fullmatch(r"compiling .* about \d+ seconds\n", capsys.readouterr().err)
    loading()
    assert not capsys.readouterr().err
