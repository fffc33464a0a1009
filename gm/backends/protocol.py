"""What a backend is."""

from collections.abc import Callable
from typing import Protocol

from gm.kernels.registry import KernelSet
from gm.plan.ir import Program

Executable = Callable[[int, int], None]
"""`executable(job, threads)` calls the program's entry once on each of up to `threads` threads.

Each call gets the job's address and that of a worker of its own, and must not hold the GIL. When
all have returned, so does this.
"""


class Backend(Protocol):
    """Translates the loop IR of `gm.plan.ir`. A process makes one of each, with no arguments.

    It must have the primitives of `gm.plan.primitives`. The kernels are up to it: an optional
    attribute, `supplies`, is a collection of the names of those that it has. In place of any
    other it gets an ordinary function, among the program's routines. Without that attribute, it
    has the kernels in `gm.kernels.OPERATIONS`.
    """

    nests: bool
    """Whether it runs a `Fork` in parallel. If not, the runtime cuts heavy roots into parts."""

    def source(self, program: Program, kernels: KernelSet) -> str:
        """The program as text."""

    def compile(self, program: Program, kernels: KernelSet, quick: bool) -> Executable:
        """Raises `BackendError` if it cannot. May be called from several threads at once.

        `quick` says that the work is so small that the time to compile matters more.
        """


class Optimising(Protocol):
    """A backend with these members starts a program as quick code, and changes tier as it runs."""

    def has_compiled(self, program: Program, kernels: KernelSet) -> bool:
        """Whether the optimised code is at hand."""

    def optimise(self, program: Program, kernels: KernelSet) -> Executable:
        """Compiles without holding up other threads, and then moves runs of the quick code over."""
