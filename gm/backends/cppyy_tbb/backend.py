"""The cppyy_tbb backend."""

import ctypes
import os
import threading
from dataclasses import replace
from functools import cached_property, partial
from itertools import count

from gm.backends.cppyy_tbb import render
from gm.backends.cppyy_tbb.cling import Cling
from gm.backends.cppyy_tbb.rehearsal import rehearse
from gm.backends.protocol import Executable
from gm.backends.threaded import Threaded
from gm.errors import BackendError
from gm.kernels.registry import CPU_NEEDS, KernelSet, operations_of
from gm.notes import note
from gm.plan.ir import Function, Program

# ctypes releases the GIL for the length of the call.
Launch = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_uint64)

# A process has one Cling, however many of these backends are made. No name in it is used twice.
_LOCK = threading.Lock()
_numbers = count()


class CppyyBackend:
    nests = True
    """Not in a process that was forked after TBB was loaded."""
    takes_any_kernel = True
    always_optimises = True
    loaded = False

    def __init__(self) -> None:
        self._libraries: dict[tuple[KernelSet, int], str] = {}
        self._programs: dict[tuple[KernelSet, tuple[Function, ...]], Executable] = {}

    def source(self, program: Program, kernels: KernelSet) -> str:
        return render.program_source(f"with_{kernels.base}", "program", program)

    def compile(self, program: Program, kernels: KernelSet, quick: bool) -> Executable:
        key = kernels, program.functions
        with _LOCK:
            return self._programs.get(key) or self._programs.setdefault(
                key, self._compile(program, kernels)
            )

    def _compile(self, program: Program, kernels: KernelSet) -> Executable:
        cling, key = self._cling, (kernels, len(program.routines))
        if key not in self._libraries:
            self._libraries[key] = self._library(kernels, program.routines)
        library, name = self._libraries[key], f"program{next(_numbers)}"
        cling.define(render.program_source(library, name, program))
        return partial(self._run, cling.address(f"gm::{library}::{name}::run"))

    def _run(self, entry: int, job: int, threads: int) -> None:
        if self.nests:
            self._launch(entry, job, threads)
        else:
            Threaded(entry)(job, threads)

    def _library(self, kernels: KernelSet, routines: tuple[Function, ...]) -> str:
        """Compiles the kernels and the routines, and returns their namespace."""
        cling = self._cling
        base = _compilable(kernels.base, cling.features)
        library = f"with_{base}_{next(_numbers)}"
        sources = [render.header_source(base)]
        signatures = {name: each.signature for name, each in operations_of(kernels).items()}
        for name, source in kernels.cpp.items():
            sources += render.custom_sources(library, name, signatures[name], source)
        if kernels.cpp:
            try:
                called = [f"gm::{library}::kernels::{signatures[x].name}" for x in kernels.cpp]
                rehearse(sources, called)
            except BackendError as error:
                raise BackendError(f"in the kernels {kernels.name!r}, {error}") from None
        addresses = {}
        if len(kernels.cpp) < len(kernels.custom):
            from gm.backends.llvm.custom import custom_addresses

            addresses = custom_addresses(kernels)
        sources += [
            render.library_source(library, replace(kernels, base=base), addresses, routines)
        ]
        for source in sources:
            cling.define(source)
        return library

    @cached_property
    def _cling(self) -> Cling:
        cling = Cling()
        cling.define(render.runtime_source())
        self._launch = Launch(cling.address("gm::launch"))
        nesting = ctypes.c_bool.from_address(cling.address("gm::nesting"))
        os.register_at_fork(after_in_child=partial(_leave_tbb, nesting))
        self.loaded = True
        return cling


def _leave_tbb(nesting: ctypes.c_bool) -> None:
    """A fork copies TBB's locks and its list of threads, but not the threads."""
    CppyyBackend.nests = nesting.value = False


def _compilable(base: str, features: frozenset[str]) -> str:
    """The built-in kernels, or the next best if the user's header was built for a lesser CPU."""
    if missing := CPU_NEEDS[base] - features:
        lesser = next(name for name, needed in CPU_NEEDS.items() if needed <= features)
        note(
            f"cppyy_tbb uses the {lesser} kernels in place of {base}, because cppyy's precompiled "
            f"header lacks {', '.join(sorted(missing))}"
        )
        return lesser
    return base
