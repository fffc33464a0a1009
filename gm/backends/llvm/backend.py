"""The llvm backend."""

import atexit
from collections import OrderedDict
from weakref import WeakKeyDictionary

from gm.backends.llvm import cache, compiler
from gm.backends.llvm.library import Library
from gm.backends.llvm.translation import Translation
from gm.backends.protocol import Executable
from gm.backends.threaded import Threaded
from gm.errors import BackendError
from gm.kernels.registry import KernelSet
from gm.plan.ir import Program

_MOST_LINKED = 1024


class LlvmBackend:
    nests = False
    takes_any_kernel = True
    keeps_translations = True
    _exiting = False

    def __init__(self) -> None:
        self._libraries: dict[KernelSet, Library] = {}
        self._translations = WeakKeyDictionary[Program, dict[KernelSet, Translation]]()
        self._linked: OrderedDict[tuple[KernelSet, str], Threaded] = OrderedDict()

    def source(self, program: Program, kernels: KernelSet) -> str:
        with compiler.LOCK:
            return self._translation(program, kernels).module.text

    def has_compiled(self, program: Program, kernels: KernelSet) -> bool:
        """Whether the optimised code is in memory or on disk."""
        with compiler.LOCK:
            key = self._translation(program, kernels).key(quick=False)
            return (kernels, key) in self._linked or cache.read(key) is not None

    def compile(self, program: Program, kernels: KernelSet, quick: bool) -> Executable:
        if kernels.cpp:
            raise BackendError(
                f"the llvm backend cannot run the kernels {kernels.name!r}, since "
                f'{min(kernels.cpp)} is written in C++; use backend="cppyy_tbb"'
            )
        with compiler.LOCK:
            return self._load(program, kernels, quick)

    def optimise(self, program: Program, kernels: KernelSet) -> Executable:
        """In a child process: llvmlite has one lock, which would hold up the next query."""
        with compiler.LOCK:  # so that no fork finds an import half done
            from gm.backends.child import run_python

            self._check_running()
            translation = self._translation(program, kernels)
            key, given = translation.key(quick=False), "\0".join(translation.with_inlined())
        # As a script, since importing its package takes as long as optimising.
        code = cache.cached(key, lambda: run_python(compiler.__file__, given=given))
        with compiler.LOCK:
            self._check_running()
            optimised = self._load(program, kernels, quick=False, code=code)
            if quick := self._linked.pop((kernels, translation.key(quick=True)), None):
                quick.hand_over(optimised)
        return optimised

    def _check_running(self) -> None:
        if self._exiting:
            raise BackendError("the process is ending")

    def _library(self, kernels: KernelSet) -> Library:
        if kernels not in self._libraries:
            self._libraries[kernels] = Library(kernels)
        return self._libraries[kernels]

    def _translation(self, program: Program, kernels: KernelSet) -> Translation:
        known = self._translations.setdefault(program, {})
        if kernels not in known:
            known[kernels] = Translation(program, self._library(kernels))
        return known[kernels]

    def _load(
        self, program: Program, kernels: KernelSet, quick: bool, code: bytes = b""
    ) -> Threaded:
        translation = self._translation(program, kernels)

        def build() -> bytes:
            if quick:
                return compiler.quick_code(translation.module.text)
            return compiler.optimised_code(*translation.with_inlined())

        key = translation.key(quick)
        if (kernels, key) not in self._linked:
            library = self._library(kernels)
            addresses = library.addresses(translation.imports(quick), program.routines)
            linked = compiler.link(code or cache.cached(key, build), addresses, ["run"])
            self._linked[kernels, key] = Threaded(linked.addresses["run"], linked.owner)
            if len(self._linked) > _MOST_LINKED:
                self._linked.popitem(last=False)
        self._linked.move_to_end((kernels, key))
        return self._linked[kernels, key]


@atexit.register
def _stop_optimising() -> None:
    """No thread of ours may be inside LLVM when the process takes it down."""
    with compiler.LOCK:
        LlvmBackend._exiting = True
