"""Turn the cfuncs of a module into an object file. `native` runs this in a process of its own.

Numba writes unoptimised LLVM code. It is optimised here, once and as a whole, which halves the
time and shows LLVM that nothing raises, so that no call into Numba's run-time library is left.
"""

import importlib
import os
from contextlib import suppress
from typing import Any

from llvmlite import binding


def processor() -> tuple[str, str]:
    """The name and features to compile for: this machine's, unless Numba's variables say other."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if name is None and features is None:
        with suppress(RuntimeError):  # not every system tells
            features = binding.get_host_cpu_features().flatten()
    return name or binding.get_host_cpu_name(), features or ""


def machine() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        *processor(), opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


def optimised(module: str) -> Any:
    code = binding.parse_assembly("")
    names = []
    for name, kernel in vars(importlib.import_module(module)).items():
        if hasattr(kernel, "native_name"):  # a cfunc, and not a kernel that only others call
            part = binding.parse_assembly(kernel.inspect_llvm())
            part.get_function(kernel.native_name).name = name
            code.link_in(part)
            names.append(name)
    for function in code.functions:
        if not function.is_declaration and function.name not in names:
            function.linkage = "internal"
    options = binding.PipelineTuningOptions(speed_level=3)
    # The kernels name their vectors, and their other loops are too short to gain from these.
    options.loop_unrolling = options.loop_vectorization = options.loop_interleaving = False
    for _ in range(2):  # the first round finds that a function cannot fail, the second uses that
        builder = binding.create_pass_builder(machine(), options)
        builder.getModulePassManager().run(code, builder)
    needed = [function.name for function in code.functions if function.is_declaration]
    if any(not symbol.startswith("llvm.") for symbol in needed):
        raise RuntimeError(f"a kernel of {module} may raise or allocate: it calls {needed}")
    return code


def emit(module: str, form: str) -> bytes:
    try:
        target, code = machine(), optimised(module)
        if form == "object":
            return bytes(target.emit_object(code))
        return str(target.emit_assembly(code)).encode()
    except Exception as error:  # Numba's own errors do not all survive the way to the parent
        reason = f"{type(error).__name__}: {str(error).strip()[-2000:]}"
        raise ChildProcessError(f"Numba could not compile {module}: {reason}") from None
