"""Turn the cfuncs of a module into an object file. `native` runs this in a process of its own.

Numba writes unoptimised LLVM code. It is optimised here, once and as a whole, which halves the
time and shows LLVM that nothing raises, so that no call into Numba's run-time library is left.
"""

import importlib
import sys
from typing import Any

from llvmlite import binding

from families.scanner.native import machine


def optimised(module: str) -> Any:
    code = binding.parse_assembly("")
    names = []
    for name, kernel in vars(importlib.import_module(module)).items():
        if type(kernel).__name__ == "CFunc":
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


def main(module: str, form: str) -> None:
    target, code = machine(), optimised(module)
    output = target.emit_object(code) if form == "object" else target.emit_assembly(code).encode()
    sys.stdout.buffer.write(output)
