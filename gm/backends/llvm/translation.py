"""One program with one set of kernels, on its way to object code."""

from functools import cached_property
from weakref import ref

from gm.backends.llvm import cache
from gm.backends.llvm.library import Library
from gm.backends.llvm.translate import Module
from gm.plan.deferred import DeferredProgram
from gm.plan.ir import Program
from gm.store import digest_of


class Translation:
    """Where its code is in the cache, a deferred program is neither lowered nor translated."""

    def __init__(self, program: Program, library: Library) -> None:
        # Weakly, since the backend keeps a translation for as long as its program lives.
        self._program, self._library = ref(program), library
        if isinstance(program, DeferredProgram):
            key = cache.key_of(program.fingerprint, *sorted(library.replaced))
            summary = cache.cached(key, self._summary)
        else:
            summary = self._summary()
        self._digest, *self._called = summary.decode().split()
        self._inlined = library.inlinable(self._called)

    @cached_property
    def module(self) -> Module:
        program = self._program()
        assert program is not None
        return self._library.translated(program.functions, ["run"])

    def key(self, quick: bool) -> str:
        return cache.key_of(self._digest, *([] if quick else [self._library.base, *self._inlined]))

    def imports(self, quick: bool) -> list[str]:
        return [name for name in self._called if quick or name not in self._inlined]

    def with_inlined(self) -> tuple[str, str]:
        """What the optimiser takes: the program's text, and that of the kernels to inline."""
        return self.module.text, self._library.text_of(self._inlined)

    def _summary(self) -> bytes:
        return " ".join([digest_of(self.module.text), *self.module.imports]).encode()
