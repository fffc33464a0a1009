"""Which backend runs a query."""

from functools import cache
from typing import NamedTuple

from gm.backends.health import backend_problem
from gm.backends.registry import backend_if_made, backend_named
from gm.cost.prices import PRICES
from gm.cost.thresholds import Thresholds
from gm.errors import BackendError
from gm.kernels.registry import KernelSet
from gm.notes import note
from gm.settings import Tier


class Selection(NamedTuple):
    backend: str
    reason: str
    tiers: tuple[Tier, ...] = ()
    """Those that ran."""


def select_backend(
    requested: str,
    kernels: KernelSet,
    thresholds: Thresholds,
    work: float = 0.0,
    threads: int = 1,
    nested: bool = True,
) -> Selection:
    """`work` is the estimated nanoseconds of all the plans, on one thread."""
    if requested != "auto":
        return Selection(requested, "as requested")
    if kernels.cpp:
        return Selection("cppyy_tbb", "the kernels are written in C++")
    cppyy = backend_if_made("cppyy_tbb")
    if cppyy and not cppyy.nests and _llvm_loads():
        return Selection("llvm", "cppyy_tbb has no nested parallelism after a fork")
    starting = PRICES.cppyy_program if getattr(cppyy, "loaded", False) else PRICES.cppyy_start
    if nested and threads > 1 and starting <= thresholds.starting_share * work / threads:
        if _cppyy_works():
            return Selection("cppyy_tbb", "the work is long enough for nested parallelism to pay")
        return Selection("llvm", "cppyy_tbb cannot be loaded")
    if not _llvm_loads():
        return Selection("cppyy_tbb", "llvm cannot be loaded")
    if work < thresholds.quick_below:
        return Selection("llvm", "the work is so short that compiling would dominate")
    if threads == 1 or not nested:
        return Selection("llvm", "the query runs without nested parallelism")
    return Selection("llvm", "it starts sooner, by more than nested parallelism would save")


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
