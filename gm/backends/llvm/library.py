"""What programs call: kernels, primitives and routines. Each is compiled once, if it is called."""

from collections.abc import Collection
from functools import cached_property, partial

from gm.backends.linking import default_kernels
from gm.backends.llvm import compiler
from gm.backends.llvm.archive import Archive, ArchiveMember
from gm.backends.llvm.cache import key_of
from gm.backends.llvm.translate import Module, translated
from gm.kernels.operations import CATALOGUE, OPERATIONS
from gm.kernels.registry import KernelSet, operations_of
from gm.plan import ir, primitives

_PRIMITIVES = {value.name for value in vars(primitives).values() if isinstance(value, ir.Signature)}


class Library:
    """Of one kernel set. Callers hold the compiler's lock."""

    def __init__(self, kernels: KernelSet) -> None:
        self._kernels, self.base = kernels, kernels.base
        self.replaced = frozenset(each.name for each in operations_of(kernels).values())
        self._defaults = self._archive_of(default_kernels(kernels), unroll=True)
        self._written = Archive(key_of(kernels.base, repr(OPERATIONS)), self._write, lambda _: {})
        self._routines: dict[tuple[str, ...], tuple[set[str], Archive]] = {}

    def translated(self, functions: Collection[ir.Function], exports: Collection[str]) -> Module:
        return translated(functions, exports, self.replaced)

    def addresses(
        self, names: Collection[str], routines: tuple[ir.Function, ...]
    ) -> dict[str, int]:
        left, found = set(names), dict[str, int]()
        if routines:
            key = tuple(routine.signature.name for routine in routines)
            if key not in self._routines:
                self._routines[key] = self._archive_of(routines, unroll=False)
            held, archive = self._routines[key]
            found |= archive.addresses(left & held)
        if custom := (left - found.keys()) & self.replaced:
            found |= {name: self._custom[name] for name in custom}
        held, archive = self._defaults
        found |= archive.addresses((left - found.keys()) & held)
        return found | self._written.addresses(left - found.keys())

    def inlinable(self, names: Collection[str]) -> list[str]:
        """Those that optimised code inlines, so that they fold for constant widths."""
        short = {name for name in OPERATIONS if CATALOGUE[name].inline} - self.replaced
        return sorted((short | _PRIMITIVES).intersection(names))

    def text_of(self, names: Collection[str]) -> str:
        from gm.backends.llvm.kernels import kernels_text

        return kernels_text(self.base, names)

    @cached_property
    def _custom(self) -> dict[str, int]:
        from gm.backends.llvm.custom import custom_addresses

        return {kernel.name: at for kernel, at in custom_addresses(self._kernels).items()}

    def _write(self, names: list[str]) -> ArchiveMember:
        return ArchiveMember(names, [], compiler.lean_code(self.text_of(names)))

    def _archive_of(
        self, functions: tuple[ir.Function, ...], unroll: bool
    ) -> tuple[set[str], Archive]:
        """Probes gain from unrolling. Routines wait for memory."""
        by_name = {function.signature.name: function for function in functions}
        key = key_of(self.translated(functions, by_name).text)
        resolve = partial(self.addresses, routines=())
        return set(by_name), Archive(key, partial(self._translate, by_name, unroll), resolve)

    def _translate(
        self, functions: dict[str, ir.Function], unroll: bool, names: list[str]
    ) -> ArchiveMember:
        needed = list(names)
        while True:
            module = self.translated([functions[name] for name in needed], names)
            if not (callees := [name for name in module.imports if name in functions]):
                return ArchiveMember(names, module.imports, compiler.lean_code(module.text, unroll))
            needed += callees
