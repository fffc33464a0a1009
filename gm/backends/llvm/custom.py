"""Users' kernels that build LLVM IR. Both backends call them by address."""

import sys
from collections.abc import Callable
from functools import cache

from llvmlite import ir

from gm.backends.child import run_python
from gm.backends.llvm import compiler
from gm.backends.llvm.cache import cached, key_of
from gm.backends.llvm.kernels.control import declare, define
from gm.backends.llvm.kernels.values import BUILDER, Value
from gm.errors import BackendError
from gm.kernels.registry import KernelSet, operations_of
from gm.plan.ir import Signature


def custom_addresses(kernels: KernelSet) -> dict[Signature, int]:
    with compiler.LOCK:
        return {
            each.signature: _linked(kernels, name, each.signature).addresses[each.name]
            for name, each in operations_of(kernels).items()
            if name not in kernels.cpp
        }


@cache
def _linked(kernels: KernelSet, operation: str, kernel: Signature) -> compiler.Linked:
    build = kernels.custom[operation]
    assert callable(build)
    try:
        text = _text(kernel, build)
        # In a child, as LLVM aborts on some valid IR, such as an intrinsic that the CPU lacks.
        code = cached(key_of(text), lambda: run_python("-m", __name__, kernel.name, given=text))
        return compiler.link(code, {}, [kernel.name])
    except Exception as error:
        cause = error if isinstance(error, BackendError) else f"its function raised {error!r}"
        raise BackendError(f"{operation} of the kernels {kernels.name!r}: {cause}") from error


def _text(kernel: Signature, build: Callable[..., object]) -> str:
    def body(*arguments: Value) -> Value | None:
        result = build(BUILDER.get(), *(argument.raw for argument in arguments))
        if result is not None and not isinstance(result, ir.Value):
            raise BackendError(f"its function must return an llvmlite value, not {result!r:.60}")
        return None if result is None else Value(result)

    module = ir.Module()
    define(declare(module, kernel), body)
    return str(module)


def _main(operation: str, text: str) -> None:
    try:
        code = compiler.optimised_code(text)
        compiler.link(code, {}, [operation])
    except BackendError as error:
        sys.exit(str(error))
    sys.stdout.buffer.write(code)


if __name__ == "__main__":
    _main(sys.argv[1], sys.stdin.buffer.read().decode())
