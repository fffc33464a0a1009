"""From LLVM IR to object code, and from object code to addresses. Callers hold `LOCK`."""

import os
import sys
import threading
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from llvmlite import binding as llvm

from gm.errors import BackendError

LOCK = threading.RLock()
"""All modules share one LLVM context, which is not safe for threads."""

_LEAN_PASSES = "sroa", "simplify_cfg", "instruction_combine", "loop_rotate", "simplify_cfg"

_numbers = count()
os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)


class Host(NamedTuple):
    triple: str
    cpu: str
    features: str
    llvm_version: tuple[int, ...]


class Linked(NamedTuple):
    addresses: dict[str, int]
    owner: object
    """The code is unloaded when this is dropped."""


@cache
def host() -> Host:
    features = llvm.get_host_cpu_features().flatten()
    triple, cpu = llvm.get_process_triple(), llvm.get_host_cpu_name()
    return Host(triple, cpu, features, llvm.llvm_version_info)


def quick_code(text: str) -> bytes:
    if host().triple.startswith("x86_64"):
        # Here every load acquires, and only an atomic one needs the slow instruction selector.
        text = text.replace(" = load atomic ", " = load volatile ").replace(" acquire, ", ", ")
    with _module(text) as module:
        return bytes(_machine(level=0).emit_object(module))


def lean_code(text: str, unroll: bool = False) -> bytes:
    """For code that is vectorised by hand, or cannot be: a third of the time to compile."""
    with _module(text) as module:
        passes = llvm.create_new_module_pass_manager()
        for name in _LEAN_PASSES + ("loop_unroll", "simplify_cfg") * unroll:
            getattr(passes, f"add_{name}_pass")()
        passes.run(module, _pass_builder(unroll))
        return bytes(_machine(level=2).emit_object(module))


def optimised_code(text: str, inlined: str = "") -> bytes:
    """The functions of `inlined` are there only to be inlined."""
    with _module(text, inlined) as module:
        # LLVM would inline these too, but only after optimising them, and so do that at each level.
        for function in module.functions:
            if function.linkage == llvm.Linkage.internal and text.count(f"@{function.name}(") == 2:
                function.add_function_attribute("alwaysinline")
        # Unrolling doubles a program's time to compile, and its kernels are unrolled already.
        builder = _pass_builder(unroll=not inlined)
        builder.getModulePassManager().run(module, builder)
        return bytes(_machine(level=2).emit_object(module))


def link(code: bytes, imports: Mapping[str, int], exports: Iterable[str]) -> Linked:
    names, library = list(exports), llvm.JITLibraryBuilder()
    library.add_object_img(code).add_current_process()
    for name, address in imports.items():
        library.import_symbol(name, address)
    for name in names:
        library.export_symbol(name)
    try:
        owner = library.link(_jit(), f"gm{next(_numbers)}")
    except RuntimeError as error:
        raise BackendError(f"the compiled code does not link: {error}") from None
    return Linked({name: owner[name] for name in names}, owner)


def _module(text: str, inlined: str = "") -> Any:
    try:
        module = _parse(text)
        if inlined:
            other = _parse(inlined)
            for function in other.functions:
                if not function.is_declaration:
                    function.linkage = "linkonce_odr"
                    function.add_function_attribute("alwaysinline")
            module.link_in(other)
        module.verify()
    except RuntimeError as error:
        raise BackendError(f"the LLVM IR does not compile: {str(error).strip()}") from None
    return module


def _parse(text: str) -> Any:
    module, machine = llvm.parse_assembly(text), _machine(level=0)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    return module


def _pass_builder(unroll: bool) -> Any:
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_unrolling = tuning.loop_interleaving = unroll
    return llvm.create_pass_builder(_machine(level=2), tuning)


@cache
def _machine(level: int) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features, _ = host()
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(cpu, features, level, reloc="pic", codemodel="small")


@cache
def _jit() -> Any:
    """The default linker maps code and constants apart, and aborts if that is by over 2 GiB."""
    return llvm.create_lljit_compiler(_machine(level=0), use_jit_link=True)


if __name__ == "__main__":
    _text, _inlined = sys.stdin.buffer.read().decode().split("\0")
    sys.stdout.buffer.write(optimised_code(_text, _inlined))
