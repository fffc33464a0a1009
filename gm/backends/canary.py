"""Whether a backend really runs a user's kernels.

A right kernel and gm's own give the same answers. So the backend gets a canary for each: a kernel
in the same language whose answer no other could give.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gm.backends.health import run_alone
from gm.backends.linking import handed_to, linked
from gm.backends.protocol import Backend
from gm.backends.registry import backend_named, is_built_in
from gm.errors import BackendError
from gm.kernels.registry import Kernel, KernelSet, operations_of
from gm.lowering.routines import all_routines
from gm.notes import note
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.layout import SLACK, Job
from gm.plan.primitives import clear_words

_MARK = 0x5EED_CA9A

# A backend need not be hashable. Its entry keeps it alive, so that no other gets its identity.
_known: dict[tuple[object, ...], tuple[Backend, frozenset[str]]] = {}


def not_run(backend: str, kernels: KernelSet) -> str | None:
    """None if the backend runs all of the user's kernels; otherwise what it does, in words."""
    made = backend_named(backend)
    # A corrected kernel has the same canary, which need not be compiled again.
    forms = ((name, name in kernels.cpp, kernels.expressions.get(name)) for name in kernels.custom)
    if (key := (id(made), kernels.base, *forms)) not in _known:
        _known[key] = made, _canaries_run(made, handed_to(made, kernels))
    _, ran = _known[key]
    if missing := [name for name in kernels.custom if name not in ran]:
        return (
            f"the {backend} backend does not run {' or '.join(missing)} of the kernels "
            f"{kernels.name!r}, and uses other code for the same result"
        )
    return None


def note_if_not_run(backend: str, kernels: KernelSet) -> None:
    """The built-in backends run a kernel or refuse it, and a refusal speaks for itself."""
    problem = None
    if kernels.custom and backend != "auto" and not is_built_in(backend):
        with suppress(BackendError):
            problem = not_run(backend, kernels)
    if problem:
        note(problem)


def _canaries_run(backend: Backend, kernels: KernelSet) -> frozenset[str]:
    if not kernels.custom:
        return frozenset()
    signatures = {key: operation.signature for key, operation in operations_of(kernels).items()}
    canaries: dict[str, Kernel] = {
        key: _in_cpp(key, each) if key in kernels.cpp else _in_llvm(each)
        for key, each in signatures.items()
    }
    marked = replace(kernels, name="gm's canaries", custom=canaries)
    program, ran = linked(_calling_each(list(signatures.values())), backend, marked), set(canaries)
    for quick in (True, False):
        results = run_alone(backend.compile(*program, quick), [0] * len(canaries))
        ran &= {key for key, result in zip(canaries, results, strict=True) if result == _MARK}
    return frozenset(ran)


def _calling_each(kernels: list[ir.Signature]) -> ir.Program:
    """On empty sets. Each input becomes what a kernel returned, or else what it wrote."""
    code = Builder("run", job=ir.WORDS, worker=ir.WORDS)
    empty = code.array("empty", ir.WORDS, SLACK)
    for place, kernel in enumerate(kernels, Job.INPUTS):
        code.do(clear_words(empty, SLACK))
        call = kernel(
            *(
                empty.to(type_) if type_.pointer else int(name.endswith("words"))
                for name, type_ in kernel.parameters
            )
        )
        if kernel.returns == ir.VOID:
            code.do(call)
        code.store(code.parameters[0], place, empty[0] if kernel.returns == ir.VOID else call)
    return ir.Program(all_routines(), (code.finish(),))


def cpp_heading(name: str, kernel: ir.Signature) -> str:
    """How a user's C++ begins."""
    parameters = (
        f"{'const ' * (type_.pointer and key != 'out')}u{type_.bits}{'*' * type_.pointer} {key}"
        for key, type_ in kernel.parameters
    )
    return f"{'void' if kernel.returns == ir.VOID else 'u64'} {name}({', '.join(parameters)})"


def _in_cpp(name: str, kernel: ir.Signature) -> str:
    gives = "*out =" if kernel.returns == ir.VOID else "return"
    return f"{cpp_heading(name, kernel)} {{ {gives} {_MARK}; }}"


def _in_llvm(kernel: ir.Signature) -> Callable[..., object]:
    def build(builder: Any, *arguments: Any) -> Any:
        from llvmlite.ir import IntType

        if kernel.returns != ir.VOID:
            return IntType(64)(_MARK)
        builder.store(IntType(64)(_MARK), arguments[list(dict(kernel.parameters)).index("out")])
        return None

    return build
