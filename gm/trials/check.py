"""Checks kernels against the reference."""

from functools import lru_cache
from typing import Any

import numpy as np

from gm.backends.canary import not_run
from gm.backends.health import backend_problem
from gm.backends.linking import linked
from gm.backends.registry import backend_named
from gm.errors import BackendError
from gm.kernels.cases import Case
from gm.kernels.operations import CATALOGUE
from gm.kernels.record import Operation
from gm.kernels.registry import KernelSet, kernel_set, operations_of
from gm.plan.ir import VOID
from gm.trials.bench import CaseTable, Guarded, calling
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


def _check(backend: str, kernels: KernelSet, name: str) -> int:
    operation = (CATALOGUE | operations_of(kernels))[name]
    cases, expected = _cases_of(operation)
    indexed = IndexedCases(kernels, name, cases)
    compiler = backend_named(backend)
    program = linked(calling(operation), compiler, kernels)
    # Quick code may call another copy of a kernel than the one that optimised code inlines.
    for executable in dict.fromkeys(compiler.compile(*program, q) for q in (True, False)):
        table = CaseTable(operation.signature, indexed.cases, expected)
        outcomes = zip(cases, expected, table.arrays, table.run(executable), strict=True)
        for case, wanted, arrays, returned in outcomes:
            if fault := _fault(operation, case, wanted, arrays, returned):
                arguments = ", ".join(f"{key}={_shown(value)}" for key, value in case.items())
                raise BackendError(
                    f"{name} of the kernels {kernels.name!r} {fault} on the {backend} "
                    f"backend, given {arguments}"
                )
    return len(cases)


@lru_cache(maxsize=len(CATALOGUE))
def _cases_of(operation: Operation) -> tuple[list[Case], list[Any]]:
    cases = list(operation.cases.to_check(operation.signature))
    return cases, [operation.expected(case) for case in cases]


def _fault(
    operation: Operation, case: Case, wanted: Any, arrays: dict[str, Guarded], returned: int
) -> str | None:
    out = arrays.get("out")
    for name, held in arrays.items():
        if not held.intact:
            return f"wrote outside the room of {name}"
        if held is not out and held.array.tobytes() != case[name].tobytes():
            return f"changed its input {name}"
    count = wanted if out is None else wanted.size
    if operation.signature.returns != VOID and returned != count:
        return f"returned {returned} in place of {count}"
    if out is not None and (written := out.array[:count]).tobytes() != wanted.tobytes():
        return f"wrote {_shown(written)} in place of {_shown(wanted.ravel())}"
    return None


def _shown(value: Any) -> str:
    return np.array2string(np.asarray(value), threshold=40, max_line_width=1000, separator=", ")
