"""The built-in kernels as LLVM IR. A process with a warm cache never imports this."""

from collections.abc import Collection

from llvmlite import ir

from gm.backends.llvm.kernels.avx2 import Avx2
from gm.backends.llvm.kernels.avx512 import Avx512
from gm.backends.llvm.kernels.control import declare, define
from gm.backends.llvm.kernels.portable import Portable
from gm.backends.llvm.kernels.primitive_bodies import PRIMITIVES
from gm.kernels.operations import OPERATIONS

_SETS = {"avx512": Avx512, "avx2": Avx2, "portable": Portable, "scalar": Portable}


def kernels_text(base: str, names: Collection[str]) -> str:
    """Of these kernels and primitives."""
    kernels, module = _SETS[base](), ir.Module()
    for name, signature in OPERATIONS.items():
        if name in names:
            define(declare(module, signature), getattr(kernels, name))
    for signature, body in PRIMITIVES.items():
        if signature.name in names:
            define(declare(module, signature), body)
    return str(module)
