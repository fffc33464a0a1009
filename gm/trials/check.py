"""Checks kernels against the reference."""

from functools import lru_cache

from gm.backends.canary import cpp_heading, not_run
from gm.backends.health import backend_problem
from gm.backends.linking import linked
from gm.backends.registry import backend_named, is_built_in
from gm.errors import BackendError
from gm.kernels.operations import CATALOGUE
from gm.kernels.record import Operation
from gm.kernels.registry import KernelSet, kernel_set, operations_of
from gm.trials.bench import calling
from gm.trials.case_table import CaseLayout, CaseTable
from gm.trials.indexing import IndexedCases


def check_kernels(name: str, *, backend: str | None = None) -> dict[str, int]:
    """Check a set of kernels against `gm.kernels.reference`, and raise `BackendError` if it errs.

    A registered set has its own kernels checked, and a built-in set all of them. Without `backend`,
    it runs on each built-in backend that can run it. Returns the cases passed on each backend. A
    backend that runs something else in place of a user's kernel fails the check.
    """
    kernels, passed = kernel_set(name), {}
    for chosen in backends_for(kernels) if backend in (None, "auto") else [str(backend)]:
        passed[chosen] = sum(_check(chosen, kernels, each) for each in kernels.custom or CATALOGUE)
        if problem := not_run(chosen, kernels):
            raise BackendError(f"nothing was checked: {problem}")
    return passed


def backends_for(kernels: KernelSet) -> list[str]:
    if kernels.cpp:
        return ["cppyy_tbb"]
    # If neither works, llvm is tried all the same, and says why it does not.
    return [name for name in ("llvm", "cppyy_tbb") if not backend_problem(name)] or ["llvm"]


def isolates(backend: str, kernels: KernelSet) -> bool:
    """Whether the cases run in a fork. A third-party backend may not survive one."""
    return bool(kernels.custom) and is_built_in(backend)


def _check(backend: str, kernels: KernelSet, name: str) -> int:
    own = operations_of(kernels)
    operation, compiler = (CATALOGUE | own)[name], backend_named(backend)
    program = linked(calling(operation), compiler, kernels)
    try:
        # Quick code may call another copy of a kernel than the one that optimised code inlines.
        executables = dict.fromkeys(compiler.compile(*program, quick) for quick in (True, False))
    except BackendError as error:
        for key, each in own.items():
            error.add_note(f"gm calls {cpp_heading(key, each.signature)}")
        raise
    layout = _layout_of(operation)
    indexed = IndexedCases(kernels, name, layout.cases)
    table = CaseTable(layout, indexed.arguments)
    for executable in executables:
        if fault := table.first_fault(executable, isolated=isolates(backend, kernels)):
            raise BackendError(fault.worded(name, kernels.name, backend))
    return len(table)


@lru_cache(maxsize=2 * len(CATALOGUE))
def _layout_of(operation: Operation) -> CaseLayout:
    return CaseLayout(operation, operation.cases.to_check(operation.signature))
