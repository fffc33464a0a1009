"""The llvm backend."""

from collections import OrderedDict
from weakref import WeakKeyDictionary

from gm.backends.child import run_python
from gm.backends.llvm import cache, compiler
from gm.backends.llvm.library import BITSET_KERNELS, Library
from gm.backends.llvm.translate import module_text
from gm.backends.protocol import Executable
from gm.backends.threaded import Threaded
from gm.errors import BackendError
from gm.kernels.registry import KernelSet
from gm.plan.ir import Program
from gm.plan.traversal import called_by

_MOST_LINKED = 1024


class LlvmBackend:
    nests = False
    takes_any_kernel = True

    def __init__(self) -> None:
        self._libraries: dict[tuple[KernelSet, int, bool], Library] = {}
        self._texts: WeakKeyDictionary[Program, str] = WeakKeyDictionary()
        self._linked: OrderedDict[tuple[Library, str], Threaded] = OrderedDict()

    def source(self, program: Program, kernels: KernelSet) -> str:
        if program not in self._texts:
            self._texts[program] = module_text(program.functions, exported=1)
        return self._texts[program]

    def has_compiled(self, program: Program, kernels: KernelSet) -> bool:
        """Whether the optimised code is in memory or on disk."""
        with compiler.LOCK:
            return self._has_optimised(
                self._library(program, kernels), self.source(program, kernels)
            )

    def compile(self, program: Program, kernels: KernelSet, quick: bool) -> Executable:
        if kernels.cpp:
            raise BackendError(
                f"the llvm backend cannot run the kernels {kernels.name!r}, since "
                f'{min(kernels.cpp)} is written in C++; use backend="cppyy_tbb"'
            )
        text = self.source(program, kernels)
        with compiler.LOCK:
            return self._load(self._library(program, kernels), text, quick)

    def optimise(self, program: Program, kernels: KernelSet) -> Executable:
        """In a child process: llvmlite has one lock, which would hold up the next query."""
        text = self.source(program, kernels)
        with compiler.LOCK:
            library = self._library(program, kernels)
            given = f"{text}\0{library.inlined}"
        key = _key(library, text, quick=False)
        code = cache.cached(key, lambda: run_python("-m", compiler.__name__, given=given))
        with compiler.LOCK:
            optimised = self._load(library, text, quick=False, code=code)
            if quick := self._linked.pop((library, _key(library, text, quick=True)), None):
                quick.hand_over(optimised)
        return optimised

    def _library(self, program: Program, kernels: KernelSet) -> Library:
        bits = bool(program.routines) or not BITSET_KERNELS.isdisjoint(called_by(program))
        key = kernels, len(program.routines), bits
        if key not in self._libraries:
            self._libraries[key] = Library(kernels, program.routines, bits)
        return self._libraries[key]

    def _has_optimised(self, library: Library, text: str) -> bool:
        key = _key(library, text, quick=False)
        return (library, key) in self._linked or cache.read(key) is not None

    def _load(self, library: Library, text: str, quick: bool, code: bytes = b"") -> Threaded:
        def build() -> bytes:
            return compiler.object_code(text, inlined="" if quick else library.inlined, quick=quick)

        key = _key(library, text, quick)
        if (library, key) not in self._linked:
            linked = compiler.link(code or cache.cached(key, build), library.addresses, ["run"])
            self._linked[library, key] = Threaded(linked.addresses["run"], linked.owner)
            if len(self._linked) > _MOST_LINKED:
                self._linked.popitem(last=False)
        self._linked.move_to_end((library, key))
        return self._linked[library, key]


def _key(library: Library, text: str, quick: bool) -> str:
    return cache.key_of(library.key, text, "quick" if quick else "optimised")
