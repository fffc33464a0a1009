"""Which backend runs a query, and how hard it optimises."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Protocol, runtime_checkable

from gm.backends.health import backend_problem
from gm.backends.linking import linked
from gm.backends.protocol import QUICK_SECONDS
from gm.backends.registry import backend_if_made, backend_named
from gm.errors import BackendError
from gm.kernels.registry import KernelSet, operations_of
from gm.notes import note
from gm.plan.ir import Program
from gm.plan.traversal import called_by, size_of

_CPPYY_LOAD_SECONDS = 2.0
_SECONDS_PER_STATEMENT = 1.2e-3
# Starting may add half to the run, even if the estimate of the run is ten times too high.
_STARTING_SHARE = 0.5 / 10


class Selection(NamedTuple):
    backend: str
    reason: str
    quick: bool = False
    """Compiling fast matters more than running fast."""


@runtime_checkable
class _Caching(Protocol):
    loaded: bool

    def has_compiled(self, program: Program, kernels: KernelSet) -> bool: ...


def select_backend(
    requested: str, programs: Sequence[Program], kernels: KernelSet, seconds: float, threads: int
) -> Selection:
    """`seconds` is the estimated work of all the programs, on one thread.

    `threads` is how many may share a nested loop.
    """
    _note_if_unused(programs, kernels)
    quick = seconds < QUICK_SECONDS
    if requested != "auto":
        return Selection(requested, "as requested", quick)
    if kernels.cpp:
        return Selection("cppyy_tbb", "the kernels are written in C++")
    if (cppyy := backend_if_made("cppyy_tbb")) and not cppyy.nests and _llvm_loads():
        return Selection("llvm", "cppyy_tbb has no nested parallelism after a fork", quick)
    if _nesting_pays(programs, kernels, seconds, threads):
        if _cppyy_works():
            return Selection("cppyy_tbb", "the work is long enough for nested parallelism to pay")
        return Selection("llvm", "cppyy_tbb cannot be loaded")
    if not _llvm_loads():
        return Selection("cppyy_tbb", "llvm cannot be loaded")
    if quick:
        return Selection("llvm", "the work is so short that compiling would dominate", quick)
    if threads == 1:
        return Selection("llvm", "the query runs without nested parallelism")
    return Selection("llvm", "it starts sooner, by more than nested parallelism would save")


def _nesting_pays(
    programs: Sequence[Program], kernels: KernelSet, seconds: float, threads: int
) -> bool:
    if threads == 1 or seconds < QUICK_SECONDS:
        return False
    allowed = _STARTING_SHARE * seconds / threads
    cppyy = backend_if_made("cppyy_tbb")
    if not (isinstance(cppyy, _Caching) and cppyy.loaded):
        return allowed >= _CPPYY_LOAD_SECONDS
    llvm = backend_named("llvm") if _llvm_loads() else None
    extra = _compile_seconds(cppyy, programs, kernels) - _compile_seconds(llvm, programs, kernels)
    return extra <= allowed


def _compile_seconds(backend: object, programs: Sequence[Program], kernels: KernelSet) -> float:
    if isinstance(backend, _Caching):
        programs = [
            program
            for program in programs
            if not backend.has_compiled(*linked(program, backend, kernels))
        ]
    return _SECONDS_PER_STATEMENT * sum(map(size_of, programs))


@cache
def _cppyy_works() -> bool:
    if problem := backend_problem("cppyy_tbb"):
        note(f"using the llvm backend, which has no nested parallelism, because {problem}")
    return problem is None


@cache
def _llvm_loads() -> bool:
    try:
        backend_named("llvm")
    except BackendError as error:
        note(f"using the cppyy_tbb backend, which takes longer to start, because {error}")
        return False
    return True


def _note_if_unused(programs: Sequence[Program], kernels: KernelSet) -> None:
    if kernels.custom and programs:
        called = set[str]().union(*map(called_by, programs))
        if called.isdisjoint(each.name for each in operations_of(kernels).values()):
            note(
                f"this query never calls {' or '.join(kernels.custom)}, which is all that the "
                f"kernels {kernels.name!r} bring; its source() shows what it calls"
            )
